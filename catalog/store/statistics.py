"""Counts over built series: from their profiles alone, or from some of their chains."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, func, select

from catalog.analysis.record import ChainRecord
from catalog.chains.family import Series
from catalog.store.schema import profiles


class FamilySize(NamedTuple):
    """The size of a family that has been built.

    Attributes
    ----------
    chains, inversions
        The number of chains, and of their distinct choices of frame.

    Examples
    --------
    >>> from catalog import Catalog
    >>> Catalog().build(6, 1)
    FamilySize(chains=2, inversions=5)
    """

    chains: int
    inversions: int


class FamilySummary(NamedTuple):
    """A built part of a family.

    Attributes
    ----------
    links, dof
        The number of links, and the degrees of freedom.
    multiple_joints
        The exact number of multiple joints in each of its chains.
    fractionated
        Whether its chains are the fractionated ones.
    chains, inversions
        The number of chains, and of their distinct choices of frame.

    Examples
    --------
    >>> from catalog import Catalog
    >>> Catalog().stats(6, 1).families[0].chains
    2
    """

    links: int
    dof: int
    multiple_joints: int
    fractionated: bool
    chains: int
    inversions: int


@dataclass(frozen=True, slots=True)
class Statistics:
    """Counts of the chains in one family or several.

    Attributes
    ----------
    chains, inversions
        The number of chains, and of their distinct choices of frame.
    planar
        The number of chains whose graph can be drawn without crossings.
    by_assortment, by_mobility_type, by_add_links
        The number of chains with each value. A chain's Add-links are the least over its inversions.
    inversions_by_add_links
        The number of inversions that need each number of Add-links.
    families
        The parts of the catalog that were counted.

    Examples
    --------
    >>> from catalog import Catalog
    >>> Catalog().stats(8, 1).inversions
    71
    """

    chains: int
    inversions: int
    planar: int
    by_assortment: Mapping[tuple[int, ...], int]
    by_mobility_type: Mapping[str, int]
    by_add_links: Mapping[int, int]
    inversions_by_add_links: Mapping[int, int]
    families: tuple[FamilySummary, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "chains": self.chains,
            "inversions": self.inversions,
            "planar": self.planar,
            "by_assortment": [
                {"assortment": list(key), "chains": n} for key, n in self.by_assortment.items()
            ],
            "by_mobility_type": dict(self.by_mobility_type),
            "by_add_links": {str(key): n for key, n in self.by_add_links.items()},
            "inversions_by_add_links": {str(key): n for key, n in self.inversions_by_add_links.items()},
            "families": [family._asdict() for family in self.families],
        }


NOTHING_BUILT = Statistics(0, 0, 0, {}, {}, {}, {}, ())


def summaries(built: Mapping[Series, Row[Any]]) -> list[FamilySummary]:
    return [
        FamilySummary(*series, row.chains, sum(json.loads(row.inversions_by_add_links)))
        for series, row in built.items()
    ]


def statistics(connection: Connection, built: Mapping[Series, Row[Any]]) -> Statistics:
    def chains_by(column: str) -> dict[Any, int]:
        query = (
            select(profiles.c[column], func.sum(profiles.c.chains))
            .where(profiles.c.series.in_([series.key for series in built]))
            .group_by(profiles.c[column])
        )
        return {value: count for value, count in connection.execute(query)}  # noqa: C416

    inversions: Counter[int] = Counter()
    for row in built.values():
        inversions += Counter(dict(enumerate(json.loads(row.inversions_by_add_links))))
    assortments = {tuple(json.loads(text)): count for text, count in chains_by("assortment").items()}
    return Statistics(
        chains=sum(row.chains for row in built.values()),
        inversions=inversions.total(),
        planar=chains_by("planar").get(True, 0),
        by_assortment=dict(sorted(assortments.items())),
        by_mobility_type=dict(sorted(chains_by("mobility_type").items(), reverse=True)),
        by_add_links=chains_by("add_links"),
        inversions_by_add_links=dict(sorted(inversions.items())),
        families=tuple(summaries(built)),
    )


def tally(chains: Mapping[Series, Iterable[ChainRecord]]) -> Statistics:
    assortments: Counter[tuple[int, ...]] = Counter()
    mobility_types: Counter[str] = Counter()
    add_links: Counter[int] = Counter()
    inversions: Counter[int] = Counter()
    families, planar = [], 0
    for series, records in chains.items():
        chains_before, inversions_before = add_links.total(), inversions.total()
        for chain in records:
            assortments[chain.assortment] += 1
            mobility_types[chain.mobility_type] += 1
            add_links[chain.add_links] += 1
            inversions.update(each.add_links for each in chain.inversions)
            planar += chain.planar
        size = FamilySize(add_links.total() - chains_before, inversions.total() - inversions_before)
        families.append(FamilySummary(*series, *size))
    return Statistics(
        chains=add_links.total(),
        inversions=inversions.total(),
        planar=planar,
        by_assortment=dict(sorted(assortments.items())),
        by_mobility_type=dict(sorted(mobility_types.items(), reverse=True)),
        by_add_links=dict(sorted(add_links.items())),
        inversions_by_add_links=dict(sorted(inversions.items())),
        families=tuple(families),
    )
