"""What all plots of a motion share: what runs along the bottom, and text that stays text."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from catalog.drawing.scene import text
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import readings
from catalog.kinematics.solver.branch import Array

Against: TypeAlias = Literal["input", "absolute", "time"]

DASHES = ("-", "--", "-.", ":")
_ABSOLUTE = {"joint_angles": "Angle at", "cylinder_lengths": "Length of", "slider_travels": "Travel of"}


def abscissa(motion: Motion, against: Against | None = None) -> tuple[Array, str]:
    """Values and their label. Of several inputs, the one that goes farthest is meant.

    By default they are the times if there are any, and otherwise the input; or a table's rows, if the input
    turns back or rests.
    """
    if against not in (None, *get_args(Against)):
        raise InputError(f"give one of {', '.join(get_args(Against))}, not {against!r}.", option="against")
    mechanism, inputs = motion.mechanism, motion.inputs.reshape(len(motion), -1)
    column = int(np.ptp(inputs, axis=0).argmax())
    joint, places = mechanism.inputs[column].joint, motion._pace.places
    if against == "time" or (against is None and motion.times is not None):
        return _elapsed(motion) if motion.times is None else motion.times, "Time (s)"
    if against == "absolute":
        series = readings(motion).absolute_input(column)
        unit = series.unit.replace("°", "degrees") or "length"
        return series.values, f"{_ABSOLUTE[series.table]} {plain_text(joint)} ({unit})"
    one_way = abs(np.sign(np.diff(inputs[:, column])).sum()) == len(motion) - 1
    if against is None and places is not None and not one_way:
        return places[: len(motion)] + 1, "Row of the table"
    unit = (mechanism.unit or "length") if joint in mechanism.sliders else "degrees"
    return inputs[:, column], f"Input at {plain_text(joint)} ({unit} from the sketch)"


def plain_text(words: str) -> str:
    """Text that Matplotlib will not read as a formula."""
    return text(0, words, 0).text.replace("$", r"\$")


def _elapsed(motion: Motion) -> Array:
    """The time that the inputs take at their speeds. A way against constant speeds goes back in time."""
    inputs = motion.inputs.reshape(len(motion), -1)
    legs, speeds = np.diff(inputs, axis=0), motion.input_speeds.reshape(inputs.shape)[:-1]
    farthest = np.arange(len(legs)), np.abs(legs).argmax(axis=1)
    legs, speeds = legs[farthest], speeds[farthest]
    if (legs[speeds == 0] != 0).any():
        raise InputError(
            "an input moves with a speed of 0, so there is no time to plot against.", option="speed"
        )
    durations = legs / np.where(speeds == 0, 1, speeds)
    return np.cumsum([0, *(durations if motion._pace.speeds.ndim == 1 else np.abs(durations))])
