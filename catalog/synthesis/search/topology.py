"""A structure with one input as plain numbers, which are quick to change and to send to a worker."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from catalog.analysis.assur import assur_groups
from catalog.chains.chain import Chain, Link
from catalog.synthesis.structure import Structure

FRAME = 0


class Topology(NamedTuple):
    """Links are numbered from the frame. The input moves `driven[1]` on `driven[0]`, at the joint `motor`."""

    links: int
    joints: tuple[tuple[int, ...], ...]
    sliding: frozenset[int]
    motor: int
    driven: tuple[int, int]
    effector: int

    @property
    def rotary(self) -> bool:
        return self.motor not in self.sliding

    @property
    def hinged(self) -> bool:
        """Whether the end-effector only turns on the frame."""
        return any(FRAME in self.joints[joint] for joint in self.pins(self.effector))

    def pins(self, link: int) -> list[int]:
        return [j for j, joint in enumerate(self.joints) if link in joint and j not in self.sliding]

    def chain(self) -> Chain:
        return Chain(self.joints, range(self.links))


def topology_of(structure: Structure) -> tuple[Topology, list[Link]]:
    """The topology, with the structure's name for each of its links."""
    names = sorted(structure.chain.names, key=lambda name: name != structure.frame)
    joints = tuple(tuple(map(names.index, joint)) for joint in structure.chain.joints)

    def joint_of(pair: tuple[Link, Link]) -> int:
        return next(j for j, joint in enumerate(structure.chain.joints) if set(pair) <= set(joint))

    (actuator,) = structure.actuators
    first, second = sorted(map(names.index, actuator), key=lambda link: link != FRAME)
    sliding = frozenset(map(joint_of, (*structure.sliders, *structure.cylinders)))
    effector = names.index(structure.effector)
    return Topology(len(names), joints, sliding, joint_of(actuator), (first, second), effector), names


def groups(topology: Topology) -> Iterator[tuple[int, ...]]:
    """The links of each Assur group in solving order, after those that the input holds on the frame."""
    first, second = topology.driven
    bodies = {link: (link,) for link in range(topology.links) if link != second} | {first: (first, second)}
    held = {
        link: {j for j, joint in enumerate(topology.joints) if link in joint}
        for link in range(topology.links)
    }
    joints = {body: set().union(*(held[link] for link in links)) for body, links in bodies.items()}
    known = joints.pop(FRAME)
    yield bodies.pop(FRAME)
    # Dyads are peeled off here, as the general method costs a tenth of a job.
    while dyad := _next_dyad(joints, known):
        known |= joints.pop(dyad[0]) | joints.pop(dyad[1])
        yield bodies.pop(dyad[0]) + bodies.pop(dyad[1])
    if bodies:
        left = {link for links in bodies.values() for link in links}
        for group in assur_groups(topology.chain(), FRAME, [topology.driven]):
            if left.issuperset(group.links):
                yield tuple(map(int, group.links))


@lru_cache(maxsize=4096)
def is_all_dyads(topology: Topology) -> bool:
    """Whether pinned dyads alone place it, which have a closed form."""
    return not topology.sliding and all(len(group) <= 2 for group in groups(topology))


def _next_dyad(joints: dict[int, set[int]], known: set[int]) -> tuple[int, int] | None:
    hung = [body for body, own in joints.items() if own & known]
    pairs = ((one, other) for one in hung for other in hung if one < other)
    return next((pair for pair in pairs if joints[pair[0]] & joints[pair[1]] - known), None)


def without_last_dyad(topology: Topology) -> list[Topology]:
    """If the end-effector is in a dyad of two bars: the rest, with the link that it hangs on in its place."""

    def joints_of(link: int) -> list[tuple[int, ...]]:
        return [joint for joint in topology.joints if link in joint]

    own, found = joints_of(topology.effector), []
    for inner, outer in (own, own[::-1]) if len(own) == 2 else ():
        dyad = set(inner)
        if (
            len(inner) == 2
            and all(len(joints_of(link)) == 2 for link in dyad)
            and not dyad & {FRAME, *topology.driven}
        ):
            links = [link for link in range(topology.links) if link not in dyad]
            left = [tuple(links.index(link) for link in joint if link in links) for joint in topology.joints]
            kept = [number for number, joint in enumerate(left) if len(joint) > 1]
            first, second = map(links.index, topology.driven)
            sliding = frozenset(kept.index(joint) for joint in topology.sliding if joint in kept)
            carrier = left[topology.joints.index(outer)][0]
            joints = tuple(left[number] for number in kept)
            found.append(
                Topology(len(links), joints, sliding, kept.index(topology.motor), (first, second), carrier)
            )
    return [each for each in found if each.links >= 4]
