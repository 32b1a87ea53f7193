"""Closing the loops at one sample by Newton's method, and what is measured there."""

import math

from catalog._native import Complexes, Floats, count_bits, floats, kernel, lowest_bit, tail
from catalog.mechanisms.linear import clear, copy, dot, invert, norm, normal, scaled, squared_arc
from catalog.synthesis.duty.loops import BAR
from catalog.synthesis.duty.tables import Linkage, Pose

# A longer correction, in radians or in sizes of the target, may land on another branch.
_LONGEST_CORRECTION = 0.15
_MOST_INVERSIONS = 6
TINY = 1e-150


@kernel
def length(vector: complex) -> float:
    """Never zero, so that it may divide."""
    return norm(vector) + TINY


@kernel
def point(design: Floats, number: int) -> complex:
    return complex(design[2 * number], design[2 * number + 1])


@kernel
def sketch_arms(linkage: Linkage, design: Floats, rests: Complexes) -> None:
    for arm in range(linkage.arm_count):
        span = point(design, linkage.arms[3 * arm + 1]) - point(design, linkage.arms[3 * arm])
        rests[arm] = span if linkage.arms[3 * arm + 2] == BAR else scaled(span, 1 / length(span))


@kernel
def move(linkage: Linkage, pose: Pose, freedom: int, amount: float) -> None:
    if linkage.slides >> freedom & 1:
        pose.freedoms[freedom] += amount
    else:
        # Cayley's rotation needs no sine, and is right to the second order.
        quarter = 0.25 * amount * amount
        pose.freedoms[freedom] *= scaled(complex(1 - quarter, amount), 1 / (1 + quarter))


@kernel
def _swing_arms(linkage: Linkage, rests: Complexes, pose: Pose) -> None:
    for arm in range(linkage.arm_count):
        pose.spins[arm] = 1
    for term in range(linkage.turn_count):
        turn = tail(linkage.turns, 3 * term)
        spin = pose.freedoms[turn[1]]
        pose.spins[turn[0]] *= complex(spin.real, spin.imag * turn[2])
    for arm in range(linkage.arm_count):
        slide = linkage.arms[3 * arm + 2]
        swung = pose.spins[arm] * rests[arm]
        pose.arms[arm] = swung if slide < 0 else scaled(swung, pose.freedoms[slide].real)


@kernel
def _fill_rates(linkage: Linkage, pose: Pose, rates: Floats) -> None:
    """For each freedom, the rate of each gap and then of the traced point, in x and y."""
    width = linkage.unknowns + 2
    clear(rates, width * (linkage.unknowns + linkage.inputs))
    for term in range(linkage.rate_count):
        rate = tail(linkage.rates, 4 * term)
        arm = scaled(pose.arms[rate[2]], rate[3])
        velocity = arm if linkage.slides >> rate[1] & 1 else normal(arm)
        rates[rate[1] * width + 2 * rate[0]] += velocity.real
        rates[rate[1] * width + 2 * rate[0] + 1] += velocity.imag


@kernel
def _invert(linkage: Linkage, rates: Floats, pose: Pose) -> None:
    """A row is an unknown's rates, so row r of the inverse is how the unknowns answer gap r."""
    size = linkage.unknowns
    for row in range(size):
        copy(tail(rates, row * (size + 2)), tail(pose.inverse, row * size), size)
    invert(pose.inverse, size, linkage.group_ends, linkage.group_count, pose.volumes)


@kernel
def _correct(linkage: Linkage, pose: Pose, precision: float) -> float:
    """Take a Newton step with the inverse at hand, unless it is within the precision. Gives its length."""
    size, longest = linkage.unknowns, 0.0
    gaps, steps = floats(size), floats(size)
    for term in range(linkage.gap_count):
        gap = tail(linkage.gaps, 3 * term)
        gaps[2 * gap[0]] += gap[2] * pose.arms[gap[1]].real
        gaps[2 * gap[0] + 1] += gap[2] * pose.arms[gap[1]].imag
    for unknown in range(size):
        step = 0.0
        for row in range(size):
            step -= pose.inverse[row * size + unknown] * gaps[row]
        steps[unknown] = step
        longest += step * step
    if longest > precision * precision:
        for unknown in range(size):
            move(linkage, pose, unknown, steps[unknown])
    return math.sqrt(longest)


