from dataclasses import replace
from itertools import permutations

import pytest

from catalog import (
    ActuatorRule,
    Catalog,
    InputError,
    PairFilter,
    Task,
    pairs,
    parse_chain,
    parse_task,
    read_task,
    select,
    try_chain,
)
from tests.analysis import design_oracle


@pytest.fixture
def db(shared_db):
    return Catalog(shared_db)


@pytest.mark.parametrize("on_frame", [False, True])
@pytest.mark.parametrize(("links", "dof", "connectivity"), [(6, 1, None), (7, 2, 2), (6, 3, 2)])
def test_pairs_with_sliders_against_the_oracle(db, links, dof, connectivity, on_frame):
    expected = [
        (chain.id, sliders, frame, effector)
        for chain in db.chains(links, dof)
        for sliders, motions, symmetries in design_oracle.placings(chain.joints, dof, 3)
        for frame, effector in permutations(chain.names, 2)
        if all((each[frame], each[effector]) >= (frame, effector) for each in symmetries)
        and effector not in chain.neighbours(frame)
        and connectivity in (None, design_oracle.freedom(motions, [(frame, effector)]))
        and (not on_frame or all(frame in slider for slider in sliders))
    ]
    rule = PairFilter(adjacent=False, connectivity=connectivity)
    found = pairs(db, links, dof, pair=rule, sliders=3, sliders_on_frame=on_frame)
    assert [(c.id, c.sliders, c.frame, c.effector) for c in found] == expected


def test_the_funnel_counts_a_chain_once_and_a_driven_slider_is_a_cylinder(db):
    selection = select(db, Task(links=(6,), dof=1, sliders=1, actuators=ActuatorRule(kind="grounded")))
    found = list(selection)
    assert selection.funnel[-1] == ("with up to 1 slider", 2, len(found))
    assert [c.add_links for c in found] == sorted(c.add_links for c in found)
    for candidate in found:
        for actuators, _, cylinders in candidate.actuations:
            assert cylinders == tuple(a for a in actuators if tuple(sorted(a)) in candidate.sliders)


def test_one_chain_gives_what_its_family_does(db):
    task = Task(links=(6,), dof=3, sliders=3, pair=PairFilter(connectivity=2))
    trial = try_chain(db, task, db.chain("6-3-1"))
    assert [c.to_dict() for c in trial.candidates] == [c.to_dict() for c in select(db, task)]
    # The opposite link has connectivity 3 until three sliders lead to it.
    assert trial.frames[0].accepted == (4, 6)
    assert try_chain(db, replace(task, sliders=0), db.chain("6-3-1")).frames[0].accepted == (4,)


def test_task_keys(db, tmp_path):
    (tmp_path / "mine.txt").write_text("a-b b-c c-d d-a", encoding="utf-8")
    text = """
        [family]
        links = 6
        dof = 1
        sliders = 1
        sliders_on_frame = true
        [chain]
        contains = ["mine.txt", "1-2 2-3 3-4 4-5 5-1"]
        without = "6-1-1"
        [pair]
        idle_links = false
    """
    (tmp_path / "task.toml").write_text(text, encoding="utf-8")
    task = read_task(tmp_path / "task.toml")
    assert task.chain.contains[0] == parse_chain("a-b b-c c-d d-a")
    selection = select(db, task)
    assert [step[:2] for step in selection.funnel[1:4]] == [
        ("contains a-b b-c c-d d-a", 2),
        ("contains 1-2 2-3 3-4 4-5 5-1", 1),
        ("does not contain 6-1-1", 1),
    ]
    assert {(c.id, len(c.to_dict()["matches"])) for c in selection} == {("6-1-2", 2)}
    with pytest.raises(InputError, match=r"line 8: chain\.contains: only a task that is read from a file"):
        parse_task(text.replace("mine.txt", (tmp_path / "mine.txt").as_posix()))


@pytest.mark.parametrize(
    "entry",
    [
        "[family]\nsliders = -1",
        "[family]\nsliders = true",
        "[family]\nsliders_on_frame = 1",
        "[chain]\ncontains = [[1, 2]]",
        "[chain]\ncontains = ''",
        "[chain]\nwithout = '6-2-1'",
        "[pair]\nidle_links = 'no'",
    ],
)
def test_a_bad_value_names_its_line(entry):
    with pytest.raises(InputError) as caught:
        parse_task(entry)
    assert caught.value.line == 2
