"""For lesson 14: reading a graph from an upload or a path, and saving or downloading one."""

import base64
import html
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as widgets
import networkx as nx

from discwalk_core.errors import InputError

from ..display.datasets import DIGITS_CREDIT, digits_graph
from ..display.explorer import WIDGET_VIEW, internal_error
from ..display.lifetime import close_with, keep_while_shown
from ..display.upload import FileChooser
from ..files import Reading, read_graph_file, write_graph
from ..files.atomic import check_destination
from ..files.listing import Options, names_of
from ..files.reading import read_graph_bytes
from ..files.writing import lost_attributes

EXAMPLE_NAME = "digits.csv"
WAITING = "No file yet, so the lesson uses its built-in example."


class Refused(InputError):
    """A problem with the reader's file. A notebook shows it as one line, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


class Control:
    """A widget whose stand-in, where there is no kernel, is a fixed sentence."""

    def __init__(self, widget: Any, text: str) -> None:
        self._widget, self._text = widget, text
        close_with(self, widget)

    def __repr__(self) -> str:
        return f"<{self._text}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        keep_while_shown(self, self._widget)
        view = self._widget.get_view_spec()
        return {"text/plain": repr(self), WIDGET_VIEW: view}


class Upload(Control):
    """A button that takes one file and says at once how it reads. The file stays in memory."""

    def __init__(self) -> None:
        chooser = FileChooser(WAITING, _status_of).add_class("discwalk-upload")
        super().__init__(chooser, "An upload button: run this lesson in JupyterLab to use it")

    def _file(self) -> tuple[str, bytes] | None:
        """The uploaded file's name and content, or None if no file has been chosen."""
        if self._widget.problem:
            raise Refused(_printable(self._widget.problem))
        return self._widget.file


def _status_of(name: str, data: bytes) -> str:
    """How an uploaded file was understood, or why it could not be read."""
    try:
        return f"{name}: {read_data(name, data)}\nNow run the cells below."
    except Refused as refusal:
        return f"✗ {refusal}"
    except Exception as error:  # JupyterLab would hide it, and the reader would wait
        return f"✗ {name}: {internal_error(error)}"


def example_file() -> str:
    """The text of the built-in example: a CSV file of 100 handwritten digits and their likeness."""
    graph = digits_graph(100, 1600, digits=(1, 5, 6, 9))
    name = {node: f"digit{digit}_{node:02}" for node, digit in graph.nodes(data="group")}
    rows = (f"{name[u]},{name[v]},{w:.6f}" for u, v, w in graph.edges(data="weight"))
    return "\n".join([f"# From {DIGITS_CREDIT}", "source,target,weight", *rows, ""])


def load(source: Upload | str | os.PathLike[str] | None = None, **options: Any) -> nx.Graph:
    """Read an upload or a path, print how it was understood, and return the graph.

    With nothing uploaded it reads the built-in example. The options are those of `read_graph`.
    """
    if source is None or isinstance(source, Upload):
        file = source._file() if source else None
        name = file[0] if file else f"{EXAMPLE_NAME} (the built-in example)"
        reading = read_data(*(file or (EXAMPLE_NAME, example_file().encode())), **options)
    else:
        with _one_line():
            name, reading = Path(source).name, read_graph_file(source, **options)
    print(f"Read {_printable(name)}: {reading}")
    return reading.graph


def save(graph: nx.Graph, path: str | os.PathLike[str]) -> None:
    """Write the graph to a new file. Unlike `write_graph`, never replace one."""
    path = Path(os.path.expanduser(path))
    with _one_line():
        if os.path.lexists(path):
            raise InputError(f"{path.name} exists, and was left alone. Choose another name.")
        check_destination(path)
        data = _render(graph, path.name)
        file = path.open("xb")
        try:
            with file:
                file.write(data)
        except BaseException:
            path.unlink()
            raise
    print(f"Wrote {path.name}.{_losses(graph, path)}")


def download(graph: nx.Graph, name: str = "sparse.csv") -> Control:
    """A link from which the browser saves the graph, in the format that the name ends in."""
    path = Path(Path(name).name)
    with _one_line():
        data = base64.b64encode(_render(graph, path.name)).decode()
    label = html.escape(path.name)
    link = (
        f'<a download="{label}" href="data:application/octet-stream;base64,{data}" '
        f'style="color:var(--jp-content-link-color);text-decoration:underline;font-size:1.3em">'
        f"Download {label}</a>"
    )
    widget = widgets.HTML(link + html.escape(_losses(graph, path))).add_class("discwalk-download")
    return Control(widget, f"A link to {path.name}: run this lesson in JupyterLab to use it")


def read_data(name: str, data: bytes, **options: Any) -> Reading:
    """The reading of a file that is called `name` and holds `data`."""
    with _one_line():
        return read_graph_bytes(data, name, Options(**options))


def _render(graph: nx.Graph, name: str) -> bytes:
    with TemporaryDirectory() as folder:
        write_graph(graph, Path(folder, name))
        return Path(folder, name).read_bytes()


def _losses(graph: nx.Graph, path: Path) -> str:
    lost = lost_attributes([*graph.nodes.values(), *graph.edges.values()], path)
    return f" It has no place for {names_of(lost)}: .graphml keeps attributes." if lost else ""


@contextmanager
def _one_line() -> Iterator[None]:
    """Raise a refusal or a file error again as Refused. Other errors keep their traceback."""
    try:
        yield
    except OSError as error:
        named = error.filename and error.strerror
        reason = f"{error.filename}: {error.strerror}." if named else str(error)
        raise Refused(_printable(reason)) from None
    except InputError as error:
        raise Refused(_printable(str(error))) from None


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
