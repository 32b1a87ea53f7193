"""From a geometry to a mechanism, in the target's own units."""

import cmath
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from catalog.errors import CatalogError
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.mechanism import Input, Mechanism, Point, Slider
from catalog.synthesis.judge import zero_direction
from catalog.synthesis.search import goal
from catalog.synthesis.search.jobs import Found
from catalog.synthesis.search.problem import MARGIN, Problem
from catalog.synthesis.search.topology import FRAME, Topology
from catalog.synthesis.target import Array, Target

_SAMPLES = 64
_NUDGES, _ROUNDING = 20, 1e-10


def built(
    found: Found, problem: Problem, links: Sequence[str], joints: Sequence[str] = ()
) -> tuple[Mechanism, Array]:
    """The mechanism, with these names for its links and joints, and its inputs at the target's rows."""
    topology, rules = found.topology, problem.target.rules
    names = joints or [f"{'S' if j in topology.sliding else 'J'}{j + 1}" for j in range(len(topology.joints))]
    places = found.nodes * problem.size + (problem.centre.real, problem.centre.imag)
    if rules.pivots and problem.kind != goal.FUNCTION:
        # A box may be a line or a point, which least squares meets only nearly.
        pivots = [joint + 1 for joint in topology.pins(FRAME)]
        places[pivots] = places[pivots].clip(*rules.pivots)
    if problem.kind == goal.FUNCTION:
        places[0] = places[[joint + 1 for joint in topology.pins(topology.effector)]].mean(axis=0)
        places[0] += 0.05 * np.array([0, 1]) * (len(topology.pins(topology.effector)) == 1)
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
    if rules.effector_pins:
        pins = [names[joint] for joint in topology.pins(topology.effector)]
        mechanism = _into_box(mechanism, inputs, links[topology.effector], pins, problem.target)
    return mechanism, inputs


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
