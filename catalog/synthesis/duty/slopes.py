"""Exact derivatives of what is measured at a pose, by the design.

A measure is first derived by the arms: its *pull* on each. The loops then pass those pulls on as they would
pass forces, which takes one product with the inverse that the pose already has.
"""

from catalog._native import Complexes, Floats, floats, kernel, lowest_bit, tail
from catalog.mechanisms.linear import dot, inner, normal, scaled
from catalog.synthesis.duty.loops import BAR
from catalog.synthesis.duty.posing import length, pin_spread, point
from catalog.synthesis.duty.schedule import Schedule, push_input
from catalog.synthesis.duty.tables import Linkage, Pose


@kernel
def push(slope: Floats, number: int, amount: complex) -> None:
    """Add to the derivative by a point of the sketch."""
    slope[2 * number] += amount.real
    slope[2 * number + 1] += amount.imag


@kernel
def pull_place(linkage: Linkage, number: int, amount: complex, pulls: Complexes) -> None:
    for term in range(linkage.place_count):
        place = tail(linkage.places, 3 * term)
        if place[0] == number:
            pulls[place[1]] += scaled(amount, place[2])


@kernel
def _pull_rate(linkage: Linkage, term: int, amount: complex, pulls: Complexes) -> None:
    rate = tail(linkage.rates, 4 * term)
    pulls[rate[2]] += scaled(amount if linkage.slides >> rate[1] & 1 else -normal(amount), rate[3])


@kernel
def pull_sine(linkage: Linkage, pose: Pose, group: int, factor: float, pulls: Complexes) -> None:
    """For a factor times the logarithm of a group's sine. A determinant's has the inverse as its slope."""
    size, first, end = (
        linkage.unknowns,
        linkage.group_ends[group - 1] if group else 0,
        linkage.group_ends[group],
    )
    for term in range(linkage.rate_count):
        row, unknown = 2 * linkage.rates[4 * term], linkage.rates[4 * term + 1]
        if first <= row < end and first <= unknown < end:
            column = tail(pose.inverse, row * size + unknown)
            _pull_rate(linkage, term, scaled(complex(column[0], column[size]), factor), pulls)
    for body in range(linkage.body_count):
        pins = linkage.bodies[2 * body + 1]
        if linkage.bodies[2 * body] == group:
            centre, spread = pin_spread(pose, pins)
            while pins:
                pin, pins = lowest_bit(pins), pins & (pins - 1)
                pull_place(linkage, pin, scaled(pose.places[pin] - centre, -factor / spread), pulls)


@kernel
def _pull_work(linkage: Linkage, tensions: Floats, load: complex, speeds: Floats, pulls: Complexes) -> None:
    """For the work of the load and the tensions along a virtual motion, neither of which changes."""
    for term in range(linkage.rate_count):
        loop, speed = linkage.rates[4 * term], speeds[linkage.rates[4 * term + 1]]
        force = point(tensions, loop) if 2 * loop < linkage.unknowns else load
        _pull_rate(linkage, term, scaled(force, speed), pulls)


@kernel
def pull_effort(
    linkage: Linkage, pose: Pose, each: int, load: complex, factor: float, pulls: Complexes
) -> None:
    """For a factor times an effort, which balances the work when its input alone moves."""
    size = linkage.unknowns
    speeds = floats(size + linkage.inputs)
    for unknown in range(size):
        speeds[unknown] = -factor * pose.drifts[each * size + unknown]
    speeds[size + each] = -factor
    _pull_work(linkage, pose.tensions, load, speeds, pulls)


@kernel
def open_gaps(linkage: Linkage, masks: tuple[int, int], along: complex, gaps: Complexes) -> None:
    """Add how the loops open when a pin gives way along a vector."""
    for loop in range(linkage.unknowns // 2):
        gaps[loop] += scaled(along, (masks[0] >> loop & 1) - (masks[1] >> loop & 1))


@kernel
def pull_gaps(
    linkage: Linkage, pose: Pose, tensions: Floats, gaps: Complexes, load: complex, pulls: Complexes
) -> None:
    """For the pins' forces along some vectors, which balance the work when the pins give way so."""
    size = linkage.unknowns
    speeds = floats(size + linkage.inputs)
    for loop in range(size // 2):
        for unknown in range(size):
            column = tail(pose.inverse, 2 * loop * size + unknown)
            speeds[unknown] -= dot(gaps[loop], complex(column[0], column[size]))
    _pull_work(linkage, tensions, load, speeds, pulls)


@kernel
def balance(linkage: Linkage, pose: Pose, pulls: Complexes, torques: Floats, tensions: Floats) -> None:
    """From pulls on the arms, the torque on each freedom and the tension that holds each loop closed."""
    for term in range(linkage.turn_count):
        turn = tail(linkage.turns, 3 * term)
        torques[turn[1]] += turn[2] * dot(pulls[turn[0]], normal(pose.arms[turn[0]]))
    for arm in range(linkage.arm_count):
        slide = linkage.arms[3 * arm + 2]
        if slide >= 0:
            torques[slide] += dot(pulls[arm], pose.arms[arm - 1])
    for row in range(linkage.unknowns):
        tensions[row] = -inner(tail(pose.inverse, row * linkage.unknowns), torques, linkage.unknowns)


@kernel
def pass_on(
    linkage: Linkage,
    schedule: Schedule,
    design: Floats,
    pose: Pose,
    sample: int,
    pulls: Complexes,
    slope: Floats,
) -> None:
    """Add the derivative of a measure with these pulls, while the loops stay closed."""
    size = linkage.unknowns
    torques, tensions = floats(size + linkage.inputs), floats(size)
    balance(linkage, pose, pulls, torques, tensions)
    for term in range(linkage.gap_count):
        gap = tail(linkage.gaps, 3 * term)
        pulls[gap[1]] += scaled(point(tensions, gap[0]), gap[2])
    for each in range(linkage.inputs):
        torque = torques[size + each]
        for unknown in range(size):
            torque += torques[unknown] * pose.drifts[each * size + unknown]
        push_input(linkage, schedule, design, sample, each, torque, slope)
    for arm in range(linkage.arm_count):
        start, end, slide = linkage.arms[3 * arm], linkage.arms[3 * arm + 1], linkage.arms[3 * arm + 2]
        pull = pulls[arm] * pose.spins[arm].conjugate()
        if slide != BAR:
            span = point(design, end) - point(design, start)
            reach = pose.freedoms[slide].real if slide >= 0 else 1.0
            pull = scaled(normal(span), reach * dot(pull, normal(span)) / length(span) ** 3)
        push(slope, end, pull)
        push(slope, start, -pull)
