"""The options that choose a motion."""

import logging
import math
import sys
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from catalog.cli.options import option_group
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.formats.cycle_file import Cycle
    from catalog.kinematics.assemblies.assemblies import Assembly
    from catalog.kinematics.motion.motion import Motion
    from catalog.kinematics.solver.branch import Array
    from catalog.mechanisms.mechanism import Mechanism

VALUES = "V[,V…]"
Smooth = Literal[False, "path", "rates"]
# From so many rows on, a table with times gives smoother rates by itself than with poses between its rows.
_MANY_ROWS = 30


class Sweep(NamedTuple):
    first: str | None = None
    last: str | None = None
    steps: int | None = None
    speed: str | None = None
    assembly: int | None = None
    through: str | None = None
    follow: str | None = None
    point: str | None = None
    acceleration: str | None = None

    def motion(self, mechanism: "Mechanism", steps: int, *, smooth: Smooth = False) -> "Motion":
        return self.run(mechanism, steps, smooth=smooth)[0]

    def run(
        self, mechanism: "Mechanism", steps: int, *, smooth: Smooth = False
    ) -> "tuple[Motion, dict[str, Array]]":
        """The motion, and for each load that its table has columns of, [fx, fy, torque] at each pose.

        `steps` is the number of poses where --steps is not given. A table gets one for each row, unless the
        picture needs a `smooth` path or rates.
        """
        if self.through is None and self.follow is None:
            return self._swept(mechanism, steps), {}
        from catalog.kinematics.motion.cycles import along, cycle
        from catalog.kinematics.motion.following import follow

        table, point = self._table(mechanism)
        if self.steps is not None and self.steps < len(table.rows):
            raise InputError(
                f"takes at least {len(table.rows):,} here, a pose for each row.", option="--steps"
            )
        if self.speed is not None and table.times is not None:
            raise InputError(
                "is not needed: the table's times already say how fast it goes.", option="--speed"
            )
        if point is not None and table.rows.shape[1] == 3 > len(mechanism.inputs):
            raise InputError(
                f"takes an angle only with three inputs, and the mechanism has {len(mechanism.inputs)}. "
                "Give only x and y.",
                option="--follow",
            )
        if smooth == "rates" and table.times is not None and len(table.rows) >= _MANY_ROWS:
            smooth = False
        settings: dict[str, Any] = {
            "steps": self.steps or (max(steps, len(table.rows)) if smooth else None),
            "speed": None if self.speed is None else input_values("--speed", self.speed, mechanism),
            "start": _assembly(mechanism, self.assembly),
        }
        if point is None:
            motion = cycle(mechanism, table.rows, table.times, **settings)
        else:
            motion = follow(mechanism, point, table.rows, table.times, link=table.link, **settings)
        places: Any = motion._pace.places
        return motion, {name: along(rows, places)[: len(motion)] for name, rows in table.loads.items()}

    def _table(self, mechanism: "Mechanism") -> "tuple[Cycle, str | None]":
        """The table, and the point that follows it if it is a path."""
        from catalog.formats.curves.strokes import MAX_DRAWING_BYTES
        from catalog.formats.cycle_file import parse_cycle
        from catalog.formats.text import read_bytes
        from catalog.kinematics.solver.branch import branch_of

        # A mechanism without inputs is the first thing to mend.
        branch_of(mechanism)
        path = self.through or self.follow or ""
        if path == "-":
            content, path = sys.stdin.buffer.read(MAX_DRAWING_BYTES + 1), "Standard input"
        else:
            content = read_bytes(path, MAX_DRAWING_BYTES)
        point = None if self.through is not None else one_point(mechanism, self.point)
        return parse_cycle(content, path, mechanism, point, self.steps), point

    def _swept(self, mechanism: "Mechanism", steps: int) -> "Motion":
        from catalog.kinematics.motion.motion import DEFAULT_STEPS, default_steps, input_range, solve, sweep
        from catalog.kinematics.motion.pace import speeds_along
        from catalog.kinematics.motion.ranges import own_speeds, speeds_between

        speeds = None if self.speed is None else input_values("--speed", self.speed, mechanism)
        start, whole = _assembly(mechanism, self.assembly), self.first is None and self.last is None
        first: Any = input_values("--from", self.first or "0", mechanism)
        if self.last is not None:
            last: Any = input_values("--to", self.last, mechanism)
        elif whole:
            first, last = input_range(mechanism, start=start)
        else:
            last = input_range(mechanism, start=start)[1]
        steps = self.steps or (default_steps(mechanism, first, last) if steps == DEFAULT_STEPS else steps)
        if speeds is None and whole and mechanism.speeds:
            speeds = own_speeds(mechanism).tolist()
        if speeds is None:
            follows = len(first) > 1 and (steps > 1 or list(first) != list(last))
            speeds = speeds_along(first, last) if follows else [1.0]
            if mechanism.speeds:
                speeds = speeds_between(mechanism, first, last if steps > 1 else first)
            elif self.acceleration is not None:
                logging.getLogger("catalog").info("The speed is taken as 1. From rest, give --speed 0.")
        gains = input_values("--acceleration", self.acceleration or "0", mechanism)
        settings: dict[str, Any] = {"speed": speeds, "acceleration": gains, "start": start}
        if not whole:
            return solve(mechanism, sweep(mechanism, first, last, steps), **settings)
        motion = solve(mechanism, steps=steps, **settings)
        _mention_open_cycle(motion)
        return motion


