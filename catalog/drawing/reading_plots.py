"""Joint angles, travels, transmission angles, leverage and instant centres along a motion."""

import os
from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import Any

import numpy as np

from catalog.drawing.axes import DASHES, Against, abscissa, plain_text
from catalog.drawing.centres import within_sight
from catalog.drawing.picture import STILL, kind_of
from catalog.drawing.scene import MUTED, TRACES, shortened
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import TOGGLE, Readings, Series, readings
from catalog.kinematics.motion.table import wandering_centres
from catalog.kinematics.solver.branch import Array

_LABELS = {
    "joint_angles": "Joint angle",
    "slider_travels": "Slider travel",
    "cylinder_lengths": "Cylinder length",
    "transmission_angles": "Transmission angle",
    "mechanical_advantages": "Advantage",
    "motion_ratios": "Motion ratio",
    "centre_x": "Instant centre, x",
    "centre_y": "Instant centre, y",
}
_MOST_CURVES = 24
_SIGHT = 10


def plot_readings(
    motion: Motion,
    path: str | os.PathLike[str],
    *,
    points: Iterable[str] | None = None,
    against: Against | None = None,
    centres: bool = False,
) -> None:
    """Write plots of a motion's `readings`.

    Parameters
    ----------
    motion : Motion
        What `solve`, `cycle` or `follow` returned.
    path : str or path
        The file to write. Its name ends in .svg, .png or .pdf.
    points : iterable of str, optional
        The points whose mechanical advantage and motion ratio are plotted, as for `readings`.
    against : {"input", "absolute", "time"}, optional
        What runs along the bottom, as for `plot_motion`.
    centres : bool
        Plot only the motion ratios, and x and y of the instant centres.

    Examples
    --------
    >>> from catalog import example, solve
    >>> plot_readings(solve(example("four-bar")), "centres.svg", centres=True)  # doctest: +SKIP
    """
    from matplotlib.figure import Figure

    from catalog.drawing.painting import write_figure

    found, kind = readings(motion, points), kind_of(path, STILL)
    if len(motion) < 2:
        raise InputError("A plot needs at least 2 poses.")
    panels: dict[tuple[str, str], list[Series]] = {}
    for series in _centres(found) if centres else found.series():
        # A cylinder's travel is its length over again.
        if series.table != "slider_travels" or series.name not in found.cylinder_lengths:
            panels.setdefault((series.table, series.unit), []).append(series)
    if not panels:
        raise InputError("No link turns in this motion, so there is no instant centre to plot.")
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


def _centres(found: Readings) -> Iterator[Series]:
    """Each centre has a gap where it is far off, as it goes to infinity when its link stops turning."""
    yield from (each for each in found.series() if each.table == "motion_ratios")
    mechanism = found.motion.mechanism
    for link, rows in wandering_centres(found).items():
        for axis, values in zip("xy", within_sight(mechanism, rows, _SIGHT).T, strict=True):
            yield Series("", link, f"centre_{axis}", mechanism.unit or "", values)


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
    values = values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)
    if table == "transmission_angles":
        axes.set(ylim=(0, 94), yticks=[0, 30, 60, 90])
    elif table == "mechanical_advantages" and (values < TOGGLE).any():
        # The peaks at toggles have no top, so they do not set the scale.
        finite = values[values < TOGGLE]
        axes.set_ylim(0, 1.08 * min(finite.max(), 3 * np.quantile(finite, 0.8)))
    elif table == "motion_ratios" and values.max() > 10 * (usual := np.quantile(values, 0.8)) > 0:
        # Nor do those at locks.
        axes.set_ylim(0, 3 * usual)
    elif np.ptp(values) < 1e-9 * max(np.abs(values).max(), 1):
        axes.set_ylim(values.mean() - 1, values.mean() + 1)
    # A leading space, as Matplotlib hides a label that begins with an underscore.
    labels = [f" {plain_text(shortened(series.name, 28))}" for series in shown]
    title = f"{len(shown)} of {len(curves)}" if len(shown) < len(curves) else None
    settings = {"frameon": False, "fontsize": "small", "ncols": 1 + (len(shown) - 1) // 8, "title": title}
    axes.legend(axes.lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), **settings)
