"""What is public stays public, and nothing becomes public by accident."""

import ast
import importlib
import inspect
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import discwalk
import discwalk_core
from discwalk.display.explorer import Explorer
from discwalk_core import lessons
from discwalk_core.trace import Move, Step, Trace

PACKAGE = Path(discwalk_core.__file__).parent
RELEASED = Path(__file__).with_name("public_interface.json")


def members(thing):
    """A class's public attributes, or a function's parameters with their place and default."""
    if inspect.isclass(thing):
        names = {*vars(thing), *getattr(thing, "__annotations__", ())}
        return sorted(name for name in names if not name.startswith("_"))
    if not callable(thing):
        return []
    return [
        ("" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else f"{place}: ")
        + re.sub(r" at 0x\w+", "", str(p.replace(annotation=p.empty)))
        for place, p in enumerate(inspect.signature(thing).parameters.values())
    ]


def interface():
    topics = [
        found.name for found in pkgutil.iter_modules(lessons.__path__) if found.name[0] != "_"
    ]
    taught = [f".paper.{name}" for name in ("potential", "subspaces", "walk", "halving")]
    names = ["", ".course", *taught, *(f".lessons.{topic}" for topic in topics)]
    modules = [importlib.import_module(f"discwalk_core{name}") for name in names]
    exported = {
        f"discwalk_core{path}.{name}": getattr(module, name)
        for path, module in zip(names, modules, strict=True)
        for name in module.__all__
    }
    returned = {kind.__name__: kind for kind in (Trace, Step, Move, Explorer)}
    return {name: members(thing) for name, thing in (exported | returned).items()}


def test_every_recorded_name_and_argument_remains():
    current = interface()
    for name, recorded in json.loads(RELEASED.read_text("utf-8")).items():
        assert set(recorded) <= set(current[name]), name


def test_every_export_is_recorded():
    """To export something new, add it to public_interface.json. It can then never be removed."""
    recorded = json.loads(RELEASED.read_text("utf-8"))
    for name, current in interface().items():
        assert set(current) <= set(recorded[name]), name


def test_both_packages_offer_the_same_names():
    assert discwalk.__all__ == discwalk_core.__all__
    for name in discwalk.__all__:
        assert getattr(discwalk, name) is getattr(discwalk_core, name)


def loaded_by(package):
    code = f"import sys, {package}; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    return set(run.stdout.split())


def test_importing_loads_no_display_and_the_core_loads_no_files():
    assert "discwalk.files" in loaded_by("discwalk")
    assert not {"matplotlib", "ipywidgets", "sklearn", "pandas", "openpyxl"} & loaded_by("discwalk")
    assert "discwalk" not in loaded_by("discwalk_core")


def imports(folder):
    """The modules that the files of a folder of the core import, by their full names."""
    for path in (PACKAGE / folder).rglob("*.py"):
        package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{base}.{alias.name}" for alias in node.names)


def test_the_core_holds_only_mathematics():
    used = {name.split(".")[0] for name in imports("")}
    assert "numpy" in used
    assert not used & {"discwalk", "matplotlib", "ipywidgets", "IPython", "argparse", "csv"}


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("paper", {"paper", "arrays", "errors", "graphs"}),
        ("verify", {"verify", "arrays", "errors", "graphs.edges"}),
    ],
)
def test_the_paper_knows_no_trace_and_the_verifiers_know_no_engine(folder, allowed):
    ours = [name for name in imports(folder) if name.startswith("discwalk_core.")]
    assert ours
    for name in ours:
        assert name.startswith(tuple(f"discwalk_core.{part}." for part in allowed)), name
