"""The efforts and reactions that a motion takes."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.dynamics import sizing
from catalog.dynamics.equilibrium import ROUNDS
from catalog.dynamics.joints import dead_poses, indeterminate_joints, joints_of
from catalog.dynamics.loads import Loading, Loads
from catalog.dynamics.locking import self_locking
from catalog.dynamics.notices import log_notices
from catalog.dynamics.peaks import Peak, find_peaks
from catalog.dynamics.running import Running
from catalog.dynamics.sizing import ROD, Bore
from catalog.dynamics.wrenches import FRICTION
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import listed
from catalog.kinematics.solver.branch import Array


class Forces:
    """The forces at each pose of a motion, as `forces` returns them.

    With a `unit` in the mechanism they are in N, N·m, W and J, and otherwise in its own consistent units.

    Attributes
    ----------
    motion : Motion
        The motion that takes these forces.
    static : bool
        Whether inertia and dampers were left out.
    efforts : ndarray of shape (steps, inputs)
        Each actuator's torque or force on its input's second link, in its direction.
    shaking : ndarray of shape (steps, 3)
        fx, fy and the moment about the origin that the links' inertia puts on the frame.
    frame : ndarray of shape (steps, 3)
        The same for all that acts on the frame: inertia, weights and loads.
    dead_centres : tuple of int
        The poses at which forces may have no bound. Their rows are as of a pose a hair away, or NaN if
        friction jams that one.
    jammed : tuple of int
        The poses at which friction stops the inputs, however hard they are driven. No forces balance those
        poses, so their rows are NaN.
    hand : ndarray of shape (steps,) or None
        For the point that was given as `hand`: the force there, along its path, that would do the
        actuator's work. It is positive the way that the point goes as the input grows, and NaN while the
        point is at rest.
    bores : dict of str to Bore
        For a `pressure`: the least bores of each sliding input. It is empty if the motion jams.

    Examples
    --------
    >>> from catalog import example, solve
    >>> found = forces(solve(example("knuckle-press"), speed=900))
    >>> found.rms_efforts.round().tolist(), found.reactions["K"]["rod"].shape
    ([148.0], (361, 2))
    """

    motion: Motion
    static: bool
    efforts: Array
    shaking: Array
    frame: Array
    dead_centres: tuple[int, ...]
    jammed: tuple[int, ...] = ()
    hand: Array | None = None
    bores: Mapping[str, Bore]

    def __init__(self, motion: Motion, *, static: bool = False, loads: Loads | None = None) -> None:
        self.motion, self.static, self.bores = motion, bool(static), {}
        self._joints, self._running = joints_of(motion._branch), Running(motion)
        self._loading = Loading(motion, self._running, static, loads or {})
        rubs, metres = bool(motion.mechanism.friction), self._loading.metres
        self._poses = self._joints.poses(motion, self._running.states if rubs else motion._states)
        self._sizes, on_frame, self._regularity, losses = self._joints.balance(
            self._poses, self._loading.wrenches, ROUNDS
        )
        self._losses = losses * metres if rubs else np.zeros(len(motion))
        self.dead_centres = dead_poses(self._regularity)
        if rubs:
            unsolved = np.isnan(losses)
            self._sizes[unsolved] = on_frame[unsolved] = np.nan
            self.jammed = tuple(sorted({*np.flatnonzero(unsolved).tolist()} - {*self.dead_centres}))
        self.shaking = self._loading.about_origin(self._loading.inertial)
        self.frame = self._loading.about_origin(on_frame)
        self.efforts = np.empty((len(motion), len(motion.mechanism.inputs)))
        # What takes an effort, times a radian or a size, to its work.
        self._arms = np.empty(self.efforts.shape[1])
        for number, (row, sign) in self._joints.drives.items():
            self._arms[number] = 1 if self._joints.rows[row].is_angle else metres
            self.efforts[:, number] = sign * metres / self._arms[number] * self._sizes[:, row] + 0.0
        self._mend_efforts()

    @cached_property
    def reactions(self) -> Mapping[str, Mapping[str, Array]]:
        """`[joint][link]`: rows of fx and fy that a joint puts on a link; for a slider, also its moment.

        A slider's force includes its friction, and a mesh's its separating part.
        """
        found = self._joints.reactions(self._poses, self._sizes, self._loading.metres)
        for each in self._loading.applied:
            if each.pin is not None:
                found[each.pin][each.link] += np.stack([each.force.real, each.force.imag], axis=1)
        return found

    @cached_property
    def friction(self) -> Mapping[str, Mapping[str, Array]]:
        """`[joint][link]`: the moment of a pin's friction on a link, or the force along a slider."""
        found: dict[str, dict[str, Array]] = {joint: {} for joint in self.motion.mechanism.friction}
        for wrench, sizes in zip(self._joints.wrenches, self._sizes.T, strict=True):
            if wrench.part == FRICTION:
                own, values = found[wrench.joint], sizes * (self._loading.metres if wrench.couple else 1)
                own[wrench.link] = own.get(wrench.link, 0.0) + values
                own[wrench.other] = own.get(wrench.other, 0.0) - values
        return found

    @cached_property
    def couplings(self) -> Mapping[str, Mapping[str, Array]]:
        """`[name]["force"]`: a mesh's tooth force, the pull on a belt's tight side, or a slot's force.

        Wheels have a "tangential" and a "separating" part too. A belt's is negative, as it draws its pulleys
        together. A slot's force is positive outwards from a closed curve, or to the left of an open one.
        """
        found = {}
        for row, sizes in zip(self._joints.rows, self._sizes.T, strict=False):
            if row.bearing:
                separating = row.bearing.separating * abs(sizes) + 0.0
                force = np.hypot(abs(row.bearing.force) * sizes, separating)
                found[row.joint] = {"force": force, "tangential": abs(sizes), "separating": separating}
            elif row.curve:
                corners = row.curve.sample(200)
                inwards = row.curve.closed and np.vdot(corners, np.roll(corners, -1)).imag > 0
                found[row.joint] = {"force": (-sizes if inwards else sizes) + 0.0}
        return {name: found[name] for name in self.motion.mechanism.couplings}

    @cached_property
    def powers(self) -> Array:
        """Shape (steps, inputs): the power that each actuator gives, which is negative while it brakes."""
        running = self._running
        speeds = running.ways * running.moving[:, np.newaxis] * (running.units * self._arms)
        powers: Array = self.efforts * speeds + 0.0
        return powers

    @cached_property
    def losses(self) -> Array:
        """Shape (steps,): the power that friction takes."""
        return self._losses * self._running.moving + 0.0

    @cached_property
    def peak_powers(self) -> Array:
        """For each input, the power of greatest size; dead centres and jams aside."""
        return sizing.greatest(self, self.powers)

    @cached_property
    def rms_efforts(self) -> Array:
        """For each input, the RMS of its effort over time, by which a motor heats. NaN if the motion jams."""
        return sizing.rms_efforts(self)

    @cached_property
    def work(self) -> Array:
        """For each input, its net work over the motion. NaN if that jams, or if the effort has no bound."""
        return sizing.work(self)

    @cached_property
    def efficiency(self) -> float | None:
        """The part of the energy put in over the motion, by actuators or by loads, that friction leaves.

        It is None if there is no friction, if no energy is put in, or if the motion jams.
        """
        return sizing.efficiency(self)

    @cached_property
    def self_locking(self) -> tuple[int, ...]:
        """With one input, the poses at which friction alone holds the mechanism against its static loads."""
        if not self.motion.mechanism.friction or self.efforts.shape[1] > 1:
            return ()
        ways = self._running.ways[:, 0] * self._running.units
        held = self_locking(self._joints, self._poses, self._loading.at_rest, ways)
        dead = set(self.dead_centres)
        return tuple(pose for pose in held if pose not in dead)

    @cached_property
    def indeterminate(self) -> tuple[str, ...]:
        """The joints whose reactions are not unique, because constraints are redundant."""
        return indeterminate_joints(self.motion._branch) if self._joints.redundant else ()

    @cached_property
    def peaks(self) -> tuple[Peak, ...]:
        """The greatest effort of each input, reaction of each joint, and shaking, where they are sound."""
        return tuple(find_peaks(self))

    def to_dict(self) -> dict[str, Any]:
        """The forces as `catalog forces --format json` prints them. A row that has a NaN becomes None."""

        def tables(found: Mapping[str, Mapping[str, Array]]) -> dict[str, Any]:
            return {name: {key: listed(rows) for key, rows in own.items()} for name, own in found.items()}

        return {
            "inputs": self.motion.inputs.tolist(),
            "efforts": listed(self.efforts),
            "reactions": tables(self.reactions),
            "shaking": self.shaking.tolist(),
            "frame": listed(self.frame),
            "static": self.static,
            "peaks": [peak._asdict() for peak in self.peaks],
            "dead_centres": list(self.dead_centres),
            "indeterminate": list(self.indeterminate),
            "powers": listed(self.powers),
            "summary": {
                **{name: listed(getattr(self, name)) for name in ("peak_powers", "rms_efforts", "work")},
                "efficiency": self.efficiency,
            },
            "couplings": tables(self.couplings),
            "friction": tables(self.friction),
            "losses": listed(self.losses),
            "self_locking": list(self.self_locking),
            "jammed": list(self.jammed),
            "hand": None if self.hand is None else listed(self.hand),
            "bores": {name: bore._asdict() for name, bore in self.bores.items()},
        }

    def __len__(self) -> int:
        return len(self.motion)

    def __repr__(self) -> str:
        return f"<Forces in {self.motion.mechanism.name!r}: {len(self)} poses{', static' * self.static}>"

    @cached_property
    def _sound(self) -> NDArray[np.intp]:
        """The poses whose forces can be relied on."""
        return np.delete(np.arange(len(self)), np.array([*self.dead_centres, *self.jammed], dtype=int))

    def _mend_efforts(self) -> None:
        """Where branches cross, an effort is finite though the reactions are not. Virtual work finds it."""
        motion, inputs = self.motion, self.motion.mechanism.inputs
        # Several inputs mean following the whole path again, which a limit at its end is not worth.
        ends = (0, len(self) - 1) if len(inputs) > 1 and motion.limit is not None else ()
        poses = [pose for pose in self.dead_centres if pose not in ends]
        # Friction has no more bound there than the reactions have.
        if not poses or motion.mechanism.friction:
            return
        moment, fx, fy = self._loading.wrenches[poses].T
        for number, speeds in enumerate(np.eye(len(inputs))):
            alone = len(inputs) == 1
            states = (
                motion._branch.states(motion._strokes[poses], speeds)
                if alone
                else motion._states_at(speeds)[poses]
            )
            (_, x, y), (spin, vx, vy), _ = states.transpose(1, 3, 2, 0)
            power = (fx * vx + fy * vy + spin * (moment - x * fy + y * fx)).sum(axis=0)
            self.efforts[poses, number] = (
                np.nan_to_num(
                    -power / self._running.units[number] * self._loading.metres / self._arms[number]
                )
                + 0.0
            )


