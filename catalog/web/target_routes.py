"""A mechanism of the user's own against a target."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter
from pydantic import Field

import catalog
from catalog.formats.design_files import ready_mechanism
from catalog.synthesis.design import error_unit
from catalog.web.outlines import carried_outline
from catalog.web.search_order import Aim
from catalog.web.subjects import Subject

router = APIRouter(prefix="/mechanisms", tags=["Designs"])

_REFIT_SECONDS = 20


class Aimed(Subject, Aim):
    point: str | None = Field(None, description="The traced point, if the mechanism leaves a choice.")


class Held(Aimed):
    hold: list[str] = Field([], max_length=160, description="Points and sliders that stay where they are.")


@router.post("/assessment")
def assessment(asked: Aimed) -> dict[str, Any]:
    """Its error against the target as it is, with the other figures of a design and the limits it breaks."""
    target = asked.checked_target()
    found = catalog.assess(asked.checked(), target, point=asked.point)
    if not (design := found.design):
        return found.to_dict()
    return found.to_dict() | {
        "error_unit": error_unit(design, target),
        "outline": carried_outline(design, target),
    }


@router.post("/refit")
def refit(asked: Held) -> dict[str, Any]:
    """The nearest design that meets the target better, with `error_before` and what `moved`."""
    target, given = asked.checked_target(), asked.checked()
    design = catalog.refit(given, target, asked.hold, point=asked.point, seconds=_REFIT_SECONDS)
    # The page has the target's loads with the target, so each refit would only add the first again.
    mechanism = replace(ready_mechanism(design, target), name=given.name, loads=given.loads)
    return design.to_dict() | {
        "mechanism": catalog.mechanism_to_dict(mechanism),
        "error_unit": error_unit(design, target),
    }
