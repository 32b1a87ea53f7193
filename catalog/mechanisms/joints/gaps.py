"""A row's gap and its derivatives. These formulas serve one pose, NumPy's arrays and the lanes alike.

An `arm` runs from a link's origin to the row's place on it, and `apart` from the second link's origin to the
first's. `turning` is 1 or 0, as the row has it.
"""

from catalog._native import kernel
from catalog.mechanisms.linear import cross, dot


@kernel
def gap_slopes(
    direction: complex, arm: complex, other_arm: complex, apart: complex, turning: float
) -> tuple[float, float, float]:
    """The gap, and its derivatives by the two links' turns. That by the first's shift is the direction."""
    offset = apart + arm - other_arm
    return dot(direction, offset), cross(arm, direction), cross(direction, other_arm + offset * turning)
