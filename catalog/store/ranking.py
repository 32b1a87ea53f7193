"""The second stage of a build: merge the sorted chunks of all shards into ranked rows.

Each step is one transaction over a bounded number of chunks, so memory stays flat, other programs get
their turn, and a build that is stopped loses one step at most.
"""

import json
from bisect import bisect_left
from collections import Counter
from itertools import zip_longest

from sqlalchemy import Connection, delete, insert, select, update

from catalog.analysis.mobility_types import MOBILITY_TYPES
from catalog.chains.family import Series
from catalog.store.lines import FIELDS
from catalog.store.schema import chunks, finished_shards, profiles, series_table
from catalog.store.shard_work import in_chunks

_CHUNKS_A_STEP = 768
_ROWS_A_STATEMENT = 100


def store_chunks(connection: Connection, series: Series, texts: list[str]) -> None:
    if texts:
        rows = [(series.key, text[: text.index("\t")], text) for text in texts]
        connection.exec_driver_sql("INSERT INTO build_chunk VALUES (?, ?, ?)", rows)


def rank_some(connection: Connection, series: Series) -> int:
    """Rank the greatest of the series' unranked chains. Returns how many are ranked in all."""
    lines, last_step = _take_greatest(connection, series, _CHUNKS_A_STEP)
    this_series = series_table.c.key == series.key
    ranked, tally = connection.execute(
        select(series_table.c.chains, series_table.c.inversions_by_add_links).where(this_series)
    ).one()
    cells: list[str] = "\t".join(lines).split("\t") if lines else []
    _insert_chains(connection, series, ranked + 1, cells)

    digits = "".join(cells[5::FIELDS])
    counts = [digits.count(str(digit)) for digit in range(10)]
    totals = [sum(pair) for pair in zip_longest(json.loads(tally), counts, fillvalue=0)]
    while len(totals) > 1 and not totals[-1]:
        totals.pop()
    changes = {"chains": ranked + len(lines), "inversions_by_add_links": compact_json(totals)}
    if last_step:
        changes["unfinished"] = None
        connection.execute(delete(finished_shards).where(finished_shards.c.series == series.key))
    connection.execute(update(series_table).where(this_series).values(changes))
    return int(ranked) + len(lines)


def compact_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _take_greatest(connection: Connection, series: Series, count: int) -> tuple[list[str], bool]:
    """Remove and return the lines that nothing left can come before, and whether that was all."""
    own = chunks.c.series == series.key
    query = select(chunks.c.first_maxcode, chunks.c.lines).where(own).order_by(chunks.c.first_maxcode.desc())
    taken = connection.execute(query.limit(count + 1)).all()
    bound = taken[count].first_maxcode if len(taken) > count else ""
    lines = [line for chunk in taken[:count] for line in chunk.lines.split("\n")]
    lines.sort(reverse=True)
    safe = bisect_left(lines, True, key=lambda line: line < bound)
    connection.execute(delete(chunks).where(own, chunks.c.first_maxcode > bound))
    store_chunks(connection, series, in_chunks(lines[safe:]))
    return lines[:safe], not bound


def _insert_chains(connection: Connection, series: Series, first_rank: int, cells: list[str]) -> None:
    values: list[object] = list(cells)
    values[1::FIELDS] = _profile_numbers(connection, series, first_rank, cells[1::FIELDS])
    # Many rows a statement, with no tuple for each, is what makes this fast.
    step = _ROWS_A_STATEMENT * FIELDS
    batches = [
        (first_rank + start // FIELDS, *values[start : start + step]) for start in range(0, len(values), step)
    ]
    for same_size in filter(None, (batches[:-1], batches[-1:])):
        rows = (
            f"({series.key:d}, ?1 + {row}, ltrim(?, '0'){', ?' * (FIELDS - 1)})"
            for row in range(len(same_size[0]) // FIELDS)
        )
        connection.exec_driver_sql(f"INSERT INTO chain_data VALUES {', '.join(rows)}", same_size)


def _profile_numbers(connection: Connection, series: Series, first_rank: int, texts: list[str]) -> list[int]:
    """Count these chains into their profiles, and give each chain's profile."""
    stored = {
        _profile_text(row.assortment, row.binary_paths, row.mobility_type, row.planar, row.add_links): row
        for row in connection.execute(select(profiles).where(profiles.c.series == series.key))
    }
    firsts = dict(zip(reversed(texts), range(first_rank + len(texts) - 1, 0, -1), strict=False))
    rows = []
    for text, count in Counter(texts).items():
        if text in stored:
            firsts[text] = stored[text].first_rank
            count += stored[text].chains
        rows.append(
            {"series": series.key, "first_rank": firsts[text], "chains": count, **profile_columns(text)}
        )
    if rows:
        connection.execute(insert(profiles).prefix_with("OR REPLACE"), rows)
    return list(map(firsts.__getitem__, texts))


def profile_columns(text: str) -> dict[str, object]:
    assortment, paths, kind, planar, add_links = json.loads(text)
    return {
        "assortment": compact_json(assortment),
        "max_degree": len(assortment) + 1,
        "binary_paths": compact_json(paths),
        "mobility_type": MOBILITY_TYPES[kind],
        "planar": bool(planar),
        "add_links": add_links,
    }


def _profile_text(assortment: str, paths: str, mobility_type: str, planar: bool, add_links: int) -> str:
    return f"[{assortment},{paths},{MOBILITY_TYPES.index(mobility_type)},{planar:d},{add_links}]"
