"""Running the application."""

import errno
import logging
import os
import socket

import uvicorn

from catalog import CatalogError
from catalog.web.app import create_app
from catalog.web.guards import LOOPBACK

_log = logging.getLogger("catalog")

# Windows has numbers of its own for sockets, which os.strerror calls "Unknown error".
_CAUSES = {
    (errno.EADDRINUSE, 10048): "the port is already in use",
    (errno.EACCES, 10013): "the port is reserved, or another program holds it",
    (errno.EADDRNOTAVAIL, 10049): "this machine has no such address",
}


def serve(path: str | os.PathLike[str] | None = None, *, host: str = "127.0.0.1", port: int = 8000) -> None:
    """Serve the web page until interrupted. Port 0 takes any free port. There is no login."""
    everywhere = host in ("0.0.0.0", "::")
    name = socket.gethostname() if everywhere else host
    app = create_app(path, hosts=[*LOOPBACK, name])
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = _why(error)
        raise CatalogError(f"Cannot listen on {host}, port {port}: {cause}. Try another --port.") from None
    with listener:
        if host not in LOOPBACK:
            _log.warning(
                "There is no login: whoever can reach this address can use the page and build families."
            )
        shown = f"[{name}]" if ":" in name else name
        _log.info(
            "Serving %s at http://%s:%d/ until Ctrl-C.",
            app.state.catalog.path,
            shown,
            listener.getsockname()[1],
        )
        config = uvicorn.Config(app, log_level="warning", limit_concurrency=128, timeout_graceful_shutdown=2)
        uvicorn.Server(config).run([listener])


def _why(error: OSError) -> str:
    if isinstance(error, socket.gaierror):
        return "no such address"
    known = (cause for numbers, cause in _CAUSES.items() if error.errno in numbers)
    return next(known, error.strerror or str(error))
