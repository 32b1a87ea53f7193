"""Each export as the bytes of its file."""

import logging
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from catalog.cad.parts import Parts, parts, sketched_parts
from catalog.cad.plates import Part
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion, solve
from catalog.mechanisms.mechanism import Mechanism
from catalog.mechanisms.values import short

CadFormat = Literal["dxf", "parts-dxf", "parts-svg", "stl", "mjcf"]

_log = logging.getLogger("catalog")


def cad_file(
    subject: Mechanism | Motion | Parts,
    format: CadFormat,
    *,
    at: ArrayLike | None = None,
    trace: Sequence[str] | None = None,
    sheet: float | None = None,
) -> bytes:
    """Make the content of a file for a CAD program, a cutter, a printer or a simulator.

    Parameters
    ----------
    subject : Mechanism, Motion or Parts
        To choose the sizes of the parts and their bolts, give the result of `parts`.
    format : {"dxf", "parts-dxf", "parts-svg", "stl", "mjcf"}
        "dxf" is the assembly at a pose. "parts-dxf", "parts-svg" and "stl" are the parts and the spacers,
        laid out on a sheet. "mjcf" is a MuJoCo model.
    at : float or sequence of float, optional
        The inputs of the pose in a "dxf", in degrees or the mechanism's unit. The default is the sketch.
    trace : sequence of str, optional
        The points whose paths a "dxf" shows. The default is the traced points, or else the moving pins.
    sheet : float, optional
        The greatest width of the sheet, in the mechanism's unit.

    Returns
    -------
    bytes
        All but "stl" are UTF-8 text. DXF is in the mechanism's unit, SVG and STL are in millimetres, and
        MJCF is in metres.

    Examples
    --------
    >>> from catalog import cad_file, example
    >>> cad_file(example("four-bar"), "mjcf").splitlines()[0]
    b'<mujoco model="Crank-rocker four-bar">'
    """
    if format not in get_args(CadFormat):
        raise InputError(
            f"give one of {', '.join(get_args(CadFormat))}, not {short(format)}.", option="format"
        )
    made = subject if isinstance(subject, Parts) else parts_for(subject, format)
    if format == "mjcf":
        from catalog.formats.cad.mjcf import mjcf

        _refuse_contacts(made.mechanism)
        return mjcf(made)
    if format == "dxf":
        from catalog.formats.cad.dxf import assembly_dxf

        return assembly_dxf(made, _posed(made, at), _paths(made, trace))
    if format == "parts-dxf":
        from catalog.formats.cad.dxf import parts_dxf

        return parts_dxf(made, sheet)
    if format == "parts-svg":
        from catalog.formats.cad.svg import parts_svg

        return parts_svg(made, sheet)
    from catalog.formats.cad.stl import parts_stl

    return parts_stl(made, sheet)


def parts_for(subject: Mechanism | Motion, format: CadFormat, **sizes: float | None) -> Parts:
    """Parts to cut need a motion. A drawing or a model can be made of a mechanism that cannot be driven."""
    if format not in ("dxf", "mjcf"):
        return parts(subject, **sizes)
    made, reason = sketched_parts(subject, **sizes)
    if reason and format == "dxf":
        _log.info("Drawn without paths. %s", reason)
    return made


def _refuse_contacts(mechanism: Mechanism) -> None:
    for name in mechanism.contacts:
        raise InputError(
            "the file does not give the profile of a contact, so it has no model.", key=f"contacts.{name}"
        )


def _posed(made: Parts, at: ArrayLike | None) -> dict[str, Part]:
    if at is None:
        return dict(made.plain)
    pose = solve(made.mechanism, np.array([at]))
    if pose.limit is not None:
        limit = ",".join(f"{value:.10g}" for value in np.atleast_1d(pose.limit))
        raise InputError(f"is out of reach: the mechanism stops at {limit}.", option="at")
    return {
        name: part.moved(
            np.exp(1j * np.radians(pose.angles[part.link][0])), complex(*pose.path_of(part.link, (0, 0))[0])
        )
        for name, part in made.plain.items()
    }


def _paths(made: Parts, trace: Sequence[str] | None) -> dict[str, list[complex]]:
    """By default the paths of the traced points, or of the pins if there are none."""
    mechanism = made.mechanism
    if trace is None:
        moving = [point for point in mechanism.points if point not in mechanism.links[mechanism.frame]]
        trace = [point for point in moving if point not in mechanism.pins] or moving
    names = [trace] if isinstance(trace, str) else trace
    for point in names:
        if point not in mechanism.points:
            known = short(", ".join(mechanism.points))[1:-1]
            raise InputError(f"takes one of the points {known}, not {short(point)}.", option="trace")
    if len(made.travel) < 2:
        return {}
    motion = solve(mechanism) if made.motion is None else made.motion
    return {point: (motion.points[point] @ [1, 1j]).tolist() for point in names}
