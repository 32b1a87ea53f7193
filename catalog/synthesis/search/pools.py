"""The candidates that a search may try: those of the catalog's families, or those of a list."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from random import Random
from typing import TYPE_CHECKING, Literal, Protocol

from catalog.analysis.add_links import add_links
from catalog.analysis.idle import idle_links
from catalog.analysis.record import ChainRecord
from catalog.analysis.sliders import is_valid_placing
from catalog.chains.chain import Chain
from catalog.chains.rigidity import rigid_subchain
from catalog.selection.rules import passes
from catalog.store.filters import ChainFilter
from catalog.synthesis.search.symmetry import canonical
from catalog.synthesis.search.topology import FRAME, Topology, topology_of, without_last_dyad
from catalog.synthesis.structure import Structure

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog

_PAGE = 256
_DRAWS = 400
_ANCESTORS_OF = 300


class Pool(Protocol):
    """Candidates with one number of links."""

    links: int
    sliders: int
    """The most that a candidate has, as for its `multiple_joints`."""
    multiple_joints: int

    def draw(self, random: Random) -> Topology | None:
        """Any one of them, or None if there seems to be none."""

    def admits(self, topology: Topology) -> bool:
        """Whether a topology that `works` is one of them."""

    def structure(self, topology: Topology) -> Structure:
        """One that it admits by the names of its links."""


@lru_cache(maxsize=16384)
def works(topology: Topology, function: bool) -> bool:
    """Whether every link takes part in moving the end-effector. That of a function turns on the frame."""
    pairs = [frozenset(pair) for joint in topology.joints for pair in combinations(joint, 2)]
    if len(set(pairs)) < len(pairs):
        # A move has joined two links twice, which makes no chain.
        return False
    chain = topology.chain()
    grounded, hinged = (
        FRAME in topology.driven,
        set(topology.pins(FRAME)) & set(topology.pins(topology.effector)),
    )
    if function and not (topology.rotary and grounded and hinged):
        return False
    if topology.effector in (topology.driven if grounded else (FRAME,)) or rigid_subchain(chain):
        return False
    if idle_links(chain, FRAME, topology.effector, [topology.driven]):
        return False
    return not topology.sliding or is_valid_placing(chain, [topology.joints[j] for j in topology.sliding])


class FamilyPool:
    """Every candidate of a 1-dof family that has a rotary input on the frame."""

    def __init__(
        self,
        db: Catalog,
        links: int,
        *,
        function: bool,
        sliders: int = 0,
        multiple_joints: int | Literal["all"] = 0,
        where: ChainFilter | None = None,
    ) -> None:
        self.links, self.sliders = links, sliders
        self.multiple_joints = links if multiple_joints == "all" else multiple_joints
        self._db, self._function, self._asked = db, function, where or ChainFilter()
        # Among candidates the Add-links are the candidate's own, which are never fewer than its chain's.
        self._where = replace(self._asked, add_links=None)
        self._count = db.count(links, 1, multiple_joints=self.multiple_joints, where=self._where)
        self._page = lru_cache(maxsize=32)(self._read_page)
        self._passes = lru_cache(maxsize=16384)(self._passes_filter)

    @property
    def has_chains(self) -> bool:
        return self._count > 0

    def draw(self, random: Random) -> Topology | None:
        for _ in range(_DRAWS if self._count else 0):
            page, place = divmod(random.randrange(self._count), _PAGE)
            topology = self._any_use(self._page(page)[place], random)
            if works(topology, self._function) and self._has_add_links(topology):
                return topology
        return None

    def admits(self, topology: Topology) -> bool:
        multiple = sum(len(joint) > 2 for joint in topology.joints)
        if multiple > self.multiple_joints or len(topology.sliding) > self.sliders:
            return False
        return self._asked == ChainFilter() or self._passes(topology)

    def structure(self, topology: Topology) -> Structure:
        renumbering = canonical(topology)
        own, numbers = renumbering.topology, renumbering.numbers
        record = self._db.find(own.chain())
        assert record is not None
        pairs = (sorted(numbers[link] for link in own.joints[joint]) for joint in sorted(own.sliding))
        actuator = numbers[own.driven[0]], numbers[own.driven[1]]
        sliders = tuple((first, second) for first, second in pairs)
        return Structure(record, record.id, numbers[FRAME], numbers[own.effector], (actuator,), (), sliders)

    def _read_page(self, page: int) -> list[ChainRecord]:
        family = {"multiple_joints": self.multiple_joints, "where": self._where}
        return list(self._db.chains(self.links, 1, **family, limit=_PAGE, offset=page * _PAGE))  # type: ignore[arg-type]

    def _any_use(self, chain: Chain, random: Random) -> Topology:
        frame = random.choice(chain.names)
        near = chain.neighbours(frame)
        # A link that is hinged to the frame draws only arcs, so it is seldom worth a try.
        far = [link for link in chain.names if link not in (frame, *near)]
        effector = random.choice(near if self._function or not far or random.random() < 0.05 else far)
        actuator = frame, random.choice(near)
        simple = [(j[0], j[1]) for j in chain.joints if len(j) == 2 and set(j) != set(actuator)]
        # Fewer sliders are the likelier, so that allowing more does not crowd out the plain linkages.
        counts = range(min(self.sliders, len(simple)) + 1)
        sliders = tuple(random.sample(simple, *random.choices(counts, [0.5**count for count in counts])))
        return topology_of(Structure(chain, None, frame, effector, (actuator,), (), sliders))[0]

    def _passes_filter(self, topology: Topology) -> bool:
        record = self._db.find(topology.chain())
        return record is not None and passes(self._db, self._where, record) and self._has_add_links(topology)

    def _has_add_links(self, topology: Topology) -> bool:
        exactly, most = self._asked.add_links, self._asked.max_add_links
        if exactly is None and most is None:
            return True
        count = add_links(topology.chain(), FRAME, [topology.driven])
        return exactly in (None, count) and (most is None or count <= most)


class ListedPool:
    """Some structures with one number of links. Their symmetric twins are found only when a search asks."""

    def __init__(self, structures: list[Structure]) -> None:
        self.structures, self.links = structures, structures[0].chain.links
        self.sliders = max(len(each.sliders) + len(each.cylinders) for each in structures)
        self.multiple_joints = max(each.chain.multiple_joints for each in structures)
        self._by_chain: dict[int, list[Structure]] = {}
        for structure in structures:
            self._by_chain.setdefault(structure.chain.maxcode, []).append(structure)
        self._find = lru_cache(maxsize=16384)(self._search)

    def draw(self, random: Random) -> Topology | None:
        return topology_of(random.choice(self.structures))[0]

    def admits(self, topology: Topology) -> bool:
        return self._find(topology) is not None

    def structure(self, topology: Topology) -> Structure:
        structure = self._find(topology)
        assert structure is not None
        return structure

    def _search(self, topology: Topology) -> Structure | None:
        same_chain = self._by_chain.get(topology.chain().maxcode, [])
        wanted = canonical(topology).topology if same_chain else None
        return next((each for each in same_chain if canonical(topology_of(each)[0]).topology == wanted), None)


def ancestors(structures: Iterable[Structure]) -> Iterator[Structure]:
    """The smaller structures from which some would grow, a dyad at a time."""
    seen: set[Topology] = set()
    for _, structure in zip(range(_ANCESTORS_OF), structures, strict=False):
        waiting = without_last_dyad(topology_of(structure)[0])
        for topology in waiting:
            if works(topology, False) and (own := canonical(topology).topology) not in seen:
                seen.add(own)
                waiting += without_last_dyad(own)
                sliding = [(own.joints[j][0], own.joints[j][1]) for j in own.sliding - {own.motor}]
                cylinders = () if own.rotary else (own.driven,)
                yield Structure(
                    own.chain(), None, FRAME, own.effector, (own.driven,), cylinders, tuple(sliding)
                )
