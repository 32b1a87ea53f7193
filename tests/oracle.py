"""The slow, obvious version of each kernel: docs/reference/definitions.md applied directly.

A chain here is a list of joints, each a tuple of link numbers from 1. Nothing is imported from the product.
"""

import subprocess
from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np


def link_count(joints):
    return max(map(max, joints))


def graph_of(joints):
    graph = nx.Graph()
    graph.add_nodes_from(range(1, link_count(joints) + 1), hollow=False)
    for joint in joints:
        if len(joint) == 2:
            graph.add_edge(*joint)
        else:
            graph.add_node(hollow := len(graph) + 1, hollow=True)
            graph.add_edges_from((link, hollow) for link in joint)
    return graph


def bits(links):
    return sum(1 << (link - 1) for link in links)


def mobilities(joints):
    """Every set of links as a bit mask, and its mobility. Sets of fewer than two links are left out."""
    sets = np.arange(1 << link_count(joints))
    sets = sets[np.bitwise_count(sets) >= 2]
    pairs = sum(np.maximum(np.bitwise_count(sets & bits(joint)).astype(int) - 1, 0) for joint in joints)
    return sets, 3 * (np.bitwise_count(sets).astype(int) - 1) - 2 * pairs


def has_rigid_subchain(joints):
    return mobilities(joints)[1].min() < 1


def maxcode_by_permutations(joints):
    graph, links = graph_of(joints), link_count(joints)
    return max(
        int("".join("01"[graph.has_edge(*pair)] for pair in combinations(solid + hollow, 2)), 2)
        for solid in permutations(range(1, links + 1))
        for hollow in permutations(range(links + 1, len(graph) + 1))
    )


def maxcode_by_rows(joints):
    """Keeps every partial labelling whose rows so far are greatest."""
    graph, links = graph_of(joints), link_count(joints)
    states = {(frozenset(range(1, links + 1)), frozenset(range(links + 1, len(graph) + 1)))}
    digits = ""
    for _ in range(len(graph) - 1):
        rows = {}
        for state in states:
            cells = [cell for cell in state if cell]
            for vertex in cells[0]:
                near = set(graph[vertex])
                split = [part for cell in cells for part in (cell & near, cell - near - {vertex}) if part]
                row = "".join("01"[other in near] for part in split for other in part)
                rows.setdefault(row, set()).add(tuple(split))
        digits += max(rows)
        states = rows[max(rows)]
    return int(digits, 2)


def automorphisms(joints):
    graph = graph_of(joints)
    return list(nx.vf2pp_all_isomorphisms(graph, graph, node_label="hollow"))


def connectivity_by_sets(joints):
    sets, mobility = mobilities(joints)
    links = range(1, link_count(joints) + 1)
    return [
        [int(mobility[sets & bits((i, j)) == bits((i, j))].min()) if i != j else 0 for j in links]
        for i in links
    ]


def connectivity_by_rank(joints, seed):
    """The rank of the relative twists at a random geometry."""
    links, rows = link_count(joints), []
    for joint, (x, y) in zip(joints, np.random.default_rng(seed).normal(size=(len(joints), 2)), strict=True):
        for other in joint[1:]:
            for velocity in ([1, 0, -y], [0, 1, x]):
                row = np.zeros((links, 3))
                row[joint[0] - 1], row[other - 1] = velocity, np.negative(velocity)
                rows.append(row.ravel())
    _, values, vectors = np.linalg.svd(np.array(rows))
    twists = vectors[(values > 1e-10).sum() :].reshape(-1, links, 3)
    return [
        [int(np.linalg.matrix_rank(twists[:, i] - twists[:, j], tol=1e-9)) for j in range(links)]
        for i in range(links)
    ]


def mobility_type(joints):
    if not nx.is_biconnected(graph_of(joints)):
        return "fractionated"
    sets, mobility = mobilities(joints)
    closed = np.ones(len(sets), dtype=bool)
    for link in range(1, link_count(joints) + 1):
        inner = sum(
            (sets & bits(joint) & ~bits([link]) != 0).astype(int) for joint in joints if link in joint
        )
        closed &= (sets & bits([link]) == 0) | (inner >= 2)
    return "partial" if (mobility[closed] < mobility[-1]).any() else "total"


