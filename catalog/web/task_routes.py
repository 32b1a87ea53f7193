"""Tasks, built in or posted, a page of candidates at a time."""

from dataclasses import asdict, replace
from functools import lru_cache
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

import catalog
from catalog import Candidate, Catalog, InputError, Task
from catalog.formats.text import decode_text
from catalog.selection.task import families_of
from catalog.web.paging import PAGE_SIZE, MultipleJoints, Page, PageNumber, page_of
from catalog.web.shared import TAKES_A_FILE, Db

router = APIRouter(prefix="/tasks", tags=["Tasks"])

_MAX_CHAINS = 20_000
_MAX_CANDIDATES = 50_000


class Run(BaseModel):
    """What is not given is as the task has it."""

    links: int | None = Field(None, description="One of the task's own sizes.")
    multiple_joints: MultipleJoints | None = None
    sliders: int | None = Field(None, ge=0, le=3)
    idle_links: bool | None = Field(None, description="False drops the candidates with idle links.")
    page: PageNumber = 1


class PostedRun(Run):
    name: str = Field("The file", max_length=300, description="The file's own.")


@router.get("")
def tasks() -> list[dict[str, Any]]:
    """The shipped tasks."""
    return [{"name": name, **_about(_built_in(name))} for name in catalog.task_names()]


@router.get("/{name}")
def candidates(db: Db, name: str, query: Annotated[Run, Query()]) -> Page:
    """A page of a shipped task's candidates, with its funnel. Its families are built if need be."""
    return _page(db, _built_in(name), query)


@router.post("", openapi_extra=TAKES_A_FILE)
async def posted(request: Request, db: Db, query: Annotated[PostedRun, Query()]) -> Page:
    """The same for the bytes of a task file. It may name no other file."""
    text = decode_text(await request.body(), query.name)
    page = await run_in_threadpool(lambda: _page(db, catalog.parse_task(text, source=query.name), query))
    page.text = text
    return page


def _built_in(name: str) -> Task:
    # Never `read_task`, which would take the name for a path.
    return catalog.parse_task(catalog.task_text(name))


def _about(task: Task) -> dict[str, Any]:
    return {
        "title": task.name,
        "description": task.description,
        "links": task.links,
        "dof": task.dof,
        "actuated": task.actuators is not None,
    }


def _page(db: Catalog, task: Task, query: Run) -> Page:
    if query.links not in (None, *task.links):
        raise InputError(f"This task is for {' or '.join(map(str, task.links))} links, not {query.links}.")
    changed = replace(
        task,
        links=task.links if query.links is None else (query.links,),
        pair=task.pair if query.idle_links is None else replace(task.pair, idle_links=query.idle_links),
        **query.model_dump(include={"multiple_joints", "sliders"}, exclude_none=True),
    )
    found, funnel, idle = _run(db, changed)
    page = page_of(len(found), query.page, found[(query.page - 1) * PAGE_SIZE :][:PAGE_SIZE])
    rules = {"multiple_joints": changed.multiple_joints, "sliders": changed.sliders}
    page.funnel, page.task = (
        funnel,
        _about(task) | rules | {"idle_links": changed.pair.idle_links, "idle": idle},
    )
    return page


@lru_cache(maxsize=4)
def _run(db: Catalog, task: Task) -> tuple[list[Candidate], list[dict[str, Any]], int]:
    """The candidates, the funnel, and how many have idle links."""

    def too_many(what: str) -> InputError:
        return InputError(f"This task leaves more than {what}. Add a rule, or use “catalog select”.")

    if sum(db.count(**asdict(family), where=task.chain) for family in families_of(task)) > _MAX_CHAINS:
        raise too_many(f"{_MAX_CHAINS:,} chains to go through")
    selection = catalog.select(db, task)
    if len(found := list(islice(selection, _MAX_CANDIDATES + 1))) > _MAX_CANDIDATES:
        raise too_many(f"{_MAX_CANDIDATES:,} candidates")
    return found, [step._asdict() for step in selection.funnel], selection.idle.candidates or 0
