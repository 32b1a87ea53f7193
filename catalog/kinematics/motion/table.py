"""A motion and its summary as tables."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from catalog.kinematics.motion.motion import LINK_COLUMNS, POINT_COLUMNS, Motion
from catalog.kinematics.motion.readings import TOGGLE, readings
from catalog.kinematics.motion.scanning import Inputs
from catalog.kinematics.motion.summary import Summary


def motion_rows(
    motion: Motion, points: Iterable[str] | None = None
) -> tuple[list[str], Iterator[list[float]]]:
    """The inputs, then J1.x, J1.y, J1.vx, … for points, crank.angle, … for links, the time and readings."""
    header, arrays = _input_names(motion), [motion.inputs]
    for names, columns in ((motion.points, POINT_COLUMNS), (motion.angles, LINK_COLUMNS)):
        for name in names:
            header += [f"{name}.{part}" for parts in columns.values() for part in parts]
            arrays += [getattr(motion, table)[name] for table in columns]
    if motion.times is not None:
        header.append("time")
        arrays.append(motion.times)
    for series in readings(motion, points).series():
        header.append(series.heading)
        arrays.append(series.values)
    return header, (row.tolist() for row in np.column_stack(arrays))


def position_rows(motion: Motion) -> tuple[list[str], Iterator[list[float]]]:
    """For people: where the moving points are, without the noise of rounding."""
    mechanism = motion.mechanism
    moving = [name for name in motion.points if name not in mechanism.links[mechanism.frame]]
    header = _input_names(motion) + [f"{name}.{axis}" for name in moving for axis in "xy"]
    follows = not isinstance(motion._shown, slice)
    digits = 9 - math.floor(math.log10(mechanism.size))
    table = np.column_stack(
        [
            motion.inputs.round(9) + 0.0 if follows else motion.inputs,
            *(motion.points[name].round(digits) + 0.0 for name in moving),
        ]
    )
    if motion.times is not None:
        header, table = ["time", *header], np.column_stack([motion.times, table])
    return header, (row.tolist() for row in table)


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
