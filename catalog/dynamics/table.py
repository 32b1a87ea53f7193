"""Forces as a header and a row for each pose."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from catalog.dynamics.forces import Forces
from catalog.dynamics.peaks import Peak, magnitude
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import cells
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

_PARTS = ("fx", "fy", "moment")
_DIGITS = 10
_NO_WORK = 1e-4


def force_rows(found: Forces, *, powers: bool = False) -> tuple[list[str], Iterator[list[Any]]]:
    """Everything: the inputs, the efforts, then A.crank.fx, … for each joint and link, then the frame's.

    The `powers` come only if asked for, as programs count on the places of the other columns.
    """
    columns = [
        *leading_columns(found.motion),
        *zip(_numbered("effort", found.motion), found.efforts.T, strict=True),
    ]
    tables = [
        (f"{joint}.{link}", rows) for joint, links in found.reactions.items() for link, rows in links.items()
    ]
    for name, rows in (*tables, ("shaking", found.shaking), ("frame", found.frame)):
        columns += ((f"{name}.{part}", values) for part, values in zip(_PARTS, rows.T, strict=False))
    if powers:
        columns += zip(_numbered("power", found.motion), found.powers.T, strict=True)
    columns += [] if found.hand is None else [("hand", found.hand)]
    for name, parts in found.couplings.items():
        columns += ((f"{name}.{part}", own) for part, own in parts.items())
    for name, links in found.friction.items():
        columns += ((f"{name}.{link}.friction", own) for link, own in links.items())
    marks = {"dead_centre": set(found.dead_centres)}
    if found.friction:
        columns.append(("loss", found.losses))
        marks = {"self_locking": set(found.self_locking), "jammed": set(found.jammed), **marks}
    table = np.column_stack([values for _, values in columns])
    return [*(name for name, _ in columns), *marks], (
        [*cells(row), *(pose in poses for poses in marks.values())] for pose, row in enumerate(table)
    )


def effort_rows(found: Forces, *, paced: bool) -> tuple[list[str], Iterator[list[Any]]]:
    """For people: the efforts, the shaking and the greatest reaction, and if it is `paced` the powers."""
    mechanism, leading = found.motion.mechanism, leading_columns(found.motion)
    reactions = np.array([joint_force(found, joint) for joint in found.reactions])

    def column(name: str, values: Array, torque: bool = False) -> tuple[str, Array]:
        return name + unit_of(mechanism, torque=torque), tidy(found, values, torque=torque)

    columns = list(map(column, _numbered("effort", found.motion), found.efforts.T, turning(mechanism)))
    if found.hand is not None:
        columns.append(column("hand", found.hand))
    if paced:
        names = (name + " (W)" * bool(mechanism.unit) for name in _numbered("power", found.motion))
        columns += zip(names, tidy_powers(found, found.powers).T, strict=True)
    columns += (column(name, parts["force"]) for name, parts in found.couplings.items())
    if not found.static:
        columns += (
            column("shaking force", magnitude(found.shaking)),
            column("shaking moment", found.shaking[:, 2], True),
        )
    columns.append(column("greatest reaction", reactions.max(axis=0)))
    # Rounded, so that of equal reactions the first is named.
    joints = np.array(list(found.reactions))[tidy(found, reactions, torque=False).argmax(axis=0)].tolist()
    table = np.column_stack([values for _, values in (*leading, *columns)])
    blanks = dict.fromkeys(found.dead_centres, "dead centre") | dict.fromkeys(found.jammed, "jammed")

    def row(pose: int) -> list[Any]:
        if pose in blanks:
            return [*table[pose, : len(leading)].tolist(), *[None] * len(columns), blanks[pose]]
        return [*cells(table[pose]), joints[pose] if table[pose, -1] else None]

    return [*(name for name, _ in (*leading, *columns)), "at"], map(row, range(len(found)))


class Figure(NamedTuple):
    """A line of the summary. One of the whole motion has no `pose`."""

    name: str
    joint: str | None
    link: str | None
    value: float
    pose: int | None = None


def figures(found: Forces, *, paced: bool) -> Iterator[Figure]:
    """For people: the peaks, and then what an actuator is chosen by, unless that is 0 or unknown."""
    return (
        each for each in _figures(found, paced) if abs(each.value) > 0 or each.name.startswith("efficiency")
    )


def _figures(found: Forces, paced: bool) -> Iterator[Figure]:
    mechanism, sound = found.motion.mechanism, found._sound

    def unit(symbol: str | None) -> str:
        return f" ({symbol})" if mechanism.unit else ""

    def peak(name: str, joint: str | None, link: str | None, values: Array) -> Figure:
        pose = int(sound[np.nan_to_num(abs(values[sound])).argmax()])
        return Figure(name, joint, link, float(values[pose]), pose)

    if not len(sound):
        return
    for each in found.peaks:
        torque = is_torque(found, each)
        value = float(tidy(found, each.value, torque=torque))
        yield Figure(
            each.quantity + unit_of(mechanism, torque=torque), each.joint, each.link, value, each.pose
        )
    for name, parts in found.couplings.items():
        if "separating" in parts and name not in mechanism.belts:
            yield peak(
                "separating force" + unit("N"), name, None, tidy(found, parts["separating"], torque=False)
            )
    if found.hand is not None:
        yield peak("hand" + unit("N"), None, None, tidy(found, found.hand, torque=False))
    powers, torques = tidy_powers(found, found.powers), turning(mechanism)
    for number, (joint, (_, link)) in enumerate(mechanism.inputs):
        if paced:
            yield peak("power" + unit("W"), joint, link, powers[:, number])
        if len(found) > 1:
            rms = float(tidy(found, found.rms_efforts[number], torque=torques[number]))
            yield Figure("RMS effort" + unit_of(mechanism, torque=torques[number]), joint, link, rms)
            yield Figure("net work" + unit("J"), joint, link, _net_work(found, number))
        if bore := found.bores.get(joint):
            yield Figure("least bore to push" + unit(mechanism.unit), joint, link, bore.to_push)
            yield Figure("least bore to pull" + unit(mechanism.unit), joint, link, bore.to_pull)
    if found.efficiency is not None:
        yield Figure("efficiency (%)", None, None, 100 * found.efficiency)


def _net_work(found: Forces, number: int) -> float:
    """Without the little that the steps leave of a whole cycle in which nothing is lost."""
    gross = abs(found.efforts[1:, number] * found._running.legs[:, number]).sum() * found._arms[number]
    work = float(tidy(found, found.work[number], torque=True))
    return 0.0 if abs(work) < _NO_WORK * gross else work


def joint_force(found: Forces, joint: str) -> Array:
    """The size of the greatest force that a joint puts on any of its links, at each pose."""
    sizes: Array = np.max([magnitude(rows) for rows in found.reactions[joint].values()], axis=0)
    return sizes


def turning(mechanism: Mechanism) -> list[bool]:
    """Whether each input's effort is a torque."""
    return [each.joint not in mechanism.sliders for each in mechanism.inputs]


