"""A mechanism's joints and actuators as the unknowns of its equilibrium."""

from bisect import bisect_left
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from catalog._native import compiled_if_worthwhile
from catalog.dynamics.equilibrium import WITHOUT_SIDES, StageRows, Statics, balance_poses
from catalog.dynamics.wrenches import FRICTION, side_forces, wrench_of
from catalog.kinematics.motion.motion import Motion, slot_travels
from catalog.kinematics.solver.branch import Array, Branch
from catalog.mechanisms.algebra import null_space
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.joints.rows import INPUT
from catalog.mechanisms.mechanism import all_joints

# A pose is a dead centre where some stage has less than this part of its usual regularity.
_DEAD = 1e-4
# Below this part of its usual regularity, rounding alone decides a stage's forces.
_EXACTLY_SINGULAR = 1e-7
_HAIR = 1e-6
_SAMPLE = 32


class Poses(NamedTuple):
    """The links' states, and for each row that follows a curve, its normal there in the sketch."""

    states: Array
    normals: NDArray[np.complex128]

    def at(self, poses: Any) -> "Poses":
        return Poses(self.states[poses], self.normals[poses])


class Balance(NamedTuple):
    """For each pose: each wrench's size, the wrench on the frame, each stage's regularity, and the loss."""

    sizes: Array
    on_frame: Array
    regularity: Array
    losses: Array


