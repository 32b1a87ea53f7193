import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

import typer

from catalog.chains.chain import Chain
from catalog.cli.chain_argument import resolve_chain_or_mechanism
from catalog.cli.drive_options import FOR_ONE_CHAIN, drive_on, with_drive
from catalog.cli.options import DEFAULT_DB, Db, option_group
from catalog.cli.query import Query, with_query
from catalog.cli.summary import counted
from catalog.cli.sweep_options import VALUES, Sweep, input_values, limit_notice, with_sweep
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

_log = logging.getLogger("catalog")
_ANIMATED_STEPS = 73


class _View(NamedTuple):
    """Which picture of a mechanism."""

    assemblies: bool = False
    animate: bool = False
    plot: bool = False
    at: str | None = None
    trace: list[str] | None = None


def _option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="For a mechanism", **settings)


def _view(
    animate: Annotated[bool, _option("--animate", help="A moving SVG. A .gif always moves.")] = False,
    plot: Annotated[
        bool, _option("--plot", help="Position, velocity and acceleration against the input.")
    ] = False,
    assemblies: Annotated[bool, _option("--assemblies", help="Every assembly, side by side.")] = False,
    at: Annotated[str | None, _option(metavar=VALUES, help="The inputs for --assemblies.")] = None,
    trace: Annotated[
        list[str] | None, _option(metavar="POINT", help="A point to trace or plot; repeat.")
    ] = None,
) -> _View:
    if assemblies + animate + plot > 1:
        raise InputError("Choose one of --animate, --plot and --assemblies.")
    if at is not None and not assemblies:
        raise InputError("goes with --assemblies. For a motion, give --from and --to.", option="--at")
    return _View(assemblies, animate, plot, at, trace or None)


@with_query
@with_drive
@with_sweep
@option_group("view", _view)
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
    drive: dict[str, Any],
    view: _View,
    sweep: Sweep,
    query: Query | None,
    db: Db = DEFAULT_DB,
) -> None:
    """Draw a chain, a mechanism, or an atlas of all that `list`, `pairs` or `select` would find.

    catalog draw 8-1-3 --frame 1 --actuator 1-2 -o chain.svg

    catalog draw --task excavator -o atlas.pdf

    catalog draw jansen -o jansen.gif
    """
    from catalog.drawing.picture import STILL, kind_of

    gif = kind_of(output, (*STILL, "gif")) == "gif"
    if (subject is None) == (query is None):
        raise InputError(
            "Give either a CHAIN or MECHANISM, or a query such as --links 8 --dof 1 or --task excavator."
        )
    found = None if subject is None else resolve_chain_or_mechanism(subject, db)
    if found is not None and not isinstance(found, Chain):
        if not (drive or style):
            _draw_mechanism(
                found, output, view._replace(animate=view.animate or (gif and not view.plot)), sweep
            )
            return
        found = found.to_chain()
    if gif or view != _View() or sweep != Sweep():
        raise InputError(
            "A chain has no dimensions to move. Give it some with: catalog export CHAIN --to mechanism"
        )
    if query is not None:
        if drive:
            raise InputError(f"{FOR_ONE_CHAIN}, not for a query.")
        _draw_atlas(query, output, style or "sketch", db)
    elif found is not None:
        from catalog.drawing.chains import draw_chain

        draw_chain(found, style=style or "sketch", **drive_on(found, drive)).save(output)


def _draw_atlas(query: Query, output: Path, style: Literal["sketch", "graph"], path: Path) -> None:
    from catalog.cli.progress import progress_bar
    from catalog.drawing.chains import draw_atlas
    from catalog.store.catalog import Catalog

    title = (
        f"{query.links} links, {query.dof} dof" if query.task is None else query.applied_to(query.task).name
    )
    with Catalog(path) as db, progress_bar() as progress:
        drawn = draw_atlas(query.results(db), output, style=style, title=title, progress=progress)
    _log.info("Wrote %s to %s.", counted(drawn, "drawing"), output)


def _draw_mechanism(mechanism: "Mechanism", output: Path, view: _View, sweep: Sweep) -> None:
    from catalog.drawing.mechanisms import animate, draw_assemblies, draw_mechanism
    from catalog.drawing.plots import plot_motion
    from catalog.kinematics.assemblies.assemblies import assemblies
    from catalog.kinematics.motion.motion import DEFAULT_STEPS

    if view.assemblies:
        at = None if view.at is None else input_values("--at", view.at, mechanism)
        draw_assemblies(assemblies(mechanism, at)).save(output)
        return
    steps = sweep.steps or (_ANIMATED_STEPS if view.animate else DEFAULT_STEPS)
    try:
        motion = sweep.motion(mechanism, steps)
    except InputError as error:
        if view != _View() or sweep != Sweep():
            raise
        # The picture may be just what shows the user why it does not move.
        draw_mechanism(mechanism).save(output)
        _log.info("Drawn without traces. %s", error)
        return
    if view.animate:
        animate(motion, output, trace=view.trace)
    elif view.plot:
        plot_motion(motion, output, trace=view.trace)
    else:
        draw_mechanism(motion, trace=view.trace).save(output)
    limit_notice(motion, steps)
