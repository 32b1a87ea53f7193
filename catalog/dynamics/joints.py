"""A mechanism's joints and actuators as the unknowns of its equilibrium."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from catalog._native import compiled
from catalog.dynamics.equilibrium import COUPLE, FIXED_FORCE, TURNING_FORCE, balance_poses
from catalog.kinematics.planning.bodies import Joint
from catalog.kinematics.solver.branch import Array, Branch
from catalog.mechanisms.algebra import null_space
from catalog.mechanisms.equations import Equations
from catalog.mechanisms.mechanism import Mechanism

# A pose is a dead centre where some stage has less than this part of its usual regularity.
_DEAD = 1e-4
# Below this part of its usual regularity, rounding alone decides a stage's forces.
_EXACTLY_SINGULAR = 1e-7
_HAIR = 1e-6
_SAMPLE = 32


class Unknown(NamedTuple):
    """What a joint puts on `link`, and against that on `other`. A `drive` is its actuator's part.

    That is `sign` times the effort of input number `input`; or, with no input, what keeps an idle link still.
    """

    joint: Joint
    link: str
    other: str
    part: Literal["x", "y", "across", "moment", "drive"]
    input: int | None = None
    sign: int = 0


class Balance(NamedTuple):
    """For each pose: each unknown's size, the wrench on the frame, and each stage's regularity, about 1."""

    sizes: Array
    on_frame: Array
    regularity: Array


class Joints:
    """The unknowns in solving order, and the stages in which they can be found."""

    def __init__(self, branch: Branch) -> None:
        self._locked, self._tables = branch.locked, branch.tables
        self.unknowns: list[Unknown] = []
        self.redundant = False
        stages: list[tuple[int, int, int, int]] = []
        link = 1
        for bodies in ((0,), *(stage.bodies for stage in branch.stages)):
            first = len(self.unknowns)
            self.unknowns += self._unknowns(bodies)
            end = self._tables.number[self._locked.bodies[bodies[-1]].links[-1]] + 1
            if len(self.unknowns) - first > 3 * (end - link):
                # A spare joint may carry earlier links through what would be their dead centre.
                self.redundant, stages = True, [(1, end, 0, len(self.unknowns))]
            elif end > link:
                stages.append((link, end, first, len(self.unknowns)))
            link = end
        self._stages = np.array(stages, dtype=np.int64)
        rows, places = zip(*map(self._row, self.unknowns), strict=True)
        self._rows, self._places = np.array(rows, dtype=np.int64), np.array(places, dtype=np.complex128)
        # The sketch; or if that is singular, a pose on the way out of it.
        regular = np.zeros((1, 3, link, 3))
        if branch.way is not None:
            regular[0, 0] = [branch.scaled(*branch.way.motions[name]) for name in self._tables.number]
        self._usual = abs(self._run(regular, np.zeros((1, link, 3))).regularity)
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
        mechanism, poses = self._locked.mechanism, len(sizes)
        found = {pin: {link: np.zeros((poses, 2)) for link in links} for pin, links in mechanism.pins.items()}
        for name, slider in mechanism.sliders.items():
            found[name] = {link: np.zeros((poses, 3)) for link in slider.links}
        for (joint, link, other, part, *_), own in zip(self.unknowns, sizes.T, strict=True):
            if part == "across":
                force = 1j * joint.place * np.exp(1j * states[:, 0, self._tables.number[link], 0]) * own
                columns = {0: force.real, 1: force.imag}
            elif part == "moment":
                columns = {2: own * metres}
            else:
                columns = {} if part == "drive" else {"xy".index(part): own}
            for column, values in columns.items():
                found[joint.name][link][:, column] += values
                found[joint.name][other][:, column] -= values
        return found

    def _run(self, states: Array, loads: Array) -> Balance:
        poses, stages = len(states), self._stages
        sizes, regularity = np.empty((poses, len(self.unknowns))), np.empty((poses, len(stages)))
        matrix = np.empty((3 * int((stages[:, 1] - stages[:, 0]).max()) + 1) ** 2)
        compiled(balance_poses)(
            stages, len(stages), self._rows, self._places, states, poses, loads, matrix, sizes, regularity
        )
        return Balance(sizes, loads[:, 0], regularity)

    def _unknowns(self, bodies: tuple[int, ...]) -> Iterator[Unknown]:
        mounts = [mount for body in bodies for mount in self._locked.bodies[body].mounts]
        for joint, link, other in (
            *((mount.joint, mount.link, mount.parent) for mount in mounts),
            *self._tables.free_joints(bodies),
        ):
            yield Unknown(joint, link, other, "across" if joint.sliding else "x")
            yield Unknown(joint, link, other, "moment" if joint.sliding else "y")
        yield from (Unknown(m.joint, m.link, m.parent, "drive", m.input, m.sign) for m in mounts)

    def _row(self, unknown: Unknown) -> tuple[tuple[int, ...], tuple[complex, complex]]:
        """The kernel's numbers for an unknown, then its point and its direction in the scaled sketch."""
        joint, locked = unknown.joint, self._locked
        if joint.sliding:
            carrier = block_of(locked.mechanism, joint.name)
            at = (complex(*locked.mechanism.sliders[joint.name].at) - locked.centre) / locked.size
            kind = COUPLE if unknown.part == "moment" else TURNING_FORCE
            direction = joint.place * (1j if unknown.part == "across" else 1)
        else:
            carrier, at = unknown.other, joint.place
            kind = COUPLE if unknown.part == "drive" else FIXED_FORCE
            direction = 1j if unknown.part == "y" else 1
        number = self._tables.number
        return (number[unknown.link], number[unknown.other], number[carrier], kind), (at, direction)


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
    pairs = [*(pin for pin, links in mechanism.pins.items() for _ in links[1:]), *mechanism.sliders]
    stressed = np.linalg.norm(stresses.reshape(len(pairs), -1), axis=1) > 1e-6
    return tuple(dict.fromkeys(name for name, is_so in zip(pairs, stressed, strict=True) if is_so))
