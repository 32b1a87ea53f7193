"""One catalogued chain, and a choice of its frame, end-effector and actuators."""

from itertools import islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, Field

import catalog
from catalog.analysis.idle import idle_links
from catalog.analysis.slider_record import with_sliders
from catalog.selection.relatives import relatives
from catalog.web.paging import PAGE_SIZE, PageNumber
from catalog.web.shared import Db

router = APIRouter(prefix="/chains/{chain_id}", tags=["A chain"])

Joints = Annotated[list[Annotated[str, Field(pattern=r"^[0-9]{1,2}-[0-9]{1,2}$")]], Field(max_length=32)]


class Choice(BaseModel):
    frame: int | None = None
    effector: int | None = None
    actuator: Joints = Field([], description="Driven pins, such as 1-2.")
    cylinder: Joints = Field([], description="Driven joints that slide.")
    slider: Joints = Field([], description="Joints that slide and are not driven.")

    def marks(self) -> dict[str, Any]:
        def pairs(texts: list[str]) -> list[tuple[int, ...]]:
            return [tuple(map(int, text.split("-"))) for text in texts]

        joints = {"actuators": pairs(self.actuator + self.cylinder), "cylinders": pairs(self.cylinder)}
        return {"frame": self.frame, "effector": self.effector, **joints, "sliders": pairs(self.slider)}

    def sliding(self, chain: catalog.ChainRecord) -> catalog.ChainRecord:
        marks = self.marks()
        return with_sliders(chain, marks["sliders"] + marks["cylinders"]) if self.slider else chain


class Drawing(Choice):
    style: Literal["sketch", "graph"] = "sketch"


@router.get("")
def chain(db: Db, chain_id: str, query: Annotated[Choice, Query()]) -> dict[str, Any]:
    """The chain's record, with any sliders. `orbits` gives each link's lowest equivalent."""
    record = query.sliding(db.chain(chain_id))
    return {**record.to_dict(), "orbits": record.orbits}


@router.get("/drawing", response_class=Response)
def drawing(db: Db, chain_id: str, query: Annotated[Drawing, Query()]) -> Response:
    """The chain as SVG."""
    picture = catalog.draw_chain(db.chain(chain_id), style=query.style, **query.marks())
    return Response(picture.svg(), media_type="image/svg+xml")


@router.get("/drive")
def drive(db: Db, chain_id: str, query: Annotated[Choice, Query()]) -> dict[str, Any]:
    """The Add-links and Assur groups of a frame and valid actuators, and an end-effector's idle links."""
    if query.frame is None:
        raise catalog.InputError("choose the fixed link.", option="frame")
    chain, marks = query.sliding(db.chain(chain_id)), query.marks()
    driven = catalog.drive(chain, query.frame, marks["actuators"]).to_dict()
    if query.effector is not None:
        driven["idle_links"] = idle_links(chain, query.frame, query.effector, marks["actuators"])
    return driven


@router.get("/relatives")
def chain_relatives(db: Db, chain_id: str) -> dict[str, Any]:
    """The chains that it gives by losing a dyad, and by gaining one. Small families are built if need be."""
    return relatives(db, db.chain(chain_id)).to_dict()


@router.get("/mechanisms")
def mechanisms(db: Db, chain_id: str, links: int, dof: int, page: PageNumber = 1) -> dict[str, Any]:
    """A page of a built family's mechanisms with an Assur group of this truss, and if there are `more`."""
    if not db.is_built(links, dof):
        raise catalog.NotBuiltError(f"The family of {links} links and {dof} dof is not built yet.")
    all_found = catalog.mechanisms_with_group(db, db.chain(chain_id), links, dof)
    found = list(islice(all_found, (page - 1) * PAGE_SIZE, page * PAGE_SIZE + 1))
    items = [
        {
            **driven.to_dict(),
            "chain": chain.id,
            "svg": catalog.draw_chain(chain, frame=driven.frame, actuators=driven.actuators).svg(),
        }
        for chain, driven in found[:PAGE_SIZE]
    ]
    return {"items": items, "more": len(found) > PAGE_SIZE}


@router.get("/mechanism")
def mechanism(db: Db, chain_id: str, query: Annotated[Choice, Query()]) -> dict[str, Any]:
    """A mechanism of this chain that moves, in the structure of a mechanism file."""
    return catalog.mechanism_to_dict(catalog.sketch_mechanism(db.chain(chain_id), **query.marks()))
