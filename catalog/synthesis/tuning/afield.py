"""What the searches find from the user's design, given back its names and all that it carries."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.mechanism import Mechanism, Point
from catalog.synthesis import one_input
from catalog.synthesis.design import Design
from catalog.synthesis.judge import Verdict
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.run import Run
from catalog.synthesis.search.improvement import Improvement
from catalog.synthesis.search.pools import works
from catalog.synthesis.search.problem import Problems
from catalog.synthesis.search.topology import topology_of
from catalog.synthesis.tuning.matching import matched
from catalog.synthesis.tuning.own import Own
from catalog.synthesis.tuning.refitting import refitted
from catalog.synthesis.tuning.reshaping import posed, scaled

Report = Callable[[float, int], None]
"""Takes the share of the work that is done, and the geometries tried."""


def can_search(own: Own) -> bool:
    """The kernels trace no pin and know one kind of function. For one input they do not know `move`."""
    if own.point in own.sketch.pins:
        return False
    if len(own.sketch.inputs) > 1:
        return True
    function = own.target.kind == "function"
    if own.target.limits.move or (function and (own.roles.output or not own.pivot_distance)):
        return False
    return works(topology_of(own.structure)[0], function)


def with_one_input(
    own: Own, run: Run, report: Report, beats: Callable[[Design], bool], spacing: float | None
) -> Iterator[Verdict]:
    """The search knows nothing of the user's range and cylinder, so its best may need a refit."""
    target, factor = own.target, 1.0
    if target.output is not None:
        factor = own.pivot_distance
        eased = {key: value / (factor if LIMITS[key].is_length else 1) for key, value in own.eased.items()}
        target = replace(
            own.asked, scatter=target.scatter / factor, limits=replace(own.asked.limits, **eased)
        )
    start, way = scaled(own.skeleton(), 1 / factor), None if target.is_closed else own.way
    # Rounding comes last, in the user's pose.
    problems = Problems(replace(target, round=None), spacing and spacing / factor)
    search = Improvement(problems, own.structure, start, _held(own), run, way)
    verdicts: list[Verdict] = []
    for verdicts in one_input.rounds(search, 1, lambda verdict: verdict, watched=True):  # noqa: B007
        report(search.share, search.tried)
    for found in (each.design for each in verdicts if each.design):
        with suppress(CatalogError):
            mechanism, shift = _in_own_pose(own, scaled(found.mechanism, factor))
            inputs = own.inputs if target.is_closed and found.full_turn else found.inputs - shift
            if not beats(replace(found, mechanism=mechanism)):
                continue
            fits = (inputs == inputs.clip(*own.bounds)).all() and (inputs[-1] - inputs[0]) * own.way >= 0
            if fits and not own.bought:
                yield (verdict := own.judged(mechanism, inputs))
                if not verdict.broken and not target.round:
                    continue
            inputs = matched(own.setting(mechanism), own.bounds, own.way)
            yield refitted(own, mechanism, inputs, replace(run, seconds=None))


def with_several_inputs(own: Own, run: Run, report: Report) -> Iterator[Verdict]:
    from catalog.synthesis.duty.search import search_duty

    run = replace(run, report=lambda share, _, tried: report(share, tried))
    names = {searched: name for name, searched in own.searched_names.items()}
    for verdict in search_duty([own.structure], own.target, run, own.skeleton(), _held(own)):
        if (found := verdict.design) is None:
            yield verdict
            continue
        lengths = {(names[one], names[other]): each for (one, other), each in found.mechanism.lengths.items()}
        mechanism = _restored(
            own, found.mechanism.points, {n: s.angle for n, s in found.mechanism.sliders.items()}
        )
        # The user's strokes stay, unless they are what must be free of locks.
        ranges = mechanism.ranges if own.target.limits.stroke_transmission is None else found.mechanism.ranges
        yield own.judged(replace(mechanism, lengths=lengths, ranges=ranges), found.inputs, found.course)


def _held(own: Own) -> list[str]:
    return [own.searched_names[name] for name in sorted(own.held) if name in own.searched_names]


def _restored(own: Own, points: Mapping[str, Point], angles: Mapping[str, float]) -> Mechanism:
    names = own.searched_names
    return own.with_points(
        {name: points[names[name]] for name in own.working},
        {name: angles[names[name]] for name in own.sketch.sliders},
    )


def _in_own_pose(own: Own, found: Mechanism) -> tuple[Mechanism, float]:
    """Sketched in the pose nearest to the user's, and the input of that pose. A held point fixes the pose."""
    still = own.held.intersection(own.working).difference(own.sketch.links[own.sketch.frame])
    motion = solve(found, [0.0]) if still else solve(found, steps=1441)
    names = own.searched_names
    apart = sum(
        ((motion.points[names[name]] - own.sketch.points[name]) ** 2).sum(axis=1) for name in own.working
    )
    step = int(np.argmin(apart))
    # A crank's last degrees are just before the sketch.
    turns = len(motion) > 1 and motion.limit is None and motion.inputs[0] == 0 and motion.inputs[step] > 180
    return _restored(own, *posed(motion, step)), float(motion.inputs[step]) - 360 * bool(turns)
