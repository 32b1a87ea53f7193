"""Families of chains, the series that they are numbered in, and ids."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from catalog._arguments import make_fields_plain
from catalog.errors import InputError

MAX_FAMILY_LINKS = 20

_ID = re.compile(r"([0-9]{1,2})-([0-9]{1,2})-(?:m([1-9][0-9]?)-)?(f?)([0-9]{1,15})", re.IGNORECASE)


class ParityError(InputError):
    """No chain has this size. `nearest` has the links and dof of those that do, for a front end to offer."""

    def __init__(self, cause: str, nearest: Sequence[tuple[int, int]] = ()) -> None:
        self.nearest = tuple(nearest)
        super().__init__(cause)

    def __str__(self) -> str:
        flags = ", ".join(f"--links {links} --dof {dof}" for links, dof in self.nearest)
        return f"{super().__str__()}\nThe nearest families are {flags}."


class Series(NamedTuple):
    """The chains of one size with exactly so many multiple joints, all fractionated or none.

    A series is ranked on its own, so an id does not depend on what else is built.
    """

    links: int
    dof: int
    multiple_joints: int = 0
    fractionated: bool = False

    @property
    def loops(self) -> int:
        return (self.links - self.dof - 1) // 2

    @property
    def key(self) -> int:
        """A number that is the same in every catalog, and sorts series as they are listed."""
        return ((self.links * 100 + self.dof) * 100 + self.multiple_joints) * 10 + self.fractionated

    @property
    def prefix(self) -> str:
        """What stands before the rank in an id: 10-1-, 10-3-f, 10-1-m2- or 10-3-m2-f."""
        multiple = f"m{self.multiple_joints}-" if self.multiple_joints else ""
        return f"{self.links}-{self.dof}-{multiple}{'f' if self.fractionated else ''}"

    @property
    def name(self) -> str:
        return self.prefix.rstrip("-")

    @property
    def family(self) -> Family:
        """The smallest family that holds this series."""
        return Family(self.links, self.dof, self.fractionated, self.multiple_joints)


@dataclass(frozen=True, slots=True)
class Family:
    """The non-fractionated, simple-jointed chains of one size.

    `fractionated` adds the fractionated chains, and `multiple_joints` those with up to that many. The chains
    with 0 dof are the Baranov trusses.
    """

    links: int
    dof: int
    fractionated: bool = False
    multiple_joints: int | Literal["all"] = 0

    def __post_init__(self) -> None:
        make_fields_plain(self)
        if type(self.links) is not int or type(self.dof) is not int:
            raise InputError(f"Links and dof are whole numbers, not {self.links!r} and {self.dof!r}.")
        if self.dof < 0:
            raise InputError(f"A chain has 1 dof or more, and a Baranov truss has 0, not {self.dof}.")
        if self.links > MAX_FAMILY_LINKS:
            raise InputError(
                f"{self.links} links is past the limit: a family has at most {MAX_FAMILY_LINKS}."
            )
        if self.links < self.dof + 3:
            raise InputError(
                f"Too few links: a closed chain with {self.dof} dof has at least {self.dof + 3}, "
                f"not {self.links}."
            )
        if (self.links + self.dof) % 2 == 0:
            raise ParityError(
                f"No chain has {self.links} links and {self.dof} dof: one of the two must be odd and "
                "the other even.",
                self._nearest(),
            )
        if self.multiple_joints != "all" and (
            type(self.multiple_joints) is not int or self.multiple_joints < 0
        ):
            raise InputError(
                f"Multiple joints is a whole number from 0, or 'all', not {self.multiple_joints!r}."
            )
        if self.multiple_joints and not self.dof:
            raise InputError("Baranov trusses, which have 0 dof, are catalogued with simple joints only.")

    def __str__(self) -> str:
        """The family as command-line options."""
        fractionated = " --fractionated" if self.fractionated else ""
        multiple = f" --multiple-joints {self.multiple_joints}" if self.multiple_joints else ""
        return f"--links {self.links} --dof {self.dof}{fractionated}{multiple}"

    def _nearest(self) -> list[tuple[int, int]]:
        sizes = [(self.links + step, self.dof) for step in (-1, 1)]
        sizes += [(self.links, self.dof + step) for step in (-1, 1)]
        # Whoever asks for a chain that moves does not want a truss.
        least = min(self.dof, 1)
        return [
            (links, dof) for links, dof in sizes if least <= dof <= links - 3 and links <= MAX_FAMILY_LINKS
        ]


def series_of(family: Family) -> list[Series]:
    """The series of a family, in the order in which its chains are listed."""
    # Each multiple joint is a vertex of degree three or more, and a graph has at most this many.
    most = 2 * (Series(family.links, family.dof).loops - 1)
    if family.multiple_joints != "all":
        most = min(most, family.multiple_joints)
    # Each side of a cut vertex moves, so one dof is never fractionated.
    kinds = (False, True) if family.fractionated and family.dof > 1 else (False,)
    return [Series(family.links, family.dof, count, kind) for count in range(most + 1) for kind in kinds]


def is_id(text: str) -> bool:
    """Whether the text has the form of a chain id."""
    return _ID.fullmatch(text.strip()) is not None


def parse_id(chain_id: str) -> tuple[Series, int]:
    """The series and the rank that an id names."""
    match = _ID.fullmatch(str(chain_id).strip())
    if match is None:
        raise InputError(f"{chain_id!r} is not a chain id. An id is LINKS-DOF-RANK, such as 10-1-42.")
    links, dof, multiple, fractionated, rank = match.groups()
    series = Series(int(links), int(dof), int(multiple or 0), bool(fractionated))
    try:
        exists = series in series_of(series.family)
    except InputError as error:
        raise InputError(f"There is no chain {chain_id}. {error.cause}") from None
    if not exists:
        cause = (
            "is fractionated" if series.fractionated and series.dof <= 1 else "has so many multiple joints"
        )
        raise InputError(f"There is no chain {chain_id}: no chain of that size {cause}.")
    return series, int(rank)
