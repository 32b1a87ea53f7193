"""Inverse kinematics: the motion that takes a point, or a link, along a path."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import InputError
from catalog.kinematics.motion.checks import check_steps, checked_numbers
from catalog.kinematics.motion.cycles import along, checked_times, spread, table_pace, top_speeds
from catalog.kinematics.motion.motion import Detour, Motion, branch_from, plain_inputs
from catalog.kinematics.motion.pace import Pace, paced_states
from catalog.kinematics.motion.points import require_moving
from catalog.kinematics.motion.reaching import Reach, Stance
from catalog.kinematics.solver.branch import Array
from catalog.kinematics.solver.legs import Leg
from catalog.mechanisms.mechanism import Mechanism

if TYPE_CHECKING:
    from catalog.kinematics.assemblies.assemblies import Assembly

MAX_GOALS = 100_000
# Where the point cannot move some way, as at full stretch, no input is given a speed for that way.
_STIFF = 1e-5
_ZOOM = 12
_log = logging.getLogger("catalog")


class Followed(Motion):
    """A motion that `follow` found. Between its poses the point goes straight, and not the inputs."""

    _path: tuple[str, str | None, Array]
    """The point, its link and the goal of each row."""

    def _close_way(self, count: int, read: Callable[[Array], Array]) -> Array:
        """The inputs at the poses and at about so many places between, and closer where readings peak.

        `read` gives a row of values for each reading, at rows of inputs.
        """
        point, link, goals = self._path
        reach, poses = Reach(self._branch, point, link), np.arange(len(self._way))[self._shown]
        legs = list(accumulate(self._way[: poses[-1] + 1], Leg.towards, initial=reach.sketch.leg))[1:]
        # Where the point went round, the way between two poses is on no place of the path.
        places = np.full(len(legs), np.nan)
        places[poses] = np.asarray(self._pace.places)[: len(poses)]
        fine = spread(self.mechanism, np.linalg.norm(np.diff(goals, axis=0), axis=1), max(count, len(goals)))
        stops, bent = [(places[poses[0]], legs[poses[0]])], []
        for first, last in pairwise(poses):
            between = fine[(fine > places[first]) & (fine < places[last])]
            if (found := _through(reach, legs[first], goals, between)) is None:
                found = list(zip(places[first + 1 : last], legs[first + 1 : last], strict=True))
                bent.append(int(places[first]) + 1)
            stops += [*found, (places[last], legs[last])]
        if bent:
            _log.warning("%s leaves the straight way after row %d, and so does the summary.", point, bent[0])
        values = read(np.array([leg.end for _, leg in stops]))
        peaks = np.r_[values.argmin(axis=1), values.argmax(axis=1)]
        for at in np.intersect1d([peaks - 1, peaks], np.arange(len(stops) - 1))[::-1]:
            between = np.linspace(stops[at][0], stops[at + 1][0], _ZOOM + 1)[1:-1]
            stops[at + 1 : at + 1] = _through(reach, stops[at][1], goals, between[~np.isnan(between)]) or []
        return np.array([leg.end for _, leg in stops])


def follow(
    mechanism: Mechanism,
    point: str,
    rows: ArrayLike,
    times: ArrayLike | None = None,
    *,
    link: str | None = None,
    steps: int | None = None,
    speed: float | Sequence[float] | None = None,
    start: Assembly | None = None,
) -> Motion:
    """The motion that takes a point through rows of [x, y] or, with three inputs or more, [x, y, angle].

    The motion keeps to the sketch's branch and elbow and to the inputs' ranges, and stops with a notice at
    the first row out of reach. Spare inputs move as little as they can.

    Parameters
    ----------
    mechanism : Mechanism
        The mechanism, with its inputs.
    point : str
        The name of the point that follows the path.
    rows : array_like
        The path, in the mechanism's unit of length. An angle is how far the point's link has turned from the
        sketch, in degrees.
    times : array_like, optional
        The time of each row, in seconds. They give the point its velocity and acceleration.
    link : str, optional
        The link whose angle is given. It is needed only if the point is a pin.
    steps : int, optional
        The number of poses in all. Those that are not at a row lie on the point's straight way between two.
    speed : float or sequence of float, optional
        Without `times`, the top speed of each input, in degrees or lengths per second. The default is 1.
    start : Assembly, optional
        The assembly to start from, instead of the sketch.

    Returns
    -------
    Motion
        The poses that were reached. Its `out_of_reach` is the first row that was not, counted from 0.

    Examples
    --------
    >>> from catalog import example
    >>> follow(example("open-arm"), "T", [[0, 1]]).inputs.round(2).tolist()
    [[90.0, -90.0]]
    """
    branch, origin = branch_from(mechanism, start)
    require_moving(mechanism, point)
    table = _checked_table(mechanism, rows)
    link = _turning_link(mechanism, point, link) if table.shape[1] == 3 else None
    goals = table / [*[branch.locked.size] * 2, np.degrees(1)][: table.shape[1]]
    goals[:, 2:] = np.unwrap(goals[:, 2:], axis=0)
    moments = None if times is None else checked_times(times, len(goals), speed)
    tops = top_speeds(mechanism, speed)
    durations = np.linalg.norm(np.diff(goals, axis=0), axis=1) if moments is None else np.diff(moments)
    places = spread(mechanism, durations, steps)
    if len(places) > MAX_GOALS:
        raise InputError(f"{len(places):,} poses are over the limit of {MAX_GOALS:,}.", option="rows")

    reach = Reach(branch, point, link)
    stances, stuck = _walk(reach, point, along(goals, places), places)
    ways = [each.way_from(last) for last, each in zip([None, *stances], stances, strict=False)]
    count = len(reach.units)
    way = np.reshape([row for rows in ways for row in rows], (-1, count))
    detour = Detour(way, np.cumsum(list(map(len, ways)), dtype=np.intp) - 1)
    values = way[detour.poses] + (0 if origin is None else origin)
    pace = Pace(np.zeros(count), None, None if moments is None else along(moments, places), places)
    wanted = table_pace(goals, durations, places, timed=moments is not None)
    motion = Followed(branch, values, origin, pace._replace(jumps=wanted.jumps), detour)
    motion._path = point, link, goals
    if len(motion):
        motion._pace = _paced(motion, point, link, stances[: len(motion)], wanted, reach.units, tops)
    motion._asked = len(places)
    if stuck is not None:
        motion.out_of_reach = int(np.ceil(places[len(stances)]))
        motion.limit = plain_inputs(stuck.leg.end + (0 if origin is None else origin))
        _log.warning("%s", _out_of_reach(motion, point, table, stuck, places[len(stances)]))
    return motion


def _walk(reach: Reach, point: str, goals: Array, places: Array) -> tuple[list[Stance], Stance | None]:
    """The stance at each goal that is reached, and the nearest to the first that is not."""
    stances: list[Stance] = []
    stance, elbow, bent = reach.sketch, reach.sketch.elbow, []
    for goal, place in zip(goals, places, strict=True):
        nearest, there = reach.straight(stance, goal, elbow)
        # The way to the first row is no part of the path, so it may change the elbow if it must.
        found = nearest if there else reach.roundabout(stance, goal, (elbow,) if stances else (elbow, 0))
        if found is None:
            break
        if found.elbow * elbow < 0:
            _log.warning("%s reaches the first row only with its links folded the other way.", point)
        if stances and not there and stance.elbow * found.elbow > 0:
            bent.append(int(np.ceil(place)))
        stances.append(stance := found)
        elbow = found.elbow or elbow
    if bent:
        more = f", nor on {len(bent) - 1:,} later legs" * (len(bent) > 1)
        _log.warning(
            "%s cannot go straight from row %d to the next%s, so it goes round.", point, bent[0], more
        )
    return stances, None if len(stances) == len(goals) else nearest


def _through(reach: Reach, leg: Leg, goals: Array, places: Array) -> list[tuple[float, Leg]] | None:
    """Some places of a path, each with the leg that gets there, if the point goes straight to them all."""
    stance, found = reach._stance(leg, None), []
    for place, goal in zip(places, along(goals, places), strict=True):
        stance, there = reach.straight(stance, goal, stance.elbow)
        if not there:
            return None
        found.append((place, stance.leg))
    return found


def _paced(
    motion: Motion,
    point: str,
    link: str | None,
    stances: list[Stance],
    wanted: Pace,
    units: Array,
    tops: Array,
) -> Pace:
    """The inputs' rates that give the point the wanted ones."""
    inverses = units[:, None] * np.linalg.pinv([each.rates for each in stances], rcond=_STIFF)
    speeds = np.einsum("pij,pj->pi", inverses, wanted.speeds[: len(motion)])
    if motion.times is None:
        fastest = np.abs(speeds / tops).max(axis=1, keepdims=True)
        return motion._pace._replace(speeds=speeds / np.where(fastest > 0, fastest, 1))
    coasting = paced_states(motion._states_at, len(motion), Pace(speeds))
    swerve = motion._rate_of(point, coasting, 2) / motion.mechanism.size
    spin = [] if link is None else [coasting[:, 2, motion._branch.tables.number[link], 0]]
    lacking = -np.column_stack([swerve.real, swerve.imag, *spin])
    if wanted.accelerations is not None:
        lacking += wanted.accelerations[: len(motion)]
    return motion._pace._replace(speeds=speeds, accelerations=np.einsum("pij,pj->pi", inverses, lacking))


