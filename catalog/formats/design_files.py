"""A design as the files that `solve`, `draw`, `forces` and the editor open."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from catalog.formats.csv_rows import write_csv
from catalog.formats.mechanism_file import mechanism_text
from catalog.formats.saving import make_folder, save
from catalog.mechanisms.loading import Load
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.design import Design, strokes_of
from catalog.synthesis.target import Target
from catalog.synthesis.way import between

_LOAD = "load"


def ready_mechanism(design: Design, target: Target) -> Mechanism:
    """The design's mechanism with the first row's load, and its inputs' ranges unless it must turn fully."""
    mechanism = design.mechanism
    ends = strokes_of(mechanism, design.drives)
    ranges = () if target.rules.full_turn else tuple(each if each[0] < each[1] else None for each in ends)
    loads = dict(mechanism.loads)
    if target.loads is not None:
        loads[_LOAD] = Load(str(design.effector), design.point, tuple(np.array(target.loads)[0].tolist()))
    name = f"{design.chain or f'{design.links} links'} for {target.name or 'a target'}"
    return replace(mechanism, name=mechanism.name or name, ranges=ranges, loads=loads)


def cycle_text(design: Design, target: Target) -> str:
    """The table for `--through`: the inputs at each row of the target, and any load there."""
    header = [drive.joint for drive in design.drives]
    stations, rows = design.course or (np.arange(len(design.inputs), dtype=float), design.inputs)
    if target.loads is not None:
        loads = between(np.array(target.loads), stations)
        header, rows = [*header, f"{_LOAD}.fx", f"{_LOAD}.fy"], np.hstack([rows, loads])
    write_csv(stream := io.StringIO(), header, rows.tolist())
    return stream.getvalue()


def write_designs(designs: Sequence[Design], target: Target, folder: str | os.PathLike[str]) -> list[Path]:
    """Write design-01.toml and so on, and for points or poses design-01.csv with its cycle."""
    make_folder(folder)
    texts = {}
    for rank, design in enumerate(designs, 1):
        stem = f"design-{rank:0{max(len(str(len(designs))), 2)}}"
        texts[Path(folder, f"{stem}.toml")] = mechanism_text(ready_mechanism(design, target))
        if target.kind in ("points", "poses", "area"):
            texts[Path(folder, f"{stem}.csv")] = cycle_text(design, target)
    for path, text in texts.items():
        save(path, text)
    return list(texts)
