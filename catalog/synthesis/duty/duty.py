"""A target in the search's own units: about its centre, with its size and its greatest load as 1."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from catalog.synthesis.limits import Box
from catalog.synthesis.target import Target

Vectors: TypeAlias = NDArray[np.complex128]
Corners: TypeAlias = tuple[complex, complex]

EVERYWHERE = complex(-math.inf, -math.inf), complex(math.inf, math.inf)


class Duty:
    def __init__(self, target: Target, rows: Sequence[int] | None = None) -> None:
        """With `rows`, only those rows of the target, at the scale of the whole."""
        self.target, self.size, rules = target, target.size, target.rules
        self.rows = list(range(len(target.rows)) if rows is None else rows)
        places = target.rows[:, 0] + 1j * target.rows[:, 1]
        self.centre = complex(places.mean())
        self.places: Vectors = (places[self.rows] - self.centre) / self.size
        self.headings: Vectors | None = (
            np.exp(1j * np.radians(target.rows[self.rows, 2])) if target.kind == "poses" else None
        )
        self.loaded = target.loads is not None
        loads = np.array(target.loads) @ [1, 1j] if self.loaded else np.zeros_like(places)
        self.force = float(np.abs(loads).max()) or 1.0
        self.loads: Vectors = (loads[self.rows] / self.force).astype(complex)
        self.tolerance = None if target.good_enough is None else target.good_enough / self.size
        self.longest, self.shortest = rules.longest / self.size, rules.shortest / self.size
        self.box = self._corners(rules.box, self.centre)
        self.pivots = overlap(self.box, self._corners(rules.pivots, self.centre))
        self.effector_pins = self._corners(rules.effector_pins, 0)

    def _corners(self, box: Box | None, centre: complex) -> Corners:
        if box is None:
            return EVERYWHERE
        return (complex(*box[0]) - centre) / self.size, (complex(*box[1]) - centre) / self.size


def overlap(first: Corners, second: Corners) -> Corners:
    return (
        complex(max(first[0].real, second[0].real), max(first[0].imag, second[0].imag)),
        complex(min(first[1].real, second[1].real), min(first[1].imag, second[1].imag)),
    )


def clipped(places: Vectors, box: Corners) -> Vectors:
    inside: Vectors = places.real.clip(box[0].real, box[1].real) + 1j * places.imag.clip(
        box[0].imag, box[1].imag
    )
    return inside


def key_rows(target: Target, most: int) -> list[int]:
    """The rows that say most about a long target. Each is the farthest from the way through those before."""
    if len(target.rows) <= most:
        return list(range(len(target.rows)))
    whole = Duty(target)
    headings = whole.places * 0 if whole.headings is None else whole.headings
    columns, keys = (whole.places, headings / 4, whole.loads / 4), [0, len(target.rows) - 1]
    while len(keys) < most:
        strays = sum(np.abs(column - np.interp(whole.rows, keys, column[keys])) for column in columns)
        # A straight stretch of the target is curved in the inputs, so it needs rows too.
        apart = np.abs(whole.places[:, None] - whole.places[keys]).min(axis=1)
        need = strays + apart / 4
        need[keys] = -1
        keys = sorted([*keys, int(need.argmax())])
    return keys