def valid_actuator_sets(joints):
    sets, mobility = mobilities(joints)
    pairs = sorted({pair for joint in joints for pair in combinations(sorted(joint), 2)})
    inside = {pair: (sets & bits(pair) == bits(pair)).astype(int) for pair in pairs}
    return [
        chosen
        for chosen in combinations(pairs, mobility[-1])
        if (mobility >= sum(map(inside.get, chosen))).all()
    ]


def _bodies(joints, actuators):
    """The links of each body, with the joints that it shares with other bodies."""
    locked = nx.Graph(list(actuators))
    locked.add_nodes_from(range(1, link_count(joints) + 1))
    return {
        frozenset(body): frozenset(
            n for n, joint in enumerate(joints) if body & set(joint) and set(joint) - body
        )
        for body in nx.connected_components(locked)
    }


def add_links(joints, frame, actuators):
    bodies = _bodies(joints, actuators)
    pins = list(bodies.values())

    @cache
    def closure(known):
        more = known.union(*(body for body in pins if len(body & known) >= 2))
        hinged = [body for body in pins if len(body & known) == 1]
        more = more.union(*(first & second for first, second in combinations(hinged, 2)))
        return known if more == known else closure(more)

    states = {closure(next(body for links, body in bodies.items() if frame in links))}
    count = 0
    while frozenset().union(*pins) not in states:
        states = {closure(known | body) for known in states for body in pins if len(body & known) == 1}
        count += 1
    return count


def assur_groups(joints, frame, actuators):
    """The links of each group, found as the smallest set of bodies that is rigid on those before it."""
    bodies = _bodies(joints, actuators)
    known = bodies.pop(next(links for links in bodies if frame in links))
    groups = set()

    def freedom(chosen):
        pins = [pin for links in chosen for pin in bodies[links]]
        return 3 * len(chosen) - 2 * (len(pins) - len(set(pins) - known))

    while bodies:
        sizes = range(1, len(bodies) + 1)
        group = next(
            chosen for size in sizes for chosen in combinations(bodies, size) if freedom(chosen) == 0
        )
        known = known.union(*map(bodies.pop, group))
        groups.add(frozenset().union(*group))
    return groups


def record(joints):
    """The analysed fields of a chain record, for links that are numbered canonically."""
    symmetries, actuator_sets = automorphisms(joints), valid_actuator_sets(joints)
    inversions = []
    for frame in range(1, link_count(joints) + 1):
        if all(mapping[frame] >= frame for mapping in symmetries):
            counts = {chosen: add_links(joints, frame, chosen) for chosen in actuator_sets}
            grounded = [n for chosen, n in counts.items() if all(frame in pair for pair in chosen)]
            least = {"add_links": min(counts.values()), "add_links_grounded": min(grounded, default=None)}
            inversions.append({"frame": frame, **least})
    return {
        "maxcode": str(maxcode_by_rows(joints)),
        "mobility_type": mobility_type(joints),
        "planar": nx.is_planar(graph_of(joints)),
        "automorphisms": len(symmetries),
        "add_links": min(inversion["add_links"] for inversion in inversions),
        "connectivity": connectivity_by_sets(joints),
        "inversions": inversions,
    }


def maxcodes_from_nauty(links, dof, multiple_joints):
    """Every chain, fractionated or not, from all the graphs of `geng` and every choice of hollow vertices."""
    vertices = links + multiple_joints
    edges = vertices + (links - dof - 1) // 2 - 1
    command = ["nauty-geng", "-q", "-c", "-t", "-d2", str(vertices), f"{edges}:{edges}"]
    found = set()
    for line in subprocess.run(command, capture_output=True, check=True).stdout.split():
        graph = nx.from_graph6_bytes(line)
        for hollow in combinations([v for v in graph if graph.degree(v) > 2], multiple_joints):
            if any(graph.has_edge(*pair) for pair in combinations(hollow, 2)):
                continue
            number = {v: n for n, v in enumerate((v for v in graph if v not in hollow), 1)}
            joints = [(number[a], number[b]) for a, b in graph.edges if a in number and b in number]
            joints += [tuple(number[v] for v in graph[joint]) for joint in hollow]
            if not has_rigid_subchain(joints):
                found.add(maxcode_by_rows(joints))
    return found
