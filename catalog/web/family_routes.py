"""Families, a page of drawings at a time."""

import math
import threading
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel, Field

import catalog
from catalog import Chain, ChainFilter, InputError, NotBuiltError
from catalog.chains.family import is_id
from catalog.formats.tables import file_text
from catalog.web.paging import PAGE_SIZE, MultipleJoints, Page, PageNumber, page_of
from catalog.web.shared import TAKES_A_FILE, Db, Upload, identity_of

router = APIRouter(tags=["Families"])

_MAX_BUILD = 400_000
# Past six loops, even counting is too much for a request.
_MAX_LINKS_OVER_DOF = 13
_MAX_PLACINGS = 250_000

_building = threading.Lock()

Parts = Annotated[list[Annotated[str, Field(max_length=300)]], Field(max_length=4)]


class Family(BaseModel):
    links: int
    dof: int
    fractionated: bool = False
    multiple_joints: MultipleJoints = 0


class Browse(Family):
    assortment: str | None = Field(None, pattern=r"^[0-9]{1,2}(, ?[0-9]{1,2})*$", examples=["4,6"])
    mobility_type: Literal["total", "partial", "fractionated"] | None = None
    planar: bool | None = None
    max_add_links: int | None = None
    max_degree: int | None = None
    binary_paths: str | None = Field(None, pattern=r"^[0-9]{1,2}(, ?[0-9]{1,2})*$", examples=["2,2,3"])
    contains: Parts = Field([], description="Sub-chains that it has, each an id or joints.")
    without: Parts = Field([], description="Sub-chains that it lacks.")
    sliders: int = Field(0, ge=0, le=30, description="Also each placing of up to so many sliders.")
    page: PageNumber = 1


@router.get("/families")
def families(db: Db) -> list[dict[str, Any]]:
    """What is built."""
    return [part._asdict() for part in db.families()]


@router.post("/families")
def build(db: Db, family: Family) -> dict[str, int]:
    """Build a family of up to 400,000 chains, one at a time."""
    if not _building.acquire(blocking=False):
        raise HTTPException(429, "Another family is being built. Try again in a moment.")
    try:
        if family.links - family.dof > _MAX_LINKS_OVER_DOF or catalog.count(**dict(family)) > _MAX_BUILD:
            raise InputError(
                "This family is too large to build from here. Use “catalog build” in a terminal."
            )
        return db.build(**dict(family))._asdict()
    finally:
        _building.release()


@router.get("/chains")
def chains(db: Db, query: Annotated[Browse, Query()]) -> Page:
    """A page of a built family's chains. The status is 409 if the family is not built."""
    family = {name: getattr(query, name) for name in Family.model_fields}
    if not db.is_built(**family):
        parts = {"fractionated chains": query.fractionated, "multiple joints": query.multiple_joints}
        extras = [name for name, asked in parts.items() if asked]
        added = f", with {' and '.join(extras)}," if extras else ""
        raise NotBuiltError(f"The family of {query.links} links and {query.dof} dof{added} is not built yet.")
    filters = query.model_dump(exclude={*family, "page", "sliders"}, exclude_none=True)
    for name in filters.keys() & {"assortment", "binary_paths"}:
        filters[name] = tuple(map(int, filters[name].split(",")))
    for name in ("contains", "without"):
        filters[name] = tuple(_part(name, text) for text in filters[name])
    where = ChainFilter(**filters)
    if query.sliders:
        joints = (3 * (query.links - 1) - query.dof) // 2
        ways = sum(math.comb(joints, count) for count in range(query.sliders + 1))
        if db.count(**family, where=where) * ways > _MAX_PLACINGS:
            raise InputError(
                "there are too many placings to page through. Add a filter, or use “catalog list”.",
                option="sliders",
            )
    asked = {**family, "where": where, "sliders": query.sliders}
    found = db.chains(**asked, offset=(query.page - 1) * PAGE_SIZE, limit=PAGE_SIZE)
    return page_of(db.count(**asked), query.page, list(found))


@router.post("/identify", openapi_extra=TAKES_A_FILE)
def identify(db: Db, file: Upload) -> dict[str, Any]:
    """Which catalog chain is in the bytes of a chain file or a mechanism file. `svg` has its own names."""
    text = file_text(file.data, file.name)
    chain = db.chain(text) if is_id(text) else catalog.parse_chain(text, source=file.name)
    found = identity_of(db, chain).to_dict()
    return found | {"links": chain.links, "dof": chain.dof, "svg": catalog.draw_chain(chain).svg()}


def _part(option: str, text: str) -> Chain | str:
    try:
        return text.strip() if is_id(text) else catalog.parse_chain(text)
    except InputError as error:
        raise InputError(
            f"{text!r} is neither an id such as 6-1-2 nor joints such as 1-2 2-3 3-4 4-1.", option=option
        ) from error
