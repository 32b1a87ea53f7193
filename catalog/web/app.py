"""The application: the API, the pages, and errors as messages."""

import os
from collections.abc import Callable, Collection
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles

from catalog import Catalog, CatalogError, InputError, NotBuiltError
from catalog.web import chain_routes, family_routes, mechanism_routes
from catalog.web.guards import LOOPBACK, Guard

_STATIC = Path(__file__).with_name("static")
_PAGES = {"/": "gallery.html", "/chain": "chain.html", "/editor": "editor.html", "/docs": "docs.html"}


def create_app(path: str | os.PathLike[str] | None = None, *, hosts: Collection[str] = LOOPBACK) -> FastAPI:
    """The web page over a catalog file, as an ASGI application that answers to these host names."""
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(
        title="mechanism-catalog", version=version("mechanism-catalog"), docs_url=None, redoc_url=None
    )
    app.state.catalog = Catalog(path)
    app.add_middleware(Guard, hosts=hosts)
    app.add_exception_handler(CatalogError, _explain)
    app.add_exception_handler(RequestValidationError, _explain)
    for routes in (family_routes, chain_routes, mechanism_routes):
        app.include_router(routes.router, prefix="/api")
    for url, name in _PAGES.items():
        app.add_api_route(url, _page(name), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=_STATIC))
    return app


def _page(name: str) -> Callable[[], FileResponse]:
    return lambda: FileResponse(_STATIC / name)


def _explain(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        detail, status = f"{'.'.join(map(str, first['loc'][1:])) or 'The body'}: {first['msg']}.", 422
    else:
        detail = str(error)
        status = 422 if isinstance(error, InputError) else 409 if isinstance(error, NotBuiltError) else 503
    return JSONResponse({"detail": detail.encode(errors="backslashreplace").decode()}, status)