def _out_of_reach(motion: Motion, point: str, table: Array, stuck: Stance, place: float) -> str:
    row, mechanism = int(np.ceil(place)), motion.mechanism
    inputs = zip(mechanism.inputs, mechanism.ranges, stuck.leg.end, strict=False)
    stops = [each.joint for each, ends, value in inputs if ends and value in ends]
    return (
        f"{'Row' if place == row else 'The way to row'} {row + 1} "
        f"({', '.join(f'{value:.6g}' for value in table[row])}) is out of reach of {point}"
        f"{f' within the range of {stops[0]}' if stops else ''}, "
        f"so {len(motion):,} of the {motion._asked:,} poses are given."
    )


def _checked_table(mechanism: Mechanism, rows: ArrayLike) -> Array:
    table, inputs = checked_numbers("rows", rows), len(mechanism.inputs)
    if table.ndim != 2 or not len(table) or table.shape[1] not in (2, 3):
        raise InputError(f"give rows of [x, y] or [x, y, angle], not the shape {table.shape}.", option="rows")
    if table.shape[1] == 3 and inputs < 3:
        raise InputError(
            f"to follow an angle takes three inputs, and the mechanism has {inputs}. Give only x and y.",
            option="rows",
        )
    check_steps(mechanism, len(table))
    return table


def _turning_link(mechanism: Mechanism, point: str, link: str | None) -> str:
    links = [name for name, points in mechanism.links.items() if point in points]
    if link in links or (link is None and len(links) == 1):
        return link or links[0]
    raise InputError(
        f"{point} is on {' and '.join(links)}. Say whose angle it is: in a table, head it {links[0]}.angle.",
        option="link",
    )
