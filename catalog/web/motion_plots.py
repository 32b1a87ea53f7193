"""The motion along a track, as plots."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from catalog import Mechanism
from catalog.kinematics.motion.readings import TOGGLE, Readings, listed, readings
from catalog.kinematics.motion.summary import summarize
from catalog.kinematics.motion.table import findings, wandering_centres
from catalog.web.playback import Track
from catalog.web.plots import Plot, Plots, Plotted, components, plot

_TRANSMISSION = "How well a force is passed on. 90° is best, and at 0° the mechanism locks."
_RATIO = "How far it moves along its path for a unit of the input. For a suspension, that is the leverage."
_CENTRE = "The point about which the link is turning at that moment."


class MotionPlots(Plots):
    centres: dict[str, list[list[float] | None]] = Field(
        description="Each instant centre that moves, or null while its link does not turn."
    )


def motion_plots(track: Track) -> MotionPlots:
    """The first subject, which a page begins with, is the point that is only traced, if there is one."""
    motion, mechanism = track.motion, track.motion.mechanism
    moving = [point for point in mechanism.points if point not in mechanism.links[mechanism.frame]]
    found = readings(motion, moving or None)
    points = sorted(mechanism.points, key=lambda point: (point not in moving, point in mechanism.pins))
    angles = {_group_text(name, mechanism): values for name, values in found.transmission_angles.items()}
    whole = [plot("Transmission angle", "°", angles, note=_TRANSMISSION)] if angles else []
    subjects = [
        *(Plotted(kind="point", name=name, plots=list(_of_point(found, name))) for name in points),
        *(Plotted(kind="link", name=name, plots=_of_link(found, name)) for name in mechanism.links),
        *(Plotted(kind="slider", name=name, plots=_of_slider(found, name)) for name in mechanism.sliders),
        Plotted(name="Transmission angles", plots=whole),
    ]
    summary = list(findings(summarize(motion)).items()) if len(mechanism.inputs) == 1 else []
    if angles:
        group = min(angles, key=lambda name: angles[name].min())
        summary.insert(0, ("Least transmission angle", f"{angles[group].min():.1f}° {group}"))
    return MotionPlots(
        values=track.values.tolist(),
        subjects=[each for each in subjects if each.plots],
        summary=summary,
        centres={link: listed(rows) for link, rows in wandering_centres(found).items()},
    )


def _group_text(name: str, mechanism: Mechanism) -> str:
    """The library names a group by its inner joints, as J1+J3+J5. A designer looks for its links."""
    joints = {**mechanism.pins, **{key: slider.links for key, slider in mechanism.sliders.items()}}
    inner = [] if name in joints else [joints[each] for each in name.split("+") if each in joints]
    links = [link for link in mechanism.links if link != mechanism.frame and any(link in on for on in inner)]
    return f"among the links {', '.join(links[:-1])} and {links[-1]}" if len(links) > 1 else f"at {name}"


def _of_point(found: Readings, point: str) -> Iterator[Plot]:
    motion, mechanism = found.motion, found.motion.mechanism
    unit = mechanism.unit or ""
    if point not in mechanism.links[mechanism.frame]:
        yield plot("Position", unit, components(motion.points[point], magnitude=False))
        yield plot("Velocity", f"{unit or 'length'}/s", components(motion.velocities[point]))
        yield plot("Acceleration", f"{unit or 'length'}/s²", components(motion.accelerations[point]))
        if point in found.motion_ratios:
            ratios, slides = found.motion_ratios[point], mechanism.inputs[0].joint in mechanism.sliders
            per = "" if slides else f"{unit or 'length'}/°"
            yield plot("Motion ratio", per, {point: np.where(ratios < TOGGLE, ratios, np.nan)}, note=_RATIO)
        advantages = found.mechanical_advantages[point].reshape(len(motion), -1).T
        series = {
            f"by {given.joint}": np.where(values < TOGGLE, values, np.nan)
            for given, values in zip(mechanism.inputs, advantages, strict=True)
            if (values < TOGGLE).any()
        }
        if series:
            yield plot("Mechanical advantage", "force over effort", series)
    names = [point, *(f"{point}:{link}" for link in mechanism.pins.get(point, ()))]
    if angles := {name: found.joint_angles[name] for name in names if name in found.joint_angles}:
        yield plot("Joint angle", "°", angles)


def _of_link(found: Readings, link: str) -> list[Plot]:
    motion = found.motion
    tables = (
        ("Turn from the sketch", "°", motion.angles),
        ("Angular velocity", "°/s", motion.angular_velocities),
        ("Angular acceleration", "°/s²", motion.angular_accelerations),
    )
    if link == motion.mechanism.frame:
        return []
    plots = [plot(title, unit, {link: table[link]}, usual=1) for title, unit, table in tables]
    if link in wandering_centres(found):
        centres = components(found.instant_centres[link], magnitude=False)
        plots.append(plot("Instant centre", motion.mechanism.unit or "", centres, note=_CENTRE))
    return plots


def _of_slider(found: Readings, slider: str) -> list[Plot]:
    mechanism = found.motion.mechanism
    tables = {"Travel from the sketch": found.slider_travels, "Length, pin to pin": found.cylinder_lengths}
    return [
        plot(title, mechanism.unit or "", {slider: table[slider]}, usual=mechanism.size)
        for title, table in tables.items()
        if slider in table
    ]
