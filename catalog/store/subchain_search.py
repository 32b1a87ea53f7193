"""The filters that SQL cannot apply. A kernel reads the stored joints, a block of ranks at a time."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any, TypeAlias

from sqlalchemy import Row

from catalog._native import Bytes, Ints, compiled, int_vector, ints, kernel, tail
from catalog.analysis.containment import Host, fill_near, match, pattern_table, read_pattern
from catalog.analysis.record import ChainRecord
from catalog.chains.chain import Chain
from catalog.chains.family import Series
from catalog.chains.maxcode import UNLIMITED
from catalog.store import queries
from catalog.store.database import Database
from catalog.store.filters import ChainFilter

BlockCounts: TypeAlias = dict[Hashable, dict[tuple[Series, int], int]]
"""For the latest searches, the matches in each block that was read. With them a later page comes at once."""

_BLOCK = 2000
_SEARCHES_KEPT = 16
_CHAINS_IN_PYTHON = 100
_MOST_JOINTS = 32
_NEWLINE, _CLOSE, _ZERO, _NINE = b"\n]09"


class SubchainSearch:
    """The chains that pass `where`, contain each of `contains` and none of `without`."""

    def __init__(
        self,
        database: Database,
        where: ChainFilter,
        contains: Sequence[Chain],
        without: Sequence[Chain],
        known: BlockCounts,
    ) -> None:
        self._database, self._where = database, where
        tables = [pattern_table(part) for part in (*contains, *without)]
        self._tables = int_vector(chain.from_iterable(table for table, _ in tables))
        self._wanted, self._parts = len(contains), len(tables)
        # A result is a row's number, and then the image of each wanted chain.
        self._width = 1
        self._columns: list[list[tuple[Any, int]]] = []
        for part, (_, places) in zip(contains, tables, strict=False):
            self._columns.append(
                [(name, self._width + at) for name, at in zip(part.names, places, strict=True)]
            )
            self._width += part.links
        key = (replace(where, contains=(), without=()), self._wanted, self._tables.tobytes())
        for old in list(known)[:-_SEARCHES_KEPT]:
            known.pop(old, None)
        self._counts = known.setdefault(key, {})

    def count(self, sizes: Mapping[Series, int]) -> int:
        return sum(self._count(*block) for block in _blocks(sizes))

    def chains(self, sizes: Mapping[Series, int], offset: int, limit: int | None) -> Iterator[ChainRecord]:
        def stream(skip: int) -> Iterator[ChainRecord]:
            for block in _blocks(sizes):
                if skip and (count := self._count(*block)) <= skip:
                    skip -= count
                else:
                    yield from self._records(*block, skip)
                    skip = 0

        return islice(stream(offset), limit)

    def _count(self, series: Series, size: int, ranks: range) -> int:
        if (series, ranks.start) not in self._counts:
            with self._database.reading() as connection:
                rows = queries.read_block(connection, series, self._where, ranks, joints_only=True)
            self._counts[series, ranks.start] = len(self._search(series, size, rows)) // self._width
        return self._counts[series, ranks.start]

    def _records(self, series: Series, size: int, ranks: range, skip: int) -> Iterator[ChainRecord]:
        if self._counts.get((series, ranks.start)) == 0:
            return
        with self._database.reading() as connection:
            rows = queries.read_block(connection, series, self._where, ranks)
        results = self._search(series, size, rows)
        self._counts[series, ranks.start] = len(results) // self._width
        for at in range(skip * self._width, len(results), self._width):
            record = queries.record_of(series, rows[results[at]])
            record.matches = tuple(
                [{name: results[at + column] + 1 for name, column in columns} for columns in self._columns]
            )
            yield record

    def _search(self, series: Series, size: int, rows: Sequence[Row[Any]]) -> list[int]:
        if not rows:
            return []
        column = rows[0]._fields.index("joints")
        text = "".join([f"{row[column]}\n" for row in rows])
        if text.count("\n") != len(rows):
            raise queries.damaged(series)
        letters = memoryview(bytearray(text, "ascii", "replace")).cast("b")
        results = ints(len(rows) * self._width)
        run = _search_rows if size <= _CHAINS_IN_PYTHON else compiled(_search_rows)
        length = run(letters, len(rows), series.links, self._tables, self._wanted, self._parts, results)
        if length < 0:
            raise queries.damaged(series)
        return list(results[:length])


def _blocks(sizes: Mapping[Series, int]) -> Iterator[tuple[Series, int, range]]:
    for series, size in sizes.items():
        for first in range(1, size + 1, _BLOCK):
            yield series, size, range(first, first + _BLOCK)


@kernel
def _search_rows(
    text: Bytes, rows: int, links: int, tables: Ints, wanted: int, parts: int, results: Ints
) -> int:
    """Write a result for each line that has the first `wanted` patterns and none of the rest.

    Returns the length of the results, or −1 if a line is not a list of joints.
    """
    near, joints, unwanted = ints(links), ints(_MOST_JOINTS), ints(links)
    at = length = 0
    for row in range(rows):
        at, count = _read_joints(text, at, links, joints)
        if count < 0:
            return -1
        host = Host(near, joints, links, count)
        fill_near(host)
        part, start, end = 0, 0, length + 1
        while part < parts:
            pattern = read_pattern(tail(tables, start))
            if part < wanted:
                if not match(host, pattern, tail(results, end), UNLIMITED):
                    break
                end += pattern.links
            elif match(host, pattern, unwanted, UNLIMITED):
                break
            part, start = part + 1, start + 2 + 2 * pattern.links + pattern.joint_count
        if part == parts:
            results[length], length = row, end
    return length


@kernel
def _read_joints(text: Bytes, at: int, links: int, joints: Ints) -> tuple[int, int]:
    """Read a line such as [[1,2],[1,3]] into masks. Returns where the next begins, and how many there are."""
    count = number = joint = 0
    while text[at] != _NEWLINE:
        if _ZERO <= text[at] <= _NINE:
            number = 10 * number + text[at] - _ZERO
            if number > links or count == _MOST_JOINTS:
                return at, -1
        else:
            joint, number = joint | 1 << number >> 1, 0
            if text[at] == _CLOSE and joint:
                joints[count], joint = joint, 0
                count += 1
        at += 1
    return at + 1, count
