"""A mechanism as a machine: what is read off its motion, its forces, its workspace and its parts."""

from typing import Any

from fastapi import APIRouter
from pydantic import Field

from catalog.kinematics.motion.covering.locks import worst_in_strokes
from catalog.web.downloads import PartSizes
from catalog.web.force_plots import ForcePlots, force_plots
from catalog.web.motion_plots import MotionPlots, motion_plots
from catalog.web.sensitivity_plots import Scattered, SensitivityPlots, sensitivity_plots
from catalog.web.subjects import Loaded, Played, Subject

router = APIRouter(prefix="/mechanisms", tags=["A machine"])


class Reaching(Subject):
    point: str
    transmission: bool = Field(False, description="Also give it by transmission angle, and its locks.")


class Cutting(Subject):
    options: PartSizes = Field(PartSizes(), description="The sizes of the parts and their bolts.")


@router.post("/readings")
def readings(subject: Played) -> MotionPlots:
    """Positions, rates, angles and travels along one track of the motion."""
    return motion_plots(subject.played())


@router.post("/forces")
def forces(subject: Loaded) -> ForcePlots:
    """Efforts and reactions along one track of the motion."""
    return force_plots(subject)


@router.post("/sensitivity")
def sensitivity(subject: Scattered) -> SensitivityPlots:
    """What errors in the holes, and play in the pins, do to a point along one track of the motion."""
    return sensitivity_plots(subject)


@router.post("/strokes")
def strokes(subject: Subject) -> dict[str, Any]:
    """The least transmission `angle` in all the strokes, its `inputs`, and whether it `locks` there."""
    worst = worst_in_strokes(subject.checked())
    return {"angle": worst.angle, "inputs": worst.inputs.tolist(), "locks": worst.locks}


@router.post("/workspace")
def workspace(subject: Reaching) -> dict[str, Any]:
    """All that a point reaches."""
    from catalog.kinematics.motion.workspace import workspace

    return workspace(subject.checked(), subject.point).to_dict(
        transmission=subject.transmission, locks=subject.transmission
    )


@router.post("/parts")
def parts(subject: Cutting) -> dict[str, Any]:
    """The parts' dimensions, their sheet as `svg`, and their stacking order or else the `problem`."""
    from catalog.cad.parts import parts
    from catalog.formats.cad.files import cad_file
    from catalog.formats.cad.table import no_order, tables

    made = parts(subject.checked(), **dict(subject.options))
    record = made.to_dict()
    return record | {
        "svg": cad_file(made, "parts-svg").decode(),
        "tables": [table._asdict() for table in tables(record)],
        "problem": None if made.stacking.layers else no_order(made.stacking),
    }
