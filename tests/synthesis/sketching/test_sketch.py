import math
import os
import random
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

from catalog import Catalog, Chain, InputError, drive, driven_mechanisms, parse_chain, sketch_mechanism, solve
from catalog.kinematics.motion.cylinders import cylinders as cylinders_of
from catalog.synthesis.sketching import search
from catalog.synthesis.sketching.skeleton import Skeleton

FOUR_BAR = Chain.from_maxcode(51, 4)
EXCAVATOR = parse_chain("1-2 2-3 3-4 4-5 5-6 6-7 7-8 8-9 9-10 10-11 11-12 1-12 5-10 1-4 1-9")


def check_moves(mechanism, chain):
    """The same chain, and each input goes its least way with every link rigid."""
    assert {frozenset(map(str, joint)) for joint in mechanism.to_chain().joints} == {
        frozenset(map(str, joint)) for joint in chain.joints
    }
    reach = [0.05 * mechanism.size if each.joint in mechanism.sliders else 5 for each in mechanism.inputs]
    for stroke in [*np.diag(reach), np.array(reach)]:
        motion = solve(mechanism, np.linspace(-stroke, stroke, 5))
        assert motion.limit is None
        for points in mechanism.links.values():
            for first, second in combinations(points, 2):
                lengths = np.hypot(*(motion.points[first] - motion.points[second]).T)
                assert np.ptp(lengths) < 1e-9 * mechanism.size


def crossings(mechanism):
    def turn(a, b, c):
        (ax, ay), (bx, by), (cx, cy) = (mechanism.points[name] for name in (a, b, c))
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    links = [points for link, points in mechanism.links.items() if link != mechanism.frame]
    return sum(
        turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
        for one, other in combinations(links, 2)
        for a, b in combinations(one, 2)
        for c, d in combinations(other, 2)
    )


@pytest.mark.long
def test_every_driven_eight_bar_moves_and_is_well_spread(shared_db):
    crossed = []
    for chain in Catalog(shared_db).chains(8, 1):
        for driven in driven_mechanisms(chain):
            mechanism = sketch_mechanism(chain, driven.frame, driven.actuators)
            check_moves(mechanism, chain)
            gap = min(math.dist(*pair) for pair in combinations(mechanism.points.values(), 2))
            assert gap > 0.06 * mechanism.size
            for name, (_, y) in mechanism.points.items():
                assert y == 0 if name in mechanism.links[mechanism.frame] else y > 0
            crossed.append(crossings(mechanism) > 0)
    assert len(crossed) == 153
    assert sum(crossed) <= 3


@pytest.mark.parametrize(("links", "dof"), [(7, 2), (8, 1), (8, 3), (9, 2)])
@pytest.mark.long
def test_fractionated_and_multiple_jointed_chains_with_any_frame(shared_db, links, dof):
    generator = random.Random(links)
    chains = list(Catalog(shared_db).chains(links, dof, fractionated=True, multiple_joints="all"))
    for chain in generator.sample(chains, 8):
        driven = generator.choice(list(driven_mechanisms(chain, grounded=False)))
        simple = [pair for pair in driven.actuators if set(pair) in map(set, chain.joints)]
        for cylinders in ([], simple):
            check_moves(sketch_mechanism(chain, driven.frame, driven.actuators, cylinders=cylinders), chain)


@pytest.mark.parametrize(
    "joints",
    [
        "base-arm",
        "base-arm arm-forearm forearm-hand",
        "1-2 2-3 3-4 4-1 3-tool",
        "1-2 2-3 3-4 4-1 3-5 5-6 6-4 5-7 7-8 8-6 7-9 9-10 10-8 9-11 11-12 12-10 11-13 13-14 14-12",
        " ".join(f"{n}-{(n + 1) % 12}" for n in range(12)),
    ],
)
def test_open_and_long_chains_with_every_choice_left_open(joints):
    check_moves(sketch_mechanism(parse_chain(joints)), parse_chain(joints))


