"""The `catalog` command. Each subcommand is the function `command` of the module named here."""

import gc
import logging
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from catalog._native.waiting import showing_compiles
from catalog.cli import streams
from catalog.cli.data_file import with_data_file
from catalog.cli.flags import with_flag
from catalog.cli.progress import progress_bar
from catalog.errors import CatalogError, InputError
from catalog.formats.sources import sparing_sources

_PANELS = {
    "Catalog": ["build", "count", "assortments", "stats", "list", "show", "verify"],
    "Choose": ["identify", "connectivity", "pairs", "select", "tasks", "export"],
    "Solve": [
        "examples",
        "mobility",
        "procedure",
        "assemblies",
        "solve",
        "workspace",
        "forces",
        "sensitivity",
    ],
    "Size": ["targets", "synthesize", "assess"],
    "See": ["draw", "serve"],
    "Set up": ["compile"],
}


def _without_types(parameters: list[Any]) -> list[Any]:
    """Typer would show <bool> after a switch, as if it took a value."""
    for each in parameters:
        if getattr(each, "is_flag", False):
            each.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """A hidden argument would show as empty brackets."""
        return [piece for piece in super().collect_usage_pieces(ctx) if piece != "[]..."]

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except CatalogError as error:
            given = {
                flag: ctx.get_parameter_source(each.name).name == "COMMANDLINE"
                for each in self.params
                for flag in each.opts
            }
            raise with_flag(error, given) from None


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("mechanism-catalog"))
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find, choose, size, solve and draw planar linkages.

    Start with: catalog build --links 10 --dof 1
    """


def _app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Group,
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    commands = [(name, panel) for panel, names in _PANELS.items() for name in names]
    # Importing only the command that was asked for keeps start-up short.
    asked = [(name, panel) for name, panel in commands if [name] == list(arguments[:1])]
    for name, panel in asked or commands:
        command = import_module(f"catalog.cli.commands.{name}").command
        settings = getattr(command, "context_settings", None)
        app.command(name, cls=_Command, rich_help_panel=panel, context_settings=settings)(
            with_data_file(command)
        )
    return app


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time, as a progress bar replaces sys.stderr while it shows.
        print(record.getMessage(), file=sys.stderr)


def _usage_fault(error: typer.TyperException) -> str:
    message = " ".join(error.format_message().split()).replace("Value error, ", "")
    if re.search(r"extra argument.*\w-\w", message):
        return f'{message}. Put inline joints in quotes: "1-2 2-3 3-4 4-1".'
    if re.search(r"extra argument\S* \([0-9. ]+\)", message):
        return f"{message}. Several values of one option have commas between: 10,20."
    return message


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit status."""
    log, notices = logging.getLogger("catalog"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    try:
        # Typer's own main loop would box its errors in five lines and fail on a closed pipe.
        command = typer.main.get_command(_app(arguments))
        with (
            command.make_context("catalog", list(arguments) or ["--help"]) as context,
            sparing_sources(),
            showing_compiles(progress_bar if sys.stderr.isatty() else None),
        ):
            command.invoke(context)
        sys.stdout.flush()
    except typer.Exit as stop:
        return stop.exit_code
    except typer.TyperException as error:
        path = getattr(getattr(error, "ctx", None), "command_path", "catalog")
        print(f"Error: {_usage_fault(error)}\nSee: {path} --help", file=sys.stderr)
        return error.exit_code
    except CatalogError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:
        if streams.is_closed_pipe(error):
            # The reader, such as `head`, has had enough.
            streams.discard_output()
            return 0
        print(
            f"Error: {error.strerror}: {error.filename}" if error.filename else f"Error: {error}",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    finally:
        log.removeHandler(notices)
    return 0


def _from_home(argument: str) -> str:
    """The shells of Windows pass a ~ on as it was typed."""
    return os.path.expanduser(argument) if argument.startswith(("~/", "~\\")) else argument  # noqa: PTH111


def main() -> None:
    # SQLAlchemy logs a traceback if Ctrl-C comes while it closes a connection, and then raises it anyway.
    logging.getLogger("sqlalchemy.pool").addHandler(logging.NullHandler())
    streams.set_encodings()
    # Imports make many objects and no garbage. Scanning them, on the way and at exit, is a sixth of start-up.
    gc.set_threshold(100_000)
    status = run([_from_home(each) for each in sys.argv[1:]])
    gc.freeze()
    sys.exit(status)
