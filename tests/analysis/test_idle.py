import pickle
from collections import Counter
from dataclasses import replace

import pytest

from catalog import Actuation, ActuatorRule, PairFilter, Task, pairs, read_task, select
from tests.analysis import design_oracle


def working(task):
    return replace(task, pair=replace(task.pair, idle_links=False))


@pytest.mark.parametrize("chain_id", ["8-1-4", "8-1-m2-5", "7-2-f1", "9-2-11", "10-3-7", "10-3-m2-40"])
def test_against_the_oracle(db, chain_id):
    chain = db.chain(chain_id)
    design_oracle.check_idle_links(chain, step=chain.dof**3)


def test_path_generators(db):
    task = read_task("path-generator")
    selection = select(db, task)
    every = list(selection)
    assert Counter(each.chain.links for each in every) == {4: 1, 6: 8, 8: 139}
    assert Counter(each.chain.links for each in every if each.idle_links) == {6: 3, 8: 91}
    assert selection.idle.candidates == 94
    selection = select(db, working(task))
    left = list(selection)
    assert [(c.id, c.frame, c.effector) for c in left] == [
        (c.id, c.frame, c.effector) for c in every if not c.idle_links
    ]
    assert not any(actuation.idle_links for each in left for actuation in each.actuations)
    assert (selection.funnel[-1].rule, selection.funnel[-1].candidates) == ("no idle links", 54)


def test_excavators(db):
    idle = [each for each in select(db, read_task("excavator")) if each.idle_links]
    assert len(idle) == 5
    assert (idle[0].id, idle[0].frame, idle[0].effector, idle[0].idle_links) == ("12-3-9", 2, 11, (4, 8))


@pytest.mark.parametrize("most", [None, 0])
def test_pairs_need_some_actuator_set_with_which_every_link_works(db, most):
    rule = PairFilter(idle_links=False, max_add_links=most)
    driven = select(db, Task(links=(8,), dof=1, pair=rule, actuators=ActuatorRule(required=True)))
    expected = {(c.id, c.frame, c.effector) for c in driven}
    assert 0 < len(expected) < 419
    assert {(c.id, c.frame, c.effector) for c in pairs(db, 8, 1, pair=rule)} == expected


def test_an_actuation_is_still_three_values():
    actuation = Actuation(((1, 2),), 0, (), idle_links=(4, 6))
    actuators, add_links, cylinders = actuation
    assert actuation == Actuation(actuators, add_links, cylinders) == (((1, 2),), 0, ())
    assert Actuation(*actuation).idle_links == Actuation._make(actuation).idle_links == ()
    assert (
        pickle.loads(pickle.dumps(actuation)).idle_links
        == actuation._replace(add_links=1).idle_links
        == (4, 6)
    )
    assert repr(actuation) == "Actuation(actuators=((1, 2),), add_links=0, cylinders=(), idle_links=(4, 6))"
