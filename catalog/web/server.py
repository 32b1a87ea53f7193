"""Running the application."""

import logging
import os
import socket

import uvicorn

from catalog import CatalogError
from catalog.web.app import create_app
from catalog.web.guards import LOOPBACK

_log = logging.getLogger("catalog")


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
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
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
