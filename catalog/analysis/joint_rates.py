"""How the joints of a chain with sliders move at a general geometry.

Counting cannot tell, so the loop equations are solved: round each loop, the joints' twists times their rates
sum to zero. A pin's twist is (1, x, y) and a slider's is (0, x, y). The coordinates are random numbers modulo
a prime, so nothing is rounded. A motion that shows at one geometry is certain. One that is hidden by chance,
about once in 10⁸, shows at the other.
"""

from functools import cache
from random import Random
from typing import NamedTuple

from catalog._native import Ints, int_vector, ints, kernel, tail
from catalog.chains.chain import Chain

PRIME = 2**31 - 1
GEOMETRIES = 2
# A chain of 32 links that moves has at most 46 pairs.
_MOST_JOINTS = 48


class Loops(NamedTuple):
    """A chain's loop equations. A joint of d links is d − 1 pairs, each from the joint's first link."""

    signs: Ints  # item `loop * pairs + pair`: 1 or −1 as the loop runs through the pair, or 0
    paths: Ints  # item `link * pairs + pair`: the same for a path from the first link
    joints: Ints  # each pair's joint
    places: Ints  # x and y of each joint, for one geometry after the other
    links: int
    loops: int
    pairs: int


def loops_of(chain: Chain) -> Loops:
    """The equations of a chain without a rigid sub-chain."""
    ends = [(chain.index(joint[0]), chain.index(other)) for joint in chain.joints for other in joint[1:]]
    paths, signs = {0: [0] * len(ends)}, []
    unused, queue = dict(enumerate(ends)), [0]
    for link in queue:
        for pair, (first, second) in [item for item in unused.items() if link in item[1]]:
            del unused[pair]
            other, onward = first + second - link, paths[link].copy()
            onward[pair] = 1 if link == first else -1
            if other in paths:
                signs += [there - back for there, back in zip(onward, paths[other], strict=True)]
            else:
                paths[other] = onward
                queue.append(other)
    return Loops(
        int_vector(signs),
        int_vector(sign for link in range(chain.links) for sign in paths[link]),
        int_vector(number for number, joint in enumerate(chain.joints) for _ in joint[1:]),
        _places(),
        chain.links,
        len(ends) - chain.links + 1,
        len(ends),
    )


@cache
def _places() -> Ints:
    random = Random(0)
    return int_vector(random.getrandbits(31) % PRIME for _ in range(2 * _MOST_JOINTS * GEOMETRIES))


@kernel
def rates_size(loops: Loops) -> int:
    return loops.pairs * (loops.pairs + 3 * loops.loops + 1)


@kernel
def is_valid(loops: Loops, sliders: int, rates: Ints) -> bool:
    """Whether, with this set of joints sliding, the chain keeps its dof and every joint moves."""
    for geometry in range(GEOMETRIES):
        motions = fill_rates(loops, sliders, geometry, rates)
        if motions == loops.pairs - 3 * loops.loops and not stuck_joints(loops, rates, motions):
            return True
    return False


@kernel
def fill_rates(loops: Loops, sliders: int, geometry: int, rates: Ints) -> int:
    """Find independent motions and return how many. Item `motion * pairs + pair` is a pair's rate in one."""
    pairs = loops.pairs
    pivots, matrix = tail(rates, pairs * pairs), tail(rates, pairs * (pairs + 1))
    for pair in range(pairs):
        turn, x, y = _twist(loops, sliders, geometry, pair)
        for loop in range(loops.loops):
            sign = loops.signs[loop * pairs + pair]
            matrix[3 * loop * pairs + pair] = sign * turn % PRIME
            matrix[(3 * loop + 1) * pairs + pair] = sign * x % PRIME
            matrix[(3 * loop + 2) * pairs + pair] = sign * y % PRIME
    rank = row_reduce(matrix, 3 * loops.loops, pairs, pivots)
    motions = 0
    for free in range(pairs):
        if free - motions < rank and pivots[free - motions] == free:
            continue
        for pair in range(pairs):
            rates[motions * pairs + pair] = int(pair == free)
        for row in range(rank):
            rates[motions * pairs + pivots[row]] = -matrix[row * pairs + free] % PRIME
        motions += 1
    return motions


@kernel
def stuck_joints(loops: Loops, rates: Ints, motions: int) -> int:
    """The set of joints at which two links keep together in every motion."""
    stuck = 0
    for pair in range(loops.pairs):
        joint = loops.joints[pair]
        for other in range(pair, loops.pairs):
            if loops.joints[other] != joint:
                break
            moves = False
            for motion in range(motions):
                against = 0 if other == pair else rates[motion * loops.pairs + other]
                moves |= rates[motion * loops.pairs + pair] != against
            stuck |= int(not moves) << joint
    return stuck


@kernel
def raise_connectivity(loops: Loops, sliders: int, geometry: int, rates: Ints, upper: Ints) -> None:
    """Raise each item of an upper triangle to the rank of those two links' relative twists."""
    motions = fill_rates(loops, sliders, geometry, rates)
    size = 3 * motions
    twists, relative, pivots = ints(loops.links * size), ints(size), ints(3)
    for pair in range(loops.pairs):
        turn, x, y = _twist(loops, sliders, geometry, pair)
        for link in range(loops.links):
            sign = loops.paths[link * loops.pairs + pair]
            for motion in range(motions if sign else 0):
                rate, at = sign * rates[motion * loops.pairs + pair], link * size + 3 * motion
                twists[at] += rate * turn
                twists[at + 1] += rate * x % PRIME
                twists[at + 2] += rate * y % PRIME
    item = 0
    for first in range(loops.links):
        for second in range(first + 1, loops.links):
            for cell in range(size):
                relative[cell] = (twists[first * size + cell] - twists[second * size + cell]) % PRIME
            upper[item] = max(upper[item], row_reduce(relative, motions, 3, pivots))
            item += 1


@kernel
def row_reduce(matrix: Ints, rows: int, columns: int, pivots: Ints) -> int:
    """Gauss–Jordan in place. Returns the rank, with the column of each row's leading 1 in `pivots`."""
    rank = 0
    for column in range(columns):
        source = rank
        while source < rows and not matrix[source * columns + column]:
            source += 1
        if source == rows:
            continue
        scale = _inverse(matrix[source * columns + column])
        for cell in range(column, columns):
            value = matrix[source * columns + cell] * scale % PRIME
            matrix[source * columns + cell] = matrix[rank * columns + cell]
            matrix[rank * columns + cell] = value
        for row in range(rows):
            factor = PRIME - matrix[row * columns + column]
            if row != rank and factor != PRIME:
                for cell in range(column, columns):
                    at = row * columns + cell
                    matrix[at] = (matrix[at] + factor * matrix[rank * columns + cell]) % PRIME
        pivots[rank] = column
        rank += 1
    return rank


@kernel
def _twist(loops: Loops, sliders: int, geometry: int, pair: int) -> tuple[int, int, int]:
    joint = loops.joints[pair]
    place = 2 * (geometry * _MOST_JOINTS + joint)
    return 1 - (sliders >> joint & 1), loops.places[place], loops.places[place + 1]


@kernel
def _inverse(value: int) -> int:
    """By Euclid's algorithm."""
    larger, before, inverse = PRIME, 0, 1
    while value > 1:
        quotient = larger // value
        larger, value = value, larger - quotient * value
        before, inverse = inverse, before - quotient * inverse
    return inverse % PRIME
