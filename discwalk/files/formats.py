"""Which format a file has, and the parser of each. Content counts before the extension."""

import re
from collections.abc import Callable
from dataclasses import replace

from discwalk_core.errors import InputError

from .binary import parse_matlab, parse_numpy, parse_workbook
from .cells import split_table
from .edge_lists import DELIMITERS, konect_kind, parse_dictionaries
from .listing import Listing, Options
from .markup import parse_gexf, parse_gml, parse_graphml
from .numbered import parse_dimacs, parse_matrix_market, parse_metis, parse_pajek, use_labels
from .tables import parse_table
from .text import Marks, decode
from .unpacking import unpack


def _parse_text_table(text: str, options: Options, listing: Listing) -> None:
    if re.search(r"\s\{('.*)?\}[ \t]*$", text[-2000:], re.M):
        return parse_dictionaries(text, listing)
    ours = listing.directed is not None  # from a mark
    table = split_table(text, listing.doubts, " " if ours else None)
    if (konect := konect_kind(table)) or (ours and "source target weight" in table.preamble):
        options = replace(options, header=False, format="edgelist")
        listing.may_repeat = bool(konect)
    return parse_table(table, options, listing, f"with {DELIMITERS[table.delimiter]}")


PARSERS: dict[str, Callable[[str, Options, Listing], None]] = {
    "edgelist": _parse_text_table,
    "matrix": _parse_text_table,
    "mtx": parse_matrix_market,
    "graphml": parse_graphml,
    "gexf": parse_gexf,
    "gml": parse_gml,
    "pajek": parse_pajek,
    "dimacs": parse_dimacs,
    "metis": parse_metis,
}
_SIGNATURES = {
    "edgelist": r"\Asource[,\t]target[,\t]",
    "graphml": r"\A\s*<(?s:.*?)(?<=[<:])graphml[\s>]",
    "gexf": r"\A\s*<(?s:.*?)(?<=[<:])gexf[\s>]",
    "mtx": r"(?im)^[ \t]*%+ *MatrixMarket\s",
    "pajek": r"(?im)^[ \t]*\*vertices\s+\d",
    "dimacs": r"(?im)^[ \t]*p\s+(edges?|col|sp|max|min)\s+\d+[ \t]+\d+\s*?(\Z|\n\s*[acenv][ \t])",
    "gml": r"(?m)^[ \t]*graph\s*\[",
}
_BY_EXTENSION = {
    **{f".{format}": format for format in ("graphml", "gexf", "gml", "matrix", "dimacs", "metis")},
    **{".clq": "dimacs", ".col": "dimacs", ".graph": "metis"},
}
_EXPORT = "Export it as GraphML or as a CSV file of edges"
# The extensions and the content of each format that we do not read, and what to do about it.
_NOT_READ = {
    "An adjacency list": (".adjlist", "", "Read it with networkx.read_adjlist"),
    "JSON": (".json .cyjs", r'\s*[{\[]\s*["{\[]', "Read it with networkx.node_link_graph"),
    "DOT": (".dot .gv", r"\s*(strict )?(di)?graph\b.*\{", "Use networkx.nx_pydot.read_dot"),
    "SIF": (".sif", "", "If each line has one target, give columns=(1, 3) (--columns 1 3)"),
    "GDF": (".gdf", r"(?i)\s*nodedef>", _EXPORT),
    "UCINET's DL format": (".dl", r"(?i)\s*dl[\s,]+(n[rcm]?\s*=|n\s+\d|format\b)", _EXPORT),
    "LGL": (".lgl", r"# \S+\n([^\s#]+)( \S+)?\n(?s:.*)\n# \1\n", _EXPORT),
    "Netdraw's VNA": (".vna", r"(?i)\s*\*(node|tie) data", _EXPORT),
    "TGF": (".tgf", "", _EXPORT),
    "LEDA": (".leda .gw", r"(#.*\n)*LEDA\.GRAPH", "Read it with networkx.read_leda"),
    "graph6": (".g6 .s6", ">>(graph|sparse)6<<", "Use networkx.read_graph6 or read_sparse6"),
    "This kind of XML": ("", r"\s*<[?!]", _EXPORT),
}  # fmt: skip
_HEAD = 2**16


def parse(data: bytes, name: str, options: Options) -> Listing:
    """The rows of a file that is called `name` and holds `data`."""
    listing = Listing()
    data, extension = unpack(data, name)
    if extension == ".xlsx":
        parse_workbook(data, options, listing)
    elif extension == ".npz" or data.startswith(b"\x93NUMPY"):
        parse_numpy(data, options, listing)
    elif data.startswith(b"MATLAB 5") or (extension == ".mat" and b"\0\0" in data[:4]):
        parse_matlab(data, options, listing)
    else:
        text = decode(data, options.encoding, listing.doubts)
        marks, format = Marks.find(text), options.format or _find_format(text, extension, options)
        listing.directed = marks.directed
        PARSERS[format or "edgelist"](text, replace(options, format=format), listing)
        _apply_marks(marks, listing)
    return listing


def _find_format(text: str, extension: str, options: Options) -> str | None:
    comments = re.match(r"(?:[ \t]*(?:#|%|c\s).*\n)*+", text)
    head = text[: _HEAD + (comments.end() if comments else 0)]
    for format, signature in _SIGNATURES.items():
        if re.search(signature, head):
            return format
    if extension in _BY_EXTENSION or options.columns:
        return _BY_EXTENSION.get(extension)
    for kind, (extensions, signature, remedy) in _NOT_READ.items():
        if signature and re.match(signature, head):
            raise InputError(f"{kind} is not read here. {remedy}.")
        if extension in extensions.split():
            raise InputError(f"{kind} is not read here. {remedy}. Name a list of edges .txt.")
    return None


def _apply_marks(marks: Marks, listing: Listing) -> None:
    if marks.directed is not None:
        listing.directed = marks.directed
    listing.text_labels |= marks.text_labels
    if marks.labels:
        if len(marks.labels) != len(listing.nodes):
            raise InputError(
                f"{len(marks.labels)} 'discwalk label' comments do not fit {len(listing.nodes)} "
                "nodes. Give one for each node, or remove them all."
            )
        use_labels(listing, marks.labels)
        listing.text_labels = isinstance(marks.labels[0], str)
