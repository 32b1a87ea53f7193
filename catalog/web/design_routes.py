"""Targets, and the search for designs. The server keeps the latest search, and runs one at a time."""

import threading
from typing import Annotated, Any

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request
from fastapi.responses import PlainTextResponse

from catalog.formats.target_file import (
    parse_target,
    shipped_description,
    shipped_target,
    target_names,
    target_text,
    target_to_dict,
)
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.target import Target
from catalog.web.search_order import Aim, Order
from catalog.web.searching import Search
from catalog.web.shared import TAKES_A_FILE, Db, Upload

router = APIRouter(tags=["Designs"])

_TASKS = {
    **dict.fromkeys(("shovel", "loading-shovel"), "excavator"),
    **{"manipulator": "manipulator", "lift": "lift", "a4-sheet": "plotter"},
}

_starting = threading.Lock()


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


@router.get("/limits")
def limits() -> list[dict[str, Any]]:
    """The limits that a target may have, with what a form needs to ask for each."""
    return [limit.to_dict() for limit in LIMITS.values()]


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
    return target_text(aim.checked_target())


@router.post("/searches")
def start(request: Request, db: Db, order: Order) -> dict[str, Any]:
    """Start a search of at most 120 s. The status is 429 while another runs."""
    # A bad target or task is refused at once.
    order.checked_target()
    order.checked_task()
    with _starting:
        if request.app.state.search and request.app.state.search.running:
            raise HTTPException(429, "Another search is running, and one runs at a time.")
        search = request.app.state.search = Search(db.path, order)
    return search.state()


@router.get("/searches/{search_id}")
def state(search: Kept, version: int | None = None) -> dict[str, Any]:
    """How a search is doing, with its designs so far unless they are still those of `version`."""
    return search.state(version)


@router.delete("/searches/{search_id}")
def stop(search: Kept) -> dict[str, Any]:
    """Stop a search. What it has found stays. Here and above, the id may be `latest`."""
    search.stop()
    return search.state()


def end_search(app: FastAPI) -> None:
    if app.state.search:
        app.state.search.stop(grace=0)


def _for_drawing(target: Target) -> dict[str, Any]:
    return target_to_dict(target) | ({"closed": target.is_closed} if target.kind == "curve" else {})
