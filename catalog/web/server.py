"""Running the application."""

import errno
import logging
import os
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import groupby

import uvicorn

from catalog import CatalogError
from catalog._native import compile_ahead, waiting
from catalog.kernels import compile_kernels, entries
from catalog.web.app import create_app
from catalog.web.guards import LOOPBACK

_log = logging.getLogger("catalog")
# Seconds that work has to end in, once the server is told to.
_GRACE = 2

# Windows has numbers of its own for sockets, which os.strerror calls "Unknown error".
_CAUSES = {
    (errno.EADDRINUSE, 10048): "the port is already in use",
    (errno.EACCES, 10013): "the port is reserved, or another program holds it",
    (errno.EADDRNOTAVAIL, 10049): "this machine has no such address",
}


def serve(path: str | os.PathLike[str] | None = None, *, host: str = "127.0.0.1", port: int = 8000) -> None:
    """Serve the web page until it is interrupted. There is no login.

    On the first use, everything is compiled while the page is already there.

    Parameters
    ----------
    path : str or path, optional
        The catalog file. By default it is the one that `Catalog` opens.
    host : str
        The address to listen on. The default can be reached from this computer alone.
    port : int
        The port to listen on. With 0, any free port is taken.

    Examples
    --------
    >>> import catalog
    >>> catalog.serve("catalog.db", port=8080)  # doctest: +SKIP
    """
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
        config = uvicorn.Config(
            app, log_level="warning", limit_concurrency=128, timeout_graceful_shutdown=_GRACE
        )
        server = uvicorn.Server(config)
        with _compiling_meanwhile(server), _ending_quietly(server):
            server.run([listener])


@contextmanager
def _ending_quietly(server: uvicorn.Server) -> Iterator[None]:
    """Ctrl-C cuts off any request that is still at work, and that is no fault to report."""

    def matters(_: logging.LogRecord) -> bool:
        return not server.should_exit

    log = logging.getLogger("uvicorn.error")
    log.addFilter(matters)
    try:
        yield
    finally:
        log.removeFilter(matters)


@contextmanager
def _compiling_meanwhile(server: uvicorn.Server) -> Iterator[None]:
    """Compile while the user is still drawing, until the server is told to end."""
    say_once = cache(lambda: _log.info("%s. The page works meanwhile.", waiting.WORDS))

    def report(*_: object) -> None:
        if server.should_exit:
            raise KeyboardInterrupt

    @contextmanager
    def display() -> Iterator[Callable[[str, int, int], None]]:
        say_once()
        yield report

    def run() -> None:
        with suppress(KeyboardInterrupt):
            # A folder at a time, or a request that needs one small kernel would wait its turn behind all.
            for _, folder in groupby(entries(), lambda entry: entry.__module__.rpartition(".")[0]):
                report()
                compile_ahead(*folder)
            compile_kernels()

    thread = threading.Thread(target=run, name="compile ahead", daemon=True)
    with waiting.showing_compiles(display):
        thread.start()
        try:
            yield
        finally:
            server.should_exit = True
            thread.join(_GRACE)


def _why(error: OSError) -> str:
    if isinstance(error, socket.gaierror):
        return "no such address"
    known = (cause for numbers, cause in _CAUSES.items() if error.errno in numbers)
    return next(known, error.strerror or str(error))
