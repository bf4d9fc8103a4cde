"""The package as a whole: its layers, what it loads, and the names that users rely on."""

import ast
import subprocess
import sys

import pytest
from support.networks import ROOT

import hydronet as hn

LAYERS = [
    "arrays",
    "errors",
    "limits",
    "units",
    "fields",
    "element",
    "correlations",
    "properties",
    "components",
    "network",
    "files",
    "solver",
    "results",
    "studies",
    "plots",
    "cli",
    "__main__",
]


@pytest.mark.parametrize("layer", LAYERS)
def test_layers_import_one_way(layer):
    package = ROOT / "hydronet"
    files = [*package.glob(f"{layer}.py"), *package.glob(f"{layer}/**/*.py")]
    imported = set()
    for node in (node for path in files for node in ast.walk(ast.parse(path.read_text()))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hydronet"):
            imported |= {f"{node.module}.{alias.name}".split(".")[1] for alias in node.names}
    assert files
    assert imported - {"__version__"} <= set(LAYERS[: LAYERS.index(layer) + 1])


def test_a_small_run_loads_no_heavy_library():
    script = (
        "import sys; from hydronet.cli import main; main(['solve', 'models/dish_receiver.toml']);"
        "print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert "receiver" in run.stdout
    assert not {"scipy", "matplotlib", "CoolProp", "pandas", "pint", "networkx", "fluids"} & set(run.stderr.split())


@pytest.mark.parametrize("name", hn.__all__)
def test_public_name_exists_and_is_in_the_manual(name):
    assert getattr(hn, name).__doc__
    assert f"hn.{name}" in (ROOT / "docs" / "python.md").read_text()
