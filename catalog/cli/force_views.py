"""The forces along the motion that the options choose, and their pictures: for `forces` and `draw`."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.cli.motion_notices import limit_notice
from catalog.cli.sweep_options import Smooth, Sweep, input_values
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.dynamics.forces import Forces
    from catalog.mechanisms.mechanism import Mechanism

DataFormat = Annotated[
    Literal["table", "json", "jsonl", "csv"] | None,
    typer.Option("--format", help="How to print.", show_default="table, or as -o ends"),
]
_MAX_NUMBERS = 20_000_000


def picture_kind(output: Path | None) -> str | None:
    """The ending of a file's name, if it is that of a picture."""
    suffix = output.suffix.lower() if output else None
    return suffix if suffix in (".svg", ".png", ".pdf", ".gif") else None


def forces_along(
    mechanism: "Mechanism", sweep: Sweep, steps: int, *, static: bool, smooth: Smooth = False, **asked: Any
) -> "Forces":
    from catalog.dynamics.forces import forces
    from catalog.kinematics.motion.points import chosen_points

    chosen_points(mechanism, sweep.point, "point")
    pins, sliders, inputs = mechanism.pins, mechanism.sliders, mechanism.inputs
    numbers = (
        2 * sum(map(len, pins.values())) + 6 * (len(sliders) + len(mechanism.couplings)) + 2 * len(inputs) + 6
    )
    if (sweep.steps or 0) > (most := _MAX_NUMBERS // numbers):
        raise InputError(f"{sweep.steps} is over the limit of {most:,} for this mechanism.", option="--steps")
    motion, loads = sweep.run(mechanism, steps, smooth=smooth)
    limit_notice(motion)
    paced = sweep.speed is not None or motion.times is not None or motion.input_accelerations.any()
    if mechanism.speeds and (mechanism.masses or mechanism.dampers) and not (static or paced):
        logging.getLogger("catalog").info("These forces are static. For inertia and dampers, give --speed.")
    return forces(motion, static=static or not paced, loads=loads, **asked)


def force_picture(
    mechanism: "Mechanism",
    sweep: Sweep,
    output: Path,
    *,
    plot: bool,
    at: str | None,
    static: bool = False,
    link: str | None = None,
    hand: str | None = None,
) -> None:
    """Curves, or arrows in one pose, or in a .gif along the whole motion."""
    from catalog.drawing.force_plots import plot_forces
    from catalog.drawing.forces import animate_forces, draw_forces
    from catalog.drawing.mechanisms import drawn_steps

    moves = output.suffix.lower() == ".gif"
    if at and plot:
        raise InputError("is for arrows, and does not go with --plot.", option="--at")
    if at and moves:
        raise InputError("is for one pose, and a .gif shows them all.", option="--at")
    steps = sweep.steps or drawn_steps(mechanism, moving=moves)
    found = forces_along(
        mechanism, sweep, steps, static=static, smooth="path" if static else "rates", hand=hand
    )
    if plot:
        plot_forces(found, output)
    elif moves:
        animate_forces(found, output, link)
    else:
        draw_forces(found, _nearest_pose(found, at) if at and len(found) else None, link=link).save(output)


def _nearest_pose(found: "Forces", at: str) -> int:
    import numpy as np

    mechanism, inputs = found.motion.mechanism, found.motion.inputs.reshape(found.efforts.shape)
    scales = [mechanism.size if each.joint in mechanism.sliders else 90 for each in mechanism.inputs]
    distances = np.linalg.norm((inputs - input_values("--at", at, mechanism)) / scales, axis=1)
    pose = int(distances.argmin())
    if distances[pose] > 1e-6:
        logging.getLogger("catalog").info(
            "The motion's nearest pose is at input %s. For just that one, give --from %s --steps 1.",
            inputs_text(inputs[pose]),
            at,
        )
    return pose


def inputs_text(values: Any) -> str:
    return ",".join(f"{value:.6g}" for value in values)
