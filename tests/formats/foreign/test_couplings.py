"""Other programs' gears, chains, arcs and motors, against closed forms."""

from pathlib import Path

import numpy as np
import pytest

from catalog import mechanism_text, parse_mechanism, solve


def turns(text, *links):
    angles = solve(parse_mechanism(text), [120]).angles
    return [angles[link][0] for link in links]


def connector(number, x, y, more=""):
    return f'<connector id="{number}" x="{x}" y="{y}" {more}/>'


def link(number, points, more=""):
    return (
        f'<Link id="{number}" {more}>' + "".join(f'<connector id="{each}"/>' for each in points) + "</Link>"
    )


def ratio(kind, *sizes, more=""):
    wheels = "".join(f'<link id="{number}" size="{size}"/>' for number, size in sizes)
    return f'<ratios><ratio type="{kind}" {more}>{wheels}</ratio></ratios>'


def linkage(*parts):
    return "\n".join(["<linkage2>", *parts, "</linkage2>"])


ANCHOR, GEAR = 'anchor="true"', 'gear="true"'
MOTOR = f'{ANCHOR} input="true" rpm="10"'


@pytest.mark.parametrize(
    ("text", "link", "expected"),
    [
        ("ground,a,R,0,0\na,b,G,3,0\nb,ground,R,10,0", "b", -120 * 3 / 7),
        ("ground,a,R,0,0\na,b,G,2.121,2.121\nb,ground,R,6.364,6.364", "b", -60),
        ("ground,a,R,0,0\nb,a,G,0,-3\nb,ground,R,0,6", "b", 40),
        # Willis's formula, with the sun and the arm on one pin, and on two at one place.
        ("ground,sun,arm,R,0,0\narm,p,R,3,0\nsun,p,G,2,0\np,ground,G,4,0", "arm", 40),
        ("ground,arm,R,0,0\narm,p,R,3,0\nsun,p,G,2,0\np,0,G,4,0\nsun,0,R,0,0,ffft", "arm", 40),
    ],
)
def test_pmks_s_gears(text, link, expected):
    assert turns(text, link) == pytest.approx([expected])


def test_pmks_s_rack():
    mechanism = parse_mechanism("ground,a,R,0,0\nrack,a,G,0,-5\nground,rack,P,9,-7,0")
    assert solve(mechanism, [90]).points["P2"][0] == pytest.approx([9 + 5 * np.pi / 2, -7])


@pytest.mark.parametrize(("kind", "expected"), [("gears", -48), ("chain", 48)])
def test_linkage_s_wheel_carries_what_is_fastened_to_it(kind, expected):
    text = linkage(
        *(connector(0, 0, 0, MOTOR), connector(1, 70, 0, ANCHOR), connector(2, 90, 0, 'fastenlink="1"')),
        *(link(0, [0], GEAR), link(1, [1], GEAR), link(2, [2]), ratio(kind, (1, 2.5), (0, 1))),
    )
    mechanism = parse_mechanism(text)
    assert solve(mechanism, [120]).points["C"][0] @ [1, 1j] == pytest.approx(70 + 20 * 1j ** (expected / 90))
    assert parse_mechanism(mechanism_text(mechanism)) == mechanism


def test_linkage_s_planet_rolls_round_an_anchored_sun():
    text = linkage(
        *(
            connector(0, 0, 0, MOTOR),
            connector(1, 40, 0),
            connector(2, 40, 9),
            link(0, [0, 1]),
            link(1, [1, 2]),
        ),
        *(link(2, [0], f'{GEAR} fastenconnector="0"'), link(3, [1], f'{GEAR} fastenlink="1"')),
        ratio("gears", (2, 3), (3, 1)),
    )
    assert turns(text, "L0", "L1") == pytest.approx([120, 480])


def test_linkage_s_chain_of_a_given_size():
    text = linkage(
        *('<program units="Inches"/>', connector(0, 0, 0, MOTOR), connector(1, 960, 0, ANCHOR)),
        *(link(0, [0], GEAR), link(1, [1], GEAR), ratio("chain", (0, 96), (1, 48), more='sizeassize="true"')),
    )
    assert parse_mechanism(text).belts["chain 1"].radii == (1, 0.5)


@pytest.mark.parametrize("sense", [1, -1])
def test_linkage_s_arc_guides_a_point_as_a_rocker_would(sense):
    ends = "".join(f'<slidelimit id="{each}"/>' for each in [3, 4][::sense])
    slider = connector(2, 60, 50, f'slider="true" slideradius="{50 * sense}"').replace(
        "/>", f">{ends}</connector>"
    )
    crank = connector(0, 0, 0, MOTOR), connector(1, 0, 10), link(0, [0, 1]), link(1, [1, 2])
    slotted = linkage(*crank, slider, connector(3, 100, 30, ANCHOR), connector(4, 20, 30, ANCHOR))
    rocker = linkage(*crank, connector(2, 60, 50), connector(3, 60, 0, ANCHOR), link(2, [2, 3]))
    paths = [solve(parse_mechanism(each), steps=9).points["C"] for each in (slotted, rocker)]
    np.testing.assert_allclose(*paths, atol=1e-5)


def five_bar(left, right):
    motors = (f'{ANCHOR} input="true" {each}' for each in (left, right))
    places = [(-40, 0, next(motors)), (40, 0, next(motors)), (-40, 15), (40, 15), (0, 75)]
    bars = (link(number, ends) for number, ends in enumerate([(0, 2), (1, 3), (2, 4), (3, 4)]))
    return linkage(*(connector(number, *each) for number, each in enumerate(places)), *bars)


def test_linkage_s_motors_keep_their_direction(cli):
    Path("m.linkage2").write_text(five_bar('rpm="12"', 'rpm="-12"'))
    rows = np.genfromtxt(
        cli("solve", "m.linkage2", "--format", "csv").out.splitlines(), delimiter=",", names=True
    )
    assert (rows["input1"][-1], rows["input2"][-1], rows["L0omega"][0]) == pytest.approx((-360, 360, -72))
    assert abs(rows["Ex"]).max() + abs(rows["Evx"]).max() < 1e-9


@pytest.mark.parametrize(
    ("right", "end"),
    [
        ('rpm="30"', [-720, -1080]),
        ('rpm="30" alwaysmanual="true"', [-360, 0]),
        ('rpm="-10" limitangle="50" startoffset="70"', [-60, -30]),
    ],
)
def test_linkage_s_motors_keep_their_ratio(right, end):
    assert solve(parse_mechanism(five_bar('rpm="20"', right)), steps=2).inputs[-1] == pytest.approx(end)
