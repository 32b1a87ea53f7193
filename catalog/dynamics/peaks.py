"""The greatest forces along a motion, and where they occur."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np

from catalog.kinematics.solver.branch import Array

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces

Quantity: TypeAlias = Literal["effort", "force", "moment", "shaking force", "shaking moment"]

# Values this close are equal, so that rounding does not choose between poses or links.
_TIE = 1 - 1e-9


class Peak(NamedTuple):
    """The value of greatest size that a force or a moment takes along a motion.

    Attributes
    ----------
    quantity : str
        One of "effort", "force", "moment", "shaking force" and "shaking moment".
    joint : str or None
        The joint at which it acts. Shaking has none.
    link : str
        The link on which it acts.
    value : float
        In N or N·m, if the mechanism has a `unit`. An effort or a moment keeps its sign.
    pose : int
        The number of the pose, from 0.
    inputs : tuple of float
        The inputs at that pose.

    Examples
    --------
    >>> from catalog import example, forces, solve
    >>> forces(solve(example("knuckle-press"), steps=5), static=True).peaks[0][:3]
    ('effort', 'O', 'crank')
    """

    quantity: Quantity
    joint: str | None
    link: str
    value: float
    pose: int
    inputs: tuple[float, ...]


def find_peaks(found: "Forces") -> Iterator[Peak]:
    mechanism, poses = found.motion.mechanism, found._sound
    if not len(poses):
        return
    inputs = found.motion.inputs.reshape(len(found), -1)

    def peak(quantity: Quantity, joint: str | None, curves: dict[str, Array]) -> Peak:
        sizes = abs(np.array(list(curves.values()))[:, poses])
        row, column = np.unravel_index((sizes >= _TIE * sizes.max()).argmax(), sizes.shape)
        link, pose = list(curves)[row], int(poses[column])
        return Peak(quantity, joint, link, float(curves[link][pose]), pose, tuple(inputs[pose].tolist()))

    for given, efforts in zip(mechanism.inputs, found.efforts.T, strict=True):
        yield peak("effort", given.joint, {given.links[1]: efforts})
    for joint, links in found.reactions.items():
        on_links = {link: links[link] for link in sorted(links, key=lambda link: link == mechanism.frame)}
        yield peak("force", joint, {link: magnitude(rows) for link, rows in on_links.items()})
        if joint in mechanism.sliders:
            yield peak("moment", joint, {link: rows[:, 2] for link, rows in on_links.items()})
    if not found.static:
        yield peak("shaking force", None, {mechanism.frame: magnitude(found.shaking)})
        yield peak("shaking moment", None, {mechanism.frame: found.shaking[:, 2]})


def magnitude(rows: Array) -> Array:
    """The size of the force in each row."""
    sizes: Array = np.hypot(rows[:, 0], rows[:, 1])
    return sizes
