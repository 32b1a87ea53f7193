"""The loops as flat tables for the kernels, and the memory of one pose."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

import numpy as np

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog._native.layouts import allocate
from catalog.synthesis.duty.loops import LoopEquations


class Linkage(NamedTuple):
    """Each table has a fixed number of columns, and its count of rows beside it."""

    unknowns: int
    inputs: int
    points: int
    traced: int
    heading: int
    heading_arm: int
    arm_count: int
    arms: Ints
    """Start, end and slide."""
    turn_count: int
    turns: Ints
    """An arm, a freedom that turns it, and the sense."""
    gap_count: int
    gaps: Ints
    """A loop, an arm, and how many times it is added."""
    place_count: int
    places: Ints
    """A point, an arm, and how many times it is added."""
    rate_count: int
    rates: Ints
    """A loop, a freedom, an arm and a factor: the freedom moves the gap by that arm, at right angles to it if
    it is a turn. The loop after the last stands for the traced point."""
    body_count: int
    bodies: Ints
    """A group, and a mask of the pins that one of its turns swings."""
    group_count: int
    group_ends: Ints
    hole_count: int
    holes: Ints
    """As `LoopEquations.holes` gives them."""
    slides: int
    """A mask of the freedoms that slide."""


class Pose(NamedTuple):
    """All that is known of the linkage at one sample, and after that at each later one."""

    freedoms: Annotated[Complexes, "samples", "freedom_count"]
    """A turn as a unit number, and a slide as a real one."""
    spins: Annotated[Complexes, "samples", "arm_count"]
    """How each arm has turned from the sketch."""
    arms: Annotated[Complexes, "samples", "arm_count"]
    places: Annotated[Complexes, "samples", "points"]
    inverse: Annotated[Floats, "samples", "unknowns", "unknowns"]
    """Of the derivative of the gaps by the unknowns."""
    drifts: Annotated[Floats, "samples", "inputs", "unknowns"]
    """For each input, the rate of each unknown."""
    volumes: Annotated[Floats, "samples", "group_count"]
    """The determinant of each group's block of that derivative."""
    sines: Annotated[Floats, "samples", "group_count"]
    """Of each group's transmission angle."""
    efforts: Annotated[Floats, "samples", "inputs"]
    tensions: Annotated[Floats, "samples", "unknowns"]
    """The force that closes each loop under the load."""


@lru_cache(maxsize=4)
def linkage_of(loops: LoopEquations) -> Linkage:
    tables: list[Sequence[Sequence[int]]] = [
        [arm[1:] for arm in loops.arms],
        [(at, *turn) for at, arm in enumerate(loops.arms) for turn in loops.turns[arm.link].items()],
        [(loop, *term) for loop, gap in enumerate(loops.gaps) for term in gap.items()],
        [(point, *term) for point, place in loops.places.items() for term in place.items()],
        list(_rates(loops)),
        [(group, sum(1 << pin for pin in pins)) for group, pins in loops.bodies],
        [(end,) for end in loops.group_ends],
        loops.holes(),
    ]
    counted: list[Any] = [part for rows in tables for part in (len(rows), np.array(rows, np.int64).ravel())]
    sizes = loops.unknowns, len(loops.driven), loops.points, loops.traced, loops.heading, loops.heading_arm
    return Linkage._make([*sizes, *counted, sum(1 << freedom for freedom in loops.slides.values())])


def blank_poses(linkage: Linkage, samples: int) -> Pose:
    sizes = {name: size for name, size in linkage._asdict().items() if isinstance(size, int)}
    return allocate(Pose, samples=samples, freedom_count=linkage.unknowns + linkage.inputs, **sizes)


def _rates(loops: LoopEquations) -> Iterator[tuple[int, int, int, int]]:
    for loop, terms in enumerate([*loops.gaps, loops.places[loops.traced]]):
        for at, times in terms.items():
            arm = loops.arms[at]
            yield from ((loop, turn, at, times * sense) for turn, sense in loops.turns[arm.link].items())
            if arm.slide >= 0:
                yield loop, arm.slide, at - 1, times


@kernel
def pose_at(linkage: Linkage, poses: Pose, sample: int) -> Pose:
    unknowns, inputs = sample * linkage.unknowns, sample * linkage.inputs
    arms, groups = sample * linkage.arm_count, sample * linkage.group_count
    return Pose(
        tail(poses.freedoms, unknowns + inputs),
        tail(poses.spins, arms),
        tail(poses.arms, arms),
        tail(poses.places, sample * linkage.points),
        tail(poses.inverse, unknowns * linkage.unknowns),
        tail(poses.drifts, inputs * linkage.unknowns),
        tail(poses.volumes, groups),
        tail(poses.sines, groups),
        tail(poses.efforts, inputs),
        tail(poses.tensions, unknowns),
    )
