"""Choosing among the ways to read one table. Where two make sense and differ, both are shown."""

import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import combinations
from typing import TypeAlias

from catalog.chains.chain import Chain
from catalog.errors import InputError

Reading: TypeAlias = Callable[[], Chain]

# A table hardly has these forms by chance, so their chains need not be sound.
CERTAIN = "as lists of neighbours that agree with each other"
NOTES = "without the notes beside its links"

_USUAL = "with a joint in each row"
_REMEDY = (
    "Write joints with dashes (2-5-12), neighbours after a colon (2: 5 12), or head two columns from and to."
)


def one_reading(
    others: Mapping[str, Reading], usual: Reading | None = None, doubts: Mapping[str, Reading] | None = None
) -> Chain:
    """The `usual` reading's chain, unless one of the `others` gives a sound one. Keys say how they read.

    `doubts` are readings that are never taken, but are mentioned if the usual chain is not sound.
    """
    chains = _chains(others)
    rivals = {chain: how for chain, how in chains.items() if how == CERTAIN}
    rivals = rivals or {chain: how for chain, how in chains.items() if how == NOTES or is_sound(chain)}
    try:
        first = (usual or next(iter(others.values())))()
    except InputError:
        if not rivals:
            raise
    else:
        if not rivals and _shares_two_joints(first):
            rivals = {chain: how for chain, how in chains.items() if chain != first}
        if not rivals or (usual and is_sound(first)):
            unchosen = rivals
            if (chains or doubts) and not is_sound(first):
                unchosen = chains | _chains(doubts or {})
            if other := next((chain for chain in unchosen if chain != first), None):
                notice = "The table was read %s, as %s. Read %s, it would be %s. %s"
                how = _USUAL if usual else chains[first]
                logging.getLogger("catalog").warning(notice, how, first, unchosen[other], other, _REMEDY)
            return first
        if usual and CERTAIN not in rivals.values():
            rivals = {first: _USUAL} | rivals
    if len(rivals) > 1:
        both = "".join(f"\n  {how}: {chain}" for chain, how in list(rivals.items())[:4])
        raise InputError(f"the table can be read in more than one way.{both}\n{_REMEDY}")
    chain, how = rivals.popitem()
    logging.getLogger("catalog").info("The table was read %s.", how)
    return chain


def is_sound(chain: Chain) -> bool:
    """Closed, and with no rigid part. Cells taken wrongly for links hardly ever make such a chain."""
    from catalog.chains.rigidity import rigid_subchain

    return chain.dof > 0 and min(map(chain.degree, chain.names)) > 1 and rigid_subchain(chain) is None


def _shares_two_joints(chain: Chain) -> bool:
    """Two links on the same two pins are one body, which nobody means if there is another reading."""
    pairs = [frozenset(pair) for joint in chain.joints for pair in combinations(joint, 2)]
    return len(set(pairs)) < len(pairs)


def _chains(readings: Mapping[str, Reading]) -> dict[Chain, str]:
    chains: dict[Chain, str] = {}
    for how, reading in readings.items():
        with suppress(InputError):
            chains.setdefault(reading(), how)
    return chains
