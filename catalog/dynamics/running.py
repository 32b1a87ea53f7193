"""Which way a motion runs at each pose, and for how long. Friction, dampers and power depend on that."""

from functools import cached_property

import numpy as np

from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.solver.branch import Array


class Running:
    """A sweep runs through its inputs in turn, whichever way they go, unless a negative speed says otherwise.

    A table of inputs runs at its own speeds. Where the inputs are at rest, they are taken to be setting out.
    """

    def __init__(self, motion: Motion) -> None:
        self._motion, count = motion, len(motion.mechanism.inputs)
        self._given = motion.input_speeds.reshape(len(motion), count)
        self._is_sweep = motion._pace.places is None
        self.units = 1 / motion._branch.in_units(np.ones(count))
        """Radians for each degree of an input, or sizes for each length."""
        self.moving = np.asarray(self._given.any(axis=1))

    @cached_property
    def ways(self) -> Array:
        """The inputs' speeds at each pose. Where it is not `moving`, they give only a direction."""
        motion, ways = self._motion, self._given
        rubs = motion.mechanism.friction or motion.mechanism.dampers
        # Speeds of 1 for several inputs are the default of `solve`, and say nothing.
        unsaid = (ways >= 0).all() if ways.shape[1] == 1 else rubs and (ways == 1).all()
        follows = np.logical_or(~self.moving, self._is_sweep and bool(unsaid))
        if len(motion) > 1 and follows.any():
            legs = np.diff(motion._strokes, axis=0)
            before, after = np.vstack([legs[:1], legs]), np.vstack([legs, legs[-1:]])
            legs = np.where(before.any(axis=1, keepdims=True), before, after)
            longest = abs(legs).max(axis=1, keepdims=True)
            along = legs / np.where(longest > 0, longest, 1) * (abs(ways).max() or 1)
            ways = np.where(follows[:, np.newaxis] & (longest > 0), along, ways)
        if self._is_sweep and not self.moving.all():
            gains = motion.input_accelerations.reshape(ways.shape)
            ways = np.where(ways.any(axis=1, keepdims=True), ways, gains if gains.any() else 1.0)
        return ways

    @cached_property
    def states(self) -> Array:
        """The links' states, with their velocities for the `ways`."""
        motion, ways = self._motion, self.ways
        if (ways == self._given).all():
            return motion._states
        states = motion._states.copy()
        if ways.shape[1] == 1 and self.moving.all():
            states[:, 1] *= (ways / self._given)[..., np.newaxis]
        else:
            alone = (motion._states_at(unit)[:, 1] for unit in np.eye(ways.shape[1]))
            states[:, 1] = sum(own * speeds[:, None, None] for own, speeds in zip(alone, ways.T, strict=True))
        return states

    @cached_property
    def legs(self) -> Array:
        """How far the inputs run between each two poses, in radians or sizes."""
        legs: Array = np.diff(self._motion._strokes, axis=0) * self.units
        if self._is_sweep and (self._given < 0).any():
            legs *= np.sign(legs @ (self._given[0] * self.units))[:, np.newaxis]
        return legs

    @cached_property
    def durations(self) -> Array:
        """The time that belongs to each pose. A motion that takes none has 1 for each."""
        if (times := self._motion.times) is not None:
            spans, paces = np.diff(times), np.ones(len(times))
        else:
            spans, paces = np.linalg.norm(self.legs, axis=1), np.linalg.norm(self.ways * self.units, axis=1)
        if not spans.any():
            return np.ones(len(paces))
        durations: Array = (np.r_[0, spans] + np.r_[spans, 0]) / 2 / np.where(paces > 0, paces, np.inf)
        return durations
