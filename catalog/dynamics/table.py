"""Forces as a header and a row for each pose."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from catalog.dynamics.forces import Forces
from catalog.dynamics.peaks import Peak, magnitude
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

_PARTS = ("fx", "fy", "moment")
_DIGITS = 10


def force_rows(found: Forces) -> tuple[list[str], Iterator[list[Any]]]:
    """Everything: the inputs, the efforts, then A.crank.fx, … for each joint and link, then the frame's."""
    columns = [
        *leading_columns(found.motion),
        *zip(_numbered("effort", found.motion), found.efforts.T, strict=True),
    ]
    tables = [
        (f"{joint}.{link}", rows) for joint, links in found.reactions.items() for link, rows in links.items()
    ]
    for name, rows in (*tables, ("shaking", found.shaking), ("frame", found.frame)):
        columns += ((f"{name}.{part}", values) for part, values in zip(_PARTS, rows.T, strict=False))
    dead, table = set(found.dead_centres), np.column_stack([values for _, values in columns])
    header = [*(name for name, _ in columns), "dead_centre"]
    return header, ([*row.tolist(), pose in dead] for pose, row in enumerate(table))


def effort_rows(found: Forces) -> tuple[list[str], Iterator[list[Any]]]:
    """For people: the efforts, the shaking and the greatest reaction, without the noise of rounding."""
    mechanism, leading = found.motion.mechanism, leading_columns(found.motion)
    reactions = np.array([joint_force(found, joint) for joint in found.reactions])
    columns = [
        (name + unit_of(mechanism, torque=torque), tidy(found, values, torque=torque))
        for name, values, torque in (
            *zip(_numbered("effort", found.motion), found.efforts.T, turning(mechanism), strict=True),
            *(() if found.static else [("shaking force", magnitude(found.shaking), False)]),
            *(() if found.static else [("shaking moment", found.shaking[:, 2], True)]),
            ("greatest reaction", reactions.max(axis=0), False),
        )
    ]
    # Rounded, so that of equal reactions the first is named.
    joints = np.array(list(found.reactions))[tidy(found, reactions, torque=False).argmax(axis=0)].tolist()
    dead, table = set(found.dead_centres), np.column_stack([values for _, values in (*leading, *columns)])

    def cells(pose: int) -> list[Any]:
        if pose in dead:
            return [*table[pose, : len(leading)].tolist(), *[None] * len(columns), "dead centre"]
        return [*table[pose].tolist(), joints[pose] if table[pose, -1] else None]

    return [*(name for name, _ in (*leading, *columns)), "at"], map(cells, range(len(found)))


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


def leading_columns(motion: Motion) -> list[tuple[str, Array]]:
    inputs = motion.inputs.reshape(len(motion), len(motion.mechanism.inputs)).T
    times = [] if motion.times is None else [("time", motion.times)]
    return [*zip(_numbered("input", motion), inputs, strict=True), *times]


def _numbered(name: str, motion: Motion) -> list[str]:
    count = len(motion.mechanism.inputs)
    return [name] if count == 1 else [f"{name}{number}" for number in range(1, count + 1)]
