"""A search for designs, which runs beside the requests that ask how it is doing."""

import logging
import secrets
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from catalog import CatalogError, mechanism_to_dict, solve
from catalog.formats.design_files import ready_mechanism
from catalog.synthesis.design import Design
from catalog.synthesis.target import Target
from catalog.web.faults import Fault, fault_of
from catalog.web.notices import noticing
from catalog.web.playback import Track, cycle_track

_STEPS = 91


class Search:
    """`run` is `synthesize`, lacking only its `stop` and `progress`."""

    def __init__(self, target: Target, run: Callable[..., list[Design]]) -> None:
        self.id, self.stop = secrets.token_hex(8), threading.Event()
        self._target, self._lock = target, threading.Lock()
        self._share, self._tried = 0.0, 0
        self._found: tuple[int, list[Design]] = (0, [])
        self._shown: dict[Design, dict[str, Any]] = {}
        self._fault: Fault | None = None
        self._notices: list[str] = []
        self._thread = threading.Thread(target=self._run, args=(run,), name="search", daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def end(self, patience: float) -> None:
        """Stop it, and wait at most so many seconds for that."""
        self.stop.set()
        self._thread.join(patience)

    def state(self, known: int | None = None) -> dict[str, Any]:
        """The designs are left out if their `version` is the `known` one."""
        # Read first, so that a search that is said to have ended has its last designs with it.
        running = self.running
        version, designs = self._found
        return {
            "id": self.id,
            "running": running,
            "stopped": self.stop.is_set(),
            "share": self._share,
            "tried": self._tried,
            "notices": list(self._notices),
            "fault": self._fault,
            "version": version,
            "designs": None if version == known else self._records(designs),
        }

    def _run(self, run: Callable[..., list[Design]]) -> None:
        with noticing() as self._notices:
            try:
                designs = run(stop=self.stop, progress=self._progress)
                self._progress(1.0, designs, self._tried)
            except CatalogError as error:
                self._fault = fault_of(error)
            except Exception:
                logging.getLogger(__name__).exception("The search failed.")
                self._fault = fault_of(CatalogError("The search failed. The server's terminal says how."))

    def _progress(self, share: float, designs: list[Design], tried: int) -> None:
        self._share, self._tried = min(float(share), 1.0), int(tried)
        version, before = self._found
        if list(designs) != before:
            self._found = version + 1, list(designs)

    def _records(self, designs: list[Design]) -> list[dict[str, Any]]:
        """A design's poses are worked out when a page first asks for it, at no cost to the search."""
        with self._lock:
            self._shown = {each: self._shown.get(each) or _record(each, self._target) for each in designs}
            return list(self._shown.values())


def _record(design: Design, target: Target) -> dict[str, Any]:
    mechanism = ready_mechanism(design, target)
    if len(mechanism.inputs) > 1:
        track = cycle_track(mechanism, design.inputs, steps=_STEPS)
    else:
        turns = target.rules.full_turn
        first, last = (0, 360) if turns else (design.inputs.min(), design.inputs.max())
        motion = solve(design.mechanism, np.linspace(first, last, _STEPS))
        track = Track(motion, motion.inputs, turns)
    return design.to_dict() | {"mechanism": mechanism_to_dict(mechanism), "track": track.to_dict()}
