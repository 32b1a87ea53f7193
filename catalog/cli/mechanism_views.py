"""The half of `draw` that shows a mechanism: its options, and the picture that they ask for."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from catalog.cli.force_views import force_picture
from catalog.cli.motion_notices import limit_notice, rates_notice
from catalog.cli.options import option_group
from catalog.cli.sweep_options import VALUES, Sweep, input_values
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.kinematics.motion.motion import Motion
    from catalog.mechanisms.mechanism import Mechanism

_log = logging.getLogger("catalog")


class View(NamedTuple):
    """Which picture of a mechanism."""

    assemblies: bool = False
    animate: bool = False
    plot: bool = False
    at: str | None = None
    trace: list[str] | None = None
    readings: bool = False
    against: Literal["input", "absolute", "time"] | None = None
    forces: bool = False
    centres: bool = False


def _option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="For a mechanism", **settings)


def _view(
    animate: Annotated[bool, _option("--animate", help="A moving SVG. A .gif always moves.")] = False,
    plot: Annotated[
        bool, _option("--plot", help="Position, velocity and acceleration along the motion.")
    ] = False,
    readings: Annotated[
        bool, _option("--readings", help="Plot joint angles, travels, transmission and advantage.")
    ] = False,
    against: Annotated[
        Literal["input", "absolute", "time"] | None,
        _option(help="A plot's x axis. Absolute is the input's angle or length.", show_default="input"),
    ] = None,
    forces: Annotated[
        bool,
        _option("--forces", help="Arrows for loads, efforts and reactions, or with --plot their curves."),
    ] = False,
    centres: Annotated[
        bool,
        _option("--centres", help="The instant centres and their paths, or with --plot their curves."),
    ] = False,
    assemblies: Annotated[bool, _option("--assemblies", help="Every assembly, side by side.")] = False,
    at: Annotated[
        str | None, _option(metavar=VALUES, help="The inputs for --assemblies or --forces.")
    ] = None,
    trace: Annotated[
        list[str] | None, _option(metavar="POINT", help="A point to trace or plot; repeat.")
    ] = None,
) -> View:
    others = {
        "--readings": readings,
        "--assemblies": assemblies,
        "--against": against,
        "--trace": trace,
        "--centres": centres,
    }
    if forces and (other := next((flag for flag, value in others.items() if value), None)):
        raise InputError("does not go with --forces.", option=other)
    if centres and (animate or assemblies):
        raise InputError("is for a still picture of one motion, or a plot.", option="--centres")
    plot = plot or readings
    if assemblies + animate + plot > 1:
        raise InputError(
            f"Choose one of --animate, {'--readings' if readings else '--plot'} and --assemblies."
        )
    if against is not None and not plot:
        raise InputError("goes with --plot or --readings.", option="--against")
    if at is not None and not (assemblies or forces):
        raise InputError(
            "goes with --assemblies or --forces. For a motion, give --from and --to.", option="--at"
        )
    return View(assemblies, animate, plot, at, trace or None, readings, against, forces, centres)


with_view = option_group("view", _view)


def draw_view(mechanism: "Mechanism", output: Path, view: View, sweep: Sweep) -> None:
    from catalog.drawing.centres import draw_centres
    from catalog.drawing.mechanisms import animate, draw_assemblies, draw_mechanism, drawn_steps
    from catalog.drawing.plots import plot_motion
    from catalog.drawing.reading_plots import plot_readings
    from catalog.kinematics.assemblies.assemblies import assemblies

    if view.forces:
        if view.animate and output.suffix.lower() != ".gif":
            raise InputError("moves only in a .gif, so give -o such a name.", option="--forces")
        force_picture(mechanism, sweep, output, plot=view.plot, at=view.at)
        return
    if view.assemblies:
        at = None if view.at is None else input_values("--at", view.at, mechanism)
        draw_assemblies(assemblies(mechanism, at)).save(output)
        return
    try:
        steps = sweep.steps or drawn_steps(mechanism, moving=view.animate)
        motion = sweep.motion(mechanism, steps, smooth="rates" if view.plot and not view.readings else "path")
    except InputError as error:
        if view != View() or sweep != Sweep():
            raise
        # The picture may be just what shows the user why it does not move.
        draw_mechanism(mechanism).save(output)
        _log.info("Drawn without traces. %s", error)
        return
    trace = view.trace or (None if sweep.point is None else [sweep.point])
    limit_notice(motion)
    if view.centres and not view.plot:
        draw_centres(motion, trace=trace).save(output)
    elif view.animate:
        animate(motion, output, trace=trace, seconds=_loop_seconds(motion))
    elif view.readings or view.centres:
        plot_readings(motion, output, points=trace, against=view.against, centres=view.centres)
    elif view.plot:
        plot_motion(motion, output, trace=trace, against=view.against)
        rates_notice(motion)
    else:
        draw_mechanism(motion, trace=trace).save(output)


def _loop_seconds(motion: "Motion") -> float:
    """A cycle plays in its own time, unless that is too quick or too slow to watch."""
    from catalog.kinematics.motion.motion import closes

    if motion.times is None or len(motion) < 2:
        return max(4, len(motion) / 36) if motion.mechanism.couplings else 4
    seconds = float(motion.times[-1] - motion.times[0]) * (1 if closes(motion) else 2)
    return min(max(seconds, 2), 60)
