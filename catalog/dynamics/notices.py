"""What a reader of some forces must be told."""

import logging
from collections.abc import Iterable, Sequence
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
    _friction(found)
    _couplings(found)
    if found.motion.mechanism.masses and not found.static and (corners := corner_notice(found.motion)):
        _log.warning("%s", corners)
    if found.indeterminate:
        _log.warning(
            "Some constraints are redundant, so the reactions at %s are not unique. The least that balance "
            "the links are given. %s",
            _some(found.indeterminate),
            "Their friction is that of those reactions, and may be more if the parts bind."
            if found.motion.mechanism.friction.keys() & found.indeterminate
            else "The efforts are not affected.",
        )
    for spring in found._loading.crushed:
        _log.warning("The ends of %s meet. There it has no direction, and its force is left out.", spring)


def _missing_loads(found: "Forces") -> None:
    mechanism = found.motion.mechanism
    if mechanism.masses and mechanism.gravity is None:
        _log.warning(
            "There are masses but no gravity, so they have no weight. For one: gravity = [0, -9.81]."
        )
    elif mechanism.dampers and not (mechanism.masses or found._loading.applied):
        _log.warning("Static forces leave out dampers, so every force is 0. Give a speed.")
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


def _friction(found: "Forces") -> None:
    if found.jammed:
        _log.warning(
            "Friction locks the mechanism at input %s: it jams, however hard it is driven. No forces balance "
            "it there, so none are given.",
            _runs(found.motion, found.jammed),
        )
    if held := sorted(set(found.self_locking) - set(found.jammed)):
        _log.warning(
            "It is self-locking at input %s: friction alone holds it there against its loads.",
            _runs(found.motion, held),
        )


def _couplings(found: "Forces") -> None:
    mechanism = found.motion.mechanism
    for name, slot in mechanism.slots.items():
        pushes = found.couplings[name]["force"][found._sound]
        # An open cam is taken to lie on the side that does the most pushing.
        pushes = pushes if slot.closed or pushes.sum() >= 0 else -pushes
        if slot.radius and (lifts := pushes < -_ROUNDING * abs(found._sizes[found._sound]).max(axis=1)).any():
            _log.warning(
                "The roller at %s would lift off cam %s at input %s. It needs a groove, or up to %.3g%s more "
                "to hold it on.",
                slot.point,
                name,
                _runs(found.motion, found._sound[lifts].tolist()),
                -pushes.min(),
                " N" if mechanism.unit else "",
            )
    if unsized := [name for name, belt in mechanism.belts.items() if not belt.is_sized]:
        _log.warning(
            "The pulleys of %s have no size, so the pull and their pins' reactions are only nominal. "
            "Give a `pitch`, or their `radii`.",
            _some(unsized),
        )


def _runs(motion: Motion, poses: Sequence[int]) -> str:
    """Each run of poses by its first and last inputs."""
    runs = np.split(poses, np.flatnonzero(np.diff(poses) > 1) + 1)
    return _some(
        (" to ".join(dict.fromkeys(_inputs(motion, pose) for pose in run[[0, -1]])) for run in runs), " and "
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
