"""The kernel of a build: analyse chains and write each as a line of text, ready to sort and to store.

The fields of a line stand between tabs. They are the maxcode, padded with zeros so that lines sort by it;
the profile, as JSON; and then the columns of `chain_data` from `joints` on (docs/reference/schema.md).
"""

from catalog._native import Bytes, Ints, count_bits, ints, kernel, lowest_bit, small_ints
from catalog.analysis.add_links import NO_ACTUATOR_SET
from catalog.analysis.assembly_count import count_assemblies, known_size
from catalog.analysis.planarity import is_planar_multigraph
from catalog.analysis.record import analyse_graph
from catalog.chains.graph import Graph, reach
from catalog.chains.maxcode import UNLIMITED, Labelling, label, labelling_size, new_labelling
from catalog.enumeration.expansion import expand

FIELDS = 8
MAX_LINE = 1024
# Past this, the assemblies of a family's trusses would take far longer than the rest of its build.
_ASSEMBLIES_UP_TO = 13

_TAB, _NEWLINE, _OPEN, _CLOSE, _COMMA, _ZERO, _LETTER_A, _DOT, _DASH = b"\t\n[],0a.-"
# Small enough that a limb shifted by a whole row still fits in 63 bits.
_LIMB_DIGITS = 8
_LIMB = 10**_LIMB_DIGITS


