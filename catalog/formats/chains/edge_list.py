"""Joints as text: one to a line (`1 2`, or `2 5 12` for a multiple joint), or inline (`1-2 2-5-12`)."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence

from catalog.chains.chain import Chain
from catalog.formats.chains.dashes import (
    DASH,
    all_numbers,
    close_dashes,
    dashed_joint,
    is_dashed_numbers,
    row_joints,
    tidy_rows,
)
from catalog.formats.chains.headings import LINK_COLUMN, count_headings
from catalog.formats.chains.joints import Flaw, Written, assemble, link_name, look_alikes, shown
from catalog.formats.chains.table import Row
from catalog.formats.csv_rows import guarded

# What a spreadsheet makes of 1-2.
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(rf"[0-9]{{1,2}}-{_MONTH}|{_MONTH}-[0-9]{{1,2}}|[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}")


def read_inline(line: str) -> Chain:
    """Joints typed on one line, where nothing can be a title."""
    cells = re.findall(r"[^\s,;]+", close_dashes(line))
    return assemble([Written(f"joint {at}", dashed_joint(cell)) for at, cell in enumerate(cells, 1)])


def is_inline(line: str) -> bool:
    return DASH.search(line) is not None and '"' not in line


def read_edge_list(rows: Sequence[Row]) -> Chain:
    """Rows of joints, under any title and header."""
    _refuse_dates(rows)
    rows = tidy_rows(rows)
    repeated = {cell for cell, count in Counter(c for row in rows for c in row.filled).items() if count > 1}
    headings = count_headings(rows, repeated)
    rows = _only_links(rows[headings - 1] if headings else None, rows[headings:])
    _refuse_stray_cells(rows, repeated)
    _refuse_counts(rows)
    return assemble([Written(row.place, joint) for row in rows for joint in row_joints(row, repeated)])


def inline_text(chain: Chain) -> str:
    return f"{chain}\n"


def edge_list_text(chain: Chain) -> str:
    if chain.multiple_joints == len(chain.joints):
        # Three full columns could be taken for weights.
        return inline_text(chain).replace(" ", "\n")
    text = io.StringIO()
    plain = all(re.fullmatch(r"[\w-]+", str(name)) for name in chain.names)
    quoting = csv.QUOTE_MINIMAL if plain else csv.QUOTE_NONNUMERIC
    writer = csv.writer(text, delimiter=" ", lineterminator="\n", quoting=quoting)  # type: ignore[arg-type]
    writer.writerows(map(guarded, joint) for joint in chain.joints)
    return text.getvalue()


def _only_links(header: Row | None, rows: Sequence[Row]) -> list[Row]:
    """The rows without their columns of joint numbers, weights or types."""
    if header and (others := _other_columns(header, rows)):
        return [
            Row(place, tuple(c for at, c in enumerate(cells) if at not in others)) for place, cells in rows
        ]
    if any(len(row.filled) < 3 or len(dashed_joint(row.filled[0])) > 1 for row in rows):
        return list(rows)
    # No link is on every joint, so what is the same in every row is a weight or a type.
    if len(rows) > 1 and len({row.filled[2:] for row in rows}) == 1:
        return [row._replace(cells=row.filled[:2]) for row in rows]
    raise Flaw(
        rows[0].place,
        "every row has three or more cells, and they may not all be links. Head the links' columns "
        "'from' and 'to', or write multiple joints as 2-5-12.",
    )


def _other_columns(header: Row, rows: Sequence[Row]) -> set[int]:
    """The columns that the header sets apart from those of the links."""
    columns = [
        {cell for row in rows for cell in row.cells[at : at + 1] or [""]} for at in range(len(header.cells))
    ]
    named = [at for at, cell in enumerate(header.cells) if LINK_COLUMN.fullmatch(cell)]
    if len(named) < 2 or any(columns[at] == {""} for at in named[:2]):
        return set()
    links = {""}.union(*(columns[at] for at in named))
    # A column with gaps that names links, or has no heading, holds the further links of multiple joints.
    further = [
        at for at, cells in enumerate(columns) if "" in cells and (cells <= links or not header.cells[at])
    ]
    return set(range(len(columns))).difference(named, further)


def _refuse_stray_cells(rows: Sequence[Row], repeated: set[str]) -> None:
    """Refuse what would pass for a link that hangs by one joint, but is more likely a slip or a note."""
    counts = Counter(link for row in rows for joint in row_joints(row, repeated) for link in joint)
    shared = [link for link, count in counts.items() if count > 1]
    alike = look_alikes(counts)
    for row in rows:
        cells = row.filled
        if row_joints(row, repeated) != [tuple(map(link_name, cells))] or len(cells) == 1:
            continue
        lone = [cell for cell in cells if counts[link_name(cell)] == 1 and isinstance(link_name(cell), str)]
        if any(map(is_dashed_numbers, cells)) or sum(len(dashed_joint(cell)) > 1 for cell in lone) > 1:
            raise Flaw(row.place, f"{shown(' '.join(cells))} mixes joints such as 1-2 with single names.")
        for cell in lone:
            like = alike.get(cell)
            if like is not None or (shared and all_numbers(shared)):
                doubt = "among numbered links" if like is None else f"and looks like {shown(like)}"
                raise Flaw(
                    row.place,
                    f"{shown(cell)} is written only once, {doubt}. If it is a link of its own, "
                    f"write this joint as {shown('-'.join(cells))}; if the row is a note, put # before it.",
                )


def _refuse_dates(rows: Sequence[Row]) -> None:
    for row in rows:
        if len(row.filled) == 1 and _DATE.fullmatch(row.filled[0]):
            raise Flaw(
                row.place,
                f"{shown(row.filled[0])} is a date. If a spreadsheet made it of a joint such as 1-2, give "
                "each link a column of its own; if it is a title, put # before it.",
            )


def _refuse_counts(rows: Sequence[Row]) -> None:
    """Some programs begin with the numbers of links and joints, which could also be a joint."""
    links = {cell for row in rows[1:] for cell in row.filled}
    if rows and rows[0].filled == (str(len(links)), str(len(rows) - 1)) and not links >= set(rows[0].filled):
        raise Flaw(
            rows[0].place,
            f"{shown(' '.join(rows[0].filled))} could be a joint, or the numbers of links and joints. "
            "Write a joint with a dash; put # before the numbers.",
        )
