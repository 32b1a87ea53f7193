from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.cli.options import DEFAULT_DB, Db, RecordFormat
from catalog.cli.output import print_fields, print_json, print_table
from catalog.errors import InputError

if TYPE_CHECKING:
    from catalog.chains.chain import Chain
    from catalog.selection.identify import Identity


def command(
    chain: Annotated[
        str | None,
        typer.Argument(
            metavar="CHAIN", help='An id, a chain or mechanism file, or joints: "1-2 2-3 3-4 4-1".'
        ),
    ] = None,
    other: Annotated[
        str | None, typer.Argument(metavar="OTHER", help="A second chain, to compare with the first.")
    ] = None,
    maxcode: Annotated[str | None, typer.Option(metavar="M", help="Decode this maxcode.")] = None,
    links: Annotated[int | None, typer.Option(help="The number of links of --maxcode.")] = None,
    db: Db = DEFAULT_DB,
    output_format: RecordFormat = "table",
) -> None:
    """Say which catalog chain this is, or whether two chains are isomorphic.

    The mapping leads from your link names to the catalog's numbers, or to the second chain's names.
    """
    from catalog.cli.chain_argument import resolve_chain

    as_json = output_format == "json"
    if chain is None and maxcode is not None and links is not None:
        _decode(maxcode, links, db, as_json)
    elif chain is None or maxcode is not None or links is not None:
        raise InputError("Give one chain, two chains, or --maxcode M together with --links N.")
    elif other is not None:
        _compare(resolve_chain(chain, db), resolve_chain(other, db), as_json)
    else:
        _print(_identify(resolve_chain(chain, db), db), as_json)


def _identify(chain: Chain, path: Path) -> Identity:
    from catalog.selection.identify import identify
    from catalog.store.catalog import Catalog

    with Catalog(path) as db:
        return identify(db, chain)


def _print(identity: Identity, as_json: bool) -> None:
    if as_json:
        print_json(identity.to_dict())
        return
    reason = {} if identity.reason is None else {"Reason": identity.reason}
    print_fields({"Id": identity.id, **reason, "Maxcode": str(identity.maxcode)})
    print()
    print_table(["Link", "Catalog number"], identity.mapping.items())


def _decode(maxcode: str, links: int, db: Path, as_json: bool) -> None:
    from catalog.chains.chain import Chain

    chain = Chain.from_maxcode(maxcode.strip(), links)
    identity = _identify(chain, db)
    is_maxcode = identity.maxcode == int(maxcode)
    if not is_maxcode:
        logging.getLogger("catalog").warning(
            "%s is not a maxcode: another numbering of the same chain gives %s.", maxcode, identity.maxcode
        )
    if as_json:
        print_json({**identity.to_dict(), "joints": chain.joints, "is_maxcode": is_maxcode})
    else:
        print_fields({"Joints": str(chain)})
        _print(identity, as_json)


def _compare(first: Chain, second: Chain, as_json: bool) -> None:
    from catalog.selection.identify import isomorphism

    mapping = isomorphism(first, second)
    maxcodes = [str(first.maxcode), str(second.maxcode)]
    if as_json:
        print_json({"isomorphic": mapping is not None, "maxcodes": maxcodes, "mapping": mapping})
    elif mapping is None:
        print("The chains are not isomorphic.\n")
        rows = zip(("First", "Second"), (first, second), maxcodes, strict=True)
        print_table(
            ["Chain", "Links", "Dof", "Maxcode"], ([at, c.links, c.dof, code] for at, c, code in rows)
        )
    else:
        print("The chains are isomorphic.\n")
        print_table(["First", "Second"], mapping.items())
