import codecs
import os

import pytest

from catalog import InputError, parse_chain, read_chain, write_chain
from catalog.formats.saving import make_folder, save, saving
from catalog.formats.tables import read_table


def test_a_failure_keeps_the_old_file_and_leaves_no_other(tmp_path):
    folder = tmp_path / "out"
    make_folder(folder)
    save(folder / "a", "old")
    with pytest.raises(KeyboardInterrupt), saving(folder / "a") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("a", "old")]


def test_a_replaced_file_keeps_its_mode_and_the_link_to_it(tmp_path):
    save(tmp_path / "a", "old")
    (tmp_path / "a").chmod(0o640)
    (tmp_path / "link").symlink_to("a")
    save(tmp_path / "link", "né")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "a").read_bytes() == "né".encode()
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    save(tmp_path / "pipe", b"data")
    assert os.read(reader, 10) == b"data"
    os.close(reader)


def test_bad_places_are_named(tmp_path):
    save(tmp_path / "file", "")
    with pytest.raises(InputError, match="there is no folder"):
        save(tmp_path / "missing" / "a", "")
    with pytest.raises(InputError, match="directory"):
        save(tmp_path, "")
    with pytest.raises(InputError, match="is a file"):
        make_folder(tmp_path / "file")


@pytest.mark.parametrize(
    ("name", "text", "marked"),
    [
        ("a.csv", "x\nStößel\n", True),
        ("A.CSV", "Stößel\n", True),
        ("a.csv", "ram\n", False),
        ("a.csv", "", False),
        ("a.csv", '{"a": "Stößel"}', False),
        ("a.toml", "# Stößel\n", False),
    ],
)
def test_only_csv_beyond_ascii_gets_the_mark_that_excel_needs(tmp_path, name, text, marked):
    make_folder(folder := tmp_path / "out")
    save(folder / name, text)
    assert [path.read_bytes() for path in folder.iterdir()] == [
        text.encode("utf-8-sig" if marked else "utf-8")
    ]


def test_a_marked_table_reads_back(cli, tmp_path):
    chain, path = parse_chain("Stößel-b b-c c-d d-Stößel"), tmp_path / "a.csv"
    write_chain(chain, path)
    assert read_chain(path) == chain
    save(path, "Stößel,y\n1,2\n")
    assert read_table(path).rows[0].cells == ("Stößel", "y")
    cli("export", str(chain), "-o", str(path))
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
