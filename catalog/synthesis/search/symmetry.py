"""One numbering for all the topologies that are the same candidate."""

from functools import lru_cache
from typing import NamedTuple

from catalog.chains.symmetry import canonical_form
from catalog.synthesis.search.topology import FRAME, Topology

_MOST_SYMMETRIES = 2000


class Renumbering(NamedTuple):
    """`topology` has the joints of another in the order `joints`. Its link k is numbered `numbers[k]`."""

    topology: Topology
    joints: tuple[int, ...]
    numbers: tuple[int, ...]


@lru_cache(maxsize=4096)
def canonical(topology: Topology) -> Renumbering:
    """The catalog's numbering that gives the lowest frame, then end-effector, sliders and actuator."""
    form = canonical_form(topology.chain())
    numberings = [tuple(form.numbers[link] for link in range(topology.links))]
    for known in numberings:
        images = (
            tuple(known[int(mapping[link])] for link in range(topology.links)) for mapping in form.generators
        )
        numberings += [image for image in images if image not in numberings][
            : _MOST_SYMMETRIES - len(numberings)
        ]

    def rank(numbers: tuple[int, ...]) -> tuple[object, ...]:
        sliders = sorted(
            sorted(numbers[link] for link in topology.joints[joint]) for joint in topology.sliding
        )
        return (
            numbers[FRAME],
            numbers[topology.effector],
            sliders,
            sorted(numbers[k] for k in topology.driven),
        )

    numbers = min(numberings, key=rank)
    links = sorted(range(topology.links), key=lambda link: (link != FRAME, numbers[link]))
    joints = sorted(range(len(topology.joints)), key=lambda j: sorted(numbers[k] for k in topology.joints[j]))
    renumbered = Topology(
        topology.links,
        tuple(tuple(sorted(map(links.index, topology.joints[joint]))) for joint in joints),
        frozenset(map(joints.index, topology.sliding)),
        joints.index(topology.motor),
        (links.index(topology.driven[0]), links.index(topology.driven[1])),
        links.index(topology.effector),
    )
    return Renumbering(renumbered, tuple(joints), tuple(numbers[link] for link in links))
