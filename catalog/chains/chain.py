"""The one chain type."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

from catalog._arguments import plain, require
from catalog._native import int_vector
from catalog.chains.graph import MAX_VERTICES, Graph, members, reach
from catalog.errors import InputError

if TYPE_CHECKING:
    import networkx as nx

Link: TypeAlias = int | str
Joint: TypeAlias = tuple[Link, ...]

MAX_LINKS = 32


class Chain:
    """Links joined by pins, without dimensions. Treat a chain as immutable.

    Parameters
    ----------
    joints
        The links of each joint: two for a simple joint, and more for a multiple joint. Links keep the numbers
        or names that they are given.
    names
        The order of the links in matrices. The default is the natural order.

    Examples
    --------
    >>> four_bar = Chain([(1, 2), (2, 3), (3, 4), (4, 1)])
    >>> four_bar.dof, four_bar.maxcode
    (1, 51)
    """

    joints: tuple[Joint, ...]
    names: tuple[Link, ...]
    sliders: tuple[tuple[Link, Link], ...] = ()
    """The joints that slide. Only the chains from `with_sliders`, or from a query for sliders, have any."""

    def __init__(self, joints: Iterable[Iterable[Link]], names: Iterable[Link] | None = None) -> None:
        self.joints = tuple(tuple(map(_link, _items(joint))) for joint in _items(joints))
        joined = {link for joint in self.joints for link in joint}
        self.names = tuple(sorted(joined, key=_natural_order) if names is None else map(_link, names))
        self._check_links(joined)
        self._check_joints()
        self._check_connected()

    @property
    def links(self) -> int:
        """The number of links."""
        return len(self.names)

    @property
    def dof(self) -> int:
        """Grübler's count. A joint of d links is d − 1 pairs."""
        return 3 * (self.links - 1) - 2 * sum(len(joint) - 1 for joint in self.joints)

    @property
    def multiple_joints(self) -> int:
        """The number of joints of three or more links."""
        return sum(len(joint) > 2 for joint in self.joints)

    @property
    def assortment(self) -> tuple[int, ...]:
        """The numbers of binary, ternary, … links, without trailing zeros."""
        degrees = Counter(Counter(link for joint in self.joints for link in joint).values())
        return tuple(degrees[degree] for degree in range(2, max(degrees) + 1))

    @cached_property
    def maxcode(self) -> int:
        """The upper triangle of the adjacency matrix as one binary number, maximised over labellings."""
        from catalog.chains.symmetry import canonical_form

        return canonical_form(self).maxcode

    def index(self, link: Link) -> int:
        """The link's row in this chain's matrices, from 0. The text "3" finds the link 3."""
        try:
            return self._indices[str(link)]
        except KeyError:
            known = ", ".join(map(str, self.names))
            raise InputError(f"The chain has no link {link!r}. Its links are {known}.") from None

    def degree(self, link: Link) -> int:
        """The number of joints on a link."""
        return int(self._graph.adjacent[self.index(link)].bit_count())

    def neighbours(self, link: Link) -> tuple[Link, ...]:
        """The links that share a joint with this one."""
        link = self.names[self.index(link)]
        near = {other for joint in self.joints if link in joint for other in joint}
        return tuple(name for name in self.names if name in near and name != link)

    def to_networkx(self) -> nx.Graph:
        """The chain's graph. A multiple joint is an extra node whose attribute `kind` is "joint"."""
        from catalog.chains.networkx_graphs import to_networkx

        return to_networkx(self.names, self.joints)

    @staticmethod
    def from_networkx(graph: nx.Graph) -> Chain:
        """The inverse of `to_networkx`. Any graph without `kind` attributes is a simple-jointed chain."""
        from catalog.chains.networkx_graphs import from_networkx

        return Chain(*from_networkx(graph))

    @staticmethod
    def from_maxcode(maxcode: int | str, links: int) -> Chain:
        """Decode a maxcode. The links are numbered from 1 in the code's labelling."""
        from catalog.chains.decoding import decode

        joints = decode(plain(maxcode), plain(links))
        return Chain(joints, range(1, links + 1))

    def __eq__(self, other: object) -> bool:
        """The same links on the same joints. To test for isomorphism, compare links and maxcodes."""
        return isinstance(other, Chain) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __getstate__(self) -> dict[str, Any]:
        # A buffer cannot be pickled, and the graph is quickly made again.
        return {name: value for name, value in vars(self).items() if name != "_graph"}

    def __str__(self) -> str:
        return " ".join(map(joint_text, self.joints))

    def __repr__(self) -> str:
        return f"Chain({list(self.joints)!r})"

    def _repr_svg_(self) -> str:
        # Jupyter's hook, and the one import against the flow of the layers.
        from catalog.drawing.notebook import chain_svg

        return chain_svg(self)

    @property
    def _key(self) -> tuple[frozenset[frozenset[Link]], ...]:
        return frozenset(map(frozenset, self.joints)), frozenset(map(frozenset, self.sliders))

    @cached_property
    def _generators(self) -> Sequence[Mapping[Link, Link]]:
        """Of the automorphisms, which keep sliders on sliders."""
        from catalog.chains.symmetry import canonical_form

        return canonical_form(self).generators

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {str(name): index for index, name in enumerate(self.names)}

    @cached_property
    def _graph(self) -> Graph:
        """The form that kernels take."""
        adjacent = [0] * self.links
        for joint in self.joints:
            first, *others = map(self.index, joint)
            if len(others) > 1:
                first, others = len(adjacent), [first, *others]
                adjacent.append(0)
            for other in others:
                adjacent[first] |= 1 << other
                adjacent[other] |= 1 << first
        return Graph(int_vector(adjacent), self.links, len(adjacent))

    def _named(self, mask: int) -> tuple[Link, ...]:
        """The links among a set of the graph's vertices."""
        return tuple(self.names[vertex] for vertex in members(mask) if vertex < self.links)

    def _check_links(self, joined: set[Link]) -> None:
        if not self.joints:
            raise InputError("The chain has no joints.")
        if self.links > MAX_LINKS:
            raise InputError(f"The chain has {self.links} links; the limit is {MAX_LINKS}.")
        if len(self._indices) < self.links:
            ((twice, _),) = Counter(map(str, self.names)).most_common(1)
            raise InputError(f"Two links are both named {twice}.")
        if unlisted := joined.difference(self.names):
            raise InputError(
                f"Link {min(unlisted, key=_natural_order)} is in a joint but not among the names."
            )

    def _check_joints(self) -> None:
        seen = set()
        for joint in self.joints:
            if len(joint) < 2:
                raise InputError(f"Joint '{joint_text(joint)}' needs at least two links.")
            if len(set(joint)) < len(joint):
                raise InputError(f"Joint {joint_text(joint)} joins a link to itself.")
            if frozenset(joint) in seen:
                raise InputError(f"Joint {joint_text(joint)} is given twice.")
            seen.add(frozenset(joint))
        if self.links + self.multiple_joints > MAX_VERTICES:
            raise InputError(f"The chain has more than {MAX_VERTICES} links and multiple joints together.")

    def _check_connected(self) -> None:
        everything = (1 << self._graph.vertices) - 1
        if apart := everything & ~reach(self._graph.adjacent, 1, everything):
            names = ", ".join(map(str, self._named(apart)))
            raise InputError(f"The chain is in two or more pieces: nothing joins {names} to {self.names[0]}.")


def require_chain(chain: object) -> None:
    require(chain, Chain, "parse_chain, read_chain, Catalog.chain, Chain.from_networkx or Mechanism.to_chain")


def joint_text(joint: Iterable[Link]) -> str:
    """A joint as it is typed: 2-5-12."""
    return "-".join(map(str, joint))


def _items(value: Iterable[Any]) -> Iterable[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InputError(f"A chain takes a list of joints, such as [(1, 2), (2, 3)], but found {value!r}.")
    return value


def _link(value: object) -> Link:
    if isinstance(value, str) and value:
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise InputError(f"A link is named by a whole number or some text, not by {value!r}.")


def _natural_order(link: Link) -> tuple[bool, list[tuple[int, str]]]:
    """Numbers first, and L2 before L10."""
    parts = re.split(r"([0-9]+)", str(link))
    return isinstance(link, str), [(len(part) * (place % 2), part) for place, part in enumerate(parts)]
