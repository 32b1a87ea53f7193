import pickle
from dataclasses import replace

import pytest

import catalog
from catalog.errors import InputError

ARM = """\
frame = "ground"
unit = "mm"
gravity = [0, -9.81]

[points]
O = [0, 0]
A = [300, 0]
T = [300, 200]
S = [0, 100]

[links]
ground = ["O", "S"]
upper = ["O", "A"]
fore = ["A", "T"]

[masses]
upper = { mass = 2, at = [150, 0], inertia = 0.015 }
fore = { mass = 0, at = [300, 200] }

[loads]
tool = { link = "fore", point = "T", force = [0, -40] }
drag = { link = "upper", torque = -1.5 }

[springs]
balance = { points = ["S", "A"], stiffness = 2000, length = 0 }

[[inputs]]
joint = "O"
links = ["ground", "upper"]

[[inputs]]
joint = "A"
links = ["upper", "fore"]
range = [-60, 45.5]
"""


def test_the_keys_come_back_as_they_were_written():
    arm = catalog.parse_mechanism(ARM)
    assert (arm.unit, arm.gravity, arm.ranges) == ("mm", (0, -9.81), (None, (-60, 45.5)))
    assert arm.masses["upper"] == (2, (150, 0), 0.015)
    assert arm.loads["drag"] == ("upper", None, (0, 0), -1.5)
    assert catalog.mechanism_text(arm) == ARM
    assert catalog.parse_mechanism(catalog.mechanism_text(arm, "json")) == arm
    assert catalog.mechanism_from_dict(catalog.mechanism_to_dict(arm)) == arm
    assert pickle.loads(pickle.dumps(arm)) == replace(arm) == arm


def test_a_centre_of_mass_may_be_named_by_a_point():
    assert catalog.parse_mechanism(ARM.replace("at = [300, 200]", 'at = "T"')) == catalog.parse_mechanism(ARM)


def test_no_ranges_are_an_empty_tuple():
    arm = catalog.parse_mechanism(ARM)
    assert replace(arm, ranges=[None, None]).ranges == ()
    with pytest.raises(InputError, match="each of the 2 inputs"):
        replace(arm, ranges=[(-1, 1)])


def test_an_expression_says_what_it_leaves_out(caplog):
    catalog.mechanism_text(catalog.parse_mechanism(ARM), "pyslvs")
    assert "no place for the unit, gravity, masses, loads, springs, ranges" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "key", "cause"),
    [
        ('"mm"', '"km"', "unit", "one of m, cm, mm, in, ft"),
        ('"mm"', '["mm"]', "unit", "one of"),
        ("[0, -9.81]", "9.81", "gravity", "two numbers"),
        ("mass = 2", "mass = -2", "masses.upper.mass", "negative"),
        ("mass = 2", "mass = nan", "masses.upper.mass", "finite"),
        ("0.015", "-1", "masses.upper.inertia", "negative"),
        ("at = [150, 0], ", "", "masses.upper", "'at' is missing"),
        ("at = [150, 0]", 'at = "T"', "masses.upper.at", "not on link upper"),
        ("upper = { mass", "uper = { mass", "masses.uper", "unknown link"),
        ("{ mass = 0, at = [300, 200] }", "3", "masses.fore", "must be a table"),
        ('point = "T"', 'point = "O"', "loads.tool.point", "not on link fore"),
        ('point = "T", ', "", "loads.tool", "'point' is missing"),
        ('link = "fore"', 'link = "hand"', "loads.tool.link", "unknown link"),
        ("torque", "torqe", "loads.drag", "Did you mean 'torque'"),
        ('["S", "A"]', '["S", "S"]', "springs.balance.points", "two different"),
        ("= 2000", "= -1", "springs.balance.stiffness", "negative"),
        ("[-60, 45.5]", "[45, -60]", "inputs[2].range", "below the second"),
        ("[-60, 45.5]", "[10, 20]", "inputs[2].range", "leaves out the sketch"),
        ("[-60, 45.5]", "60", "inputs[2].range", "low, high"),
        ("range = [-60, 45.5]", "gravity = [0, 1]", "inputs[2]", "top of the file"),
    ],
)
def test_a_fault_is_refused_by_its_key(old, new, key, cause):
    with pytest.raises(InputError, match=cause) as caught:
        catalog.parse_mechanism(ARM.replace(old, new))
    assert caught.value.key == key
