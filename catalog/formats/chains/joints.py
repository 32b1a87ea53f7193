"""What every chain reader shares: link names, and checking joints that remember where they were written."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from catalog.chains.chain import MAX_LINKS, Chain, Joint, Link, joint_text
from catalog.chains.graph import MAX_VERTICES
from catalog.errors import InputError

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
        raise InputError(
            f"There are over {MAX_ROWS:,} rows or cells; the limit is a chain of {MAX_LINKS} links."
        )


def link_name(text: str) -> Link:
    """The number that the text spells, or else the text."""
    if _WHOLE.fullmatch(text):
        return int(re.split("[.,]", text)[0])
    if _EXPONENT.fullmatch(text) and float(text).is_integer():
        return int(float(text))
    return text


def all_numbers(links: Iterable[Link]) -> bool:
    return all(isinstance(link, int) for link in links)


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
    for link, other in look_alikes(chain.names).items():
        if chain.degree(link) == 1:
            logging.getLogger("catalog").warning("Reading %s and %s as two links.", shown(link), shown(other))
            break
    return chain


def assemble_labelled(
    nodes: Mapping[str, Mapping[str, object]], edges: Sequence[Written], *keys: str
) -> Chain:
    """The chain of a graph. The first of `keys` that tells all nodes apart names them, or their ids do."""
    names: dict[Link, Link] = {node: node for node in nodes}
    for texts in [
        list(nodes),
        *([str(data.get(key, "")).strip() for data in nodes.values()] for key in keys[::-1]),
    ]:
        if all(texts) and len(set(map(link_name, texts))) == len(nodes):
            names = dict(zip(nodes, map(link_name, texts), strict=True))
    return assemble_graph(
        {names[node]: str(data.get("kind")).strip() == "joint" for node, data in nodes.items()},
        [Written(place, tuple(names.get(end, end) for end in ends)) for place, ends in edges],
    )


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
