"""What a reader of some forces must be told."""

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from catalog.kinematics.motion.cycles import corner_notice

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
    def at(pose: int) -> str:
        return ",".join(f"{value:.6g}" for value in np.atleast_1d(found.motion.inputs[pose]))

    if dead := found.dead_centres:
        _log.warning(
            "There is a dead centre at input %s. Forces can grow without bound there, so do not rely on "
            "%s; the peaks leave %s out.",
            _some(map(at, dead), " and "),
            *(("that row", "it") if len(dead) == 1 else ("those rows", "them")),
        )
    # A determinant that changes sign has passed through zero.
    turned = np.unique(np.nonzero(found._regularity[1:] * found._regularity[:-1] < 0)[0]).tolist()
    if passed := [pose for pose in turned if pose not in dead and pose + 1 not in dead]:
        _log.warning(
            "A dead centre is passed between inputs %s. Reactions there can be far above their peaks.",
            _some((f"{at(pose)} and {at(pose + 1)}" for pose in passed), "; "),
        )


def _idle_links(found: "Forces") -> None:
    for unknown, sizes in zip(found._joints.unknowns, found._sizes.T, strict=True):
        idle = unknown.part == "drive" and unknown.input is None
        if idle and (abs(sizes) > _ROUNDING * abs(found._sizes).max(axis=1)).any():
            _log.warning(
                "Link %s is free to spin on %s, but has a torque on it. It is taken as fixed to link %s.",
                unknown.link,
                unknown.joint.name,
                unknown.other,
            )


def _some(names: Iterable[str], between: str = ", ") -> str:
    every = list(dict.fromkeys(names))
    more = f" and {len(every) - _LISTED:,} more" if len(every) > _LISTED else ""
    return between.join(every[:_LISTED]) + more
