"""A motion in a few lines: its extremes, dead centres and time ratios, and a four-bar's Grashof type."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from catalog._arguments import require
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion, ends_locked, limit_towards
from catalog.kinematics.motion.points import chosen_points
from catalog.kinematics.motion.readings import TOGGLE, Series
from catalog.kinematics.motion.scanning import Inputs, Scan
from catalog.mechanisms.mechanism import Mechanism

_NOISE = 1e-9


class Extreme(NamedTuple):
    """The least and the greatest of a reading, and the inputs at which it has them."""

    least: float
    least_at: Inputs
    most: float
    most_at: Inputs
    unit: str


@dataclass(frozen=True)
class Summary:
    """A motion in a few figures, as `summarize` returns it.

    An output is a joint of the frame that is not driven.

    Attributes
    ----------
    extremes : dict
        For each reading by its column's heading, its `least` and `most`, the inputs `least_at` and
        `most_at`, and its `unit`.
    locks : tuple
        The inputs at which the mechanism locks at the ends of the motion.
    dead_centres : dict
        For each output, the values of the one input at which it turns back.
    time_ratios : dict
        For each output over a whole turn, the time of its slower stroke over that of its quicker.
    grashof : str or None
        The Grashof type of a four-bar, or None for any other mechanism.

    Examples
    --------
    >>> from catalog import example, solve
    >>> len(summarize(solve(example("four-bar"), steps=5)).dead_centres["C"])
    2
    """

    extremes: dict[str, Extreme]
    locks: tuple[Inputs, ...]
    dead_centres: dict[str, tuple[float, ...]]
    time_ratios: dict[str, float]
    grashof: str | None

    def to_dict(self) -> dict[str, Any]:
        """The summary as `catalog solve --summary --format json` prints it."""

        def listed(value: Any) -> Any:
            return list(map(listed, value)) if isinstance(value, tuple) else value

        return {
            "extremes": {
                name: dict(zip(each._fields, listed(each), strict=True))
                for name, each in self.extremes.items()
            },
            "locks": listed(self.locks),
            "dead_centres": {name: list(each) for name, each in self.dead_centres.items()},
            "time_ratios": self.time_ratios,
            "grashof": self.grashof,
        }


def summarize(motion: Motion, points: Iterable[str] | None = None) -> Summary:
    """Find the extremes of a motion's `readings`, between its poses too, and what follows from them.

    Parameters
    ----------
    motion
        A motion with at least one pose.
    points
        The points at which to read the mechanical advantage. By default they are those that are only
        traced, or else all that move.

    Returns
    -------
    Summary
        The extremes, locks, dead centres, time ratios and Grashof type.

    Examples
    --------
    >>> from catalog import example, solve
    >>> summary = summarize(solve(example("four-bar"), steps=5))
    >>> summary.grashof, round(summary.time_ratios["C"], 3)
    ('crank-rocker', 1.097)
    """
    require(motion, Motion, "solve")
    if not len(motion):
        raise InputError("The motion has no pose, so there is nothing to sum up.")
    scan = Scan(motion, chosen_points(motion.mechanism, points, "point"))
    numbers = np.repeat(np.arange(len(scan.series)), 2)
    signs = np.tile([-1, 1], len(scan.series))
    places, values = scan.peaks(
        numbers, signs, (scan.values[numbers] * signs[:, None]).round(11).argmax(axis=1)
    )
    extremes = {
        each.heading: Extreme(least, scan.inputs_at(low), most, scan.inputs_at(high), each.unit)
        for each, (least, most), (low, high) in zip(
            scan.series, values.reshape(-1, 2).tolist(), places.reshape(-1, 2), strict=True
        )
    }
    dead_centres, ratios = {}, {}
    for number, output in _outputs(motion.mechanism, scan.series):
        if len(turns := scan.turning_places(number)):
            dead_centres[output.name] = tuple(
                sorted(np.ravel([scan.inputs_at(each) for each in turns]).tolist())
            )
            if scan.returns(number):
                share = abs(places[2 * number] - places[2 * number + 1]) % scan.last / scan.last
                ratios[output.name] = float(max(share, 1 - share) / min(share, 1 - share))
    for each in scan.series:
        # No step lands exactly on a toggle, where the advantage is infinite.
        if each.table in ("mechanical_advantages", "motion_ratios") and extremes[
            each.heading
        ].most > 1e5 * np.median(each.values):
            extremes[each.heading] = extremes[each.heading]._replace(most=TOGGLE)
    return Summary(extremes, _locks(motion), dead_centres, ratios, grashof_type(motion.mechanism))


def grashof_type(mechanism: Mechanism) -> str | None:
    """For four links on four pins: which of the two on the frame turn fully, the driven one named first."""
    pins = {link: [p for p in points if p in mechanism.pins] for link, points in mechanism.links.items()}
    if (
        len(pins) != 4
        or len(mechanism.pins) != 4
        or mechanism.sliders
        or mechanism.couplings
        or any(len(own) != 2 for own in pins.values())
    ):
        return None
    lengths = {link: math.dist(*(mechanism.points[pin] for pin in own)) for link, own in pins.items()}
    least, second, third, most = sorted(lengths.values())
    shortest, close = min(lengths, key=lengths.__getitem__), _NOISE * most
    if least + most > second + third + close:
        return "triple-rocker (not Grashof)"
    if least + most >= second + third - close:
        opposite = next(link for link in pins if not set(pins[link]) & set(pins[shortest]))
        if second - least > close:
            return "change-point"
        return f"change-point ({'parallelogram' if lengths[opposite] - least <= close else 'kite'})"
    if shortest == mechanism.frame:
        return "double-crank"
    if not set(pins[shortest]) & set(pins[mechanism.frame]):
        return "double-rocker"
    driven = mechanism.inputs[0].links if mechanism.inputs else ()
    return "rocker-crank" if mechanism.frame in driven and shortest not in driven else "crank-rocker"


def _outputs(mechanism: Mechanism, series: list[Series]) -> Iterator[tuple[int, Series]]:
    driven = {each.joint for each in mechanism.inputs}
    pins = {pin for pin, links in mechanism.pins.items() if mechanism.frame in links}
    sliders = {name for name, slider in mechanism.sliders.items() if mechanism.frame in slider.links}
    for number, each in enumerate(series):
        joints = {"joint_angles": pins, "slider_travels": sliders}.get(each.table, set())
        if each.name not in driven and {each.name, each.name.partition(":")[0]} & joints:
            yield number, each


def _locks(motion: Motion) -> tuple[Inputs, ...]:
    locks = [motion.limit] if ends_locked(motion) and motion.limit is not None else []
    if motion.inputs.ndim == 1:
        hair = 1e-6 * (np.ptp(motion._strokes) or 1)
        ends = (
            limit_towards(motion, end) for end in (motion._strokes.min() - hair, motion._strokes.max() + hair)
        )
        locks += [end for end in ends if end is not None and end not in locks]
    return tuple(sorted(locks))
