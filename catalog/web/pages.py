"""The pages, and the files that they load."""

from collections.abc import Callable
from pathlib import Path

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from catalog._native import waiting

_STATIC = Path(__file__).with_name("static")
_PAGES = {
    "/": "gallery.html",
    "/chain": "chain.html",
    "/truss": "truss.html",
    "/design": "design.html",
    "/editor": "editor.html",
    "/docs": "docs.html",
}
# Python would ask the Windows registry, where other programs often map .js to text/plain.
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}


def add_to(app: FastAPI) -> None:
    for url, name in _PAGES.items():
        app.add_api_route(url, _page(name), include_in_schema=False)
    app.add_api_route("/api/wait", wait, tags=["The server"])
    app.mount("/static", _TypedFiles(directory=_STATIC))


async def wait() -> dict[str, str | None]:
    """Why answers are slow just now, in `words` for the user, or null."""
    return {"words": waiting.WORDS if waiting.is_compiling() else None}


def _page(name: str) -> Callable[[], FileResponse]:
    return lambda: FileResponse(_STATIC / name, media_type=_TYPES[".html"])


class _TypedFiles(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Content-Type"] = _TYPES.get(Path(path).suffix.lower(), "application/octet-stream")
        return response
