"""What a reader of some forces must be told."""

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from catalog.dynamics.joints import passed_poses
from catalog.kinematics.motion.cycles import corner_notice
from catalog.kinematics.motion.motion import Motion

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces

_log = logging.getLogger("catalog")
_LISTED = 8
_ROUNDING = 1e-9


def log_notices(found: "Forces") -> None:
    _missing_loads(found)
    _dead_centres(found)
    _idle_links(found)
    if found.motion.mechanism.masses and not found.static and (corners := corner_notice(found.motion)):
        _log.warning("%s", corners)
    if found.indeterminate:
        _log.warning(
            "Some constraints are redundant, so the reactions at %s are not unique. The least that balance "
            "the links are given. The efforts are not affected.",
            _some(found.indeterminate),
        )
    for spring in found._loading.crushed:
        _log.warning(
            "The ends of spring %s meet. There it has no direction, and its force is left out.", spring
        )


def _missing_loads(found: "Forces") -> None:
    mechanism = found.motion.mechanism
    if mechanism.masses and mechanism.gravity is None:
        _log.warning(
            "There are masses but no gravity, so they have no weight. For one: gravity = [0, -9.81]."
        )
    elif not (mechanism.masses or found._loading.applied):
        _log.warning("The mechanism has no [masses], [loads] or [springs], so every force is 0.")


def _dead_centres(found: "Forces") -> None:
    if dead := found.dead_centres:
        _log.warning(
            "There is a dead centre at input %s. Forces can grow without bound there, so do not rely on "
            "%s; the peaks leave %s out.",
            at_poses(found.motion, dead),
            *(("that row", "it") if len(dead) == 1 else ("those rows", "them")),
        )
    if passed := passed_poses(found._regularity):
        _log.warning(
            "A dead centre is passed between inputs %s. Reactions there can be far above their peaks.",
            between_poses(found.motion, passed),
        )


def _idle_links(found: "Forces") -> None:
    for number in found._joints.holds:
        if (abs(found._sizes[:, number]) > _ROUNDING * abs(found._sizes).max(axis=1)).any():
            joint, _, (link, other), *_ = found._joints.rows[number]
            _log.warning(
                "Link %s is free to spin on %s, but has a torque on it. It is taken as fixed to link %s.",
                link,
                joint,
                other,
            )


def at_poses(motion: Motion, poses: Iterable[int]) -> str:
    return _some((_inputs(motion, pose) for pose in poses), " and ")


def between_poses(motion: Motion, poses: Iterable[int]) -> str:
    return _some((f"{_inputs(motion, pose)} and {_inputs(motion, pose + 1)}" for pose in poses), "; ")


def _inputs(motion: Motion, pose: int) -> str:
    return ",".join(f"{value:.6g}" for value in np.atleast_1d(motion.inputs[pose]))


def _some(names: Iterable[str], between: str = ", ") -> str:
    every = list(dict.fromkeys(names))
    more = f" and {len(every) - _LISTED:,} more" if len(every) > _LISTED else ""
    return between.join(every[:_LISTED]) + more
