"""The files that the editor offers."""

import io
import logging
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from fastapi import Response
from pydantic import BaseModel, Field

import catalog
from catalog.dynamics.table import force_rows
from catalog.formats.csv_rows import write_csv
from catalog.kinematics.motion.pace import speeds_along
from catalog.kinematics.motion.table import motion_rows
from catalog.web.force_plots import forces_along
from catalog.web.playback import Track
from catalog.web.subjects import Loaded

Kind = Literal[
    "toml",
    "json",
    "pyslvs",
    "pyslvs-project",
    "csv",
    "python",
    "matlab",
    "forces",
    "dxf",
    "parts-dxf",
    "parts-svg",
    "parts-csv",
    "bolts",
    "stl",
    "mjcf",
]

_log = logging.getLogger("catalog")
# Anything else is sent as plain text, so that no browser runs it.
_TYPES = dict.fromkeys(("csv", "forces", "parts-csv", "bolts"), "text/csv") | {"stl": "model/stl"}


class PartSizes(BaseModel):
    width: float | None = None
    hole: float | None = None
    clearance: float | None = None
    thickness: float | None = None
    head: float | None = None
    head_height: float | None = None
    nut_height: float | None = None


class Wanted(Loaded):
    options: PartSizes = Field(PartSizes(), description="The sizes of the parts and their bolts.")


def download(kind: Kind, wanted: Wanted) -> Response:
    return Response(_content(kind, wanted), media_type=_TYPES.get(kind, "text/plain"))


def _content(kind: Kind, wanted: Wanted) -> str | bytes:
    mechanism = wanted.checked()
    match kind:
        case "toml" | "json" | "pyslvs" | "pyslvs-project":
            return catalog.mechanism_text(mechanism, kind)
        case "python" | "matlab":
            return catalog.program(mechanism, kind)
        case "csv":
            return _csv(*motion_rows(_tabled(wanted).motion))
        case "forces":
            return _csv(*force_rows(forces_along(_tabled(wanted), wanted)))
        case "parts-csv":
            from catalog.cad.parts import parts
            from catalog.formats.cad.table import CSV_HEADER, csv_rows

            return _csv(CSV_HEADER, csv_rows(parts(mechanism, **dict(wanted.options)).to_dict()))
        case "bolts":
            from catalog.cad.parts import parts
            from catalog.formats.cad.table import no_order, tables

            made = parts(mechanism, **dict(wanted.options))
            if not made.stacking.layers:
                raise catalog.InputError(no_order(made.stacking))
            return _csv(*tables(made.to_dict())[-1])
        case _:
            from catalog.formats.cad.files import cad_file, parts_for

            if mechanism.unit is None:
                _log.warning("The lengths have no unit, so check the file's scale. The Parts tab sets one.")
            at = wanted.route[-1] if kind == "dxf" and wanted.route else None
            return cad_file(parts_for(mechanism, kind, **dict(wanted.options)), kind, at=at)


def _tabled(wanted: Wanted) -> Track:
    """The track that is named where there is a choice, and else the default range in even steps."""
    mechanism = wanted.checked()
    several = len(mechanism.inputs) > 1
    if wanted.track is not None and (several or wanted.track):
        return wanted.played()
    # Several inputs move together, so their speeds must be as their travels.
    shares = speeds_along(*catalog.input_range(mechanism)) if several else [1.0]
    speeds = [(wanted.speed or 1) * (-share if wanted.backwards else share) for share in shares]
    accelerations = [wanted.acceleration * share for share in shares]
    motion = catalog.solve(mechanism, speed=speeds, acceleration=accelerations, start=wanted.start(mechanism))
    return Track(motion, motion.inputs)


def _csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    write_csv(table := io.StringIO(), header, rows)
    return table.getvalue()
