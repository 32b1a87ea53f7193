"""The files of a working cycle: inputs to go through, or a path to follow, with times and loads."""

import logging
import re
from typing import NamedTuple

import numpy as np

from catalog.errors import InputError
from catalog.formats.curves.drawings import drawn_curves, is_drawing, scale_to
from catalog.formats.curves.strokes import thinned
from catalog.formats.headings import HEADINGS, Columns
from catalog.formats.number_table import NumberTable, parse_numbers, words
from catalog.formats.text import text_start
from catalog.formats.units import Quantity
from catalog.kinematics.motion.cycles import wraps
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

_LOAD_PARTS = ("fx", "fy", "torque")
_log = logging.getLogger("catalog")


class Cycle(NamedTuple):
    rows: Array
    times: Array | None
    loads: dict[str, Array]
    """For each load that has a column, its [fx, fy, torque] at each row."""
    link: str | None = None
    """The link that the heading of a path's angle names."""


def parse_cycle(
    content: bytes, source: str, mechanism: Mechanism, point: str | None, most: int | None = None
) -> Cycle:
    """The inputs in a file, or with a `point` its path. A drawing gets at `most` so many rows."""
    if is_drawing(content):
        if point is None:
            raise InputError("this is no table of inputs. A drawing goes with --follow.", file=source)
        return _drawn_cycle(content, source, mechanism, most)
    if re.search(rb"""^[ \t]*(?!sep=)\w+[ \t]*=[ \t]*[\["']|\A\{\s*\"""", text_start(content), re.M):
        cause = "this is TOML or JSON, and no table. For a target's rows: catalog targets FILE -o rows.csv"
        raise InputError(cause, file=source)
    table = parse_numbers(content, source)
    return input_cycle(table, mechanism) if point is None else path_cycle(table, mechanism, point)


def input_cycle(table: NumberTable, mechanism: Mechanism) -> Cycle:
    """A column for each input, headed by its joint or by input1, input2, …, or else in their order."""
    joints, columns = [each.joint for each in mechanism.inputs], Columns(table)
    # A joint called "time", or one that two inputs share, cannot stand for its input.
    names = [
        joint if joints.count(joint) == 1 and joint != "time" else f"input{number}"
        for number, joint in enumerate(joints, 1)
    ]
    for number, (name, joint) in enumerate(zip(names, joints, strict=True), 1):
        headings = [*[joint] * (joints.count(joint) == 1), f"input{number}", f"input {number}"]
        quantity: Quantity = "a length" if joint in mechanism.sliders else "an angle"
        columns.want(name, quantity, headings=headings + ["input"] * (len(joints) == 1))
    _want_times_and_loads(columns, mechanism)
    columns.want_abbreviations(names)
    cycle = _read(table, columns, mechanism, names)
    for joint, angles in zip(joints, cycle.rows.T, strict=True):
        if joint not in mechanism.sliders and len(jumps := wraps(angles)):
            before, after = angles[jumps[0] : jumps[0] + 2]
            table.notice(
                f"{joint} seems to wrap round from {before:g} to {after:g} in line "
                f"{table.lines[jumps[0] + 1]}, and turns {abs(after - before):g}° the other way there. "
                f"To go on instead, write {after + 360 * np.sign(before - after):g}, and count on from that."
            )
    return cycle


def path_cycle(table: NumberTable, mechanism: Mechanism, point: str) -> Cycle:
    """Columns of x, y and perhaps an angle. What `solve` writes will do, as will a table without a header."""
    columns, can_turn = Columns(table), len(mechanism.inputs) > 2
    columns.want_place(point)
    unheaded = can_turn and not table.header and len(table.numeric) == 3
    link, turns = None, columns.want("angle", "an angle", optional=not unheaded) or unheaded
    for name, points in mechanism.links.items():
        if can_turn and not turns and point in points:
            turns = columns.want("angle", "an angle", headings=[f"{name}.angle"], optional=True)
            link = name if turns else None
    _want_times_and_loads(columns, mechanism)
    return _read(table, columns, mechanism, ["x", "y", "angle"][: 2 + turns])._replace(link=link)


def _drawn_cycle(content: bytes, source: str, mechanism: Mechanism, most: int | None) -> Cycle:
    """The curves of a drawing in turn, in at `most` so many rows if their shape allows."""
    curves = drawn_curves(content, source)
    lines = [
        np.vstack([rows, rows[0]]) if closed and (rows[0] != rows[-1]).any() else rows
        for rows, closed, *_ in curves
    ]
    lines = lines if most is None else thinned(lines, most)
    rows = np.vstack(lines) * scale_to(mechanism.unit, curves[0], content, source)
    if len(lines) > 1:
        starts = (np.cumsum(list(map(len, lines[:-1]))) + 1).tolist()
        listed = ", ".join(map(str, starts[:8])) + f" and {len(starts) - 8:,} more" * (len(starts) > 8)
        notice = "%s has %d strokes. The point goes straight from each to the next, which begins at row %s."
        _log.warning(notice, source, len(lines), listed)
    return Cycle(rows, None, {})


def _want_times_and_loads(columns: Columns, mechanism: Mechanism) -> None:
    columns.want("time", "a time", optional=True)
    for load in mechanism.loads:
        for part in _LOAD_PARTS:
            headings = [f"{load}.{each}" for each in HEADINGS[part]]
            quantity: Quantity = "a torque" if part == "torque" else "a force"
            columns.want(f"{load}.{part}", quantity, headings=headings, optional=True)


def _read(table: NumberTable, columns: Columns, mechanism: Mechanism, names: list[str]) -> Cycle:
    found = columns.read(unit=mechanism.unit, expected=_results(table, mechanism).__contains__)
    times = found.get("time")
    if times is not None and len(early := np.flatnonzero(np.diff(times) <= 0)):
        row = early[0] + 1
        cause = f"the time {times[row]:g} is not after {times[row - 1]:g}. Times must rise."
        raise InputError(cause, file=table.source, line=table.lines[row])
    loads: dict[str, Array] = {}
    for name, load in mechanism.loads.items():
        for place, part in enumerate(_LOAD_PARTS):
            if f"{name}.{part}" in found:
                constant = np.full((len(table.rows), 3), [*load.force, load.torque], dtype=float)
                loads.setdefault(name, constant)[:, place] = found[f"{name}.{part}"]
    return Cycle(np.column_stack([found[name] for name in names]), times, loads)


def _results(table: NumberTable, mechanism: Mechanism) -> set[str]:
    """If `solve` wrote the table, the headings of what it found. A column of a load is never one of them."""
    inputs = {name for name in table.names if re.fullmatch(r"input\d*", name)}
    if not inputs or not any(f"{point}.x" in table.header for point in mechanism.points):
        return set()
    parts = {words(each) for part in _LOAD_PARTS for each in HEADINGS[part]}
    loads = {name.casefold() for name in mechanism.loads.keys() - {*mechanism.points, *mechanism.links}}
    dotted = {name: name.rpartition(".") for name in table.names if "." in name}
    return inputs | {
        name for name, (of, _, part) in dotted.items() if of not in loads and words(part) not in parts
    }
