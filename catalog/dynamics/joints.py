"""A mechanism's joints and actuators as the unknowns of its equilibrium."""

from typing import NamedTuple

import numpy as np

from catalog._native import compiled
from catalog.dynamics.equilibrium import balance_poses
from catalog.kinematics.solver.branch import Array, Branch
from catalog.mechanisms.algebra import null_space
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.joints.rows import INPUT, Row
from catalog.mechanisms.mechanism import Mechanism, all_joints

# A pose is a dead centre where some stage has less than this part of its usual regularity.
_DEAD = 1e-4
# Below this part of its usual regularity, rounding alone decides a stage's forces.
_EXACTLY_SINGULAR = 1e-7
_HAIR = 1e-6
_SAMPLE = 32


class Balance(NamedTuple):
    """For each pose: each unknown's size, the wrench on the frame, and each stage's regularity, about 1."""

    sizes: Array
    on_frame: Array
    regularity: Array


class Joints:
    """The rows of the joints in solving order, each with an unknown force, and the stages in which they can be found."""

    def __init__(self, branch: Branch) -> None:
        self._locked, self._tables = branch.locked, branch.tables
        self.rows = branch.tables.rows
        stages: list[tuple[int, int, int, int]] = []
        self.redundant = False
        for link, end, _, _, first_row, end_row, *_ in branch.tables.spans:
            if end_row - first_row > 3 * (end - link):
                # A spare joint may carry earlier links through what would be their dead centre.
                self.redundant, stages = True, [(1, end, 0, end_row)]
            elif end > link:
                stages.append((link, end, first_row, end_row))
        self._stages = np.array(stages, dtype=np.int64)
        links, places = zip(*map(self._wrench, self.rows), strict=True)
        self._links, self._places = np.array(links, dtype=np.int64), np.array(places, dtype=np.complex128)
        drives = [
            (n, mount) for n, mount in enumerate(branch.tables.mounts) if mount and self.rows[n].part == INPUT
        ]
        self.drives = {mount.input: (n, mount.sign) for n, mount in drives if mount.input is not None}
        """For each input, the number of its row, and the sign with which that row's force is its effort."""
        self.holds = [n for n, mount in drives if mount.input is None]
        """The rows that keep idle links still."""
        # The sketch; or if that is singular, a pose on the way out of it.
        regular = np.zeros((1, 3, end, 3))
        if branch.way is not None:
            regular[0, 0] = [branch.scaled(*branch.way.motions[name]) for name in self._tables.number]
        self._usual = abs(self._run(regular, np.zeros((1, end, 3))).regularity)
        if branch.way is not None:
            # That pose is so near, that its regularity is at most about the root of the stroke.
            self._usual /= np.sqrt(abs(branch.way.strokes).max())

    def balance(self, states: Array, loads: Array) -> Balance:
        """What holds each link against its wrench in `loads`. Every number is finite."""
        sizes, on_frame, regularity = self._run(states, loads.copy())
        np.nan_to_num(regularity, copy=False)
        # A regular sketch may still be near a dead centre.
        sample = np.vstack([self._usual, regularity[:: len(regularity) // _SAMPLE + 1]])
        regularity /= np.maximum(self._usual, np.median(abs(sample), axis=0))
        if len(flat := np.unique(np.nonzero(abs(regularity) < _EXACTLY_SINGULAR)[0])):
            # No forces balance such a pose. Those of one a hair away show which of them have no bound.
            near = states[flat]
            near[:, 0, 1:] += _HAIR * np.random.default_rng(0).uniform(-1, 1, near[0, 0, 1:].shape)
            sizes[flat], on_frame[flat], _ = map(np.nan_to_num, self._run(near, loads[flat]))
        return Balance(sizes, on_frame, regularity)

    def reactions(self, states: Array, sizes: Array, metres: float) -> dict[str, dict[str, Array]]:
        """`[joint][link]`: rows of fx and fy that a pin puts on a link; for a slider, also its moment."""
        mechanism, rows = (
            self._locked.mechanism,
            [each for each in enumerate(self.rows) if each[1].part != INPUT],
        )
        bending = {row.joint for _, row in rows if row.is_angle}
        found = {
            name: {link: np.zeros((len(sizes), 2 + (name in bending))) for link in kind.joined(mechanism)}
            for name, kind in all_joints(mechanism)
        }
        for number, row in rows:
            if row.turning:
                force = (
                    row.direction * np.exp(1j * states[:, 0, self._links[number, 3], 0]) * sizes[:, number]
                )
                columns = {0: force.real, 1: force.imag}
            else:
                parts = (row.direction.real, row.direction.imag, metres * row.is_angle)
                columns = {column: part * sizes[:, number] for column, part in enumerate(parts) if part}
            for column, values in columns.items():
                found[row.joint][row.links[0]][:, column] += values
                found[row.joint][row.links[1]][:, column] -= values
        return found

    def _run(self, states: Array, loads: Array) -> Balance:
        poses, stages = len(states), self._stages
        sizes, regularity = np.empty((poses, len(self.rows))), np.empty((poses, len(stages)))
        matrix = np.empty((3 * int((stages[:, 1] - stages[:, 0]).max()) + 1) ** 2)
        compiled(balance_poses)(
            stages, len(stages), self._links, self._places, states, poses, loads, matrix, sizes, regularity
        )
        return Balance(sizes, loads[:, 0], regularity)

    def _wrench(self, row: Row) -> tuple[list[int], tuple[complex, ...]]:
        """The kernel's numbers for a row, then its point, its direction and its couple in the scaled sketch."""
        mechanism, (link, other) = self._locked.mechanism, row.links
        carrier = block_of(mechanism, row.joint) if row.turning and not row.point else link
        links = link, other, carrier, other if row.turning else mechanism.frame
        return [self._tables.number[each] for each in links], (
            self._locked.scaled(row.at),
            row.direction,
            row.is_angle,
        )


def dead_poses(regularity: Array) -> tuple[int, ...]:
    return tuple(np.unique(np.nonzero(abs(regularity) < _DEAD)[0]).tolist())


def passed_poses(regularity: Array) -> list[int]:
    """The poses after which a dead centre is passed: a determinant that changes sign has been zero."""
    dead = dead_poses(regularity)
    turned = np.unique(np.nonzero(regularity[1:] * regularity[:-1] < 0)[0]).tolist()
    return [pose for pose in turned if pose not in dead and pose + 1 not in dead]


def block_of(mechanism: Mechanism, slider: str) -> str:
    """The link that carries a slider's point, about which its moment is taken."""
    first, second = mechanism.sliders[slider].links
    return first if second == mechanism.frame else second


def indeterminate_joints(branch: Branch) -> tuple[str, ...]:
    """The joints that can carry a force when there is no load at all."""
    mechanism = branch.locked.mechanism
    equations = Equations(mechanism)
    pose = equations.sketch if branch.way is None else equations.pose_of(branch.way.motions)
    stresses = null_space(equations.compact(pose)[1].T)
    stressed = (
        row.joint for row, own in zip(equations.rows, stresses, strict=True) if np.linalg.norm(own) > 1e-6
    )
    return tuple(dict.fromkeys(stressed))