def _option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Motion", **settings)


def _sweep(
    first: Annotated[
        str | None,
        _option("--from", metavar=VALUES, help="The first input: degrees or length from the sketch."),
    ] = None,
    last: Annotated[
        str | None, _option("--to", metavar=VALUES, help="The last input. Several inputs take one each.")
    ] = None,
    steps: Annotated[
        int | None,
        _option(
            min=1,
            help="Poses, both ends included.",
            show_default="361, or more with gears; 37 in a table; 73 animated",
        ),
    ] = None,
    speed: Annotated[
        str | None,
        _option(
            metavar=VALUES, help="Each input's rate per second.", show_default="its own, or 1 for the fastest"
        ),
    ] = None,
    acceleration: Annotated[
        str | None,
        _option(
            metavar=VALUES,
            help="Each input's acceleration per second squared, at every pose.",
            show_default="0",
        ),
    ] = None,
    assembly: Annotated[
        int | None, _option(min=1, metavar="K", help="Start from this row of `catalog assemblies`.")
    ] = None,
    through: Annotated[
        str | None, _option(metavar="FILE", help="A cycle: a table with a column for each input, and time.")
    ] = None,
    follow: Annotated[
        str | None,
        _option(
            metavar="FILE",
            help="A path for --point: a table of x, y, angle and time, or an SVG or DXF drawing.",
        ),
    ] = None,
    point: Annotated[
        str | None,
        _option("--point", metavar="POINT", help="The point that follows, or whose advantage is read."),
    ] = None,
) -> Sweep:
    if (through is not None) + (follow is not None) + (first is not None or last is not None) > 1:
        raise InputError("Choose one of --through, --follow, and --from with --to.")
    if acceleration is not None and (through is not None or follow is not None):
        raise InputError("is for a sweep. A table's times give its accelerations.", option="--acceleration")
    return Sweep(first, last, steps, speed, assembly, through, follow, point, acceleration)


with_sweep = option_group("sweep", _sweep)


def _mention_open_cycle(motion: "Motion") -> None:
    """A kite, for one, takes two turns of its crank."""
    from catalog.kinematics.motion.motion import closes

    turned = motion.limit is None and not motion.mechanism.ranges and motion.inputs[-1].tolist() == 360
    # With couplings the sweep is one turn only if no more would bring it back, as for a rack.
    if turned and not motion.mechanism.couplings and not closes(motion):
        logging.getLogger("catalog").info("One turn does not bring it back to its sketch. Try --to 720.")


def one_point(mechanism: "Mechanism", given: str | None) -> str:
    """The point of --point, or else the only one that is traced."""
    from catalog.kinematics.motion.points import chosen_points

    points = chosen_points(mechanism, given, "point")
    if len(points) != 1:
        raise InputError(f"is needed: one of {', '.join(points) or 'the moving points'}.", option="--point")
    if points[0] in mechanism.links[mechanism.frame]:
        raise InputError(f"takes a point that moves, and {points[0]} is on the frame.", option="--point")
    return points[0]


def input_values(flag: str, text: str, mechanism: "Mechanism") -> list[float]:
    """A value for each input. A single one is for them all."""
    joints = [each.joint for each in mechanism.inputs]
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        values = []
    if len(values) not in {1, len(joints) or 1} or not all(map(math.isfinite, values)):
        each = f", or one for each input ({', '.join(joints)}) with commas between" * (len(joints) > 1)
        raise InputError(f"takes a finite number{each}, not {text!r}.", option=flag)
    return values * len(joints) if len(values) == 1 else values


def _assembly(mechanism: "Mechanism", number: int | None) -> "Assembly | None":
    if number is None:
        return None
    from catalog.kinematics.assemblies.assemblies import starts

    found = starts(mechanism)
    if number > len(found):
        raise InputError(
            f"takes 1 to {len(found)} for this mechanism; see `catalog assemblies`.", option="--assembly"
        )
    return found[number - 1]
