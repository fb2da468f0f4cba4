"""GraphML, GEXF and GML.

networkx refuses a whole GraphML or GEXF file for one color or time that it does not expect, so we
walk those trees ourselves. Attributes get the names and shapes that networkx gives them.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

import networkx as nx

from discwalk_core.errors import InputError
from discwalk_core.graphs import names

from .listing import Listing, Options, quote
from .numbered import use_labels
from .unpacking import damaged

_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str | None, list[Callable[[str], Any]]] = {
    **dict.fromkeys(["int", "integer", "long", "short", "byte"], [int, float]),
    **dict.fromkeys(["float", "double", "bigdecimal"], [float]),
    "boolean": [lambda text: _TRUTH[text.strip().lower()]],
}
_GML_TOKEN = re.compile(
    r'"[^"]*"|#.*|(?P<graph>\bgraph\s*\[)|(?<=\s)(?P<mantissa>[+-]?\d+)(?P<exponent>[eE][+-]?\d)'
)


class _Mistyped(str):
    """A value that is not of its declared type. That matters only if it is to be a weight."""


def _typed(text: str | None, kind: str | None) -> Any:
    for convert in _TYPES.get(kind, ()):
        with suppress(ValueError, KeyError):
            return convert(text or "")
    return _Mistyped(text) if text and kind in _TYPES else text


def parse_graphml(text: str, options: Options, listing: Listing) -> None:
    listing.format = "GraphML"
    root, graph = _parse_xml(text, "graphml")
    if graph.find(".//hyperedge") is not None:
        raise InputError("A hyperedge has no two ends. Replace each by ordinary edges.")
    keys, defaults = {}, {"node": dict[str, Any](), "edge": {}}
    for key in root.iter("key"):
        name = key.get("yfiles.type") or key.get("attr.name") or key.get("id", "")
        keys[key.get("id")] = name, key.get("attr.type")
        for owner in defaults:
            if key.findtext("default") and key.get("for", "all") in (owner, "all"):
                defaults[owner][name] = _typed(key.findtext("default"), key.get("attr.type"))

    def values_of(item: Element) -> dict[str, Any]:
        values = dict(defaults[item.tag])
        for data in item.iterfind("data"):
            name, kind = keys.get(data.get("key"), (data.get("key", ""), None))
            values |= _drawing_of_yed(data) if len(data) else {name: _typed(data.text or "", kind)}
        return values

    directed = graph.get("edgedefault") == "directed"
    arcs = [_TRUTH.get(edge.get("directed", "").lower(), directed) for edge in graph.iter("edge")]
    _fill(listing, graph, values_of, text, options)
    listing.declare_directions(arcs, directed)


def _drawing_of_yed(data: Element) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for part in reversed([*data.iterfind("{*}*"), *data.iterfind("{*}*/{*}*")]):
        tag = part.tag.rpartition("}")[2]
        if tag == "Geometry":
            values |= {"x": part.get("x"), "y": part.get("y")}
        elif tag in ("NodeLabel", "EdgeLabel"):
            values["label"] = part.text
        elif tag in ("Shape", "GenericNode"):
            values["shape_type"] = part.get("type", part.get("configuration"))
    return values


def parse_gexf(text: str, options: Options, listing: Listing) -> None:
    listing.format = "GEXF"
    graph = _parse_xml(text, "gexf")[1]
    keys, defaults = {}, {"node": dict[str, Any](), "edge": {}}
    for group in graph.iterfind("attributes"):
        for key in group:
            owner, name = group.get("class", ""), key.get("title", key.get("id", ""))
            keys[owner, key.get("id")] = name, key.get("type"), group.get("mode") == "dynamic"
            if key.findtext("default") and owner in defaults:
                defaults[owner][name] = _typed(key.findtext("default"), key.get("type"))
    keys["edge", "weight"] = "weight", "double", True  # needs no declaration
    clock, changing = graph.get("timeformat", "double"), []

    def span(timed: Element) -> tuple[Any, ...]:
        return (
            *(_typed(timed.get(end, timed.get("timestamp")), clock) for end in ("start", "end")),
        )

    def values_of(item: Element) -> dict[str, Any]:
        values, histories = dict(defaults[item.tag]), dict[str, list[Any]]()
        for value in item.iterfind("attvalues/attvalue"):
            key = value.get("for", value.get("id", ""))  # as GEXF 1.0 spells it
            name, kind, dynamic = keys.get((item.tag, key), (key, None, False))
            values[name] = _typed(value.get("value"), kind)
            if dynamic:
                histories.setdefault(name, []).append((values[name], *span(value)))
        for name, history in histories.items():
            numbers = [value for value, *_ in history]
            if item.tag == "node" or not _is_weight(name, options):
                values[name] = history
            elif len(set(numbers)) > 1 and all(isinstance(x, int | float) for x in numbers):
                values[name] = sum(float(str(+x)) for x in numbers) / len(numbers)
                changing.append(item)
        values |= {end: _typed(item.get(end), clock) for end in ("start", "end") if item.get(end)}
        if spells := [*map(span, item.iterfind("spells/spell"))]:
            values["spells"] = spells
        values.pop("networkx_key", None)
        return values | (_gexf_node(item) if item.tag == "node" else _gexf_edge(item))

    for parent in graph.iterfind(".//node[nodes]"):
        for child in parent.iterfind("nodes/node"):
            child.attrib.setdefault("pid", parent.get("id", ""))
    default = graph.get("defaultedgetype", "undirected")
    _fill(listing, graph, values_of, text, options)
    arcs = [edge.get("type", default) == "directed" for edge in graph.iter("edge")]
    listing.declare_directions(arcs, default == "directed")
    if "weight" in listing.columns:  # GEXF defines a missing weight as 1
        listing.columns["weight"] = [1.0 if w is None else w for w in listing.columns["weight"]]
    if changing:
        listing.doubts.append(
            f"The weight changes over time on {len(changing):,} of the edges, and each was given "
            "the mean of its values. For the graph at one time, export that time alone."
        )


def _gexf_edge(edge: Element) -> dict[str, Any]:
    kinds = {"weight": "double", "label": None}
    return {name: _typed(edge.get(name), kinds[name]) for name in kinds if name in edge.attrib}


def _gexf_node(node: Element) -> dict[str, Any]:
    looks: dict[str, Any] = {}
    for look in node:
        tag, given = look.tag.partition("/viz}")[2], look.attrib
        with suppress(ValueError, KeyError):
            if tag == "color":
                code = bytes.fromhex(given["hex"].lstrip("#")) if "hex" in given else b""
                color = zip("rgb", code or [int(given[part]) for part in "rgb"], strict=False)
                looks[tag] = dict(color, a=float(given.get("a", 1)))
            elif tag == "position":
                looks[tag] = {axis: float(given.get(axis, 0)) for axis in "xyz"}
            elif tag == "shape":
                looks[tag] = given.get("uri", given.get("shape", given.get("value")))
            elif tag in ("size", "thickness"):
                looks[tag] = float(given["value"])
    parents = [parent.get("for") for parent in node.iterfind("parents/parent")]
    label = None if node.get("label") == node.get("id") else node.get("label")
    values = {"parents": parents, "viz": looks, "label": label, "pid": node.get("pid")}
    return {name: value for name, value in values.items() if value not in (None, [], {})}


def _parse_xml(text: str, name: str) -> tuple[Element, Element]:
    """The root, with the format's namespace taken off all tags, and its one graph."""
    if "<!ENTITY" in text:
        raise InputError("XML entity definitions are not read. Write their values in place.")
    try:
        # The declaration may name an encoding that no longer applies, or not come first.
        root = fromstring(re.sub(r"<\?xml\s[^>\n]*\?>", "", text, count=1))
    except (ParseError, UnicodeEncodeError) as error:
        raise InputError(f"The XML is damaged: {error}. Mend it or export it again.") from None
    namespace = root.tag.removesuffix(name)
    for element in root.iter():
        element.tag = element.tag.removeprefix(namespace)
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"Expected one <graph> in a <{name}> element, and found {len(graphs)}.")
    return root, graphs[0]


