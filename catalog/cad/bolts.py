"""The bolt that a hole takes: how much room its head and its nut need, and the lengths that are sold."""

import math
from typing import NamedTuple

from catalog.cad.sizes import Sizes, check_length
from catalog.errors import InputError

# By thread, in mm: the greater of a head's diameter and a nut's across its corners, the height of a pan head
# (ISO 7045; from M12 a hexagon head, ISO 4017), and the height of a lock nut (DIN 985).
_METRIC = {
    1.6: (3.7, 1.3, 2.5),
    2: (4.7, 1.6, 2.8),
    2.5: (5.8, 2.1, 3.5),
    3: (6.4, 2.4, 4),
    4: (8.1, 3.1, 5),
    5: (9.5, 3.7, 5),
    6: (12, 4.6, 6),
    8: (16, 6, 8),
    10: (20, 7.5, 10),
    12: (22, 7.5, 12),
    16: (28, 10, 16),
    20: (35, 12.5, 20),
    24: (42, 15, 24),
    30: (54, 18.7, 30),
}
# The same in holes, for a hole that suits no thread.
_IN_PROPORTION = (2, 0.75, 1)
# A hole may be so much wider than its bolt.
_LOOSEST = 1.25
_SHORT_LENGTHS = (3, 4, 5, 6, 8, 10, 12, 16)
# The step between lengths, up to each of these.
_LENGTH_STEPS = ((70, 5), (160, 10), (math.inf, 20))
# No head or nut is left more layers than this. So thin a sheet takes eyelets, which are flush.
_MOST_LAYERS = 40


class Bolts(NamedTuple):
    """In the mechanism's unit. `head` is the diameter of a head, a nut and a spacer alike.

    `thread` is such as "M3", or None if the hole suits none. `millimetres` is the length of the unit.
    """

    thread: str | None
    head: float
    head_height: float
    nut_height: float
    millimetres: float

    def length(self, grip: float) -> float:
        """The shortest bolt that goes through so much and its nut. Without a nut it is a pin, cut to size."""
        least = grip + self.nut_height
        if self.thread is None or not self.nut_height:
            return float(f"{least:.12g}")
        least *= self.millimetres * (1 - 1e-9)
        step = next(step for most, step in _LENGTH_STEPS if least <= most)
        sold = next((each for each in _SHORT_LENGTHS if each >= least), step * math.ceil(least / step))
        return float(f"{sold / self.millimetres:.12g}")

    def name(self, length: float) -> str:
        """As a shop lists it. A metric bolt's length is in mm, whatever the unit."""
        return f"{self.thread} x {length * self.millimetres:.6g}" if self.thread else f"{length:.6g} long"


def bolts_for(
    sizes: Sizes,
    millimetres: float,
    head: float | None = None,
    head_height: float | None = None,
    nut_height: float | None = None,
) -> Bolts:
    """The sizes that are given, and for the rest those of the largest metric bolt that the hole takes."""
    check_length("head", head)
    if head is not None and head <= sizes.hole:
        raise InputError(f"must be more than the hole, {sizes.hole:g}, or it falls through.", option="head")
    tallest = _MOST_LAYERS * sizes.thickness
    for option, height in (("head_height", head_height), ("nut_height", nut_height)):
        check_length(option, height, zero=True)
        if height is not None and height > tallest:
            raise InputError(
                f"is over {_MOST_LAYERS} times the thickness, {sizes.thickness:g}.", option=option
            )
    hole = sizes.hole * millimetres * (1 + 1e-9)
    thread = max((each for each in _METRIC if each <= hole <= _LOOSEST * each), default=None)
    scale, row = (1 / millimetres, _METRIC[thread]) if thread else (sizes.hole, _IN_PROPORTION)
    usual = [float(f"{scale * each:.12g}") for each in row]
    if usual[2] > tallest:
        thread, usual[1:] = None, (0, 0)
    return Bolts(
        f"M{thread:g}" if thread else None,
        float(head or usual[0]),
        float(usual[1] if head_height is None else head_height),
        float(usual[2] if nut_height is None else nut_height),
        millimetres,
    )
