"""What must follow when a mechanism is sketched anew: its centres of mass, and its inputs' ranges."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from catalog.mechanisms.mechanism import Mechanism

_SAME = 1e-9
# Past this sum of weights the centre is far outside a thin plate, and a stretch would fling it away.
_MOST_WEIGHT = 3


def reshaped_centre(mechanism: Mechanism, link: str, shape: Mapping[str, complex] | None) -> complex:
    """A link's centre of mass when its points are at `shape`. A midpoint or a centroid stays one."""
    centre = complex(*mechanism.masses[link].at)
    if not shape:
        return centre
    before = np.array([complex(*mechanism.points[point]) for point in shape])
    after = np.array(list(shape.values()))
    if (distances := abs(before - centre)).min() < _SAME * mechanism.size:
        return complex(after[distances.argmin()])
    drawn, made, offset = before - before.mean(), after - after.mean(), centre - before.mean()
    if (spread := np.vdot(drawn, drawn).real) == 0:
        return complex(after.mean() + offset)
    weights = np.linalg.lstsq(np.array([drawn.real, drawn.imag]), [offset.real, offset.imag], rcond=_SAME)[0]
    if abs(weights @ drawn - offset) < _SAME * mechanism.size and abs(weights).sum() < _MOST_WEIGHT:
        return complex(after.mean() + weights @ made)
    if abs(drawn @ made) > (1 + _SAME) * abs(np.vdot(drawn, made)):
        drawn, offset = drawn.conjugate(), offset.conjugate()
    return complex(after.mean() + offset * np.vdot(drawn, made) / spread)


def counted_from(mechanism: Mechanism, inputs: Sequence[float]) -> Mechanism:
    """A mechanism that has been sketched at these inputs, with its ranges counted from there."""
    if not mechanism.ranges:
        return mechanism
    ranges = []
    for each, ends, value in zip(mechanism.inputs, mechanism.ranges, inputs, strict=True):
        if ends and not ends[0] <= value <= ends[1]:
            logging.getLogger("catalog").warning(
                "%g is outside the range of %s, so the new sketch has no range there.", value, each.joint
            )
            ends = None
        ranges.append(ends and (ends[0] - value, ends[1] - value))
    return replace(mechanism, ranges=tuple(ranges))
