"""The outlines of involute teeth, at any pressure angle.

A tooth is given by half the angle that it spans at each radius. An external one is what a rack leaves as it
rolls round the wheel, undercut included. A ring's gap is what its pinions sweep. So no mate can overlap it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.cad.travel import Array, Places

# Points on a flank.
_FLANK = 14
# The depth of a gap below the pitch circle, in addenda.
DEDENDUM = 1.25
# The least width of a tooth, and of the floor of a gap, in modules.
_NARROWEST = 0.05


class Form(NamedTuple):
    """The size of teeth. `pressure` is in radians, and each tooth is thinner by half the `backlash`."""

    module: float
    pressure: float
    backlash: float

    @property
    def addendum(self) -> float:
        """One module, unless the flanks lean so far that they would meet."""
        return self.module * 0.6 / max(math.tan(self.pressure), 0.6)

    @property
    def fewest_teeth(self) -> float:
        """Below this count a tooth is undercut."""
        return 2 * self.addendum / self.module / max(math.sin(self.pressure) ** 2, 1e-9)

    def half_width(self, height: float) -> float:
        """Of a rack's tooth, at a height above its pitch line."""
        return math.pi * self.module / 4 - self.backlash / 4 - height * math.tan(self.pressure)


def external_outline(teeth: int, form: Form) -> Places:
    """About the origin, with a tooth on the x axis."""
    return _repeated(*_external_flank(teeth, form), teeth)


def internal_outline(teeth: int, form: Form, pinions: Sequence[int]) -> Places:
    """The inner edge of a ring that meshes with pinions of so many teeth. A gap is on the x axis."""
    pitch = teeth * form.module / 2
    radii = np.linspace(pitch - form.addendum, pitch + DEDENDUM * form.addendum, _FLANK)
    halves = _involute(radii, teeth, form._replace(backlash=-form.backlash))
    for count in pinions:
        swept = _swept(radii, teeth, count, form) + form.backlash / 4 / pitch
        halves = np.maximum(halves, swept)
    narrowest = _NARROWEST * form.module / 2 / pitch
    # Where the gaps run together there is no tooth, so it starts farther out.
    first = np.flatnonzero(halves[:-1] >= math.pi / teeth - narrowest).max(initial=-1) + 1
    return _repeated(radii[first:], np.maximum(halves[first:], narrowest), teeth)


def rack_outline(first: int, last: int, form: Form) -> Places:
    """The edge of a rack along the x axis, with its teeth upwards, from one gap to another. Gap 0 is at 0."""
    pitch, floor = math.pi * form.module, -DEDENDUM * form.addendum
    flank = [complex(form.half_width(height), height) for height in (form.addendum, floor)]
    tooth = np.array([-flank[1].conjugate(), -flank[0].conjugate(), *flank])
    edge = (pitch * (np.arange(first, last) + 0.5)[:, None] + tooth).ravel()
    return np.concatenate([[complex(first * pitch, floor)], edge, [complex(last * pitch, floor)]])


def _external_flank(teeth: int, form: Form) -> tuple[Array, Array]:
    """Radii from the root to the tip, and half the tooth's angle at each."""
    pitch, depth = teeth * form.module / 2, form.addendum
    reached = pitch - depth
    # The points crowd at the root, where the flank turns most.
    radii = reached + 2 * depth * np.linspace(0, 1, _FLANK) ** 1.5
    # The rack's corner is `side` from the middle of its tooth, and passes each radius on its way in and out.
    side, along = form.half_width(depth) + form.backlash / 2, np.sqrt(np.maximum(radii**2 - reached**2, 0))
    gaps = side / pitch + abs(np.arctan2(along, reached) - along / pitch)
    halves = np.minimum(_involute(radii, teeth, form), math.pi / teeth - gaps)
    keep = (halves * radii >= _NARROWEST * form.module / 2) | (radii <= pitch)
    radii, halves = radii[keep], np.maximum(halves[keep], _NARROWEST / teeth)
    return np.append(pitch - DEDENDUM * depth, radii), np.append(halves[0], halves)


def _involute(radii: Array, teeth: int, form: Form) -> Array:
    """Inside the base circle, where there is no involute, the flank runs straight to the centre."""
    pitch = teeth * form.module / 2
    angles = np.arccos(np.minimum(pitch * math.cos(form.pressure) / radii, 1))
    at_base = form.half_width(0) / pitch + math.tan(form.pressure) - form.pressure
    return np.asarray(at_base - np.tan(angles) + angles)


def _swept(radii: Array, teeth: int, pinion: int, form: Form) -> Array:
    """Half the angle that a pinion's tooth sweeps at each radius of its ring."""
    own, halves = _external_flank(pinion, form)
    fine = np.linspace(own[0], own[-1], 8 * _FLANK)
    apart = (teeth - pinion) * form.module / 2
    cosines = (radii[:, None] ** 2 - apart**2 - fine**2) / (2 * apart * fine)
    turns = np.arccos(np.clip(cosines, -1, 1))
    lead = abs(np.angle(apart + fine * np.exp(1j * turns)) - turns * pinion / teeth)
    angles = lead + np.interp(fine, own, halves) * pinion / teeth
    return np.asarray(np.where(abs(cosines) <= 1, angles, 0).max(axis=1))


def _repeated(radii: Array, halves: Array, teeth: int) -> Places:
    """All round, anticlockwise, with a point in the middle of each tip and each floor."""
    flank = radii * np.exp(1j * halves)
    one = np.concatenate([flank.conj(), radii[-1:], flank[::-1], radii[:1] * np.exp(1j * math.pi / teeth)])
    return np.asarray(np.exp(2j * np.pi * np.arange(teeth) / teeth)[:, None] * one).ravel()
