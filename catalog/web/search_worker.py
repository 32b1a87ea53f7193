"""The process of one search. It reads its order as a line of JSON, and writes such a line for each change.

The end of its input stops it, so it cannot outlive the server.
"""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from catalog import Catalog, CatalogError, mechanism_to_dict, solve, synthesize
from catalog._native.waiting import showing_compiles
from catalog.enumeration.workers import worker_count
from catalog.formats.design_files import ready_mechanism
from catalog.synthesis.design import Design
from catalog.synthesis.target import Target
from catalog.web.faults import fault_of
from catalog.web.notices import noticing
from catalog.web.outlines import carried_outline
from catalog.web.playback import Track, cycle_track
from catalog.web.search_order import Order

_DESIGNS = 8
_STEPS = 91


class _Reporter:
    def __init__(self, target: Target, notices: list[str]) -> None:
        self._target, self._notices = target, notices
        self._records: dict[Design, dict[str, Any]] = {}
        self._version = self.tried = 0

    def __call__(self, share: float, designs: list[Design], tried: int) -> None:
        self.tried = int(tried)
        news = {"share": min(float(share), 1), "tried": self.tried, "notices": self._notices}
        if designs != list(self._records):
            self._records = {each: self._records.get(each) or _record(each, self._target) for each in designs}
            self._version += 1
            news |= {"version": self._version, "designs": list(self._records.values())}
        _tell(news)


def main() -> None:
    # Ctrl-C is for the server, which then closes the input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    order = Order.model_validate_json(sys.stdin.buffer.readline())
    target, stop = order.checked_target(), _end_of_input()
    with noticing() as notices, showing_compiles(_compiling), Catalog(sys.argv[1]) as db:
        report = _Reporter(target, notices)
        try:
            designs = synthesize(
                db,
                target,
                **order.model_dump(include={"max_links", "links", "sliders", "seconds", "seed"}),
                task=order.checked_task(),
                stackable=order.stack and (order.parts.model_dump(exclude_none=True) or True),
                limit=_DESIGNS,
                # One core is left for the pages.
                workers=max(worker_count(None) - 1, 1),
                stop=stop,
                progress=report,
            )
            report(1, designs, report.tried)
        except CatalogError as error:
            _tell({"fault": fault_of(error).model_dump()})


@contextmanager
def _compiling() -> Iterator[Callable[[str, int, int], None]]:
    try:
        yield lambda words, done, total: _tell({"wait": {"words": words, "share": done / max(total, 1)}})
    finally:
        _tell({"wait": None})


def _end_of_input() -> threading.Event:
    # On Windows, a read that waits on the standard input itself can hold up the loading of libraries.
    pipe, ended = os.dup(0), threading.Event()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def wait() -> None:
        os.read(pipe, 1)
        ended.set()

    threading.Thread(target=wait, daemon=True).start()
    return ended


def _tell(news: dict[str, Any]) -> None:
    try:
        # In one write, since a compile may report from another thread.
        sys.stdout.write(json.dumps(news, allow_nan=False) + "\n")
        sys.stdout.flush()
    except OSError:
        # The server has gone.
        os._exit(1)


def _record(design: Design, target: Target) -> dict[str, Any]:
    """With the poses that a page plays, and the mechanism as the editor should open it."""
    mechanism = ready_mechanism(design, target)
    if len(mechanism.inputs) > 1:
        track = cycle_track(mechanism, design.course[1] if design.course else design.inputs, steps=_STEPS)
    else:
        turns = target.rules.full_turn
        first, last = (0, 360) if turns else (design.inputs.min(), design.inputs.max())
        motion = solve(design.mechanism, np.linspace(first, last, _STEPS))
        track = Track(motion, motion.inputs, turns)
    shown = {"mechanism": mechanism_to_dict(mechanism), "track": track.to_dict()}
    return design.to_dict() | shown | {"outline": carried_outline(design, target)}


if __name__ == "__main__":
    main()
