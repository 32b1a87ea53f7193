"""Families and tasks, a page of drawings at a time."""

import threading
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Query
from pydantic import BaseModel, Field

import catalog
from catalog import Candidate, Catalog, ChainFilter, ChainRecord, InputError, NotBuiltError
from catalog.web.shared import Db

router = APIRouter(tags=["Families and tasks"])

PAGE_SIZE = 24
_MAX_BUILD = 400_000
# Past six loops, even counting is too much for a request.
_MAX_LINKS_OVER_DOF = 13

_building = threading.Lock()

MultipleJoints = Annotated[int, Field(ge=0)] | Literal["all"]
PageNumber = Annotated[int, Field(ge=1, le=10**9)]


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
    page: PageNumber = 1


class Run(BaseModel):
    links: int | None = Field(None, description="One of the task's own sizes.")
    multiple_joints: MultipleJoints = 0
    page: PageNumber = 1


class Page(BaseModel):
    """Each item is a chain record or a candidate record, with its drawing as `svg`."""

    total: int
    page: int
    pages: int
    items: list[dict[str, Any]]
    funnel: list[dict[str, Any]] | None = None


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
                "This family is too large to build from here. Use `catalog build` in a terminal."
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
    filters = query.model_dump(exclude={*family, "page"}, exclude_none=True)
    for name in filters.keys() & {"assortment", "binary_paths"}:
        filters[name] = tuple(map(int, filters[name].split(",")))
    where = ChainFilter(**filters)
    found = db.chains(**family, where=where, offset=(query.page - 1) * PAGE_SIZE, limit=PAGE_SIZE)
    return _page(db.count(**family, where=where), query.page, list(found))


@router.get("/tasks")
def tasks() -> list[dict[str, Any]]:
    """The built-in tasks."""
    found = {name: _task(name) for name in catalog.task_names()}
    return [
        {"name": name, "title": t.name, "description": t.description, "links": t.links}
        for name, t in found.items()
    ]


@router.get("/tasks/{name}")
def candidates(db: Db, name: str, query: Annotated[Run, Query()]) -> Page:
    """A page of a built-in task's candidates, with its funnel. Its families are built if need be."""
    found, funnel = _run(db, name, query.links, query.multiple_joints)
    page = _page(len(found), query.page, found[(query.page - 1) * PAGE_SIZE :][:PAGE_SIZE])
    page.funnel = funnel
    return page


def _task(name: str) -> catalog.Task:
    # Never `read_task`, which would take the name for a path.
    return catalog.parse_task(catalog.task_text(name))


@lru_cache(maxsize=4)
def _run(
    db: Catalog, name: str, links: int | None, multiple_joints: MultipleJoints
) -> tuple[list[Candidate], list[dict[str, Any]]]:
    task = _task(name)
    if links not in (None, *task.links):
        raise InputError(f"This task is for {' or '.join(map(str, task.links))} links, not {links}.")
    task = replace(task, links=task.links if links is None else (links,), multiple_joints=multiple_joints)
    selection = catalog.select(db, task)
    return list(selection), [step._asdict() for step in selection.funnel]


def _page(total: int, page: int, found: list[ChainRecord] | list[Candidate]) -> Page:
    items = [{**item.to_dict(), "svg": catalog.draw_chain(item).svg()} for item in found]
    return Page(total=total, page=page, pages=max(-(-total // PAGE_SIZE), 1), items=items)
