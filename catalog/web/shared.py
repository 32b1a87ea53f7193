"""What the routes have in common."""

from typing import Annotated

from fastapi import Depends, Request

from catalog import Catalog


def _catalog(request: Request) -> Catalog:
    db: Catalog = request.app.state.catalog
    return db


Db = Annotated[Catalog, Depends(_catalog)]
