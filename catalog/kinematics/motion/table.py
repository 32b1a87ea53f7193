"""A motion and its summary as tables."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from catalog.kinematics.motion.motion import LINK_COLUMNS, POINT_COLUMNS, Motion
from catalog.kinematics.motion.readings import TOGGLE, Readings, cells, readings
from catalog.kinematics.motion.scanning import Inputs
from catalog.kinematics.motion.summary import Summary
from catalog.kinematics.solver.branch import Array

# A rate below this part of the greatest at its pose comes of rounding.
_NOISE = 1e-12


def motion_rows(
    motion: Motion, points: Iterable[str] | None = None
) -> tuple[list[str], Iterator[list[float | None]]]:
    """The inputs, then J1.x, J1.y, J1.vx, … for points, crank.angle, … for links, the time and readings."""
    header, arrays = _input_names(motion), [motion.inputs]
    for names, columns in ((motion.points, POINT_COLUMNS), (motion.angles, LINK_COLUMNS)):
        for name in names:
            header += [f"{name}.{part}" for parts in columns.values() for part in parts]
            arrays += [getattr(motion, table)[name] for table in columns]
    if motion.times is not None:
        header.append("time")
        arrays.append(motion.times)
    found = readings(motion, points)
    for series in found.series():
        header.append(series.heading)
        arrays.append(series.values)
    header += (f"{link}.centre_{axis}" for link in found.instant_centres for axis in "xy")
    return header, map(cells, np.column_stack([*arrays, *found.instant_centres.values()]))


def position_rows(motion: Motion) -> tuple[list[str], Iterator[list[float | None]]]:
    """For people: where the moving points are."""
    fixed = motion.mechanism.links[motion.mechanism.frame]
    return _for_people(
        motion, {f"{name}.": path for name, path in motion.points.items() if name not in fixed}, {}
    )


def rate_rows(motion: Motion, order: int) -> tuple[list[str], Iterator[list[float | None]]]:
    """For people: the moving points' and links' velocities, or with an order of 2 their accelerations."""
    mechanism, columns = motion.mechanism, dict[str, Array]()
    (linear, axes), (angular, (turn,)) = (list(each.items())[order] for each in (POINT_COLUMNS, LINK_COLUMNS))
    for point, rates in getattr(motion, linear).items():
        if point not in mechanism.links[mechanism.frame]:
            columns |= {f"{point}.{axis}": own for axis, own in zip(axes, rates.T, strict=True)}
    columns |= {
        f"{link}.{turn}": rates for link, rates in getattr(motion, angular).items() if link != mechanism.frame
    }
    noise = _NOISE * np.abs(list(columns.values())).max(axis=0, initial=0)
    return _for_people(
        motion, {}, {name: np.where(abs(own) < noise, 0, own) for name, own in columns.items()}
    )


def centre_rows(found: Readings) -> tuple[list[str], Iterator[list[float | None]]]:
    """For people: where the chosen points are, the instant centres that wander, and the motion ratios."""
    motion = found.motion
    places = {f"{point}.": motion.points[point] for point in found.mechanical_advantages}
    places |= {f"{link}.centre_": centres for link, centres in wandering_centres(found).items()}
    ratios = {f"{point}.motion_ratio": ratios.round(9) for point, ratios in found.motion_ratios.items()}
    return _for_people(motion, places, ratios)


def wandering_centres(found: Readings) -> dict[str, Array]:
    """The instant centres of the links that are worth showing: no pivot of the frame, and no cylinder."""
    mechanism = found.motion.mechanism
    fixed = set(mechanism.links[mechanism.frame])
    rams = {link for name in found.cylinder_lengths for link in mechanism.sliders[name].links}
    turning = {link: rows for link, rows in found.instant_centres.items() if not np.isnan(rows).all()}
    dull = rams | {link for link in turning if fixed.intersection(mechanism.links[link])}
    return {link: rows for link, rows in turning.items() if link not in dull} or turning


def _for_people(
    motion: Motion, places: dict[str, Array], others: dict[str, Array]
) -> tuple[list[str], Iterator[list[float | None]]]:
    """The inputs, x and y of some places without the noise of rounding, and other columns."""
    header = [*_input_names(motion), *(name + axis for name in places for axis in "xy"), *others]
    follows = not isinstance(motion._shown, slice)
    digits = 9 - math.floor(math.log10(motion.mechanism.size))
    columns = [
        motion.inputs.round(9) + 0.0 if follows else motion.inputs,
        *(rows.round(digits) + 0.0 for rows in places.values()),
        *others.values(),
    ]
    if motion.times is not None:
        header, columns = ["time", *header], [motion.times, *columns]
    return header, map(cells, np.column_stack(columns))


def findings(summary: Summary) -> dict[str, str]:
    """For people: the Grashof type, the dead centres and the time ratios, each under a heading."""
    lines = {"Grashof type": summary.grashof or "", "Locks at input": " and ".join(map(_text, summary.locks))}
    for output, inputs in summary.dead_centres.items():
        lines[f"Dead centres of {output}"] = f"input {', '.join(map(_text, inputs))}"
        if output in summary.time_ratios:
            lines[f"Time ratio of {output}"] = f"{summary.time_ratios[output]:.5g}"
    return {heading: text for heading, text in lines.items() if text}


def extreme_rows(summary: Summary) -> Iterator[list[object]]:
    """For people: each reading's least and where, its greatest and where, their difference, and its unit."""
    for name, (least, least_at, most, most_at, unit) in summary.extremes.items():
        digits = 3 if unit == "°" else 7 - math.floor(math.log10(max(abs(least), abs(most)) or 1))
        most = math.inf if most == TOGGLE else round(most, digits) + 0.0
        least = math.inf if least == TOGGLE else least if most == math.inf else round(least, digits) + 0.0
        places = [_rounded(at) if isinstance(at, float) else _text(at) for at in (least_at, most_at)]
        span = round(most - least, digits) if most < math.inf else None
        yield [
            name,
            least,
            *([None, most, None] if least == most else [places[0], most, places[1]]),
            span,
            unit,
        ]


def _rounded(value: float) -> float:
    return float(f"{round(value, 6):.5g}") + 0.0


def _text(inputs: Inputs) -> str:
    return ",".join(f"{_rounded(each):g}" for each in np.ravel(inputs).tolist())


def _input_names(motion: Motion) -> list[str]:
    count = len(motion.mechanism.inputs)
    return ["input"] if count == 1 else [f"input{number}" for number in range(1, count + 1)]
