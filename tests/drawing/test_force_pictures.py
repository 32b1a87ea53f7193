from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from catalog import example, solve
from catalog.drawing.force_plots import plot_forces
from catalog.drawing.forces import animate_forces, draw_forces
from catalog.dynamics.forces import forces
from catalog.dynamics.free_bodies import actions
from catalog.errors import InputError
from catalog.kinematics.motion.cycles import cycle
from tests.dynamics.loaded import loaded, some_inputs


def words(picture):
    return [each.text for each in ElementTree.fromstring(picture.svg()).iterfind(".//{*}text")]


@pytest.mark.parametrize("name", ["excavator", "jansen", "quick-return", "three-cranks", "wedge"])
def test_the_arrows_on_a_free_body_balance(name):
    mechanism = loaded(example(name))
    rows, speeds = some_inputs(mechanism)
    found = forces(solve(mechanism, rows, speed=speeds))
    for link in mechanism.links.keys() - {mechanism.frame}:
        acting = list(actions(found, 1, link))
        moments = [0.01 * (each.at.conjugate() * each.force).imag + each.torque for each in acting]
        for parts in (moments, [each.force for each in acting]):
            assert abs(sum(parts)) < 1e-9 * max(map(abs, parts))
    assert {"effort", "reaction", "load"} <= set(words(draw_forces(found)))


def test_the_amounts_are_written_with_their_units():
    found = forces(solve(example("knuckle-press"), [0]), static=True)
    assert {"5 kN", "179 N·m", "on ram"} <= set(words(draw_forces(found)))
    assert {"392 N", "weight"} <= set(words(draw_forces(found, 0, link="ram")))
    with pytest.raises(InputError, match="from 0 to 0"):
        draw_forces(found, 1)


def test_a_mechanism_with_no_forces_has_no_arrows():
    assert "reaction" not in words(draw_forces(forces(solve(example("four-bar"), [0]))))


def test_an_animation_has_a_frame_for_each_pose():
    animate_forces(forces(solve(example("knuckle-press"), steps=4)), "press.gif")
    with Image.open("press.gif") as gif:
        assert gif.n_frames == 3


@pytest.mark.parametrize(("times", "label"), [(None, "Row of the table"), ([0, 1, 2], "Time (s)")])
def test_a_cycle_is_plotted_against_its_times_or_else_its_rows(times, label):
    plot_forces(forces(cycle(example("knuckle-press"), [0, 90, 0], times), static=True), "cycle.svg")
    assert label in Path("cycle.svg").read_text(encoding="utf-8")
