"""Building a series: analyse its shards, keep each as it finishes, then rank the chains.

Every transaction first looks at what the file holds, so a build can be stopped at any moment or run twice
at once. A series counts as built only when the last transaction clears its `unfinished` mark.
"""

import logging
import time
from contextlib import closing

from sqlalchemy import Connection, delete, func, insert, select

from catalog.chains.family import Series
from catalog.enumeration.shards import Shard, even_shards
from catalog.enumeration.workers import Progress, run_shards
from catalog.errors import CatalogError
from catalog.store.database import Database
from catalog.store.ranking import rank_some, store_chunks
from catalog.store.schema import chain_data, chunks, finished_shards, profiles, series_table
from catalog.store.shard_work import CHAINS_A_SHARD, LINES_A_CHUNK, analyse_shard, build_method

_log = logging.getLogger("catalog")

# Finished shards are committed together, since a commit waits for the disk.
_COMMIT_SECONDS = 0.5
_COMMIT_CHUNKS = 512


def build_series(
    database: Database, series: Series, chains: int, workers: int, scheduler: str | None, progress: Progress
) -> None:
    """Build a series of roughly so many chains, or what is left of it."""
    method = build_method()
    with database.writing() as connection:
        finished = _begin(connection, series, method)
    if finished is None:
        return
    every = even_shards(series, CHAINS_A_SHARD)
    if finished:
        _log.info("Resuming: %d of %d shards are done already.", len(finished), len(every))
    pending = [shard for shard in every if shard.number not in finished]

    unsaved: list[tuple[Shard, list[str]]] = []
    saved_at = time.monotonic()
    with closing(run_shards(analyse_shard, pending, workers, scheduler, ahead=2)) as results:
        for done, result in enumerate(results, len(finished) + 1):
            unsaved.append(result)
            due = time.monotonic() - saved_at > _COMMIT_SECONDS or done == len(every)
            if due or sum(len(texts) for _, texts in unsaved) > _COMMIT_CHUNKS:
                with database.writing() as connection:
                    if not _is_unfinished(connection, series, method):
                        return
                    _save(connection, unsaved)
                unsaved, saved_at = [], time.monotonic()
            progress(f"Analysing {series.name}", done, len(every))

    while True:
        with database.writing() as connection:
            if not _is_unfinished(connection, series, method):
                return
            ranked = rank_some(connection, series)
        progress(f"Ranking {series.name}", ranked, max(chains, ranked))


def chains_so_far(database: Database, series: Series) -> int:
    """Roughly how many chains a stopped build has stored, ranked or not."""
    if not database.has_catalog():
        return 0
    with database.reading() as connection:
        ranked = connection.scalar(select(series_table.c.chains).where(series_table.c.key == series.key))
        waiting = connection.scalar(select(func.count()).where(chunks.c.series == series.key))
    return (ranked or 0) + (waiting or 0) * LINES_A_CHUNK


def _begin(connection: Connection, series: Series, method: str) -> set[int] | None:
    """Start the series or take it up again. Returns its finished shards, or None if it is whole."""
    mark = connection.execute(
        select(series_table.c.unfinished).where(series_table.c.key == series.key)
    ).first()
    if mark is not None and mark.unfinished is None:
        return None
    if mark is None or mark.unfinished != method:
        # Another version's shards may divide the chains differently.
        for table in (chunks, finished_shards, chain_data, profiles):
            connection.execute(delete(table).where(table.c.series == series.key))
        row = {"key": series.key, "prefix": series.prefix, "chains": 0, "inversions_by_add_links": "[0]"}
        connection.execute(
            insert(series_table).prefix_with("OR REPLACE"), {**series._asdict(), **row, "unfinished": method}
        )
    return set(
        connection.scalars(select(finished_shards.c.number).where(finished_shards.c.series == series.key))
    )


def _is_unfinished(connection: Connection, series: Series, method: str) -> bool:
    mark = connection.scalar(select(series_table.c.unfinished).where(series_table.c.key == series.key))
    if mark not in (None, method):
        raise CatalogError("Another version of mechanism-catalog has taken over this build. Let it finish.")
    return mark is not None


def _save(connection: Connection, results: list[tuple[Shard, list[str]]]) -> None:
    for shard, texts in results:
        mark = {"series": shard.series.key, "number": shard.number}
        if connection.execute(insert(finished_shards).prefix_with("OR IGNORE"), mark).rowcount:
            store_chunks(connection, shard.series, texts)
