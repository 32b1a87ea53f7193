import numpy as np
import pytest

from catalog import InputError, example, example_names, mechanism_text, mobility, parse_mechanism, solve
from catalog.mechanisms.lengths import exact_sketch
from tests.mechanisms.samples import random_mechanism

WRITABLE = [name for name in example_names() if not (example(name).contacts or example(name).couplings)]
CRANK = "J[R, P[0, 0], L[ground, L1]], J[R, P[0, 30], L[L1, L2]]"


def joints(mechanism):
    """Where each pin is and how many links it has, and the sliders' angles: the same under any names."""
    pins = sorted((mechanism.points[name], len(links)) for name, links in mechanism.pins.items())
    return pins, sorted(slider.angle for slider in mechanism.sliders.values())


@pytest.mark.parametrize("source", [*WRITABLE, *range(20)])
def test_round_trip(source):
    mechanism = exact_sketch(example(source)) if isinstance(source, str) else random_mechanism(source)
    text = mechanism_text(mechanism, "pyslvs")
    back = parse_mechanism(text)
    assert joints(back) == joints(mechanism)
    assert set(back.points.values()) >= set(mechanism.points.values())
    assert mobility(back).to_dict() == mobility(mechanism).to_dict()
    assert parse_mechanism(mechanism_text(back, "pyslvs")).links == back.links
    if mobility(mechanism).mobility:
        assert len(back.inputs) == len(mechanism.inputs)


@pytest.mark.parametrize(
    "slot",
    [
        "J[RP, A[0], P[40, 0], L[ground, L2]]",
        "J[R, P[40, 0], L[L2, L3]], J[P, A[0], P[50, 9], L[ground, L3]]",
    ],
)
def test_both_kinds_of_slot_make_a_slider_crank(slot):
    inputs = np.linspace(0, 360, 7)
    path = solve(parse_mechanism(f"M[{CRANK}, {slot}]"), inputs).points["P2"]
    np.testing.assert_allclose(path, solve(example("slider-crank"), inputs).points["B"], atol=1e-9)


def test_no_link_turns_on_a_p_joint(caplog):
    mechanism = parse_mechanism(f"M[{CRANK}, J[P, A[0], P[60, 0], L[ground, L3, L2]]]")
    assert mobility(mechanism).mobility == 0
    assert "L3 and L2 are one link" in caplog.text


def test_a_slider_that_comes_first_is_driven():
    text = "M[J[RP, A[0], P[0, 0], L[ground, b]], J[R, P[60, 0], L[ground, a]], J[R, P[35, 30], L[a, b]]]"
    assert parse_mechanism(text).inputs == (("S0", ("ground", "P0 block")),)


def test_a_point_on_no_link_is_dropped_and_the_rest_keep_their_numbers(caplog):
    assert list(parse_mechanism(f"M[J[R, P[4, 4], L[]], {CRANK}]").points) == ["P1", "P2"]
    assert "Leaving out P0" in caplog.text


def test_the_slot_is_on_the_first_link():
    mechanism = parse_mechanism(f"M[{CRANK}, J[RP, A[0], P[80, 30], L[L2, ground]], J[R, P[9, 30], L[L2]]]")
    points = {name: path[0] @ [1, 1j] for name, path in solve(mechanism, [70]).points.items()}
    assert points["P2"] == 80 + 30j
    assert ((points["P3"] - points["P1"]) / (points["P2"] - points["P1"])).imag == pytest.approx(0)


def test_colours_comments_and_spacing_are_ignored():
    text = """# a crank
    #[ J[R, P[9, 9], L[ground]]
    #]
    M [ J[R, color[Dark-Green], P[-0., +0], L[ground, L1,]],  # the pivot
        J[R, color[(0, 128, 255)], P[.0, 3e1], L[L1, L2]], ]"""
    assert parse_mechanism(text).points == parse_mechanism(f"M[{CRANK}]").points


def test_a_wheel_that_moves_no_point_is_not_driven():
    crank = CRANK.replace("L[ground, L1]", "L[ground, wheel, L1]")
    mechanism = parse_mechanism(f"M[{crank}, J[RP, A[0], P[40, 0], L[ground, L2]]]")
    assert mechanism.inputs == (("P0", ("ground", "L1")),)


def test_an_expression_may_be_typed_inline(cli):
    assert cli("mobility", f"M[{CRANK}, J[R, P[9, 9], L[L2]]]", "--format", "json").json()["mobility"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"M[{CRANK}", "never closed"),
        (f"M[{CRANK}] M[]", "more text after"),
        (f"M[{CRANK};]", "line 1: ';'"),
        (f"M[{CRANK}, J[X, P[1, 1], L[L2]]]", "joint P2: write it as"),
        (f"M[{CRANK}, J[R, P[1, nan], L[L2]]]", "joint P2: write it as"),
        (f"M[{CRANK}, J[R, P[1, 1e999], L[L2]]]", "points.P2: give a finite number"),
        (f"M[{CRANK}, J[P, A[0], P[1, 1], L[L2]]]", "joint P2: a P joint needs two links"),
        ("M[J[R, P[0, 0], L[L1, L2]]]", "Name that link ground"),
        ("M[]", "points: there are none"),
        ("M[" * 9999, "does not belong"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_expressions(text, message):
    with pytest.raises(InputError, match=message):
        parse_mechanism(text)


@pytest.mark.parametrize(("name", "named"), [("backhoe", "boom-cylinder, stick-cyl"), ("slider-crank", "")])
def test_what_pyslvs_does_not_solve_is_named(name, named, caplog):
    mechanism_text(example(name), "pyslvs-project")
    assert named in caplog.text if named else "solve" not in caplog.text


def test_contacts_cannot_be_written():
    with pytest.raises(InputError, match=r"contacts\.T"):
        mechanism_text(example("cam-roller"), "pyslvs")
