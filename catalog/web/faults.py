"""Errors as data: the whole message as `detail`, and its cause and place for a page to word."""

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from catalog import CatalogError, InputError, NotBuiltError
from catalog.chains.family import ParityError


class Fault(BaseModel):
    detail: str = Field(description="The whole message.")
    cause: str = Field(description="The message without its place.")
    file: str | None = None
    line: int | None = None
    key: str | None = Field(None, description="In the file, such as points.A.")
    option: str | None = Field(None, description="Of the request, such as links.")
    nearest: list[tuple[int, int]] = Field([], description="The links and dof of families that do exist.")


def fault_of(error: CatalogError) -> Fault:
    texts = {"detail": str(error), "cause": error.cause, "file": error.file, "key": error.key}
    # JSON cannot carry half of a surrogate pair, which a name in a request may hold.
    texts = {name: text and text.encode(errors="backslashreplace").decode() for name, text in texts.items()}
    nearest = error.nearest if isinstance(error, ParityError) else ()
    return Fault.model_validate({**texts, "line": error.line, "option": error.option, "nearest": nearest})


def refusal(error: CatalogError, status: int) -> JSONResponse:
    return JSONResponse(fault_of(error).model_dump(), status)


def explain_faults(app: FastAPI) -> None:
    for kind in (CatalogError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explain)


def _explain(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, HTTPException):
        response = refusal(CatalogError(error.detail), error.status_code)
        response.headers.update(error.headers or {})
        return response
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        error = InputError(f"{first['msg']}.", option=".".join(map(str, first["loc"][1:])) or "The body")
    assert isinstance(error, CatalogError)
    status = 422 if isinstance(error, InputError) else 409 if isinstance(error, NotBuiltError) else 503
    return refusal(error, status)
