"""Checking the numbers that a caller gives for a motion."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import InputError
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

MAX_STEPS = 10_000_000
MAX_POSITIONS = 50_000_000
"""The most steps times points, or steps times links, in one motion."""
_LARGEST = 1e15


def checked_rows(mechanism: Mechanism, inputs: ArrayLike) -> Array:
    count = len(mechanism.inputs)
    values = checked_numbers("inputs", inputs)
    if values.ndim < 2 and (count == 1 or values.size == 0):
        values = values.reshape(values.size, count)
    if values.ndim != 2 or values.shape[1] != count:
        joints = ", ".join(each.joint for each in mechanism.inputs)
        shape = "(steps,)" if count == 1 else f"(steps, {count})"
        raise InputError(
            f"driving {joints} takes an array of shape {shape}, not {values.shape}.", option="inputs"
        )
    check_steps(mechanism, len(values))
    return values


def checked_speeds(speed: float | Sequence[float], count: int, option: str = "speed") -> Array:
    if isinstance(speed, int | float) and abs(speed) < _LARGEST:
        return np.array([speed] * count, dtype=float)
    speeds = checked_numbers(option, speed)
    if speeds.shape not in ((), (1,), (count,)):
        raise InputError(
            f"give one number, or one for each of the mechanism's inputs ({count}).", option=option
        )
    return speeds.repeat(count if speeds.size == 1 else 1)


def checked_numbers(key: str, given: ArrayLike) -> Array:
    """A checked copy, which the caller cannot change under the rates that are worked out later."""
    try:
        values = np.asarray(given).astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError):
        raise InputError("give real numbers, in rows of equal length.", option=key) from None
    if values.size and not -_LARGEST < values.min() <= values.max() < _LARGEST:
        raise InputError(f"every value must be a finite number below {_LARGEST:g}, and not NaN.", option=key)
    return values


def check_steps(mechanism: Mechanism, steps: int) -> None:
    most = min(MAX_STEPS, MAX_POSITIONS // max(len(mechanism.points), len(mechanism.links)))
    if steps > most:
        raise InputError(
            f"{steps:,} is over the limit of {most:,} for this mechanism. Solve it in parts.", option="steps"
        )
