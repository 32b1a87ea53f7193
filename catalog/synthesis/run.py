"""How long a search may run, where, and who hears from it."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real

from catalog.errors import InputError


def check_seconds(seconds: object) -> None:
    if seconds is not None and not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
        raise InputError(f"give a time above 0, not {seconds!r}.", option="seconds")


def _unheard(share: float, error: float, tried: int) -> None:
    pass


@dataclass(kw_only=True)
class Run:
    """Without `seconds` the work is fixed, and the `seed` alone decides what is found.

    `report` takes the share of the work that is done, the least error so far, and the geometries tried.
    """

    seconds: float | None = None
    seed: int = 0
    workers: int = 1
    scheduler: str | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    report: Callable[[float, float, int], None] = _unheard
    _started: float = field(default_factory=time.monotonic)

    def start(self) -> None:
        """Start the clock, once the kernels are compiled."""
        self._started = time.monotonic()

    @property
    def spent(self) -> float:
        """The share of `seconds` that has passed, or 0 if the work is fixed."""
        return 0.0 if self.seconds is None else (time.monotonic() - self._started) / self.seconds

    @property
    def over(self) -> bool:
        return self.stop.is_set() or self.spent >= 1
