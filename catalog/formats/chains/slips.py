"""What is no joint in an edge list: titles above it, and slips or notes that would pass for links."""

import logging
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

from catalog.chains.chain import Joint, Link
from catalog.formats.chains.columns import link_columns
from catalog.formats.chains.dashes import DASH, LONG_DASH, dashed_joint, is_dashed, row_joints
from catalog.formats.chains.joints import all_numbers, flaw, link_name, look_alikes, shown
from catalog.formats.tables import Row

TITLE_WORD = re.compile(
    r"\b(?:chain|linkage|mechanism|graph|matrix|fig|figure|table|example|joints|links)\b", re.I
)
_TWO_NUMBERS = re.compile(r"([0-9]{1,2})[\W_]+([0-9]{1,2})")
# What a spreadsheet makes of 1-2.
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(rf"[0-9]{{1,2}}-{_MONTH}|{_MONTH}-[0-9]{{1,2}}|[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}")


def count_titles(rows: Sequence[Row]) -> int:
    """How many rows at the top are titles, or a header."""
    table = row_joints(rows)
    last_row = {link: at for at, (_, joints) in enumerate(table) for joint in joints for link in joint}
    numbered, count, titles = all_numbers(table[-1][1][0]), 0, []
    for row, (words, *more_joints) in table[:-1]:
        below = {link for link, last in last_row.items() if last > count}
        link_count = count == 0 and row.cells == (str(len(below)),)
        # Among joints with labels and notes, a row may have several words that name no link.
        shared = len(below.intersection(words))
        like_the_last = len(row.cells) >= len(rows[-1].cells) > 2 and shared > (1 if numbered else 0)
        if more_joints or like_the_last or not (link_count or _is_title(words, below, numbered)):
            break
        check_title(row, below)
        count += 1
        if shared or not link_columns(row):
            titles.append((row, words))
    if len(titles) > sum(len(joints) for _, joints in table[count:]):
        raise flaw(
            rows[0].line,
            f"{shown(rows[0].text)} and most other lines are not joints of one chain. "
            "Write one joint to a line, as 1-2 or ground,crank.",
        )
    for row, words in titles:
        could_be_joint = len(words) > 1 and (not numbered or re.search("[0-9]", row.text))
        if could_be_joint and not TITLE_WORD.search(row.text):
            notice = "Reading line %d, %s, as a title and not as a joint."
            logging.getLogger("catalog").warning(notice, row.line, shown(row.text.replace("--", "-")))
    return count


def check_title(row: Row, links: Collection[Link]) -> None:
    """Refuse a title that may be meant as a joint, such as `1-4 motor`, `1_4` or `base crank driven pin`."""
    names = set(map(str, links))
    words = [word.strip("()[]:;,.") for word in re.findall(r"[^\s,;]+", row.text) or [""]]
    # In "Figure 3-1" or "Chain 6-1-2" only the first word could be a joint.
    joints = [dashed_joint(word) for word in (words[:1] if TITLE_WORD.search(row.text) else words)]
    named = [str(link) in names for joint in joints for link in joint]
    if (
        ((slip := _TWO_NUMBERS.match(row.text)) and names.issuperset(slip.groups()))
        or len(names.intersection(words[:2])) == 2
        or any(len(joint) > 1 and all(link in links for link in joint) for joint in joints)
        or (len(joints[0]) == 2 and any(named[:2]) and (all_numbers(joints[0]) or LONG_DASH.search(words[0])))
        or 2 * sum(named) > len(named) > 2
    ):
        raise flaw(
            row.line,
            f"{shown(row.text.replace('--', '-'))} could be a title, or a joint with a slip or a note. "
            "Write the joint alone, as 1-2, and put # before a title or a note.",
        )


