"""A motion as a header and a row for each pose."""

import math
from collections.abc import Iterator

import numpy as np

from catalog.kinematics.motion.motion import LINK_COLUMNS, POINT_COLUMNS, Motion


def motion_rows(motion: Motion) -> tuple[list[str], Iterator[list[float]]]:
    """Everything: the inputs, then J1.x, J1.y, J1.vx, … for each point, then crank.angle, … for each link."""
    header, arrays = _input_names(motion), [motion.inputs]
    for names, columns in ((motion.points, POINT_COLUMNS), (motion.angles, LINK_COLUMNS)):
        for name in names:
            header += [f"{name}.{part}" for parts in columns.values() for part in parts]
            arrays += [getattr(motion, table)[name] for table in columns]
    return header, (row.tolist() for row in np.column_stack(arrays))


def position_rows(motion: Motion) -> tuple[list[str], Iterator[list[float]]]:
    """For people: where the moving points are, without the noise of rounding."""
    mechanism = motion.mechanism
    moving = [name for name in motion.points if name not in mechanism.links[mechanism.frame]]
    header = _input_names(motion) + [f"{name}.{axis}" for name in moving for axis in "xy"]
    digits = 9 - math.floor(math.log10(mechanism.size))
    table = np.column_stack([motion.inputs, *(motion.points[name].round(digits) + 0.0 for name in moving)])
    return header, (row.tolist() for row in table)


def _input_names(motion: Motion) -> list[str]:
    count = len(motion.mechanism.inputs)
    return ["input"] if count == 1 else [f"input{number}" for number in range(1, count + 1)]
