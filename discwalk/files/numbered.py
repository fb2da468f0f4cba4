"""Formats that declare n nodes and refer to them by number: Matrix Market, DIMACS, METIS, Pajek.

The library readers of these accept damaged numbers, reject common files, or give no line numbers.
"""

import re
from collections.abc import Hashable, Sequence

from discwalk_core.errors import InputError
from discwalk_core.graphs.limits import check_size

from .cells import split_line
from .listing import Listing, Options, check_rows, option, quote
from .matrices import add_matrix_row
from .text import numbered_lines
from .values import is_number

_ENTITY = re.compile(r"&#([0-9]{1,6});")


def _bad_line(number: int, line: str, expected: str) -> InputError:
    return InputError(f"line {number} should be {expected}, not {quote(line)}. Mend or remove it.")


def _counts(words: Sequence[str], number: int, line: str, expected: str) -> list[int]:
    if not words or not all(re.fullmatch("[0-9]{1,30}", word) for word in words):
        raise _bad_line(number, line, expected)
    return [int(word) for word in words]


def _node(word: str, size: int, number: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 30 and 1 <= int(word) <= size):
        raise InputError(
            f"line {number} refers to node {quote(word)}, but the header numbers the nodes "
            f"from 1 to {size:,}. Mend the line or the header."
        )
    return int(word)


def _wrong_count(promised: int, found: int) -> InputError:
    return InputError(
        f"The header promises {promised:,} entries, and {found:,} follow. "
        "If the file is complete, mend the header."
    )


def parse_matrix_market(text: str, options: Options, listing: Listing) -> None:
    """Nodes are 0 to n - 1, as for any matrix."""
    listing.format, listing.is_matrix = "Matrix Market", True
    banner = re.search(
        r"^[ \t]*%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w{1,20})\s+(\S{1,20})", text, re.I | re.M
    )
    lines = list(numbered_lines(text, "%#"))
    if not banner or not lines:
        raise InputError("A Matrix Market file needs a %%MatrixMarket line and a line of sizes.")
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    if kind == "complex" or symmetry not in ("general", "symmetric", "hermitian"):
        raise InputError(f"A {kind} {symmetry} matrix is not a graph: weights must be positive.")
    expected = "'rows columns'" if layout == "array" else "'rows columns entries'"
    size, *rest = _counts(lines[0][1].split(), *lines[0], expected)
    if len(rest) != (1 if layout == "array" else 2):
        raise InputError(
            f"line {lines[0][0]} should be {expected}, not {quote(lines[0][1])}. If those sizes "
            "are in a comment above it, remove its %."
        )
    check_size(max(size, rest[0]), "read")
    check_rows(sum(rest[1:]))
    if size != rest[0]:
        raise InputError(f"An adjacency matrix must be square, and this is {size} by {rest[0]}.")
    symmetric = symmetry != "general"
    listing.directed = False if symmetric else None
    if layout == "array":
        _add_dense_entries(lines[1:], size, symmetric, listing)
    else:
        if len(lines) - 1 != rest[1]:
            raise _wrong_count(rest[1], len(lines) - 1)
        for number, line in lines[1:]:
            words = line.split()
            if len(words) != (2 if kind == "pattern" else 3):
                raise _bad_line(number, line, "'row column" + " value" * (kind != "pattern") + "'")
            tail, head = _node(words[0], size, number) - 1, _node(words[1], size, number) - 1
            listing.add(tail, head, {"weight": words[2]} if words[2:] else {}, number)
    listing.nodes = {node: {} for node in range(size)}


def _add_dense_entries(
    lines: list[tuple[int, str]], size: int, symmetric: bool, listing: Listing
) -> None:
    entries = [(number, word) for number, line in lines for word in line.split()]
    promised = size * (size + 1) // 2 if symmetric else size * size
    if len(entries) != promised:
        raise _wrong_count(promised, len(entries))
    places = ((i, j) for j in range(size) for i in range(j if symmetric else 0, size))
    for (tail, head), (number, word) in zip(places, entries, strict=True):
        add_matrix_row(listing, tail, [head], [word], number)


