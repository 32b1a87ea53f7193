"""Every chain of the small families, from a brute-force program that shares nothing with the product."""

import json
from pathlib import Path

_FOLDER = Path(__file__).parent / "chains"

FAMILIES = sorted(tuple(map(int, path.stem.split("-"))) for path in _FOLDER.glob("*.jsonl"))


def reference_chains(links, dof):
    """By descending maxcode, fractionated ones included."""
    return [json.loads(line) for line in (_FOLDER / f"{links}-{dof}.jsonl").read_text().splitlines()]
