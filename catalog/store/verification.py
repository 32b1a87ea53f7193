"""Checking a catalog file against SQLite's own rules, its own counts and a fresh computation."""

import json
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, select

from catalog.analysis.record import ChainRecord, analyse
from catalog.chains.binary_paths import binary_paths
from catalog.chains.chain import Chain
from catalog.chains.family import Family, Series
from catalog.enumeration.shards import count_shard, shards
from catalog.enumeration.workers import Progress
from catalog.errors import InputError
from catalog.store.database import DamageError, Database
from catalog.store.queries import read_chain, series_of_row, whole_series
from catalog.store.schema import chain_data, profiles, series_table

_PAGE = 20_000
_MAX_PROBLEMS = 20


@dataclass(frozen=True, slots=True)
class Verification:
    """What `Catalog.verify` has found.

    Attributes
    ----------
    problems
        A sentence for each fault.
    ok
        Whether there are none.
    chains
        The number of chains that were checked against the stored counts.
    recomputed
        The number of chains that were analysed afresh.
    unfinished
        The builds that were stopped. They are no fault, as queries never see them.

    Examples
    --------
    >>> from catalog import Catalog
    >>> db = Catalog()
    >>> _ = db.build(6, 1)
    >>> db.verify().ok
    True
    """

    problems: tuple[str, ...]
    chains: int
    recomputed: int
    unfinished: tuple[Family, ...]

    @property
    def ok(self) -> bool:
        return not self.problems

    def to_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "problems": list(self.problems),
            "chains": self.chains,
            "recomputed": self.recomputed,
            "unfinished": list(map(str, self.unfinished)),
        }


def verify(database: Database, sample: int, progress: Progress) -> Verification:
    if type(sample) is not int or sample < 0:
        raise InputError(f"sample is a whole number from 0, not {sample!r}.")
    if not database.has_catalog():
        raise InputError(f"There is no catalog at {database.path}.")
    with database.reading() as connection:
        faults = connection.exec_driver_sql(f"PRAGMA integrity_check({_MAX_PROBLEMS})").scalars().all()
        if faults != ["ok"]:
            return Verification(tuple(f"SQLite: {' '.join(fault.split())}" for fault in faults), 0, 0, ())
        built = whole_series(connection)
        stopped = connection.execute(select(series_table).where(series_table.c.unfinished.is_not(None))).all()
    problems: list[str] = []
    for series, row in built.items():
        try:
            problems += _check_counts(database, series, row, progress)
            problems += _check_sample(database, series, row.chains, sample)
        except (DamageError, ValueError, TypeError, LookupError):
            problems.append(f"{series.name}: some rows are missing or cannot be read.")
    return Verification(
        tuple(problems[:_MAX_PROBLEMS]),
        sum(row.chains for row in built.values()),
        sum(min(row.chains, sample) for row in built.values()),
        tuple(series_of_row(row).family for row in stopped),
    )


def _check_counts(database: Database, series: Series, summary: Row[Any], progress: Progress) -> Iterator[str]:
    """Every row against the totals, and the totals against a fresh enumeration."""
    expected = sum(map(count_shard, shards(series)))
    by_profile: Counter[int] = Counter()
    digits: Counter[str] = Counter()
    previous, ordered = None, True
    for number, (rank, maxcode, profile, add_links) in enumerate(_scan(database, series), 1):
        ordered &= rank == number and (previous is None or int(maxcode) < previous)
        previous = int(maxcode)
        by_profile[profile] += 1
        digits[add_links] += 1
        if number % _PAGE == 0:
            progress(f"Checking {series.name}", number, expected)
    if not by_profile.total() == summary.chains == expected:
        stored = by_profile.total()
        yield f"{series.name}: {stored:,} chains are stored and {summary.chains:,} recorded, of {expected:,}."
    if not ordered:
        yield f"{series.name}: the ranks do not run from 1 by descending maxcode."
    inversions: Counter[int] = Counter()
    for text, chains in digits.items():
        for digit in text.replace(".", ""):
            inversions[int(digit)] += chains
    if inversions != Counter(dict(enumerate(json.loads(summary.inversions_by_add_links)))):
        yield f"{series.name}: the stored inversions differ from their recorded counts."
    with database.reading() as connection:
        recorded = connection.execute(select(profiles).where(profiles.c.series == series.key)).all()
    if by_profile != Counter({row.first_rank: row.chains for row in recorded}):
        yield f"{series.name}: the profiles' counts differ from the stored chains."


def _scan(database: Database, series: Series) -> Iterator[Sequence[Any]]:
    chain = chain_data.c
    query = select(chain.rank, chain.maxcode, chain.profile, chain.add_links).where(
        chain.series == series.key
    )
    page = query = query.order_by(chain.rank).limit(_PAGE)
    while True:
        with database.reading() as connection:
            rows = connection.execute(page).all()
        if not rows:
            return
        yield from rows
        page = query.where(chain.rank > rows[-1].rank)


def _check_sample(database: Database, series: Series, chains: int, sample: int) -> Iterator[str]:
    """Random chains, decoded from their maxcodes and analysed in plain Python."""
    for rank in sorted(random.sample(range(1, chains + 1), min(sample, chains))):
        with database.reading() as connection:
            stored = read_chain(connection, series, rank)
            number = select(chain_data.c.profile).where(
                chain_data.c.series == series.key, chain_data.c.rank == rank
            )
            profile = connection.execute(
                select(profiles).where(
                    profiles.c.series == series.key, profiles.c.first_rank == number.scalar_subquery()
                )
            ).all()[0]
        fresh = analyse(Chain.from_maxcode(stored.maxcode, series.links))
        found = {**stored.to_dict(), "id": None, "orbits": stored.orbits}
        wanted = {**fresh.to_dict(), "orbits": fresh.orbits}
        wrong = {key for key in wanted if found[key] != wanted[key]} | _profile_faults(profile, fresh)
        if wrong:
            yield f"{stored.id}: wrong {', '.join(sorted(wrong))}."


def _profile_faults(profile: Row[Any], fresh: ChainRecord) -> set[str]:
    lengths = Counter(map(len, binary_paths(fresh)))
    holds = {
        "assortment": tuple(json.loads(profile.assortment)) == fresh.assortment,
        "max_degree": profile.max_degree == len(fresh.assortment) + 1,
        "binary_paths": Counter(dict(enumerate(json.loads(profile.binary_paths), 1))) == lengths,
        "add_links": profile.add_links == fresh.add_links,
    }
    return {name for name, right in holds.items() if not right}
