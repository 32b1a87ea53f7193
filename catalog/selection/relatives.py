"""A chain's relatives: the chains that it gives by losing a dyad, and by gaining one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, count, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from catalog.analysis.mobility_types import is_fractionated
from catalog.chains.chain import MAX_LINKS, Chain, Link
from catalog.chains.family import MAX_FAMILY_LINKS, Series
from catalog.chains.rigidity import require_mobile
from catalog.chains.symmetry import canonical_form
from catalog.errors import CatalogError, InputError

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


class Relative(NamedTuple):
    """`links` are the dyad that is lost, or the two links between which one is gained.

    `chain` keeps the names of the links that stay. `id` is None if its family is not in the catalog.
    """

    id: str | None
    chain: Chain
    links: tuple[Link, Link]

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "maxcode": str(self.chain.maxcode),
            "links": list(self.links),
            "joints": list(map(list, self.chain.joints)),
        }


@dataclass(frozen=True, slots=True)
class Relatives:
    """The chains that differ from a given chain by one dyad.

    Attributes
    ----------
    smaller, larger
        Those with a dyad fewer and with a dyad more, in the order of their ids. Each has an `id`, a `chain`,
        and the two `links` that are lost or between which the dyad is gained.
    reason
        Why an id is missing, if a build would give it.

    Examples
    --------
    >>> from catalog import Catalog
    >>> [each.id for each in relatives(Catalog(), Chain.from_maxcode(28819, 6)).smaller]
    ['4-1-1']
    """

    smaller: tuple[Relative, ...]
    larger: tuple[Relative, ...]
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The relatives as the command line prints them in JSON."""
        found = {name: [each.to_dict() for each in getattr(self, name)] for name in ("smaller", "larger")}
        return found | ({} if self.reason is None else {"reason": self.reason})


def relatives(db: Catalog, chain: Chain) -> Relatives:
    """Find the distinct closed chains that are left when a dyad is taken off, and that one more dyad makes.

    A dyad is two binary links with a simple joint between them. A new one has two new joints, on any two
    links.

    Parameters
    ----------
    db
        The catalog that gives the ids. A small family is built if need be.
    chain
        A chain without a rigid sub-chain.

    Returns
    -------
    Relatives
        The smaller and the larger chains.

    Examples
    --------
    >>> from catalog import Catalog
    >>> [(each.id, each.links) for each in relatives(Catalog(), Chain.from_maxcode(51, 4)).larger]
    [('6-1-1', (1, 2)), ('6-1-2', (1, 4))]
    """
    require_mobile(chain)
    reasons: dict[Series, str] = {}

    def named(found: Iterable[tuple[Chain, tuple[Link, Link]]]) -> tuple[Relative, ...]:
        firsts: dict[tuple[Series, int], tuple[Chain, tuple[Link, Link]]] = {}
        for relative, links in found:
            relative.maxcode = canonical_form(relative, one_of_many=chain.links > 10).maxcode
            series = Series(relative.links, chain.dof, relative.multiple_joints, is_fractionated(relative))
            firsts.setdefault((series, -relative.maxcode), (relative, links))
        return tuple(Relative(id_of(key[0], firsts[key][0]), *firsts[key]) for key in sorted(firsts))

    def id_of(series: Series, relative: Chain) -> str | None:
        if series in reasons or series.links > MAX_FAMILY_LINKS:
            return None
        try:
            record = db.find(relative)
        except CatalogError as error:
            # The family is large, or the file cannot be written. The relatives are known all the same.
            reasons[series] = str(error)
            return None
        return None if record is None else record.id

    smaller, larger = named(_losses(chain)), named(_gains(chain))
    return Relatives(smaller, larger, next(iter(reasons.values()), None))


def _losses(chain: Chain) -> Iterator[tuple[Chain, tuple[Link, Link]]]:
    for dyad in chain.joints:
        if len(dyad) != 2 or any(chain.degree(link) != 2 for link in dyad):
            continue
        joints = [[link for link in joint if link not in dyad] for joint in chain.joints]
        try:
            rest = Chain(
                (joint for joint in joints if len(joint) > 1),
                (link for link in chain.names if link not in dyad),
            )
        except InputError:
            # The dyad was all that joined two parts.
            continue
        if all(rest.degree(link) >= 2 for link in rest.names):
            yield rest, (dyad[0], dyad[1])


def _gains(chain: Chain) -> Iterator[tuple[Chain, tuple[Link, Link]]]:
    if chain.links + 2 > MAX_LINKS:
        return
    taken = set(map(str, chain.names))
    one, other = islice((name for name in count(chain.links + 1) if str(name) not in taken), 2)
    loose = {link for link in chain.names if chain.degree(link) < 2}
    for first, second in (pair for pair in combinations(chain.names, 2) if loose <= set(pair)):
        joints = [*chain.joints, (first, one), (one, other), (second, other)]
        yield Chain(joints, (*chain.names, one, other)), (first, second)
