"""A search for designs, followed from the server.

It has a process of its own, as its Python, and above all a first compile, would keep the pages waiting for
the interpreter's lock. `search_worker` is the other side.
"""

import json
import os
import secrets
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from catalog import CatalogError
from catalog.web.faults import fault_of
from catalog.web.search_order import Order

# Seconds for a search to hand over its last designs, and for a first compile on a slow machine.
_GRACE, _COMPILE = 8.0, 600.0


class Search:
    def __init__(self, db: Path, order: Order) -> None:
        self.id, self._stopped = secrets.token_hex(8), False
        self._state: dict[str, Any] = {"share": 0, "tried": 0, "notices": [], "fault": None}
        self._state |= {"version": 0, "designs": [], "wait": None}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "catalog.web.search_worker", os.fspath(db)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[2]), *sys.path])},
        )
        self._sent = threading.Event()
        self._listener = threading.Thread(target=self._listen, args=(order,), name="search", daemon=True)
        self._listener.start()

    @property
    def running(self) -> bool:
        return self._listener.is_alive()

    def stop(self, grace: float = _GRACE) -> None:
        """End it: by closing its input, or else by force. What it has found stays."""
        self._stopped |= self.running
        if self._sent.wait(grace) and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()
            self._listener.join(grace)
        self._process.kill()
        self._listener.join()

    def state(self, known: int | None = None) -> dict[str, Any]:
        """The designs are left out if their `version` is the `known` one."""
        # Read first, so that a search that is said to have ended has its last designs with it.
        running = self.running
        state = self._state | {"id": self.id, "running": running, "stopped": self._stopped}
        return state | {"designs": None} if state["version"] == known else state

    def _listen(self, order: Order) -> None:
        process = self._process
        assert process.stdin and process.stdout
        deadline = threading.Timer(order.seconds + _COMPILE, process.kill)
        deadline.daemon = True
        deadline.start()
        with suppress(OSError), process:
            process.stdin.write(order.model_dump_json().encode() + b"\n")
            process.stdin.flush()
            self._sent.set()
            for line in process.stdout:
                # A process that is killed may leave half a line.
                if line.endswith(b"\n"):
                    self._state = self._state | json.loads(line)
        self._sent.set()
        deadline.cancel()
        if process.wait() and not self._stopped:
            failure = CatalogError("The search broke off. The server's terminal may say why.")
            self._state = self._state | {"fault": fault_of(failure).model_dump()}