@kernel
def settle(linkage: Linkage, rests: Complexes, pose: Pose, load: complex, precision: float) -> bool:
    """Close the loops from a pose that is nearly right, and measure it. False if they do not close."""
    rates, allowed = floats((linkage.unknowns + 2) * (linkage.unknowns + linkage.inputs)), _LONGEST_CORRECTION
    for _ in range(_MOST_INVERSIONS):
        _swing_arms(linkage, rests, pose)
        _fill_rates(linkage, pose, rates)
        _invert(linkage, rates, pose)
        step = _correct(linkage, pose, precision)
        if step <= precision:
            _measure_statics(linkage, pose, rates, load)
            return True
        if not step < allowed:
            return False
        allowed = 0.5 * step
        # Steps with the same inverse cost far less than a new one, and mostly finish the work.
        for _ in range(2):
            _swing_arms(linkage, rests, pose)
            if _correct(linkage, pose, 0.1 * precision) <= 0.1 * precision:
                break
    return False


@kernel
def _measure_statics(linkage: Linkage, pose: Pose, rates: Floats, load: complex) -> None:
    """By virtual work, an effort balances the load's work along the motion of its input alone."""
    size, width = linkage.unknowns, linkage.unknowns + 2
    for row in range(size):
        tension = 0.0
        for unknown in range(size):
            tension -= pose.inverse[row * size + unknown] * dot(
                load, point(tail(rates, unknown * width + size), 0)
            )
        pose.tensions[row] = tension
    for each in range(linkage.inputs):
        own = tail(rates, (size + each) * width)
        work = dot(load, point(tail(own, size), 0))
        for unknown in range(size):
            drift = 0.0
            for row in range(size):
                drift -= pose.inverse[row * size + unknown] * own[row]
            pose.drifts[each * size + unknown] = drift
            work += pose.tensions[unknown] * own[unknown]
        pose.efforts[each] = -work


@kernel
def pin_spread(pose: Pose, pins: int) -> tuple[complex, float]:
    """The centroid of some pins, and the sum of their squared distances from it."""
    total, squares, rest = 0j, 0.0, pins
    while rest:
        place = pose.places[lowest_bit(rest)]
        total, squares, rest = total + place, squares + dot(place, place), rest & (rest - 1)
    centre = scaled(total, 1 / count_bits(pins))
    return centre, max(squares - dot(centre, total), 1e-18)


@kernel
def measure_places(linkage: Linkage, pose: Pose) -> None:
    """The points, and the transmission angles as `kinematics.motion.transmission` defines them."""
    for number in range(linkage.points):
        pose.places[number] = 0
    for term in range(linkage.place_count):
        place = tail(linkage.places, 3 * term)
        pose.places[place[0]] += scaled(pose.arms[place[1]], place[2])
    for group in range(linkage.group_count):
        pose.sines[group] = abs(pose.volumes[group])
    for body in range(linkage.body_count):
        pins = linkage.bodies[2 * body + 1]
        pose.sines[linkage.bodies[2 * body]] /= math.sqrt(
            squared_arc(pin_spread(pose, pins)[1], count_bits(pins))
        )


@kernel
def bearing_force(linkage: Linkage, tensions: Floats, masks: tuple[int, int], load: complex) -> complex:
    total = 0j
    for loop in range(linkage.unknowns // 2 + 1):
        force = point(tensions, loop) if 2 * loop < linkage.unknowns else load
        total += scaled(force, (masks[0] >> loop & 1) - (masks[1] >> loop & 1))
    return total
