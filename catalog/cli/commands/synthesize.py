import logging
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.cli.drive_options import FOR_ONE_CHAIN, drive_on, with_drive
from catalog.cli.options import DEFAULT_DB, Db, Scheduler, Workers, multiple_joints_value, with_filters
from catalog.cli.progress import progress_bar, stopping_on_interrupt
from catalog.errors import CatalogError, InputError
from catalog.store.filters import ChainFilter

if TYPE_CHECKING:
    from catalog.synthesis.design import Design
    from catalog.synthesis.target import Target


def _option(panel: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel=panel, **settings)


@with_filters
@with_drive
def command(
    target: Annotated[
        str,
        typer.Argument(
            metavar="TARGET", help="A target file, a table, SVG or DXF, or a name from `catalog targets`."
        ),
    ],
    *,
    kind: Annotated[
        Literal["curve", "points", "poses", "function", "area"] | None,
        _option(
            "Target",
            "--as",
            metavar="KIND",
            help="A bare table holds no curve, but points, poses, a function or an area.",
        ),
    ] = None,
    closed: Annotated[
        bool | None, _option("Target", "--closed/--open", help="Whether the curve is a loop.")
    ] = None,
    scatter: Annotated[
        float | None,
        _option(
            "Target",
            metavar="S",
            help="Search and rank by the error as built, with each hole off by this standard deviation.",
        ),
    ] = None,
    step: Annotated[
        float | None,
        _option(
            "Target", "--round", metavar="STEP", help="Make lengths and the pivots' places multiples of this."
        ),
    ] = None,
    max_links: Annotated[
        int | None, _option("Candidates", metavar="N", help="Up to this many links.", show_default="8")
    ] = None,
    links: Annotated[int | None, _option("Candidates", metavar="N", help="Exactly this many links.")] = None,
    sliders: Annotated[
        int, _option("Candidates", min=0, metavar="K", help="Add those with up to K sliders.")
    ] = 0,
    multiple_joints: Annotated[
        str | None, _option("Candidates", metavar="K|all", help="Add those with up to K multiple joints.")
    ] = None,
    task: Annotated[
        str | None,
        _option("Candidates", "--task", metavar="TASK", help="Those of a task, with its actuators."),
    ] = None,
    stackable: Annotated[
        bool,
        _option("Candidates", "--stackable", help="Search for designs whose parts can be stacked in layers."),
    ] = False,
    width: Annotated[
        float | None, _option("Candidates", metavar="LENGTH", help="For --stackable, the width of a bar.")
    ] = None,
    hole: Annotated[
        float | None,
        _option("Candidates", metavar="LENGTH", help="For --stackable, the diameter of a pin's hole."),
    ] = None,
    thickness: Annotated[
        float | None,
        _option("Candidates", metavar="LENGTH", help="For --stackable, the thickness of a part."),
    ] = None,
    where: ChainFilter,
    chain: Annotated[
        str | None, _option("For one chain", "--chain", metavar="CHAIN", help="An id, a file or joints.")
    ] = None,
    drive: dict[str, Any],
    start: Annotated[
        str | None, _option("Your own design", "--from", metavar="MECHANISM", help="Tune this mechanism.")
    ] = None,
    hold: Annotated[
        list[str] | None,
        _option(
            "Your own design",
            metavar="POINT",
            help="Leave this point, slider or cylinder where it is; repeat it.",
        ),
    ] = None,
    move: Annotated[
        float | None, _option("Your own design", metavar="D", help="Move no point farther than this.")
    ] = None,
    point: Annotated[
        str | None,
        _option(
            "Your own design",
            "--point",
            metavar="POINT",
            help="The point that does the work, if there is a choice.",
        ),
    ] = None,
    seconds: Annotated[
        float | None,
        _option("Search", metavar="S", help="Search for so long.", show_default="a fixed amount of work"),
    ] = None,
    seed: Annotated[int, _option("Search", min=0, metavar="N", help="Another seed finds other designs.")] = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    limit: Annotated[
        int, typer.Option(min=1, help="So many designs, and in any case the best of each number of links.")
    ] = 10,
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FOLDER",
            help="Write a mechanism file for each design, and a sheet. A .json, .jsonl, .csv or .txt name "
            "gets only the list, and a .svg, .png or .pdf name only the sheet.",
        ),
    ] = None,
    db: Db = DEFAULT_DB,
    output_format: Annotated[
        Literal["table", "json", "jsonl", "csv"] | None, typer.Option("--format", help="How to print.")
    ] = None,
) -> None:
    """Find and size the mechanisms that draw a curve, pass points or poses, or give a function.

    With --from it tunes a design of your own. Ctrl-C ends the search early, with the best so far.

    catalog synthesize straight-line -o designs
    """
    from catalog.cli.designs import check_output, report, with_options
    from catalog.formats.target_file import read_target
    from catalog.formats.task_file import read_task
    from catalog.store.catalog import Catalog
    from catalog.synthesis.design import error_text, rounded_text
    from catalog.synthesis.synthesize import synthesize

    for flag, given in (("--hold", hold), ("--move", move), ("--point", point)):
        if given is not None and start is None:
            raise InputError("needs --from MECHANISM, the design that is tuned.", option=flag)
    given_sizes = {"width": width, "hole": hole, "thickness": thickness}
    sizes = {name: size for name, size in given_sizes.items() if size is not None}
    if sizes and not stackable:
        raise InputError("is the size of a part, so it needs --stackable.", option=f"--{next(iter(sizes))}")
    wanted = with_options(
        read_target(target, kind=kind, closed=closed), scatter=scatter, round=step, move=move
    )
    own = _own(chain, drive, start, hold or [], db)
    rules = None if task is None else read_task(task)
    output = None if str(output) == "-" else output
    check_output(output)
    log = logging.getLogger("catalog")
    log.info("%s", _summary(wanted))

    def progress(share: float, designs: Sequence["Design"], tried: int) -> None:
        note = f"{tried:,} tried" if tried else ""
        if designs:
            best, good_enough = designs[0], wanted.good_enough or 0
            by_capacity = best.capacity is not None and best.built_error <= good_enough
            merit = (
                f"capacity {rounded_text(best.capacity or 0)}"
                if by_capacity
                else f"error {error_text(best, wanted, built=True)}{' as built' * bool(wanted.scatter)}"
            )
            note = f"best {merit}, {best.links} links"
        show("Searching", round(1000 * min(share, 1)), 1000, note)

    with Catalog(db) as catalog, progress_bar() as show, stopping_on_interrupt() as stop:
        try:
            designs = synthesize(
                catalog,
                wanted,
                max_links=max_links,
                links=links,
                sliders=sliders,
                multiple_joints=multiple_joints_value(multiple_joints),
                where=where,
                task=rules,
                **own,
                point=point,
                stackable=sizes or stackable,
                limit=limit,
                seconds=seconds,
                seed=seed,
                workers=workers,
                scheduler=scheduler,
                stop=stop,
                progress=progress,
            )
        except CatalogError:
            if not stop.is_set():
                raise
            designs = []
    if designs or not stop.is_set():
        report(designs, wanted, output_format, output)
    if stop.is_set():
        log.info("Stopped. These are the best so far." if designs else "Stopped before any design was found.")
        raise typer.Exit(130)


