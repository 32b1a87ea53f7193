"""From a geometry to a mechanism, in the target's own units."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.mechanism import Input, Mechanism, Point, Slider
from catalog.synthesis.fit import zero_direction
from catalog.synthesis.search import goal
from catalog.synthesis.search.jobs import Found
from catalog.synthesis.search.problem import MARGIN, Problem
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.target import Array, Target

_SAMPLES = 64
_NUDGES, _ROUNDING, _WHOLE = 20, 1e-10, 1e-8


def built(
    found: Found, problem: Problem, links: Sequence[str], joints: Sequence[str] = ()
) -> tuple[Mechanism, Array]:
    """The mechanism, with these names for its links and joints, and its inputs at the target's rows."""
    topology, rules = found.topology, problem.target.rules
    names = joints or [f"{'S' if j in topology.sliding else 'J'}{j + 1}" for j in range(len(topology.joints))]
    places = found.nodes * problem.size + (problem.centre.real, problem.centre.imag)
    pivots, step = [joint + 1 for joint in topology.pins(FRAME)], problem.target.round
    places[pivots] = _pivots(places[pivots], problem)
    if problem.kind == goal.FUNCTION:
        places[0] = _mark(places[[joint + 1 for joint in topology.pins(topology.effector)]], step)
    at = [(float(x), float(y)) for x, y in places]
    order = sorted(
        range(topology.links), key=lambda link: (len(links[link]), links[link]) * links[link].isdigit()
    )
    mechanism = Mechanism(
        frame=links[FRAME],
        points={name: at[j + 1] for j, name in enumerate(names) if j not in topology.sliding} | {"P": at[0]},
        links={
            links[link]: (*(names[j] for j in topology.pins(link)), *["P"] * (link == topology.effector))
            for link in order
        },
        sliders={
            names[j]: _slider(topology, j, found.nodes[j + 1, 0], at, links) for j in sorted(topology.sliding)
        },
        inputs=(Input(names[topology.motor], (links[topology.driven[0]], links[topology.driven[1]])),),
    )
    inputs = _inputs(found, problem, mechanism)
    if step:
        mechanism = replace(mechanism, lengths=dict(_whole_lengths(mechanism, step)))
    elif rules.effector_pins:
        pins = [names[joint] for joint in topology.pins(topology.effector)]
        mechanism = _into_box(mechanism, inputs, links[topology.effector], pins, problem.target)
    return mechanism, inputs


def _pivots(places: Array, problem: Problem) -> Array:
    """Least squares meets only nearly a box that is a line, the grid, or another pivot."""
    target, near = problem.target, MARGIN * problem.size
    if target.rules.pivots and problem.kind != goal.FUNCTION:
        places = places.clip(*target.rules.pivots)
    if target.round:
        places = np.vectorize(_on_step)(places, target.round, _WHOLE * problem.size)
    for one, other in combinations(places, 2):
        if math.dist(one, other) < min(near, target.rules.shortest):
            other[:] = one
    return places


def _on_step(length: float, step: float, near: float) -> float:
    """The multiple of the step, with no trace of binary fractions, if the length is near one."""
    return (
        float(f"{round(length / step) * step:.15g}") if abs(math.remainder(length, step)) < near else length
    )


def _whole_lengths(mechanism: Mechanism, step: float) -> Iterator[tuple[tuple[str, str], float]]:
    near = _WHOLE * mechanism.size
    for link, points in mechanism.links.items():
        for one, other in combinations(points, 2) if link != mechanism.frame else ():
            length = math.dist(mechanism.points[one], mechanism.points[other])
            if length > near and abs(math.remainder(length, step)) < near:
                yield (one, other), _on_step(length, step, near)


