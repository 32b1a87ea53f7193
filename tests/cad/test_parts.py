from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely

from catalog import InputError, Mechanism, Slider, assemblies, example, solve
from catalog.cad.parts import parts, stacks
from catalog.formats.cad.table import no_order
from tests.cad.strikes import material, strikes

FLUSH = {"head_height": 0, "nut_height": 0}
MOVING = [
    "four-bar",
    "slider-crank",
    "quick-return",
    pytest.param("jansen", marks=pytest.mark.long),
    "rowing",
    "stephenson",
    "three-cranks",
    "wedge",
]


def cylinder_arm(**changes):
    arm = Mechanism(
        frame="ground",
        points={"O": (0, 0), "B": (60, 0), "D": (60, 100), "T": (110, 170)},
        links={"ground": ["O", "B"], "arm": ["O", "D", "T"], "barrel": ["B"], "piston": ["D"]},
        sliders={"ram": Slider(("barrel", "piston"), (60, 50), 90)},
        inputs=[("ram", None)],
        ranges=[(-15, 20)],
    )
    return replace(arm, **changes)


@pytest.mark.parametrize("name", [*MOVING, "cylinder"])
def test_nothing_strikes_anything_over_the_motion(name):
    mechanism = cylinder_arm() if name == "cylinder" else example(name)
    made = parts(mechanism)
    assert stacks(mechanism) and made.stacking.proven
    assert list(strikes(made, solve(mechanism, steps=257))) == []
    for part in made.shapes.values():
        assert len(material(part).interiors) == len(part.cuts())


def test_two_inputs_are_checked_apart_and_together():
    arm = Mechanism(
        frame="ground",
        points={"O": (0, 0), "A": (0, 100), "T": (0, 195)},
        links={"ground": ["O"], "upper": ["O", "A"], "fore": ["A", "T"]},
        inputs=[("O", None), ("A", None)],
    )
    for most, touches in ((90, False), (179, True)):
        touching = parts(replace(arm, ranges=[(-90, 90), (-90, most)]))._collisions().touching
        assert ({"ground", "fore"} in touching) == touches


def passing_tips(gap):
    """The crank has a spur, whose tip passes the rocker's pivot at a gap if both are 2 wide."""
    tip = (100 - 2 - gap) * np.exp(0.4321j)
    return Mechanism(
        frame="ground",
        points={"O": (0, 0), "C": (100, 0), "A": (0, 10), "B": (100, 12), "T": (tip.real, tip.imag)},
        links={"ground": ["O", "C"], "spur": ["O", "A", "T"], "bar": ["A", "B"], "rocker": ["C", "B"]},
        inputs=[("O", None)],
    )


@pytest.mark.parametrize(("gap", "touches"), [(-0.001, True), (0.01, False)])
def test_a_graze_between_the_given_poses_is_found(gap, touches):
    motion = solve(passing_tips(gap), [-50, 0])
    touching = parts(motion, width=2, hole=1, clearance=0)._collisions().touching
    assert ({"spur", "rocker"} in touching) == touches


@pytest.mark.long
def test_without_an_order_the_pins_and_links_are_named():
    made = parts(example("8-bar-1-add-link"))
    assert not stacks(example("8-bar-1-add-link"))
    assert made.stacking.layers == () and made.stacking.proven
    motion, text = solve(made.mechanism, steps=2001), no_order(made.stacking)
    for pin, link in made.stacking.collisions:
        assert f"pin {pin.name}, which joins" in text and link in text
        places = (motion.points[pin.name] - motion.path_of(link, (0, 0))) @ [1, 1j]
        places *= np.exp(-1j * np.radians(motion.angles[link]))
        gap = shapely.distance(material(made.shapes[link]), shapely.points(places.real, places.imag)).min()
        assert gap < made.sizes.hole / 2 + 1.1 * made.sizes.clearance


def test_a_drag_link_has_its_frame_between_the_cranks():
    points = {"O": (0, 0), "C": (20, 0), "A": (0, 60), "B": (55, 55), "P": (30, 60)}
    made = parts(replace(example("four-bar"), points=points), **FLUSH)
    assert "no place for a mounting screw" in made.notices[0]
    assert made.stacking.layers == (("crank",), ("ground", "coupler"), ("rocker",))


