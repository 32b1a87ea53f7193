"""From a draft to a mechanism, and from the user's mechanism to a draft."""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from catalog.chains.chain import joint_text
from catalog.mechanisms.mechanism import Input, Mechanism, Point, Slider
from catalog.synthesis.duty import demands as kinds
from catalog.synthesis.duty.asking import Demand
from catalog.synthesis.duty.duty import Duty
from catalog.synthesis.duty.loops import LoopEquations
from catalog.synthesis.duty.problem import Draft, Own, Problem
from catalog.synthesis.judge import TRACED
from catalog.synthesis.target import Array

GUIDE_LENGTH = 0.5
HEADING_LENGTH = 0.3


def built(
    draft: Draft, duty: Duty, start: Mechanism | None, hold: Collection[str], fixed: Sequence[Demand] = ()
) -> tuple[Mechanism, Array]:
    """The mechanism with its ranges, and its inputs at each row.

    It is sketched at the first row. The user's own keeps its names and the pose of its sketch. What the
    `fixed` demands ask is made exact.
    """
    loops, structure = draft.loops, draft.loops.structure
    places, inputs = draft.points, draft.inputs
    directions = {
        joint: draft.points[end] - draft.points[base] for joint, (base, end) in loops.guides.items()
    }
    if start is None:
        problem = Problem(loops, duty, max(60 // len(duty.stations), 1), None)
        problem.measure(draft, 1e-11)
        (places, spins), inputs = problem.pose(0), inputs - inputs[0]
        for arm, spin in zip(loops.arms, spins, strict=True):
            if arm.slide >= 0:
                directions[next(joint for joint, slide in loops.slides.items() if slide == arm.slide)] *= spin
    inputs = inputs * [duty.size if joint in loops.sliders else math.degrees(1) for joint in loops.driven]
    names = _names(loops, start)

    def place(*points: int) -> Point:
        at = duty.centre + duty.size * complex(places[list(points)].mean())
        return at.real, at.imag

    sliders = {
        names[joint]: Slider(
            (str(first), str(second)),
            start.sliders[names[joint]].at
            if start and names[joint] in hold
            else place(*_marks(loops, joint)),
            math.degrees(cmath.phase(directions[joint])),
        )
        for joint, (first, second) in sorted(loops.sliders.items())
    }
    held = own_design(loops, duty, start, hold).held if start else []
    points = {names[point]: place(point) for point in sorted(loops.places) if point not in held}
    lengths = _made_exact(points, start.points if start else {}, names, duty, fixed)
    lows, highs = np.minimum(inputs.min(axis=0), 0).tolist(), np.maximum(inputs.max(axis=0), 0).tolist()
    ranges = tuple((low, high) if low < high else None for low, high in zip(lows, highs, strict=True))
    drives = tuple(
        Input(names[joint], (str(first), str(second)))
        for joint, (first, second) in zip(loops.driven, structure.actuators, strict=True)
    )
    if start is not None:
        points = {**start.points, **points}
        return replace(
            start, points=points, lengths=lengths, sliders=sliders, inputs=drives, ranges=ranges
        ), inputs
    chain = structure.id or f"{structure.chain.links}-link chain"
    mechanism = Mechanism(
        name=f"{chain}, frame {structure.frame}, driven at {' '.join(map(joint_text, structure.actuators))}",
        frame=str(structure.frame),
        points=points,
        links={str(link): tuple(names[at] for at in loops.carried_points(link)) for link in loops.pins},
        sliders=sliders,
        inputs=drives,
        ranges=ranges,
        lengths=lengths,
    )
    return mechanism, inputs


def drafted(loops: LoopEquations, duty: Duty, start: Mechanism) -> Draft:
    """The user's mechanism, with every row's inputs at zero. Its home is the row nearest to its point."""
    names = _names(loops, start)
    places = {at: (complex(*start.points[names[at]]) - duty.centre) / duty.size for at in loops.places}
    draft = Draft(loops, len(duty.stations), int(np.abs(duty.places - places[loops.traced]).argmin()))
    draft.points[list(places)] = list(places.values())
    for joint, (base, end) in loops.guides.items():
        if end == joint:
            angle = math.radians(start.sliders[names[joint]].angle)
            draft.points[joint] = draft.points[base] + cmath.rect(GUIDE_LENGTH, angle)
    draft.points[loops.heading] = HEADING_LENGTH * (1 if duty.headings is None else duty.headings[draft.home])
    return draft


def own_design(loops: LoopEquations, duty: Duty, start: Mechanism, hold: Collection[str]) -> Own:
    """A slider is held by its direction, and a cylinder by its pins."""
    named = (point for point, name in _names(loops, start).items() if name in hold)
    held = [each for point in named for each in loops.guides.get(point, (point,))]
    return Own(drafted(loops, duty, start).points, held)


def _made_exact(
    points: dict[str, Point],
    drawn: Mapping[str, Point],
    names: dict[int, str],
    duty: Duty,
    fixed: Sequence[Demand],
) -> dict[tuple[str, str], float]:
    """Put pivots just on their grid and on their shared shafts, and give the rounded lengths."""
    step, lengths = duty.target.round or 0, {}

    def whole(value: float) -> float:
        return float(f"{round(value / step) * step:.12g}") + 0.0

    for each in fixed:
        if each.kind == kinds.LENGTH:
            lengths[names[each.first], names[each.second]] = whole(each.bound * duty.size)
        elif each.kind == kinds.SLOT:
            x, y = points[name := names[each.first // 2]]
            points[name] = whole(x), whole(y)
    for each in fixed:
        if each.kind == kinds.SLOTS:
            # A held point is not among those that may move.
            kept, moved = sorted((names[each.first // 2], names[each.second // 2]), key=points.__contains__)
            if moved in points:
                points[moved] = points.get(kept) or drawn[kept]
    return lengths


def _marks(loops: LoopEquations, slider: int) -> Sequence[int]:
    """The points amid which to draw a slider, whose place has no part in the motion."""
    moving = [link for link in loops.sliders[slider] if link != loops.structure.frame]
    carried = sorted(filter(None, map(loops.carried_points, moving)), key=len)
    return loops.cylinders.get(slider) or (carried[0][:1] if carried else [loops.traced])


def _names(loops: LoopEquations, start: Mechanism | None) -> dict[int, str]:
    """Joint k of the chain is the pin Jk or the slider Sk, unless the user has named it."""
    joints = loops.structure.chain.joints
    if start is None:
        names = [f"{'S' if joint in loops.sliders else 'J'}{joint + 1}" for joint in range(len(joints))]
    else:
        own = {frozenset(links): name for name, links in start.pins.items()}
        own |= {frozenset(slider.links): name for name, slider in start.sliders.items()}
        names = [own[frozenset(map(str, joint))] for joint in joints]
    return dict(enumerate([*names, TRACED]))
