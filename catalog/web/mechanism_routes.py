"""Mechanisms with dimensions. Each request carries its own, and the server keeps none."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response
from pydantic import BaseModel

import catalog
from catalog import CatalogError, InputError, Mechanism
from catalog.kinematics.solver.branch import branches_of
from catalog.mechanisms.lengths import exact_sketch
from catalog.web.downloads import Kind, Wanted, download
from catalog.web.faults import Fault, fault_of
from catalog.web.playback import cycle_track, input_track
from catalog.web.shared import TAKES_A_FILE, Db, Upload, identity_of
from catalog.web.subjects import Playback, Subject, within_limits

router = APIRouter(tags=["A mechanism"])

_MAX_LINKS_TO_SEARCH = 14


class Analysis(BaseModel):
    """As much as can be said. `problem` is what stands in the way of the rest, and `fault` its parts."""

    mobility: dict[str, Any] | None = None
    identity: dict[str, Any] | None = None
    procedure: dict[str, Any] | None = None
    problem: str | None = None
    fault: Fault | None = None


@router.get("/examples")
def examples() -> list[dict[str, str]]:
    """The shipped examples."""
    return [{"name": name, "title": catalog.example(name).name} for name in catalog.example_names()]


@router.get("/examples/{name}")
def example(name: str) -> dict[str, Any]:
    """An example, with its points where its lengths put them."""
    return _for_editing(catalog.example(name))


@router.post("/mechanisms/read", openapi_extra=TAKES_A_FILE)
def read(file: Upload) -> dict[str, Any]:
    """The mechanism in the bytes of a mechanism file, or of another program's."""
    return _for_editing(within_limits(catalog.parse_mechanism(file.data, file.name)))


@router.post("/mechanisms/exact")
def exact(subject: Subject) -> dict[str, Any]:
    """The mechanism with its points where its lengths put them."""
    return _for_editing(subject.checked())


@router.post("/mechanisms/analysis")
def analysis(db: Db, subject: Subject) -> Analysis:
    """Mobility, the catalog chain and the procedure. A half-drawn mechanism is no error."""
    found = Analysis()
    try:
        mechanism = subject.checked()
        found.mobility = catalog.mobility(mechanism).to_dict()
        found.identity = _identity(db, mechanism)
        found.procedure = _procedure(mechanism)
    except CatalogError as error:
        found.fault = fault_of(error)
        found.problem = found.fault.detail
    return found


@router.post("/mechanisms/motion")
def motion(subject: Playback) -> list[dict[str, Any]]:
    """For each input, the poses over its whole range while the others stay put. Then those of the cycle."""
    mechanism = subject.checked()
    start, numbers = subject.start(mechanism), range(len(mechanism.inputs) or 1)
    tracks = [input_track(mechanism, subject.route, number, start=start) for number in numbers]
    # An edit may have put the cycle out of reach, and the inputs can be played all the same.
    with suppress(InputError):
        tracks += [cycle_track(mechanism, subject.cycle)] if subject.cycle else []
    return [track.to_dict() | {"branches": len(branches_of(mechanism))} for track in tracks]


@router.post("/mechanisms/assemblies")
def assemblies(subject: Subject) -> list[dict[str, Any]]:
    """The mechanism sketched in each of its assemblies, for up to 14 links."""
    mechanism = subject.checked()
    if len(mechanism.links) > _MAX_LINKS_TO_SEARCH:
        raise InputError(f"Past {_MAX_LINKS_TO_SEARCH} links, use “catalog assemblies” in a terminal.")
    return [catalog.mechanism_to_dict(each.mechanism) for each in catalog.assemblies(mechanism)]


@router.post("/mechanisms/files/{kind}", response_class=Response)
def file(kind: Kind, subject: Wanted) -> Response:
    """The mechanism's file, its motion or forces as CSV, a program that solves it, or an export."""
    return download(kind, subject)


def _for_editing(mechanism: Mechanism) -> dict[str, Any]:
    """The points go where the lengths put them, unless they show which way a closed toggle opens."""
    exact = replace(exact_sketch(mechanism), lengths=mechanism.lengths)
    with suppress(CatalogError):
        ways = [branch.way for branch in branches_of(mechanism) if branch.way] if mechanism.lengths else []
        if len({way.merit.against_sketch for way in ways}) > 1:
            exact = mechanism
    return catalog.mechanism_to_dict(exact)


def _procedure(mechanism: Mechanism) -> dict[str, Any]:
    found = catalog.procedure(mechanism)
    record = found.to_dict()
    for entry, group in zip(record["groups"], found.groups, strict=True):
        entry["name"] = group.name
    return record


def _identity(db: catalog.Catalog, mechanism: Mechanism) -> dict[str, Any]:
    try:
        return identity_of(db, mechanism.to_chain()).to_dict()
    except CatalogError as error:
        return {"id": None, "reason": str(error)}