def _is_weight(name: str, options: Options) -> bool:
    asked = str(options.weight).casefold()
    return names.is_weight(name) if options.weight is None else name.casefold() == asked


def _fill(
    listing: Listing,
    graph: Element,
    values_of: Callable[[Element], Any],
    text: str,
    options: Options,
) -> None:
    listing.may_repeat = False
    for node in graph.iter("node"):
        if "id" not in node.attrib:
            raise InputError(f"Node number {len(listing.nodes) + 1} lacks an id. Add it.")
        values = {k: str(v) if type(v) is _Mistyped else v for k, v in values_of(node).items()}
        listing.nodes.setdefault(node.get("id"), {}).update(values)
    for number, edge in enumerate(graph.iter("edge"), 1):
        ends, values = (edge.get("source"), edge.get("target")), values_of(edge)
        if None in ends:
            raise InputError(f"Edge number {number} lacks a source or a target. Add it.")
        for name in [name for name, value in values.items() if type(value) is _Mistyped]:
            values[name] = value = str(values[name])
            if _is_weight(name, options):
                found = re.search(rf"""[>"']{re.escape(value)}[<"']""", text)
                line = text.count("\n", 0, found.start()) + 1 if found else None
                place = f"line {line}" if line else f"Edge number {number}"
                raise InputError(f"{place} has {quote(value)}, which is not a number. Mend it.")
        listing.add(*ends, values)
        listing.nodes |= {
            end: values_of(Element("node")) for end in ends if end not in listing.nodes
        }


def parse_gml(text: str, options: Options, listing: Listing) -> None:
    listing.format = "GML"

    def mend(token: re.Match[str]) -> str:
        if token["mantissa"]:  # networkx would read 1e-05 as 1, and an attribute e = -5
            return f"{token['mantissa']}.0{token['exponent']}"
        return f"{token[0]} multigraph 1 " if token["graph"] else token[0]

    with damaged("GML"):
        graph = nx.parse_gml(_GML_TOKEN.sub(mend, text).split("\n"), label=None)
    listing.directed, listing.may_repeat = graph.is_directed(), False
    listing.nodes = dict(graph.nodes(data=True))
    for tail, head, values in graph.edges(data=True):
        listing.add(tail, head, values)
    if all("label" in values for values in listing.nodes.values()):
        use_labels(listing, [str(values.pop("label")) for values in listing.nodes.values()])
