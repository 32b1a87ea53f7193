"""Time the product beside its peers, in one run, and print each ratio against its target.

    python3 scripts/run.py python -m scripts.benchmark [PART ...]

Needs Debian's `nauty`, and for the solver `pip install -e ".[benchmark]"`. Run it on an idle machine.
"""

import argparse
import compileall
import math
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from catalog import compile_kernels

USUAL = [
    "small",
    "large",
    "selection",
    "questions",
    "trusses",
    "solver",
    "couplings",
    "many",
    "forces",
    "machines",
    "parts",
    "web",
]
# These take minutes each.
PARTS = [*USUAL, "first_use", "synthesis", "building", "duty", "record"]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default: all but the last five"
    )
    parts = parser.parse_args().parts or USUAL
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)!r}")
    # An installed package has its bytecode, and PYTHONDONTWRITEBYTECODE would otherwise slow every start.
    compileall.compile_dir(Path(__file__).parent.parent / "catalog", quiet=1)
    compile_kernels()
    missed = 0
    print("| Work | Ours | Peer | Theirs | Ratio | At most | |\n| --- | --- | --- | --- | --- | --- | --- |")
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            for work, ours, peer_name, peer, most, unit in import_module(f"scripts.benchmarks.{part}").run(
                Path(folder)
            ):
                met = ours / peer <= most
                missed += not met
                figures = [f"{figure:.4g} {unit}".strip() for figure in (ours, peer)]
                cells = [work, figures[0], peer_name, figures[1], _ratio(ours / peer), _ratio(most)]
                print(f"| {' | '.join(cells)} | {'met' if met else 'MISSED'} |", flush=True)
    return 1 if missed else 0


def _ratio(value: float) -> str:
    if value == math.inf:
        return "none"
    return f"{value:.2f}" if value >= 0.95 or not value else f"1/{1 / value:,.{2 if value > 0.1 else 0}f}"


if __name__ == "__main__":
    sys.exit(main())
