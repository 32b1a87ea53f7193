"""Compare a family's idle links, slider placings and sub-chains with their slow, obvious versions.

python -m scripts.cross_check_designs LINKS DOF [--multiple-joints K] [--sliders K] [--every N]
"""

import argparse
import tempfile
from itertools import islice
from pathlib import Path

from catalog import Catalog, ChainFilter
from tests.analysis import design_oracle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("links", type=int)
    parser.add_argument("dof", type=int)
    parser.add_argument("--multiple-joints", type=int, default=0)
    parser.add_argument("--sliders", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="check only every Nth chain")
    asked = parser.parse_args()
    family = {"links": asked.links, "dof": asked.dof, "multiple_joints": asked.multiple_joints}
    with tempfile.TemporaryDirectory() as folder:
        db = Catalog(Path(folder, "catalog.db"))
        chains = list(islice(db.chains(**family, fractionated=True), 0, None, asked.every))
        for chain in chains:
            design_oracle.check_idle_links(chain, step=chain.dof**3)
            design_oracle.check_placings(chain, asked.sliders, in_depth=True)
        for part in (*db.chains(4, 1), *db.chains(5, 2), *db.chains(6, 1), *db.chains(7, 2)):
            found = {
                each.id
                for each in db.chains(**family, fractionated=True, where=ChainFilter(contains=(part,)))
            }
            for chain in chains:
                assert design_oracle.check_containment(chain, part) == (chain.id in found), (chain, part)
    print(f"{len(chains):,} chains agree.")


if __name__ == "__main__":
    main()
