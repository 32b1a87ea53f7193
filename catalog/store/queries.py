"""Reading chains. A whole series never changes, so a long listing can be read a page at a time."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, Select, and_, func, select

from catalog.analysis.record import ChainRecord, Inversion
from catalog.chains.assortments import trimmed
from catalog.chains.family import Series
from catalog.store.database import DamageError, Database
from catalog.store.filters import ChainFilter
from catalog.store.schema import chain_data, profiles, series_table

_PAGE = 500


def whole_series(connection: Connection) -> dict[Series, Row[Any]]:
    """The rows of the series that are built, in listing order."""
    query = select(series_table).where(series_table.c.unfinished.is_(None)).order_by(series_table.c.key)
    return {series_of_row(row): row for row in connection.execute(query)}


def series_of_row(row: Row[Any]) -> Series:
    return Series(row.links, row.dof, row.multiple_joints, row.fractionated)


def count_matches(connection: Connection, series: Series, where: ChainFilter) -> int:
    return connection.scalar(select(func.sum(profiles.c.chains)).where(*_conditions(series, where))) or 0


def read_chains(
    database: Database, series: Series, where: ChainFilter, offset: int, count: int
) -> Iterator[ChainRecord]:
    """`count` matching chains after the first `offset`, by rank. There must be that many."""
    conditions = _conditions(series, where)
    matching = select(profiles.c.first_rank).where(*conditions).correlate(None)
    query = _records(series).where(chain_data.c.profile.in_(matching)).order_by(chain_data.c.rank)
    with database.reading() as connection:
        if len(conditions) == 1:
            start, offset = offset + 1, 0
        else:
            start = connection.execute(matching.order_by(profiles.c.first_rank).limit(1)).scalar_one()
    while count > 0:
        with database.reading() as connection:
            page = query.where(chain_data.c.rank >= start).offset(offset).limit(min(count, _PAGE))
            rows = connection.execute(page).all()
        if not rows:
            raise damaged(series)
        yield from (record_of(series, row) for row in rows)
        start, offset, count = rows[-1].rank + 1, 0, count - len(rows)


def read_block(
    connection: Connection, series: Series, where: ChainFilter, ranks: range, *, joints_only: bool = False
) -> Sequence[Row[Any]]:
    """The rows among these ranks whose profile passes the filter."""
    chain = chain_data.c
    query = select(chain.joints).where(chain.series == series.key) if joints_only else _records(series)
    if len(conditions := _conditions(series, where)) > 1:
        matching = select(profiles.c.first_rank).where(*conditions).correlate(None)
        query = query.where(chain.profile.in_(matching))
    query = query.where(chain.rank.between(ranks[0], ranks[-1])).order_by(chain.rank)
    return connection.execute(query).all()


def read_chain(connection: Connection, series: Series, rank: int) -> ChainRecord:
    row = connection.execute(_records(series).where(chain_data.c.rank == rank)).first()
    if row is None:
        raise damaged(series)
    return record_of(series, row)


def find_chain(connection: Connection, series: Series, chains: int, maxcode: int) -> ChainRecord:
    """Ranks follow the maxcode, so bisection does the work of an index."""
    low, high = 1, chains
    while low <= high:
        middle = (low + high) // 2
        record = read_chain(connection, series, middle)
        if record.maxcode == maxcode:
            return record
        low, high = (middle + 1, high) if record.maxcode > maxcode else (low, middle - 1)
    raise damaged(series)


def _conditions(series: Series, where: ChainFilter) -> list[ColumnElement[bool]]:
    """The filter as conditions on profiles. The first picks the series."""
    profile = profiles.c
    conditions = [profile.series == series.key]
    if where.assortment is not None:
        conditions.append(profile.assortment == f"[{','.join(map(str, trimmed(where.assortment)))}]")
    for name in ("mobility_type", "planar", "add_links"):
        if getattr(where, name) is not None:
            conditions.append(profile[name] == getattr(where, name))
    if where.max_add_links is not None:
        conditions.append(profile.add_links <= where.max_add_links)
    if where.max_degree is not None:
        conditions.append(profile.max_degree <= where.max_degree)
    for length, least in Counter(where.binary_paths).items():
        conditions.append(func.json_extract(profile.binary_paths, f"$[{length - 1}]") >= least)
    return conditions


def _records(series: Series) -> Select[Any]:
    chain = chain_data.c
    its_profile = and_(profiles.c.series == chain.series, profiles.c.first_rank == chain.profile)
    # An outer join keeps SQLite from starting at the profiles and sorting afterwards.
    return (
        select(chain_data, profiles.c.mobility_type, profiles.c.planar)
        .outerjoin_from(chain_data, profiles, its_profile)
        .where(chain.series == series.key)
    )


def record_of(series: Series, row: Sequence[Any]) -> ChainRecord:
    _, rank, maxcode, _, joints, automorphisms, orbits, least, grounded, upper, mobility_type, planar = row
    names = tuple(range(1, series.links + 1))
    upper, _, assemblies = str(upper).partition(",")
    try:
        record = ChainRecord(
            tuple(map(tuple, json.loads(joints))),
            names,
            id=f"{series.prefix}{rank}",
            maxcode=int(maxcode),
            mobility_type=mobility_type,
            planar=planar,
            automorphisms=automorphisms,
            orbits=tuple(letter - ord("a") + 1 for letter in orbits.encode()),
            inversions=tuple(
                Inversion(frame, int(anywhere), None if on_frame == "-" else int(on_frame))
                for frame, anywhere, on_frame in zip(names, least, grounded, strict=True)
                if anywhere != "."
            ),
            upper=upper or "1" * (series.links * (series.links - 1) // 2),
        )
        if assemblies:
            record.assemblies = int(assemblies)
    except (ValueError, TypeError):
        raise damaged(series) from None
    return record


def damaged(series: Series) -> DamageError:
    return DamageError(f"The catalog's chains of {series.family} are damaged. Check it with: catalog verify")
