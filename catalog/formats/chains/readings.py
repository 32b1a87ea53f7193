"""Choosing among the ways to read one table. Where two make sense and differ, both are shown."""

import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TypeAlias

from catalog.chains.chain import Chain
from catalog.errors import InputError

Reading: TypeAlias = Callable[[], Chain]

CERTAIN = "as lists of neighbours that agree with each other"
"""No other table has that form by chance, so this reading need not give a sound chain."""

_USUAL = "with a joint in each row"
_REMEDY = (
    "Write joints with dashes (2-5-12), neighbours after a colon (2: 5 12), or head two columns from and to."
)


def one_reading(others: Mapping[str, Reading], usual: Reading | None = None) -> Chain:
    """The `usual` reading's chain, unless another gives a sound one. Each key says how that one reads."""
    found: dict[Chain, str] = {}
    for how, reading in others.items():
        with suppress(InputError):
            if is_sound(chain := reading()) or how == CERTAIN:
                found.setdefault(chain, how)
    try:
        first = (usual or next(iter(others.values())))()
    except InputError:
        if not found:
            raise
        first = None
    if first is not None and (not found or (usual and is_sound(first))):
        for chain in found.keys() - {first}:
            notice = "The table was read %s, as %s. Read %s, it would be %s. %s"
            logging.getLogger("catalog").warning(notice, _USUAL, first, found[chain], chain, _REMEDY)
        return first
    if usual and first is not None and CERTAIN not in found.values():
        found = {first: _USUAL} | found
    if len(found) > 1 and (CERTAIN not in found.values()):
        both = "".join(f"\n  {how}: {chain}" for chain, how in list(found.items())[:4])
        raise InputError(f"the table can be read in more than one way.{both}\n{_REMEDY}")
    chain, how = min(found.items(), key=lambda reading: reading[1] != CERTAIN)
    logging.getLogger("catalog").info("The table was read %s.", how)
    return chain


def is_sound(chain: Chain) -> bool:
    """Closed, and with no rigid part. Cells taken wrongly for links hardly ever make such a chain."""
    from catalog.chains.rigidity import rigid_subchain

    return chain.dof > 0 and min(map(chain.degree, chain.names)) > 1 and rigid_subchain(chain) is None