def _own(
    chain: str | None, drive: dict[str, Any], start: str | None, hold: list[str], db: Path
) -> dict[str, Any]:
    """The arguments that name one chain or one mechanism."""
    from catalog.analysis.slider_record import with_sliders
    from catalog.cli.chain_argument import resolve_chain
    from catalog.cli.mechanism_argument import resolve_mechanism

    if start is not None:
        if chain is not None or drive.keys() - {"effector"}:
            raise InputError("has its own chain, frame and actuators, so leave those out.", option="--from")
        mechanism = resolve_mechanism(start)
        points = [
            part.strip()
            for each in hold
            for part in ([each] if each in mechanism.points else each.split(","))
        ]
        return {"start": mechanism, "hold": points, **drive}
    if chain is not None:
        found = resolve_chain(chain, db)
        chosen = drive_on(found, drive)
        sliding = chosen.pop("sliders")
        return {"chain": with_sliders(found, [*found.sliders, *sliding]) if sliding else found, **chosen}
    if drive:
        raise InputError(f"{FOR_ONE_CHAIN}, so they need --chain.")
    return {}


def _summary(target: "Target") -> str:
    """What was read, so that a wrong unit or an open end shows before the wait."""
    rows = len(target.rows)
    if target.kind == "function":
        return f"{target.name}: a function of {rows:,} rows."
    what = f"{rows:,} {target.kind}"
    if target.kind == "area":
        what = f"an area of {rows:,} corners"
    if target.kind == "curve":
        what = f"{'a closed' if target.is_closed else 'an open'} curve of {rows:,} points"
    return f"{target.name}: {what}, of size {target.size:.4g}."
