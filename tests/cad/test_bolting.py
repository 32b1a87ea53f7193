from dataclasses import replace

import numpy as np
import pytest

from catalog import Mechanism, example, solve
from catalog.cad.bolts import bolts_for
from catalog.cad.parts import parts, stacks
from catalog.cad.sizes import Sizes
from catalog.formats.cad.table import tables
from tests.cad.strikes import material, strikes

M3 = {"width": 10, "hole": 3.2, "thickness": 3}


def linkage(points, links, frame, driven):
    """Points are J1, J2 and so on, and links are 1, 2 and so on."""
    return Mechanism(
        frame=frame,
        points={f"J{number}": at for number, at in enumerate(points, 1)},
        links={str(number): [f"J{each}" for each in own] for number, own in enumerate(links, 1)},
        inputs=[(driven, None)],
    )


FOOT = linkage(
    [
        (60, 36),
        (42, 10),
        (35, 62),
        (73.466, 32.172),
        (44.801, 27.781),
        (-2.392, 55.231),
        (25.031, 24.752),
        (24.451, -45.245),
    ],
    [(1, 2, 3), (1, 4), (2, 5), (3, 6), (4, 5, 7), (6, 7, 8)],
    "1",
    "J1",
)
TWO_RODS = linkage(
    [(76, 115), (0, 104), (40, 0), (185, 122), (106, 207), (259, 0), (248, 168), (189, 277)],
    [(1, 2, 3), (1, 4), (2, 5), (3, 6), (4, 5, 7, 8), (6, 7)],
    "4",
    "J3",
)
HEMMED = linkage(
    [
        (192, 137),
        (275, 275),
        (316, 148),
        (74, 215),
        (62, 112),
        (204, 251),
        (140, 369),
        (321, 0),
        (0, 189),
        (21, 0),
        (136, 290),
    ],
    [(1, 2, 3), (1, 4, 5), (2, 6, 7), (3, 8), (4, 6, 11), (5, 9, 10), (7, 9), (8, 10)],
    "8",
    "J10",
)


@pytest.mark.parametrize(
    ("hole", "unit", "thread", "head"),
    [
        (3, 1, "M3", 6.4),
        (3.4, 1, "M3", 6.4),
        (0.25, 25.4, "M6", 12 / 25.4),
        (3.9, 1, None, 7.8),
        (1, 1, None, 2),
    ],
)
def test_a_hole_takes_the_metric_bolt_that_fits_it(hole, unit, thread, head):
    bolts = bolts_for(Sizes(3 * hole, hole, 0, hole), unit)
    assert (bolts.thread, bolts.head) == (thread, pytest.approx(head))


def test_bolts_have_the_lengths_that_are_sold():
    bolts = bolts_for(Sizes(1, 0.32, 0, 0.3), 10)
    assert [bolts.name(bolts.length(grip)) for grip in (0.6, 0.9, 1.8, 6.9)] == [
        f"M3 x {length}" for length in (10, 16, 25, 80)
    ]


@pytest.mark.parametrize(
    "sizes", [M3, {"width": 10, "hole": 3.2, "clearance": 1.6}, M3 | {"head": 9, "nut_height": 7}]
)
def test_a_link_clears_the_end_of_a_bolt_that_it_sweeps_over(sizes):
    made = parts(FOOT, **sizes)
    layer = made.stacking.layer_of
    assert (layer["5"] - layer["2"] - 1) * made.sizes.thickness >= 2.4 + made.sizes.clearance
    assert list(strikes(made, solve(FOOT, steps=91))) == [] == made.notices


@pytest.mark.parametrize("sizes", [{"thickness": 1e-6}, {"clearance": 1e6}])
def test_extreme_sizes_do_not_make_an_endless_stack(sizes):
    assert len(parts(example("four-bar"), **sizes).stacking.layers) < 30


def test_the_check_sees_heads_that_have_no_room():
    made = parts(FOOT, **M3, head_height=0, nut_height=0)
    assert all(made.stacking.layers)
    made.bolts = made.bolts._replace(head_height=2.4)
    assert list(strikes(made, solve(FOOT, steps=91)))


def test_the_tables_say_what_to_buy_and_how_to_thread_it():
    made = parts(example("four-bar"), **M3)
    *_, pins, hardware = tables(made.to_dict())
    assert pins.rows[0] == ("O", "M3 x 16", "above", "ground (layer 1), a spacer, crank (layer 3)")
    assert [count for count, _ in hardware.rows] == [4, 4, len(made.sheet().spacers), 2]
    # A nut and the end of its bolt stand 7 out under the frame, which takes three spacers at each mount.
    assert made.to_dict()["mounts"]["spacers"] == 3 and len(made.sheet().spacers) == 4 + 2 * 3


def test_a_crank_with_two_rods_becomes_a_crankshaft():
    made = parts(TWO_RODS)
    assert stacks(TWO_RODS) and not stacks(TWO_RODS, simple=True) and "crankshaft" in made.notices[0]
    first, second = ([h for h in made.shapes[web].holes if h.flat] for web in ("1", "1 web 2"))
    assert first == second and len(first) == 1
    assert list(strikes(made, solve(TWO_RODS, steps=91))) == []


def test_a_plate_is_bent_round_a_pin():
    made = parts(HEMMED)
    (bent,) = (part for part in made.shapes.values() if part.profile is not None)
    assert "bent" in made.notices[0] and len(material(bent).interiors) == len(bent.holes)
    assert list(strikes(made, solve(HEMMED, steps=91))) == []


def test_heads_that_cannot_both_fit_are_named():
    bars = example("four-bar")
    close = replace(bars, points={**bars.points, "A": (0, 5), "B": (80, 40)}, ranges=[(0, 5)])
    assert any("O and A come too near" in notice for notice in parts(close, **M3).notices)


def test_a_long_ladder_lists_only_the_distances_that_fix_its_frame():
    rungs = range(1, 41)
    points = {"G0": (0, 0), "B0": (0, 10)} | {
        f"{name}{n}": (60 * n + x, y) for n in rungs for name, x, y in (("G", 0, -20), ("B", 1, 20))
    }
    links = {"ground": [f"G{n}" for n in (0, *rungs)]} | {f"r{n}": [f"G{n}", f"B{n}"] for n in (0, *rungs)}
    links |= {f"c{n}": [f"B{n - 1}", f"B{n}"] for n in rungs}
    record = parts(Mechanism(frame="ground", points=points, links=links, inputs=[("G0", None)])).to_dict()
    assert len(record["parts"][0]["distances"]) == 2 * 41 - 3
    assert record["proven"] and np.count_nonzero(list(map(len, record["layers"]))) == 4
