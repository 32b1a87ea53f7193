"""Driven mechanisms: inversions with an actuator set, up to automorphism."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from math import inf, prod
from typing import Any

from catalog.analysis.actuators import Actuator, actuator_sets, check_actuators, locked_bodies
from catalog.analysis.add_links import add_links
from catalog.analysis.assur import AssurGroup, assur_groups
from catalog.analysis.trusses import GroupTruss, group_truss
from catalog.chains.chain import Chain, Link
from catalog.chains.rigidity import require_mobile
from catalog.chains.symmetry import Symmetry, distinct, moved_pairs, orbit, symmetries


@dataclass(frozen=True, slots=True)
class DrivenMechanism:
    """A chain's frame with a valid set of actuators, and what solving it takes.

    Attributes
    ----------
    frame
        The link that is fixed.
    actuators
        The two links of each driven joint.
    add_links
        The least number of Add-links that solve it. With none, dyads alone do.
    groups
        Its Assur groups, in the order in which they are solved.
    trusses
        For each group, the id of its Baranov truss. It is None for a driven link, and for a group that has a
        slider, a multiple joint, a rigid part or over 12 links.
    assemblies
        Its number of complex solutions for general dimensions, which bounds the real ones. It is None if a
        group has a slider or over 18 links.

    Examples
    --------
    >>> found = drive(Chain.from_maxcode(28819, 6), frame=1, actuators=[(1, 4)])
    >>> found.trusses, found.assemblies
    ((None, '5-0-1'), 6)
    """

    frame: Link
    actuators: tuple[Actuator, ...]
    add_links: int
    groups: tuple[AssurGroup, ...]
    _chain: Chain | None = field(default=None, repr=False, compare=False)

    @property
    def trusses(self) -> tuple[str | None, ...]:
        return tuple(truss.id for truss in self._trusses())

    @property
    def assemblies(self) -> int | None:
        return prod(truss.assemblies or 0 for truss in self._trusses()) or None

    def to_dict(self) -> dict[str, Any]:
        """The mechanism as `catalog show --format json` prints it."""
        return {
            "frame": self.frame,
            "actuators": [list(actuator) for actuator in self.actuators],
            "add_links": self.add_links,
            "assemblies": self.assemblies,
            "groups": [
                {"links": list(links), "class": group_class, "truss": truss, "assemblies": assemblies}
                for (links, group_class), (truss, assemblies) in zip(
                    self.groups, self._trusses(), strict=True
                )
            ],
        }

    def _trusses(self) -> Iterator[GroupTruss]:
        if (chain := self._chain) is None:
            yield from (GroupTruss() for _ in self.groups)
            return
        body_of = dict(zip(chain.names, locked_bodies(chain, self.actuators)[1], strict=True))
        sliders = [{body_of[link] for link in pair} for pair in chain.sliders]
        joints = [{body_of[link] for link in joint} for joint in chain.joints]
        placed = {body_of[self.frame]}
        for group in self.groups:
            bodies = {body_of[link] for link in group.links} - placed
            placed |= bodies
            if not bodies:
                yield GroupTruss(None, 1)
            elif any(len(pair) == 2 and pair & bodies and pair <= placed for pair in sliders):
                yield GroupTruss()
            else:
                yield group_truss((joint & placed for joint in joints), bodies)


class OutOfEffort(Exception):
    pass


@dataclass
class Effort:
    """The steps that a search may still take. Unlike a time limit, it is the same on every machine."""

    left: float = inf

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfEffort


def driven_mechanisms(chain: Chain, *, grounded: bool = True) -> Iterator[DrivenMechanism]:
    """List each distinct choice of a frame and a valid actuator set.

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain.
    grounded
        Whether the actuators must be at joints of the frame.

    Returns
    -------
    Iterator of DrivenMechanism
        Each choice with its Add-links and Assur groups.

    Examples
    --------
    >>> [(m.frame, m.actuators, m.add_links) for m in driven_mechanisms(Chain.from_maxcode(51, 4))]
    [(1, ((1, 2),), 0)]
    """
    require_mobile(chain)
    return driven_within(chain, grounded, Effort())


def driven_within(chain: Chain, grounded: bool, effort: Effort) -> Iterator[DrivenMechanism]:
    """The same, but it raises `OutOfEffort` when the effort is spent."""

    def image(chosen: frozenset[frozenset[Link]], mapping: Symmetry) -> frozenset[frozenset[Link]]:
        effort.spend(len(chosen))
        return moved_pairs(chosen, mapping)

    for frame in distinct(chain, chain.names, lambda link, mapping: mapping[link]):
        generators = symmetries(chain, [frame])
        seen: set[frozenset[frozenset[Link]]] = set()
        for actuators in actuator_sets(chain, grounded_on=frame if grounded else None):
            effort.spend(10 + len(actuators))
            if (chosen := frozenset(map(frozenset, actuators))) not in seen:
                effort.spend(1000)
                yield _driven(chain, frame, actuators)
                if generators:
                    seen |= orbit(chosen, generators, image)


def drive(chain: Chain, frame: Link, actuators: Iterable[Actuator]) -> DrivenMechanism:
    """Find what it takes to solve a chain with one choice of frame and actuators.

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain.
    frame
        The link that is fixed.
    actuators
        The two links of each driven joint. Locking them all must make the chain exactly rigid.

    Returns
    -------
    DrivenMechanism
        Its Add-links, Assur groups and number of assemblies.

    Examples
    --------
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
    return DrivenMechanism(frame, actuators, add_links(chain, frame, actuators), groups, chain)
