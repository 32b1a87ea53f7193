"""A chain together with everything that the catalog knows of it."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from catalog._native import Ints, compiled, ints, kernel
from catalog.analysis.add_links import NO_ACTUATOR_SET, add_links_on_frame, fill_add_links, fill_grounded
from catalog.analysis.assembly_count import assembly_count
from catalog.analysis.assur import AssurGroup, group_class
from catalog.analysis.connectivity import Matrix, fill_connectivity, square_matrix
from catalog.analysis.mobility_types import MOBILITY_TYPES, TOTAL, MobilityType, classify, is_planar
from catalog.chains.chain import Chain, Joint, Link
from catalog.chains.graph import Graph
from catalog.chains.pebbles import new_pebbles, pebbles_size, set_up
from catalog.chains.rigidity import is_truss, require_mobile
from catalog.chains.symmetry import Symmetry, canonical_form

# Past this the searches take longer in Python than compiling them does.
_LINKS_IN_PYTHON = 22

RECORD_FIELDS = (
    *("id", "links", "dof", "maxcode", "assortment", "joints", "mobility_type", "planar"),
    *("automorphisms", "add_links", "connectivity", "inversions"),
)


class Inversion(NamedTuple):
    """A chain with one link as its frame.

    Attributes
    ----------
    frame
        The link that is fixed.
    add_links
        The least number of Add-links that solve it, over all valid actuator sets.
    add_links_grounded
        The same over the sets whose actuators are all on the frame. It is None if there is no such set.

    Examples
    --------
    >>> analyse(Chain.from_maxcode(28819, 6)).inversion(1).add_links
    0
    """

    frame: Link
    add_links: int
    add_links_grounded: int | None


class ChainRecord(Chain):
    """A `Chain` with its analysis. Get one from a `Catalog` or from `analyse`.

    Attributes
    ----------
    id
        Its id, such as "10-1-42". It is None outside a catalog.
    mobility_type
        "total", "partial" or "fractionated".
    planar
        Whether its graph can be drawn without crossings.
    automorphisms
        The number of its symmetries, the identity included.
    orbits
        For each link, the first link that a symmetry carries it to.
    inversions
        One for each distinct choice of frame.

    Examples
    --------
    >>> from catalog import Catalog
    >>> [each.frame for each in Catalog().chain("6-1-1").inversions]
    [1, 3]
    """

    matches: tuple[dict[Link, Link], ...] = ()
    """For each chain that a query asked it to contain, a mapping from that chain's links to its own."""

    def __init__(
        self,
        joints: tuple[Joint, ...],
        names: tuple[Link, ...],
        *,
        id: str | None,
        maxcode: int,
        mobility_type: MobilityType,
        planar: bool,
        automorphisms: int,
        orbits: tuple[Link, ...],
        inversions: tuple[Inversion, ...],
        upper: Sequence[int | str],
    ) -> None:
        # The joints were checked when the chain was made; doing it again would slow every listing.
        self.joints = joints
        self.names = names
        self.id = id
        self.maxcode = maxcode
        self.mobility_type = mobility_type
        self.planar = planar
        self.automorphisms = automorphisms
        self.orbits = orbits
        """For each link, the first link that an automorphism carries it to."""
        self.inversions = inversions
        self._upper = upper

    @cached_property
    def connectivity(self) -> Matrix:
        """The connectivity matrix, in the order of `names`."""
        return square_matrix(list(map(int, self._upper)), self.links)

    @property
    def add_links(self) -> int:
        """The least number of Add-links over the inversions."""
        return min(inversion.add_links for inversion in self.inversions)

    @cached_property
    def assemblies(self) -> int | None:
        """A truss's number of complex solutions, for general dimensions. None for a chain that moves."""
        return None if self.dof else assembly_count(self._graph)

    @cached_property
    def groups(self) -> tuple[AssurGroup, ...]:
        """The Assur group that each inversion of a truss leaves without its frame. Others have none."""
        return tuple(
            AssurGroup(
                tuple(link for link in self.names if link != frame),
                group_class([joint for joint in self.joints if frame not in joint]),
            )
            for frame, _, _ in (() if self.dof else self.inversions)
        )

    def inversion(self, link: Link) -> Inversion:
        """The inversion that has this link, or one equivalent to it, as its frame."""
        frame = self.orbits[self.index(link)]
        return next(inversion for inversion in self.inversions if inversion.frame == frame)

    def to_dict(self) -> dict[str, Any]:
        """The record as the command line prints it in JSON."""
        record: dict[str, Any] = {
            "id": self.id,
            "links": self.links,
            "dof": self.dof,
            "maxcode": str(self.maxcode),
            "assortment": list(self.assortment),
            "joints": list(map(list, self.joints)),
            "mobility_type": self.mobility_type,
            "planar": self.planar,
            "automorphisms": self.automorphisms,
            "add_links": self.add_links,
            "connectivity": list(map(list, self.connectivity)),
            "inversions": [inversion._asdict() for inversion in self.inversions],
        }
        if not self.dof:
            record["assemblies"] = self.assemblies
            for inversion, group in zip(record["inversions"], self.groups, strict=True):
                inversion["class"] = group.group_class
        return record | self._asked_for()

    @cached_property
    def _generators(self) -> Sequence[Symmetry]:
        return () if self.automorphisms == 1 else canonical_form(self).generators

    def _asked_for(self) -> dict[str, Any]:
        """The fields that only some queries have."""
        matches = [{str(link): own for link, own in each.items()} for each in self.matches]
        return {"matches": matches} if matches else {}

    def __repr__(self) -> str:
        return f"<ChainRecord {self.id}: {self}>" if self.id else f"<ChainRecord {self}>"


