"""Imports run one way, and systems only connect components."""

import ast
import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LANGUAGE = {"equations", "files"}
CONTRACT = {"case", "outcome", "pictures"}
MAY_IMPORT = {
    "equations": {"equations"},
    "files": LANGUAGE,
    "solvers": {*LANGUAGE, "solvers"},
    "components": {*LANGUAGE, "components"},
    **dict.fromkeys(CONTRACT, LANGUAGE | CONTRACT),
    "report": {*LANGUAGE, *CONTRACT, "report"},
    "systems": {*LANGUAGE, *CONTRACT, "solvers", "components", "systems"},
    "cli": {*LANGUAGE, *CONTRACT, "solvers", "systems", "report", "cli"},
}


def sources(layer):
    place = ROOT / layer if (ROOT / layer).is_dir() else ROOT / "marinica" / layer
    return sorted(place.rglob("*.py")) if place.is_dir() else [place.with_suffix(".py")]


def imported_layers(path):
    """The layer behind each import of our own code. A public name of the package is its own, forbidden, layer."""
    package = ".".join(["marinica", *(part for part in path.relative_to(ROOT).parent.parts if part != "marinica")])
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            relative = "." * node.level + (node.module or "") if isinstance(node, ast.ImportFrom) else ""
            prefix = importlib.util.resolve_name(relative, package) + "." if relative else ""
            for alias in node.names:
                top, _, rest = (prefix + alias.name).partition(".")
                if top == "marinica":
                    yield rest.partition(".")[0], node.lineno


@pytest.mark.parametrize("layer", sorted(MAY_IMPORT))
def test_a_layer_imports_only_from_those_below(layer):
    imports = [(path, *found) for path in sources(layer) for found in imported_layers(path)]
    assert [f"{path}:{line} imports {other}" for path, other, line in imports if other not in MAY_IMPORT[layer]] == []


def test_the_imports_are_seen():
    assert {"case", "outcome", "equations"} <= {layer for layer, _ in imported_layers(ROOT / "systems/__init__.py")}


def test_systems_hold_no_differential_equations():
    calls = [
        f"{path}:{node.lineno}"
        for path in sources("systems")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] in ("der", "solve_ivp", "odeint")
    ]
    assert calls == []


def test_importing_the_package_loads_nothing_heavy():
    loaded = subprocess.check_output([sys.executable, "-c", "import sys, marinica; print(*sys.modules)"], text=True)
    assert not {"matplotlib", "pandas", "pint", "pydantic", "scipy", "sympy", "trimesh", "typer"} & set(loaded.split())
