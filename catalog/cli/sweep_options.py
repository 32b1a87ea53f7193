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
    speed: str = "1"
    assembly: int | None = None

    def motion(self, mechanism: "Mechanism", steps: int) -> "Motion":
        from catalog.kinematics.motion.motion import input_range, solve, sweep

        speeds, start = input_values("--speed", self.speed, mechanism), _assembly(mechanism, self.assembly)
        if self.first is None and self.last is None:
            motion = solve(mechanism, steps=steps, speed=speeds, start=start)
            _mention_open_cycle(motion)
            return motion
        first = input_values("--from", self.first or "0", mechanism)
        last = (
            input_range(mechanism, start=start)[1]
            if self.last is None
            else input_values("--to", self.last, mechanism)
        )
        return solve(mechanism, sweep(mechanism, first, last, steps), speed=speeds, start=start)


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
    speed: Annotated[str, _option(metavar=VALUES, help="The input's rate per second.")] = "1",
    assembly: Annotated[
        int | None, _option(min=1, metavar="K", help="Start from this row of `catalog assemblies`.")
    ] = None,
) -> Sweep:
    return Sweep(first, last, steps, speed, assembly)


with_sweep = option_group("sweep", _sweep)


def limit_notice(motion: "Motion", steps: int) -> None:
    if motion.limit is not None:
        limit = motion.limit if isinstance(motion.limit, tuple) else (motion.limit,)
        logging.getLogger("catalog").warning(
            "The mechanism locks at input %s%s.%s",
            ",".join(f"{value:.10g}" for value in limit),
            f", so {len(motion):,} of the {steps:,} poses are given" if len(motion) < steps else "",
            _other_limit(motion, limit[0]) if len(limit) == 1 else "",
        )


def _other_limit(motion: "Motion", limit: float) -> str:
    from catalog.kinematics.motion.motion import limit_towards

    mechanism = motion.mechanism
    far = 10 * mechanism.size if mechanism.inputs[0].joint in mechanism.sliders else 720
    other = limit_towards(motion, -math.copysign(far, limit))
    return "" if other is None else f" The other way it locks at {other:.10g}."


def _mention_open_cycle(motion: "Motion") -> None:
    """A kite, for one, takes two turns of its crank."""
    from catalog.kinematics.motion.motion import closes

    if motion.limit is None and motion.inputs[-1].tolist() == 360 and not closes(motion):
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
