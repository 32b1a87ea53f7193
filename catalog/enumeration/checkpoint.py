"""The finished shards of a long count, kept in the user's cache so that the count can resume."""

import time
import zlib
from contextlib import suppress
from pathlib import Path

from catalog._native import cache_folders
from catalog.chains.family import Family, series_of
from catalog.enumeration.shards import Shard, sharding_method

_SAVE_SECONDS = 1.0


class Checkpoint:
    """A line for each shard, only ever appended. A short count never writes one."""

    def __init__(self, family: Family) -> None:
        name = f"count-{series_of(family)[-1].key}-{sharding_method()}"
        self._path: Path = next(cache_folders()) / name
        self._unsaved: list[str] = []
        self._saved_at = time.monotonic()

    def load(self) -> dict[tuple[int, int], int]:
        """The chains of each finished shard, by series key and shard number."""
        counts = {}
        with suppress(OSError):
            for line in self._path.read_text("ascii", errors="replace").splitlines():
                # A kill or a full disk can leave half a line, which must not pass for a smaller count.
                entry, _, check = line.rpartition(" ")
                if entry and check == _checksum(entry):
                    series, number, count = map(int, entry.split())
                    counts[series, number] = count
        return counts

    def add(self, shard: Shard, count: int) -> None:
        self._unsaved.append(f"{shard.series.key} {shard.number} {count}")
        if time.monotonic() - self._saved_at > _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        # A count that cannot be saved can still finish.
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="ascii") as file:
                file.write("".join(f"\n{entry} {_checksum(entry)}" for entry in self._unsaved))
        self._unsaved.clear()
        self._saved_at = time.monotonic()

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()


def _checksum(entry: str) -> str:
    return f"{zlib.crc32(entry.encode()):08x}"