def parse_dimacs(text: str, options: Options, listing: Listing) -> None:
    """`e u v [w]` is an edge and `a u v [w]` an arc; `n v w` gives a node's weight or role."""
    listing.format = "DIMACS"
    size, promised, problem, arcs = -1, 0, "", []
    for number, line in numbered_lines(text, "cC#%"):
        kind, *words = line.lower().split()
        if size < 0:
            if kind != "p" or len(words) != 3:
                raise _bad_line(number, line, "'p edge NODES EDGES'")
            problem = words[0]
            size, promised = _counts(words[1:], number, line, "'p edge NODES EDGES'")
            check_size(size, "read")
            listing.nodes = {node + 1: {} for node in range(size)}
        elif kind in ("e", "a") and len(words) in ((5,) if problem == "min" else (2, 3)):
            names = ["lower", "capacity", "cost"] if problem == "min" else ["weight"]
            tail, head = (_node(word, size, number) for word in words[:2])
            listing.add(tail, head, dict(zip(names, words[2:], strict=False)), number)
            arcs.append(kind == "a")
        elif kind not in ("n", "v", "d", "x"):
            raise _bad_line(number, line, "'e NODE NODE', with a weight or without")
    if size < 0:
        raise InputError("A DIMACS file needs a line 'p edge NODES EDGES'.")
    # Published files count an edge once or twice, whether they list it once or twice.
    if promised not in (len(arcs), 2 * len(arcs), len(arcs) / 2):
        raise _wrong_count(promised, len(arcs))
    listing.declare_directions(arcs, problem == "sp")
    if problem == "sp" and listing.columns and options.weight is None and not _is_ours(text):
        listing.doubts.append(
            "The numbers of a 'p sp' file are lengths, but they were taken as weights, and a large "
            "weight is a strong tie. If they are lengths, replace each by its reciprocal."
        )


def _is_ours(text: str) -> bool:
    """`write_graph` saves a digraph as `p sp` too, but with no other comment, and with floats."""
    return bool(re.fullmatch(r"(c discwalk .*\n)*+p sp \d+ \d+\n(a \d+ \d+ \d+[.e]\S+\n)*+", text))


def parse_metis(text: str, options: Options, listing: Listing) -> None:
    """Below `n m [flags [count]]`, the line of each node lists its neighbors, and may be blank."""
    listing.format, listing.directed = "METIS", False
    check_rows(text.count("\n"))
    lines = [x for x in enumerate(text.split("\n"), 1) if not x[1].lstrip().startswith("%")]
    number, line = next((entry for entry in lines if entry[1].strip()), (1, ""))
    lines = [entry for entry in lines if entry[0] > number]
    expected = f"'NODES EDGES' in METIS. For a list of edges, give {option('format', 'edgelist')}"
    size, promised, flags, count = [*_counts(line.split(), number, line, expected), 0, 0, 0][:4]
    check_size(size, "read")
    if len(lines) < size or any(rest.strip() for _, rest in lines[size:]) or flags > 111:
        raise _bad_line(number, line, expected)
    # The flags say whether a line has a size, weights of its node, and weights of its edges.
    skipped, weighted = flags // 100 + flags // 10 % 10 * (count or 1), bool(flags % 10)
    listing.nodes = {node + 1: {} for node in range(size)}
    for tail, (number, line) in enumerate(lines[:size], 1):
        words = line.split()[skipped:]
        if weighted and len(words) % 2:
            raise _bad_line(number, line, "neighbors, each followed by a weight")
        for at in range(0, len(words), 1 + weighted):
            values = {"weight": words[at + 1]} if weighted else {}
            listing.add(tail, _node(words[at], size, number), values, number)
    arcs = set(zip(listing.tails, listing.heads, strict=True))
    if len(listing.tails) + sum(tail == head for tail, head in arcs) != 2 * promised:
        raise _wrong_count(2 * promised, len(listing.tails))
    for tail, head in (arc for arc in arcs if arc[::-1] not in arcs):
        raise InputError(f"Node {tail} lists {head}, which does not list it. METIS needs both.")


