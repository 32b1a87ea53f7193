from __future__ import annotations

import logging
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from catalog.chains.chain import MAX_LINKS
from catalog.chains.family import MAX_FAMILY_LINKS
from catalog.cli.options import DEFAULT_DB, ChainArgument, Db, RecordFormat
from catalog.cli.output import print_fields, print_heading, print_json, print_matrix, print_table
from catalog.cli.summary import assortment_text, counted, links_text

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from catalog.analysis.driven import DrivenMechanism
    from catalog.analysis.record import ChainRecord
    from catalog.chains.chain import Link
    from catalog.selection.relatives import Relatives

_log = logging.getLogger("catalog")
# A few seconds' work. With many dof, the actuator sets of a chain past the catalog's size run into billions.
_STEPS = 2_000_000


def command(
    chain: ChainArgument,
    actuators: Annotated[
        Literal["grounded", "any"],
        typer.Option(help="List driven mechanisms with actuators on the frame, or anywhere."),
    ] = "grounded",
    limit: Annotated[
        int | None, typer.Option(min=0, max=10**15, help="List at most this many driven mechanisms.")
    ] = None,
    db: Db = DEFAULT_DB,
    output_format: RecordFormat = "table",
) -> None:
    """Show one chain: its analysis, inversions, driven mechanisms with their Assur groups, and relatives.

    Your own chain keeps its link names, and the mapping gives their numbers in the catalog. For a Baranov
    truss, the inversions are its Assur groups.
    """
    from catalog.analysis.record import ChainRecord, analyse
    from catalog.cli.chain_argument import resolve_chain
    from catalog.selection.identify import identify
    from catalog.selection.relatives import relatives
    from catalog.store.catalog import Catalog

    record, mapping = resolve_chain(chain, db), None
    if not isinstance(record, ChainRecord):
        record = analyse(record)
        with Catalog(db) as catalog:
            identity = identify(catalog, record)
        record.id, mapping = identity.id, dict(identity.mapping)
    data = record.to_dict() | ({} if mapping is None else {"names": list(record.names), "mapping": mapping})
    if not record.dof:
        if output_format == "json":
            print_json(data)
        else:
            _print_truss(record, mapping)
        return
    driven = _some_driven(record, actuators == "grounded", limit, data)
    if output_format == "json":
        data["driven"] = [mechanism.to_dict() for mechanism in driven]
    else:
        _print_record(record, mapping)
        _print_driven(driven, actuators)
    if "more_driven" in data:
        _log.info(
            "The list of driven mechanisms is cut short. --limit N lists up to N, however long it takes."
        )
    with Catalog(db) as catalog:
        found = relatives(catalog, record)
    if output_format == "json":
        print_json(data | {"relatives": found.to_dict()})
    else:
        _print_relatives(found, record.links)


def _some_driven(
    record: ChainRecord, grounded: bool, limit: int | None, data: dict[str, Any]
) -> Iterator[DrivenMechanism]:
    """If any are left out, `data` says so."""
    from catalog.analysis.driven import Effort, OutOfEffort, driven_within

    bounded = limit is None and record.links > MAX_FAMILY_LINKS
    every = driven_within(record, grounded, Effort(_STEPS) if bounded else Effort())
    with suppress(OutOfEffort):
        yield from islice(every, limit)
        if next(every, None) is None:
            return
    data["more_driven"] = True


def _fields(record: ChainRecord, mapping: dict[Link, int] | None) -> dict[str, object]:
    fields: dict[str, object] = {
        "Id": record.id,
        "Links": record.links,
        "Dof": record.dof,
        "Joints": str(record),
        "Maxcode": str(record.maxcode),
        "Assortment": assortment_text(record.assortment),
        "Mobility type": record.mobility_type,
        "Planar graph": record.planar,
        "Automorphisms": record.automorphisms,
        "Add-links": record.add_links,
    }
    if mapping is not None:
        fields["Catalog numbers"] = ", ".join(f"{name}={number}" for name, number in mapping.items())
    return fields


def _same_as(record: ChainRecord, frame: Link) -> str:
    orbits = zip(record.names, record.orbits, strict=True)
    return " ".join(str(link) for link, first in orbits if first == frame != link)


def _print_truss(record: ChainRecord, mapping: dict[Link, int] | None) -> None:
    fields = _fields(record, mapping) | {"Assemblies": record.assemblies}
    del fields["Mobility type"]
    print_fields(fields)
    print_heading("\nAssur groups, each left by taking one link out")
    print_table(
        ["Without link", "Same as", "Outer pins", "Class", "Add-links"],
        (
            [frame, _same_as(record, frame), record.degree(frame), group.group_class, add_links]
            for (frame, add_links, _), group in zip(record.inversions, record.groups, strict=True)
        ),
    )


def _print_record(record: ChainRecord, mapping: dict[Link, int] | None) -> None:
    print_fields(_fields(record, mapping))
    print_heading("\nConnectivity")
    if record.dof == 1:
        print("1 between any two links")
    else:
        print_matrix(record.names, record.connectivity)
    print_heading("\nInversions")
    print_table(
        ["Frame", "Same as", "Add-links", "With grounded actuators"],
        ([frame, _same_as(record, frame), least, grounded] for frame, least, grounded in record.inversions),
    )


def _print_driven(driven: Iterable[DrivenMechanism], actuators: str) -> None:
    from catalog.chains.chain import joint_text

    def row(mechanism: DrivenMechanism) -> list[object]:
        groups = [f"{kind}({' '.join(map(str, links))})" for links, kind in mechanism.groups]
        named = zip(mechanism.groups, mechanism.trusses, strict=True)
        trusses = " ".join(truss or "-" for group, truss in named if group.group_class > 1)
        joints = " ".join(map(joint_text, mechanism.actuators))
        return [
            mechanism.frame,
            joints,
            mechanism.add_links,
            mechanism.assemblies,
            "  ".join(groups),
            trusses,
        ]

    where = "on the frame (all others: --actuators any)" if actuators == "grounded" else "anywhere"
    print_heading(f"\nDriven mechanisms, with actuators {where}")
    groups = "Assur groups in solving order, as class(links)"
    print_table(["Frame", "Actuators", "Add-links", "Assemblies", groups, "Trusses"], map(row, driven))


def _print_relatives(found: Relatives, links: int) -> None:
    for change, which, some in (
        ("losing", "Without links", found.smaller),
        ("gaining", "Between links", found.larger),
    ):
        print_heading(f"\nRelatives, by {change} a dyad")
        if any(each.id for each in some):
            print_table(["Id", which], ([each.id, links_text(each.links)] for each in some))
        elif some:
            # Without ids, a table would be one long column.
            pairs = ", ".join(f"{first} and {second}" for _, _, (first, second) in some)
            print(f"{counted(len(some), 'chain')} outside the catalog. {which} {pairs}.")
        elif change == "gaining" and links + 2 > MAX_LINKS:
            print(f"none: a chain has at most {MAX_LINKS} links")
        else:
            print("none")
    if found.reason:
        _log.info("Some relatives have no id. %s", found.reason)
