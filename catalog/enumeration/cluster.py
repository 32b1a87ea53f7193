"""Running shards on Dask Distributed. Workers only compute; their results come back to the client."""

import hashlib
import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from catalog._native.cache import source_bytes
from catalog.enumeration.work import Job, Result, Work
from catalog.errors import CatalogError, InputError

_log = logging.getLogger("catalog")

_NO_WORKERS = "The scheduler has no workers. Waiting for one: dask worker %s"
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5


def run_on_cluster(
    work: Work[Job, Result], shards: Sequence[Job], address: str, ahead: int
) -> Generator[tuple[Job, Result], None, None]:
    """Each shard with its result. The scheduler runs the shards of a lost worker again."""
    with _session(address) as client:
        from distributed import wait

        version = _version()
        waiting = iter(shards)
        running: dict[Any, Job] = {}
        threads = -1
        while True:
            # Asked each round, as workers may join or leave.
            before, threads = threads, sum(client.nthreads().values())
            if not threads and before:
                _log.warning(_NO_WORKERS, address)
            more = list(islice(waiting, max(4 * ahead * max(threads, 1) - len(running), 0)))
            futures = client.map(_run, more, work=work, version=version, pure=False)
            running.update(zip(futures, more, strict=True))
            if not running:
                return
            try:
                done = list(wait(list(running), _POLL_SECONDS, return_when="FIRST_COMPLETED").done)
            except TimeoutError:
                continue
            for future, result in zip(done, client.gather(done), strict=True):
                yield running.pop(future), result


@contextmanager
def cluster_queue(
    work: Work[Job, Result], address: str
) -> Iterator[tuple[Callable[[Job], Callable[[], Result]], int]]:
    """A function that starts a job and returns how to wait for it, and the number of threads there are."""
    with _session(address) as client:
        version, threads = _version(), sum(client.nthreads().values())
        if not threads:
            _log.warning(_NO_WORKERS, address)
        yield (lambda job: client.submit(_run, job, work, version, pure=False).result), max(threads, 2)


@contextmanager
def _session(address: str) -> Iterator[Any]:
    with closing(_connect(address)) as client, client.as_current():
        from distributed import KilledWorker

        try:
            yield client
        except ImportError as error:
            raise CatalogError(
                f"A worker cannot run shards ({error}). Install mechanism-catalog there."
            ) from None
        except KilledWorker:
            raise CatalogError(
                "Several workers died on one shard. Give them more memory, and run again."
            ) from None
        except (OSError, CancelledError):
            raise CatalogError(f"Lost the scheduler at {address}. Run again to resume.") from None


def _connect(address: str) -> Any:
    if not address.strip():
        raise InputError("The scheduler's address is empty. It looks like tcp://HOST:8786.")
    try:
        from distributed import Client
    except ImportError:
        raise CatalogError(
            "A cluster needs Dask. Install this package with its extra: '.[cluster]'."
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"{address!r} is not a scheduler's address, such as tcp://HOST:8786: {error}"
        ) from None
    except OSError:
        raise CatalogError(
            f"No Dask scheduler answers at {address}. Start one with: dask scheduler"
        ) from None


@cache
def _version() -> str:
    """A digest of the package's source, the same for a wheel and for a clone with any line ends."""
    package = Path(__file__).parents[1]
    files = (path for path in package.rglob("*.py") if path.relative_to(package).parts[0] != "migrations")
    return hashlib.sha256(b"".join(sorted(map(source_bytes, files)))).hexdigest()


def _run(shard: Job, work: Work[Job, Result], version: str) -> Result:
    if _version() != version:
        raise CatalogError(
            "A worker has another version of mechanism-catalog. Install the same one everywhere."
        )
    return work(shard, None)
