"""Compare a family with the slow oracle of the tests: its set of chains, and every field of a sample.

    python3 scripts/run.py python -m scripts.cross_check --links 12 --dof 3 --multiple-joints 1

The set comes from Debian's `nauty` and brute force, which takes minutes from 12 links.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from catalog import Catalog
from tests import oracle


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--links", type=int, required=True)
    parser.add_argument("--dof", type=int, required=True)
    parser.add_argument("--multiple-joints", type=int, default=0, help="up to this many")
    parser.add_argument("--sample", type=int, default=100, help="chains to compare field by field")
    parser.add_argument("--no-set", action="store_true", help="compare only the sample")
    options = parser.parse_args()
    family = {"links": options.links, "dof": options.dof, "multiple_joints": options.multiple_joints}

    wrong = 0
    with tempfile.TemporaryDirectory() as folder, Catalog(Path(folder) / "catalog.db") as db:
        size = db.build(**family, fractionated=True).chains
        for offset in random.Random(0).sample(range(size), min(size, options.sample)):
            (chain,) = db.chains(**family, fractionated=True, offset=offset, limit=1)
            found = chain.to_dict()
            if fields := [key for key, value in oracle.record(chain.joints).items() if found[key] != value]:
                wrong += 1
                print(f"{chain.id} differs in {', '.join(fields)}")
        for joints in range(0 if options.no_set else options.multiple_joints + 1):
            codes = [c.maxcode for c in db.chains(**family, fractionated=True) if c.multiple_joints == joints]
            same = sorted(codes) == sorted(oracle.maxcodes_from_nauty(options.links, options.dof, joints))
            wrong += not same
            print(
                f"{len(codes):,} chains with {joints} multiple joints: {'the same' if same else 'DIFFERENT'}"
            )
    print(
        f"{wrong} differences, with {min(size, options.sample)} of {size:,} chains compared field by field."
    )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