def forces(
    motion: Motion,
    *,
    static: bool = False,
    loads: Loads | None = None,
    hand: str | None = None,
    pressure: float | None = None,
    rod: float = ROD,
) -> Forces:
    """Find the efforts, reactions, powers and shaking forces along a motion.

    Friction and dampers oppose the way that the motion goes through its inputs, or that of a negative
    speed.

    Parameters
    ----------
    motion : Motion
        What `solve`, `cycle` or `follow` returned. Its mechanism has the masses, loads, springs and friction.
    static : bool
        Leave out inertia and dampers, whatever the motion's speeds.
    loads : dict, optional
        Other values for a load of the mechanism, or a force to put on a point. Each is [fx, fy] or, for a
        load, [fx, fy, torque]; once, or a row for each pose. {"fy": values} changes only that part.
    hand : str, optional
        With one input, a point at which a hand would do the actuator's work. It gives `Forces.hand`.
    pressure : float, optional
        The pressure in the cylinders, in Pa if the mechanism has a `unit`. It gives `Forces.bores`.
    rod : float
        The diameter of a cylinder's rod, as a part of its bore.

    Returns
    -------
    Forces

    Examples
    --------
    >>> from catalog import example, solve
    >>> motion = solve(example("slider-crank"), [0])
    >>> forces(motion, loads={"B": [-100, 0]}).efforts.round(6).tolist()
    [[-3000.0]]
    """
    require(motion, Motion, "solve")
    if loads is not None and not isinstance(loads, Mapping):
        raise InputError('give a dict, such as {"P": [0, -100]}.', option="loads")
    found = Forces(motion, static=static, loads=loads)
    if hand is not None:
        found.hand = sizing.hand_forces(found, hand)
    if pressure is not None:
        found.bores = sizing.bores(found, pressure, rod)
    log_notices(found)
    return found
