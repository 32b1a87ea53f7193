"""The application: the API and the pages."""

import os
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI

from catalog import Catalog
from catalog.web import (
    chain_routes,
    design_routes,
    family_routes,
    machine_routes,
    mechanism_routes,
    pages,
    target_routes,
    task_routes,
)
from catalog.web.faults import explain_faults
from catalog.web.guards import LOOPBACK, Guard
from catalog.web.notices import Notices


def create_app(path: str | os.PathLike[str] | None = None, *, hosts: Collection[str] = LOOPBACK) -> FastAPI:
    """Make the web page and its API as an ASGI application, for a server of your own.

    Parameters
    ----------
    path : str or path, optional
        The catalog file. By default it is the one that `Catalog` opens.
    hosts : collection of str
        The host names that it answers to. By default they are those of this computer's loopback address.

    Returns
    -------
    fastapi.FastAPI
        The application. It has no login.

    Examples
    --------
    >>> create_app("catalog.db").title
    'mechanism-catalog'
    """
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(
        title="mechanism-catalog",
        version=version("mechanism-catalog"),
        docs_url=None,
        redoc_url=None,
        lifespan=_lifespan,
    )
    app.state.catalog, app.state.search = Catalog(path), None
    app.add_middleware(Notices)
    app.add_middleware(Guard, hosts=hosts)
    explain_faults(app)
    of_chains = family_routes, task_routes, chain_routes
    for routes in (*of_chains, mechanism_routes, machine_routes, design_routes, target_routes):
        app.include_router(routes.router, prefix="/api")
    pages.add_to(app)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    yield
    design_routes.end_search(app)
