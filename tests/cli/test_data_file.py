"""-o, which every command that prints data or code takes."""

import json
import os
import sys
from pathlib import Path

import pytest
import typer

from catalog import Catalog, example, read_mechanism, write_mechanism
from catalog.cli import _app
from catalog.formats import sources

CALLS = [
    ("build --links 6 --dof 1", "json"),
    ("count --links 6 --dof 1", "json"),
    ("assortments --links 6 --dof 1", "csv"),
    ("stats --links 6 --dof 1", "json"),
    ("list --links 6 --dof 1", "jsonl"),
    ("show 6-1-1", "json"),
    ("verify --db small.db", "json"),
    ("identify 6-1-1", "json"),
    ("connectivity 6-1-1", "csv"),
    ("pairs --links 6 --dof 1", "csv"),
    ("select path-generator --links 6", "csv"),
    ("tasks", "csv"),
    ("examples four-bar", "json"),
    ("targets", "csv"),
    ("mobility four-bar", "json"),
    ("procedure four-bar", "python"),
    ("procedure four-bar", "matlab"),
    ("assemblies four-bar --at -5", "csv"),
    ("solve four-bar --steps 3", "csv"),
]


def test_every_command_that_prints_data_has_it():
    commands = typer.main.get_command(_app([])).commands
    lacking = [name for name, each in commands.items() if not any("-o" in p.opts for p in each.params)]
    assert lacking == ["serve", "compile"]


@pytest.mark.parametrize(("call", "format"), CALLS)
def test_the_file_holds_what_would_be_printed_in_the_format_of_its_ending(cli, call, format):
    Catalog("small.db").build(4, 1)
    for name, options in (
        ("a.txt", ()),
        ("A." + {"python": "PY", "matlab": "m"}.get(format, format), ("--format", format)),
    ):
        assert cli(*call.split(), "-o", name)[:2] == (0, "")
        printed = cli(*call.split(), *options).out
        marked = name.endswith(".csv") and not printed.isascii()
        assert Path(name).read_bytes() == printed.encode("utf-8-sig" if marked else "utf-8") != b""


def test_a_format_that_is_given_wins_and_a_dash_is_stdout(cli):
    assert cli("tasks", "-o", "a.json", "--format", "table").status == 0
    assert Path("a.json").read_text(encoding="utf-8") == cli("tasks", "-o", "-").out == cli("tasks").out
    assert os.listdir() == ["a.json"]  # noqa: PTH208


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ("show 4-1-1 -o a.csv", "cannot write .csv here. End the name in .json or .txt."),
        ("list --links 4 --dof 1 -o a.xlsx", "End the name in .json, .jsonl, .csv or .txt."),
        ("solve four-bar -o a.xlsx", "cannot write .xlsx"),
        ("export --links 4 --dof 1 -o a.json", "end it in .jsonl"),
        ("show 4-1-1 -o a.svg", "catalog draw"),
        ("count --links 20 --dof 1 -o nowhere/a.json", "there is no folder nowhere"),
    ],
)
def test_a_wrong_name_is_refused_before_the_work(cli, call, cause):
    status, _, err = cli(*call.split())
    assert (status, cause in err, list(Path().iterdir())) == (2, True, [])


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_command_that_fails_midway_leaves_the_old_file(cli, monkeypatch, failure):
    def fail(*_):
        print("half a table")
        raise failure

    Path("a.txt").write_text("old")
    monkeypatch.setattr("catalog.cli.commands.mobility.print_table", fail)
    assert cli("mobility", "four-bar", "-o", "a.txt").status in (1, 130)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.parametrize(
    "call",
    [
        "mobility m.json -o m.json",
        "solve m.json -o link.json",
        "show m.json -o ./m.json",
        "export m.json -o m.json",
        "export m.json --to parts -o parts.svg --table m.json",
        "identify - -o m.json",
        "list --links 6 --dof 1 --contains m.json -o m.json",
        "solve four-bar --through rows.csv -o rows.csv",
        "targets points.toml -o rows.csv",
        "synthesize points.toml -o rows.csv",
        "synthesize points.toml --from design-01.toml -o .",
    ],
)
def test_a_file_that_is_read_is_never_replaced(cli, monkeypatch, call):
    write_mechanism(example("four-bar"), "m.json")
    write_mechanism(example("four-bar"), "design-01.toml")
    monkeypatch.setattr("catalog.synthesis.synthesize.synthesize", None)
    os.link("m.json", "link.json")
    Path("rows.csv").write_text("O\n0\n10\n" if "through" in call else "x,y\n0,0\n1,2\n3,1\n")
    Path("points.toml").write_text('points = "rows.csv"')
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with Path("m.json" if " - " in call else os.devnull).open() as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        status, _, err = cli(*call.split())
    assert (status, "the file that is being read" in err) == (2, True)
    assert {path: path.read_bytes() for path in before} == before


def test_a_program_may_save_over_what_it_read(cli):
    assert cli("examples", "four-bar", "-o", "m.toml").status == cli("mobility", "m.toml").status == 0
    write_mechanism(read_mechanism("m.toml"), "m.toml")
    assert read_mechanism("m.toml") == example("four-bar")


def test_files_without_numbers_are_told_apart_by_name(cli, monkeypatch):
    def numberless(path, real=Path.stat, **options):
        mode, _, *rest = real(path, **options)
        return os.stat_result((mode, 0, *rest))

    Path("a").touch(), Path("b").touch()
    monkeypatch.setattr(Path, "stat", numberless)
    assert sources._identity("a") == sources._identity("./a") != sources._identity("b")


def test_a_catalog_is_not_replaced_by_its_own_report(cli):
    assert cli("build", "--links", 4, "--dof", 1, "--db", "new.db", "-o", "new.db").status == 2
    assert Catalog("new.db").is_built(4, 1)


def test_a_query_goes_to_one_file_with_a_chain_to_a_line(cli):
    query = ("export", "--links", 8, "--dof", 1)
    assert cli(*query, "-o", "all.g6").status == cli(*query, "--to", "json", "-o", "all.jsonl").status == 0
    assert Path("all.g6").read_text() == cli(*query, "--to", "graph6").out
    assert len([json.loads(line) for line in Path("all.jsonl").read_text().splitlines()]) == 16