def analyse(chain: Chain) -> ChainRecord:
    """Analyse a chain of your own, without a catalog.

    Parameters
    ----------
    chain
        Any chain without a rigid sub-chain, or a Baranov truss. Its links keep their names.

    Returns
    -------
    ChainRecord
        The chain with its symmetries, inversions, Add-links and connectivity.

    Examples
    --------
    >>> analyse(Chain([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])).inversions
    (Inversion(frame='a', add_links=0, add_links_grounded=0),)
    """
    if not is_truss(chain):
        require_mobile(chain)
    if chain.sliders and isinstance(chain, ChainRecord):
        return copy(chain)
    form = canonical_form(chain)
    least, grounded = ints(chain.links), ints(chain.links)
    upper = ints(chain.links * (chain.links - 1) // 2)
    run = analyse_graph if chain.links <= _LINKS_IN_PYTHON else compiled(analyse_graph)
    kind = run(*chain._graph, chain.dof, least, grounded, upper)
    orbits = orbits_of(chain, form.generators)
    return ChainRecord(
        chain.joints,
        chain.names,
        id=None,
        maxcode=form.maxcode,
        mobility_type=MOBILITY_TYPES[kind],
        planar=is_planar(chain),
        automorphisms=form.automorphisms,
        orbits=orbits,
        inversions=tuple(
            Inversion(name, least[link], None if grounded[link] == NO_ACTUATOR_SET else grounded[link])
            for link, name in enumerate(chain.names)
            if orbits[link] == name
        ),
        upper=[1] * len(upper) if chain.dof == 1 else list(upper),
    )


def orbits_of(chain: Chain, generators: Sequence[Symmetry]) -> tuple[Link, ...]:
    """For each link, the first link that the generators carry it to."""
    first: dict[Link, Link] = {}
    for name in chain.names:
        pending = [name]
        while pending:
            if (link := pending.pop()) not in first:
                first[link] = name
                pending += [mapping[link] for mapping in generators]
    return tuple(first[name] for name in chain.names)


@kernel
def analyse_graph(
    adjacent: Ints, links: int, vertices: int, dof: int, least: Ints, grounded: Ints, upper: Ints
) -> int:
    """Fill in each frame's Add-links and the connectivity, and return the mobility type.

    Up to 1 dof every connectivity equals the dof, and `upper` is left alone.
    """
    graph = Graph(adjacent, links, vertices)
    pebbles = new_pebbles(ints(pebbles_size(vertices if dof > 1 else 0)), vertices)
    if dof > 1:
        set_up(pebbles, graph)
        fill_connectivity(graph, pebbles, dof, upper)
    if dof == 0:
        for frame in range(links):
            least[frame] = grounded[frame] = add_links_on_frame(graph, frame, 0, NO_ACTUATOR_SET)
        return TOTAL
    fill_add_links(graph, dof, least)
    fill_grounded(graph, pebbles, dof, least, grounded)
    return classify(graph, pebbles, dof)
