"""What a worker does with one shard of a build. It touches no database."""

import threading
from collections.abc import Iterator

from catalog._native import compiled_if_worthwhile, fingerprint
from catalog.enumeration.shards import Shard, shard_chains, sharding_method
from catalog.store.lines import MAX_LINE, analyse_chains

_CHAINS_A_CALL = 1024
LINES_A_CHUNK = 64
# A worker holds one shard's lines, so this bounds a build's memory.
CHAINS_A_SHARD = 16_384


def build_method() -> str:
    """Changes whenever the shards or their lines might."""
    return fingerprint(analyse_chains, analyse_shard, salt=sharding_method())


def analyse_shard(shard: Shard, stop: threading.Event | None = None) -> list[str]:
    """The shard's lines by descending maxcode, in chunks."""
    lines = [line for some in shard_lines(shard, stop) for line in some]
    lines.sort(reverse=True)
    return in_chunks(lines)


def shard_lines(shard: Shard, stop: threading.Event | None = None) -> Iterator[list[str]]:
    """The shard's lines, some at a time, until `stop` is set."""
    links, dof, multiple_joints, _ = shard.series
    analyse = compiled_if_worthwhile(analyse_chains)
    text = memoryview(bytearray(_CHAINS_A_CALL * MAX_LINE))
    for graph, chains in shard_chains(shard, stop):
        for start in range(0, len(chains), 2 * _CHAINS_A_CALL):
            if stop is not None and stop.is_set():
                return
            some = chains[start : start + 2 * _CHAINS_A_CALL]
            end = analyse(graph, some, len(some) // 2, links, dof, multiple_joints, text)
            yield str(text[: end - 1], "ascii").split("\n")


def in_chunks(lines: list[str]) -> list[str]:
    return ["\n".join(lines[start : start + LINES_A_CHUNK]) for start in range(0, len(lines), LINES_A_CHUNK)]
