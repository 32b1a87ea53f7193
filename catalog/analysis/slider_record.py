"""An analysed chain with a slider placing."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from catalog._native import Ints, compiled, int_vector, ints, kernel, tail
from catalog.analysis.add_links import NO_ACTUATOR_SET
from catalog.analysis.connectivity import Matrix, square_matrix
from catalog.analysis.joint_rates import GEOMETRIES, Loops, loops_of, raise_connectivity, rates_size
from catalog.analysis.record import ChainRecord, Inversion, analyse, orbits_of
from catalog.analysis.slider_drives import actuator_rows, fill_slider_add_links
from catalog.analysis.sliders import check_placing, distinct_placings, joint_set, joints_in
from catalog.chains.chain import Chain, Joint, Link, joint_text
from catalog.chains.graph import Graph
from catalog.chains.symmetry import Symmetry, moved_pairs, orbit, stabiliser, symmetries

_LINKS_IN_PYTHON = 7


class _Pinned:
    """What the placings of one chain share."""

    def __init__(self, chain: ChainRecord) -> None:
        self.chain = chain
        self.generators = symmetries(chain)
        self.fields = {name: getattr(chain, name) for name in _KEPT}

    def __reduce__(self) -> tuple[Any, ...]:
        return _Pinned, (self.chain,)

    @cached_property
    def inversions(self) -> tuple[Inversion, ...]:
        """One for every link."""
        return tuple(self.chain.inversion(link)._replace(frame=link) for link in self.chain.names)

    @cached_property
    def tables(self) -> tuple[Any, ...]:
        """The first arguments of `_analyse_placing`."""
        chain, rows = self.chain, actuator_rows(self.chain)
        floors = [each.add_links for each in self.inversions]
        grounded = (each.add_links_grounded for each in self.inversions)
        floors += [NO_ACTUATOR_SET if each is None else each for each in grounded]
        actuators = int_vector(item for row in rows for item in row)
        graph = chain._graph
        return graph.adjacent, graph.vertices, *loops_of(chain), actuators, len(rows), int_vector(floors)


_KEPT = ("joints", "names", "id", "maxcode", "mobility_type", "planar", "matches")


class SliderRecord(ChainRecord):
    """A chain in which the joints `sliders` slide, which may be none.

    The id and the maxcode are those of the chain with pins. The automorphisms, the inversions and the
    connectivity are the placing's own, and are worked out when they are asked for.
    """

    def __init__(self, pinned: _Pinned, sliding: int, equals: int) -> None:
        """`equals` is the number of placings that are isomorphic to this one, itself included."""
        vars(self).update(pinned.fields)
        self._pinned, self._sliding = pinned, sliding
        self.sliders = joints_in(pinned.chain, sliding)
        self.automorphisms = pinned.chain.automorphisms // equals

    @property
    def pinned(self) -> ChainRecord:
        """The same chain with a pin at every joint."""
        return self._pinned.chain

    @property
    def assortment(self) -> tuple[int, ...]:
        return self.pinned.assortment

    @property
    def dof(self) -> int:
        return self.pinned.dof

    @cached_property
    def orbits(self) -> tuple[Link, ...]:  # type: ignore[override]
        if self.automorphisms == self.pinned.automorphisms:
            return self.pinned.orbits
        return self.names if self.automorphisms == 1 else orbits_of(self, self._generators)

    @cached_property
    def inversions(self) -> tuple[Inversion, ...]:  # type: ignore[override]
        # With one dof every joint can be driven, as in the chain with pins.
        every = self._pinned.inversions if self.dof == 1 else self._analysis[0]
        if self.automorphisms == 1:
            return every
        return tuple([each for each, first in zip(every, self.orbits, strict=True) if each.frame == first])

    @cached_property
    def connectivity(self) -> Matrix:
        return self.pinned.connectivity if self.dof == 1 else square_matrix(self._analysis[1], self.links)

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, sliders: {' '.join(map(joint_text, self.sliders)) or 'none'}>"

    def _asked_for(self) -> dict[str, Any]:
        return super()._asked_for() | {"sliders": list(map(list, self.sliders))}

    @cached_property
    def _generators(self) -> Sequence[Symmetry]:
        if self.automorphisms == 1:
            return ()
        return stabiliser(frozenset(map(frozenset, self.sliders)), self._pinned.generators, moved_pairs)

    @cached_property
    def _analysis(self) -> tuple[tuple[Inversion, ...], list[int]]:
        links = self.links
        found = ints(2 * links + links * (links - 1) // 2)
        run: Callable[..., None] = (
            _analyse_placing if links <= _LINKS_IN_PYTHON else compiled(_analyse_placing)
        )
        run(*self._pinned.tables, self._sliding, found)
        inversions = (
            Inversion(name, least, None if grounded == NO_ACTUATOR_SET else grounded)
            for name, least, grounded in zip(self.names, found, found[links:], strict=False)
        )
        return tuple(inversions), list(found[2 * links :])


def with_sliders(chain: Chain, sliders: Iterable[Joint]) -> ChainRecord:
    """Make some joints of a chain slide.

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain.
    sliders
        The two links of each simple joint that slides.

    Returns
    -------
    ChainRecord
        The chain with its sliders. An invalid placing raises `InputError`, which names the joint that sticks.

    Examples
    --------
    >>> slider_crank = with_sliders(Chain.from_maxcode(51, 4), [(1, 2)])
    >>> slider_crank.sliders, [inversion.frame for inversion in slider_crank.inversions]
    (((1, 2),), [1, 3])
    """
    placing = check_placing(chain, sliders)
    pinned = _Pinned(pinned_record(chain))
    equals = orbit(frozenset(map(frozenset, placing)), pinned.generators, moved_pairs)
    return SliderRecord(pinned, joint_set(chain, placing), len(equals))


def slider_records(chain: Chain, most: int) -> Iterator[SliderRecord]:
    """The chain with each valid placing of up to `most` sliders, without isomorphs, fewest sliders first."""
    pinned = _Pinned(pinned_record(chain))
    for sliding, equals in distinct_placings(pinned.chain, most, pinned.generators):
        yield SliderRecord(pinned, sliding, equals)


def pinned_record(chain: Chain) -> ChainRecord:
    """The chain, analysed, with a pin at every joint."""
    if isinstance(chain, SliderRecord):
        return chain.pinned
    return chain if isinstance(chain, ChainRecord) else analyse(chain)


@kernel
def _analyse_placing(
    adjacent: Ints,
    vertices: int,
    signs: Ints,
    paths: Ints,
    joints: Ints,
    places: Ints,
    links: int,
    loop_count: int,
    pairs: int,
    actuators: Ints,
    count: int,
    floors: Ints,
    sliders: int,
    found: Ints,
) -> None:
    """Fill in both kinds of Add-links, and after them the connectivity."""
    loops = Loops(signs, paths, joints, places, links, loop_count, pairs)
    fill_slider_add_links(Graph(adjacent, links, vertices), loops, sliders, actuators, count, floors, found)
    rates = ints(rates_size(loops))
    for geometry in range(GEOMETRIES):
        raise_connectivity(loops, sliders, geometry, rates, tail(found, 2 * links))
