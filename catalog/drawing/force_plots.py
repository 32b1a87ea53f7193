"""Efforts, reactions and shaking along a motion."""

import os
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from catalog._arguments import require
from catalog.drawing.axes import abscissa, plain_text
from catalog.drawing.picture import STILL, kind_of
from catalog.drawing.scene import ACTUATOR, MUTED, TRACES, shortened
from catalog.dynamics.forces import Forces
from catalog.dynamics.table import joint_force, tidy, tidy_powers, turning, unit_of
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.kinematics.solver.branch import Array

_DASHES = ("-", "--", ":")
_MOST_CURVES = 9
# The part of a motion on each side of a dead centre that does not set a panel's scale.
_EDGE = 1 / 40


class _Panel(NamedTuple):
    label: str
    torque: bool | None
    """Whether the curves are torques or forces. They are powers if it is None."""
    curves: list[tuple[str, Array]]


def plot_forces(forces: Forces, path: str | os.PathLike[str]) -> None:
    """Write plots of the efforts, the powers, the greatest reactions and the shaking.

    Parameters
    ----------
    forces : Forces
        What `forces` returned.
    path : str or path
        The file to write. Its name ends in .svg, .png or .pdf.

    Examples
    --------
    >>> from catalog import example, forces, solve
    >>> plot_forces(forces(solve(example("knuckle-press"), speed=900)), "forces.svg")  # doctest: +SKIP
    """
    from matplotlib.figure import Figure

    from catalog.drawing.painting import write_figure

    require(forces, Forces, "forces")
    kind, mechanism = kind_of(path, STILL), forces.motion.mechanism
    if len(forces._sound) < 2:
        raise InputError("A plot needs at least 2 poses that are not dead centres or jammed.")
    along, label = abscissa(forces.motion)
    panels = [panel for panel in _panels(forces) if panel.curves]
    figure = Figure((8.5, 0.8 + 2 * len(panels)), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, panel in zip(column, panels, strict=True):
        _plot(axes, forces, along, panel)
    column[-1].set_xlabel(label)
    figure.align_ylabels()
    static = f"{mechanism.name}: static forces" if mechanism.name else "Static forces"
    shades = ["grey where it is self-locking"] * bool(forces.self_locking) + ["orange where it jams"] * bool(
        forces.jammed
    )
    title = plain_text(static if forces.static else mechanism.name or "")
    figure.suptitle(title + f"\nShaded {' and '.join(shades)}" * bool(shades))
    with saving(path) as file:
        write_figure(figure, file, kind)


def _panels(forces: Forces) -> Iterator[_Panel]:
    mechanism = forces.motion.mechanism
    joints = [each.joint for each in mechanism.inputs]
    names = [
        f"{joint}, {links[1]}" if joints.count(joint) > 1 else joint for joint, links in mechanism.inputs
    ]
    efforts = list(zip(names, forces.efforts.T, turning(mechanism), strict=True))
    for label, torque in (("Input torque", True), ("Input force", False)):
        yield _Panel(label, torque, [(name, values) for name, values, turns in efforts if turns == torque])
    if forces.hand is not None and not np.isnan(forces.hand[forces._sound]).all():
        yield _Panel("Hand", False, [("along its path", forces.hand)])
    if not forces.static:
        lost = [("friction", forces.losses)] if mechanism.friction else []
        yield _Panel("Power", None, [*zip(names, forces.powers.T, strict=True), *lost])
    couplings = [(name, parts["force"]) for name, parts in forces.couplings.items()]
    yield _Panel("Coupling force", False, couplings[:_MOST_CURVES])
    peaks = sorted(
        (peak for peak in forces.peaks if peak.quantity == "force" and peak.joint not in forces.couplings),
        key=lambda peak: -peak.value,
    )
    reactions = [(str(peak.joint), joint_force(forces, str(peak.joint))) for peak in peaks[:_MOST_CURVES]]
    yield _Panel("Reaction" if len(peaks) <= _MOST_CURVES else "Greatest reactions", False, reactions)
    if forces.shaking.any():
        yield _Panel("Shaking force", False, [("x", forces.shaking[:, 0]), ("y", forces.shaking[:, 1])])
        yield _Panel("Shaking moment", True, [("about 0, 0", forces.shaking[:, 2])])


def _plot(axes: Any, forces: Forces, along: Array, panel: _Panel) -> None:
    """Each curve has a dot at its peak, and a gap at each dead centre. Where friction locks, it is shaded."""
    curves = np.array([values for _, values in panel.curves])
    curves = (
        tidy_powers(forces, curves) if panel.torque is None else tidy(forces, curves, torque=panel.torque)
    )
    curves[:, forces.dead_centres] = np.nan
    handles = []
    for number, curve in enumerate(curves):
        colour, dashes = (
            TRACES[number % len(TRACES)],
            _DASHES[(number + number // len(TRACES)) % len(_DASHES)],
        )
        peak = [int(np.nanargmax(abs(curve)))]
        handles += axes.plot(
            along, curve, dashes, color=colour, linewidth=1.4, marker="o", ms=4, markevery=peak
        )
    # A leading space, as Matplotlib hides a label that begins with an underscore.
    labels = [f" {plain_text(shortened(name, 24))}" for name, _ in panel.curves]
    axes.legend(handles, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=8)
    scaling, edge = np.ones(len(forces), dtype=bool), int(_EDGE * len(forces))
    for pose in forces.dead_centres:
        axes.axvline(along[pose], color=MUTED, linewidth=1, linestyle=":", clip_on=False)
        scaling[max(pose - edge, 0) : pose + edge + 1] = False
    for poses, colour in ((forces.self_locking, MUTED), (forces.jammed, ACTUATOR)):
        if poses:
            where = np.isin(np.arange(len(forces)), poses)
            axes.fill_between(
                along, 0, 1, where, color=colour, alpha=0.15, transform=axes.get_xaxis_transform()
            )
    for pose in forces.jammed:
        scaling[max(pose - edge, 0) : pose + edge + 1] = False
    shown = curves if np.isnan(curves[:, scaling]).all() else curves[:, scaling]
    low, high = min(np.nanmin(shown), 0), max(np.nanmax(shown), 0)
    margin = 0.08 * (high - low) or 1
    axes.set_ylim(low - margin, high + margin)
    unit = unit_of(forces.motion.mechanism, torque=bool(panel.torque))
    axes.set_ylabel(panel.label + (unit and " (W)" if panel.torque is None else unit))
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.grid(color=MUTED, alpha=0.25, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(x=0)
