import ast
from pathlib import Path

import pytest

import sage_tcss

PACKAGE = Path(sage_tcss.__file__).parent
LAYERS = [
    "algebra",
    "codes",
    "decoupling",
    "circuits",
    "finite",
    "decoders",
    "files",
    "plotting",
    "surveys",
    "cli",
]
MODULES = sorted(PACKAGE.glob("*/**/[!_]*.py")) + sorted(PACKAGE.glob("*/_[!_]*.py"))


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_to_the_left(layer):
    later = set(LAYERS[LAYERS.index(layer) + 1 :]) | {"sage"}
    for path in PACKAGE.glob(f"{layer}/**/*.py"):
        depth = len(path.relative_to(PACKAGE).parts)
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ImportFrom) and node.level in (0, depth):
                assert (node.module or "").split(".")[0] not in later, path


def test_every_module_opens_with_an_example():
    assert [
        path
        for path in MODULES
        if "EXAMPLES::" not in ast.get_docstring(ast.parse(path.read_text()))
    ] == []


def test_every_public_name_loads():
    assert all(getattr(sage_tcss, name) is not None for name in sage_tcss.__all__)
    assert not hasattr(sage_tcss, "nothing")