def test_cylinders_lie_between_their_end_pins_and_extend():
    mechanism = sketch_mechanism(EXCAVATOR, 1, cylinders=[(2, 3), (11, 12), (8, 7)], effector=6)
    check_moves(mechanism, EXCAVATOR)
    assert "P" in mechanism.links["6"]
    assert [each.stroke[1] <= 1.8 * each.stroke[0] for each in cylinders_of(mechanism).values()] == [True] * 3
    motion = solve(mechanism, [[0, 0, 0], [1, 2, 3]])
    for stroke, each in enumerate(mechanism.inputs, 1):
        (first,), (second,) = (mechanism.links[link] for link in each.links)
        before, after = np.hypot(*(motion.points[first] - motion.points[second]).T)
        assert after - before == pytest.approx(stroke, abs=1e-6)
        middle = (motion.points[first][0] + motion.points[second][0]) / 2
        assert mechanism.sliders[each.joint].at == pytest.approx(middle)


def test_the_defaults_ground_the_actuator_and_need_no_add_link():
    stephenson = Chain.from_maxcode(28819, 6)
    for frame in (None, 1):
        mechanism = sketch_mechanism(stephenson, frame)
        ((first, second),) = (each.links for each in mechanism.inputs)
        assert first == mechanism.frame
        assert drive(stephenson, first, [(first, second)]).add_links == 0
    assert sketch_mechanism(stephenson, actuators=[(6, 5)]).frame == "5"
    assert "P" in sketch_mechanism(FOUR_BAR, 1).links["4"]


def test_the_sketch_is_the_same_in_every_process():
    script = (
        "import catalog as c; print(c.sketch_mechanism(c.parse_chain('a-b b-c c-d d-a c-e e-f f-a')).points)"
    )
    runs = {
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(runs) == 1
    assert b"J1" in runs.pop()


@pytest.mark.long
def test_machine_code_places_points_exactly_as_python_does(monkeypatch):
    """Python's arithmetic is the same everywhere, so this shows that the machine does not matter."""
    skeleton = Skeleton(Chain.from_maxcode(28819, 6), 1, [(1, 4)], [], 5)
    fast = search.anneal(skeleton, 0, 0.3)
    monkeypatch.setattr(search, "compiled", lambda entry: entry)
    assert search.anneal(skeleton, 0, 0.3) == fast


@pytest.mark.parametrize(
    ("chain", "choices", "message"),
    [
        (FOUR_BAR, {"frame": 9}, "no link 9"),
        (FOUR_BAR, {"actuators": [(1, 4)]}, "share no joint"),
        (FOUR_BAR, {"actuators": [(1, 2)], "cylinders": [(1, 3)]}, "1 dof"),
        (FOUR_BAR, {"frame": 1, "effector": 1}, "cannot be the end-effector"),
        (parse_chain("1-2 2-3 3-1"), {}, "rigid sub-chain"),
        (parse_chain("1-2 2-3-5 3-4 4-1 5-6 6-1"), {"cylinders": [(2, 3)]}, "multiple joint"),
    ],
)
def test_wrong_choices_are_refused(chain, choices, message):
    with pytest.raises(InputError, match=message):
        sketch_mechanism(chain, **choices)


@pytest.mark.parametrize(("links", "dof"), [(4, 1), (5, 2), (6, 1)])
def test_every_small_placing_moves(shared_db, links, dof):
    for chain in Catalog(shared_db).chains(links, dof, sliders=3):
        mechanism = sketch_mechanism(chain)
        check_moves(mechanism, chain)
        assert {tuple(sorted(map(int, each.links))) for each in mechanism.sliders.values()} == set(
            chain.sliders
        )
        # Only a five-bar that is left with two pins has to drive a slider.
        driven = sum(each.joint in mechanism.sliders for each in mechanism.inputs)
        assert driven == (links == 5 and len(chain.sliders) == 3)


@pytest.mark.long
def test_a_piston_leaves_the_level_where_that_would_jam():
    chain = Chain.from_maxcode(28882, 6)
    check_moves(sketch_mechanism(chain, 2, [(2, 6)], sliders=[(1, 2), (1, 3), (4, 6)]), chain)
