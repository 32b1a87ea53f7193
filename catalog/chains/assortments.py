"""Link assortments (Torgal, 2017)."""

from collections.abc import Iterable, Iterator

from catalog.chains.family import Family, Series


def assortments(links: int, dof: int) -> list[tuple[int, ...]]:
    """List how many binary, ternary and larger links a chain of this size can have.

    An assortment (n2, n3, …) has Σ nk = links and Σ k·nk = 2·joints, for k up to (links + dof − 1)/2, or one
    more in a truss. Some hold only fractionated chains, and some no truss.

    Parameters
    ----------
    links, dof
        The number of links, and the degrees of freedom.

    Returns
    -------
    list of tuple of int
        The assortments in ascending order, without trailing zeros.

    Examples
    --------
    >>> assortments(8, 1)
    [(4, 4), (5, 2, 1), (6, 0, 2)]
    """
    family = Family(links, dof)
    links, dof = family.links, family.dof
    loops = Series(links, dof).loops
    # Counted beyond its first two, the joints of all links add up to 2(loops − 1).
    counts = _counts(2 * (loops - 1), 3, loops + max(dof, 1))
    return sorted(trimmed((links - sum(larger), *larger)) for larger in counts)


def trimmed(assortment: Iterable[int]) -> tuple[int, ...]:
    """An assortment without its trailing zeros."""
    counts = list(assortment)
    while counts and not counts[-1]:
        counts.pop()
    return tuple(counts)


def _counts(spare: int, degree: int, largest: int) -> Iterator[tuple[int, ...]]:
    if not spare:
        yield ()
    elif degree <= largest:
        for count in range(spare // (degree - 2) + 1):
            for rest in _counts(spare - count * (degree - 2), degree + 1, largest):
                yield (count, *rest)
