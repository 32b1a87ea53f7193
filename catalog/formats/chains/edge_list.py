"""Joints as text: one to a line (`1 2`, or `2 5 12` for a multiple joint), or inline (`1-2 2-5-12`)."""

import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from catalog.chains.chain import Chain
from catalog.errors import InputError
from catalog.formats.chains.columns import (
    column_pairs,
    dashed_column,
    headed_tables,
    link_columns,
    spread_numbers,
)
from catalog.formats.chains.dashes import (
    DASH,
    all_numbers,
    close_dashes,
    dashed_joint,
    is_dashed_numbers,
    row_joints,
    tidy_rows,
)
from catalog.formats.chains.headings import count_headings, names_columns
from catalog.formats.chains.joints import Written, assemble, flaw, link_name, look_alikes, shown
from catalog.formats.chains.neighbours import neighbour_readings
from catalog.formats.chains.readings import is_sound, one_reading
from catalog.formats.csv_rows import guarded
from catalog.formats.tables import Row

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
    """Rows of joints, under any title and header, and with any other columns."""
    if rows[0].cells == ("", "0", "1"):
        # pandas numbers its rows, and the columns that have no names.
        rows = [rows[0]._replace(cells=("id", "from", "to")), *rows[1:]] if _counts_up(rows[1:]) else rows
    if tables := headed_tables(rows):
        if len(tables) == 1:
            return _read_rows(*tables.values())
        return one_reading({how: partial(_read_rows, table) for how, table in tables.items()})
    joints = dashed_column(rows)
    others = {"with its joints in the column of dashes": partial(_read_rows, joints)} if joints else {}
    return one_reading(others, usual=partial(_read_rows, rows))


def inline_text(chain: Chain) -> str:
    return f"{chain}\n"


def edge_list_text(chain: Chain) -> str:
    starts = {joint[0] for joint in chain.joints}
    if chain.multiple_joints == len(chain.joints) or (
        chain.multiple_joints and len(starts) == len(chain.joints)
    ):
        # Three full columns could be taken for weights, and rows that all begin differently for neighbours.
        return inline_text(chain).replace(" ", "\n")
    if chain.multiple_joints and all(str(name).isalnum() for name in chain.names):
        # Nor should a third link pass for a note.
        early = {link for joint in chain.joints for link in joint[:2]}
        if not all_numbers(set(chain.names) - early) or not is_sound(chain):
            return inline_text(chain).replace(" ", "\n")
    text = io.StringIO()
    plain = all(re.fullmatch(r"[\w-]+", str(name)) for name in chain.names)
    quoting = csv.QUOTE_MINIMAL if plain else csv.QUOTE_NONNUMERIC
    writer = csv.writer(text, delimiter=" ", lineterminator="\n", quoting=quoting)  # type: ignore[arg-type]
    writer.writerows(map(guarded, joint) for joint in chain.joints)
    return text.getvalue()


def _read_rows(rows: Sequence[Row]) -> Chain:
    _refuse_dates(rows)
    rows = tidy_rows(spread_numbers(rows))
    repeated = {cell for cell, count in Counter(c for row in rows for c in row.filled).items() if count > 1}
    headings = count_headings(rows, repeated)
    header, rows = rows[headings - 1] if headings else None, rows[headings:]
    named = header is not None and bool(link_columns(header))
    widths = [len(row.filled) for row in rows]
    wide = min(widths) > 2 and not all(len(row_joints(row, repeated)) > 1 for row in rows)
    # No link is on every joint, so what is the same in every row is a weight or a type.
    if wide and len(rows) > 1 and len({row.filled[2:] for row in rows}) == 1:
        return _joints([row._replace(cells=row.filled[:2]) for row in rows], repeated)
    others = {} if named else neighbour_readings(rows)
    if wide or (header and not named and len(header.filled) >= max(widths) > 2):
        tables = column_pairs(header, rows)
        others |= {how: partial(_joints, table, repeated) for how, table in tables.items()}
    # Cells past the second that no heading gives to links may be notes.
    limit = len(header.filled) if header and named else 2
    long = [row for row in rows if len(row.filled) > limit and len(row_joints(row, repeated)) == 1]
    early = {cell for row in rows for cell in row.filled[:limit]}
    if not all_numbers(link_name(cell) for row in long for cell in row.filled if cell not in early):
        bare = [row._replace(cells=tuple(filter(early.__contains__, row.filled))) for row in rows]
        if not wide or any(len(row.cells) > 2 for row in bare):
            others["without the notes after its links"] = partial(_joints, bare, repeated)
    chain = one_reading(others, usual=partial(_wide_joints if wide else _joints, rows, repeated))
    if long and chain.multiple_joints and not is_sound(chain):
        _mention(long[0], "one multiple joint. If not all are links, head two columns from and to")
    elif not named and _could_be_header(rows, repeated) and not is_sound(chain):
        _mention(rows[0], "a joint. If it is a header, put # before it")
    return chain


