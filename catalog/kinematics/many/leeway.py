"""What three samples of a group's leeway say about the way between them, and the way ahead.

A lock or a change point is a zero of the leeway. Its samples bound it between them by their curvature, so a
design is either clear of zero, or plainly locked, or in doubt. A design in doubt is solved again in finer steps.
"""

from catalog._native import Floats, kernel
from catalog._native.packs import WIDTH, Pack, choose, load, magnitude, positives, store

ZERO = 3e-9
"""A leeway this near to zero is always in doubt."""
KEPT = 3
"""How many earlier samples of each leeway there are, the newest first."""
ALL = (1 << WIDTH) - 1

# The solver takes a leeway that dips nearly to zero for a change point.
_GRAZE = 1e-7
# Where the curvature passes through zero, the third derivative still bends the way.
_LEAST_CURVATURE = 0.3
# Slope² over leeway times curvature is 2 on the way to a change point, 4 to a cusp, and unbounded to a lock.
_STRAIGHT = 6.0


@kernel
def _clear(start: Pack, end: Pack, sag: Pack) -> int:
    """Lanes in which a leeway that sags by no more than so much has no zero but those that its ends show."""
    least = choose(start - end, end, start)
    return positives(least - sag - _GRAZE) | positives(magnitude(end - start) - 4.0 * sag) | positives(-least)


@kernel
def doubts(history: Floats, leeway: Pack, before: float, step: float) -> int:
    """Note a new sample, and return the lanes in doubt. `before` is the step before, or 0 after a corner."""
    last, earlier = load(history, 0), load(history, WIDTH)
    sure = positives(magnitude(leeway) - ZERO)
    if before > 0:
        bend = magnitude((leeway - last) * (1 / step) - (last - earlier) * (1 / before)) * (
            2 / (before + step)
        )
        # Four times the sag of a parabola.
        sag = 0.5 * (bend + _LEAST_CURVATURE)
        sure &= _clear(earlier, last, sag * (before * before)) & _clear(last, leeway, sag * (step * step))
    store(history, 2 * WIDTH, earlier)
    store(history, WIDTH, last)
    store(history, 0, leeway)
    return ALL & ~sure


@kernel
def folds(history: Floats, first: float, second: float, step: float, ahead: float) -> int:
    """Lanes whose last three samples, two steps apart, run straight to a lock: soon, and well before `ahead`."""
    last, middle, oldest = load(history, 0), load(history, WIDTH), load(history, 2 * WIDTH)
    early, late = (oldest - middle) * (1 / first), (middle - last) * (1 / second)
    bend = (early - late) * (2 / (first + second))
    fall = late - bend * (0.5 * second)
    straight = positives(early * late - _STRAIGHT * middle * magnitude(bend))
    return straight & positives(fall * min(2 * step, 0.75 * ahead) - last)