def _mark(pins: Array, step: float | None) -> Array:
    """Where a function's output carries P, which only shows the link: between its pins, or beside its one."""
    if len(pins) == 1:
        return pins[0] + (0, math.ceil(0.05 / step) * step if step else 0.05)  # type: ignore[no-any-return]
    if not step:
        return pins.mean(axis=0)  # type: ignore[no-any-return]
    # A bar's length is whole, and so are those of its parts.
    spans = [(one, other, math.dist(one, other) / step) for one, other in combinations(pins, 2)]
    one, other, steps = max(spans, key=lambda span: (abs(math.remainder(span[2], 1)) < 1e-6, span[2]))
    return one + (other - one) * (round(steps) // 2 or 2) / steps  # type: ignore[no-any-return]


def _into_box(mechanism: Mechanism, inputs: Array, link: str, pins: list[str], target: Target) -> Mechanism:
    """Move pins that just miss the end-effector's box into it. Its axes then turn a little, so repeat."""
    traced = complex(*mechanism.points["P"])
    with suppress(CatalogError):
        for _ in range(_NUDGES if pins else 0):
            turns = solve(mechanism, inputs).angles[link]
            if len(turns) < len(inputs):
                break
            axes = cmath.rect(1, math.radians(zero_direction(target, turns)))
            arms = np.array([complex(*mechanism.points[pin]) - traced for pin in pins]) / axes
            inside = arms.view(float).reshape(-1, 2).clip(*target.rules.effector_pins or ()) @ [1, 1j]
            if not _ROUNDING < np.abs(inside - arms).max() / target.size < MARGIN:
                break
            places = {pin: (at.real, at.imag) for pin, at in zip(pins, traced + inside * axes, strict=True)}
            mechanism = replace(mechanism, points={**mechanism.points, **places})
    return mechanism


def _slider(topology: Topology, joint: int, angle: float, at: list[Point], links: Sequence[str]) -> Slider:
    """Any parallel line moves the same. This one goes through the pin of the link that is most a block."""

    def bulk(link: int) -> tuple[bool, float]:
        return link == FRAME, len(topology.pins(link)) or math.inf

    guide, block = (
        topology.driven if joint == topology.motor else sorted(topology.joints[joint], key=bulk)[::-1]
    )
    pins = [at[j + 1] for j in topology.pins(block)[:1] or topology.pins(guide)[:1]] or at[:1]
    if joint == topology.motor and FRAME not in topology.driven:
        pins += [at[j + 1] for j in topology.pins(guide)[:1]]
    x, y = np.mean(pins, axis=0).tolist()
    return Slider((links[guide], links[block]), (x, y), math.degrees(math.remainder(angle, math.tau)))


def _inputs(found: Found, problem: Problem, mechanism: Mechanism) -> Array:
    values = found.geometry[goal.FIRST : problem.inputs + 1]
    first, travel = values[0], values[-1] - values[0]
    if problem.timing is not None:
        return (first + problem.timing * np.sign(travel * problem.timing[-1])) * problem.unit  # type: ignore[no-any-return]
    steps = np.maximum.accumulate((values - first) * np.sign(travel)) * problem.unit
    values = first * problem.unit + np.sign(travel) * (steps.clip(max=360) if problem.rotary else steps)
    return _all_rows(problem, mechanism, values) if problem.untimed else values


def _all_rows(problem: Problem, mechanism: Mechanism, searched: Array) -> Array:
    """Each row that the search left out gets the nearest pose between those of its neighbours."""
    rows = problem.target.rows[:, :2]
    if len(searched) == len(rows):
        return searched
    after = np.searchsorted(problem.searched, np.arange(len(rows)))
    before = np.searchsorted(problem.searched, np.arange(len(rows)), "right") - 1
    low, high = searched[before], searched[after]
    for _ in range(3):
        tries = np.linspace(low, high, _SAMPLES, axis=1)
        path = solve(mechanism, tries.ravel()).points["P"]
        if len(path) < tries.size:
            break
        nearest = ((path.reshape(len(rows), _SAMPLES, 2) - rows[:, None]) ** 2).sum(axis=2).argmin(axis=1)
        low, high = (tries[np.arange(len(rows)), (nearest + way).clip(0, _SAMPLES - 1)] for way in (-1, 1))
    way = np.sign(searched[-1] - searched[0])
    return way * np.maximum.accumulate(way * (low + high) / 2)  # type: ignore[no-any-return]
