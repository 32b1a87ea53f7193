"""The tracks that a page plays: an input's whole range while the others stay put, or a cycle."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from catalog import Assembly, InputError, Mechanism, Motion, input_range, solve
from catalog.kinematics.motion.checks import checked_rows
from catalog.kinematics.motion.cycles import cycle
from catalog.kinematics.motion.motion import DEFAULT_STEPS, Detour, branch_from, default_steps
from catalog.kinematics.motion.pace import even_pace
from catalog.kinematics.motion.ranges import input_bounds
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Point

STEPS = 181
# The ends stay this part of the range short of a lock.
_MARGIN = 1e-6


class Track(NamedTuple):
    """A motion, and `values` that rise along it. It `turns` if it goes round. `limits` are its locks.

    `stroke` is the input's whole range if it has one, which a lock may keep the motion from covering.
    """

    motion: Motion
    values: Array
    turns: bool = False
    limits: tuple[float | None, float | None] = (None, None)
    stroke: tuple[float, float] | None = None

    def to_dict(self) -> dict[str, Any]:
        motion = self.motion
        guides = {
            name: np.column_stack([motion.path_of(links[1], at), angle + motion.angles[links[1]]])
            for name, (links, at, angle) in motion.mechanism.sliders.items()
        }
        anchors = {link: _anchor(motion.mechanism, link) for link in motion.mechanism.links}
        return {
            "values": self.values.tolist(),
            "notices": [
                {
                    "kind": each.kind,
                    "text": each.summary,
                    "lengths": {"-".join(k): v for k, v in each.lengths.items()},
                }
                for each in motion.notices
            ],
            "turns": self.turns,
            "limits": list(self.limits),
            "stroke": self.stroke,
            "inputs": motion.inputs.reshape(len(motion), -1).tolist(),
            "points": {name: path.tolist() for name, path in motion.points.items()},
            "sliders": {name: rows.tolist() for name, rows in guides.items()},
            "anchors": anchors,
            "links": {
                link: np.column_stack([motion.path_of(link, at), motion.angles[link]]).tolist()
                for link, at in anchors.items()
            },
        }


def _anchor(mechanism: Mechanism, link: str) -> Point:
    """A place on a link. Its path and the link's turn give that of any other."""
    guides = (slider.at for slider in mechanism.sliders.values() if link in slider.links)
    return next(iter([*(mechanism.points[point] for point in mechanism.links[link]), *guides]), (0.0, 0.0))


def input_track(
    mechanism: Mechanism,
    route: Sequence[Sequence[float]],
    number: int,
    speed: float = 1,
    start: Assembly | None = None,
    steps: int = STEPS,
    acceleration: float = 0,
) -> Track:
    """`route` is the inputs that the mechanism has gone through since its sketch, which decide its branch."""
    count = len(mechanism.inputs)
    if solve(mechanism, [[0.0] * count, *route], start=start).limit is not None:
        raise InputError("the mechanism locks on the way.", option="route")
    rows = checked_rows(mechanism, route)
    branch, _ = branch_from(mechanism, start)
    here = rows[-1] if len(rows) else np.zeros(count)

    def through(values: Any) -> Motion:
        way = np.tile(here, (len(values), 1))
        way[:, number] = values
        detour = Detour(np.vstack([rows, way]), len(rows) + np.arange(len(way))) if len(rows) else None
        alone = np.eye(count)[number]
        return Motion(branch, way, None, even_pace(speed * alone, acceleration * alone, len(way)), detour)

    def lock(towards: float) -> float | None:
        found = through([towards]).limit
        return None if found is None else float(np.atleast_1d(found)[number])

    slides = mechanism.inputs[number].joint in mechanism.sliders
    first, last = (float(ends[number]) for ends in input_bounds(mechanism))
    stroke = (first, last) if (ranged := bool(np.isfinite(first))) else None
    if ranged:
        low, high = lock(first), lock(last)
    else:
        first, last = (way * (mechanism.size if slides else 360.0) for way in (-1, 1))
        if mechanism.couplings and count == 1 and not slides:
            # Gears may take several turns to repeat.
            last = max(last, *(abs(float(end[0])) for end in input_range(mechanism, start=start)))
            first = -last
        low, high = lock(min(here[number], 0) + first), lock(max(here[number], 0) + last)
    free = low is None and high is None
    if free and not (slides or ranged):
        first = 0.0
    first, last = first if low is None else low, last if high is None else high
    margins = [_MARGIN * (last - first) * (end is not None) for end in (low, high)]
    laps = default_steps(mechanism, *np.outer([first, last], np.eye(count)[number])) // (DEFAULT_STEPS - 1)
    parts = np.linspace(0, 1, 1 + (steps - 1) * laps)
    # Near a lock a little input moves the links a long way, so the poses crowd there.
    parts = parts if free else (1 - np.cos(np.pi * parts)) / 2
    motion = through(first + margins[0] + parts * (last - first - sum(margins)))
    values = motion.inputs.reshape(len(motion), -1)[:, number]
    turns = free and not slides and (not ranged or (last - first) % 360 == 0)
    if turns and mechanism.couplings:
        # A rack goes on and on, and some gears never repeat.
        paths = (motion.path_of(link, _anchor(motion.mechanism, link)) for link in mechanism.links)
        turns = all(np.allclose(path[0], path[-1], rtol=0, atol=_MARGIN * mechanism.size) for path in paths)
    return Track(motion, values, turns, (low, high), stroke)


def cycle_track(mechanism: Mechanism, rows: Any, speed: float = 1, steps: int = STEPS) -> Track:
    """Against the number of the row, from 1. Each leg takes the same time."""
    motion = cycle(mechanism, rows, np.arange(len(rows)) / speed, steps=max(steps, len(rows)))
    if motion.times is None or len(motion) < 2:
        raise InputError("the mechanism cannot set out on it.", option="cycle")
    return Track(motion, 1 + motion.times * speed)
