"""The options that choose a motion."""

import logging
import math
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from catalog.cli.options import option_group
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.kinematics.assemblies.assemblies import Assembly
    from catalog.kinematics.motion.motion import Motion
    from catalog.mechanisms.mechanism import Mechanism

VALUES = "V[,V…]"


class Sweep(NamedTuple):
    first: str | None = None
    last: str | None = None
    steps: int | None = None
    speed: str | None = None
    assembly: int | None = None

    def motion(self, mechanism: "Mechanism", steps: int) -> "Motion":
        """`steps` is the number of poses where --steps is not given."""
        from catalog.kinematics.motion.motion import input_range, solve, sweep
        from catalog.kinematics.motion.pace import speeds_along

        steps = self.steps or steps
        speeds = None if self.speed is None else input_values("--speed", self.speed, mechanism)
        start, whole = _assembly(mechanism, self.assembly), self.first is None and self.last is None
        first: Any = input_values("--from", self.first or "0", mechanism)
        if self.last is not None:
            last: Any = input_values("--to", self.last, mechanism)
        elif whole:
            first, last = input_range(mechanism, start=start)
        else:
            last = input_range(mechanism, start=start)[1]
        if speeds is None:
            follows = len(first) > 1 and (steps > 1 or list(first) != list(last))
            speeds = speeds_along(first, last) if follows else [1.0]
        if not whole:
            return solve(mechanism, sweep(mechanism, first, last, steps), speed=speeds, start=start)
        motion = solve(mechanism, steps=steps, speed=speeds, start=start)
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
        _option(min=1, help="Poses, both ends included.", show_default="361; 37 in a table; 73 animated"),
    ] = None,
    speed: Annotated[
        str | None,
        _option(metavar=VALUES, help="Each input's rate per second.", show_default="1 for the fastest"),
    ] = None,
    assembly: Annotated[
        int | None, _option(min=1, metavar="K", help="Start from this row of `catalog assemblies`.")
    ] = None,
) -> Sweep:
    return Sweep(first, last, steps, speed, assembly)


with_sweep = option_group("sweep", _sweep)


def _mention_open_cycle(motion: "Motion") -> None:
    """A kite, for one, takes two turns of its crank."""
    from catalog.kinematics.motion.motion import closes

    turned = motion.limit is None and not motion.mechanism.ranges and motion.inputs[-1].tolist() == 360
    if turned and not closes(motion):
        logging.getLogger("catalog").info("One turn does not bring it back to its sketch. Try --to 720.")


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
    from catalog.kinematics.assemblies.assemblies import assemblies

    found = assemblies(mechanism)
    if number > len(found):
        raise InputError(
            f"takes 1 to {len(found)} for this mechanism; see `catalog assemblies`.", option="--assembly"
        )
    return found[number - 1]
