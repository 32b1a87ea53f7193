"""Driven mechanisms: inversions with an actuator set, up to automorphism."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import comb
from typing import Any

from catalog.analysis.actuators import Actuator, actuator_sets, check_actuators
from catalog.analysis.add_links import add_links
from catalog.analysis.assur import AssurGroup, assur_groups
from catalog.chains.chain import Chain, Link
from catalog.chains.rigidity import require_mobile
from catalog.chains.symmetry import distinct


@dataclass(frozen=True, slots=True)
class DrivenMechanism:
    frame: Link
    actuators: tuple[Actuator, ...]
    add_links: int
    groups: tuple[AssurGroup, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "frame": self.frame,
            "actuators": [list(actuator) for actuator in self.actuators],
            "add_links": self.add_links,
            "groups": [{"links": list(group.links), "class": group.group_class} for group in self.groups],
        }


def driven_mechanisms(chain: Chain, *, grounded: bool = True) -> Iterator[DrivenMechanism]:
    """Each distinct choice of a frame and a valid actuator set, with its Add-links and Assur groups.

    The actuators are joints of the frame, unless `grounded` is false.

    >>> [(m.frame, m.actuators, m.add_links) for m in driven_mechanisms(Chain.from_maxcode(51, 4))]
    [(1, ((1, 2),), 0)]
    """
    require_mobile(chain)
    choices = (
        (frame, actuators)
        for frame in distinct(chain, chain.names, lambda link, mapping: mapping[link])
        for actuators in actuator_sets(chain, grounded_on=frame if grounded else None)
    )
    return (_driven(chain, frame, actuators) for frame, actuators in distinct(chain, choices, _image))


def most_driven(chain: Chain, *, grounded: bool = True) -> int:
    """A bound on the number of `driven_mechanisms`, which takes no time."""
    if grounded:
        return sum(comb(len(chain.neighbours(frame)), chain.dof) for frame in chain.names)
    return chain.links * comb(sum(comb(len(joint), 2) for joint in chain.joints), chain.dof)


def drive(chain: Chain, frame: Link, actuators: Iterable[Actuator]) -> DrivenMechanism:
    """The Add-links and Assur groups of one choice of frame and actuators, which must be valid.

    >>> drive(Chain.from_maxcode(28819, 6), frame=1, actuators=[(1, 4)]).add_links
    1
    """
    require_mobile(chain)
    chosen = list(actuators)
    check_actuators(chain, chosen)
    own = tuple(
        (chain.names[chain.index(first)], chain.names[chain.index(second)]) for first, second in chosen
    )
    return _driven(chain, chain.names[chain.index(frame)], own)


def _driven(chain: Chain, frame: Link, actuators: tuple[Actuator, ...]) -> DrivenMechanism:
    groups = assur_groups(chain, frame, actuators)
    return DrivenMechanism(frame, actuators, add_links(chain, frame, actuators), groups)


def _image(choice: tuple[Link, Any], mapping: Mapping[Link, Link]) -> tuple[Link, frozenset[frozenset[Link]]]:
    frame, actuators = choice
    return mapping[frame], frozenset(frozenset(mapping[link] for link in actuator) for actuator in actuators)
