"""The file itself: formats, strangers, damage and locks."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import NullPool, create_engine

from catalog import Catalog, CatalogError, InputError
from catalog._data import shipped_folder
from catalog.store import database, schema
from tests.store.files import execute

FORMATS = Path(__file__).parent / "formats"


@pytest.fixture
def path():
    Catalog("small.db").build(8, 3, fractionated=True)
    return Path("small.db")


def test_the_migrations_make_the_tables_that_the_code_uses(path):
    assert ScriptDirectory(str(shipped_folder("migrations"))).get_current_head() == schema.REVISION
    with create_engine(f"sqlite:///{path}", poolclass=NullPool).connect() as connection:
        differences = compare_metadata(MigrationContext.configure(connection), schema.metadata)
    # Only the views use link_number.
    assert [(kind, table.name) for kind, table in differences] == [("remove_table", "link_number")]


@pytest.mark.parametrize("version", range(1, int(schema.REVISION) + 1))
def test_a_file_of_every_format_opens_whole(version, shared_db):
    """Each was made by `catalog build --links 8 --dof 3 --fractionated --multiple-joints all`."""
    old = Catalog(shutil.copyfile(FORMATS / f"format-{version}.db", "old.db"))
    family = {"links": 8, "dof": 3, "fractionated": True, "multiple_joints": "all"}
    assert old.is_built(**family)
    assert [c.to_dict() for c in old.chains(**family)] == [
        c.to_dict() for c in Catalog(shared_db).chains(**family)
    ]
    assert old.verify().ok


def test_an_older_file_is_migrated_on_opening(path, monkeypatch, tmp_path):
    later = shutil.copytree(shipped_folder("migrations"), tmp_path / "later")
    revision = f"{int(schema.REVISION) + 1:04}"
    (later / "versions" / "later.py").write_text(
        f"from alembic import op\nrevision, down_revision = {revision!r}, {schema.REVISION!r}\n"
        "def upgrade():\n    op.execute('CREATE TABLE later (x)')\n"
    )
    monkeypatch.setattr(database, "shipped_folder", lambda _: later)
    monkeypatch.setattr(database, "REVISION", revision)
    assert Catalog(path).count(8, 3) == 5
    assert execute(path, "SELECT count(*) FROM later") == [(0,)]


@pytest.mark.parametrize("content", [b"x", b"links,dof\n8,1\n", b"\0" * 9000, None])
def test_a_stranger_is_refused_and_left_alone(content):
    path = Path("other.db")
    if content is None:
        execute(path, "CREATE TABLE alembic_version (version_num)")
    else:
        path.write_bytes(content)
    before = path.read_bytes()
    with pytest.raises(InputError, match="not a mechanism catalog"):
        Catalog(path).build(6, 1)
    assert path.read_bytes() == before


def test_a_folder_is_refused():
    with pytest.raises(InputError, match="not a file"):
        Catalog(".")


def test_a_newer_format_is_refused_and_left_alone(path):
    execute(path, "UPDATE alembic_version SET version_num = '9999'")
    before = path.read_bytes()
    with pytest.raises(InputError, match="newer version"):
        Catalog(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ["empty.db", "a b?c#d%20e'.db", ":memory:", "file:x.db"])
def test_an_empty_file_of_any_name_becomes_a_catalog(name):
    Path(name).touch()
    assert Catalog(name).families() == []
    Catalog(name).build(6, 1)
    assert Catalog(name).is_built(6, 1)
    assert [path.name for path in Path().iterdir()] == [name]


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        ("DELETE FROM chain_data WHERE rank = 4", "4 chains are stored and 5 recorded, of 5"),
        ("UPDATE series SET chains = 4 WHERE chains = 5", "5 chains are stored and 4 recorded"),
        ("UPDATE series SET inversions_by_add_links = '[3]'", "inversions differ"),
        ("UPDATE chain_data SET maxcode = '51' WHERE rank = 1", "descending maxcode"),
        ("UPDATE chain_data SET automorphisms = 99 WHERE rank = 3", "8-3-3: wrong automorphisms"),
        ("UPDATE chain_data SET connectivity = replace(connectivity, '3', '2')", "wrong connectivity"),
        ("UPDATE chain_data SET joints = 'junk' WHERE rank = 3", "cannot be read"),
        ("UPDATE profile SET planar = 0", "wrong planar"),
        ("UPDATE profile SET binary_paths = '[1]'", "wrong binary_paths"),
        ("UPDATE profile SET chains = chains + 1", "profiles' counts"),
    ],
)
def test_verify_finds_wrong_rows(path, cli, damage, problem):
    assert cli("verify", "--db", path, "--format", "json").json()["recomputed"] == 7
    execute(path, damage)
    result = cli("verify", "--db", path)
    assert result.status == 1
    assert problem in result.out


@pytest.mark.parametrize("command", [["verify"], ["list", "--links", 8, "--dof", 3]])
def test_a_truncated_file_is_reported(path, cli, command):
    path.write_bytes(path.read_bytes()[:30_000])
    result = cli(*command, "--db", path)
    assert result.status == 1
    assert "damaged" in result.err


def test_a_lock_that_is_never_released_is_reported(path, monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE_SECONDS", 0.3)
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert Catalog(path).count(8, 3) == 5
        with pytest.raises(CatalogError, match="locked"):
            Catalog(path).build(6, 1)
