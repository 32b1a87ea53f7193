import ast
from functools import cache
from pathlib import Path

import networkx as nx

import catalog

PACKAGE = Path(catalog.__file__).parent
LAYERS = [
    *(
        "errors",
        "_arguments",
        "_data",
        "_shell",
        "_native",
        "chains",
        "enumeration",
        "analysis",
        "store",
        "selection",
    ),
    *(
        "mechanisms",
        "kinematics",
        "dynamics",
        "cad",
        "synthesis",
        "formats",
        "drawing",
        "kernels",
        "web",
        "cli",
        "__main__",
    ),
]


@cache
def imported_by(path):
    modules = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            modules.append(node.module)
        elif isinstance(node, ast.Import):
            modules += (alias.name for alias in node.names)
    return modules


def imports():
    """Each importing layer with a module that it imports."""
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).with_suffix("").parts[0]
        yield from ((layer, module) for module in imported_by(path))


def test_imports_go_one_way():
    against = {
        (layer, module)
        for layer, module in imports()
        if module.startswith("catalog.") and LAYERS.index(module.split(".")[1]) > LAYERS.index(layer)
    }
    assert against == {("chains", "catalog.drawing.notebook"), ("mechanisms", "catalog.drawing.notebook")}


def test_the_enumeration_has_no_circle_of_imports():
    graph = nx.DiGraph(
        (".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts), module)
        for path in PACKAGE.glob("enumeration/*.py")
        for module in imported_by(path)
    )
    assert list(nx.simple_cycles(graph)) == []


def test_the_parts_of_kinematics_go_one_way():
    order = ["planning", "solver", "assemblies", "motion", "many", "procedure"]
    for path in PACKAGE.glob("kinematics/*/**/*.py"):
        own = order.index(path.relative_to(PACKAGE).parts[1])
        for module in imported_by(path):
            assert not module.startswith("catalog.kinematics.") or order.index(module.split(".")[2]) <= own


def test_sql_and_numba_each_have_one_home():
    def users(*prefixes):
        return {layer for layer, module in imports() if module.startswith(prefixes)}

    assert users("sqlalchemy", "sqlite3", "alembic") == {"store"}
    assert users("numba", "llvmlite") == {"_native"}
    assert not {"mechanisms", "kinematics", "dynamics", "cad"} & users("catalog.store", "catalog.selection")


def test_every_public_name_loads_and_has_a_docstring():
    assert {"Catalog", "read_mechanism", "solve"} <= set(catalog.__all__)
    assert [name for name in catalog.__all__ if not getattr(catalog, name).__doc__] == []
