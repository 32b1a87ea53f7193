"""A row's gap and its derivatives. The slopes serve one pose, NumPy's arrays and the lanes alike.

An `arm` runs from a link's origin to the row's place on it, and `apart` from the second link's origin to the
first's. `turning` is 1 or 0, as the row has it.
"""

from catalog._native import kernel
from catalog.mechanisms.linear import cross, dot, normal, scaled


@kernel
def gap_slopes(
    direction: complex, arm: complex, other_arm: complex, apart: complex, turning: float
) -> tuple[float, float, float]:
    """The gap, and its derivatives by the two links' turns. That by the first's shift is the direction."""
    offset = apart + arm - other_arm
    return dot(direction, offset), cross(arm, direction), cross(direction, other_arm + offset * turning)


@kernel
def gap_acceleration(
    direction: complex,
    arms: tuple[complex, complex],
    apart: complex,
    spins: tuple[float, float],
    parting: complex,
    turning: bool,
) -> float:
    """The centripetal and Coriolis parts of a gap's second derivative. `parting` is the rate of `apart`."""
    (arm, other_arm), (spin, other_spin) = arms, spins
    inward = scaled(arm, -spin * spin)
    if not turning:
        return dot(direction, inward + scaled(other_arm, other_spin * other_spin))
    coriolis = scaled(normal(parting + scaled(normal(arm), spin)), -2 * other_spin)
    return dot(direction, inward + coriolis - scaled(apart + arm, other_spin * other_spin))
