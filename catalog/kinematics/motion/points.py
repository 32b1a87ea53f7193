"""Choosing the points of a mechanism to look at."""

from collections.abc import Iterable

from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism


def chosen_points(mechanism: Mechanism, names: Iterable[str] | None, option: str) -> list[str]:
    """These points, or by default those that are only traced, or else all that move."""
    if names is None:
        moving = [point for point in mechanism.points if point not in mechanism.links[mechanism.frame]]
        return [point for point in moving if point not in mechanism.pins] or moving
    points = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    for point in points:
        if not isinstance(point, str) or point not in mechanism.points:
            raise InputError(
                f"unknown point {point!r}. There are {', '.join(mechanism.points)}.", option=option
            )
    return points


def require_moving(mechanism: Mechanism, point: str) -> None:
    chosen_points(mechanism, [point], "point")
    if point in mechanism.links[mechanism.frame]:
        raise InputError(f"{point} is on the frame, so it never moves. Name another.", option="point")
