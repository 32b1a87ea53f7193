"""Joint angles, travels, transmission angles and mechanical advantage along a motion."""

import os
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import numpy as np

from catalog.drawing.axes import DASHES, Against, abscissa, plain_text
from catalog.drawing.picture import STILL, kind_of
from catalog.drawing.scene import MUTED, TRACES, shortened
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import TOGGLE, Series, readings
from catalog.kinematics.solver.branch import Array

_LABELS = {
    "joint_angles": "Joint angle",
    "slider_travels": "Slider travel",
    "cylinder_lengths": "Cylinder length",
    "transmission_angles": "Transmission angle",
    "mechanical_advantages": "Advantage",
}
_MOST_CURVES = 24


def plot_readings(
    motion: Motion,
    path: str | os.PathLike[str],
    *,
    points: Iterable[str] | None = None,
    against: Against | None = None,
) -> None:
    """Write plots of a motion's `readings`, as SVG, PNG or PDF. `against` is as for `plot_motion`."""
    from matplotlib.figure import Figure

    from catalog.drawing.painting import write_figure

    found, kind = readings(motion, points), kind_of(path, STILL)
    if len(motion) < 2:
        raise InputError("A plot needs at least 2 poses.")
    panels: dict[tuple[str, str], list[Series]] = {}
    for series in found.series():
        # A cylinder's travel is its length over again.
        if series.table != "slider_travels" or series.name not in found.cylinder_lengths:
            panels.setdefault((series.table, series.unit), []).append(series)
    along, label = abscissa(motion, against)
    figure = Figure((8.5, 0.8 + 2 * len(panels)), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, curves in zip(column, panels.values(), strict=True):
        _plot(axes, along, curves)
    column[-1].set_xlabel(label)
    figure.align_ylabels()
    figure.suptitle(plain_text(motion.mechanism.name))
    with saving(path) as file:
        write_figure(figure, file, kind)


def _plot(axes: Any, along: Array, curves: list[Series]) -> None:
    table, unit, shown = curves[0].table, curves[0].unit, curves[:_MOST_CURVES]
    for number, (series, colour) in enumerate(zip(shown, cycle(TRACES), strict=False)):
        values = np.where(series.values < TOGGLE, series.values, np.nan)
        axes.plot(along, values, DASHES[number // len(TRACES)], color=colour, linewidth=1.4)
    axes.set_ylabel(f"{_LABELS[table]} ({unit})" if unit else _LABELS[table])
    axes.grid(color=MUTED, alpha=0.25, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(x=0)
    values = np.array([series.values for series in shown])
    if table == "transmission_angles":
        axes.set(ylim=(0, 94), yticks=[0, 30, 60, 90])
    elif table == "mechanical_advantages" and (values < TOGGLE).any():
        # The peaks at toggles have no top, so they do not set the scale.
        finite = values[values < TOGGLE]
        axes.set_ylim(0, 1.08 * min(finite.max(), 3 * np.quantile(finite, 0.8)))
    elif np.ptp(values) < 1e-9 * max(np.abs(values).max(), 1):
        axes.set_ylim(values.mean() - 1, values.mean() + 1)
    # A leading space, as Matplotlib hides a label that begins with an underscore.
    labels = [f" {plain_text(shortened(series.name, 28))}" for series in shown]
    title = f"{len(shown)} of {len(curves)}" if len(shown) < len(curves) else None
    settings = {"frameon": False, "fontsize": "small", "ncols": 1 + (len(shown) - 1) // 8, "title": title}
    axes.legend(axes.lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), **settings)
