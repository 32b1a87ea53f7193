from typing import Annotated

import typer

from catalog.cli.options import DEFAULT_DB, Db


def command(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="P", help="0 takes any free port.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on. There is no login.")] = "127.0.0.1",
    db: Db = DEFAULT_DB,
) -> None:
    """Browse the catalog, run tasks, sketch mechanisms and design from a curve, in a local web page."""
    from catalog.web.server import serve

    serve(db, host=host, port=port)
