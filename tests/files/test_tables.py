"""Matrices and lists as pandas, R and spreadsheets write them, and tables that are neither."""

import ast
import csv
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from files.graph_facts import build, facts
from hypothesis import given, settings
from hypothesis import strategies as st

from discwalk.files import cells, read_graph_file
from discwalk_core.errors import InputError
from discwalk_core.graphs import limits

ROWS = [(0, 1, 1.5), (0, 2, 2.5), (1, 2, 3.5), (2, 3, 4.5), (3, 4, 5.5), (4, 5, 6.5), (3, 5, 7.5)]
BOWTIE = build(ROWS)
WEIGHTS = nx.to_numpy_array(BOWTIE)
PLAIN = build(row[:2] for row in ROWS)
WORDS = ["Left Pons", "Right Pons", "3rd", "Zoë", "e", "f"]
LABELS = {"default": [*range(6)], "words": WORDS, "ids": [731, 204, 518, 990, 111, 342]}


def relabeled(graph, labels):
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def text_of(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
@pytest.mark.parametrize("diagonal", ["0", "", "NA", "NaN", "-", "Inf"])
@pytest.mark.parametrize("delimiter", ",\t")
def test_a_matrix_with_or_without_labels_and_any_diagonal(save, labels, diagonal, delimiter):
    frame = pd.DataFrame(WEIGHTS, labels, labels).mask(np.eye(6, dtype=bool))
    for index, header in np.ndindex(2, 2):
        text = frame.to_csv(sep=delimiter, na_rep=diagonal, index=index, header=bool(header))
        names = labels if index or header else range(6)
        reading = read_graph_file(save(text))
        assert facts(reading.graph) == facts(relabeled(BOWTIE, names)) and not reading.doubts
        assert facts(read_graph_file(save(text), weight=False).graph) == facts(
            relabeled(PLAIN, names)
        )


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
@pytest.mark.parametrize("names", [None, ["from", "to", "weight"], ["V1", "V2", "V3"]])
def test_a_list_with_or_without_an_index_and_names(save, labels, names):
    frame = pd.DataFrame([(labels[u], labels[v], w) for u, v, w in ROWS], columns=names)
    for index, header in np.ndindex(2, 2):
        graph = read_graph_file(save(frame.to_csv(index=index, header=bool(header)))).graph
        assert facts(graph) == facts(relabeled(BOWTIE, labels))
        assert all(list(values) == ["weight"] for values in graph.edges.values())


def write_csv(values, rows, columns):
    """As R does."""
    return pd.DataFrame(values, map(str, rows), columns).to_csv(quoting=csv.QUOTE_NONNUMERIC)


NAMED = pd.DataFrame(WEIGHTS, WORDS, WORDS)
FROM_ONE, BY_WORD = relabeled(BOWTIE, range(1, 7)), relabeled(BOWTIE, WORDS)
STACKED = NAMED.where(np.triu(WEIGHTS) > 0).stack().dropna()
TABLES = {
    "R, no names": (write_csv(WEIGHTS, range(1, 7), [f"V{k + 1}" for k in range(6)]), FROM_ONE),
    "R, column names": (write_csv(WEIGHTS, range(1, 7), WORDS), BY_WORD),
    "R, checked names": (
        write_csv(WEIGHTS, WORDS, ["Left.Pons", "Right.Pons", "X3rd", "Zoë", "e", "f"]),
        BY_WORD,
    ),
    "R, a list": (write_csv(ROWS, range(1, 8), ["X1", "X2", "X3"]), BOWTIE),
    "R, write.table": ('"V1" "V2" "V3"\n"1" 5 6 0.5\n"2" 6 7 2\n', build([(5, 6, 0.5), (6, 7, 2)])),
    "another case": (NAMED.rename(columns=str.upper).to_csv(), BY_WORD),
    "default index": (NAMED.reset_index(drop=True).to_csv(), BY_WORD),
    "booleans": ((NAMED > 0).to_csv(), relabeled(PLAIN, WORDS)),
    "R's booleans": (text_of(np.where(WEIGHTS, "TRUE", "FALSE")), PLAIN),
    "stacked": (STACKED.to_csv(), BY_WORD),
    "stacked and reset": (STACKED.reset_index().to_csv(), BY_WORD),
    "filtered index": (pd.DataFrame(ROWS, [9, 4, 4, 70, 2, 8, 1]).to_csv(), BOWTIE),
    "French Gephi": (
        "Source,Target,Type\n1,2,Orienté\n2,3,Non orienté\n",
        build([(1, 2), (2, 3), (3, 2)], directed=True),
    ),
    "sizes of Matrix Market": (text_of([(6, 6, 7), *ROWS], " "), BOWTIE),
}


@pytest.mark.parametrize("name", TABLES)
def test_ordinary_tables_need_no_option(save, name):
    reading = read_graph_file(save(TABLES[name][0]))
    assert facts(reading.graph) == facts(TABLES[name][1]) and not reading.doubts


SKEW = np.zeros((6, 6))
SKEW[0, 1], SKEW[1, 0] = 1, -1
LOG = text_of((20 * at + 20, u + 1100, v + 1100) for at, (u, v, _) in enumerate(ROWS + ROWS[:2]))
WHOLE = [(u, v, int(w)) for u, v, w in ROWS[1:]]
ADVISED = {
    "rounded matrix": (text_of((WEIGHTS + 1e-4 * SKEW).round(4)), "rounding", None, BOWTIE),
    "rounded, on purpose": (
        text_of((WEIGHTS + 1e-4 * SKEW).round(4)),
        "rounding",
        "directed",
        nx.DiGraph((WEIGHTS + 1e-4 * SKEW).round(4)),
    ),
    "float32 list": (
        text_of([(u, v, w * (1 + 1e-7)) for u, v, w in ROWS] + [(v, u, w) for u, v, w in ROWS]),
        "rounding",
        None,
        BOWTIE,
    ),
    "nearly symmetric": (text_of(WEIGHTS + SKEW / 8), "not quite symmetric", "directed", BOWTIE),
    "one entry forgotten": (
        text_of(np.where(SKEW > 0, 0, WEIGHTS)),
        "not quite symmetric",
        "directed",
        BOWTIE,
    ),
    "one entry mistyped": (
        text_of(WEIGHTS + 8 * (SKEW > 0)),
        "not quite symmetric",
        "directed",
        build([(0, 1, 5.5), *ROWS[1:]]),
    ),
    "triangle": (text_of(np.triu(WEIGHTS)), "not symmetric", "directed", BOWTIE),
    "triangle of NA": (
        NAMED.where(np.tri(6, dtype=bool)).to_csv(na_rep="NA"),
        "15 entries .* missing",
        "directed",
        BY_WORD,
    ),
    "pandas header, skipped": (text_of([(0, 1, 2), *ROWS]), "header that pandas", None, BOWTIE),
    "an edge like that header": (
        text_of([(0, 1, 2), *ROWS[1:]]),
        "header that pandas",
        "header",
        build([(0, 1, 2), *ROWS[1:]]),
    ),
    "pandas header, whole weights": (
        text_of([(0, 1, 2), *WHOLE]),
        "pandas",
        "header",
        build(WHOLE),
    ),
    "pandas header, two columns": (text_of([(0, 1), *PLAIN.edges]), "pandas", "header", PLAIN),
    "three edges from pandas": (
        pd.DataFrame(ROWS[:3]).to_csv(),
        "read as a matrix",
        "format",
        build(ROWS[:3]),
    ),
    "whole weights, blank diagonal": (
        ",1,2,3\n1,,4,5\n2,4,,6\n3,5,6,\n",
        "read as labels",
        "header",
        build([(0, 1, 1), (0, 2, 2), (0, 3, 3), (1, 2, 4), (1, 3, 5), (2, 3, 6)]),
    ),
    "short log": (
        LOG,
        "times",
        "columns",
        relabeled(build([(0, 1, 2), (0, 2, 2), *(r[:2] for r in ROWS[2:])]), range(1100, 1106)),
    ),
    "sizes, edges both ways": (
        text_of([(6, 7), *PLAIN.to_directed().edges], " "),
        "size of the graph",
        "header",
        PLAIN,
    ),
    "SIF": ("a\tpd\tb\na\tpd\tc\n", "SIF", "columns", build([("a", "b"), ("a", "c")])),
}


@pytest.mark.parametrize("name", ADVISED)
def test_the_option_that_a_message_advises_gives_the_right_graph(save, name):
    content, cause, option, expected = ADVISED[name]
    path = save(content, "g.sif" if name == "SIF" else "g.txt")
    try:
        said = " ".join(read_graph_file(path).doubts)
    except InputError as error:
        said = str(error)
    assert re.search(cause, said)
    advice = option and re.search(rf"\b{option}=(.*?) \(--", said)[1]
    graph = read_graph_file(path, **({option: ast.literal_eval(advice)} if option else {})).graph
    assert facts(graph)[:2] == facts(expected)[:2]
    assert facts(graph)[2] == pytest.approx(facts(expected)[2], rel=1e-6)


TOTALS = NAMED.assign(Total=NAMED.sum(axis=1))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NAMED.rename(columns={"Zoë": "Zoe"}).to_csv(), "row 'Zoë'.*column 'Zoe'"),
        (NAMED.assign(Remarks="seen").to_csv(), "column 'Remarks'"),
        (NAMED.rename(index={"f": "e"}).to_csv(), "row 'e' comes twice"),
        (TOTALS.T.to_csv(), "row 'Total'"),
        (TOTALS.T.assign(Total=TOTALS.sum()).to_csv(), "'Total' hold totals"),
        (text_of(np.corrcoef(WEIGHTS)), "negative.*correlations.*absolute"),
        (NAMED.replace(2.5, np.inf).to_csv(), "line 2: .*'inf'.*Write 0"),
        (NAMED.iloc[:, :2].set_axis(["m1", "m2"], axis=1).to_csv(), "square.*bipartite"),
        ("p\nq 1\nr 2 4\ns 3 5 6\n", "triangle"),
        (text_of(zip(*PLAIN.edges, strict=True)), "two rows.*transpose"),
        ("\n".join(nx.generate_adjlist(BOWTIE)), "adjacency list"),
        ("\n".join(nx.generate_adjlist(BOWTIE, ",")), "adjacency list"),
        ("nodedef>name VARCHAR\np\nedgedef>node1 VARCHAR,node2 VARCHAR\np,p\n", "GDF"),
        ("DL n=2\nformat = fullmatrix\ndata:\n0 1\n1 0\n", "UCINET"),
        ("# p\nq 2\nr 3\n# q\nr 4\n", "LGL"),
        ("1 2\n" * 3000 + "3 " * 1000, "line 3001 has far more"),
    ],
    ids=lambda value: value[:16],
)
def test_a_table_that_is_no_graph_is_refused_with_the_cause(save, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read_graph_file(save(content))
    assert "weight=False" not in str(refusal.value)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(st.text("ab1 \t,\"'\xa0", max_size=7), min_size=1, max_size=3), st.sampled_from(" \t,")
)
def test_a_block_of_lines_splits_as_its_lines_do(lines, delimiter):
    for at, row in enumerate(cells._plain_rows(lines, delimiter)):
        alone, used = cells._split_record(lines, at, delimiter)
        assert used == 1 and (row == alone or not any(row + alone))


def test_line_numbers_and_quoted_line_ends_survive_long_files(save):
    lines = ["source,target,weight", *(f"n{at},n{at + 1},1" for at in range(1000))]
    lines[cells.BLOCK_LINES - 1], lines[600] = '"two\nlines",n0,2', "# a comment"
    graph = read_graph_file(save("\n".join(lines))).graph
    assert graph.size("weight") == 1000 and graph.has_edge("two\nlines", "n0")
    with pytest.raises(InputError, match="line 1003: "):
        read_graph_file(save("\n".join([*lines, "a,b,-1"])))


def test_the_size_limit_counts_edges_and_not_lines(save, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "read", limits.LIMITS["read"]._replace(edges=7))
    both_ways = text_of([("source", "target"), *PLAIN.to_directed().edges])
    assert facts(read_graph_file(save(both_ways)).graph) == facts(PLAIN)
    with pytest.raises(InputError, match="too large"):
        read_graph_file(save(both_ways + "0,5\n5,0\n"))
