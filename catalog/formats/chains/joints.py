"""What every chain reader shares: link names, and checking joints that remember where they were written."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

from catalog.chains.chain import MAX_LINKS, Chain, Joint, Link, joint_text
from catalog.chains.graph import MAX_VERTICES
from catalog.errors import InputError
from catalog.formats.tables import Row

# Spreadsheets and NumPy write the number 12 as 12.0, 12,00 or 1.2e+01. But 1.000 may be a thousand or one.
_WHOLE = re.compile(r"[+-]?[0-9]{1,15}(?:[.,]0+)?")
_EXPONENT = re.compile(r"[0-9](?:\.[0-9]+)?[eE]\+0?[0-9]")


# Room for every pair of links, both ways round.
MAX_ROWS = MAX_VERTICES**2 // 2

Place: TypeAlias = int | str
"""A line, or a key such as "edges[3]"."""


class Written(NamedTuple):
    """A joint, and its place in the file."""

    place: Place
    links: Joint


def flaw(place: Place, cause: str) -> InputError:
    """What is wrong at one place in a file. `parse_chain` adds the file."""
    return InputError(cause, line=place) if isinstance(place, int) else InputError(cause, key=place)


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"There are more than {MAX_ROWS:,} rows; the limit is a chain of {MAX_LINKS} links.")


def link_name(text: str) -> Link:
    """The number that the text spells, or else the text."""
    if _WHOLE.fullmatch(text):
        return int(re.split("[.,]", text)[0])
    if _EXPONENT.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    return text


def shown(text: object) -> str:
    """A piece of the file, quoted and short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def look_alikes(links: Iterable[Link]) -> dict[Link, Link]:
    """For each name that has one, another that differs only in case, width of letters, or a final stop."""
    spellings: dict[str, list[Link]] = {}
    for link in links:
        folded = unicodedata.normalize("NFKC", str(link)).casefold().rstrip(".,;:")
        spellings.setdefault(folded, []).append(link)
    alike: dict[Link, Link] = {}
    for first, *others in spellings.values():
        if others:
            alike |= {first: others[0], **dict.fromkeys(others, first)}
    return alike


def assemble(joints: Sequence[Written], names: Sequence[Link] | None = None) -> Chain:
    """The chain of these joints. `names` are the links in order, if the file lists them."""
    for place, links in joints:
        if len(links) < 2:
            raise flaw(place, f"{shown(joint_text(links))} is not a joint, which needs two links: 1-2.")
        if len(set(links)) < len(links):
            raise flaw(place, f"joint {shown(joint_text(links))} joins a link to itself.")
    joints = _each_once(joints)
    _check_one_piece(joints)
    chain = Chain((joint.links for joint in joints), names)
    _mention_look_alikes(chain)
    return chain


def assemble_rows(rows: Iterable[Row]) -> Chain:
    """The chain with a joint in each row, and a link in each cell."""
    return assemble([Written(row.line, tuple(map(link_name, row.filled))) for row in rows])


def best_names(ids: Sequence[str], *labels: Sequence[str]) -> dict[str, Link]:
    """For each node of a graph, its name in the first list that tells all apart, or else its id."""
    for texts in (*labels, ids):
        if all(texts) and len(set(map(link_name, texts))) == len(ids):
            return dict(zip(ids, map(link_name, texts), strict=True))
    return {node: node for node in ids}


def assemble_graph(is_joint: Mapping[Link, bool], edges: Sequence[Written]) -> Chain:
    """The chain of a graph, given for each node whether it stands for a multiple joint."""
    simple = []
    hollow: dict[Link, list[Link]] = {node: [] for node, joint in is_joint.items() if joint}
    for edge in _each_once(edges):
        for end in edge.links:
            if end not in is_joint:
                raise flaw(edge.place, f"there is no node {shown(end)}.")
        centres = [end for end in edge.links if end in hollow]
        if len(centres) > 1:
            raise flaw(edge.place, "two multiple joints are joined directly, with no link between.")
        if centres:
            hollow[centres[0]] += (end for end in edge.links if end not in hollow)
        else:
            simple.append(edge)
    multiple = [Written(f"node {shown(node)}", tuple(links)) for node, links in hollow.items()]
    return assemble(simple + multiple, [node for node in is_joint if node not in hollow])


def _mention_look_alikes(chain: Chain) -> None:
    degrees = Counter(link for joint in chain.joints for link in joint)
    alike = look_alikes(degrees)
    for link, degree in degrees.items():
        if degree == 1 and link in alike:
            logging.getLogger("catalog").warning(
                "Reading %s and %s as two links.", shown(link), shown(alike[link])
            )
            return


def mention_odd_cuts(chain: Chain) -> None:
    """Say so if the chain suggests that a table's lines were cut into names at the wrong places."""
    warn = logging.getLogger("catalog").warning
    pairs = Counter(frozenset(pair) for joint in chain.joints for pair in combinations(joint, 2))
    for pair, count in pairs.most_common(1):
        if count > 1:
            warn(
                "Reading %s and %s as two links, though they share %d joints.",
                *sorted(map(shown, pair)),
                count,
            )
    for link in chain.names:
        if re.search("[,;|]|->" if chain.degree(link) == 1 else "[,;|]$", str(link)):
            warn("Reading %s as the name of one link.", shown(link))
            return


def _each_once(joints: Sequence[Written]) -> Sequence[Written]:
    """A file may give every joint both ways round, as a directed graph does. Any other repeat is a slip."""
    given = {joint.links for joint in joints}
    both_ways = len(given) == len(joints) and all(links[::-1] in given for links in given)
    first: dict[frozenset[Link], Written] = {}
    for joint in joints:
        earlier = first.setdefault(frozenset(joint.links), joint)
        if earlier is not joint and not both_ways:
            place = f"line {earlier.place}" if isinstance(earlier.place, int) else earlier.place
            also = "" if earlier.place == joint.place else f" (also at {place})"
            raise flaw(joint.place, f"joint {shown(joint_text(joint.links))} is given twice{also}.")
    return list(first.values())


def _check_one_piece(joints: Sequence[Written]) -> None:
    on_link: dict[Link, list[Joint]] = {}
    for _, links in joints:
        for link in links:
            on_link.setdefault(link, []).append(links)
    pending = list(on_link)[:1]
    while pending:
        pending += (link for links in on_link.pop(pending.pop(), ()) for link in links)
    for place, links in joints:
        if links[0] in on_link:
            raise flaw(
                place,
                f"the chain is in two or more pieces: nothing joins {shown(joint_text(links))} "
                f"to {shown(joint_text(joints[0].links))}.",
            )
