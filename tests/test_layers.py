import ast
from pathlib import Path

import catalog

PACKAGE = Path(catalog.__file__).parent
LAYERS = [
    *("errors", "_arguments", "_data", "_native", "chains", "enumeration", "analysis", "store", "selection"),
    *("kinematics", "formats", "drawing", "web", "cli", "__main__"),
]


def imports():
    """Each importing layer with a module that it imports."""
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield layer, node.module
            elif isinstance(node, ast.Import):
                yield from ((layer, alias.name) for alias in node.names)


def test_imports_go_one_way():
    against = {
        (layer, module)
        for layer, module in imports()
        if module.startswith("catalog.") and LAYERS.index(module.split(".")[1]) > LAYERS.index(layer)
    }
    assert against == {("chains", "catalog.drawing.notebook"), ("kinematics", "catalog.drawing.notebook")}


def test_sql_and_numba_each_have_one_home():
    def users(*prefixes):
        return {layer for layer, module in imports() if module.startswith(prefixes)}

    assert users("sqlalchemy", "sqlite3", "alembic") == {"store"}
    assert users("numba", "llvmlite") == {"_native"}
    assert "kinematics" not in users("catalog.store", "catalog.selection")


def test_every_public_name_loads_and_has_a_docstring():
    assert {"Catalog", "read_mechanism", "solve"} <= set(catalog.__all__)
    assert [name for name in catalog.__all__ if not getattr(catalog, name).__doc__] == []
