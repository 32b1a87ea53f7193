import csv
import json
import signal
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from catalog import read_mechanism, read_target, solve
from catalog.cli.design_notices import mention_building
from catalog.formats.run_folder import replace_run
from catalog.synthesis import synthesize as entry
from catalog.synthesis.judge import judge
from tests.synthesis.test_judge import ANGLES, four_bar, through

ROWS = [[0, 0], [40, 12], [80, 10], [100, -5]]
FOUR = ("--links", 4, "--workers", 1)


@pytest.fixture(autouse=True)
def target():
    Path("t.toml").write_text(f"points = {ROWS}")


def test_targets_are_listed_and_copied(cli):
    kinds = {row["name"]: row["kind"] for row in cli("targets", "--format", "json").json()}
    assert kinds["straight-line"] == "curve"
    assert set(kinds.values()) >= {"curve", "points", "poses", "function"}
    assert cli("targets", "dwell", "-o", "dwell.toml").status == 0
    assert read_target("dwell.toml") == read_target("dwell")
    assert cli("targets", "t.toml", "-o", "t.csv").status == 0
    assert read_target("t.csv", kind="points") == read_target("t.toml")


def test_the_folder_holds_what_the_other_commands_open(cli):
    Path("my designs").mkdir()
    Path("my designs/design-09.toml").write_text("")
    result = cli("synthesize", "t.toml", *FOUR, "-o", "my designs", "--format", "json")
    (design,) = result.json()
    assert design["error"] < 1e-6
    assert "earlier run" in result.err
    assert "<svg" in Path("my designs/sheet.svg").read_text(encoding="utf-8")
    moved = cli(
        "solve", "my designs/design-01.toml", "--through", "my designs/design-01.csv", "--format", "json"
    )
    assert np.allclose(moved.json()["points"]["P"], ROWS, atol=1e-5)
    swept = solve(read_mechanism("my designs/design-01.toml")).points["P"]
    assert np.allclose(sorted(swept[[0, -1]].tolist()), [ROWS[0], ROWS[-1]], atol=1e-5)


def test_a_file_gets_only_the_list(cli):
    assert cli("synthesize", "t.toml", *FOUR, "-o", "list.csv").out == ""
    (row,) = csv.DictReader(Path("list.csv").read_text(encoding="utf-8").splitlines())
    assert (row["chain"], len(json.loads(row["inputs"]))) == ("4-1-1", 4)


def test_one_chain_keeps_its_names_and_takes_a_slider(cli):
    chain = (
        "--chain",
        "a-b b-c c-d d-a",
        "--frame",
        "a",
        "--actuator",
        "a-b",
        "--slider",
        "d-a",
        "--effector",
        "c",
    )
    (design,) = cli("synthesize", "t.toml", *chain, *FOUR[2:], "--format", "json").json()
    assert (design["actuators"], sorted(*design["sliders"])) == ([["a", "b"]], ["a", "d"])
    assert len(design["mechanism"]["sliders"]) == 1


def test_ctrl_c_prints_the_best_so_far(cli, monkeypatch):
    search, handler = entry.synthesize, signal.getsignal(signal.SIGINT)

    def interrupted(*arguments, **options):
        def progress(share, designs, tried):
            if designs and not options["stop"].is_set():
                signal.raise_signal(signal.SIGINT)

        return search(*arguments, **options | {"progress": progress})

    monkeypatch.setattr(entry, "synthesize", interrupted)
    status, out, err = cli("synthesize", "t.toml", "--links", 4, "--seconds", 600)
    assert (status, signal.getsignal(signal.SIGINT)) == (130, handler)
    assert "4-1-1" in out
    assert "best so far" in err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--hold", "A"], "--hold needs --from"),
        (["--frame", "1"], "need --chain"),
        (["--from", "four-bar", "--hold", "Z"], "--hold: unknown point 'Z'"),
        (["--max-links", "14"], "--max-links: "),
        (["--as", "poses"], "not poses"),
        (["-o", "best.toml"], "takes a folder"),
        (["-o", "nowhere/sheet.png"], "no folder nowhere"),
    ],
)
def test_a_slip_is_named_before_the_search(cli, options, cause):
    status, out, err = cli("synthesize", "t.toml", *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_an_edited_design_is_refused_before_the_search(cli, monkeypatch):
    replace_run(Path("out"), {"design-01.toml": ""})
    Path("out/design-01.toml").write_text("mine")
    monkeypatch.setattr(entry, "synthesize", None)
    status, out, err = cli("synthesize", "t.toml", "-o", "out")
    assert (status, out, Path("out/design-01.toml").read_text(encoding="utf-8")) == (2, "", "mine")
    assert "has been edited" in err


def test_five_links_point_to_the_task_for_two_inputs(cli):
    status, _, err = cli("synthesize", "t.toml", "--links", 5)
    assert (status, "takes two inputs" in err, "--task plotter" in err) == (2, True, True)


def test_scatter_and_round_are_options(cli):
    (design,) = cli("synthesize", "t.toml", *FOUR, "--scatter", 0.1, "--round", 2, "--format", "json").json()
    assert design["built_error"] == pytest.approx(np.hypot(design["error"], 0.1 * design["magnification"]))
    assert [length % 2 for length in design["mechanism"]["lengths"].values()] == [0] * 5


def test_tuning_prints_what_changed(cli):
    Path("t.toml").write_text("points = [[20, 76], [0, 64]]")
    status, out, _ = cli(
        "synthesize", "t.toml", "--from", "four-bar", "--hold", "O,C", "--move", 9, "-o", "out"
    )
    table, errors, moves = out.partition("Error before: ")
    assert (status, "Magnification" in table, bool(errors)) == (0, True, True)
    assert "After: 0." in moves and {line[0] for line in moves.splitlines()[2:]} == {"A", "B", "P"}
    assert "before, in red" in Path("out/sheet.svg").read_text(encoding="utf-8")


def test_a_winner_that_is_touchy_or_can_lock_is_mentioned(caplog):
    caplog.set_level("INFO", "catalog")
    plain = judge(*four_bar(), ANGLES, through()).design
    mention_building([plain, replace(plain, error=1)], through())
    assert not caplog.text
    touchy = replace(plain, magnification=45, locks_in_strokes=True)
    mention_building([touchy, replace(plain, error=1)], through())
    assert "design 2 would miss by 1 as built" in caplog.text and "stroke_transmission" in caplog.text
