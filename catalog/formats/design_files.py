"""A design as the files that `solve`, `draw`, `forces` and the editor open."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from catalog.formats.csv_rows import write_csv
from catalog.formats.mechanism_file import mechanism_text
from catalog.formats.run_folder import check_folder, replace_run
from catalog.mechanisms.loading import Load
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.design import Design, with_ranges
from catalog.synthesis.target import Target
from catalog.synthesis.way import between


def ready_mechanism(design: Design, target: Target) -> Mechanism:
    """The design's mechanism with the first row's load, and its inputs' ranges unless it must turn fully."""
    mechanism = with_ranges(design, target)
    loads = dict(mechanism.loads)
    if target.loads is not None:
        force = tuple(np.array(target.loads)[0].tolist())
        loads[_load_name(design)] = Load(str(design.effector), design.point, force)
    name = f"{design.chain or f'{design.links} links'} for {target.name or 'a target'}"
    return replace(mechanism, name=mechanism.name or name, loads=loads)


def _load_name(design: Design) -> str:
    names = (f"load{number if number > 1 else ''}" for number in count(1))
    return next(name for name in names if name not in design.mechanism.loads)


def cycle_text(design: Design, target: Target) -> str:
    """The table for `--through`: the inputs at each row of the target, and any load there."""
    header = [drive.joint for drive in design.drives]
    stations, rows = design.course or (np.arange(len(design.inputs), dtype=float), design.inputs)
    if target.loads is not None:
        loads = between(np.array(target.loads), stations)
        header, rows = (
            [*header, *(f"{_load_name(design)}.f{axis}" for axis in "xy")],
            np.hstack([rows, loads]),
        )
    write_csv(stream := io.StringIO(), header, rows.tolist())
    return stream.getvalue()


def design_texts(designs: Sequence[Design], target: Target) -> dict[str, str]:
    """The files of a run, by name."""
    texts = {}
    for rank, design in enumerate(designs, 1):
        stem = f"design-{rank:0{max(len(str(len(designs))), 2)}}"
        # A tuned design's file keeps P beside the user's own name for that point, as scripts look for P.
        texts[f"{stem}.toml"] = mechanism_text(ready_mechanism(replace(design, start=None), target))
        if target.kind in ("points", "poses", "area"):
            texts[f"{stem}.csv"] = cycle_text(design, target)
    return texts


def write_designs(designs: Sequence[Design], target: Target, folder: str | os.PathLike[str]) -> list[Path]:
    """Write each design as a mechanism file, in place of the designs that the folder has.

    The files are design-01.toml and so on. For points, poses or an area, design-01.csv has the cycle. If a
    design in the folder has been edited since it was written, InputError says so, and nothing is changed.

    Parameters
    ----------
    designs
        What `synthesize` returned, best first.
    target
        The target that they were found for.
    folder
        Where the files go. It is made if it is not there.

    Returns
    -------
    list of Path
        The files that were written.

    Examples
    --------
    >>> from catalog import Catalog, synthesize
    >>> target = Target(points=[[0, 0], [40, 12], [80, 10]])
    >>> designs = synthesize(Catalog(), target, links=4)
    >>> [path.name for path in write_designs(designs, target, "designs")]
    ['design-01.toml', 'design-01.csv']
    """
    texts = design_texts(designs, target)
    check_folder(Path(folder))
    replace_run(Path(folder), texts)
    return [Path(folder, name) for name in texts]
