"""The options that choose a chain's frame, actuators and end-effector."""

from typing import Annotated, Any

import typer

from catalog.chains.chain import Chain, Link, joint_text
from catalog.cli.options import option_group
from catalog.errors import InputError

FOR_ONE_CHAIN = "--frame, --actuator, --cylinder, --slider and --effector are for one CHAIN"


def _option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="For one chain", **settings)


def _drive(
    frame: Annotated[str | None, _option(metavar="I", help="The fixed link.")] = None,
    actuator: Annotated[
        list[str] | None, _option(metavar="I-J", help="A driven joint; repeat for each dof.")
    ] = None,
    cylinder: Annotated[list[str] | None, _option(metavar="I-J", help="A driven joint that slides.")] = None,
    slider: Annotated[list[str] | None, _option(metavar="I-J", help="A joint that slides, undriven.")] = None,
    effector: Annotated[str | None, _option(metavar="I", help="The end-effector.")] = None,
) -> dict[str, Any]:
    """Only those that were given."""
    given = {
        "frame": frame,
        "actuators": actuator,
        "cylinders": cylinder,
        "sliders": slider,
        "effector": effector,
    }
    return {name: value for name, value in given.items() if value not in (None, [])}


with_drive = option_group("drive", _drive)


def drive_on(chain: Chain, drive: dict[str, Any]) -> dict[str, Any]:
    """The options as keyword arguments, with each I-J as two of the chain's links."""
    return drive | {
        key: [_links(chain, key, typed) for typed in drive.get(key, ())]
        for key in ("actuators", "cylinders", "sliders")
    }


def _links(chain: Chain, key: str, text: str) -> tuple[Link, Link]:
    """A name may have dashes of its own."""
    for first in chain.names:
        for second in chain.names:
            if text.strip() == joint_text((first, second)):
                return first, second
    known = ", ".join(map(str, chain.names))
    kind = "A slider" if key == "sliders" else "An actuator"
    raise InputError(f"{kind} is two links with a dash between, not {text!r}. The links are {known}.")
