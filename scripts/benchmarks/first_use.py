"""What a newcomer waits for: each command with an empty compile cache, beside the same with a full one."""

import math
import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

from scripts.benchmarks.timing import Comparison, best_time, catalog

# Each with the most that the ratio may be.
_COMMANDS = {
    "build --links 10 --dof 1": 5,
    "solve four-bar": 5,
    "forces knuckle-press": 5,
    "draw jansen -o jansen.svg": 5,
    "solve stephenson": 5,
    "solve excavator": 5,
    "forces backhoe": 5,
    "workspace excavator": math.inf,
    "synthesize straight-line": 4,
}


def run(folder: Path) -> Iterator[Comparison]:
    def as_newcomer(line: str, *, cold: bool) -> None:
        own = Path(tempfile.mkdtemp(dir=folder))
        settings = {"CATALOG_DB": str(own / "catalog.db")} | ({"CATALOG_CACHE": str(own)} if cold else {})
        with patch.dict(os.environ, settings):
            catalog(*(own / word if word.endswith(".svg") else word for word in line.split()))

    for line, most in _COMMANDS.items():
        cold, warm = (best_time(partial(as_newcomer, line, cold=cold), 2) for cold in (True, False))
        yield Comparison(f"{line}, empty cache", cold, "Full cache", warm, most)
