"""Slider placings: which simple joints of a chain may slide."""

from collections.abc import Iterable, Iterator, Sequence
from math import comb
from typing import TypeAlias

from catalog._native import Ints, compiled, int_vector, ints, kernel
from catalog.analysis.joint_rates import (
    Loops,
    fill_rates,
    is_valid,
    loops_of,
    rates_size,
    stuck_joints,
)
from catalog.chains.chain import Chain, Joint, Link, joint_text
from catalog.chains.graph import members
from catalog.chains.rigidity import require_mobile
from catalog.chains.symmetry import Symmetry, orbit, symmetries
from catalog.errors import InputError

Placing: TypeAlias = tuple[tuple[Link, Link], ...]

# Six links have fewer placings than this, and need no compiler.
_TRIALS_IN_PYTHON = 130
_PARENTS_AT_ONCE = 1024


def is_valid_placing(chain: Chain, sliders: Iterable[Joint]) -> bool:
    """Whether a chain without a rigid sub-chain keeps its dof, and every joint moves, if these joints slide.

    >>> four_bar = Chain.from_maxcode(51, 4)
    >>> is_valid_placing(four_bar, [(1, 2), (1, 3)]), is_valid_placing(four_bar, [(1, 2), (1, 3), (2, 4)])
    (True, False)
    """
    loops = loops_of(chain)
    return is_valid(loops, joint_set(chain, sliders), ints(rates_size(loops)))


def check_placing(chain: Chain, sliders: Iterable[Joint]) -> Placing:
    """Refuse a placing that is not valid. Returns it as the chain's own joints, in their order."""
    require_mobile(chain)
    loops, sliding = loops_of(chain), joint_set(chain, sliders)
    placing, rates = joints_in(chain, sliding), ints(rates_size(loops))
    if is_valid(loops, sliding, rates):
        return placing
    motions = fill_rates(loops, sliding, 0, rates)
    stuck = [joint_text(joint) for joint in joints_in(chain, stuck_joints(loops, rates, motions))]
    faults = [f"joint{'s' * (len(stuck) > 1)} {', '.join(stuck)} cannot move"] if stuck else []
    if motions != chain.dof:
        faults.append(f"the chain has {motions} dof in place of {chain.dof}")
    raise InputError(
        f"With sliders at {', '.join(map(joint_text, placing))}, {' and '.join(faults)}. "
        "Links that slide on each other cannot turn, so leave one of these joints a pin."
    )


def slider_placings(
    chain: Chain, most: int, *, fixed: Iterable[Link] = (), among: Iterable[Joint] | None = None
) -> Iterator[Placing]:
    """Each valid placing of up to `most` sliders, fewest first, beginning with that of none.

    Placings are one if an automorphism exchanges them that keeps each `fixed` link in its place. `among`
    limits the joints that may slide, to a set that those automorphisms keep.

    >>> list(slider_placings(Chain.from_maxcode(51, 4), 3))
    [(), ((1, 2),), ((1, 2), (1, 3)), ((1, 2), (3, 4))]
    """
    require_mobile(chain)
    allowed = None if among is None else joint_set(chain, (joint for joint in among if len(joint) == 2))
    found = distinct_placings(chain, most, symmetries(chain, fixed), allowed)
    return (joints_in(chain, sliding) for sliding, _ in found)


def distinct_placings(
    chain: Chain, most: int, generators: Sequence[Symmetry], allowed: int | None = None
) -> Iterator[tuple[int, int]]:
    """The first placing of each orbit, as a set of joints, with the size of the orbit.

    Taking the last slider off such a placing leaves another, so each size grows from the size before.
    """
    if allowed is None:
        allowed = sum(1 << number for number, joint in enumerate(chain.joints) if len(joint) == 2)
    most = min(most, allowed.bit_count())
    few = sum(comb(allowed.bit_count(), size) for size in range(most + 1)) <= _TRIALS_IN_PYTHON
    grow = _grow if few and chain.links <= 8 else compiled(_grow)
    loops, moves = loops_of(chain), [joint_images(chain, mapping) for mapping in generators]
    yield 0, 1
    level = [0]
    for _ in range(most):
        parents, level = level, []
        seen: set[int] = set()
        for start in range(0, len(parents), _PARENTS_AT_ONCE):
            some = int_vector(parents[start : start + _PARENTS_AT_ONCE])
            children = ints(len(some) * loops.pairs)
            for child in children[: grow(*loops, allowed, some, len(some), children)]:
                if child not in seen:
                    images = orbit(child, moves, moved_joints) if moves else ()
                    seen.update(images)
                    level.append(child)
                    yield child, len(images) or 1


def joint_set(chain: Chain, sliders: Iterable[Joint]) -> int:
    """Simple joints as a mask, in which bit k stands for the chain's joint k."""
    rows = [set(map(chain.index, joint)) for joint in chain.joints]
    mask = 0
    for slider in sliders:
        if isinstance(slider, str) or not isinstance(slider, Iterable):
            raise InputError(f"Sliders are a list of joints, such as [(1, 2)], but found {slider!r}.")
        links = set(map(chain.index, slider))
        if len(links) != 2:
            raise InputError(f"A slider joins two links, such as 1-2, not {joint_text(slider)}.")
        if links not in rows:
            where = "meet at a multiple joint, which cannot slide"
            fault = where if any(links < row for row in rows) else "share no joint, so they cannot slide"
            raise InputError(f"Links {joint_text(slider)} {fault}.")
        mask |= 1 << rows.index(links)
    return mask


def joints_in(chain: Chain, mask: int) -> Placing:
    return tuple([chain.joints[number] for number in members(mask)])  # type: ignore[misc]


def joint_images(chain: Chain, mapping: Symmetry) -> list[int]:
    """Where an automorphism takes each joint, as a mask."""
    masks = {frozenset(joint): 1 << number for number, joint in enumerate(chain.joints)}
    return [masks[frozenset(mapping[link] for link in joint)] for joint in chain.joints]


def moved_joints(mask: int, images: Sequence[int]) -> int:
    moved = 0
    while mask:
        last = mask.bit_length() - 1
        moved, mask = moved | images[last], mask ^ 1 << last
    return moved


@kernel
def _grow(
    signs: Ints,
    paths: Ints,
    joints: Ints,
    places: Ints,
    links: int,
    loop_count: int,
    pairs: int,
    allowed: int,
    parents: Ints,
    count: int,
    children: Ints,
) -> int:
    """List the valid placings that add a later joint to one of the parents, and return how many."""
    loops = Loops(signs, paths, joints, places, links, loop_count, pairs)
    rates, found = ints(rates_size(loops)), 0
    for parent in range(count):
        for joint in range(pairs):
            child = parents[parent] | 1 << joint
            if allowed >> joint & 1 and 1 << joint > parents[parent] and is_valid(loops, child, rates):
                children[found] = child
                found += 1
    return found
