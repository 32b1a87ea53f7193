"""Adjacency lists: each link, and then the links that it is joined to."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial

from catalog.chains.chain import Chain
from catalog.formats.chains.dashes import DASH, is_dashed
from catalog.formats.chains.joints import Written, all_numbers, assemble, flaw, link_name, shown
from catalog.formats.chains.readings import CERTAIN, Reading
from catalog.formats.tables import Row

_LINK = r"""\s*+("[^"]*"|[^:",;\t|>→]+?)\s?"""
_COLON = re.compile(_LINK + r":([^:|]*)")
_ARROW = re.compile(_LINK + r"(?:->|→)([^:>→]*)")
_DASH = re.compile(_LINK + r" (?:--|[-–|])(?= |$)((?:(?! [-–|] |--)[^:>→])*)")
_NAME = re.compile(r"""\s*("[^"]*"|'[^']*'|[^,;\t]+)""")
_HEADING = re.compile(r"neighbou?r|adjacent|(?:connected|joined|linked)[ _]?(?:to|with)|nachbar", re.I)


def read_neighbours(lists: Sequence[Written]) -> Chain:
    """Each list begins with its link. All joints are listed at both their links, or all at one."""
    pairs = [Written(place, (link, other)) for place, (link, *others) in lists for other in others]
    given = {pair.links for pair in pairs}
    if any(ends[::-1] in given for ends in given if ends[0] != ends[1]):
        for place, (link, other) in pairs:
            if (other, link) not in given:
                raise flaw(place, f"{shown(link)} lists {shown(other)}, which does not list it in turn.")
    joined = {link for ends in given for link in ends}
    for place, (link, *_) in lists:
        if link not in joined:
            raise flaw(place, f"nothing joins {shown(link)} to the rest.")
    return assemble(pairs)


def marked_lists(lines: Sequence[tuple[int, str]]) -> list[Written]:
    """The lists of lines such as `1: 2 4` or `1 -> 2, 4`, under any title, or none if they are no such."""
    for form in (_COLON, _ARROW, _DASH):
        found = [
            (number, match[1], match[2]) for number, line in lines if (match := form.fullmatch(line[:2000]))
        ]
        if 2 * len(found) > len(lines):
            break
    else:
        return []
    lists = _lists(found)
    heads = {links[0] for _, links in lists}
    tails = [link for _, links in lists for link in links[1:]]
    words = (re.findall(r"[^\s,;'\"\[\]]+", text) for *_, text in found)
    dashed = sum(any(DASH.search(word) and word not in heads for word in each) for each in words)
    # `J1: 1 2` and `1: 1-2` are joints with labels.
    if 2 * len(heads.intersection(tails)) < len(heads) or 2 * dashed > len(lists):
        return []
    # "Name: my linkage" is a title, as nothing in it is a link.
    while lists[1:] and {n for _, links in lists[1:] for n in links}.isdisjoint(lists[0].links):
        del lists[0]
    if form is not _COLON and not _are_lists(lists, arrows=form is _ARROW):
        return []
    for number, *_ in found[: -len(lists)]:
        logging.getLogger("catalog").warning("Reading line %d as a title.", number)
    numbers = [number for number, *_ in found][-len(lists) :]
    for number, line in lines:
        linked = heads.union(tails).issuperset(map(link_name, re.findall(r"[^\s,;]+", line)))
        if number not in numbers and (number > numbers[0] or linked):
            raise flaw(number, "this is not a link with its neighbours, as the other lines are: 1: 2 4.")
    return lists


def headed_lists(rows: Sequence[Row]) -> list[Written]:
    """The lists of a table whose columns after the first are headed "neighbours" or the like."""
    for top, header in enumerate(rows[:10], 1):
        if header.filled[1:] and all(map(_HEADING.match, header.filled[1:])):
            return _lists([(row.line, row.filled[0], "\t".join(row.filled[1:])) for row in rows[top:]])
    return []


def neighbour_readings(rows: Sequence[Row], *, own_link_first: bool = True) -> dict[str, Reading]:
    """The ways in which bare rows could be lists: each after its own link, or in the order of their links."""
    lists = [Written(row.line, tuple(map(link_name, row.filled))) for row in rows if row.filled]
    if any(is_dashed(cell) and cell[0].isdigit() for row in rows for cell in row.filled):
        return {}
    in_order = [[Written(at, (n, *links)) for n, (at, links) in enumerate(lists, first)] for first in (0, 1)]
    heads = [links[0] for _, links in lists]
    headed = own_link_first and len(set(heads)) == len(heads) and any(len(links) > 2 for _, links in lists)
    for each in [lists] * headed + in_order:
        if len(each) > 3 and _agree(each):
            return {CERTAIN: partial(read_neighbours, each)}
    # Names that are nobody's neighbours are those of joints, as in `J1 1 2` and `1 ground crank`.
    tails = {link for _, links in lists for link in links[1:]}
    if not headed or (tails.isdisjoint(heads) and not all_numbers([*heads, *tails])):
        return {}
    # NetworkX gives every link a row, and lists only links whose rows are still to come.
    onward = all(set(links[1:]) <= set(heads[at + 1 :]) for at, (_, links) in enumerate(lists))
    return {CERTAIN if onward else "as each link followed by its neighbours": partial(read_neighbours, lists)}


def _are_lists(lists: Sequence[Written], arrows: bool) -> bool:
    """`1 - 2` is a joint, and so may `1 - 2, 4` be, with a weight or a note. Arrows are more often lists."""
    counts = Counter(link for _, links in lists for link in links)
    early = {link for _, links in lists for link in links[:2]}
    further = [link for _, links in lists for link in links[2:]]
    if not further or (lists[2:] and len({len(links) for _, links in lists}) == 1):
        return bool(further) and _agree(lists)
    if any(link in early or (isinstance(link, int) and all_numbers(early)) for link in further):
        return arrows or all(counts[link] > 1 for link in further)
    if tree := arrows and all(counts[link] == 1 for link in further):
        logging.getLogger("catalog").warning("Reading %s as a link, and not as a note.", shown(further[0]))
    return tree


def _agree(lists: Sequence[Written]) -> bool:
    pairs = {(link, other) for _, (link, *others) in lists for other in others}
    return all(ends[::-1] in pairs for ends in pairs)


def _lists(entries: Sequence[tuple[int, str, str]]) -> list[Written]:
    """From each line's number, its link, and the text that names the neighbours."""
    heads = [link.strip("\"' ") for _, link, _ in entries]
    # Spaces separate names if nothing else does, unless a link has one in its name.
    spaced = " " not in "".join(heads) and not any(
        re.search(r"[,;\t]\s*\w", text.strip()) for *_, text in entries
    )
    lists = []
    for (line, _, text), head in zip(entries, heads, strict=True):
        names: list[str] = []
        for piece in _NAME.findall(re.sub(r"^\s*[\[({](.*)[\])}][\s,;]*$", r"\1", text).strip()):
            words = piece.split()
            several = piece[0] not in "\"'" and (
                spaced or all(word in heads or word.isdigit() for word in words)
            )
            names += words if several else [piece.strip().strip("\"'")]
        lists.append(Written(line, tuple(map(link_name, [head, *(n for n in names if n not in ("", "-"))]))))
    return lists
