import logging
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from catalog.chains.chain import Chain
from catalog.cli.chain_argument import resolve_chain_or_mechanism
from catalog.cli.drive_options import FOR_ONE_CHAIN, drive_on, with_drive
from catalog.cli.mechanism_views import View, draw_view, with_view
from catalog.cli.options import DEFAULT_DB, Db
from catalog.cli.query import Query, with_query
from catalog.cli.summary import counted
from catalog.cli.sweep_options import Sweep, with_sweep
from catalog.errors import InputError

_log = logging.getLogger("catalog")


@with_query
@with_drive
@with_sweep
@with_view
def command(
    subject: Annotated[
        str | None,
        typer.Argument(metavar="CHAIN|MECHANISM", help="What to draw. Or give a query for an atlas."),
    ] = None,
    *,
    output: Annotated[Path, typer.Option("--output", "-o", help="A .svg, .png, .pdf or .gif file.")],
    style: Annotated[
        Literal["sketch", "graph"] | None,
        typer.Option(help="A chain's structural sketch, or its graph.", show_default="sketch"),
    ] = None,
    inversions: Annotated[
        bool, typer.Option("--inversions", help="A chain's distinct inversions, on one sheet.")
    ] = False,
    drive: dict[str, Any],
    view: View,
    sweep: Sweep,
    query: Query | None,
    db: Db = DEFAULT_DB,
) -> None:
    """Draw a chain, a mechanism, or an atlas of all that `list`, `pairs` or `select` would find.

    catalog draw 8-1-3 --frame 1 --actuator 1-2 -o chain.svg

    catalog draw 6-1-2 --inversions -o inversions.svg

    catalog draw --task excavator -o atlas.pdf

    catalog draw jansen -o jansen.gif

    catalog draw knuckle-press --forces -o arrows.svg
    """
    from catalog.drawing.picture import STILL, kind_of

    gif = kind_of(output, (*STILL, "gif")) == "gif"
    if (subject is None) == (query is None) and not (query and query.suits_one_chain):
        raise InputError(
            "Give either a CHAIN or MECHANISM, or a query such as --links 8 --dof 1 or --task excavator."
        )
    found = None if subject is None else resolve_chain_or_mechanism(subject, db)
    if found is not None and not isinstance(found, Chain):
        if not (drive or style or inversions or query):
            draw_view(found, output, view._replace(animate=view.animate or (gif and not view.plot)), sweep)
            return
        found = found.to_chain()
    if gif or view != View() or sweep != Sweep():
        raise InputError(
            "A chain has no dimensions to move. Give it some with: catalog export CHAIN --to mechanism"
        )
    if found is not None and query is not None and not query.sliders:
        from catalog.store.catalog import Catalog

        found, query = next(replace(query, limit=None).results_of(Catalog(db), found)), None
    if query is not None:
        if drive or inversions:
            raise InputError(
                f"{FOR_ONE_CHAIN if drive else '--inversions is for one CHAIN'}, not for a query."
            )
        _draw_atlas(query, found, output, style or "sketch", db)
    elif found is not None:
        from catalog.drawing.chains import draw_chain, draw_inversions

        marks = drive_on(found, drive)
        if not inversions:
            draw_chain(found, style=style or "sketch", **marks).save(output)
        elif drive.keys() <= {"sliders"}:
            draw_inversions(found, style=style or "sketch", sliders=marks["sliders"]).save(output)
        else:
            raise InputError("tries every frame, so it takes no mark but --slider.", option="--inversions")


def _draw_atlas(
    query: Query, chain: Chain | None, output: Path, style: Literal["sketch", "graph"], path: Path
) -> None:
    from catalog.cli.progress import progress_bar
    from catalog.drawing.chains import draw_atlas
    from catalog.store.catalog import Catalog

    if chain is not None:
        title = f"Slider placings of {getattr(chain, 'id', None) or chain}"
    elif query.task is not None:
        title = query.applied_to(query.task).name
    else:
        title = f"{query.links} links, {query.dof} dof"
    with Catalog(path) as db, progress_bar() as progress:
        results = query.results(db) if chain is None else query.results_of(db, chain)
        drawn = draw_atlas(results, output, style=style, title=title, progress=progress)
    _log.info("Wrote %s to %s.", counted(drawn, "drawing"), output)
