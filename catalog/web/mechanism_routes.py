"""Mechanisms with dimensions. Each request carries its own, and the server keeps none."""

import io
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

import catalog
from catalog import CatalogError, InputError, Mechanism
from catalog.formats.csv_rows import write_csv
from catalog.formats.text import decode_text
from catalog.kinematics.motion.table import motion_rows
from catalog.mechanisms.lengths import exact_sketch
from catalog.web.playback import sweeps
from catalog.web.shared import Db

router = APIRouter(tags=["A mechanism"])

_MOST = {"links": 40, "points": 120, "sliders": 40, "contacts": 40, "inputs": 12}
_MAX_LINKS_TO_SEARCH = 14


class Subject(BaseModel):
    mechanism: dict[str, Any] = Field(description="The structure of a mechanism file.")

    def checked(self) -> Mechanism:
        return _within_limits(catalog.mechanism_from_dict(self.mechanism))


class Playback(Subject):
    route: Annotated[list[list[float]], Field(max_length=200)] = Field(
        [], description="The rows of inputs that it has gone through since its sketch."
    )


class Analysis(BaseModel):
    """As much as can be said. `problem` is what stands in the way of the rest."""

    mobility: dict[str, Any] | None = None
    identity: dict[str, Any] | None = None
    procedure: dict[str, Any] | None = None
    problem: str | None = None


@router.get("/examples")
def examples() -> list[dict[str, str]]:
    """The shipped examples."""
    return [{"name": name, "title": catalog.example(name).name} for name in catalog.example_names()]


@router.get("/examples/{name}")
def example(name: str) -> dict[str, Any]:
    """An example, with its points where its lengths put them."""
    return _for_editing(catalog.example(name))


@router.post("/mechanisms/read", openapi_extra={"requestBody": {"content": {"application/octet-stream": {}}}})
async def read(request: Request) -> dict[str, Any]:
    """The mechanism in the bytes of a TOML, JSON or Pyslvs file."""
    text = decode_text(await request.body(), "The file")
    return await run_in_threadpool(
        lambda: _for_editing(_within_limits(catalog.parse_mechanism(text, "The file")))
    )


@router.post("/mechanisms/analysis")
def analysis(db: Db, subject: Subject) -> Analysis:
    """Mobility, the catalog chain and the procedure. A half-drawn mechanism is no error."""
    found = Analysis()
    try:
        mechanism = subject.checked()
        found.mobility = catalog.mobility(mechanism).to_dict()
        found.identity = _identity(db, mechanism)
        found.procedure = catalog.procedure(mechanism).to_dict()
    except CatalogError as error:
        found.problem = str(error)
    return found


@router.post("/mechanisms/motion")
def motion(subject: Playback) -> list[dict[str, Any]]:
    """For each input, the poses over its whole range while the others stay put."""
    return sweeps(subject.checked(), subject.route)


@router.post("/mechanisms/assemblies")
def assemblies(subject: Subject) -> list[dict[str, Any]]:
    """The mechanism sketched in each of its assemblies, for up to 14 links."""
    mechanism = subject.checked()
    if len(mechanism.links) > _MAX_LINKS_TO_SEARCH:
        raise InputError(f"Past {_MAX_LINKS_TO_SEARCH} links, use `catalog assemblies` in a terminal.")
    return [catalog.mechanism_to_dict(each.mechanism) for each in catalog.assemblies(mechanism)]


@router.post("/mechanisms/files/{kind}", response_class=Response)
def file(kind: Literal["toml", "json", "pyslvs", "csv", "python", "matlab"], subject: Subject) -> Response:
    """The mechanism's file, its motion as CSV, or a program that solves it."""
    mechanism = subject.checked()
    match kind:
        case "csv":
            write_csv(table := io.StringIO(), *motion_rows(catalog.solve(mechanism)))
            text = table.getvalue()
        case "python" | "matlab":
            text = catalog.program(mechanism, kind)
        case _:
            text = catalog.mechanism_text(mechanism, kind)
    return Response(text, media_type="text/csv" if kind == "csv" else "text/plain")


def _within_limits(mechanism: Mechanism) -> Mechanism:
    for section, most in _MOST.items():
        if len(getattr(mechanism, section)) > most:
            raise InputError(
                f"the page takes at most {most}. The command line takes larger mechanisms.", key=section
            )
    return mechanism


def _for_editing(mechanism: Mechanism) -> dict[str, Any]:
    return catalog.mechanism_to_dict(mechanism) | catalog.mechanism_to_dict(exact_sketch(mechanism))


def _identity(db: catalog.Catalog, mechanism: Mechanism) -> dict[str, Any]:
    try:
        chain = mechanism.to_chain()
        if chain.links > _MAX_LINKS_TO_SEARCH:
            raise InputError(f"Past {_MAX_LINKS_TO_SEARCH} links, use `catalog identify` in a terminal.")
        return catalog.identify(db, chain).to_dict()
    except CatalogError as error:
        return {"id": None, "reason": str(error)}
