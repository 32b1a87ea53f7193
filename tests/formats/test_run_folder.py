"""A second run into a folder loses no edit, and mixes no two runs."""

import os
from pathlib import Path

import pytest

from catalog import InputError
from catalog.formats.run_folder import check_folder, replace_run

FOLDER = Path("designs")
TEXT = 'name = "no. #1"\nframe = "1"\n\n[points]\nJ1 = [0.5, 1.5]\n\n[[inputs]]\njoint = "J1"\n'
FIRST = {"design-01.toml": TEXT, "design-01.csv": "J1\n0\n", "design-02.toml": TEXT, "sheet.svg": "<svg/>"}
SECOND = {"design-01.toml": "new"}


def held(folder=FOLDER):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.glob("[!.]*") if path.is_file()}


def rerun(texts=SECOND):
    check_folder(FOLDER)
    replace_run(FOLDER, texts)


def without_a_record():
    FOLDER.mkdir()
    for name, text in FIRST.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


def test_an_untouched_run_goes_whole_and_other_files_stay():
    rerun(FIRST)
    (FOLDER / "notes.txt").write_text("mine")
    (FOLDER / "design-02.toml").write_bytes(TEXT.replace("\n", "\r\n").encode("utf-8-sig"))
    rerun()
    assert held() == SECOND | {"notes.txt": "mine"}
    assert not (FOLDER / "earlier-run").exists()


@pytest.mark.parametrize("name", ["design-01.toml", "design-01.csv", "design-02.toml", "design-07.toml"])
def test_an_edit_is_refused_and_nothing_changes(name):
    rerun(FIRST)
    (FOLDER / name).write_text("edited")
    with pytest.raises(InputError, match=f"{name} in designs has been edited"):
        rerun()
    assert held() == FIRST | {name: "edited"}


def test_an_edit_during_the_search_is_set_aside():
    rerun(FIRST)
    for place in ("earlier-run", "earlier-run-2"):
        (FOLDER / "design-01.toml").write_text(place)
        replace_run(FOLDER, SECOND)
        assert (held(), held(FOLDER / place)) == (SECOND, {"design-01.toml": place})


def test_a_program_keeps_the_sheet_that_it_drew_itself():
    rerun()
    (FOLDER / "sheet.svg").write_text("mine")
    rerun()
    assert held() == SECOND | {"sheet.svg": "mine"}


def test_a_run_without_a_record_is_set_aside():
    without_a_record()
    rerun(SECOND | {"sheet.svg": ""})
    assert (held(), held(FOLDER / "earlier-run")) == (SECOND | {"sheet.svg": ""}, FIRST)


@pytest.mark.parametrize(("added", "later"), [("# mine", 0), ("[lengths]", 0), ("", 60)])
def test_an_edit_shows_without_a_record(added, later):
    without_a_record()
    path = FOLDER / "design-02.toml"
    path.write_text(TEXT + added, encoding="utf-8")
    os.utime(path, (0, path.stat().st_mtime + later))
    with pytest.raises(InputError, match=r"design-02\.toml in designs has been edited"):
        rerun()
