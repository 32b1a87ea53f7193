"""Options that several commands share."""

import functools
import inspect
import logging
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from catalog.analysis.mobility_types import MobilityType
from catalog.chains.chain import Chain
from catalog.chains.family import Family, is_id
from catalog.chains.rigidity import rigid_subchain
from catalog.errors import InputError
from catalog.store.filters import ChainFilter, check_number

Command = Callable[..., Any]

Db = Annotated[Path, typer.Option("--db", envvar="CATALOG_DB", help="The catalog file.")]
DEFAULT_DB = Path("catalog.db")
Limit = Annotated[int | None, typer.Option(min=0, help="Stop after this many rows.")]
Workers = Annotated[int | None, typer.Option(min=1, max=1024, help="Cores to use.", show_default="all")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster, such as tcp://HOST:8786.")
]
ChainArgument = Annotated[
    str,
    typer.Argument(metavar="CHAIN", help='An id, a chain or mechanism file, or joints: "1-2 2-3 3-4 4-1".'),
]
RecordFormat = Annotated[Literal["table", "json"], typer.Option("--format", help="How to print.")]
RowsFormat = Annotated[
    Literal["table", "json", "jsonl", "csv"], typer.Option("--format", help="How to print.")
]


def _family_option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Family", **settings)


def _filter_option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Chain filters", **settings)


Links = Annotated[int | None, _family_option(help="The number of links.")]
Dof = Annotated[int | None, _family_option(help="Degrees of freedom. 0 gives the Baranov trusses.")]
Fractionated = Annotated[bool, _family_option("--fractionated", help="Add the fractionated chains.")]
MultipleJoints = Annotated[
    str | None, _family_option(metavar="K|all", help="Add the chains with up to K multiple joints.")
]
Sliders = Annotated[
    int | None, _family_option(min=0, metavar="K", help="Add every valid placing of up to K sliders.")
]


def option_group(parameter: str, gather: Callable[..., Any]) -> Callable[[Command], Command]:
    """Replace a command's `parameter` by the options of `gather`, and pass it what `gather` returns."""

    def decorate(command: Command) -> Command:
        options = inspect.signature(gather).parameters

        @functools.wraps(command)
        def gathered(**values: Any) -> Any:
            group = gather(**{name: values.pop(name) for name in options})
            return command(**values, **{parameter: group})

        parameters = [
            each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for own in inspect.signature(command).parameters.values()
            for each in (options.values() if own.name == parameter else [own])
        ]
        gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gathered.__annotations__ = {each.name: each.annotation for each in parameters}
        return gathered

    return decorate


def whole_numbers(flag: str, text: str) -> tuple[int, ...]:
    """The numbers of an option typed as 4,2 or [4, 2]."""
    try:
        return tuple(int(part) for part in text.strip("[]() ").replace(",", " ").split() or [""])
    except ValueError:
        raise InputError(
            f"takes whole numbers with commas between, such as 4,2, not {text!r}.", option=flag
        ) from None


def multiple_joints_value(text: str | None) -> int | Literal["all"]:
    if text is not None and text.lower() == "all":
        return "all"
    try:
        return int(text or 0)
    except ValueError:
        raise InputError(
            f"takes a whole number or 'all', not {text!r}.", option="--multiple-joints"
        ) from None


def _optional_family(
    links: Links = None,
    dof: Dof = None,
    fractionated: Fractionated = False,
    multiple_joints: MultipleJoints = None,
) -> Family | None:
    if links is None and dof is None and not fractionated and multiple_joints is None:
        return None
    return family_of(links, dof, fractionated, multiple_joints)


def family_of(
    links: Links = None,
    dof: Dof = None,
    fractionated: Fractionated = False,
    multiple_joints: MultipleJoints = None,
) -> Family:
    if links is None or dof is None:
        raise InputError("Name the family with both --links and --dof, such as --links 10 --dof 1.")
    return Family(links, dof, fractionated, multiple_joints_value(multiple_joints))


def _filters(
    assortment: Annotated[
        str | None, _filter_option(metavar="N2,N3,…", help="Numbers of binary, ternary, … links.")
    ] = None,
    mobility_type: Annotated[MobilityType | None, _filter_option(help="The mobility type.")] = None,
    planar: Annotated[
        bool | None, _filter_option("--planar/--non-planar", help="Whether the graph is planar.")
    ] = None,
    add_links: Annotated[int | None, _filter_option(min=0, help="Exactly this many Add-links.")] = None,
    max_add_links: Annotated[int | None, _filter_option(min=0, help="At most this many Add-links.")] = None,
    max_degree: Annotated[
        int | None, _filter_option(min=2, help="At most this many joints on a link.")
    ] = None,
    binary_paths: Annotated[
        str | None, _filter_option(metavar="K,K,…", help="Has at least binary paths of these lengths: 2,2,3.")
    ] = None,
    contains: Annotated[
        list[str] | None, _filter_option(metavar="CHAIN", help="Has this sub-chain: an id, a file or joints.")
    ] = None,
    without: Annotated[
        list[str] | None, _filter_option(metavar="CHAIN", help="Lacks this sub-chain. Both can be repeated.")
    ] = None,
) -> ChainFilter:
    return ChainFilter(
        assortment=None if assortment is None else _counts("--assortment", assortment, 0),
        mobility_type=mobility_type,
        planar=planar,
        add_links=add_links,
        max_add_links=max_add_links,
        max_degree=max_degree,
        binary_paths=() if binary_paths is None else _counts("--binary-paths", binary_paths, 1),
        contains=tuple(_part("--contains", text) for text in contains or ()),
        without=tuple(_part("--without", text) for text in without or ()),
    )


def _counts(flag: str, text: str, least: int) -> tuple[int, ...]:
    numbers = whole_numbers(flag, text)
    for number in numbers:
        check_number(f"Each number of {flag}", number, least)
    return numbers


def _part(flag: str, text: str) -> Chain | str:
    """An id is left for the catalog to look up."""
    from catalog.cli.chain_argument import resolve_chain

    try:
        return text if is_id(text) else resolve_chain(text, DEFAULT_DB)
    except InputError as error:
        raise InputError(f"needs a chain. {error}", option=flag) from None


def mention_empty_filters(where: ChainFilter, sizes: Collection[int], *, fractionated: bool) -> None:
    """Say why no chain can pass, where the reason is plain."""
    log = logging.getLogger("catalog")
    if where.mobility_type == "fractionated" and not fractionated:
        log.info("A family has no fractionated chains unless you add --fractionated.")
    if where.assortment and sizes and sum(where.assortment) not in sizes:
        wanted = " or ".join(map(str, sizes))
        log.info("That assortment has %d links, not %s.", sum(where.assortment), wanted)
    for part in where.contains:
        if isinstance(part, Chain) and (rigid := rigid_subchain(part)):
            links = ", ".join(map(str, rigid))
            log.info("Links %s of the sub-chain are rigid together, and no catalogued chain has such.", links)


with_family = option_group("family", family_of)
with_optional_family = option_group("family", _optional_family)
with_filters = option_group("where", _filters)
