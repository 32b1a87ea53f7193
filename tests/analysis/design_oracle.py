"""The slow, obvious versions of idle links, sliders and sub-chains, and checks of one chain against them.

Only the checks use the product. scripts/cross_check_designs.py runs them on whole families.
"""

from itertools import combinations, permutations

import networkx as nx
import numpy as np

from catalog.analysis.actuators import actuator_sets
from catalog.analysis.containment import find_subchain
from catalog.analysis.idle import idle_links
from catalog.analysis.slider_record import slider_records
from tests import oracle


def idle_by_sets(joints, frame, effector, actuators):
    sets, mobility = oracle.mobilities(joints)
    for pair in actuators:
        mobility = mobility - (sets & oracle.bits(pair) == oracle.bits(pair))
    both = oracle.bits((frame, effector))
    smallest = min(sets[(mobility == 0) & (sets & both == both)].tolist(), key=int.bit_count)
    return tuple(link for link in range(1, oracle.link_count(joints) + 1) if not smallest >> link - 1 & 1)


def twists(joints, sliders):
    """Each link's twist in each motion at a random geometry, with the first link held."""
    links, rows = oracle.link_count(joints), []
    for joint, (x, y) in zip(joints, np.random.default_rng(1).normal(size=(len(joints), 2)), strict=True):
        for other in joint[1:]:
            for held in ([0, 0, 1], [x, y, 0]) if joint in sliders else ([1, 0, -y], [0, 1, x]):
                row = np.zeros((links, 3))
                row[joint[0] - 1], row[other - 1] = held, np.negative(held)
                rows.append(row.ravel())
    _, values, vectors = np.linalg.svd(np.vstack([*rows, np.eye(3, 3 * links)]))
    return vectors[(values > 1e-11).sum() :].reshape(-1, links, 3)


def freedom(motions, pairs):
    """The rank of the relative twists of some pairs of links."""
    relative = np.hstack([motions[:, first - 1] - motions[:, second - 1] for first, second in pairs])
    return int(np.linalg.matrix_rank(relative, tol=1e-10))


def image(mapping, joints):
    return tuple(sorted(tuple(sorted(mapping[link] for link in joint)) for joint in joints))


def placings(joints, dof, most):
    """The first of each set of equal placings, if it is valid, with its motions and automorphisms."""
    symmetries = oracle.automorphisms(joints)
    for size in range(most + 1):
        for sliders in combinations([joint for joint in joints if len(joint) == 2], size):
            if sliders == min(image(mapping, sliders) for mapping in symmetries):
                motions = twists(joints, sliders)
                pairs = (pair for joint in joints for pair in combinations(joint, 2))
                if len(motions) == dof and all(freedom(motions, [pair]) for pair in pairs):
                    yield sliders, motions, [each for each in symmetries if image(each, sliders) == sliders]


def contains(joints, part):
    """Links and joints are both vertices here, so a multiple joint can stand for a smaller one."""

    def incidence(own):
        graph = nx.Graph((link, joint) for joint in own for link in joint)
        nx.set_node_attributes(graph, {node: isinstance(node, tuple) for node in graph}, "joint")
        return graph

    return nx.isomorphism.GraphMatcher(
        incidence(joints), incidence(part), dict.__eq__
    ).subgraph_is_isomorphic()


def check_idle_links(chain, step=1):
    for actuators in oracle.valid_actuator_sets(chain.joints)[::step]:
        for frame, effector in permutations(chain.names, 2):
            expected = idle_by_sets(chain.joints, frame, effector, actuators)
            assert idle_links(chain, frame, effector, actuators) == expected, (
                chain,
                frame,
                effector,
                actuators,
            )


def check_placings(chain, most, *, in_depth):
    """`in_depth` compares each placing's connectivity, actuator sets and inversions too."""
    found, expected = list(slider_records(chain, most)), list(placings(chain.joints, chain.dof, most))
    assert [each.sliders for each in found] == [sliders for sliders, _, _ in expected], chain
    assert [each.automorphisms for each in found] == [len(symmetries) for _, _, symmetries in expected], chain
    if not in_depth:
        return
    with_pins = oracle.valid_actuator_sets(chain.joints)
    add_links = {(f, s): oracle.add_links(chain.joints, f, s) for f in chain.names for s in with_pins}
    for record, (_, motions, symmetries) in zip(found, expected, strict=True):
        ranks = tuple(tuple(freedom(motions, [(i, j)]) for j in chain.names) for i in chain.names)
        assert record.connectivity == ranks, record
        valid = [chosen for chosen in with_pins if freedom(motions, chosen) == chain.dof]
        assert list(actuator_sets(record)) == valid, record
        assert list(record.inversions) == [
            (
                frame,
                min(add_links[frame, chosen] for chosen in valid),
                min((add_links[frame, s] for s in valid if all(frame in pair for pair in s)), default=None),
            )
            for frame in chain.names
            if all(mapping[frame] >= frame for mapping in symmetries)
        ], record


def check_match(chain, part, mapping):
    chosen = set(mapping.values())
    assert (list(mapping), len(chosen)) == (list(part.names), part.links)
    between = [chosen.intersection(joint) for joint in chain.joints]
    assert all({mapping[link] for link in joint} in between for joint in part.joints), (chain, part)


def check_containment(chain, part):
    """Returns whether the chain contains the part."""
    mapping = find_subchain(chain, part)
    assert (mapping is not None) == contains(chain.joints, part.joints), (chain, part)
    if mapping is not None:
        check_match(chain, part, mapping)
    return mapping is not None
