"""What a user should know about a motion that looks wrong and is not. Nothing here is logged."""

import cmath
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.solver.branch import MAX_TURNS, Branch, branch_of
from catalog.kinematics.solver.exact_lengths import Lengths, exact_lengths
from catalog.kinematics.solver.leaving import Leaving
from catalog.kinematics.solver.near_misses import Miss, change_points
from catalog.kinematics.solver.ways import Departure
from catalog.mechanisms.algebra import Array

# How near, in radians or sizes, a motion must come to a missed change point to be bent by it.
_FELT = 0.02
_AT_END = _UNTURNED = 1e-8


@dataclass(frozen=True, slots=True)
class Notice:
    """Why a motion looks wrong and is not, and what to do about it.

    Attributes
    ----------
    kind : str
        One of "dead-centre", "change-point", "near-miss", "slot-end", "rough-curve" and "no-repeat".
    summary : str
        What happened.
    remedy : str
        What to do if that was not meant.
    lengths : mapping of (str, str) to float
        The lengths that make a near miss exact, if any do.

    Examples
    --------
    >>> from catalog import example, solve
    >>> solve(example("four-bar")).notices
    ()
    """

    kind: Literal["dead-centre", "change-point", "near-miss", "slot-end", "rough-curve", "no-repeat"]
    summary: str
    remedy: str
    lengths: Mapping[tuple[str, str], float] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return f"{self.summary} {self.remedy}"


def notices(branch: Branch, inputs: Array) -> tuple[Notice, ...]:
    """For the motion through some rows of inputs. Where it locks, the last row should be that limit."""
    if not len(inputs):
        return ()
    return (*_on_the_way(branch), *_on_near_misses(branch, inputs), *_on_couplings(branch, inputs))


def _on_couplings(branch: Branch, inputs: Array) -> Iterator[Notice]:
    """What no linkage of pins and sliders would do."""
    mechanism, curves = branch.locked.mechanism, branch.tables.curves
    travels = branch.travels(inputs)[-1:].ravel() * branch.locked.size if curves and inputs[-1].any() else ()
    for (name, curve), travel in zip(curves.items(), travels, strict=False):
        if not curve.closed and min(travel, curve.length - travel) < _AT_END * curve.length:
            where = ",".join(f"{value:.6g}" for value in inputs[-1])
            yield Notice(
                "slot-end",
                f"At input {where} {mechanism.slots[name].point} comes to the end of the slot {name}.",
                "To go on, lengthen its curve, or say closed = true if it is a loop.",
            )
    for name in (name for name, curve in curves.items() if curve.is_rough):
        yield Notice(
            "rough-curve",
            f"The curve of the slot {name} wiggles from row to row, and so do the rates and the forces.",
            "If rounding did that, give its rows more digits, or give fewer rows.",
        )
    is_turned = mechanism.couplings and branch.tables.slides == [False]
    if is_turned and not branch.period and inputs[-1, 0] == MAX_TURNS * 360:
        yield Notice(
            "no-repeat",
            f"The whole motion does not repeat within {MAX_TURNS} turns, so the sweep ends there.",
            "Give the input a range to see less of it.",
        )


def _on_the_way(branch: Branch) -> Iterator[Notice]:
    """Which branch was taken from a singular sketch, unless the sketch itself showed it."""
    if not isinstance(branch, Leaving) or len(branch.siblings) < 2:
        return
    taken, other = branch.siblings[:2]
    passes = branch.passes()
    if not passes and not taken.unshown and not taken.merit.against_sketch:
        return
    count = len(branch.siblings)
    others = f"2 to {count} give the others" if count > 2 else "2 gives the other"
    yield Notice(
        "change-point" if passes else "dead-centre",
        f"The sketch is at a {'change point' if passes else 'dead centre'}, where branches meet. This is the "
        f"one on which {_difference(branch, taken, other)}.",
        "For another, sketch it a little way along that one."
        if branch.locked.couplings
        else f"--assembly {others}.",
    )