def parse_pajek(text: str, options: Options, listing: Listing) -> None:
    listing.format = "Pajek"
    size, first_mode, section, matrix_rows, has_arcs = -1, 0, "", 0, False
    labels: dict[int, str] = {}
    arcs: list[bool] = []
    for number, line in numbered_lines(text, "%#"):
        words = split_line(line)
        if line.startswith("*"):
            section = words[0][1:].lower()
            if size >= 0 and section in ("partition", "vector", "cluster", "permutation"):
                break
            if section == "vertices" and size < 0:
                size = _counts(words[1:2], number, line, "'*Vertices N'")[0]
                check_size(size, "read")
                if words[2:] and words[2].isdecimal():  # so many nodes are of the first kind
                    first_mode = _counts(words[2:3], number, line, "'*Vertices N'")[0] % (size or 1)
            elif bool(re.fullmatch("(arcs|edges)(list)?|matrix", section)) != (size >= 0):
                raise _bad_line(number, line, "one '*Vertices N', then '*Edges' or '*Arcs'")
            has_arcs |= section.startswith("arcs")
        elif size < 0:
            continue  # a description
        elif section == "vertices":
            if words[1:]:
                labels[_node(words[0], size, number)] = _ENTITY.sub(_character, words[1])
        elif section == "matrix":
            heads = range(first_mode + 1, size + 1)
            if len(words) != len(heads):
                raise _bad_line(number, line, f"a row of {len(heads)} numbers")
            add_matrix_row(listing, matrix_rows % (first_mode or size) + 1, heads, words, number)
            matrix_rows += 1
        else:
            words = words[re.fullmatch(r"\d+:", words[0]) is not None :] or [""]  # a relation
            for head, values in _pajek_ends(words, section, number, line):
                ends = _node(words[0], size, number), _node(head, size, number)
                listing.add(*ends, values, number)
                arcs.append(section.startswith("arcs"))
    if size < 0:
        raise InputError("A Pajek file needs a line '*Vertices N'.")
    if matrix_rows and (arcs or matrix_rows % (first_mode or size)):
        raise InputError(
            f"A Pajek *Matrix needs {first_mode or size} rows, and no *Edges or *Arcs beside it."
        )
    if not matrix_rows:
        listing.declare_directions(arcs, has_arcs)
    elif first_mode:
        listing.directed = False
    listing.nodes = {node: {} for node in range(1, size + 1)}
    if labels:
        use_labels(listing, [labels.get(node, str(node)) for node in range(1, size + 1)])


def _character(entity: re.Match[str]) -> str:
    return chr(int(entity[1]))


def _pajek_ends(
    words: list[str], section: str, number: int, line: str
) -> list[tuple[str, dict[str, str]]]:
    if section.endswith("list"):
        return [(word, {}) for word in words[1:]]
    if len(words) < 2:
        raise _bad_line(number, line, "two node numbers, with a weight or without")
    # Drawing options such as `c Blue` come in pairs, after the weight if there is one.
    styled = len(words) > 3 and len(words) % 2 == 0 and not is_number(words[2])
    return [(words[1], {"weight": words[2]} if words[2:] and not styled else {})]


def use_labels(listing: Listing, labels: Sequence[Hashable]) -> None:
    """Call the declared nodes by their labels, unless that would merge two of them."""
    if len(set(labels)) < len(labels):
        for attributes, label in zip(listing.nodes.values(), labels, strict=True):
            attributes["label"] = label
        listing.notes.append("Some labels repeat, so nodes go by number and keep a 'label'.")
        return
    new = dict(zip(listing.nodes, labels, strict=True))
    listing.nodes = {new[node]: attributes for node, attributes in listing.nodes.items()}
    listing.tails = [new[node] for node in listing.tails]
    listing.heads = [new[node] for node in listing.heads]
