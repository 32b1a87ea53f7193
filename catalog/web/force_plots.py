"""The forces along a track, as plots and as arrows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from catalog import InputError
from catalog.dynamics.forces import Forces, forces
from catalog.dynamics.table import Figure, figures, joint_force, tidy_powers
from catalog.kinematics.motion.cycles import along
from catalog.kinematics.motion.readings import listed
from catalog.kinematics.solver.branch import Array
from catalog.synthesis.judge import TRACED
from catalog.web.playback import Track
from catalog.web.plots import Plot, Plots, Plotted, amount, components, plot
from catalog.web.subjects import Loaded

# The library's figures under the page's headings. Of those that are None the plots say enough.
_HEADINGS = {
    "effort": "Peak effort",
    "hand": "Peak force of the hand",
    "power": "Peak power",
    **dict.fromkeys(("force", "moment", "shaking force", "shaking moment")),
}
_HAND = (
    "The force along its path that would do the input's work. It is positive the way that the input rises."
)


class ForcePlots(Plots):
    reactions: dict[str, dict[str, list[list[float] | None]]] = Field(
        description="Of each pin on each of its links, or null where friction jams the mechanism."
    )
    usual: float = Field(description="A force that few reactions are above, to draw arrows by.")
    load: dict[str, Any] | None = Field(description="The `name`, `point` and `rows` of a cycle's load.")


def forces_along(track: Track, asked: Loaded) -> Forces:
    replaced = {_load_name(track): _load_rows(track, asked.loads)} if asked.loads else None
    sizing = asked.model_dump(include={"hand", "pressure", "rod"}, exclude_none=True)
    return forces(track.motion, static=asked.speed is None, loads=replaced, **sizing)


def force_plots(asked: Loaded) -> ForcePlots:
    track = asked.played()
    found, mechanism = forces_along(track, asked), track.motion.mechanism
    force, torque, power = ("N", "N·m", "W") if mechanism.unit else ("", "", "")
    sizes = np.max([joint_force(found, joint) for joint in found.reactions], axis=0)
    usual = float(np.median(sizes[np.isfinite(sizes)])) if np.isfinite(sizes).any() else 0.0
    gaps = np.zeros(len(found))
    gaps[list(found.dead_centres)] = np.nan

    def drawn(title: str, unit: str, series: Mapping[str, Array], note: str = "") -> Plot:
        return plot(title, unit, {name: values + gaps for name, values in series.items()}, usual / 1000, note)

    def of_inputs() -> Iterator[Plot]:
        joints = [each.joint for each in mechanism.inputs]
        efforts = dict(zip(joints, found.efforts.T, strict=True))
        if found.hand is not None:
            yield drawn("Force of the hand", force, {f"at {asked.hand}": found.hand}, _HAND)
        yield drawn("Input torque", torque, {j: v for j, v in efforts.items() if j not in mechanism.sliders})
        yield drawn("Input force", force, {j: v for j, v in efforts.items() if j in mechanism.sliders})
        if not found.static:
            powers = dict(zip(joints, tidy_powers(found, found.powers).T, strict=True))
            powers |= {"lost to friction": found.losses} if mechanism.friction else {}
            yield plot("Power", power, {name: values + gaps for name, values in powers.items()})

    def at_joint(joint: str) -> Plotted:
        links, slides = found.reactions[joint], joint in mechanism.sliders
        plots = [drawn(f"Force on {link}", force, components(rows)) for link, rows in links.items()]
        if joint in found.couplings:
            kind = type(mechanism.couplings[joint]).__name__.lower()
            return Plotted(
                kind=kind, name=joint, plots=[drawn("Force", force, found.couplings[joint]), *plots]
            )
        if slides:
            plots.append(drawn("Moment on", torque, {link: rows[:, 2] for link, rows in links.items()}))
        if joint in found.friction:
            plots.append(drawn("Friction on", force if slides else torque, found.friction[joint]))
        return Plotted(kind="slider" if slides else "point", name=joint, plots=plots)

    def on_link(link: str) -> Plotted:
        acting = {
            j: components(links[link])["magnitude"] for j, links in found.reactions.items() if link in links
        }
        return Plotted(kind="link", name=link, plots=[drawn("Force of each joint", force, acting)])

    def on_frame(name: str, rows: Array) -> Plotted:
        moment = drawn("Moment about the origin", torque, {"moment": rows[:, 2]})
        return Plotted(name=name, plots=[drawn("Force", force, components(rows)), moment])

    return ForcePlots(
        values=track.values.tolist(),
        subjects=[
            Plotted(name="Efforts of the inputs", plots=[each for each in of_inputs() if each.series]),
            *([] if found.static else [on_frame("Shaking of the frame", found.shaking)]),
            on_frame("All that acts on the frame", found.frame),
            *map(at_joint, found.reactions),
            *map(on_link, mechanism.links),
        ],
        summary=_summary(track, found),
        reactions={
            pin: {link: listed(rows) for link, rows in found.reactions[pin].items()} for pin in mechanism.pins
        },
        usual=usual,
        load={"name": _load_name(track), "point": TRACED, "rows": _load_rows(track, asked.loads).tolist()}
        if asked.loads
        else None,
    )


def _load_name(track: Track) -> str:
    """A design comes with the first row's load, and the rows take its place."""
    return next((name for name, load in track.motion.mechanism.loads.items() if load.point == TRACED), TRACED)


def _load_rows(track: Track, loads: Sequence[Sequence[float]]) -> Array:
    if track.motion.times is None or len(loads) < track.values[-1] - 1e-9 or {*map(len, loads)} != {2}:
        raise InputError("give [fx, fy] for each row of the cycle.", option="loads")
    return along(np.array(loads), track.values - 1)


def _summary(track: Track, found: Forces) -> list[tuple[str, str]]:
    rows, joint_forces = [], []

    def text(figure: Figure, unit: str) -> str:
        row = "" if track.motion.times is None else "row "
        where = "" if figure.pose is None else f" at {row}{track.values[figure.pose]:.4g}"
        return amount(figure.value, unit) + where

    for figure in figures(found, paced=not found.static):
        name, _, unit = figure.name.removesuffix(")").partition(" (")
        if name == "force":
            joint_forces.append(
                (figure.value, (f"Greatest joint force, at {figure.joint}", text(figure, unit)))
            )
        elif heading := _HEADINGS.get(name, name[0].upper() + name[1:]):
            rows.append((f"{heading} at {figure.joint}" if figure.joint else heading, text(figure, unit)))
    return [*rows, max(joint_forces, key=lambda each: each[0])[1]] if joint_forces else rows