def is_torque(found: Forces, peak: Peak) -> bool:
    if peak.quantity == "effort":
        return peak.joint not in found.motion.mechanism.sliders
    return peak.quantity.endswith("moment")


def unit_of(mechanism: Mechanism, *, torque: bool) -> str:
    """What follows a heading, if the mechanism has units."""
    return "" if mechanism.unit is None else " (N·m)" if torque else " (N)"


def tidy(found: Forces, values: Any, *, torque: bool) -> Any:
    """Forces or torques, with what is only rounding beside the others made 0."""
    arm = found._loading.metres
    scale = max((abs(peak.value) / (arm if is_torque(found, peak) else 1) for peak in found.peaks), default=0)
    digits = _DIGITS - math.floor(math.log10(max(scale * (arm if torque else 1), 1e-100)))
    return np.round(values, digits) + 0.0


def tidy_powers(found: Forces, powers: Array) -> Array:
    pace = abs(found._running.ways * found._running.units).max(initial=0) or 1
    tidied: Array = pace * tidy(found, powers / pace, torque=True)
    return tidied


def leading_columns(motion: Motion) -> list[tuple[str, Array]]:
    inputs = motion.inputs.reshape(len(motion), len(motion.mechanism.inputs)).T
    times = [] if motion.times is None else [("time", motion.times)]
    return [*zip(_numbered("input", motion), inputs, strict=True), *times]


def _numbered(name: str, motion: Motion) -> list[str]:
    count = len(motion.mechanism.inputs)
    return [name] if count == 1 else [f"{name}{number}" for number in range(1, count + 1)]
