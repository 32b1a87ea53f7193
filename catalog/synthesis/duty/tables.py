"""The loops as flat tables for the kernels, and the memory of one pose."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog._native import Complexes, Floats, Ints, kernel, tail
from catalog.synthesis.duty.loops import LoopEquations

_HEADER = 18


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
    """All that is known of the linkage at one sample of its schedule."""

    freedoms: Complexes
    """A turn as a unit number, and a slide as a real one."""
    spins: Complexes
    """How each arm has turned from the sketch."""
    arms: Complexes
    places: Complexes
    inverse: Floats
    """Of the derivative of the gaps by the unknowns."""
    drifts: Floats
    """For each input, the rate of each unknown."""
    volumes: Floats
    """The determinant of each group's block of that derivative."""
    sines: Floats
    """Of each group's transmission angle."""
    efforts: Floats
    tensions: Floats
    """The force that closes each loop under the load."""


def packed(loops: LoopEquations) -> NDArray[np.int64]:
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
    header = [loops.unknowns, len(loops.driven), loops.points, loops.traced, loops.heading, loops.heading_arm]
    header += [sum(1 << freedom for freedom in loops.slides.values()), *map(len, tables)]
    header += [0] * (_HEADER - len(header))
    return np.array(header + [value for table in tables for row in table for value in row], dtype=np.int64)


def _rates(loops: LoopEquations) -> Iterator[tuple[int, int, int, int]]:
    for loop, terms in enumerate([*loops.gaps, loops.places[loops.traced]]):
        for at, times in terms.items():
            arm = loops.arms[at]
            yield from ((loop, turn, at, times * sense) for turn, sense in loops.turns[arm.link].items())
            if arm.slide >= 0:
                yield loop, arm.slide, at - 1, times


@kernel
def unpacked(table: Ints) -> Linkage:
    arms = tail(table, _HEADER)
    turns = tail(arms, 3 * table[7])
    gaps = tail(turns, 3 * table[8])
    places = tail(gaps, 3 * table[9])
    rates = tail(places, 3 * table[10])
    bodies = tail(rates, 4 * table[11])
    group_ends = tail(bodies, 2 * table[12])
    # fmt: off
    return Linkage(
        table[0], table[1], table[2], table[3], table[4], table[5],
        table[7], arms, table[8], turns, table[9], gaps, table[10], places, table[11], rates,
        table[12], bodies, table[13], group_ends, table[14], tail(group_ends, table[13]), table[6],
    )
    # fmt: on


@kernel
def pose_size(linkage: Linkage) -> tuple[int, int]:
    """How many complex numbers and how many floats a pose takes."""
    unknowns, inputs = linkage.unknowns, linkage.inputs
    vectors = unknowns + inputs + 2 * linkage.arm_count + linkage.points
    return vectors, unknowns * (unknowns + inputs + 1) + 2 * linkage.group_count + inputs


@kernel
def pose_at(linkage: Linkage, vectors: Complexes, scalars: Floats, sample: int) -> Pose:
    size, unknowns = pose_size(linkage), linkage.unknowns
    freedoms = tail(vectors, sample * size[0])
    spins = tail(freedoms, unknowns + linkage.inputs)
    arms = tail(spins, linkage.arm_count)
    inverse = tail(scalars, sample * size[1])
    drifts = tail(inverse, unknowns * unknowns)
    volumes = tail(drifts, unknowns * linkage.inputs)
    sines = tail(volumes, linkage.group_count)
    efforts = tail(sines, linkage.group_count)
    places, tensions = tail(arms, linkage.arm_count), tail(efforts, linkage.inputs)
    return Pose(freedoms, spins, arms, places, inverse, drifts, volumes, sines, efforts, tensions)