class Joints:
    """The joints' rows in solving order, each with an unknown force, and the stages that find those."""

    def __init__(self, branch: Branch) -> None:
        self._locked, self._number = branch.locked, branch.tables.number
        mechanism, self.rows = branch.locked.mechanism, branch.tables.rows
        self.sides = list(side_forces(self.rows, mechanism))
        self.wrenches = [
            *(wrench_of(row, mechanism) for row in self.rows),
            *(side.wrench for side in self.sides),
        ]
        self._curves = {number: row.curve for number, row in enumerate(self.rows) if row.curve}
        drives = [
            (n, mount) for n, mount in enumerate(branch.tables.mounts) if mount and self.rows[n].part == INPUT
        ]
        self.drives = {mount.input: (n, mount.sign) for n, mount in drives if mount.input is not None}
        """For each input, the number of its row, and the sign with which that row's force is its effort."""
        self.holds = [n for n, mount in drives if mount.input is None]
        """The rows that keep idle links still."""
        self.redundant = False
        stages: list[StageRows] = []
        pressed = [side.rows[0] for side in self.sides]
        for span in branch.tables.spans:
            links, rows = (span.first_link, span.end_link), (span.first_row, span.end_row)
            if rows[1] - rows[0] > 3 * (links[1] - links[0]):
                # A spare joint may carry earlier links through what would be their dead centre.
                self.redundant, stages, links, rows = True, [], (1, links[1]), (0, rows[1])
            if links[1] > links[0]:
                stages.append(StageRows(*links, *rows, *(bisect_left(pressed, row) for row in rows)))
        self._statics = self._laid_out(stages)
        self._room = (3 * max(stage.end_link - stage.first_link for stage in stages) + 1) ** 2
        self._usual = self._usual_regularity(branch)

    def poses(self, motion: Motion, states: Array) -> Poses:
        normals = np.empty((len(states), len(self._curves)), dtype=complex)
        travels = slot_travels(motion) if self._curves else {}
        for column, (number, curve) in enumerate(self._curves.items()):
            slopes = curve.at(travels[self.rows[number].joint], 1)
            normals[:, column] = 1j * slopes / abs(slopes)
        return Poses(states, normals)

    def balance(self, poses: Poses, loads: Array, rounds: int = WITHOUT_SIDES) -> Balance:
        """What holds each link against its wrench in `loads`. Regularity is about 1, and sizes are finite."""
        sizes, on_frame, regularity, losses = self.run(poses, loads.copy(), rounds)
        np.nan_to_num(regularity, copy=False)
        # A regular sketch may still be near a dead centre.
        sample = np.vstack([self._usual, regularity[:: len(regularity) // _SAMPLE + 1]])
        regularity /= np.maximum(self._usual, np.median(abs(sample), axis=0))
        if len(flat := np.unique(np.nonzero(abs(regularity) < _EXACTLY_SINGULAR)[0])):
            # No forces balance such a pose. Those of one a hair away show which of them have no bound.
            near = poses.at(flat)
            near.states[:, 0, 1:] += _HAIR * np.random.default_rng(0).uniform(
                -1, 1, near.states[0, 0, 1:].shape
            )
            found = self.run(near, loads[flat], rounds)
            sizes[flat], on_frame[flat] = np.nan_to_num(found.sizes), np.nan_to_num(found.on_frame)
            losses[flat] = found.losses
        return Balance(sizes, on_frame, regularity, losses)

    def run(self, poses: Poses, loads: Array, rounds: int) -> Balance:
        """The kernel's own answer. It uses up `loads`."""
        count, statics = len(poses.states), self._statics
        sizes, regularity = np.empty((count, len(self.wrenches))), np.empty((count, statics.stages))
        losses, matrix = np.empty(count), np.empty(self._room)
        compiled_if_worthwhile(balance_poses)(
            statics, count, *poses, rounds, loads, matrix, sizes, regularity, losses
        )
        return Balance(
            sizes[:, : len(self.rows)] if rounds == WITHOUT_SIDES else sizes, loads[:, 0], regularity, losses
        )

    def reactions(self, poses: Poses, sizes: Array, metres: float) -> dict[str, dict[str, Array]]:
        """`[joint][link]`: fx and fy that a joint puts on a link, and any moment that it holds."""
        mechanism, bending = (
            self._locked.mechanism,
            {row.joint for row in self.rows if row.is_angle and row.part != INPUT},
        )
        acted_on = {(each.joint, link) for each in self.wrenches for link in (each.link, each.other)}
        found = {
            name: {
                link: np.zeros((len(sizes), 2 + (name in bending)))
                for link in dict.fromkeys([*kind.joined(mechanism), *mechanism.links])
                if (name, link) in acted_on
            }
            for name, kind in all_joints(mechanism)
        }
        for number, (wrench, own) in enumerate(zip(self.wrenches, sizes.T, strict=False)):
            columns = {} if wrench.part == INPUT else self._columns(poses, number, own)
            if wrench.joint in bending and wrench.couple and wrench.part != INPUT:
                columns[2] = metres * own
            pin = self.rows[number].pin if number < len(self.rows) else None
            for column, values in columns.items():
                found[wrench.joint][wrench.link][:, column] += values
                found[wrench.joint][wrench.other][:, column] -= values
                if pin and pin != wrench.joint and pin in mechanism.pins:
                    # A force on a pin reaches its link through that pin.
                    found[pin][wrench.link][:, column] += values
        return found

    def _columns(self, poses: Poses, number: int, sizes: Array) -> dict[int, Array]:
        """A wrench's fx and fy, without one that is always nothing."""
        force: Any = self.wrenches[number].force
        if number in self._curves:
            force = poses.normals[:, self._statics.along_curves[number]]
        elif not force or not self._statics.turners[number]:
            return {column: part * sizes for column, part in enumerate((force.real, force.imag)) if part}
        force = force * np.exp(1j * poses.states[:, 0, self._statics.turners[number], 0]) * sizes
        return {0: force.real, 1: force.imag}

    def _laid_out(self, stages: list[StageRows]) -> Statics:
        def numbers(values: Any) -> NDArray[np.int64]:
            return np.array(list(values), dtype=np.int64)

        wrenches, sides, number, curves = self.wrenches, self.sides, self._number, list(self._curves)
        return Statics(
            links=len(number),
            unknowns=len(self.rows),
            sides=len(sides),
            curves=len(curves),
            stages=len(stages),
            stage_table=numbers(stages),
            ends=numbers((number[each.link], number[each.other]) for each in wrenches),
            carriers=numbers(number[each.carrier] for each in wrenches),
            turners=numbers(number[each.turner] for each in wrenches),
            along_curves=numbers(curves.index(n) if n in self._curves else -1 for n in range(len(wrenches))),
            points=np.array([self._locked.scaled(each.at) for each in wrenches], dtype=complex),
            forces=np.array([each.force for each in wrenches], dtype=complex),
            couples=np.array([each.couple / self._locked.size for each in wrenches]),
            pressing=numbers(side.rows for side in sides),
            weights=np.array([side.weights for side in sides], dtype=float),
            is_round=numbers(side.is_round for side in sides),
            rubs=numbers(side.wrench.part == FRICTION for side in sides),
        )

    def _usual_regularity(self, branch: Branch) -> Array:
        """That of the sketch; or if that is singular, of a pose on the way out of it."""
        states = np.zeros((1, 3, len(self._number), 3))
        normals = np.array([[self.rows[number].direction for number in self._curves]], dtype=complex)
        if branch.way is not None:
            states[0, 0] = [branch.scaled(*branch.way.motions[name]) for name in self._number]
        usual: Array = abs(
            self.run(Poses(states, normals), np.zeros_like(states[:, 0]), WITHOUT_SIDES).regularity
        )
        # That pose is so near, that its regularity is at most about the root of the stroke.
        return usual if branch.way is None else usual / np.sqrt(abs(branch.way.strokes).max())


_joints: WeakKeyDictionary[Branch, Joints] = WeakKeyDictionary()


def joints_of(branch: Branch) -> Joints:
    if branch not in _joints:
        _joints[branch] = Joints(branch)
    return _joints[branch]


def dead_poses(regularity: Array) -> tuple[int, ...]:
    return tuple(np.unique(np.nonzero(abs(regularity) < _DEAD)[0]).tolist())


def passed_poses(regularity: Array) -> list[int]:
    """The poses after which a dead centre is passed: a determinant that changes sign has been zero."""
    dead = dead_poses(regularity)
    turned = np.unique(np.nonzero(regularity[1:] * regularity[:-1] < 0)[0]).tolist()
    return [pose for pose in turned if pose not in dead and pose + 1 not in dead]


def indeterminate_joints(branch: Branch) -> tuple[str, ...]:
    """The joints that can carry a force when there is no load at all."""
    equations = Equations(branch.locked.mechanism)
    pose = equations.sketch if branch.way is None else equations.pose_of(branch.way.motions)
    stresses = np.linalg.norm(null_space(equations.compact(pose)[1].T), axis=1)
    stressed = [row for row, own in zip(equations.rows, stresses, strict=True) if own > 1e-6]
    # The row of two wheels has only their turns in it, but their axles bear its force.
    couplings = branch.locked.mechanism.couplings
    axles = [centre for row in stressed for centre in getattr(couplings.get(row.joint), "centres", ())]
    return tuple(dict.fromkeys([*(row.joint for row in stressed), *axles]))
