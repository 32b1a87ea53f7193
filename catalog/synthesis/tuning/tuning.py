"""Measuring a design of the user's own against a target, and tuning it."""

from __future__ import annotations

import copy
import logging
import math
import threading
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from catalog._arguments import require
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.candidates import refuse_idle
from catalog.synthesis.design import DESIGN_FIELDS, Design, strokes_of
from catalog.synthesis.judge import TRACED, Verdict
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.refusal import refusal, why_none
from catalog.synthesis.run import Run, check_seconds
from catalog.synthesis.target import Target
from catalog.synthesis.tuning.afield import can_search, with_one_input, with_several_inputs
from catalog.synthesis.tuning.own import Own, require_tunable
from catalog.synthesis.tuning.refitting import refitted, worth

# The share of the time that the nearest better design may take, before the search goes farther afield.
_NEAR_SHARE = 0.6
_EXACT, _SLIGHT = 1e-9, 0.1


@dataclass(frozen=True)
class Assessment:
    """How well a mechanism meets a target, as `assess` returns it.

    Attributes
    ----------
    design
        Its figures, such as `error`, `magnification` and `built_error`. It is None if the mechanism does not
        get through the target's motion.
    broken
        By how much it breaks each limit, by the limit's key and in the limit's unit.

    Examples
    --------
    >>> Assessment(None, {"longest": 12.0}).faults
    ['longest by 12 (a link is too long)']
    """

    design: Design | None
    broken: Mapping[str, float]

    @property
    def error(self) -> float | None:
        """The design's error, or None if there is no design."""
        return None if self.design is None else self.design.error

    @property
    def faults(self) -> list[str]:
        """What is broken, in words."""
        return [refusal(name, excess) for name, excess in self.broken.items()]

    def to_dict(self) -> dict[str, Any]:
        """As `catalog assess --format json` prints it: the design's fields, with `broken` and `faults`."""
        figures = self.design.to_dict() if self.design else dict.fromkeys(DESIGN_FIELDS)
        return figures | {"broken": dict(self.broken), "faults": self.faults}


def assess(
    mechanism: Mechanism, target: Target, *, point: str | None = None, effector: str | None = None
) -> Assessment:
    """Measure a mechanism against a target, as it is and where it is.

    Its inputs take the values within their ranges that come nearest to the target. Default limits give way
    to it, so only those that the target names can be broken.

    Parameters
    ----------
    mechanism
        Any mechanism that moves, in the target's unit.
    target
        What it should do.
    point, effector
        The traced point and its link. Name one of them if the mechanism leaves a choice.

    Returns
    -------
    Assessment
        Its figures, and the limits that it breaks.

    Examples
    --------
    >>> from catalog import example, solve
    >>> four_bar = example("four-bar")
    >>> path = solve(four_bar, [0, 60, 120]).points["P"]
    >>> round(assess(four_bar, Target(points=path + [0, 1])).error, 2)
    0.72
    """
    require(target, Target, "read_target or Target(...)")
    return Assessment(*_as_it_is(Own(mechanism, target, (), effector, point)))


def _as_it_is(own: Own) -> Verdict:
    """The verdict at the nearest inputs. If those just break a limit, inputs beside them may keep it."""
    verdict, target = own.judged(own.sketch, own.inputs, tuned=False), own.target
    slight = (
        key in LIMITS
        and (LIMITS[key].moves or key == "effector_pins")
        and excess < _SLIGHT * LIMITS[key].scale(target)
        for key, excess in verdict.broken.items()
    )
    if verdict.design and verdict.broken and all(slight) and not target.is_closed:
        still = copy.copy(own)
        still.held = {*own.sketch.points, *own.sketch.sliders}
        if (beside := refitted(still, own.sketch, own.inputs, Run()).design) is not None:
            second = own.judged(own.sketch, beside.inputs, tuned=False)
            if not second.broken and beside.error < 2 * verdict.design.error:
                return second
    return verdict


