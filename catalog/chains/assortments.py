"""Link assortments (Torgal, 2017)."""

from collections.abc import Iterable, Iterator

from catalog.chains.family import Family, Series


def assortments(links: int, dof: int) -> list[tuple[int, ...]]:
    """Every (n2, n3, …) with Σ nk = links and Σ k·nk = 2·joints, for k up to (links + dof − 1)/2.

    Some hold only fractionated chains.

    >>> assortments(8, 1)
    [(4, 4), (5, 2, 1), (6, 0, 2)]
    """
    family = Family(links, dof)
    links, dof = family.links, family.dof
    # Counted beyond its first two, the joints of all links add up to 2(loops − 1).
    spare = 2 * (Series(links, dof).loops - 1)
    counts = _counts(spare, 3, max((links + dof - 1) // 2, (links + 1) // 2 * (not dof)))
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
