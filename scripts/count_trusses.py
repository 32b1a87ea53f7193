"""Count the Baranov trusses by their definition among nauty's graphs, and compare with the product.

    python3 scripts/run.py python -m scripts.count_trusses 15

That takes a few minutes.
"""

import subprocess
import sys

import catalog
from catalog._native import Bytes, compiled, count_bits, ints, kernel, small_ints

_GRAPHS_A_READ = 100_000


@kernel
def _count_trusses(text: Bytes, graphs: int, width: int, links: int) -> int:
    """The lines of graph6 in which every smaller set of two links or more has mobility 1 or more."""
    earlier, joints, found = ints(links), small_ints(1 << links), 0
    for graph in range(graphs):
        bit = 0
        for link in range(links):
            earlier[link] = 0
            for other in range(link):
                earlier[link] |= (text[graph * width + 1 + bit // 6] - 63 >> 5 - bit % 6 & 1) << other
                bit += 1
        rigid = 0
        for link in range(links):
            # Each set is a set of earlier links and this one. The whole chain, which comes last, is left out.
            for rest in range(1, (1 << link) - (link == links - 1)):
                inside = joints[rest] + count_bits(earlier[link] & rest)
                joints[rest + (1 << link)] = inside
                rigid += 3 * count_bits(rest) - 2 * inside < 1
            if rigid:
                break
        found += not rigid
    return found


def main(links: int) -> int:
    joints, width = 3 * (links - 1) // 2, 2 + (links * (links - 1) // 2 + 5) // 6
    command, found = ["nauty-geng", "-qC", "-t", "-d2", str(links), f"{joints}:{joints}"], 0
    with subprocess.Popen(command, stdout=subprocess.PIPE) as geng:
        while geng.stdout and (text := bytearray(geng.stdout.read(width * _GRAPHS_A_READ))):
            found += compiled(_count_trusses)(text, len(text) // width, width, links)
    ours = catalog.count(links, 0)
    print(f"{found:,} by the definition, and {ours:,} by the product")
    return int(found != ours)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
