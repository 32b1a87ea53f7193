"""The efforts and reactions that a motion takes."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from catalog._arguments import require
from catalog.dynamics.joints import Joints, dead_poses, indeterminate_joints
from catalog.dynamics.loads import Loading, Loads
from catalog.dynamics.notices import log_notices
from catalog.dynamics.peaks import Peak, find_peaks
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array


class Forces:
    """The forces at each pose of a motion, as `forces` returns them.

    With a `unit` in the mechanism they are in N and N·m, and otherwise in its own consistent units.
    """

    motion: Motion
    static: bool
    """Whether inertia was left out."""
    efforts: Array
    """Shape (steps, inputs): each actuator's torque or force on its input's second link, in its direction."""
    shaking: Array
    """Shape (steps, 3): fx, fy and the moment about the origin that the links' inertia puts on the frame."""
    frame: Array
    """The same for all that acts on the frame: inertia, weights and loads."""
    dead_centres: tuple[int, ...]
    """The poses at which forces may have no bound. Their rows are finite, as of a pose a hair away."""

    def __init__(self, motion: Motion, *, static: bool = False, loads: Loads | None = None) -> None:
        self.motion, self.static = motion, static
        self._joints, self._loading = Joints(motion._branch), Loading(motion, static, loads or {})
        self._sizes, on_frame, self._regularity = self._joints.balance(motion._states, self._loading.wrenches)
        self.dead_centres = dead_poses(self._regularity)
        self.shaking = self._loading.about_origin(self._loading.inertial)
        self.frame = self._loading.about_origin(on_frame)
        self.efforts = np.empty((len(motion), len(motion.mechanism.inputs)))
        for number, (row, sign) in self._joints.drives.items():
            arm = self._loading.metres if self._joints.rows[row].is_angle else 1
            self.efforts[:, number] = sign * arm * self._sizes[:, row] + 0.0
        self._mend_efforts()

    @cached_property
    def reactions(self) -> Mapping[str, Mapping[str, Array]]:
        """`[joint][link]`: rows of fx and fy that a pin puts on a link; for a slider, also its moment."""
        found = self._joints.reactions(self.motion._states, self._sizes, self._loading.metres)
        for each in self._loading.applied:
            if each.pin is not None:
                found[each.pin][each.link] += np.stack([each.force.real, each.force.imag], axis=1)
        return found

    @cached_property
    def indeterminate(self) -> tuple[str, ...]:
        """The joints whose reactions are not unique, because constraints are redundant."""
        return indeterminate_joints(self.motion._branch) if self._joints.redundant else ()

    @cached_property
    def peaks(self) -> tuple[Peak, ...]:
        """The greatest effort of each input, reaction of each joint, and shaking; dead centres aside."""
        return tuple(find_peaks(self))

    def to_dict(self) -> dict[str, Any]:
        """The forces as `catalog forces --format json` prints them."""
        return {
            "inputs": self.motion.inputs.tolist(),
            "efforts": self.efforts.tolist(),
            "reactions": {
                joint: {link: rows.tolist() for link, rows in links.items()}
                for joint, links in self.reactions.items()
            },
            "shaking": self.shaking.tolist(),
            "frame": self.frame.tolist(),
            "static": self.static,
            "peaks": [peak._asdict() for peak in self.peaks],
            "dead_centres": list(self.dead_centres),
            "indeterminate": list(self.indeterminate),
        }

    def __len__(self) -> int:
        return len(self.motion)

    def __repr__(self) -> str:
        return f"<Forces in {self.motion.mechanism.name!r}: {len(self)} poses{', static' * self.static}>"

    def _mend_efforts(self) -> None:
        """Where branches cross, an effort is finite though the reactions are not. Virtual work finds it."""
        motion, inputs = self.motion, self.motion.mechanism.inputs
        # Several inputs mean following the whole path again, which a limit at its end is not worth.
        ends = (0, len(self) - 1) if len(inputs) > 1 and motion.limit is not None else ()
        poses = [pose for pose in self.dead_centres if pose not in ends]
        if not poses:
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
            slides = inputs[number].joint in motion.mechanism.sliders
            rate = 1 / motion.mechanism.size if slides else math.radians(1) / self._loading.metres
            self.efforts[poses, number] = np.nan_to_num(-power / rate) + 0.0


def forces(motion: Motion, *, static: bool = False, loads: Loads | None = None) -> Forces:
    """The efforts, reactions and shaking forces along a motion: at its own speeds, or else `static`.

    `loads` gives a load of the mechanism other values, or puts a force on a point: [fx, fy] or, for a load,
    [fx, fy, torque]; once, or a row for each pose. {"fy": values} changes only that part.

    >>> from catalog import example, solve
    >>> motion = solve(example("slider-crank"), [0])
    >>> forces(motion, loads={"B": [-100, 0]}).efforts.round(6).tolist()
    [[-3000.0]]
    """
    require(motion, Motion, "solve")
    if loads is not None and not isinstance(loads, Mapping):
        raise InputError('give a dict, such as {"P": [0, -100]}.', option="loads")
    found = Forces(motion, static=static, loads=loads)
    log_notices(found)
    return found
