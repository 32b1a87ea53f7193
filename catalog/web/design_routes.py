"""Targets, and the search for designs. The server keeps the latest search, and runs one at a time."""

import os
import threading
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, Field

import catalog
from catalog import InputError
from catalog.formats.design_files import ready_mechanism
from catalog.formats.target_file import (
    parse_target,
    shipped_description,
    shipped_target,
    target_from_dict,
    target_names,
    target_text,
    target_to_dict,
)
from catalog.synthesis.design import Design
from catalog.synthesis.target import Target
from catalog.web.searching import Search
from catalog.web.shared import TAKES_A_FILE, Db, Upload

router = APIRouter(tags=["Designs"])

_MAX_SECONDS = 120
_DESIGNS = 8
_PATIENCE = 2.0
_TASKS = {"shovel": "excavator", "manipulator": "manipulator", "lift": "lift"}

_starting = threading.Lock()


class Aim(BaseModel):
    target: dict[str, Any] = Field(description="The structure of a target file, with its rows in it.")


class Order(Aim):
    max_links: int | None = Field(None, le=12)
    links: int | None = Field(None, le=12)
    sliders: int = Field(0, ge=0, le=3)
    task: str | None = Field(None, description="The name of a built-in task.")
    task_text: str | None = Field(None, description="A task file's text, instead.")
    stack: bool = Field(False, description="Keep only the designs whose flat parts have a stacking order.")
    seconds: float = Field(10, gt=0, le=_MAX_SECONDS)
    seed: int = Field(0, ge=0, lt=2**32)


def _search(request: Request, search_id: str) -> Search:
    search: Search | None = request.app.state.search
    if search is None or search_id not in (search.id, "latest"):
        raise HTTPException(404, "The server no longer has this search. It keeps only the latest.")
    return search


Kept = Annotated[Search, Depends(_search)]


@router.get("/targets")
def targets() -> list[dict[str, str | None]]:
    """The shipped targets, each with the `task` that it is meant for, if it needs one."""
    return [
        {"name": name, "description": shipped_description(name), "task": _TASKS.get(name)}
        for name in target_names()
    ]


@router.get("/targets/{name}")
def target(name: str) -> dict[str, Any]:
    """A shipped target, in the structure of its file."""
    return _for_drawing(shipped_target(name))


@router.post("/targets/read", openapi_extra=TAKES_A_FILE)
def read(file: Upload) -> dict[str, Any]:
    """The target in the bytes of a target file, a table, an SVG or a DXF. It may name no other file."""
    return _for_drawing(parse_target(file.data, file.name))


@router.post("/targets/file", response_class=PlainTextResponse)
def write(aim: Aim) -> str:
    """The target's file."""
    return target_text(target_from_dict(aim.target))


@router.post("/searches")
def start(request: Request, db: Db, order: Order) -> dict[str, Any]:
    """Start a search of at most 120 s. The status is 429 while another runs."""
    from catalog.synthesis.synthesize import synthesize

    target = target_from_dict(order.target)
    if order.task and order.task_text:
        raise InputError("give a task by its name or by its text, not both.", option="task")
    # Never `read_task`, which would take a name for a path.
    text = catalog.task_text(order.task) if order.task else order.task_text
    run = partial(
        synthesize,
        db,
        target,
        **order.model_dump(include={"max_links", "links", "sliders", "seconds", "seed"}),
        task=None if text is None else catalog.parse_task(text),
        keep=partial(_stacks, target) if order.stack else None,
        limit=_DESIGNS,
        # One core is left for the other pages.
        workers=max((os.cpu_count() or 1) - 1, 1),
    )
    with _starting:
        if request.app.state.search and request.app.state.search.running:
            raise HTTPException(429, "Another search is running, and one runs at a time.")
        search = request.app.state.search = Search(target, run)
    return search.state()


@router.get("/searches/{search_id}")
def state(search: Kept, version: int | None = None) -> dict[str, Any]:
    """How a search is doing, with its designs so far unless they are still those of `version`."""
    return search.state(version)


@router.delete("/searches/{search_id}")
def stop(search: Kept) -> dict[str, Any]:
    """Stop a search. What it has found stays. Here and above, the id may be `latest`."""
    search.end(_PATIENCE)
    return search.state()


def end_search(app: FastAPI) -> None:
    """Else its workers would keep the process alive after Ctrl-C."""
    if app.state.search:
        app.state.search.end(_PATIENCE)


def _for_drawing(target: Target) -> dict[str, Any]:
    return target_to_dict(target) | ({"closed": target.is_closed} if target.kind == "curve" else {})


def _stacks(target: Target, design: Design) -> bool:
    from catalog.cad.parts import stacks

    several = len(design.mechanism.inputs) > 1
    return stacks(
        catalog.solve(design.mechanism, design.inputs) if several else ready_mechanism(design, target)
    )
