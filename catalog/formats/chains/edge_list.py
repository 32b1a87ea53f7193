"""Tables with a joint in each row (`1 2`, or `2 5 12` for a multiple joint), and joints typed inline."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

from catalog.chains.chain import Chain
from catalog.formats.chains import columns
from catalog.formats.chains.dashes import DASH, dashed_joint, is_dashed, row_joints, tidy_rows
from catalog.formats.chains.joints import Written, all_numbers, assemble, flaw, link_name
from catalog.formats.chains.neighbours import neighbour_readings
from catalog.formats.chains.readings import NOTES, Reading, one_reading
from catalog.formats.chains.slips import check_title, count_titles, refuse_dates, refuse_slips
from catalog.formats.tables import Row


def read_inline(line: str) -> Chain:
    """Joints typed on one line, where nothing can be a title."""
    cells = re.findall(r"[^\s,;]+", re.sub(f" ({DASH.pattern}) ", r"\1", " ".join(line.split())))
    if any(cell.count("(") != cell.count(")") for cell in cells):
        raise flaw(1, "a bracket stands alone in a name. Type only joints, as 1-2 2-3 3-4 4-1.")
    return assemble([Written(f"joint {at}", dashed_joint(cell)) for at, cell in enumerate(cells, 1)])


def read_edge_list(rows: Sequence[Row]) -> Chain:
    """Rows of joints, under any title and header, and with any other columns."""
    refuse_dates(rows)
    if rows[0].cells == ("", "0", "1") and all(row.cells[0] == str(at) for at, row in enumerate(rows[1:])):
        # pandas numbers its rows, and the columns that have no names.
        rows = [Row(rows[0].line, ("id", "from", "to")), *rows[1:]]
    if found := columns.find_header(rows):
        top, header, sets = found
        headed = partial(_read_headed, rows[:top], header, rows[top + 1 :])
        readings = {columns.in_columns(header.cells, each): partial(headed, each) for each in sets}
        return one_reading(readings) if len(sets) > 1 else headed(sets[0])
    others = {}
    if column := columns.dashed_column(rows):
        others["with its joints in the column of dashes"] = partial(_read_unheaded, column)
    return one_reading(others, usual=partial(_read_unheaded, rows))


def _read_headed(titles: Sequence[Row], header: Row, body: Sequence[Row], named: list[int]) -> Chain:
    rows, more = columns.linked_cells(header, body, named)
    others = {"with the links that its other columns name": partial(_joints, more)} if more else {}
    chain = _read_body(header, tidy_rows(rows), len(named), others)
    for title in titles:
        check_title(title, chain.names)
    return chain


def _read_unheaded(rows: Sequence[Row]) -> Chain:
    count = count_titles(rows := tidy_rows(rows))
    return _read_body(rows[count - 1] if count else None, rows[count:], 2, {})


def _read_body(header: Row | None, rows: Sequence[Row], width: int, given: Mapping[str, Reading]) -> Chain:
    """A row has `width` links for certain. Further cells may be links, weights, notes or neighbours."""
    long = [row for row, (_, *more) in row_joints(rows) if row.filled[2:] and not more]
    wide = bool(long) and all(row.filled[2:] for row in rows)
    # No link is on every joint, so what is the same in every row is a weight or a type.
    if wide and len(rows) > 1 and len({row.filled[2:] for row in rows}) == 1:
        return _joints([Row(row.line, row.filled[:2]) for row in rows])
    named = header is not None and bool(columns.link_columns(header))
    others = dict(given) if named else neighbour_readings(rows)
    if wide or (long and header and not named and all(len(r.filled) <= len(header.filled) for r in long)):
        others |= {how: partial(_joints, table) for how, table in columns.column_pairs(header, rows).items()}
    links = columns.sure_links(rows, width)
    notes = [cell for row in long for cell in row.filled if cell not in links]
    bare = [Row(row.line, tuple(c for c in row.filled if c in links)) if row in long else row for row in rows]
    if not all_numbers(map(link_name, notes)) and (not wide or any(row.cells[2:] for row in bare)):
        # A single such word may well be a link that hangs from a pin.
        likely = len(notes) > 1 and not wide and not any(map(is_dashed, notes))
        others = {NOTES if likely else "without the notes after its links": partial(_joints, bare), **others}
    doubts = {}
    if any(row.filled[width:] for row in long):
        for end, part in (("first", slice(width)), ("last", slice(-width, None))):
            cut = [Row(row.line, row.filled[part]) for row in rows]
            doubts[f"with only the {end} cells of its long rows"] = partial(_joints, cut)
    if not named and _could_be_header(rows):
        doubts["with its first row as a header"] = partial(_joints, rows[1:])
    return one_reading(others, partial(_refuse_wide if wide else _joints, rows), doubts)


def _could_be_header(rows: Sequence[Row]) -> bool:
    """Links may be called first and second. But 0 1 and a b are too common to doubt if the rest is open."""
    closed = 1 not in Counter(cell for row in rows[1:] for cell in row.filled).values()
    headings = rows[0].filled == ("0", "1") or columns.link_columns(rows[0])
    return bool(headings and rows[1:]) and (closed or len(rows[0].filled[0]) > 1)


def _joints(rows: Sequence[Row]) -> Chain:
    refuse_slips(rows)
    return assemble([Written(row.line, joint) for row, joints in row_joints(rows) for joint in joints])


def _refuse_wide(rows: Sequence[Row]) -> Chain:
    """Three cells in every row could be weights, unless they are joints with a slip among them."""
    if any(all(map(is_dashed, row.filled[:2])) for row in rows):
        refuse_slips(rows)
    repeats = sum(len(set(row.filled)) < len(row.filled) for row in rows)
    if 2 * repeats > len(rows) > 3 and not any(all_numbers(map(link_name, row.filled)) for row in rows[1:]):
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
