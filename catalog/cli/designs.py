"""Printing and saving the designs that a search has found."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from catalog._shell import typed
from catalog.analysis.actuators import Actuator
from catalog.chains.chain import joint_text
from catalog.cli.data_file import data_format, printing_to
from catalog.cli.design_notices import mention_building, tell_changes, warn_of_fit
from catalog.cli.output import print_rows
from catalog.errors import InputError
from catalog.formats.design_files import design_texts
from catalog.formats.run_folder import SHEET, check_folder, replace_run
from catalog.formats.saving import check_file
from catalog.synthesis.design import DESIGN_FIELDS, Design, error_unit, rounded_text, significant
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.target import Target

_DATA, _PICTURES = (".json", ".jsonl", ".csv", ".txt"), (".svg", ".png", ".pdf")
_OTHER_FILES = (
    ".gif",
    ".jpg",
    ".jpeg",
    ".mp4",
    ".html",
    ".dxf",
    ".stl",
    ".xlsx",
    ".xls",
    ".ods",
    ".tsv",
    ".zip",
)
_log = logging.getLogger("catalog")


def with_options(target: Target, **options: float | None) -> Target:
    """The target with the keys and limits that options give in place of its own."""
    for key, value in options.items():
        if value is not None:
            try:
                keys: dict[str, Any] = {key: value}
                keys = {"limits": replace(target.limits, **keys)} if key in LIMITS else keys
                target = replace(target, **keys)
            except InputError as error:
                raise InputError(error.cause, option=key) from None
    return target


def check_output(output: Path | None) -> None:
    """Before the search, so that a slip in the name does not cost its results."""
    if output is None:
        return
    if output.suffix.lower() == ".toml":
        raise InputError("takes a folder, as each design gets a file of its own.", option="-o")
    if output.suffix.lower() in _OTHER_FILES and not output.is_dir():
        endings = ", ".join([*_DATA, *_PICTURES])
        raise InputError(f"takes a folder, or a file that ends in one of {endings}.", option="-o")
    if output.suffix.lower() in (*_DATA, *_PICTURES):
        check_file(output)
        return
    check_folder(output)


def report(designs: Sequence[Design], target: Target, output_format: str | None, output: Path | None) -> None:
    """Print the designs. `output` is a folder for all their files, or one file for the list or the sheet."""
    ending = output.suffix.lower() if output else ""
    listing = output if ending in _DATA else None
    with printing_to(listing):
        print_rows(
            designs,
            data_format(output_format, listing),
            record=Design.to_dict,
            fields=DESIGN_FIELDS,
            columns=design_columns(designs, target),
        )
    if designs and designs[0].start:
        tell_changes(designs[0], target, printed=listing is None and output_format in (None, "table"))
    if designs:
        warn_of_fit(designs[0], target)
        mention_building(designs, target)
    if output is None or listing or not designs:
        return
    from catalog.drawing.designs import draw_designs

    if len(designs[0].drives) > 1:
        _log.info("Finding each machine's workspace for the sheet.")
    if ending in _PICTURES:
        draw_designs(designs, target).save(output)
        return
    texts = design_texts(designs, target)
    replace_run(output, texts | {SHEET: draw_designs(designs, target).svg()})
    best, *others = (output / name for name in texts)
    opened = typed(best) + "".join(
        f" --through {typed(path)}" for path in others[:1] if path.suffix == ".csv"
    )
    _log.info("The sheet is %s. See the best move: catalog draw %s -o best.gif", output / SHEET, opened)
    if target.loads is not None:
        _log.info("Its forces: catalog forces %s --steps 200", opened)


def design_columns(designs: Sequence[Design], target: Target) -> dict[str, Callable[[Design], object]]:
    def pairs(joints: Iterable[Actuator]) -> str | None:
        return " ".join(map(joint_text, joints)) or None

    def each_drive(name: str) -> Callable[[Design], object]:
        def cell(design: Design) -> object:
            values = [getattr(drive, name) for drive in design.drives]
            if len(values) == 1:
                return values[0] and significant(values[0], 4)
            return " / ".join("-" if value is None else rounded_text(value, 3) for value in values)

        return cell

    is_function, loaded = target.kind == "function", target.loads is not None
    degrees = " (°)" * any(error_unit(design, target) for design in designs)
    cylinders = any(design.cylinders for design in designs)
    several = any(len(design.drives) > 1 for design in designs)
    columns: list[tuple[str, Callable[[Design], object], bool]] = [
        ("#", lambda design: designs.index(design) + 1, True),
        ("Chain", lambda design: design.chain, any(design.chain for design in designs)),
        ("Links", lambda design: design.links, True),
        ("Frame", lambda design: design.frame, True),
        ("Output" if is_function else "End-effector", lambda design: design.output or design.effector, True),
        ("Actuators", lambda design: pairs(design.actuators), not several),
        ("Sliders", lambda design: pairs(design.sliders), any(design.sliders for design in designs)),
        (f"Error{degrees}", lambda design: significant(design.error, 3), True),
        (
            "% of size",
            lambda design: significant(100 * design.error / target.size, 2),
            not is_function and not loaded,
        ),
        ("Magnification", lambda design: significant(design.magnification, 3), True),
        (f"As built{degrees}", lambda design: significant(design.built_error, 3), bool(target.scatter)),
        ("Transmission", lambda design: round(design.transmission, 1), True),
        ("Capacity", lambda design: significant(design.capacity or 0, 4), loaded),
        ("Closed length", each_drive("closed_length"), cylinders),
        (
            "Stroke" if cylinders else "Travel",
            each_drive("travel"),
            not target.rules.full_turn and not is_function,
        ),
        ("Peak force" if cylinders else "Peak torque", each_drive("effort"), loaded),
        ("Full turn", lambda design: design.full_turn, not (target.rules.full_turn or cylinders or several)),
        ("Can lock", lambda design: design.locks_in_strokes, several),
    ]
    return {heading: cell for heading, cell, shown in columns if shown}
