import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from catalog import InputError, Mechanism, example, solve
from catalog.cad.couplings.involutes import Form, external_outline
from catalog.cad.parts import parts
from catalog.mechanisms.joints.gear import Gear
from tests.cad.coupled import ECCENTRIC, GROOVE, RACK, SLOTTED, belted, pair
from tests.cad.strikes import posed, strikes


def gaps(made, first, second, inputs):
    """The distance between two parts' outlines at each pose."""
    one, other = made.shapes[first], made.shapes[second]
    shapely.prepare(fixed := other.outline)
    moved = posed(solve(made.mechanism, inputs), one, other.link)
    return np.where(shapely.intersects(fixed, moved), 0, shapely.length(shapely.shortest_line(fixed, moved)))


def test_a_flank_is_the_involute_of_the_base_circle():
    edge = external_outline(40, Form(2, math.radians(20), 0))
    flank = edge[(edge.imag > 0) & (np.angle(edge) < math.pi / 40) & (abs(edge) > 39)]
    # A string unwound from the base circle is as long as the arc that it has left.
    base = 40 * math.cos(math.radians(20))
    starts = np.angle(flank) + np.sqrt(abs(flank) ** 2 - base**2) / base - np.arccos(base / abs(flank))
    assert len(flank) > 5 and starts == pytest.approx(math.pi / 80 + 0.0149044, abs=1e-6)
    assert (abs(edge).min(), abs(edge).max()) == pytest.approx((37.5, 42))


@pytest.mark.parametrize(
    ("teeth", "internal", "angle"),
    [
        ((20, 31), False, 20),
        ((8, 25), False, 20),
        pytest.param((13, 14), False, 14.5, marks=pytest.mark.long),
        pytest.param((15, 20), False, 40, marks=pytest.mark.long),
        ((18, 40), True, 20),
        pytest.param((30, 26), True, 20, marks=pytest.mark.long),
    ],
)
def test_cut_teeth_stay_in_mesh_and_never_overlap_through_a_turn(teeth, internal, angle):
    made = parts(pair(teeth, internal, angle), hole=2, clearance=0)
    first, second = (name for name, part in made.shapes.items() if part.kind != "plate")
    assert made.stacking.layer_of[first] == made.stacking.layer_of[second]
    # A prime number of steps falls on every stage of a tooth's meshing.
    found = gaps(made, first, second, np.linspace(0, 360, 48)) / dict(made.shapes[first].facts)["module"]
    assert found.min() > 0 and found.max() < 0.05


def test_three_planets_mesh_with_the_sun_and_the_ring_in_one_layer():
    made = parts(example("planetary"))
    wheels = [name for name, part in made.shapes.items() if part.kind != "plate"]
    assert len(wheels) == 5 and len({made.stacking.layer_of[name] for name in wheels}) == 1
    for planet in ("planet1", "planet2", "planet3"):
        for mate in ("sun", "ring profile"):
            found = gaps(made, planet, mate, np.linspace(0, 1440, 8))
            assert found.min() > 0 and found.max() < made.sizes.clearance
    assert made.notices == []


def test_planets_that_cannot_be_in_phase_are_named():
    train = example("planetary")
    gears = {name: g._replace(teeth=(75, 25) if g.internal else (25, 25)) for name, g in train.gears.items()}
    notices = parts(solve(replace(train, gears=gears), [0, 9])).notices
    assert len(notices) == 2 and "0.33 of a tooth out of phase" in notices[0]


@pytest.mark.parametrize(
    ("teeth", "angle", "undercut"), [(16, 20, True), (17, 20, False), (12, 25, False), (30, 14.5, True)]
)
def test_undercut_is_warned_of(teeth, angle, undercut):
    made = parts(solve(pair((teeth, 40), False, angle), [0, 9]))
    assert any("undercut" in notice for notice in made.notices) == undercut


