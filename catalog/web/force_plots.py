"""The forces along a track, as plots and as arrows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from catalog import InputError
from catalog.dynamics.forces import Forces, forces
from catalog.dynamics.peaks import Peak
from catalog.dynamics.table import is_torque, tidy
from catalog.kinematics.motion.cycles import along
from catalog.kinematics.solver.branch import Array
from catalog.synthesis.judge import TRACED
from catalog.web.playback import Track
from catalog.web.plots import Plot, Plots, Plotted, components, plot


class ForcePlots(Plots):
    reactions: dict[str, dict[str, list[list[float]]]] = Field(
        description="Of each pin on each of its links."
    )
    usual: float = Field(description="A force that few reactions are above, to draw arrows by.")
    load: dict[str, Any] | None = Field(description="The `name`, `point` and `rows` of a cycle's load.")


def forces_along(track: Track, loads: Sequence[Sequence[float]], *, static: bool) -> Forces:
    """`loads` are the forces on the traced point at the rows of a cycle."""
    replaced = {_load_name(track): _load_rows(track, loads)} if loads else None
    return forces(track.motion, static=static, loads=replaced)


def force_plots(track: Track, loads: Sequence[Sequence[float]], *, static: bool) -> ForcePlots:
    found, mechanism = forces_along(track, loads, static=static), track.motion.mechanism
    force, torque = ("N", "N·m") if mechanism.unit else ("", "")
    sizes = np.array([np.hypot(*rows.T[:2]) for links in found.reactions.values() for rows in links.values()])
    usual = float(np.median(sizes.max(axis=0)))
    gaps = np.zeros(len(found))
    gaps[list(found.dead_centres)] = np.nan

    def drawn(title: str, unit: str, series: dict[str, Array]) -> Plot:
        return plot(title, unit, {name: values + gaps for name, values in series.items()}, usual / 1000)

    def efforts(title: str, unit: str, *, sliding: bool) -> Plot:
        joints = (each.joint for each in mechanism.inputs)
        columns = zip(joints, found.efforts.T, strict=True)
        return drawn(title, unit, {j: v for j, v in columns if (j in mechanism.sliders) == sliding})

    def at_joint(joint: str) -> Plotted:
        links, slides = found.reactions[joint], joint in mechanism.sliders
        plots = [drawn(f"Force on {link}", force, components(rows)) for link, rows in links.items()]
        plots += (
            [drawn("Moment on", torque, {link: rows[:, 2] for link, rows in links.items()})] if slides else []
        )
        return Plotted(kind="slider" if slides else "point", name=joint, plots=plots)

    def on_link(link: str) -> Plotted:
        acting = {
            j: components(links[link])["magnitude"] for j, links in found.reactions.items() if link in links
        }
        return Plotted(kind="link", name=link, plots=[drawn("Force of each joint", force, acting)])

    def on_frame(name: str, rows: Array) -> Plotted:
        moment = drawn("Moment about the origin", torque, {"moment": rows[:, 2]})
        return Plotted(name=name, plots=[drawn("Force", force, components(rows)), moment])

    drives = [efforts("Input torque", torque, sliding=False), efforts("Input force", force, sliding=True)]
    joints = [at_joint(joint) for joint in found.reactions]
    return ForcePlots(
        values=track.values.tolist(),
        subjects=[
            Plotted(name="Efforts of the inputs", plots=[each for each in drives if each.series]),
            *([] if static else [on_frame("Shaking of the frame", found.shaking)]),
            on_frame("All that acts on the frame", found.frame),
            *joints,
            *map(on_link, mechanism.links),
        ],
        summary=_peaks(track, found),
        reactions={
            pin: {link: rows.tolist() for link, rows in found.reactions[pin].items()}
            for pin in mechanism.pins
        },
        usual=usual,
        load={"name": _load_name(track), "point": TRACED, "rows": _load_rows(track, loads).tolist()}
        if loads
        else None,
    )


def _load_name(track: Track) -> str:
    """A design comes with the first row's load, and the rows take its place."""
    return next((name for name, load in track.motion.mechanism.loads.items() if load.point == TRACED), TRACED)


def _load_rows(track: Track, loads: Sequence[Sequence[float]]) -> Array:
    if track.motion.times is None or len(loads) < track.values[-1] - 1e-9 or {*map(len, loads)} != {2}:
        raise InputError("give [fx, fy] for each row of the cycle.", option="loads")
    return along(np.array(loads), track.values - 1)


def _peaks(track: Track, found: Forces) -> list[tuple[str, str]]:
    def text(peak: Peak) -> str:
        unit = "" if not track.motion.mechanism.unit else " N·m" if is_torque(found, peak) else " N"
        value = float(f"{tidy(found, peak.value, torque=is_torque(found, peak)):.4g}")
        row = "" if track.motion.times is None else "row "
        return f"{value:.10g}{unit} at {row}{track.values[peak.pose]:.4g}"

    rows = [(f"Peak effort at {peak.joint}", text(peak)) for peak in found.peaks if peak.quantity == "effort"]
    worst = max(
        (peak for peak in found.peaks if peak.quantity == "force"), key=lambda peak: peak.value, default=None
    )
    return [*rows, (f"Greatest joint force, at {worst.joint}", text(worst))] if worst else rows