def _could_be_header(rows: Sequence[Row], repeated: set[str]) -> bool:
    """Links may be called first and second. But 0 1 and a b are too common to doubt without a reason."""
    if rows[0].filled == ("0", "1") or (link_columns(rows[0]) and not names_columns(rows[0])):
        with suppress(InputError):
            return is_sound(_joints(rows[1:], repeated))
    return names_columns(rows[0])


def _mention(row: Row, reading: str) -> None:
    logging.getLogger("catalog").warning(
        "Reading line %d, %s, as %s.", row.line, shown(" ".join(row.filled)), reading
    )


def _counts_up(rows: Sequence[Row]) -> bool:
    return all(row.cells[0] == str(at) for at, row in enumerate(rows))


def _joints(rows: Sequence[Row], repeated: set[str]) -> Chain:
    _refuse_stray_cells(rows, repeated)
    _refuse_counts(rows)
    for row in rows:
        if any(map(DASH.fullmatch, row.cells)):
            raise flaw(row.line, "a dash stands alone here. In a triangle of a matrix, write the zeros.")
    return assemble([Written(row.line, joint) for row in rows for joint in row_joints(row, repeated)])


def _wide_joints(rows: Sequence[Row], repeated: set[str]) -> Chain:
    """Three cells in every row could be weights, unless the links' names have dashes."""
    if any(len(dashed_joint(cell)) > 1 and cell not in repeated for row in rows for cell in row.filled[:1]):
        return _joints(rows, repeated)
    if 2 * sum(len(set(row.filled)) < len(row.filled) for row in rows) > len(rows) > 3 and not any(
        all_numbers(map(link_name, row.filled)) for row in rows[1:]
    ):
        raise flaw(
            rows[0].line,
            "this looks like a matrix. It must hold 1 or a mark such as x for each joint, and 0 or nothing "
            "elsewhere, its diagonal too. Empty cells need commas or tabs between them.",
        )
    raise flaw(
        rows[0].line,
        "every row has three or more cells, and they may not all be links. Head the links' columns "
        "'from' and 'to', write multiple joints as 2-5-12, or a link's neighbours as 2: 5 12.",
    )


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
            raise flaw(row.line, f"{shown(' '.join(cells))} mixes joints such as 1-2 with single names.")
        for cell in lone:
            like = alike.get(cell)
            if like is not None or (shared and all_numbers(shared)):
                doubt = "among numbered links" if like is None else f"and looks like {shown(like)}"
                raise flaw(
                    row.line,
                    f"{shown(cell)} is written only once, {doubt}. If it is a link of its own, "
                    f"write this joint as {shown('-'.join(cells))}; if the row is a note, put # before it.",
                )


def _refuse_dates(rows: Sequence[Row]) -> None:
    for row in rows:
        if len(row.filled) == 1 and _DATE.fullmatch(row.filled[0]):
            raise flaw(
                row.line,
                f"{shown(row.filled[0])} is a date. If a spreadsheet made it of a joint such as 1-2, give "
                "each link a column of its own; if it is a title, put # before it.",
            )


def _refuse_counts(rows: Sequence[Row]) -> None:
    """Some programs begin with the numbers of links and joints, which could also be a joint."""
    links = {cell for row in rows[1:] for cell in row.filled}
    if rows and rows[0].filled == (str(len(links)), str(len(rows) - 1)) and not links >= set(rows[0].filled):
        raise flaw(
            rows[0].line,
            f"{shown(' '.join(rows[0].filled))} could be a joint, or the numbers of links and joints. "
            "Write a joint with a dash; put # before the numbers.",
        )
