"""What the routes have in common."""

from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Query, Request

from catalog import Catalog, Chain, Identity, InputError, identify

TAKES_A_FILE: dict[str, Any] = {"requestBody": {"content": {"application/octet-stream": {}}}}

_MAX_LINKS_TO_IDENTIFY = 14


class File(NamedTuple):
    """The body of a request. Its name is for messages and for its extension, and is never opened."""

    name: str
    data: bytes


def identity_of(db: Catalog, chain: Chain) -> Identity:
    if chain.links > _MAX_LINKS_TO_IDENTIFY:
        raise InputError(f"Past {_MAX_LINKS_TO_IDENTIFY} links, use “catalog identify” in a terminal.")
    return identify(db, chain)


def _catalog(request: Request) -> Catalog:
    db: Catalog = request.app.state.catalog
    return db


async def _file(
    request: Request, name: Annotated[str, Query(max_length=300, description="The file's own.")] = "The file"
) -> File:
    return File(name, await request.body())


Db = Annotated[Catalog, Depends(_catalog)]
Upload = Annotated[File, Depends(_file)]
