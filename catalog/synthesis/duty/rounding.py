"""Putting a draft's pivots on a grid and its lengths at whole steps, a few at a time with a refit between."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from catalog.synthesis.duty import demands as kinds
from catalog.synthesis.duty.asking import Demand, at_one_place
from catalog.synthesis.duty.duty import Duty
from catalog.synthesis.duty.problem import Draft

# So many of the nearest multiples are tried for a dimension that will not go with the others.
_CHOICES = 4
_BATCHES = 3
_HAIR = 1e-12


class Length(NamedTuple):
    """Two points of a link. If they close a triangle, `apex` is its third corner."""

    first: int
    second: int
    apex: int | None = None


class Coordinate(NamedTuple):
    """The x or y of a pivot, by its slot in the design."""

    slot: int


def rounded(
    draft: Draft, duty: Duty, held: Collection[int], refit: Callable[[Draft, list[Demand]], bool]
) -> list[Demand] | None:
    """Round the draft in place, and give the demands that keep it so. None if some dimension will not go.

    `refit` makes a draft meet such demands, and says whether it still keeps the limits.
    """
    fixed: list[Demand] = []

    def accepted(more: list[Demand]) -> bool:
        trial = draft.copy()
        if keeps := refit(trial, fixed + more):
            draft.vector[:] = trial.vector
            fixed.extend(more)
        return keeps

    # A traced point that is within a step of a pin becomes that pin.
    loops, step = draft.loops, (duty.target.round or 0) / duty.size
    near = [
        pin
        for pin in loops.pins[loops.structure.effector]
        if abs(draft.points[pin] - draft.points[loops.traced]) < step
    ]
    merged = any(accepted(at_one_place(pin, loops.traced)) for pin in near)
    dimensions = list(_dimensions(draft, held, merged))
    # Closing a triangle may move its corner far, so that is done while the other dimensions can still give.
    lengths = [each for each in dimensions if isinstance(each, Length)]
    closing = [each for each in lengths if each.apex is not None]
    sides = [each for each in lengths if each.apex is None and any({*each[:2]} <= {*one} for one in closing)]
    others = [each for each in dimensions if each not in (*sides, *closing)]
    batches: list[Sequence[Length | Coordinate]] = [sides, closing]
    for batch in batches + [others[start::_BATCHES] for start in range(_BATCHES)]:
        if not batch or accepted([part for each in batch for part in next(_choices(draft, duty, each), [])]):
            continue
        for each in batch:
            if not any(map(accepted, _choices(draft, duty, each))):
                return None
    return fixed


def _dimensions(draft: Draft, held: Collection[int], merged: bool) -> Iterator[Length | Coordinate]:
    """The pivots' coordinates, and for each moving link a base and two sides to each further point."""
    loops, at = draft.loops, draft.points
    for link in loops.pins:
        points = loops.pins[link] if merged else loops.carried_points(link)
        if link == loops.structure.frame:
            yield from (Coordinate(2 * pin + axis) for pin in points if pin not in held for axis in (0, 1))
        elif len(points) > 1:
            first, second = max(
                combinations(points, 2),
                key=lambda ends: (sum(end in held for end in ends), abs(at[ends[0]] - at[ends[1]])),
            )
            lengths = [Length(first, second)]
            for point in sorted(set(points) - {first, second}):
                near, far = sorted((first, second), key=lambda end: abs(at[end] - at[point]))
                lengths += [Length(near, point), Length(far, point, near)]
            yield from (each for each in lengths if each.first not in held or each.second not in held)


def _choices(draft: Draft, duty: Duty, dimension: Length | Coordinate) -> Iterator[list[Demand]]:
    """The demands for each multiple that the dimension may take, nearest first."""
    step, at = (duty.target.round or 0) / duty.size, draft.points
    flat: dict[int, Demand] = {}
    if isinstance(dimension, Coordinate):
        zero, low, high = (
            (each.real, each.imag)[dimension.slot % 2] for each in (-duty.centre / duty.size, *duty.pivots)
        )
        demand, value = Demand(kinds.SLOT, 0, dimension.slot, exact=True), draft.vector[dimension.slot]
    else:
        first, second, apex = dimension
        zero, low, high = 0.0, step if draft.loops.traced in (first, second) else duty.shortest, duty.longest
        if apex is not None:
            one, other = abs(at[first] - at[apex]), abs(at[second] - at[apex])
            low, high = max(low, abs(one - other) - step / 2), min(high, one + other + step / 2)
            # The sides of a flat triangle say too little about its height.
            in_line = Demand(kinds.WIDTH, first, second, apex, exact=True)
            flat = {round(side / step): in_line for side in (abs(one - other), one + other)}
        demand, value = Demand(kinds.LENGTH, 0, first, second, exact=True), abs(at[first] - at[second])
        low = max(low, step)
    nearest = round((min(max(value, low), high) - zero) / step)
    counts = sorted(
        range(nearest - _CHOICES, nearest + _CHOICES + 1), key=lambda n: abs(zero + n * step - value)
    )
    for count in [n for n in counts if low - _HAIR <= zero + n * step <= high + _HAIR][:_CHOICES]:
        yield [demand._replace(bound=zero + count * step), *([flat[count]] if count in flat else [])]
