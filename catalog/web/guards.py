"""Keeping other sites out of a server that has no login, and keeping requests small."""

from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from catalog import CatalogError
from catalog.formats.text import MAX_FILE_BYTES
from catalog.web import faults

LOOPBACK = ("localhost", "127.0.0.1", "::1")

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class Guard:
    """Refuses a Host that is not ours, which stops DNS rebinding, a foreign Origin, and a large body."""

    def __init__(self, app: ASGIApp, hosts: Collection[str]) -> None:
        self._app, self._hosts = app, {host.lower() for host in hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        body = None if refusal else await _read_body(receive)
        if body is None:
            status, detail = refusal or (413, f"A request is limited to {MAX_FILE_BYTES >> 20} MiB.")
            await faults.refusal(CatalogError(detail), status)(scope, receive, send_with_headers)
            return
        pending: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return pending.pop() if pending else await receive()

        await self._app(scope, replay, send_with_headers)

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if _host_name(host) not in self._hosts:
            return 400, "This server does not answer to that host name."
        # A browser sends no Origin with a plain GET, but it does say which site asked.
        from_elsewhere = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        foreign = headers.get("origin", f"http://{host}") != f"http://{host}"
        if foreign or (from_elsewhere and scope["path"].startswith("/api/")):
            return 403, "Requests from other sites are refused."
        return None


def _host_name(host: str) -> str | None:
    try:
        return None if "@" in host else urlsplit(f"//{host}").hostname
    except ValueError:
        return None


async def _read_body(receive: Receive) -> bytes | None:
    """The whole body, or None as soon as it is too large. Content-Length need not be honest, or there."""
    body = bytearray()
    while True:
        message = await receive()
        body += message.get("body", b"")
        if len(body) > MAX_FILE_BYTES:
            return None
        if not message.get("more_body"):
            return bytes(body)
