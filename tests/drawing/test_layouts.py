"""Layouts, judged by plain geometry that shares nothing with them."""

import cmath
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.spatial import ConvexHull

from catalog import Catalog, Chain, read_task, select
from catalog.drawing.chain_scenes import Marks, graph_layout, sketch_layout, sketch_shapes
from tests.strategies import any_joints, seeded


def outline(corners):
    if len(corners) == 2:
        return [tuple(corners)]
    order = ConvexHull([(z.real, z.imag) for z in corners]).vertices
    return [(corners[a], corners[b]) for a, b in zip(order, np.roll(order, 1), strict=True)]


def crossings(segments):
    def side(a, b, z):
        return ((z - a) / (b - a)).imag

    return sum(
        side(a, b, c) * side(a, b, d) < -1e-12 and side(c, d, a) * side(c, d, b) < -1e-12
        for (a, b), (c, d) in combinations(segments, 2)
        if not {a, b} & {c, d}
    )


def distance(z, a, b):
    return abs(z - a - (b - a) * min(max(((z - a) / (b - a)).real, 0), 1))


def check_sketch(chain, marks, sharpest=20):
    pins, corners = sketch_layout(chain, marks)
    pins = [pin for pin, joint in zip(pins, chain.joints, strict=True) if joint not in marks.cylinders]
    outlines = list(map(outline, corners.values()))
    segments = [side for sides in outlines for side in sides]
    assert crossings(segments) == 0
    gap = min(distance(pin, *side) for pin in pins for side in segments if pin not in side)
    assert gap > max(20, max(abs(a - b) for a, b in combinations(pins, 2)) / 20)
    for points, sides in zip(corners.values(), outlines, strict=True):
        if len(points) > 2:
            assert len(sides) == len(points), "a pin lies inside its plate"
            turns = (
                abs(cmath.phase((a - b) / (c - d)))
                for (a, b), (c, d) in zip(sides, sides[1:] + sides[:1], strict=True)
            )
            assert max(turns) < np.radians(180 - sharpest), "a sliver"


def label_overlaps(chain, marks):
    labels = [shape for shape in sketch_shapes(chain, marks) if shape.kind == "text"]
    assert sorted(label.text for label in labels) == sorted(map(str, chain.names))
    gaps = ((a.points[0] - b.points[0], a.half_extent + b.half_extent) for a, b in combinations(labels, 2))
    return sum(abs(gap.real) < room.real and abs(gap.imag) < 0.8 * room.imag for gap, room in gaps)


@pytest.mark.long
def test_all_230_ten_link_chains(shared_db):
    for chain in Catalog(shared_db).chains(10, 1):
        assert label_overlaps(chain, Marks()) == 0, chain.id
        places, edges = graph_layout(chain)
        graph_crossings = crossings([(places[a], places[b]) for a, b in edges])
        assert min(abs(a - b) for a, b in combinations(places, 2)) > 18
        if chain.planar:
            assert graph_crossings == 0
            check_sketch(chain, Marks())
        else:
            assert 1 <= graph_crossings <= 2


@pytest.mark.long
def test_every_frame_lies_at_the_bottom(shared_db):
    for chain in Catalog(shared_db).chains(8, 1):
        for frame in chain.names:
            check_sketch(chain, Marks(frame))
            pins, corners = sketch_layout(chain, Marks(frame))
            first, second, *_ = sorted(z.imag for z in corners[frame])
            assert first == pytest.approx(second)
            assert first < np.mean(np.imag(pins))


@pytest.mark.long
def test_excavator_candidates(shared_db):
    for candidate in select(Catalog(shared_db), read_task("excavator")):
        cylinders = candidate.actuations[0].cylinders if candidate.actuations else ()
        marks = Marks(candidate.frame, candidate.effector, cylinders, cylinders)
        assert label_overlaps(candidate.chain, marks) == 0, candidate.id
        if candidate.chain.planar:
            check_sketch(candidate.chain, marks, sharpest=15)


@pytest.mark.long
def test_multiple_jointed_and_fractionated_chains(shared_db):
    for chain in Catalog(shared_db).chains(9, 2, fractionated=True, multiple_joints="all"):
        if chain.planar:
            check_sketch(chain, Marks())


@pytest.mark.long
@seeded
@given(any_joints(most_links=32))
def test_any_chain_is_laid_out_and_a_planar_graph_has_no_crossing(joints):
    chain = Chain(joints)
    assert np.isfinite(sketch_layout(chain, Marks(1))[0]).all()
    places, edges = graph_layout(chain)
    assert len(set(places)) == len(places)
    if nx.is_planar(chain.to_networkx()):
        assert crossings([(places[a], places[b]) for a, b in edges]) == 0
