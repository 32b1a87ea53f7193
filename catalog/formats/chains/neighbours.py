"""Adjacency lists: each link, and then the links that it is joined to."""

import logging
import re
from collections.abc import Sequence
from functools import partial

from catalog.chains.chain import Chain
from catalog.formats.chains.dashes import DASH, all_numbers, dashed_joint
from catalog.formats.chains.joints import Written, assemble, flaw, link_name, shown
from catalog.formats.chains.readings import CERTAIN, Reading
from catalog.formats.tables import Row

_LINK = r"""\s*+(?P<link>"[^"]*"|[^:",;\t|>→]+)\s?"""
_FORMS = (
    re.compile(_LINK + r"(?:(?<=[\d ]):|:(?!\w))(?P<others>[^:]*)"),
    re.compile(_LINK + r"(?:->|→)(?P<others>[^:>→]*)"),
)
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
    for form in _FORMS:
        found = [(number, match) for number, line in lines if (match := form.fullmatch(line[:2000]))]
        spaced = not any(re.search(r"[,;\t]\s*\w", match["others"].strip()) for _, match in found)
        several = not spaced or any(
            re.fullmatch(r"\s*\d+(?: +\d+)+\s*", match["others"]) for _, match in found
        )
        # With one link after each arrow, the lines are joints.
        if 2 * len(found) > len(lines) and (form is _FORMS[0] or several):
            break
    else:
        return []
    lists = [
        Written(number, (*_links(match["link"], spaced=False), *_links(match["others"], spaced)))
        for number, match in found
    ]
    heads = {link for _, links in lists for link in links[:1]}
    tails = {link for _, links in lists for link in links[1:]}
    dashed = [
        any(
            DASH.search(word) and word not in heads
            for word in re.findall(r"[^\s,;'\"\[\]]+", match["others"])
        )
        for _, match in found
    ]
    # `J1: 1 2` and `1: 1-2` are joints with labels.
    if 2 * len(heads & tails) < len(heads) or 2 * sum(dashed) > len(lists) or not all(x for _, x in lists):
        return []
    # "Name: my linkage" is a title, as nothing in it is a link.
    while lists[1:] and {n for _, links in lists[1:] for n in links}.isdisjoint(lists[0].links):
        logging.getLogger("catalog").warning("Reading line %d as a title.", lists.pop(0).place)
    numbers = [number for number, _ in found][-len(lists) :]
    for number, line in lines:
        if number not in numbers and (number > numbers[0] or set(_links(line, spaced=True)) <= heads | tails):
            raise flaw(number, "this is not a link with its neighbours, as the other lines are: 1: 2 4.")
    return lists


def headed_lists(rows: Sequence[Row]) -> list[Written]:
    """The lists of a table whose second column is headed "neighbours" or the like."""
    for top, header in enumerate(rows[:10]):
        if len(header.filled) > 1 and _HEADING.match(header.filled[1]):
            known = {row.filled[0] for row in rows}
            cells = (
                (
                    row,
                    [
                        n
                        for cell in row.filled
                        for n in _links(cell, spaced=cell not in known and "," not in cell)
                    ],
                )
                for row in rows[top + 1 :]
            )
            more = all(_HEADING.match(cell) for cell in header.filled[2:])
            return [Written(row.line, tuple(links)) for row, links in cells if links] if more else []
    return []


def neighbour_readings(rows: Sequence[Row], *, own_link_first: bool = True) -> dict[str, Reading]:
    """The ways in which bare rows could be lists: each after its own link, or in the order of their links."""
    lists = [Written(row.line, tuple(map(link_name, row.filled))) for row in rows if row.filled]
    if any(len(dashed_joint(cell)) > 1 and cell[0].isdigit() for row in rows for cell in row.filled):
        return {}
    in_order = [[Written(at, (n, *links)) for n, (at, links) in enumerate(lists, first)] for first in (0, 1)]
    heads = [links[0] for _, links in lists]
    headed = own_link_first and len(set(heads)) == len(heads) and any(len(links) > 2 for _, links in lists)
    for each in [lists] * headed + in_order:
        pairs = {(link, other) for _, (link, *others) in each for other in others}
        if len(each) > 3 and all(ends[::-1] in pairs for ends in pairs):
            return {CERTAIN: partial(read_neighbours, each)}
    # Names that are nobody's neighbours are those of joints, as in `J1 1 2`.
    tails = {link for _, links in lists for link in links[1:]}
    if not headed or (tails.isdisjoint(heads) and not all_numbers(heads)):
        return {}
    # NetworkX gives every link a row, and lists only links whose rows are still to come.
    onward = all(set(links[1:]) <= set(heads[at + 1 :]) for at, (_, links) in enumerate(lists))
    return {CERTAIN if onward else "as each link followed by its neighbours": partial(read_neighbours, lists)}


def _links(text: str, spaced: bool) -> list[int | str]:
    words = re.findall(
        rf""""[^"]*"|'[^']*'|[^,;\t\[\](){{}}{" " * spaced}]+""", re.sub(r"(?<=[,\[({]) +", "", text)
    )
    return [link_name(word) for each in words if (word := each.strip().strip("\"'")) not in ("", "-")]
