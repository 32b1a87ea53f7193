"""One catalogued chain, and a choice of its frame, end-effector and actuators."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

import catalog
from catalog.web.shared import Db

router = APIRouter(prefix="/chains/{chain_id}", tags=["A chain"])

Joints = Annotated[list[Annotated[str, Field(pattern=r"^[0-9]{1,2}-[0-9]{1,2}$")]], Field(max_length=32)]


class Choice(BaseModel):
    frame: int | None = None
    effector: int | None = None
    actuator: Joints = Field([], description="Driven pins, such as 1-2.")
    cylinder: Joints = Field([], description="Driven joints that slide.")

    def marks(self) -> dict[str, Any]:
        def pairs(texts: list[str]) -> list[tuple[int, ...]]:
            return [tuple(map(int, text.split("-"))) for text in texts]

        joints = {"actuators": pairs(self.actuator + self.cylinder), "cylinders": pairs(self.cylinder)}
        return {"frame": self.frame, "effector": self.effector, **joints}


class Drawing(Choice):
    style: Literal["sketch", "graph"] = "sketch"


@router.get("")
def chain(db: Db, chain_id: str) -> dict[str, Any]:
    """The chain's record. `orbits` gives each link's lowest equivalent."""
    record = db.chain(chain_id)
    return {**record.to_dict(), "orbits": record.orbits}


@router.get("/drawing", response_class=Response)
def drawing(db: Db, chain_id: str, query: Annotated[Drawing, Query()]) -> Response:
    """The chain as SVG."""
    picture = catalog.draw_chain(db.chain(chain_id), style=query.style, **query.marks())
    return Response(picture.svg(), media_type="image/svg+xml")


@router.get("/drive")
def drive(db: Db, chain_id: str, query: Annotated[Choice, Query()]) -> dict[str, Any]:
    """The Add-links and Assur groups for a frame and a valid actuator set."""
    if query.frame is None:
        raise catalog.InputError("frame: choose the fixed link.")
    return catalog.drive(db.chain(chain_id), query.frame, query.marks()["actuators"]).to_dict()


@router.get("/mechanism")
def mechanism(db: Db, chain_id: str, query: Annotated[Choice, Query()]) -> dict[str, Any]:
    """A mechanism of this chain that moves, in the structure of a mechanism file."""
    return catalog.mechanism_to_dict(catalog.sketch_mechanism(db.chain(chain_id), **query.marks()))
