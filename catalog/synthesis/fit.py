"""What a target's error is made of: the misses at its rows, and what errors in the holes add to them."""

import math

import numpy as np

from catalog.dynamics.influence import Influence
from catalog.kinematics.motion.motion import Motion
from catalog.synthesis.design import is_turn
from catalog.synthesis.quantities import Setting, pins_of, wrapped
from catalog.synthesis.regions import Array, Places, places_of
from catalog.synthesis.target import Target


def zero_direction(target: Target, turns: Array) -> float:
    """The direction in the sketch, in degrees, that best gives the poses' angles as the link `turns`."""
    offsets = np.sort((target.rows[:, 2] - turns) % 360)
    # The best mean on a circle is the plain mean, with the circle cut at one of the gaps.
    means = offsets.mean() + 360 * np.arange(len(offsets)) / len(offsets)
    return float(means[(wrapped(offsets - means[:, None]) ** 2).sum(axis=1).argmin()])


def aimed(setting: Setting, at_rows: Motion) -> Setting:
    """The setting with the zero direction that suits these poses."""
    if setting.target.kind != "poses":
        return setting
    return setting._replace(zero=zero_direction(setting.target, at_rows.angles[setting.effector]))


def outputs(setting: Setting, motion: Motion) -> Array:
    """A function's output at each pose, but for a constant."""
    mechanism, output = setting.mechanism, setting.target.output
    if is_turn(mechanism, output):
        return motion.angles[setting.effector]
    if output not in mechanism.sliders:
        return motion.points[setting.point][:, "xy".index(str(output)[-1])]
    slider = mechanism.sliders[str(output)]
    guide, block = (places_of(motion.path_of(link, slider.at)) for link in slider.links)
    return np.asarray(((block - guide) / _along(setting, motion)).real)


def misses(setting: Setting, at_rows: Motion) -> Array:
    """A row for each of the target's: in x, y and for poses the angle, or else in a function's output."""
    target = setting.target
    if target.kind == "function":
        found = outputs(setting, at_rows) - target.rows[:, 1]
        return np.asarray(found[:, None] - (found.max() + found.min()) / 2)
    found = at_rows.points[setting.point] - target.rows[:, :2]
    if target.kind != "poses":
        return found
    turns = wrapped(at_rows.angles[setting.effector] + setting.zero - target.rows[:, 2])
    return np.column_stack([found, target.size / 4 * np.radians(turns)])


def row_error(setting: Setting, at_rows: Motion) -> float:
    """The greatest miss of a function, and otherwise the RMS."""
    squares = (misses(setting, at_rows) ** 2).sum(axis=1)
    return math.sqrt(squares.max() if setting.target.kind == "function" else squares.mean())


def hole_squares(setting: Setting, motion: Motion) -> Array:
    """Each hole's part, at each pose, of the magnification's square. The poses are the rows, or a curve's."""
    target, kind = setting.target, setting.target.kind
    if kind == "function":
        return _output_squares(setting, motion) / len(motion)
    influence = Influence(motion, setting.point)
    squares = influence.squares(across=kind == "curve")
    if kind == "curve":
        return squares * influence.weights(squares.sum(axis=0), across=True)
    if kind == "poses":
        squares = squares + (target.size / 4) ** 2 * influence.turning(setting.effector)
    return squares / len(motion)


def _output_squares(setting: Setting, motion: Motion) -> Array:
    mechanism, output = setting.mechanism, setting.target.output
    if is_turn(mechanism, output):
        return math.degrees(1) ** 2 * Influence(motion, None).turning(setting.effector)
    if output not in mechanism.sliders:
        return Influence(motion, setting.point).along(1 if str(output).endswith("x") else 1j)
    along, links = _along(setting, motion), mechanism.sliders[str(output)].links
    pins = [pin for link in links if link != mechanism.frame for pin in pins_of(mechanism, link)[:1]]
    if len(pins) < 2:
        return Influence(motion, setting.point).along(along)
    x, y = np.subtract(Influence(motion, pins[0]).axes, Influence(motion, pins[1]).axes)
    return np.asarray(((x * along.real + y * along.imag) ** 2).sum(axis=1))


def _along(setting: Setting, motion: Motion) -> Places:
    slider = setting.mechanism.sliders[str(setting.target.output)]
    return np.exp(1j * np.radians(slider.angle + motion.angles[slider.links[0]]))
