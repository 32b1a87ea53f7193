"""What errors in the holes, and play in the pins, do to a point of a mechanism."""

import logging
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from catalog._arguments import require
from catalog.dynamics.copies import Copies, copy_shifts, summed_up
from catalog.dynamics.influence import Influence
from catalog.dynamics.joints import passed_poses
from catalog.dynamics.notices import at_poses, between_poses
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion, solve
from catalog.kinematics.motion.points import chosen_points, require_moving
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

COPIES = 100
_MOST_COPY_POSES = 20_000_000
_DIRECTIONS, _REFINEMENTS = 12, 12
# First order is said to fail where the copies differ from it by this factor, and there are enough to tell.
_ASTRAY, _ENOUGH = 1.5, 20

_log = logging.getLogger("catalog")


class Sensitivity:
    """How a point's place depends on errors in the holes, as `sensitivity` returns it.

    Attributes
    ----------
    motion : Motion
        The motion of the perfect mechanism.
    point : str
        The point that is measured.
    across : bool
        Whether only its shift across the path counts, averaged by arc length. Otherwise its whole shift
        counts, averaged over the poses.
    magnification : float
        The RMS of that shift when every coordinate of every hole has a standard deviation of 1.
    magnifications : ndarray of shape (steps,)
        The same at each pose.
    shares : dict of str to float
        Each joint's part of the square of `magnification`, greatest first. A point that is only traced has a
        part too, for its own hole. They sum to 1.
    scatter, play : float or None
        As they were given, in the mechanism's lengths.
    backlash : ndarray of shape (steps,) or None
        With `play`: the most that the point can shift at each pose, in any direction.
    backlash_across : ndarray of shape (steps,) or None
        With `play`, and if `across`: the most that it can shift across its path.
    copies : Copies or None
        With `scatter`: what random copies do when they are really solved.
    dead_centres : tuple of int
        The poses at which the shift has no bound. The averages leave them out.

    Examples
    --------
    >>> from catalog import example, sensitivity
    >>> found = sensitivity(example("four-bar"))
    >>> found.point, found.across, round(sum(found.shares.values()), 9)
    ('P', True, 1.0)
    """

    motion: Motion
    point: str
    across: bool
    magnification: float
    magnifications: Array
    shares: Mapping[str, float]
    scatter: float | None = None
    play: float | None = None
    backlash: Array | None = None
    backlash_across: Array | None = None
    copies: Copies | None = None
    dead_centres: tuple[int, ...]

    def __init__(self, motion: Motion, point: str, *, across: bool) -> None:
        self.motion, self.point, self.across = motion, point, across
        self._influence = influence = Influence(motion, point)
        by_hole = influence.squares(across=across)
        squares = by_hole.sum(axis=0)
        self._weights = influence.weights(squares, across=across)
        self.dead_centres = tuple(influence.unbounded(squares))
        self.magnifications, total = np.sqrt(squares), float(squares @ self._weights)
        self.magnification = math.sqrt(total)
        shares = dict.fromkeys(influence.names, 0.0)
        for name, part in zip(influence.names, (by_hole @ self._weights).tolist(), strict=True):
            shares[name] += part / total
        self.shares = dict(sorted(shares.items(), key=lambda each: -round(each[1], 9)))

    def band(self, scatter: float) -> Array:
        """The two edges of the band that lies one standard deviation to each side of the path.

        Parameters
        ----------
        scatter : float
            The standard deviation of a hole's coordinate, in the mechanism's lengths.

        Returns
        -------
        ndarray of shape (2, steps, 2)
            For each edge, x and y at each pose. The band has no width where its width has no bound.
        """
        normals = self._influence.normals
        squares = self._influence.along(normals).sum(axis=0)
        squares[self._influence.unbounded(squares)] = 0
        offsets = scatter * np.sqrt(squares)[:, np.newaxis] * np.column_stack([normals.real, normals.imag])
        path = self.motion.points[self.point]
        return np.array([path + offsets, path - offsets])

    def to_dict(self) -> dict[str, Any]:
        """The fields as `catalog sensitivity --format json` prints them."""
        return {
            "point": self.point,
            "across": self.across,
            "magnification": self.magnification,
            "inputs": self.motion.inputs.tolist(),
            "magnifications": self.magnifications.tolist(),
            "shares": dict(self.shares),
            "scatter": self.scatter,
            "play": self.play,
            "backlash": None if self.backlash is None else self.backlash.tolist(),
            "backlash_across": None if self.backlash_across is None else self.backlash_across.tolist(),
            "copies": self.copies and self.copies._asdict(),
            "dead_centres": list(self.dead_centres),
        }

    def __len__(self) -> int:
        return len(self.motion)

    def __repr__(self) -> str:
        return f"<Sensitivity of {self.point} in {self.motion.mechanism.name!r}: {self.magnification:.4g}>"

    def _add_play(self, play: float) -> None:
        """Each hole may be half the play from its pin's centre, and goes the way that its force points."""
        influence, self.play = self._influence, play
        pinned = np.isin(influence.names, list(self.motion.mechanism.pins))
        x, y = (forces[pinned] for forces in influence.axes)
        xx, xy, yy = (np.einsum("hap,hap->hp", *pair) for pair in ((x, x), (x, y), (y, y)))

        def sizes(way: Any) -> Any:
            return np.sqrt(abs(xx * way.real**2 + 2 * xy * way.real * way.imag + yy * way.imag**2))

        ways = np.exp(1j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
        best = ways[np.argmax([sizes(way).sum(axis=0) for way in ways], axis=0)]
        for _ in range(_REFINEMENTS):
            # The shift that is greatest one way points a way in which a greater one is possible.
            shifts = xx * best.real + xy * best.imag + 1j * (xy * best.real + yy * best.imag)
            best = np.exp(1j * np.angle((shifts / np.maximum(sizes(best), 1e-100)).sum(axis=0)))
        self.backlash = play / 2 * sizes(best).sum(axis=0)
        if self.across:
            self.backlash_across = play / 2 * np.sqrt(influence.squares(across=True)[pinned]).sum(axis=0)

    def _add_copies(self, scatter: float, count: int, seed: int) -> None:
        influence, self.scatter = self._influence, scatter
        if count:
            firmest = int(abs(influence.regularity).min(axis=1).argmax())
            shifts = copy_shifts(self.motion, self.point, firmest, scatter, count, seed)
            normals = influence.normals if self.across else 0j
            misses = np.where(normals == 0, abs(shifts), (shifts * np.conj(normals)).real)
            self.copies = summed_up(misses, self._weights)


def sensitivity(
    motion: Motion | Mechanism,
    point: str | None = None,
    *,
    scatter: float | None = None,
    play: float | None = None,
    whole: bool = False,
    copies: int = COPIES,
    seed: int = 0,
) -> Sensitivity:
    """How much a linkage magnifies the errors in its holes, and which holes matter.

    Each hole of each link, the frame and the traced point included, is taken to be off by independent errors
    in x and y. Each slider's line is off sideways by as much, on each of its links. The inputs are held.

    Parameters
    ----------
    motion : Motion or Mechanism
        The poses to measure. For a mechanism, they are those that `solve` gives by default.
    point : str, optional
        The point to measure. It is needed unless just one point is only traced.
    scatter : float, optional
        The standard deviation of a hole's coordinate, in the mechanism's lengths. With it, random copies are
        made and solved, which shows where first order fails.
    play : float, optional
        How far apart the holes of each pin may be, in the mechanism's lengths. It gives the backlash.
    whole : bool
        Measure the point's whole shift, as is done with several inputs. With one input, only the shift across
        the path counts by default, since a shift along it changes the timing and not the curve.
    copies : int
        How many random copies to make for `scatter`.
    seed : int
        The seed of their errors.

    Returns
    -------
    Sensitivity

    Examples
    --------
    >>> from catalog import example, solve
    >>> round(sensitivity(solve(example("jansen")), "Foot").magnification, 1)
    11.1
    """
    motion = solve(motion) if isinstance(motion, Mechanism) else motion
    require(motion, Motion, "solve")
    mechanism = motion.mechanism
    if len(points := chosen_points(mechanism, point, "point")) != 1:
        raise InputError(f"is needed: one of {', '.join(points) or 'the moving points'}.", option="point")
    require_moving(mechanism, points[0])
    _check_options(motion, {"scatter": scatter, "play": play}, {"copies": copies, "seed": seed})
    found = Sensitivity(motion, points[0], across=len(mechanism.inputs) == 1 and not whole)
    if play is not None:
        found._add_play(float(play))
    if scatter is not None:
        found._add_copies(float(scatter), copies, seed)
    _log_notices(found)
    return found


def _check_options(motion: Motion, lengths: Mapping[str, Any], counts: Mapping[str, Any]) -> None:
    if not len(motion):
        raise InputError("The motion has no pose, so there is nothing to measure.")
    size = motion.mechanism.size
    for option, value in lengths.items():
        if value is not None and (
            isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < size
        ):
            raise InputError(
                f"must be 0 or more, and below the mechanism's size of {size:.4g}, not {value!r}.",
                option=option,
            )
    for option, value in counts.items():
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 0:
            raise InputError(f"must be a whole number of 0 or more, not {value!r}.", option=option)
    if lengths["scatter"] is not None and counts["copies"] > (most := _MOST_COPY_POSES // len(motion._way)):
        raise InputError(f"must be at most {most:,} for so many poses.", option="copies")


def _log_notices(found: Sensitivity) -> None:
    motion, copies = found.motion, found.copies
    if found.dead_centres:
        _log.warning(
            "There is a dead centre at input %s, where the shift has no bound. The magnification leaves it "
            "out, and grows with the number of poses near it.",
            at_poses(motion, found.dead_centres),
        )
    if passed := passed_poses(found._influence.regularity):
        _log.warning(
            "A dead centre is passed between inputs %s. The shift there can be far above the magnification.",
            between_poses(motion, passed),
        )
    if found._influence.redundant:
        _log.warning(
            "Some constraints are redundant, so parts with errors bind unless their pins have play. "
            "The magnification is that of joints which all give way equally."
        )
    if copies is None or found.scatter is None:
        return
    if copies.locked:
        _log.warning(
            "%d of %d random copies cannot be assembled or lock on the way.", copies.locked, copies.count
        )
    expected = found.scatter * found.magnification
    if (
        copies.rms
        and expected
        and copies.count >= _ENOUGH
        and abs(math.log(copies.rms / expected)) > math.log(_ASTRAY)
    ):
        _log.warning(
            "First order fails at this scatter: it gives %.3g, and the copies are %.3g off.",
            expected,
            copies.rms,
        )
