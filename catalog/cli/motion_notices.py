"""Saying where and why a motion stopped."""

import logging
import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from catalog.kinematics.motion.motion import Motion


def limit_notice(motion: "Motion") -> None:
    """Also says what else would surprise. `follow` has already named a row that is out of reach."""
    for notice in motion.notices:
        logging.getLogger("catalog").warning("%s", notice.text)
    if motion.limit is None or motion.out_of_reach is not None:
        return
    limit = motion.limit if isinstance(motion.limit, tuple) else (motion.limit,)
    joints = [each.joint for each in motion.mechanism.inputs]
    place = (
        f"input {limit[0] + 0.0:.10g}"
        if len(limit) == 1
        else ", ".join(f"{joint} = {value + 0.0:.6g}" for joint, value in zip(joints, limit, strict=True))
    )
    asked = motion._asked
    logging.getLogger("catalog").warning(
        "%s at %s%s.%s",
        "The mechanism locks" if motion.stopped_by is None else f"The range of {motion.stopped_by} ends",
        place,
        f", so {len(motion):,} of the {asked:,} poses are given" if len(motion) < asked else "",
        _other_limit(motion, limit[0]) if len(limit) == 1 and motion.stopped_by is None else "",
    )


def rates_notice(motion: "Motion") -> None:
    """For output that has accelerations in it."""
    from catalog.kinematics.motion.cycles import corner_notice

    if corners := corner_notice(motion):
        logging.getLogger("catalog").warning("%s", corners)


def _other_limit(motion: "Motion", limit: float) -> str:
    from catalog.kinematics.motion.motion import limit_towards

    mechanism = motion.mechanism
    far = 10 * mechanism.size if mechanism.inputs[0].joint in mechanism.sliders else 720
    others = (limit_towards(motion, stroke) for stroke in (-far, far))
    other = next((each for each in others if each is not None and not math.isclose(each, limit)), None)
    return "" if other is None else f" The other way it locks at {other + 0.0:.10g}."
