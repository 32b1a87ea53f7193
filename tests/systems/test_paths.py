"""Network shares, Windows' rules for names and open files, and its shells."""

import errno
import os
import shlex
import sqlite3
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from catalog import Catalog, CatalogError, InputError, NotBuiltError, _shell, read_target, read_task
from catalog.formats import saving
from catalog.store import database, verification
from tests.store.files import execute


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(saving, "_ON_WINDOWS", True)
    monkeypatch.setattr(saving, "_RETRY_SECONDS", (0, 0))
    monkeypatch.setattr(_shell, "_ON_WINDOWS", True)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\catalog.db", "file:////server/share/catalog.db"),
        (r"\\localhost\c$\catalog.db", "file:////localhost/c%24/catalog.db"),
        (r"C:\Users\José\50% #1.db", "file:///C:/Users/Jos%C3%A9/50%25%20%231.db"),
    ],
)
def test_no_host_is_named_to_sqlite(path, uri):
    assert database._uri(PureWindowsPath(path)) == uri


@pytest.mark.skipif(os.name == "nt", reason="there it would be a server's name")
def test_a_catalog_opens_by_the_name_that_it_would_have_on_a_share(monkeypatch, tmp_path):
    Catalog("shared.db").build(6, 1)
    # Here two slashes at the start are as good as one, so the top folder stands in for the server.
    monkeypatch.setattr(Path, "absolute", lambda path: PureWindowsPath(f"/{tmp_path / path}"))
    assert Catalog("shared.db").is_built(6, 1)


def test_only_a_corrupt_file_is_called_damaged(monkeypatch):
    Catalog("sound.db").build(6, 1)
    monkeypatch.setattr(database, "_uri", lambda path: f"file://server{path}")
    with pytest.raises(CatalogError, match=r"cannot use sound\.db: invalid uri authority") as caught:
        Catalog("sound.db")
    assert "Delete" not in str(caught.value)


def test_a_lock_in_the_middle_of_a_check_is_no_damage(cli, monkeypatch):
    Catalog("sound.db").build(6, 1)
    monkeypatch.setattr(database, "_PATIENCE_SECONDS", 0)
    with closing(sqlite3.connect("sound.db")) as other:
        monkeypatch.setattr(verification, "count_shard", lambda _: other.execute("BEGIN EXCLUSIVE") and 2)
        status, _, err = cli("verify", "--db", "sound.db")
    assert (status, "locked" in err, "damaged" in err) == (1, True, False)


def test_the_report_on_a_damaged_catalog_is_kept(cli):
    Catalog("bad.db").build(6, 1)
    execute("bad.db", "UPDATE chain_data SET automorphisms = 99")
    assert cli("verify", "--db", "bad.db", "-o", "report.json").status == 1
    assert '"ok": false' in Path("report.json").read_text()


@pytest.mark.parametrize("name", ["run 12:30.csv", 'folder".csv', "what?/a.csv"])
def test_a_name_that_windows_forbids_is_refused(windows, name):
    for write in (lambda: saving.save(name, ""), lambda: saving.make_folder(name)):
        with pytest.raises(InputError, match="Windows allows no"):
            write()
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_is_open_elsewhere(windows, monkeypatch, refusals):
    Path("motion.csv").write_text("old")
    replace, left = Path.replace, iter(range(refusals))

    def held(draft, target):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    if refusals == 2:
        saving.save("motion.csv", "new")
    else:
        with pytest.raises(CatalogError, match="another program has it open"):
            saving.save("motion.csv", "new")
    assert [path.read_text() for path in Path().iterdir()] == ["new" if refusals == 2 else "old"]


def test_a_file_that_a_spreadsheet_holds_is_refused_before_the_work(windows, monkeypatch):
    def held(path, mode, real=Path.open):
        if "+" in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, mode)

    Path("designs.csv").touch()
    saving.check_file(Path("designs.csv"))
    monkeypatch.setattr(Path, "open", held)
    with pytest.raises(CatalogError, match="another program has it open"):
        saving.check_file(Path("designs.csv"))
    assert list(Path().iterdir()) == [Path("designs.csv")]


def test_a_drive_without_permissions_is_written_to(monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    Path("a.csv").write_text("old")
    monkeypatch.setattr(Path, "chmod", unsupported)
    saving.save("a.csv", "new")
    assert Path("a.csv").read_text() == "new"


@pytest.mark.parametrize(
    "name", [r"'data\new\table.csv'", r'"data\\new\\table.csv"', r'"data\new\table.csv"']
)
def test_a_file_names_another_with_backslashes(name):
    Path("data/new").mkdir(parents=True)
    Path("data/new/table.csv").write_text("1,2\n2,3\n3,4\n4,1\n")
    Path("target.toml").write_text(f"points = {name}")
    Path("task.toml").write_text(f"[family]\nlinks = [6]\ndof = 1\n[chain]\ncontains = [{name}]")
    assert len(read_target("target.toml").rows) == read_task("task.toml").chain.contains[0].links == 4


def test_a_suggested_command_suits_the_shells_of_windows(windows):
    assert _shell.typed(r"C:\work\a.db") == r"C:\work\a.db"
    assert _shell.typed(r"C:\R&D files\a.db") == r'"C:\R&D files\a.db"'
    with pytest.raises(NotBuiltError, match=r'--db "my own\.db"$'):
        Catalog("my own.db").count(16, 1)


@pytest.mark.skipif(os.name == "nt", reason="for the other shells")
def test_a_suggested_command_suits_other_shells():
    assert shlex.split(_shell.typed("it's $HOME\\a.db")) == ["it's $HOME\\a.db"]
    assert _shell.typed("-a.db") == "./-a.db"
