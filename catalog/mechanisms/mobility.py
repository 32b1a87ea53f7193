"""Mobility from the geometry: the matrix method of Liu, Chen, Tian and Lei, beside Grübler's count."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.mechanisms.algebra import CLOSED, RANK_TOLERANCE, Array, Matrix, close, dense, null_space, stack
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Input, Mechanism

FIRST_ORDER_ONLY = "Contacts have no profiles here, so the mobility is known to first order only."

# How far a motion must go to count as finite, in sizes of the mechanism. A shaky pose leaves a gap of the
# square of that, or its fourth power, and both are far above what counts as closed.
_DISTANCES = (0.04, 0.008)
_TRIES = 3
# A shaky part settles only to the square root of the tolerance, and must still be seen as free.
_NEARLY_FREE = 1e-4
_STILL = 1e-7


@dataclass(frozen=True, slots=True)
class Mobility:
    """How many ways a mechanism can move, as `mobility` returns it.

    Attributes
    ----------
    gruebler : int
        Grübler's count: 3 for each moving link, less 2 for each lower pair and 1 for each higher pair.
    first_order : int
        The number of motions that the joints allow at this pose.
    redundant : int
        The number of constraints that the others imply at this pose.
    passive : int
        The number of motions that move no point, no wheel and no input, such as the spin of a roller.
    mobility : int
        The number of motions that go a finite way, less the passive ones.
    first_order_only : bool
        Whether there are contacts, so that the mobility is known to first order only.
    rows : tuple of str
        The name of each constraint.
    columns : tuple of str
        The name of each link's turn and shift.
    matrix : ndarray
        The constraint matrix A, scaled so that it has no units.

    Examples
    --------
    >>> from catalog import example
    >>> mobility(example("four-bar")).matrix.shape
    (8, 9)
    """

    gruebler: int
    first_order: int
    redundant: int
    passive: int
    mobility: int
    first_order_only: bool
    rows: tuple[str, ...] = field(repr=False)
    columns: tuple[str, ...] = field(repr=False)
    matrix: Array = field(repr=False, compare=False)

    @property
    def stiffness(self) -> Array:
        """S = AᵀKA, with every stiffness in K equal to 1. It has the same null space as A."""
        return self.matrix.T @ self.matrix

    def to_dict(self) -> dict[str, Any]:
        counts = ("gruebler", "first_order", "redundant", "passive", "mobility")
        note = {"note": FIRST_ORDER_ONLY} if self.first_order_only else {}
        return {name: getattr(self, name) for name in counts} | note


def mobility(mechanism: Mechanism) -> Mobility:
    """Find how many ways a mechanism can move from its sketch, to first order and over a finite distance.

    Parameters
    ----------
    mechanism
        Any mechanism. It needs no inputs.

    Returns
    -------
    Mobility
        The true mobility, beside Grübler's count and the reasons why they differ.

    Examples
    --------
    >>> from catalog import example
    >>> found = mobility(example("three-cranks"))
    >>> found.gruebler, found.redundant, found.mobility
    (0, 1, 1)
    """
    mechanism = exact_sketch(mechanism)
    equations = Equations(mechanism, held=mechanism.inputs)
    whole, joints = equations.compact(equations.sketch)[1], len(equations.rows) - len(mechanism.inputs)
    matrix, held = whole[:joints], whole[joints:]
    free = null_space(matrix, equations.tolerance)
    gruebler, first_order = matrix.shape[1] - matrix.shape[0], free.shape[1]
    passive = null_space(stack([equations.point_rows(), held]) @ free).shape[1] if first_order else 0
    # Without a redundant constraint, the implicit function theorem makes every first-order motion finite.
    regular = first_order == gruebler or bool(mechanism.contacts)
    finite = first_order if regular else _finite_motions(Equations(mechanism), first_order)
    return Mobility(
        gruebler,
        first_order,
        first_order - gruebler,
        passive,
        max(finite - passive, 0),
        bool(mechanism.contacts),
        tuple(equations.names[:joints]),
        tuple(f"{link} {part}" for link in equations.links for part in ("turn", "x", "y")),
        dense(matrix),
    )


def with_default_inputs(mechanism: Mechanism, order: Sequence[str] = ()) -> Mechanism:
    """The mechanism driven at its joints in order, those of the frame first, until nothing else can move.

    `order` lists pins and sliders to come before the others.
    """
    joints = {**mechanism.pins, **{name: slider.links for name, slider in mechanism.sliders.items()}}
    joints = {name: joints[name] for name in (*order, *joints) if name in joints}
    ordered = {
        name: sorted(links, key=lambda link: link != mechanism.frame) for name, links in joints.items()
    }
    options = [Input(name, (first, other)) for name, (first, *others) in ordered.items() for other in others]
    options.sort(key=lambda option: option.links[0] != mechanism.frame)
    equations = Equations(mechanism, held=tuple(options))
    matrix = equations.compact(equations.sketch)[1]
    free, rows, chosen = null_space(matrix[: -len(options)]), dense(matrix[-len(options) :]), []
    passive = free @ null_space(equations.point_rows() @ free) if free.size else free
    for option, row in zip(options, rows, strict=True):
        # An input that can just spin a link on its one pin would drive nothing.
        if np.linalg.norm(row @ free) > RANK_TOLERANCE > np.linalg.norm(row @ passive):
            free = free @ null_space(row[None] @ free)
            chosen.append(option)
    return replace(mechanism, inputs=tuple(chosen), ranges=())


def dependent_inputs(mechanism: Mechanism) -> list[Input]:
    """Inputs that no pose lets move one by one: one in a rigid part, or some that fix each other."""
    free, held = Equations(mechanism), Equations(mechanism, held=mechanism.inputs)
    random, joints = np.random.default_rng(0), len(free.rows)

    def stuck_in(matrix: Matrix) -> NDArray[np.bool_]:
        rates = dense(matrix[joints:]) @ null_space(matrix[:joints], _NEARLY_FREE)
        return np.asarray(np.linalg.norm(null_space(rates.T, _STILL), axis=1) > _NEARLY_FREE)

    # Special dimensions may be at fault, as in a folded kite, so general ones are asked.
    general = {
        name: complex(*(at + 0.1 * mechanism.size * random.normal(size=2)))
        for name, at in mechanism.points.items()
    }
    shapes = dict.fromkeys(mechanism.links, general)
    stuck = stuck_in(Equations(mechanism, held=mechanism.inputs, shapes=shapes).compact(free.sketch)[1])
    # Or only special dimensions may let it move, and the sketch be a dead centre, so other poses are too.
    for _ in range(_TRIES if stuck.any() else 0):
        pose = _go(free, free.sketch, np.zeros((0, len(free.sketch))), random)
        stuck &= pose is not None and stuck_in(held.compact(pose)[1])
    return [given for given, is_stuck in zip(mechanism.inputs, stuck, strict=True) if is_stuck]


def _finite_motions(equations: Equations, most: int) -> int:
    """The dimension of the poses near the sketch: go a finite way, bar that direction, and go again."""
    random, best = np.random.default_rng(0), 0
    # Branches of different dimension can meet at the sketch, so there are several tries.
    for _ in range(_TRIES):
        pose, barred = equations.sketch, np.zeros((0, len(equations.sketch)))
        while best < most and (reached := _go(equations, pose, barred, random)) is not None:
            barred = np.vstack([barred, (reached - pose) / np.linalg.norm(reached - pose)])
            pose, best = reached, max(best, len(barred), _regular_motions(equations.compact(reached)[1]))
        if not len(barred):
            break
    return best


def _regular_motions(matrix: Matrix) -> int:
    """The motions at a pose where no constraint is redundant, and so all are finite. Otherwise 0."""
    gruebler = matrix.shape[1] - matrix.shape[0]
    return gruebler if gruebler > 0 and null_space(matrix, _NEARLY_FREE).shape[1] == gruebler else 0


def _go(equations: Equations, start: Array, barred: Array, random: np.random.Generator) -> Array | None:
    """A closed pose a finite distance from `start`, at right angles to the barred directions."""

    def on_sphere(distance: float, pose: Array) -> tuple[Array, Matrix]:
        residuals, jacobian = equations.compact(pose)
        step = pose - start
        length = np.linalg.norm(step)
        # Weighted so that it turns the step rather than stalls it.
        extra = np.append(barred @ step, (length - distance) * distance)
        return np.append(residuals, extra), stack([jacobian, barred, step[None] / length * distance])

    free = null_space(stack([equations.compact(start)[1], barred]), _NEARLY_FREE)
    for distance in _DISTANCES if free.size else ():
        for _ in range(_TRIES):
            direction = free @ random.normal(size=free.shape[1])
            direction /= np.linalg.norm(direction)
            # A small link cannot go far, so no link turns by more than a few degrees.
            length = distance / max(1, equations.turn(direction) / 4)
            # Rounding that the rank overlooks opens a gap in proportion to the step.
            tolerance = max(CLOSED, equations.tolerance * length)
            pose = close(
                partial(on_sphere, length), start + length * direction, steps=200, tolerance=tolerance
            )
            if pose is not None:
                return pose
    return None
