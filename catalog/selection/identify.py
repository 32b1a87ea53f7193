"""Which catalog chain is this, and are these two the same?"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from catalog.chains.chain import Chain, Link, require_chain
from catalog.chains.family import MAX_FAMILY_LINKS
from catalog.chains.rigidity import is_truss, require_mobile
from catalog.chains.symmetry import canonical_form
from catalog.errors import InputError, NotBuiltError

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


@dataclass(frozen=True, slots=True)
class Identity:
    """A chain's place in the catalog.

    Attributes
    ----------
    id
        Its id, or None if it has none.
    maxcode
        The number that is the same for all isomorphic chains of its size.
    mapping
        From each link's own name to its number in the catalog.
    reason
        Why it has no id.

    Examples
    --------
    >>> from catalog import Catalog
    >>> identify(Catalog(), Chain([(1, 2), (2, 3)])).reason[:17]
    'The chain is open'
    """

    id: str | None
    maxcode: int
    mapping: Mapping[Link, int]
    """From each link's own name to its number in the catalog, which is the maxcode's labelling."""
    reason: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The identity as the command line prints it in JSON."""
        reason = {} if self.reason is None else {"reason": self.reason}
        mapping = {str(name): number for name, number in self.mapping.items()}
        return {"id": self.id, "maxcode": str(self.maxcode), "mapping": mapping, **reason}


def identify(db: Catalog, chain: Chain) -> Identity:
    """Find a chain in the catalog by its maxcode (Torgal), whatever its links are called.

    Parameters
    ----------
    db
        The catalog. A small family is built if need be.
    chain
        Any chain.

    Returns
    -------
    Identity
        Its id and its catalog numbers. For a large family that is not built, the reason gives the build
        command.

    Examples
    --------
    >>> from catalog import Catalog
    >>> identify(Catalog(), Chain([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])).id
    '4-1-1'
    """
    form = canonical_form(chain)
    reason, record = _why_in_no_family(chain), None
    if reason is None:
        try:
            record = db.find(chain)
        except NotBuiltError as error:
            reason = str(error)
    return Identity(None if record is None else record.id, form.maxcode, form.numbers, reason)


def isomorphism(first: Chain, second: Chain) -> dict[Link, Link] | None:
    """Test whether two chains are the same but for the names of their links.

    Parameters
    ----------
    first, second
        The two chains.

    Returns
    -------
    dict or None
        A mapping from the first chain's links to the second's that keeps every joint, or None if there is
        none.

    Examples
    --------
    >>> isomorphism(Chain([(1, 2), (2, 3)]), Chain([("a", "b"), ("a", "c")]))[2]
    'a'
    """
    require_chain(first)
    require_chain(second)
    if (first.links, first.assortment) != (second.links, second.assortment):
        return None
    one, other = canonical_form(first), canonical_form(second)
    if one.maxcode != other.maxcode:
        return None
    named = {number: name for name, number in other.numbers.items()}
    return {name: named[number] for name, number in one.numbers.items()}


def _why_in_no_family(chain: Chain) -> str | None:
    try:
        if chain.multiple_joints or not is_truss(chain):
            require_mobile(chain)
    except InputError as error:
        return str(error)
    if loose := [str(link) for link in chain.names if chain.degree(link) < 2]:
        links = f"link {loose[0]} has" if len(loose) == 1 else f"links {', '.join(loose)} have"
        return f"The chain is open: {links} only one joint. The catalog holds closed chains."
    if chain.links > MAX_FAMILY_LINKS:
        return f"The chain has {chain.links} links, past the catalog's limit of {MAX_FAMILY_LINKS}."
    return None
