"""What a selection finds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from catalog.analysis.actuators import Actuator
from catalog.analysis.record import ChainRecord
from catalog.chains.chain import Chain, Link, require_chain

CANDIDATE_FIELDS = ("chain", "joints", "frame", "effector", "connectivity", "add_links")


class _Drive(NamedTuple):
    actuators: tuple[Actuator, ...]
    add_links: int
    cylinders: tuple[Actuator, ...]


class Actuation(_Drive):
    """One valid way to drive a candidate. It unpacks into its first three attributes.

    Attributes
    ----------
    actuators
        The two links of each driven joint.
    add_links
        The least number of Add-links that solve it. With none, dyads alone do.
    cylinders
        Those of the actuators that slide.
    idle_links
        The links without which the end-effector would move just the same.

    Examples
    --------
    >>> from catalog import Catalog, read_task, select
    >>> next(iter(select(Catalog(), read_task("path-generator")))).actuations[0].add_links
    0
    """

    idle_links: tuple[Link, ...] = ()

    def __new__(
        cls,
        actuators: tuple[Actuator, ...],
        add_links: int,
        cylinders: tuple[Actuator, ...],
        idle_links: tuple[Link, ...] = (),
    ) -> Self:
        actuation = super().__new__(cls, actuators, add_links, cylinders)
        actuation.idle_links = idle_links
        return actuation

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**{**self._asdict(), "idle_links": self.idle_links, **changes})

    __replace__ = _replace

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, idle_links={self.idle_links!r})"


@dataclass(frozen=True, slots=True)
class Candidate:
    """A chain with a choice of frame and end-effector. Choices that a symmetry exchanges count as one.

    Attributes
    ----------
    chain
        The chain, with all that the catalog knows of it.
    frame, effector
        The link that is fixed, and the link that does the work.
    actuations
        Each valid way to drive it. It is None if no actuators were asked for, and empty if no choice is
        valid.

    Examples
    --------
    >>> from catalog import Catalog, pairs
    >>> first = next(pairs(Catalog(), 4, 1))
    >>> first.id, first.frame, first.connectivity
    ('4-1-1', 1, 1)
    """

    chain: ChainRecord
    frame: Link
    effector: Link
    actuations: tuple[Actuation, ...] | None = None

    @property
    def id(self) -> str | None:
        """The chain's id."""
        return self.chain.id

    @property
    def connectivity(self) -> int:
        return self.chain.connectivity[self.chain.index(self.frame)][self.chain.index(self.effector)]

    @property
    def add_links(self) -> int | None:
        """The least over the actuations, or None without one. If none were asked for, the inversion's."""
        if self.actuations is None:
            return self.chain.inversion(self.frame).add_links
        return min((actuation.add_links for actuation in self.actuations), default=None)

    @property
    def sliders(self) -> tuple[Actuator, ...]:
        """The chain's sliding joints. One that an actuation drives is among its cylinders too."""
        return self.chain.sliders

    @property
    def idle_links(self) -> tuple[Link, ...]:
        """Those of the first actuation, if every actuation has idle links."""
        every = self.actuations and all(each.idle_links for each in self.actuations)
        return self.actuations[0].idle_links if self.actuations and every else ()

    def to_dict(self) -> dict[str, Any]:
        """The candidate as the command line prints it in JSON."""
        joints = list(map(list, self.chain.joints))
        values = (self.id, joints, self.frame, self.effector, self.connectivity, self.add_links)
        record: dict[str, Any] = dict(zip(CANDIDATE_FIELDS, values, strict=True))
        if self.actuations is not None:
            record["has_valid_actuators"] = bool(self.actuations)
            record["actuations"] = [
                {
                    "actuators": list(map(list, each.actuators)),
                    "add_links": each.add_links,
                    "cylinders": list(map(list, each.cylinders)),
                    "idle_links": list(each.idle_links),
                }
                for each in self.actuations
            ]
            record["idle_links"] = list(self.idle_links)
        return record | self.chain._asked_for()


def each_result(results: Iterable[Chain | Candidate]) -> Iterator[Chain | Candidate]:
    """The chains or candidates of a query, checked. One alone counts as a query of one."""
    for result in results if isinstance(results, Iterable) else [results]:
        if not isinstance(result, Candidate):
            require_chain(result)
        yield result