def _is_title(words: Joint, below: set[Link], numbered: bool) -> bool:
    """A title has words that name no link below. A joint has one at most: the end of an open chain."""
    # Mistyped joints, as in "1-2 2-3 3", are not words.
    if sum(is_dashed(str(word)) and not below.isdisjoint(dashed_joint(str(word))) for word in words) > 1:
        return False
    strangers = [
        w for w in words if isinstance(w, str) and w not in below and not all_numbers(dashed_joint(w))
    ]
    if len(strangers) == 1:
        return below.isdisjoint(words) or (numbered and TITLE_WORD.search(strangers[0]) is not None)
    return bool(strangers)


def refuse_dates(rows: Sequence[Row]) -> None:
    for row in rows:
        if _DATE.fullmatch(row.text):
            raise flaw(
                row.line,
                f"{shown(row.text)} is a date. If a spreadsheet made it of a joint such as 1-2, give "
                "each link a column of its own; if it is a title, put # before it.",
            )


def refuse_slips(rows: Sequence[Row]) -> None:
    table = row_joints(rows)
    counts = Counter(link for _, joints in table for joint in joints for link in joint)
    shared, alike = [link for link in counts if counts[link] > 1], look_alikes(counts)
    plain = [row for row, joints in table if joints == [tuple(map(link_name, row.filled))]]
    # One name with a dash is no sign of a slip, unless most rows are dashed joints.
    allowed = 1 if 2 * len(plain) > len(rows) else 0
    for row in plain:
        if any(map(DASH.fullmatch, row.cells)):
            raise flaw(row.line, "a dash stands alone here. In a triangle of a matrix, write the zeros.")
        if len(row.filled) == 1:
            continue
        lone = [cell for cell in row.filled if counts[cell] == 1]
        dashed = [cell for cell in row.filled if is_dashed(cell)]
        if any(all_numbers(dashed_joint(cell)) for cell in dashed) or len({*dashed} & {*lone}) > allowed:
            raise flaw(row.line, f"{shown(row.text)} mixes joints such as 1-2 with single names.")
        for cell in lone:
            if cell in alike or (shared and all_numbers(shared)):
                doubt = f"and looks like {shown(alike[cell])}" if cell in alike else "among numbered links"
                raise flaw(
                    row.line,
                    f"{shown(cell)} is written only once, {doubt}. If it is a link of its own, "
                    f"write this joint as {shown('-'.join(row.filled))}; put # before a note.",
                )
    for row, joints in table:
        for joint in joints:
            _refuse_wrong_cuts(row, joint, counts, rows)
    # Some programs begin with the numbers of links and joints.
    links = {cell for row in rows[1:] for cell in row.filled}
    if rows[0].filled == (str(len(links)), str(len(rows) - 1)) and not links.issuperset(rows[0].filled):
        raise flaw(
            rows[0].line,
            f"{shown(rows[0].text)} could be a joint, or the numbers of links and joints. "
            "Write a joint with a dash; put # before the numbers.",
        )


def _refuse_wrong_cuts(row: Row, joint: Joint, counts: Counter[Link], rows: Sequence[Row]) -> None:
    """Refuse a link such as `a;b` beside a link a, and two that only stand together, as in base-upper-arm."""
    for link in (link for link in joint if isinstance(link, str)):
        pieces = [link_name(piece.strip()) for piece in re.split(r"[,;|]|(?<=\d)[.:)] ", link)]
        lone, whole = counts[link] == 1, link in row.cells
        known = any(piece in counts for piece in pieces if piece != link)
        if lone and whole and pieces[1:] and not known and not LONG_DASH.search(link):
            logging.getLogger("catalog").warning("Reading %s as the name of one link.", shown(link))
        elif pieces[-1] == "" or (known and not whole) or (lone and (pieces[1:] or LONG_DASH.search(link))):
            raise flaw(row.line, f"{shown(link)} could be one link or several. Use one separator throughout.")
    for first, second in pairwise(joint if joint[2:] else ()):
        name = f"{first}-{second}"
        wordlike = isinstance(first, str) and (len(name) > 3 or isinstance(second, int))
        if wordlike and sum(other.text.count(name) for other in rows) >= counts[first] > 1:
            raise flaw(row.line, f"{shown(name)} could be one link or two. Put commas or -- between links.")
