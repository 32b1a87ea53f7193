"""What a query may ask of a chain."""

from dataclasses import dataclass

from catalog._arguments import make_fields_plain
from catalog.analysis.mobility_types import MOBILITY_TYPES, MobilityType
from catalog.chains.chain import Chain
from catalog.chains.family import is_id, parse_id
from catalog.errors import InputError

_LARGEST = 1000


@dataclass(frozen=True, slots=True, kw_only=True)
class ChainFilter:
    """Conditions on a chain, all of which must hold. One that is left out rejects nothing.

    Parameters
    ----------
    assortment
        The numbers of binary, ternary and larger links.
    mobility_type
        "total", "partial" or "fractionated".
    planar
        Whether its graph can be drawn without crossings.
    add_links, max_add_links
        The exact number of Add-links, or the most.
    max_degree
        The most joints on any one link.
    binary_paths
        The lengths of paths of binary links that must be there. (2, 2, 3) asks for at least two of length 2
        and one of length 3.
    contains, without
        Sub-chains that it must have, and that it must not have. Each takes a chain, an id, or a list of them.

    Examples
    --------
    >>> from catalog import Catalog
    >>> Catalog().count(8, 1, where=ChainFilter(assortment=(4, 4)))
    9
    """

    assortment: tuple[int, ...] | None = None
    mobility_type: MobilityType | None = None
    planar: bool | None = None
    add_links: int | None = None
    max_add_links: int | None = None
    max_degree: int | None = None
    binary_paths: tuple[int, ...] = ()
    contains: tuple[Chain | str, ...] = ()
    without: tuple[Chain | str, ...] = ()

    def __post_init__(self) -> None:
        make_fields_plain(self)
        for name in ("contains", "without"):
            object.__setattr__(self, name, _parts(name, getattr(self, name)))
        if self.mobility_type not in (None, *MOBILITY_TYPES):
            raise InputError(
                f"A mobility type is total, partial or fractionated, not {self.mobility_type!r}."
            )
        if self.planar is not None:
            check_flag("planar", self.planar)
        for name, least in (("add_links", 0), ("max_add_links", 0), ("max_degree", 2)):
            if getattr(self, name) is not None:
                check_number(name, getattr(self, name), least)
        for name, least in (("assortment", 0), ("binary_paths", 1)):
            numbers = getattr(self, name)
            if not isinstance(numbers, tuple | None) or len(numbers or ()) > _LARGEST:
                raise InputError(f"{name} is a short list of whole numbers, such as [4, 2].")
            for number in numbers or ():
                check_number(f"each number of {name}", number, least)


def _parts(name: str, given: object) -> tuple[Chain | str, ...]:
    parts = given if isinstance(given, tuple) else () if given is None else (given,)
    for part in parts:
        if isinstance(part, str) and is_id(part):
            parse_id(part)
        elif not isinstance(part, Chain):
            raise InputError(
                f"{name} takes chains or ids such as '6-1-2', not {part!r}. parse_chain reads joints."
            )
    return parts


def check_number(name: str, value: object, least: int, most: int = _LARGEST) -> None:
    if type(value) is not int or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}.")


def check_flag(name: str, value: object) -> None:
    if type(value) is not bool:
        raise InputError(f"{name} must be true or false, not {value!r}.")
