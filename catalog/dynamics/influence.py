"""How far an error in each hole moves a point, to first order.

By virtual work, that is the force on the hole's pin under a unit load at the point. A slider's line counts by
its normal force.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catalog.dynamics.joints import dead_poses, joints_of
from catalog.kinematics.motion.motion import Motion, closes
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import all_joints

# A point that moves by less than this part of the size, for a radian or a size of input, is at rest.
_AT_REST = 1e-7
# At a dead centre, a shift so many times the usual one is taken to have no bound.
_UNBOUNDED = 100


class Influence:
    """The holes of a mechanism along a motion. `names` has the joint or the traced point of each."""

    def __init__(self, motion: Motion, point: str | None) -> None:
        self._motion, self._point, self._joints = motion, point, joints_of(motion._branch)
        mechanism = motion.mechanism
        joints = ((name, kind) for name, kind in all_joints(mechanism) if name not in mechanism.couplings)
        self._holes = [(name, link) for name, kind in joints for link in kind.joined(mechanism)]
        # Teeth and curves count as true, but a point that follows a curve has its hole.
        self._followers = [row for row in self._joints.rows if row.curve and row.pin not in mechanism.pins]
        self._holes += ((str(row.pin), row.links[0]) for row in self._followers)
        if point is not None:
            self._loaded = point, motion._branch.tables.carriers[point]
            self._holes.append(self._loaded)
        self._holes = list(dict.fromkeys(self._holes))
        self.names = [name for name, _ in self._holes]
        self.redundant = self._joints.redundant
        self.regularity = np.empty((0, 0))

    @cached_property
    def axes(self) -> tuple[Array, Array]:
        """For a unit load along x, and one along y: the force on each hole, by hole, axis and pose."""
        return self._by_axis[0][0], self._by_axis[1][0]

    @cached_property
    def normals(self) -> NDArray[np.complex128]:
        """The unit vector across the point's path at each pose. It is 0 if the point has no path."""
        motion, point = self._motion, str(self._point)
        if len(motion.mechanism.inputs) == 1:
            # An input's effort under a unit load is the point's velocity along that load, reversed.
            number = self._joints.drives[0][0]
            along = self._by_axis[0][1][:, number] + 1j * self._by_axis[1][1][:, number]
            if (resting := abs(along) < _AT_REST).any():
                # At a cusp, the path leaves the way that the point accelerates.
                states = motion._branch.states(motion._strokes[resting], motion._branch.in_units(np.ones(1)))
                along[resting] = motion._rate_of(point, states, 2) / motion.mechanism.size
        else:
            path = motion.points[point] @ [1, 1j]
            along = np.gradient(path) / motion.mechanism.size * len(path) if len(path) > 1 else 0 * path
        lengths = abs(along)
        normals: NDArray[np.complex128] = 1j * along / np.where(lengths < _AT_REST, np.inf, lengths)
        return normals

    def along(self, directions: NDArray[np.complex128] | complex) -> Array:
        """For each hole and pose, the square of what it does to the point's shift in a direction."""
        x, y = self.axes
        forces = x * directions.real
        forces += y * directions.imag
        return _squares(forces)

    def squares(self, *, across: bool) -> Array:
        """The same for the shift across the path, if there is one, or for the whole shift."""
        if across and self.normals.all():
            return self.along(self.normals)
        whole = _squares(self.axes[0]) + _squares(self.axes[1])
        return np.where(self.normals == 0, whole, self.along(self.normals)) if across else whole

    def turning(self, link: str) -> Array:
        """For each hole and pose, the square of what it does to a link's turn in radians."""
        loads = self._no_loads()
        loads[:, self._motion._branch.tables.number[link], 0] = 1 / self._motion.mechanism.size
        return _squares(self._balance(loads)[0])

    def weights(self, squares: Array, *, across: bool) -> Array:
        """Each pose's part of an average: its arc if `across`, and none where the shift has no bound."""
        weights = np.ones(len(squares))
        if across:
            chords = np.hypot(*np.diff(self._motion.points[str(self._point)], axis=0).T)
            if chords.sum() > _AT_REST * self._motion.mechanism.size:
                weights = np.r_[0, chords] + np.r_[chords, 0]
        elif len(weights) > 2 and closes(self._motion):
            # The last pose is the first over again.
            weights[[0, -1]] = 0.5
        if weights[unbounded := self.unbounded(squares)].sum() < weights.sum():
            weights[unbounded] = 0
        weights /= weights.sum()
        return weights

    def unbounded(self, squares: Array) -> list[int]:
        """The dead centres at which a shift has no bound. One across the path stays finite at a lock."""
        dead = list(dead_poses(self.regularity))
        usual = np.median(np.delete(squares, dead)) if 0 < len(dead) < len(squares) else 1
        return [pose for pose in dead if squares[pose] > _UNBOUNDED**2 * max(usual, 1)]

    @cached_property
    def _by_axis(self) -> list[tuple[Array, Array]]:
        locked, (point, link) = self._motion._branch.locked, self._loaded
        x, y = (self._motion.points[point] - [locked.centre.real, locked.centre.imag]).T / locked.size
        found = []
        for axis, moments in enumerate((-y, x)):
            loads, number = self._no_loads(), self._motion._branch.tables.number[link]
            loads[:, number, 0], loads[:, number, 1 + axis] = moments, 1
            found.append(self._balance(loads))
            # The load is on the point, and reaches its link through the hole there.
            found[-1][0][self._holes.index(self._loaded), axis] += 1
        return found

    def _no_loads(self) -> Array:
        return np.zeros((len(self._motion), len(self._motion.mechanism.links), 3))

    def _balance(self, loads: Array) -> tuple[Array, Array]:
        poses = self._joints.poses(self._motion, self._motion._states)
        sizes, _, self.regularity, _ = self._joints.balance(poses, loads)
        reactions, forces = (
            self._joints.reactions(poses, sizes, 1),
            np.zeros((len(self._holes), 2, len(sizes))),
        )
        for row in self._followers:
            forces[self._holes.index((str(row.pin), row.links[0]))] += reactions[row.joint][row.links[0]].T
        for own, (name, link) in zip(forces, self._holes, strict=True):
            if name in reactions:
                own[:] = reactions[name][link][:, :2].T
        return forces, sizes


def _squares(forces: Array) -> Array:
    squares: Array = np.einsum("hap,hap->hp", forces, forces)
    return squares
