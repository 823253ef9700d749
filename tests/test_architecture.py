import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = (
    *("common", "problems", "surrogates", "search", "rivals", "files", "experiments", "methods", "study"),
    *("figures", "player", "lessons", "ui", "cli"),
)


def imports_of(layer):
    folder = ROOT / "seahha" / layer
    for path in folder.rglob("*.py") if folder.is_dir() else [folder.with_suffix(".py")]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} imports relatively"
                yield path.name, node.module.split(".")


def test_every_part_of_the_package_is_a_layer():
    assert {path.stem for path in (ROOT / "seahha").iterdir() if path.name[0] != "_"} == {*LAYERS, "py"}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for file, module in imports_of(layer):
        if module[0] == "seahha" and layer != "cli":
            assert module[1:] and module[1] in allowed, f"{layer}/{file} imports {'.'.join(module)}"
        if module[0] == "streamlit":
            assert layer == "ui" or (layer, file) == ("cli", "app.py")


def import_graph(package):
    """Each module's imports from the package, wherever in the file they stand."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
        for path in package.rglob("*.py")
    }
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[name] |= {module if module in paths else node.module for module in inner}
    return graph


def test_no_modules_import_each_other_in_a_circle():
    TopologicalSorter(import_graph(ROOT / "seahha")).prepare()  # its error names the circle


def test_a_circle_is_seen_through_an_import_inside_a_function(tmp_path):
    (tmp_path / "app").mkdir()
    for name, code in {"a": "import app.b", "b": "from app.c import f", "c": "def f():\n from app import a"}.items():
        (tmp_path / "app" / f"{name}.py").write_text(code, encoding="utf-8")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path / "app")).prepare()


def test_the_server_starts_without_the_slow_libraries():
    code = "import sys, app; print(sorted({'scipy', 'sklearn', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"


def test_the_library_loads_neither_streamlit_nor_plotly():
    code = "import sys, seahha; print(sorted({'streamlit', 'plotly', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "[]"
