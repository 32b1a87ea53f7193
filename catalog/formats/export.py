"""Writing everything that a query finds into a folder."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from catalog.analysis.actuators import Actuator
from catalog.analysis.driven import driven_mechanisms
from catalog.chains.chain import Chain, Link, joint_text
from catalog.errors import CatalogError, InputError
from catalog.formats.chain_file import WRITERS, ChainFormat, chain_text
from catalog.formats.saving import make_folder, save
from catalog.selection.candidate import Candidate, each_result

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism

ExportFormat: TypeAlias = ChainFormat | Literal["mechanism", "mechanism-json", "pyslvs", "pyslvs-project"]

MECHANISM_SUFFIXES = {
    "mechanism": ".toml",
    "mechanism-json": ".json",
    "pyslvs": ".pyslvs",
    "pyslvs-project": ".pyslvs",
}


class Exported(NamedTuple):
    """What `export` has written.

    Attributes
    ----------
    files
        The number of files.
    undriven
        The number of candidates that got no mechanism file, as they have no valid actuator set.

    Examples
    --------
    >>> export([Chain.from_maxcode(51, 4)], "chains", "edges").files
    1
    """

    files: int
    undriven: int
    """Candidates that got no mechanism file, as they have no valid actuator set."""


class _Choice(NamedTuple):
    """What one file is about."""

    chain: Chain
    frame: Link | None = None
    effector: Link | None = None
    actuators: Sequence[Actuator] = ()
    cylinders: Sequence[Actuator] = ()


def export(
    results: Iterable[Chain | Candidate], folder: str | os.PathLike[str], format: ExportFormat
) -> Exported:
    """Write a file for each chain or candidate, named by its id and its choice of links.

    In a mechanism format, a candidate gets a file for each of its actuations, and a chain gets one for each
    of its `driven_mechanisms`. A candidate that has no valid actuator set is counted and logged.

    Parameters
    ----------
    results
        The chains or candidates, such as those of a query.
    folder
        Where to write the files. It is made if need be.
    format
        A format of `chain_text`, or "mechanism", "mechanism-json", "pyslvs" or "pyslvs-project".

    Returns
    -------
    Exported
        How many files were written.

    Examples
    --------
    >>> export([Chain.from_maxcode(28819, 6)], "stephenson", "mechanism")
    Exported(files=5, undriven=0)
    """
    if format not in MECHANISM_SUFFIXES and format not in WRITERS:
        raise InputError(
            f"{format!r} is not a format. Choose from {', '.join([*WRITERS, *MECHANISM_SUFFIXES])}."
        )
    suffix = WRITERS[format].suffixes[0] if format in WRITERS else MECHANISM_SUFFIXES[format]
    files = undriven = 0
    for number, result in enumerate(each_result(results), 1):
        label = getattr(result, "id", None) or f"chain-{number}"
        choices = [_whole(result)] if format in WRITERS else _drives(result)
        if not choices:
            undriven += 1
            name = _file_name(label, _whole(result))
            logging.getLogger("catalog").warning("No file for %s: it has no valid actuator set.", name)
        for choice in choices:
            name = _file_name(label, choice)
            try:
                text = _text(choice, format)
            except CatalogError as error:
                raise type(error)(f"{name}: {error}\nFiles written before it: {files:,}.") from None
            if not files:
                make_folder(folder)
            save(Path(folder, name + suffix), text)
            files += 1
    make_folder(folder)
    return Exported(files, undriven)


def exported_mechanism(mechanism: Mechanism, format: str) -> str:
    """A mechanism's text in one of the `MECHANISM_SUFFIXES` formats."""
    from catalog.formats.mechanism_file import mechanism_text

    if format in ("pyslvs", "pyslvs-project"):
        return mechanism_text(mechanism, format="pyslvs" if format == "pyslvs" else "pyslvs-project")
    return mechanism_text(mechanism, format="json" if format == "mechanism-json" else "toml")


def _text(choice: _Choice, format: ExportFormat) -> str:
    if format in WRITERS:
        return chain_text(choice.chain, format)
    from catalog.synthesis.sketching.sketch import sketch_mechanism

    chain, frame, effector, actuators, cylinders = choice
    return exported_mechanism(
        sketch_mechanism(chain, frame, actuators, cylinders=cylinders, effector=effector), format
    )


def _whole(result: Chain | Candidate) -> _Choice:
    return (
        _Choice(result) if isinstance(result, Chain) else _Choice(result.chain, result.frame, result.effector)
    )


def _drives(result: Chain | Candidate) -> list[_Choice]:
    """Where no actuators are named and none fit on a frame, the sketch's defaults choose them."""
    whole = _whole(result)
    if isinstance(result, Chain):
        return [_Choice(result, each.frame, None, each.actuators) for each in driven_mechanisms(result)] or [
            whole
        ]
    if result.actuations is None:
        return [whole]
    return [whole._replace(actuators=each.actuators, cylinders=each.cylinders) for each in result.actuations]


def _file_name(label: str, choice: _Choice) -> str:
    """Such as 12-3-40_frame1_effector6_2-3_7-8_9-10, or 4-1-1_slider1-2_frame1_1-3."""
    return "_".join([label, *_name_parts(choice)])


def _name_parts(choice: _Choice) -> Iterator[str]:
    def safe(link: Link) -> Link:
        # Any other name could leave the folder, or clash with another where case is ignored.
        plain = re.fullmatch("[a-z]{0,12}[0-9]{0,4}", str(link))
        return link if plain else f"@{choice.chain.index(link) + 1}"

    yield from (f"slider{joint_text(map(safe, slider))}" for slider in choice.chain.sliders)
    for role, link in (("frame", choice.frame), ("effector", choice.effector)):
        if link is not None:
            yield f"{role}{safe(link)}"
    yield from (joint_text(map(safe, actuator)) for actuator in choice.actuators)