@kernel
def analyse_chains(
    contracted: Ints, chains: Ints, count: int, links: int, dof: int, multiple_joints: int, text: Bytes
) -> int:
    """Write a line for each chain of a batch, and return the length of the text."""
    size = links + multiple_joints
    graph = Graph(ints(size), links, size)
    labelling = new_labelling(ints(labelling_size(size)), size)
    least, grounded, upper = ints(links), ints(links), ints(links * links)
    planar = int(is_planar_multigraph(contracted))
    counted = links if dof == 0 and links <= _ASSEMBLIES_UP_TO else 0
    ranks, known = small_ints(1 << counted), ints(known_size(counted))
    at = 0
    for chain in range(count):
        expand(contracted, chains[2 * chain], chains[2 * chain + 1], links, dof, graph.adjacent)
        label(graph, labelling, UNLIMITED)
        _relabel(graph, labelling.rows)
        kind = analyse_graph(graph.adjacent, links, size, dof, least, grounded, upper)
        at = _put(text, _write_maxcode(text, at, labelling.rows, size), _TAB)
        at = _put(text, _write_profile(text, at, graph, kind, planar, least), _TAB)
        at = _put(text, _write_joints(text, at, graph), _TAB)
        at = _write_inversions(text, at, graph, labelling, least, grounded)
        for item in range(links * (links - 1) // 2 if dof != 1 else 0):
            at = _put(text, at, _ZERO + upper[item])
        if counted:
            at = _write_number(text, _put(text, at, _COMMA), count_assemblies(graph, ranks, known))
        at = _put(text, at, _NEWLINE)
    return at


@kernel
def _relabel(graph: Graph, rows: Ints) -> None:
    for vertex in range(graph.vertices):
        graph.adjacent[vertex] = 0
    for vertex in range(graph.links):
        row = rows[vertex]
        while row:
            other = graph.vertices - 1 - lowest_bit(row)
            row &= row - 1
            graph.adjacent[vertex] |= 1 << other
            graph.adjacent[other] |= 1 << vertex


@kernel
def _write_maxcode(text: Bytes, at: int, rows: Ints, size: int) -> int:
    # A limb holds 26.57 bits.
    count = size * (size - 1) // 2 // 26 + 1
    limbs = ints(count)
    for position in range(size - 1):
        carry = rows[position]
        for limb in range(count):
            carry += limbs[limb] << (size - 1 - position)
            limbs[limb] = carry % _LIMB
            carry //= _LIMB
    end = at + count * _LIMB_DIGITS
    for limb in range(count):
        value = limbs[limb]
        for digit in range(_LIMB_DIGITS):
            text[end - 1 - limb * _LIMB_DIGITS - digit] = _ZERO + value % 10
            value //= 10
    return end


@kernel
def _write_profile(text: Bytes, at: int, graph: Graph, kind: int, planar: int, least: Ints) -> int:
    """[assortment, binary paths by length, mobility type, planar, Add-links]"""
    assortment, paths = ints(graph.links), ints(graph.links)
    binary, add_links = 0, NO_ACTUATOR_SET
    for link in range(graph.links):
        degree = count_bits(graph.adjacent[link])
        assortment[degree - 2] += 1
        binary |= int(degree == 2) << link
        add_links = min(add_links, least[link])
    while binary:
        run = reach(graph.adjacent, binary & -binary, binary)
        paths[count_bits(run) - 1] += 1
        binary ^= run
    at = _put(text, _write_counts(text, _put(text, at, _OPEN), assortment, graph.links), _COMMA)
    at = _put(text, _write_counts(text, at, paths, graph.links), _COMMA)
    at = _write_item(text, _write_item(text, _write_item(text, at, kind), planar), add_links)
    return _close(text, at)


@kernel
def _write_counts(text: Bytes, at: int, counts: Ints, length: int) -> int:
    while length > 1 and not counts[length - 1]:
        length -= 1
    at = _put(text, at, _OPEN)
    for item in range(length):
        at = _write_item(text, at, counts[item])
    return _close(text, at)


@kernel
def _write_joints(text: Bytes, at: int, graph: Graph) -> int:
    at = _put(text, at, _OPEN)
    for link in range(graph.links):
        later = graph.adjacent[link] & ((1 << graph.links) - (2 << link))
        while later:
            at = _write_joint(text, at, 1 << link | later & -later)
            later &= later - 1
    for hollow in range(graph.links, graph.vertices):
        at = _write_joint(text, at, graph.adjacent[hollow])
    return _close(text, at)


@kernel
def _write_joint(text: Bytes, at: int, links: int) -> int:
    at = _put(text, at, _OPEN)
    while links:
        at = _write_item(text, at, lowest_bit(links) + 1)
        links &= links - 1
    return _put(text, _close(text, at), _COMMA)


@kernel
def _write_inversions(
    text: Bytes, at: int, graph: Graph, labelling: Labelling, least: Ints, grounded: Ints
) -> int:
    """The automorphisms, then the orbits and both kinds of Add-links with a character for each link."""
    automorphisms, links = 1, graph.links
    for position in range(graph.vertices):
        automorphisms *= labelling.choices[position]
    at = _put(text, _write_number(text, at, automorphisms), _TAB)
    frames = ints(links)
    for link in range(links - 1, -1, -1):
        frames[lowest_bit(labelling.orbits[labelling.order[link]])] = link
    for link in range(links):
        frame = frames[lowest_bit(labelling.orbits[labelling.order[link]])]
        on_frame = _DASH if grounded[link] == NO_ACTUATOR_SET else _ZERO + grounded[link]
        text[at + link] = _LETTER_A + frame
        text[at + link + links + 1] = _ZERO + least[link] if frame == link else _DOT
        text[at + link + 2 * (links + 1)] = on_frame if frame == link else _DOT
    for _ in range(3):
        at = _put(text, at + links, _TAB)
    return at


@kernel
def _write_number(text: Bytes, at: int, number: int) -> int:
    if number >= 10:
        at = _write_number(text, at, number // 10)
    return _put(text, at, _ZERO + number % 10)


@kernel
def _write_item(text: Bytes, at: int, number: int) -> int:
    """A number below 100 and a comma. The tens are written regardless, which avoids a branch."""
    text[at] = _ZERO + number // 10
    at += number >= 10
    return _put(text, _put(text, at, _ZERO + number % 10), _COMMA)


@kernel
def _close(text: Bytes, at: int) -> int:
    """End a list, over its last comma."""
    return _put(text, at - 1, _CLOSE)


@kernel
def _put(text: Bytes, at: int, character: int) -> int:
    text[at] = character
    return at + 1
