"""Telling the titles and the header of an edge list from its joints. A joint must never pass for a title."""

import logging
import re
from collections.abc import Sequence

from catalog.chains.chain import Joint, Link
from catalog.formats.chains.columns import link_columns
from catalog.formats.chains.dashes import all_numbers, dashed_joint, is_dashed_numbers, row_joints
from catalog.formats.chains.joints import flaw, shown
from catalog.formats.tables import Row

_TITLE_WORD = re.compile(
    r"\b(?:chain|linkage|mechanism|graph|matrix|fig|figure|table|example|joints|links)\b", re.I
)
_TWO_NUMBERS = re.compile(r"([0-9]{1,2})[\W_]+([0-9]{1,2})")


def has_title_word(cell: str) -> bool:
    return _TITLE_WORD.search(cell) is not None


def count_headings(rows: Sequence[Row], repeated: set[str]) -> int:
    """How many rows at the top are titles and headers."""
    joints = [row_joints(row, repeated) for row in rows]
    numbered = all_numbers(joints[-1][0])
    count = _leading_titles(rows, joints, numbered)
    titles = [at for at in range(count) if not names_columns(rows[at])]
    if len(titles) > sum(map(len, joints[count:])):
        first = rows[titles[0]]
        raise flaw(
            first.line,
            f"{shown(' '.join(first.filled))} and most other lines are not joints of one chain. "
            "Write one joint to a line, as 1-2 or ground,crank.",
        )
    links = {link for row in joints[count:] for joint in row for link in joint}
    for at in range(count):
        text, words = " ".join(rows[at].filled), joints[at][0]
        could_be_joint = len(words) > 1 and (not numbered or re.search("[0-9]", text))
        if could_be_joint and (not has_title_word(text) if at in titles else links.intersection(words)):
            logging.getLogger("catalog").warning(
                "Reading line %d, %s, as a title and not as a joint.", rows[at].line, shown(text)
            )
    return count


def _leading_titles(rows: Sequence[Row], joints: Sequence[list[Joint]], numbered: bool) -> int:
    last_row = {link: at for at, row in enumerate(joints) for joint in row for link in joint}
    for at, row in enumerate(rows[:-1]):
        below = {link for link, last in last_row.items() if last > at}
        words, *more_joints = joints[at]
        link_count = at == 0 and row.cells == (str(len(below)),)
        if more_joints or not (link_count or _is_title(words, below, numbered)):
            return at
        if names_columns(row):
            return at + 1
        if _holds_joint(row, below):
            raise flaw(
                row.line,
                f"{shown(' '.join(row.filled))} could be a title, or a joint with a slip or a note. "
                "Write the joint alone, as 1-2, and put # before a title or a note.",
            )
    if len(joints[-1]) == 1 and names_columns(rows[-1]):
        raise flaw(rows[-1].line, "no joints follow this header.")
    return len(rows) - 1


def _is_title(words: Joint, below: set[Link], numbered: bool) -> bool:
    """A title has words that name no link below. A joint has one at most: the end of an open chain."""
    # Mistyped joints, as in "1-2 2-3 3", are not words.
    if sum(len(parts := dashed_joint(str(word))) > 1 and not below.isdisjoint(parts) for word in words) > 1:
        return False
    strangers = [word for word in words if isinstance(word, str) and word not in below]
    strangers = [word for word in strangers if not is_dashed_numbers(word)]
    if len(strangers) == 1:
        return below.isdisjoint(words) or (numbered and has_title_word(strangers[0]))
    return bool(strangers)


def _holds_joint(row: Row, below: set[Link]) -> bool:
    """Whether a row such as `1-4 motor`, `1_4` or `ground crank driven pin` may be meant to join links."""
    text = " ".join(row.filled)
    words = [word.strip("()[]:;,.") for word in text.split()]
    if (slip := _TWO_NUMBERS.match(text)) and below >= set(map(int, slip.groups())):
        return True
    if len(below.intersection(words[:2])) == 2:
        return True
    # In "Figure 3-1" or "Chain 6-1-2" only the first word could be a joint.
    joints = map(dashed_joint, words[:1] if has_title_word(text) else words)
    return any(len(below.intersection(joint)) == len(joint) > 1 for joint in joints)


def names_columns(row: Row) -> bool:
    return any(len(row.cells[first]) > 1 for first, *_ in link_columns(row))