def refit(
    mechanism: Mechanism,
    target: Target,
    hold: Collection[str] = (),
    *,
    point: str | None = None,
    effector: str | None = None,
    seconds: float | None = None,
    stop: threading.Event | None = None,
) -> Design:
    """Hold some points of a mechanism, and move the others a little so that it meets a target better.

    This is the first part of `synthesize(start=...)`, which then also searches farther afield. The design
    keeps the mechanism's names, unit, other points, ranges, masses, loads, springs, dampers and friction.

    Parameters
    ----------
    mechanism
        A mechanism of pins and sliders, in the target's unit.
    target
        What it should do. Default limits give way to the mechanism, and `move` bounds the change.
    hold
        The points that stay where they are. A slider stays with its block's pin, and a cylinder with both.
    point, effector
        The traced point and its link. Name one of them if the mechanism leaves a choice.
    seconds
        The most time to take. It usually needs a few seconds.
    stop
        Setting this ends the work early.

    Returns
    -------
    Design
        The tuned design, whose `before` and `moved` say what changed. If none keeps the target's limits,
        CatalogError says which stood in the way.

    Examples
    --------
    >>> from catalog import example, solve
    >>> four_bar = example("four-bar")
    >>> target = Target(points=solve(four_bar, [0, 60, 120]).points["P"] + [0, 1])
    >>> design = refit(four_bar, target, hold=["O", "C"])
    >>> design.before.error > 0.5, design.error < 1e-9, sorted(design.moved)
    (True, True, ['A', 'B', 'P'])
    """
    require(target, Target, "read_target or Target(...)")
    check_seconds(seconds)
    require_tunable(mechanism)
    own = Own(mechanism, target, [hold] if isinstance(hold, str) else hold, effector, point)
    return tuned(own, Run(seconds=seconds, stop=stop or threading.Event()), afield=False)


def tuned(
    own: Own,
    run: Run,
    check: Callable[[Verdict], Verdict] = lambda verdict: verdict,
    progress: Callable[[float, list[Design], int], None] | None = None,
    *,
    afield: bool = True,
    spacing: float | None = None,
) -> Design:
    """The best of the design as it is, the nearest better one, and what a search finds `afield`."""
    structure, target = own.structure, own.target
    refuse_idle(structure.chain, structure.frame, structure.effector, structure.actuators)
    for key, value in own.eased.items():
        degrees = "°" * (LIMITS[key].unit == "angle")
        logging.getLogger("catalog").info(
            "The default %s gives way to your design, and is %.4g%s.", key, value, degrees
        )
    verdicts = [check(_as_it_is(own))]
    before, exact = verdicts[0].design, _EXACT * (180 if target.kind == "function" else target.size)

    if before and (
        faults := Assessment(
            before, {key: by for key, by in verdicts[0].broken.items() if key in LIMITS}
        ).faults
    ):
        logging.getLogger("catalog").info("As it is, your design breaks %s.", " and ".join(faults))

    def merit(design: Design) -> tuple[float, ...]:
        """Within the tolerance the least capacity wins, and then the least change."""
        if design.built_error > max(target.good_enough or 0, exact):
            return 1, worth(own, design.mechanism, design.built_error)
        return 0, design.capacity or 0, worth(own, design.mechanism, 1)

    def best() -> Design | None:
        return min(
            (each.design for each in verdicts if each.design and not each.broken), key=merit, default=None
        )

    def beats(design: Design) -> bool:
        return (found := best()) is None or merit(design) < merit(found)

    def content() -> bool:
        return (found := best()) is not None and merit(found)[0] == 0

    def report(share: float, tried: int) -> None:
        if progress:
            progress(share, [_finished(own, found, before)] if (found := best()) else [], tried)

    report(0, 0)
    run.start()
    afield, several = afield and can_search(own), len(own.sketch.inputs) > 1
    if before and not content() and not (afield and several):
        near = replace(run, seconds=run.seconds and run.seconds * (_NEAR_SHARE if afield else 1))
        verdicts.append(check(refitted(own, own.sketch, own.inputs, near)))
    if afield and not run.stop.is_set() and (target.loads is not None or not content()):
        rest = replace(run, seconds=run.seconds and run.seconds * max(1 - run.spent, 1 - _NEAR_SHARE))
        rest.start()
        found = (
            with_several_inputs(own, rest, report)
            if several
            else with_one_input(own, rest, report, beats, spacing)
        )
        for verdict in found:
            verdicts.append(check(verdict))
    if (design := best()) is None:
        raise why_none(verdicts, target, own=True)
    return _finished(own, design, before)


def _finished(own: Own, design: Design, before: Design | None) -> Design:
    """With the user's lengths brought up to date, ranges that hold the motion, and the point P."""
    mechanism, at = design.mechanism, design.mechanism.points
    drawn = own.given.lengths if own.has_its_size else {}
    now = {(one, other): math.dist(at[one], at[other]) for one, other in drawn}
    lengths = mechanism.lengths or {
        ends: drawn[ends] if math.isclose(drawn[ends], length) else length for ends, length in now.items()
    }
    needed = zip(mechanism.ranges, strokes_of(mechanism, design.drives), strict=False)
    ranges = () if own.target.rules.full_turn else tuple(given and ends for given, ends in needed)
    mechanism = replace(mechanism, lengths=lengths, ranges=ranges)
    if TRACED not in at and TRACED not in mechanism.sliders:
        # Programs find the traced point of any design as P.
        links = {**mechanism.links, own.effector: (*mechanism.links[own.effector], TRACED)}
        mechanism = replace(mechanism, points={**at, TRACED: at[own.point]}, links=links)
    return replace(design, mechanism=mechanism, start=own.start, before=before)
