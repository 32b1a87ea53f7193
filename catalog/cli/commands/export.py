import logging
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from catalog.analysis.record import ChainRecord
from catalog.chains.chain import Chain
from catalog.cli.cad_options import CAD_FORMATS, CadOptions, cad_format, export_cad, with_cad
from catalog.cli.chain_argument import resolve_chain, resolve_chain_or_mechanism
from catalog.cli.data_file import printing_to
from catalog.cli.drive_options import FOR_ONE_CHAIN, drive_on, with_drive
from catalog.cli.options import DEFAULT_DB, Db
from catalog.cli.query import Query, with_query
from catalog.cli.summary import counted
from catalog.errors import InputError
from catalog.formats.chain_file import WRITERS, chain_text, format_of
from catalog.formats.export import MECHANISM_SUFFIXES, ExportFormat, export, exported_mechanism
from catalog.formats.saving import save
from catalog.selection.candidate import Candidate

_FORMATS = ", ".join([*WRITERS, *MECHANISM_SUFFIXES, *CAD_FORMATS])
_ALIASES = {
    **dict.fromkeys(("edgelist", "edge-list"), "edges"),
    **dict.fromkeys(("node-link", "nodelink"), "json"),
    "joints": "inline",
    "adjacency": "matrix",
    "g6": "graph6",
    "toml": "mechanism",
}
_ONE_LINE = ("inline", "pyslvs-edges", "graph6", "json")


@with_query
@with_drive
@with_cad
def command(
    chain: Annotated[
        str | None,
        typer.Argument(metavar="CHAIN", help="An id, a chain or mechanism file, or joints. Or give a query."),
    ] = None,
    to: Annotated[
        str | None, typer.Option(metavar="FORMAT", help=f"One of {_FORMATS}.", show_default="by extension")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file, or a query's folder.", show_default="stdout"),
    ] = None,
    *,
    drive: dict[str, Any],
    cad: CadOptions,
    query: Query | None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a chain as a file or a mechanism, or a mechanism as parts to cut.

    A query writes a folder of files, or one file with a chain to a line.

    catalog export 8-1-3 --to mechanism --frame 1 --actuator 1-2 -o linkage.toml

    catalog export --task excavator --to mechanism -o excavators

    catalog export 4-1-1 --slider 1-2 -o slider-crank.toml

    catalog export four-bar --to parts -o parts.svg
    """
    if name := cad_format(to, output, cad):
        if chain is None or query is not None or drive:
            raise InputError(
                f"{name} takes one mechanism file or example, with no query and no other frame or inputs.",
                option="--to",
            )
        export_cad(resolve_chain_or_mechanism(chain, db), name, output, cad)
    elif chain is not None and query is None:
        _export_one(chain, to, output, drive, db)
    elif query is None or (chain is not None and not (query.suits_one_chain and query.sliders)):
        raise InputError("Give either a CHAIN, or a query such as --links 8 --dof 1 or --task excavator.")
    elif drive:
        raise InputError(f"{FOR_ONE_CHAIN}, not for a query.")
    else:
        _export_query(query, chain, _format(to, output, moving=False), output, db)


def _format(to: str | None, output: Path | None, *, moving: bool) -> ExportFormat:
    """JSON holds a chain or a mechanism, so the rest of the call decides which."""
    suffix = "" if output is None else output.suffix.lower()
    if to is None:
        by_suffix = next((name for name, own in MECHANISM_SUFFIXES.items() if own == suffix), None)
        by_chain = None if output is None else format_of(output)
        to = (by_suffix or by_chain) if moving else (by_chain or by_suffix)
        if to is None:
            raise InputError(f"Say what to write with --to: one of {_FORMATS}.")
    name = _ALIASES.get(to.lower(), to.lower())
    if name not in WRITERS and name not in MECHANISM_SUFFIXES:
        raise InputError(f"takes one of {_FORMATS}, not {to!r}.", option="--to")
    return cast(ExportFormat, "mechanism-json" if (name, suffix) == ("mechanism", ".json") else name)


def _export_one(argument: str, to: str | None, output: Path | None, drive: dict[str, Any], db: Path) -> None:
    # A wrong format is refused before an id can start a build.
    _format(to, output, moving=True)
    found = resolve_chain_or_mechanism(argument, db)
    format = _format(to, output, moving=bool(drive) or not isinstance(found, Chain))
    if format in WRITERS:
        if drive:
            raise InputError(f"The {format} format has no frame, actuators or sliders. Use --to mechanism.")
        text = chain_text(found if isinstance(found, Chain) else found.to_chain(), format)
        if to is None and output and output.suffix.lower() == ".xml" and not isinstance(found, Chain):
            logging.getLogger("catalog").warning(
                "%s gets only the chain, as GraphML. For a MuJoCo model, add --to mjcf.", output
            )
    elif isinstance(found, Chain):
        from catalog.synthesis.sketching.sketch import sketch_mechanism

        text = exported_mechanism(sketch_mechanism(found, **drive_on(found, drive)), format)
    elif drive:
        raise InputError(
            f"{argument} has its own frame and inputs. Edit them there, "
            "or export its chain with --to edges and make a new mechanism from that."
        )
    else:
        text = exported_mechanism(found, format)
    if format == "pyslvs" and to is None:
        logging.getLogger("catalog").info("This is an expression to paste. Pyslvs opens --to pyslvs-project.")
    if output is None or str(output) == "-":
        sys.stdout.write(text)
    else:
        save(output, text)


def _export_query(
    query: Query, chain: str | None, format: ExportFormat, output: Path | None, path: Path
) -> None:
    from catalog.store.catalog import Catalog

    one_file = output is None or str(output) == "-" or _names_a_file(output)
    if one_file and format not in _ONE_LINE:
        raise InputError(
            f"Name a folder with -o. Only {', '.join(_ONE_LINE)} go in one file, a chain to a line."
        )
    if one_file and output and output.suffix.lower() == ".json":
        raise InputError("gets a chain to a line, so end it in .jsonl and give --to json.", option="-o")
    with Catalog(path) as db:

        def results() -> Iterator[ChainRecord | Candidate]:
            return query.results(db) if chain is None else query.results_of(db, resolve_chain(chain, path))

        folder = None if one_file else output
        if format in WRITERS and (query.sliders or (query.task and query.applied_to(query.task).sliders)):
            if folder is None:
                raise InputError(
                    f"The {format} format has no sliders. Use --to mechanism with -o, or list --format jsonl."
                )
            logging.getLogger("catalog").info(
                "The %s format has no sliders. Each file's name has them.", format
            )
        if folder is not None:
            files, undriven = export(results(), folder, format)
            rest = f" Without a valid actuator set: {counted(undriven, 'candidate')}." if undriven else ""
            logging.getLogger("catalog").info("Wrote %s to %s.%s", counted(files, "file"), output, rest)
        elif format in WRITERS:
            with printing_to(output):
                for result in results():
                    print(chain_text(result if isinstance(result, Chain) else result.chain, format), end="")


def _names_a_file(output: Path) -> bool:
    suffixes = (*MECHANISM_SUFFIXES.values(), ".jsonl", ".txt")
    return not output.is_dir() and (format_of(output) is not None or output.suffix.lower() in suffixes)
