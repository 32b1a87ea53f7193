"""What three samples of a group's leeway say about the way between them.

A lock or a change point is a zero of the leeway. The samples' curvature bounds it between them, so a design
is either clear of zero, or plainly locked, or in doubt. One in doubt is solved again with more care.
"""

from catalog._native import Floats, kernel
from catalog._native.packs import WIDTH, Pack, choose, load, magnitude, positives, store

KEPT = 2
"""How many earlier samples of each leeway there are, the newest first."""
ALL = (1 << WIDTH) - 1

# The solver may take a dip to this for a change point, and a pose this far past a limit for one at it.
_GRAZE = 1e-7
# Below this a pose is singular, and which side it is on is for the solver to say.
_SINGULAR = 1e-10
# Where the curvature passes through zero, the third derivative still bends the way.
_LEAST_CURVATURE = 0.3


@kernel
def _clear(start: Pack, end: Pack, sag: Pack) -> int:
    """Lanes in which a leeway that sags by no more than so much has no zero but those that its ends show."""
    least = choose(start - end, end, start)
    return positives(least - sag - _GRAZE) | positives(magnitude(end - start) - 4.0 * sag) | positives(-least)


@kernel
def doubts(history: Floats, leeway: Pack, before: float, step: float) -> int:
    """Note a new sample, and return the lanes in doubt. `before` is the step before, or 0 after a corner."""
    last, earlier = load(history, 0), load(history, WIDTH)
    sure = positives(leeway - _SINGULAR) | positives(-leeway - _GRAZE)
    if before > 0:
        bend = magnitude((leeway - last) * (1 / step) - (last - earlier) * (1 / before)) * (
            2 / (before + step)
        )
        # Four times the sag of a parabola.
        sag = 0.5 * (bend + _LEAST_CURVATURE)
        sure &= _clear(earlier, last, sag * (before * before)) & _clear(last, leeway, sag * (step * step))
    store(history, WIDTH, last)
    store(history, 0, leeway)
    return ALL & ~sure
