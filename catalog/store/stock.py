"""Which series a catalog file holds, and the building of those that it lacks."""

from __future__ import annotations

import logging
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import Row

from catalog._shell import typed
from catalog.chains.family import Family, Series
from catalog.errors import NotBuiltError
from catalog.store import queries
from catalog.store.database import Database

if TYPE_CHECKING:
    from catalog.enumeration.workers import Progress

_log = logging.getLogger("catalog")


class Stock:
    def __init__(self, path: Path, database: Database) -> None:
        self._path, self._database = path, database

    def built(self) -> dict[Series, Row[Any]]:
        if not self._database.has_catalog():
            return {}
        with self._database.reading() as connection:
            return queries.whole_series(connection)

    def require(self, family: Family, wanted: list[Series]) -> dict[Series, Row[Any]]:
        """The rows of some series of a family, built now if need be."""
        built = self.built()
        if missing := [series for series in wanted if series not in built]:
            self.refuse_if_large(family, missing)
            _log.info("Building %s into %s, as it is not there yet.", family, self._path)
            self.build(family, missing, None, None, None)
            built = self.built()
        return {series: built[series] for series in wanted}

    def refuse_if_large(self, family: Family, missing: list[Series]) -> None:
        from catalog.store.forecast import is_small, why_never_built

        if reason := why_never_built(family, missing):
            raise NotBuiltError(reason)
        if not is_small(missing):
            db = (
                ""
                if self._path == Path("catalog.db") and "CATALOG_DB" not in os.environ
                else f" --db {typed(self._path)}"
            )
            raise NotBuiltError(
                "This family is not built yet, and is too large to build unasked.\n"
                f"Run: catalog build {family}{db}"
            )

    def build(
        self,
        family: Family,
        wanted: list[Series],
        workers: int | None,
        scheduler: str | None,
        progress: Progress | None,
    ) -> None:
        from catalog.enumeration.workers import worker_count
        from catalog.store.building import build_series, chains_so_far
        from catalog.store.forecast import forecast

        workers = worker_count(workers)
        built = self.built()
        if missing := [series for series in wanted if series not in built]:
            to_do = {series: chains_so_far(self._database, series) for series in missing}
            sizes = forecast(self._path, family, to_do, workers)
            self._database.create()
            for series, chains in sizes.items():
                build_series(self._database, series, chains, workers, scheduler, progress or no_progress)


def no_progress(stage: str, done: int, total: int) -> None:
    pass
