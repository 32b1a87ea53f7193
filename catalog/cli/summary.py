"""A family's statistics, as people read them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from catalog.chains.chain import Link, joint_text
from catalog.cli.output import print_table

if TYPE_CHECKING:
    from catalog.analysis.record import ChainRecord
    from catalog.store.filters import ChainFilter
    from catalog.store.statistics import Statistics


def assortment_text(assortment: Iterable[int]) -> str:
    """As --assortment takes it."""
    return ",".join(map(str, assortment))


def links_text(links: Iterable[Link]) -> str:
    """With spaces between, or commas if a name has a space of its own."""
    names = list(map(str, links))
    return (", " if any(" " in name for name in names) else " ").join(names)


def asked_columns(where: ChainFilter, sliders: int | None) -> dict[str, Callable[[ChainRecord], object]]:
    """The columns that a query's options add. In lower case, their headings are the JSON fields."""
    columns: dict[str, Callable[[ChainRecord], object]] = {}
    if where.contains:
        columns["Matches"] = lambda chain: "; ".join([links_text(each.values()) for each in chain.matches])
    if sliders:
        columns["Sliders"] = lambda chain: " ".join(map(joint_text, chain.sliders)) or None
    return columns


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def print_statistics(stats: Statistics, *, assortments: bool = True) -> None:
    print(
        f"{counted(stats.chains, 'chain')} ({stats.planar:,} with a planar graph), "
        f"{counted(stats.inversions, 'inversion')}"
    )
    if not stats.chains:
        return
    if assortments:
        _print_counts("Assortment", {assortment_text(key): n for key, n in stats.by_assortment.items()})
    _print_counts("Mobility type", stats.by_mobility_type)
    print()
    print_table(
        ["Add-links", "Chains", "Inversions"],
        ([key, stats.by_add_links.get(key, 0), n] for key, n in stats.inversions_by_add_links.items()),
    )


def _print_counts(heading: str, counts: Mapping[Any, int]) -> None:
    print()
    print_table([heading, "Chains"], counts.items())