def test_a_rack_is_in_mesh_over_the_whole_travel():
    made = parts(RACK, clearance=0)
    first, second = (name for name, part in made.shapes.items() if part.kind != "plate")
    found = gaps(made, first, second, np.linspace(-100, 200, 41))
    assert found.min() > 0 and found.max() < 0.1


def test_an_eccentric_cam_is_a_circle_smaller_by_its_roller():
    made = parts(ECCENTRIC)
    edge = np.array(made.shapes["cam"].outline.exterior.coords) @ [1, 1j]
    assert abs(edge - 8j) == pytest.approx(30 - 6, abs=0.01)
    found = gaps(made, "pusher roller", "cam", np.linspace(0, 360, 12))
    assert found.min() > 0 and found.max() < 0.02 and made.notices == []


def test_a_roller_too_large_for_the_nose_of_its_cam_is_warned_of():
    oval = [(20 * math.sin(turn), 38 * math.cos(turn)) for turn in np.linspace(0, math.tau, 37)]
    slot = ECCENTRIC.slots["track"]._replace(curve=oval, radius=14)
    assert "undercut" in parts(replace(ECCENTRIC, slots={"track": slot}), hole=2).notices[0]


@pytest.mark.parametrize(
    ("crossed", "length"),
    [
        (False, 2 * 80 + 10 * 2 * math.pi),
        (True, 2 * math.sqrt(80**2 - 20**2) + 20 * (math.pi + 2 * math.asin(0.25))),
    ],
)
def test_a_belt_is_listed_at_its_length_and_is_not_cut(crossed, length):
    made = parts(belted((10, 10), crossed))
    (belt,) = (part for part in made.to_dict()["parts"] if part["kind"] == "belt")
    assert belt["length"] == pytest.approx(length) and belt["name"] not in made.sheet().parts


@pytest.mark.parametrize(
    "mechanism",
    [
        *(
            pytest.param(example(name), id=name, marks=pytest.mark.long)
            for name in ("planetary", "rhombic-drive")
        ),
        *(pytest.param(example(name), id=name) for name in ("geared-five-bar", "cam-rocker")),
        pytest.param(RACK, id="rack"),
        pytest.param(GROOVE, id="groove", marks=pytest.mark.long),
        pytest.param(SLOTTED, id="slot", marks=pytest.mark.long),
        pytest.param(belted((10, 18), True), id="belt"),
    ],
)
def test_coupled_parts_bolt_together(mechanism):
    made = parts(mechanism)
    assert made.stacking.layer_of["ring" if "ring" in mechanism.links else "ground"] == 1
    assert list(strikes(made, solve(mechanism, steps=38))) == []
    for name, part in made.shapes.items():
        if name != part.link and part.kind not in ("belt", "roller"):
            fixed = [hole for hole in part.holes if hole in made.shapes[part.link].holes]
            assert len(fixed) > 1 or fixed[0].flat


def test_wheels_that_overlap_in_their_layer_are_named():
    points = {"O": (0, 0), "A": (40, 0), "B": (32, 24)}
    train = Mechanism(
        frame="ground",
        points=points,
        links={"ground": list(points), "o": ["O"], "a": ["A"], "b": ["B"]},
        gears={link: Gear(("o", link), ("O", link.upper()), (20, 20)) for link in "ab"},
        inputs=[("O", None)],
    )
    made = parts(train)
    assert made.stacking.layers == () and made.notices == ["a and b must share a layer, and they overlap."]


@pytest.mark.parametrize(
    ("mechanism", "sizes", "words"),
    [(pair((1, 2), False, 20), {}, "real counts"), (ECCENTRIC, {"hole": 11}, "too small for a hole")],
)
def test_what_cannot_be_cut_is_refused_by_its_key(mechanism, sizes, words):
    with pytest.raises(InputError, match=words) as caught:
        parts(mechanism, **sizes)
    assert caught.value.key.startswith(("gears.mesh", "slots.track"))
