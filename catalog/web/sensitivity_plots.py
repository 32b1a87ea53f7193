"""What errors in the holes do to a point along a track, as plots and as a band."""

import numpy as np
from pydantic import Field

from catalog.dynamics.sensitivity import COPIES, Sensitivity, sensitivity
from catalog.kinematics.motion.motion import DEFAULT_STEPS
from catalog.kinematics.solver.branch import Array
from catalog.web.plots import Plots, Plotted, amount, plot
from catalog.web.subjects import Played

# The band is so many standard deviations wide on each side, which holds 95% of the copies.
_DEVIATIONS = 2


class Scattered(Played):
    point: str
    scatter: float = Field(0, description="The standard deviation of a hole's coordinate.")
    play: float | None = Field(None, description="How far apart the holes of a pin may be.")
    copies: bool = Field(False, description="Also solve random copies.")


class SensitivityPlots(Plots):
    magnification: float
    shares: dict[str, float] = Field(description="Each joint's part of the square of the magnification.")
    band: list[list[list[float]]] = Field(description="The two edges between which 95% of copies pass.")


def sensitivity_plots(asked: Scattered) -> SensitivityPlots:
    # With as many poses as the command line takes, the two give the same figure.
    track, count = asked.played(DEFAULT_STEPS), COPIES if asked.copies else 0
    found = sensitivity(track.motion, asked.point, scatter=asked.scatter, play=asked.play, copies=count)
    gaps = np.zeros(len(found))
    gaps[list(found.dead_centres)] = np.nan
    way = "across its path" if found.across else "in any direction"
    note = f"How far {found.point} strays {way}, over how far the holes are off."
    plots = [plot("Magnification", "", {found.point: found.magnifications + gaps}, note=note)]
    given = {"in any direction": found.backlash, "across the path": found.backlash_across}
    if backlash := {name: values + gaps for name, values in given.items() if values is not None}:
        note = "The most that the play in the pins lets it shift."
        plots.append(plot("Backlash", track.motion.mechanism.unit or "", backlash, note=note))
    return SensitivityPlots(
        values=track.values.tolist(),
        subjects=[Plotted(kind="point", name=found.point, plots=plots)],
        summary=_summary(found, asked.scatter, backlash),
        magnification=found.magnification,
        shares=dict(found.shares),
        band=found.band(_DEVIATIONS * asked.scatter).tolist(),
    )


def _summary(found: Sensitivity, scatter: float, backlash: dict[str, Array]) -> list[tuple[str, str]]:
    unit, copies = found.motion.mechanism.unit, found.copies
    rows = [("Typical miss (RMS)", amount(scatter * found.magnification, unit, 3))]
    for way, values in backlash.items():
        if np.isfinite(values).any():
            rows.append((f"Most backlash {way}", amount(np.nanmax(values), unit, 3)))
    if copies and copies.rms is not None and copies.worst is not None:
        rows.append(("Typical miss of the copies", amount(copies.rms, unit, 3)))
        rows.append(("Worst miss of a copy", amount(copies.worst, unit, 3)))
    return [*rows, ("Copies that lock", f"{copies.locked} of {copies.count}")] if copies else rows