def _difference(branch: Branch, taken: Departure, other: Departure) -> str:
    if taken.merit.frozen_pins < other.merit.frozen_pins:
        return "no two links stay folded together"
    if taken.merit.separate_turns < other.merit.separate_turns:
        return "opposite links stay parallel"
    turns = {link: (taken.motions[link][0], other.motions[link][0]) for link in taken.links}
    widest = max(abs(own - theirs) for own, theirs in turns.values())
    joint = branch.locked.mechanism.inputs[0].joint
    given = f"the input at {joint} {'rises' if taken.strokes[0] > 0 else 'falls'}"
    if widest < _UNTURNED:
        link = max(turns, key=lambda link: abs(taken.motions[link][1] - other.motions[link][1]))
        quarter = round(cmath.phase(taken.motions[link][1] - other.motions[link][1]) / (cmath.pi / 2))
        return f"{link} goes farther {('right', 'up', 'left', 'down')[quarter]} as {given}"
    link = next(link for link, (own, theirs) in turns.items() if abs(own - theirs) >= 0.1 * widest)
    own, theirs = turns[link]
    pace = "" if own * theirs <= 0 else " faster" if abs(own) > abs(theirs) else " more slowly"
    return f"{link} turns {'anti' * (own > 0)}clockwise{pace} as {given}"


def _on_near_misses(branch: Branch, inputs: Array) -> Iterator[Notice]:
    misses = _change_points(branch, inputs)
    missed = (miss for miss in misses if miss.by_a_hair and not miss.exact)
    met = [(at, miss) for miss in missed for at in _meetings(branch, miss, inputs)]
    if not met:
        return
    at, miss = min(met, key=lambda each: np.abs(each[0]).max())
    locks = branch.limit_towards(at + branch.in_units(_FELT * at / (np.abs(at).max() or 1))) is not None
    lengths = _remedy(branch, misses, inputs)
    rows = ", ".join(f"{_key(*ends)} = {length:.13g}" for ends, length in lengths.items())
    where = ",".join(f"{value:.4g}" for value in at)
    effect = "lock" if locks else "turn sharply onto the other branch"
    remedy = (
        f"make it exact with these [lengths]: {rows}"
        if lengths
        else "give the points and angles to twelve digits."
    )
    yield Notice(
        "near-miss",
        f"Near input {where} the links {', '.join(miss.links)} miss a change point by only {miss.gap:.2g}, "
        f"so they {effect} there.",
        f"If rounding did that, as to a parallelogram or a kite, {remedy}",
        lengths,
    )


def _change_points(branch: Branch, inputs: Array) -> list[Miss]:
    return [miss for knots in branch.knots(inputs) for miss in change_points(branch, knots)]


def _meetings(branch: Branch, miss: Miss, inputs: Array) -> Iterator[Array]:
    """The inputs at which the motion meets a miss. One input's knots are those of its whole branch."""
    if inputs.shape[1] > 1:
        yield miss.inputs
        return
    margin = float(branch.in_units(np.array([_FELT]))[0])
    low, high = min(inputs.min(), 0) - margin, max(inputs.max(), 0) + margin
    laps = (0, -branch.period) if branch.period else (0,)
    yield from (miss.inputs + lap for lap in laps if low <= miss.inputs[0] + lap <= high)


def _remedy(branch: Branch, misses: list[Miss], inputs: Array) -> Lengths:
    """Lengths that have been tried. The branch that they open may lead to one more miss, as in a rhombus."""
    mechanism, lengths = branch.locked.mechanism, Lengths()
    with suppress(CatalogError):
        for _ in range(3):
            more = exact_lengths(mechanism, misses)
            lengths |= more
            mended = branch_of(replace(branch.locked.mechanism, lengths=lengths))
            mechanism, misses = mended.locked.mechanism, _change_points(mended, inputs)
            if all(miss.exact for miss in misses):
                return lengths
            if not more:
                break
    return {}


def _key(first: str, second: str) -> str:
    """As TOML has it."""
    key = f"{first}-{second}"
    return key if re.fullmatch("[A-Za-z0-9_-]+", key) else json.dumps(key, ensure_ascii=False)
