"""Position, velocity and acceleration along a motion."""

import logging
import os
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np

from catalog._arguments import require
from catalog.drawing.axes import DASHES, Against, abscissa, plain_text
from catalog.drawing.mechanisms import traced_points
from catalog.drawing.picture import STILL, kind_of
from catalog.drawing.scene import MUTED, TRACES
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.kinematics.motion.motion import Motion, ends_locked
from catalog.kinematics.motion.pace import speeds_along

_ROWS = {"Position": "points", "Velocity (per s)": "velocities", "Acceleration (per s²)": "accelerations"}
_FLAT, _ROUNDING = 1e-6, 1e-11


def plot_motion(
    motion: Motion,
    path: str | os.PathLike[str],
    *,
    trace: Iterable[str] | None = None,
    against: Against | None = None,
) -> None:
    """Write plots of x and y of some points, and of their velocities and accelerations.

    If several inputs have speeds that do not follow their way, the rates are not the slopes of the positions,
    and the plot says so.

    Parameters
    ----------
    motion : Motion
        What `solve`, `cycle` or `follow` returned.
    path : str or path
        The file to write. Its name ends in .svg, .png or .pdf.
    trace : iterable of str, optional
        The points to plot. By default they are those that are only traced, or else all that move.
    against : {"input", "absolute", "time"}, optional
        What runs along the bottom: the input from the sketch, its absolute angle or length, or the time.
        By default it is the time if the motion has times, and otherwise the input.

    Examples
    --------
    >>> from catalog import example, solve
    >>> plot_motion(solve(example("four-bar")), "motion.svg")  # doctest: +SKIP
    """
    from matplotlib.figure import Figure

    from catalog.drawing.painting import write_figure

    require(motion, Motion, "solve")
    kind, mechanism = kind_of(path, STILL), motion.mechanism
    points = traced_points(mechanism, trace)
    if len(motion) < 2 or not points:
        raise InputError("A plot needs a point that moves, and at least 2 poses.")
    along, bottom_label = abscissa(motion, against)

    figure = Figure((8.5, 7), layout="constrained")
    grid = figure.subplots(3, 2, sharex=True, squeeze=False)
    for row, (label, table) in zip(grid, _ROWS.items(), strict=True):
        row[0].set_ylabel(label)
        curves = np.array([getattr(motion, table)[point] for point in points])
        # Rates grow without bound at a limit, so the ends do not set the scale and their poses are left out.
        edge = max(len(motion) // 25, 1) if ends_locked(motion) and table != "points" else 0
        edge = edge if len(motion) > 3 else 0
        shown, drawn = curves[:, edge : len(motion) - edge], slice(1, -1) if edge else slice(None)
        for axis, axes in enumerate(row):
            for curve, colour, dashes in zip(curves[..., axis], cycle(TRACES), cycle(DASHES), strict=False):
                axes.plot(along[drawn], curve[drawn], dashes, color=colour, linewidth=1.4)
            _style(axes, shown, axis)
    for top, bottom, name in zip(grid[0], grid[-1], "xy", strict=True):
        top.set_title(name)
        bottom.set_xlabel(bottom_label)
    # A leading space, as Matplotlib hides a label that begins with an underscore.
    labels = [f" {plain_text(point)}" for point in points]
    figure.legend(
        grid[0, 0].lines, labels, loc="outside lower center", ncols=min(len(points), 6), frameon=False
    )
    title = plain_text(mechanism.name)
    if warning := _contradiction(motion):
        logging.getLogger("catalog").warning("%s", warning)
        title += "\nThe speeds do not follow the inputs' way, so the rates are not the positions' slopes."
    figure.suptitle(title)
    with saving(path) as file:
        write_figure(figure, file, kind)


def _style(axes: Any, shown: Any, axis: int) -> None:
    axes.grid(color=MUTED, alpha=0.25, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(x=0)
    low, high = shown[..., axis].min(), shown[..., axis].max()
    # A coordinate that only rounding moves gets the scale of the other, and shows as the flat line it is.
    widest = np.ptp(shown, axis=(0, 1)).max()
    margin = 0.08 * (high - low) if high - low > _FLAT * widest else 0.5 * widest
    margin = margin if margin > _ROUNDING * abs(shown).max() else 0.5 * abs(shown).max() or 1
    axes.set_ylim(low - margin, high + margin)


def _contradiction(motion: Motion) -> str:
    """A sentence on constant speeds that are not in the proportions of the inputs' steps; or nothing."""
    speeds = motion._pace.speeds
    if motion.inputs.ndim == 1 or speeds.ndim > 1:
        return ""
    legs = np.diff(motion.inputs, axis=0)
    astray = legs - np.outer(legs @ speeds / (speeds @ speeds or 1), speeds)
    if np.abs(astray).max() <= _FLAT * np.abs(legs).max():
        return ""
    matching = speeds_along(*motion.inputs[[0, -1]])
    straight = np.linalg.matrix_rank(legs, _FLAT * np.abs(legs).max() * len(legs)) == 1 and any(matching)
    return (
        f"The speeds {_listed(speeds)} do not follow the inputs' way, so the rates are not the slopes of the "
        f"positions. {f'Speeds of {_listed(matching)} would' if straight else 'Those of `cycle` do'}."
    )


def _listed(values: Any) -> str:
    return ",".join(f"{value:.6g}" for value in values)
