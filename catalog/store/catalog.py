"""The catalog as users see it."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from catalog._arguments import plain, require
from catalog.analysis.mobility_types import is_fractionated
from catalog.analysis.record import ChainRecord
from catalog.chains.assortments import assortments
from catalog.chains.chain import Chain, require_chain
from catalog.chains.family import MAX_FAMILY_LINKS, Family, Series, parse_id, series_of
from catalog.chains.rigidity import is_truss, rigid_subchain
from catalog.errors import InputError
from catalog.store import queries
from catalog.store.database import Database
from catalog.store.filters import ChainFilter, check_number
from catalog.store.statistics import (
    NOTHING_BUILT,
    FamilySize,
    FamilySummary,
    Statistics,
    statistics,
    summaries,
    tally,
)
from catalog.store.stock import Stock, no_progress
from catalog.store.subchain_search import BlockCounts, SubchainSearch

if TYPE_CHECKING:
    from catalog.enumeration.workers import Progress
    from catalog.store.verification import Verification


class Catalog:
    """A SQLite file of analysed chains.

    The file is made by the first build, and an older one is migrated on opening. A query on a family that is
    not built builds it if that takes seconds, and otherwise raises `NotBuiltError`.

    Several methods name a family in the same way. `links` is the number of links and `dof` the degrees of
    freedom, where 0 gives the Baranov trusses. `fractionated` adds the fractionated chains, and
    `multiple_joints` adds those with up to that many multiple joints, or "all". `where` is a `ChainFilter`.

    Parameters
    ----------
    path
        The file. The default is the variable `CATALOG_DB`, or else `catalog.db`.

    Examples
    --------
    >>> with Catalog() as db:
    ...     [chain.maxcode for chain in db.chains(links=6, dof=1)]
    [28882, 28819]
    """

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = Path(
            path if path is not None else os.environ.get("CATALOG_DB") or "catalog.db"
        ).expanduser()
        self._database = Database(self.path)
        self._database.has_catalog()
        self._stock = Stock(self.path, self._database)
        self._parts: dict[str, Chain] = {}
        self._block_counts: BlockCounts = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """The file is open only during each call, so this is never needed."""

    def __repr__(self) -> str:
        return f"Catalog({str(self.path)!r})"

    def build(
        self,
        links: int,
        dof: int,
        *,
        fractionated: bool = False,
        multiple_joints: int | Literal["all"] = 0,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
    ) -> FamilySize:
        """Enumerate, analyse and store a family, or what is missing of it.

        `scheduler` is the address of a Dask scheduler to run on, in place of this machine's `workers` cores.
        `progress` is called with the name of a stage, how much of it is done, and its total.
        """
        family = Family(links, dof, fractionated, multiple_joints)
        self._stock.build(family, series_of(family), workers, scheduler, progress)
        parts = summaries(self._stock.require(family, series_of(family)))
        return FamilySize(sum(part.chains for part in parts), sum(part.inversions for part in parts))

    def is_built(
        self, links: int, dof: int, *, fractionated: bool = False, multiple_joints: int | Literal["all"] = 0
    ) -> bool:
        """Whether the whole family is stored."""
        return self._stock.built().keys() >= set(series_of(Family(links, dof, fractionated, multiple_joints)))

    def families(self) -> list[FamilySummary]:
        """Everything that is built."""
        return summaries(self._stock.built())

    def chains(
        self,
        links: int,
        dof: int,
        *,
        fractionated: bool = False,
        multiple_joints: int | Literal["all"] = 0,
        where: ChainFilter | None = None,
        limit: int | None = None,
        offset: int = 0,
        sliders: int = 0,
    ) -> Iterator[ChainRecord]:
        """Stream a family's chains in the order of their ids.

        With `sliders`, each chain is followed by its valid placings of up to that many, fewest first.
        """
        limit, offset = plain(limit), plain(offset)
        for name, value in (("limit", limit or 0), ("offset", offset)):
            if type(value) is not int or value < 0:
                raise InputError(f"{name} is a whole number from 0, not {value!r}.")
        offset, limit = min(offset, sys.maxsize), limit and min(limit, sys.maxsize)
        where = where or ChainFilter()
        family = Family(links, dof, fractionated, multiple_joints)
        if most := _most_sliders(sliders, family):
            from catalog.analysis.slider_record import slider_records

            pinned = self.chains(**asdict(family), where=where)
            placed = (record for chain in pinned for record in slider_records(chain, most))
            return islice(islice(placed, offset, None), limit)
        if search := self._subchain_search(where):
            return search.chains(self._sizes(family), offset, limit)
        matches = self._matches(family, where)
        end = sum(matches.values()) if limit is None else offset + limit

        def stream() -> Iterator[ChainRecord]:
            before = 0
            for series, count in matches.items():
                first, last = max(offset - before, 0), min(end - before, count)
                if first < last:
                    yield from queries.read_chains(self._database, series, where, first, last - first)
                before += count

        return stream()

    def count(
        self,
        links: int,
        dof: int,
        *,
        fractionated: bool = False,
        multiple_joints: int | Literal["all"] = 0,
        where: ChainFilter | None = None,
        sliders: int = 0,
    ) -> int:
        """How many chains `chains` would give. Only sub-chains and sliders need them to be read."""
        family = Family(links, dof, fractionated, multiple_joints)
        where = where or ChainFilter()
        if most := _most_sliders(sliders, family):
            from catalog.analysis.sliders import distinct_placings

            pinned = self.chains(**asdict(family), where=where)
            return sum(1 for chain in pinned for _ in distinct_placings(chain, most, chain._generators))
        if search := self._subchain_search(where):
            return search.count(self._sizes(family))
        return sum(self._matches(family, where).values())

    def chain(self, chain_id: str) -> ChainRecord:
        """The chain with this id, such as "10-1-42"."""
        series, rank = parse_id(chain_id)
        if (row := self._stock.built().get(series)) is not None:
            size = row.chains
        else:
            from catalog.enumeration.counting import estimate_count

            # Counting first means that a wrong id builds nothing.
            self._stock.refuse_if_large(series.family, [series])
            size = estimate_count(series)
        if not 1 <= rank <= size:
            ids = f"run from {series.prefix}1 to {series.prefix}{size}" if size else "do not exist"
            raise InputError(f"There is no chain {chain_id}: ids of that kind {ids}.")
        self._stock.require(series.family, [series])
        with self._database.reading() as connection:
            return queries.read_chain(connection, series, rank)

    def find(self, chain: Chain) -> ChainRecord | None:
        """The catalogued chain that is isomorphic to this one, or None if no family holds such a chain."""
        require_chain(chain)
        closed = all(chain.degree(link) >= 2 for link in chain.names)
        if not closed or chain.links > MAX_FAMILY_LINKS:
            return None
        if rigid_subchain(chain) and (chain.multiple_joints or not is_truss(chain)):
            return None
        series = Series(chain.links, chain.dof, chain.multiple_joints, is_fractionated(chain))
        size = self._stock.require(series.family, [series])[series].chains
        maxcode = chain.maxcode
        with self._database.reading() as connection:
            return queries.find_chain(connection, series, size, maxcode)

    def stats(
        self,
        links: int | None = None,
        dof: int | None = None,
        *,
        fractionated: bool = False,
        multiple_joints: int | Literal["all"] = 0,
        where: ChainFilter | None = None,
    ) -> Statistics:
        """Counts by assortment, mobility type and Add-links: of a family, or of all that is built.

        With `where`, they are of the chains that pass it, which have to be read.
        """
        if links is None and dof is None:
            built = self._stock.built()
        elif links is None or dof is None:
            raise InputError("Name the family with both links and dof, or give neither.")
        else:
            family = Family(links, dof, fractionated, multiple_joints)
            built = self._stock.require(family, series_of(family))
        if not built:
            return NOTHING_BUILT
        if where is not None and where != ChainFilter():
            return tally({series: self._passing(series, row.chains, where) for series, row in built.items()})
        with self._database.reading() as connection:
            return statistics(connection, built)

    def assortments(
        self, links: int, dof: int, *, fractionated: bool = False, multiple_joints: int | Literal["all"] = 0
    ) -> dict[tuple[int, ...], int]:
        """The chains of each assortment, with a 0 for each simple-jointed assortment that has none here."""
        found = self.stats(
            links, dof, fractionated=fractionated, multiple_joints=multiple_joints
        ).by_assortment
        return {key: found.get(key, 0) for key in sorted({*assortments(links, dof), *found})}

    def verify(self, *, sample: int = 100, progress: Progress | None = None) -> Verification:
        """Check SQLite's integrity, every count, and `sample` chains of each series analysed afresh."""
        from catalog.store.verification import verify

        return verify(self._database, plain(sample), progress or no_progress)

    def _part(self, part: Chain | str) -> Chain:
        """The chain that an item of a filter's `contains` or `without` stands for."""
        if isinstance(part, str) and part not in self._parts:
            self._parts[part] = self.chain(part)
        return self._parts[part] if isinstance(part, str) else part

    def _subchain_search(self, where: ChainFilter) -> SubchainSearch | None:
        require(where, ChainFilter, "ChainFilter(…)")
        if not (where.contains or where.without):
            return None
        contains, without = (tuple(map(self._part, parts)) for parts in (where.contains, where.without))
        return SubchainSearch(self._database, where, contains, without, self._block_counts)

    def _passing(self, series: Series, size: int, where: ChainFilter) -> Iterator[ChainRecord]:
        if search := self._subchain_search(where):
            yield from search.chains({series: size}, 0, None)
            return
        with self._database.reading() as connection:
            count = queries.count_matches(connection, series, where)
        if count:
            yield from queries.read_chains(self._database, series, where, 0, count)

    def _sizes(self, family: Family) -> dict[Series, int]:
        return {series: row.chains for series, row in self._stock.require(family, series_of(family)).items()}

    def _matches(self, family: Family, where: ChainFilter) -> dict[Series, int]:
        built = self._stock.require(family, series_of(family))
        with self._database.reading() as connection:
            return {series: queries.count_matches(connection, series, where) for series in built}


def _most_sliders(sliders: int, family: Family) -> int:
    check_number("sliders", most := plain(sliders), 0)
    if most and not family.dof:
        raise InputError(
            "Baranov trusses, which have 0 dof, are catalogued with pins only.", option="sliders"
        )
    return int(most)