def test_a_motion_from_another_assembly_gives_that_assembly():
    other = assemblies(example("four-bar"), [40])[1]
    motion = solve(example("four-bar"), [40, 200], start=other)
    assert (
        list(strikes(parts(motion), solve(example("four-bar"), np.linspace(40, 200, 99), start=other))) == []
    )


def test_a_pin_needs_a_spacer_in_an_empty_layer_but_not_in_a_slot():
    record = parts(example("quick-return"), **FLUSH).to_dict()
    pins = {pin["name"]: (pin["layers"], pin["spacers"], pin["length"]) for pin in record["pins"]}
    assert record["layers"][2] == ["lever"]
    assert (pins["P"], pins["A"]) == (([1, 3], [2], 9), ([2, 4], [], 9))


def test_a_cylinder_is_two_straight_bars():
    made = parts(cylinder_arm(), width=10)
    barrel, piston = made.shapes["barrel"], made.shapes["piston"]
    assert (len(barrel.core), len(barrel.slots), len(piston.core), len(piston.holes)) == (2, 1, 2, 3)
    assert max(at.imag for at in barrel.core) + made.sizes.width < 100 - 15


def test_a_slot_steps_aside_from_a_hole_on_its_line():
    press = example("slider-crank")
    made = parts(
        replace(press, points={**press.points, "M": (45, 0)}, links={**press.links, "ground": ["O", "M"]})
    )
    assert made.shapes["ground"].slots[0].start.imag != 0
    assert len(material(made.plain["ground"]).interiors) == 3


def test_pivots_on_one_axis_share_a_pin():
    arms = Mechanism(
        frame="ground",
        points={"O": (0, 0), "Q": (0, 0), "S": (50, 0), "T": (0, 50)},
        links={"ground": ["O", "Q"], "hour": ["O", "S"], "minute": ["Q", "T"]},
        inputs=[("O", None), ("Q", None)],
    )
    made = parts(arms)
    assert [(pin.name, len(pin.links)) for pin in made.pins] == [("O, Q", 3)]
    assert [hole.kind for hole in made.shapes["ground"].holes] == ["pin", "mounting", "mounting"]


@pytest.mark.parametrize("width", [None, 130])
def test_parts_on_the_sheet_are_apart_and_not_mirrored(width):
    made = parts(example("jansen"))
    named, spacers, corner = made.sheet(width)
    placed = [*named.values(), *spacers]
    assert corner.real <= (width or 1e9)
    assert all(shapely.box(0, 0, corner.real, corner.imag).contains(material(part)) for part in placed)
    for some, gap in ((named.values(), 0.99), (placed, 0.49)):
        assert (
            min(shapely.distance(*zip(*combinations(map(material, some), 2), strict=True)))
            > gap * placed[0].radius
        )
    for part in (part for part in placed if len(part.holes) == 3):
        (a, b, c), (p, q, r) = ([hole.at for hole in each.holes] for each in (part, made.shapes[part.link]))
        assert (c - a) / (b - a) == pytest.approx((r - p) / (q - p))


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_order_does_not_depend_on_the_unit_or_the_origin(scale):
    bars = example("four-bar")
    points = {name: (scale * (x + 1000), scale * y) for name, (x, y) in bars.points.items()}
    assert parts(replace(bars, points=points), **FLUSH).stacking == parts(bars, **FLUSH).stacking


@pytest.mark.parametrize(
    ("sizes", "option"),
    [
        ({"width": 0}, "width"),
        ({"width": "10"}, "width"),
        ({"hole": float("nan")}, "hole"),
        ({"clearance": -1}, "clearance"),
        ({"width": 5, "hole": 5}, "hole"),
        ({"width": 5, "hole": 3, "clearance": 2}, "clearance"),
        ({"hole": 31}, "hole"),
        ({"hole": 3, "head": 3}, "head"),
        ({"head_height": -1}, "head_height"),
        ({"nut_height": 1e6}, "nut_height"),
    ],
)
def test_sizes_that_cannot_be_cut_are_refused(sizes, option):
    with pytest.raises(InputError) as caught:
        parts(example("slider-crank"), **sizes)
    assert caught.value.option == option
