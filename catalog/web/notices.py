"""The notices that a request gives rise to. They go to the page that asked, and not to the terminal."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# A header carries them beside any body, be it a list or a file.
HEADER = "Catalog-Notices"
_MOST, _LONGEST = 8, 1000
# Building and compiling are the server's own affairs.
_HOUSEKEEPING = ("store", "enumeration", "_native")

_heard: ContextVar[list[str] | None] = ContextVar("notices", default=None)


def _divert(record: logging.LogRecord) -> bool:
    if (heard := _heard.get()) is None or Path(record.pathname).parent.name in _HOUSEKEEPING:
        return True
    if record.getMessage() not in heard:
        heard.append(record.getMessage())
    return False


@contextmanager
def noticing() -> Iterator[list[str]]:
    """The list fills with the notices of this thread or request, each once."""
    logging.getLogger("catalog").addFilter(_divert)
    heard: list[str] = []
    token = _heard.set(heard)
    try:
        yield heard
    finally:
        _heard.reset(token)


class Notices:
    """Sends each request's notices back with its answer."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_notices(message: Message) -> None:
            if message["type"] == "http.response.start" and heard:
                MutableHeaders(scope=message)[HEADER] = json.dumps(
                    [text[:_LONGEST] for text in heard[:_MOST]]
                )
            await send(message)

        with noticing() as heard:
            await self._app(scope, receive, send_with_notices)
