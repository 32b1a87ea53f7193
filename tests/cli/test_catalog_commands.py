import csv
import io
import json
import os
import pty
import subprocess
import sys

import pytest

from catalog.chains.family import Family
from catalog.cli import progress
from catalog.enumeration.checkpoint import Checkpoint
from tests.endurance.processes import CATALOG, finished, started

TEN = ["--links", 10, "--dof", 1]


def test_build_and_count(cli):
    assert cli("build", *TEN, "--format", "json").json() == {"chains": 230, "inversions": 1834}
    assert "230 chains (219 with a planar graph), 1,834 inversions" in cli("build", *TEN).out
    assert cli("count", *TEN, "--multiple-joints", 1, "--format", "json").json() == {"chains": 993}


def test_assortments_include_those_of_fractionated_chains(cli):
    family = ["assortments", "--links", 7, "--dof", 2]
    assert cli(*family, "--format", "json").json() == [
        {"assortment": [5, 2], "chains": 3},
        {"assortment": [6, 0, 1], "chains": 0},
    ]
    assert cli(*family, "--fractionated").out.splitlines() == [
        "n2  n3  n4  Chains",
        " 5   2   0       3",
        " 6   0   1       1",
    ]


def test_stats(cli):
    stats = cli("stats", "--links", 10, "--dof", 3, "--fractionated", "--format", "json").json()
    assert stats["by_mobility_type"]["fractionated"] == 24
    assert sum(row["chains"] for row in stats["by_assortment"]) == sum(stats["by_add_links"].values()) == 98
    assert "Fractionated" in cli("stats").out
    empty = cli("stats", "--db", "none.db")
    assert (empty.status, empty.out) == (0, "")
    assert "Nothing is built" in empty.err


def test_list_gives_the_same_rows_in_every_format(cli):
    query = ["list", *TEN, "--non-planar"]
    records = cli(*query, "--format", "json").json()
    assert len(records) == 11
    assert list(map(json.loads, cli(*query, "--format", "jsonl").out.splitlines())) == records
    rows = list(csv.DictReader(io.StringIO(cli(*query, "--format", "csv").out)))
    assert [
        {k: v if isinstance(r[k], str) else json.loads(v) for k, v in row.items()}
        for row, r in zip(rows, records, strict=True)
    ] == records
    table = cli(*query, "--limit", 3)
    assert [line.split()[0] for line in table.out.splitlines()[1:]] == [
        record["id"] for record in records[:3]
    ]
    assert "3 of 11 chains" in table.err
    assert cli(*query, "--assortment", "8,0,0,2", "--format", "json").json() == []


def test_show(cli):
    record = cli("show", "6-1-2", "--format", "json").json()
    assert (record["id"], record["maxcode"], record["assortment"]) == ("6-1-2", "28819", [4, 2])
    assert record["driven"][1] == {
        "frame": 1,
        "actuators": [[1, 4]],
        "add_links": 1,
        "assemblies": 6,
        "groups": [
            {"links": [4], "class": 1, "truss": None, "assemblies": 1},
            {"links": [2, 3, 5, 6], "class": 3, "truss": "5-0-1", "assemblies": 6},
        ],
    }
    assert "1(4)  3(2 3 5 6)" in cli("show", "6-1-2").out
    assert len(cli("show", "6-1-2", "--actuators", "any", "--format", "json").json()["driven"]) > 5


def test_show_keeps_a_users_names(cli):
    record = cli("show", "ground-crank crank-rod rod-rocker rocker-ground", "--format", "json").json()
    assert record["id"] == "4-1-1"
    assert record["joints"][0] == ["ground", "crank"]
    assert sorted(record["mapping"].values()) == [1, 2, 3, 4]
    assert cli("show", "1-2 2-3", "--format", "json").json()["id"] is None


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("build --links 9 --dof 1", 2, "--links 10 --dof 1"),
        ("build --links 2 --dof 1", 2, "Too few links"),
        ("build --links 40 --dof 1", 2, "at most 20"),
        ("count --links 22 --dof 1", 2, "at most 20"),
        ("build --links 8", 2, "both --links and --dof"),
        ("build --links eight --dof 1", 2, "--links"),
        ("build --links 8 --dof 1 --workers 0", 2, "--workers"),
        ("build --links 8 --dof 1 --multiple-joints some", 2, "'all'"),
        ("list --links 8 --dof 1 --assortment four", 2, "such as 4,2"),
        ("list --links 8 --dof 1 --format xml", 2, "xml"),
        ("list --links 16 --dof 1 --format json", 1, "catalog build --links 16 --dof 1"),
        ("show 10-1-231", 2, "10-1-1 to 10-1-230"),
        ("show 9-1-1", 2, "no chain 9-1-1"),
        ("verify", 2, "no catalog"),
        ("frobnicate", 2, "No such command"),
    ],
)
def test_a_bad_call_is_explained_and_creates_nothing(cli, monkeypatch, tmp_path, arguments, status, message):
    monkeypatch.delenv("CATALOG_DB")
    result = cli(*arguments.split())
    assert (result.status, result.out) == (status, "")
    assert message in result.err
    assert len(result.err.splitlines()) <= 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.long
@pytest.mark.parametrize(
    "arguments",
    [
        "--help",
        "stats",
        "list --links 8 --dof 1",
        "show 8-1-3",
        "assortments --links 8 --dof 1",
        "identify 8-1-3",
    ],
)
def test_reading_loads_no_heavy_library(cli, arguments):
    cli("build", "--links", 8, "--dof", 1)
    result = finished(sys.executable, "-X", "importtime", "-m", "catalog", *arguments.split())
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0
    assert "typer" in loaded
    assert not loaded & {"numba", "llvmlite", "alembic", "numpy", "networkx", "matplotlib", "fastapi"}


def test_a_closed_pipe_is_no_error(cli):
    cli("build", "--links", 12, "--dof", 1)
    with started(*CATALOG, "list", "--links", 12, "--dof", 1, "--format", "jsonl") as listing:
        listing.stdout.readline()
        listing.stdout.close()
        assert listing.stderr.read() == ""
        assert listing.wait() == 0


def test_long_work_draws_a_bar_on_a_terminal():
    Checkpoint(Family(18, 3)).discard()
    screen, terminal = pty.openpty()
    command = [*CATALOG, "count", "--links", 18, "--dof", 3, "--workers", 1]
    with started(*command, stderr=terminal, stdout=subprocess.DEVNULL, env={**os.environ, "TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
    os.close(screen)
    assert b"Counting" in shown


def test_a_log_gets_each_percentage_once(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LINE_SECONDS", 0)
    with progress.progress_bar() as report:
        for done in range(25):
            report("Counting", done, 1000)
    assert capsys.readouterr().err == "Counting: 0%\nCounting: 1%\nCounting: 2%\n"


def test_stats_and_count_take_the_chain_filters(cli):
    family = ("--links", 8, "--dof", 1, "--format", "json")
    assert cli("stats", *family, "--max-degree", 9).json() == cli("stats", *family).json()
    for where in (("--contains", "6-1-2"), ("--without", "6-1-1", "--max-degree", 3), ("--non-planar",)):
        chains, stats = cli("list", *family, *where).json(), cli("stats", *family, *where).json()
        assert cli("count", *family, *where).json() == {"chains": len(chains)}
        assert stats["chains"] == len(chains) < 16
        assert stats["inversions"] == sum(len(chain["inversions"]) for chain in chains)


def test_stats_of_no_chains_has_no_empty_tables(cli):
    assert cli("stats", "--links", 8, "--dof", 1, "--non-planar").out.endswith("0 inversions\n")
