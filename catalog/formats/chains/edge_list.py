"""Joints as text: one to a line (`1 2`, or `2 5 12` for a multiple joint), or inline (`1-2 2-5-12`)."""

import csv
import io
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from catalog.chains.chain import Chain, Joint, Link
from catalog.formats.chains.joints import Flaw, Written, assemble, link_name, shown
from catalog.formats.chains.table import Row, has_title_word
from catalog.formats.csv_rows import guarded

_DASH = re.compile(r"--|->|[-‐‑–—−]")
_LINK_COLUMN = re.compile(
    r"(?:source|target|from|to|first|second|[abijuv]|link|node|vertex|body)(?:[ _]?(?:[0-9a-j]|link))?", re.I
)


def read_inline(line: str) -> Chain:
    """Joints typed on one line, where nothing can be a title."""
    cells = re.findall(r"[^\s,;]+", _close_dashes(line))
    return assemble([Written(f"joint {at}", _dashed_joint(cell)) for at, cell in enumerate(cells, 1)])


def is_inline(line: str) -> bool:
    return _DASH.search(line) is not None and '"' not in line


def read_edge_list(rows: Sequence[Row]) -> Chain:
    """Rows of joints, under any title and header."""
    rows = [_with_dashes_closed(row) for row in rows]
    repeated = {cell for cell, count in Counter(c for row in rows for c in row.filled).items() if count > 1}
    headings = _count_headings(rows, repeated)
    rows = _only_links(rows[headings - 1] if headings else None, rows[headings:])
    _refuse_stray_cells(rows, repeated)
    _refuse_counts(rows)
    return assemble([Written(row.place, joint) for row in rows for joint in _joints(row, repeated)])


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


def _close_dashes(text: str) -> str:
    return re.sub(f" (?:{_DASH.pattern}) ", "-", " ".join(text.split()))


def _with_dashes_closed(row: Row) -> Row:
    """`1 - 2`, cut into three cells, is the joint 1-2."""
    if any(_DASH.fullmatch(cell) for cell in row.filled[1:-1]):
        return row._replace(cells=tuple(_close_dashes(" ".join(row.filled)).split()))
    return row


def _dashed_joint(cell: str) -> Joint:
    """The links of 2-5-12. A cell with a dash at its end, such as -1, is one name."""
    parts = [part.strip() for part in _DASH.split(cell)]
    return tuple(map(link_name, parts if all(parts) else [cell]))


def _is_dashed_numbers(cell: str) -> bool:
    joint = _dashed_joint(cell)
    return len(joint) > 1 and _all_numbers(joint)


def _all_numbers(links: Sequence[Link]) -> bool:
    return all(isinstance(link, int) for link in links)


def _joints(row: Row, repeated: set[str]) -> list[Joint]:
    """A row is one joint, unless each of its cells is one. A cell that recurs, like upper-arm, is a name."""
    cells = row.filled
    if len(cells) == 1:
        # A line of inline joints can sit in a single cell.
        words = cells[0].split()
        cells = tuple(words) if all(len(_dashed_joint(word)) > 1 for word in words) else cells
    dashed = [_dashed_joint(cell) for cell in cells]
    named = len(cells) > 1 and any(cell in repeated and not _is_dashed_numbers(cell) for cell in cells)
    if not named and all(len(joint) > 1 for joint in dashed):
        return dashed
    return [tuple(map(link_name, cells))]


def _count_headings(rows: Sequence[Row], repeated: set[str]) -> int:
    """How many rows at the top are titles and headers."""
    joints = [_joints(row, repeated) for row in rows]
    last_row = {link: at for at, row in enumerate(joints) for joint in row for link in joint}
    numbered = _all_numbers(joints[-1][0])
    for at, row in enumerate(rows[:-1]):
        below = {link for link, last in last_row.items() if last > at}
        words, *more_joints = joints[at]
        link_count = at == 0 and row.cells == (str(len(below)),)
        if more_joints or not (link_count or _is_title(words, below, numbered)):
            return at
        if _names_columns(row):
            return at + 1
        if len(words) > 1 and not numbered and not any(map(has_title_word, row.cells)):
            logging.getLogger("catalog").warning(
                "Reading %s, %s, as a title and not as a joint.", row.place, shown(" ".join(row.filled))
            )
    if len(joints[-1]) == 1 and _names_columns(rows[-1]):
        raise Flaw(rows[-1].place, "no joints follow this header.")
    return len(rows) - 1


def _is_title(words: Joint, below: set[Link], numbered: bool) -> bool:
    """A title has words that name no link below. A joint has one at most: the end of an open chain."""
    # Mistyped joints, as in "1-2 2-3 3", are not words.
    if sum(len(parts := _dashed_joint(str(word))) > 1 and not below.isdisjoint(parts) for word in words) > 1:
        return False
    strangers = [word for word in words if isinstance(word, str) and word not in below]
    strangers = [word for word in strangers if not _is_dashed_numbers(word)]
    if len(strangers) == 1:
        return below.isdisjoint(words) or (numbered and has_title_word(strangers[0]))
    return bool(strangers)


def _names_columns(row: Row) -> bool:
    return len({cell for cell in row.cells if len(cell) > 1 and _LINK_COLUMN.fullmatch(cell)}) > 1


def _only_links(header: Row | None, rows: Sequence[Row]) -> list[Row]:
    """The rows without their columns of joint numbers, weights or types."""
    if header and (others := _other_columns(header, rows)):
        return [
            Row(place, tuple(c for at, c in enumerate(cells) if at not in others)) for place, cells in rows
        ]
    if any(len(row.filled) < 3 or len(_dashed_joint(row.filled[0])) > 1 for row in rows):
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
    named = [at for at, cell in enumerate(header.cells) if _LINK_COLUMN.fullmatch(cell)]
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
    counts = Counter(link for row in rows for joint in _joints(row, repeated) for link in joint)
    shared = [link for link, count in counts.items() if count > 1]
    spellings = {_plain(link): link for link in shared}
    for row in rows:
        cells = row.filled
        if _joints(row, repeated) != [tuple(map(link_name, cells))] or len(cells) == 1:
            continue
        lone = [cell for cell in cells if counts[link_name(cell)] == 1 and isinstance(link_name(cell), str)]
        if any(map(_is_dashed_numbers, cells)) or sum(len(_dashed_joint(cell)) > 1 for cell in lone) > 1:
            raise Flaw(row.place, f"{shown(' '.join(cells))} mixes joints such as 1-2 with single names.")
        for cell in lone:
            like = spellings.get(_plain(cell))
            if like is not None or (shared and _all_numbers(shared)):
                doubt = "among numbered links" if like is None else f"and looks like {shown(like)}"
                raise Flaw(
                    row.place,
                    f"{shown(cell)} is written only once, {doubt}. If it is a link of its own, "
                    f"write this joint as {shown('-'.join(cells))}; if the row is a note, put # before it.",
                )


def _plain(link: Link) -> str:
    return unicodedata.normalize("NFKC", str(link)).casefold()


def _refuse_counts(rows: Sequence[Row]) -> None:
    """Some programs begin with the numbers of links and joints, which could also be a joint."""
    links = {cell for row in rows[1:] for cell in row.filled}
    if rows and rows[0].filled == (str(len(links)), str(len(rows) - 1)) and not links >= set(rows[0].filled):
        raise Flaw(
            rows[0].place,
            f"{shown(' '.join(rows[0].filled))} could be a joint, or the numbers of links and joints. "
            "Write a joint with a dash; put # before the numbers.",
        )
