"""Polygons, against Shapely."""

import numpy as np
import pytest
import shapely

from catalog.synthesis.regions import convex_parts, outside, overlap, rows_of


def star(seed, count=11):
    random = np.random.default_rng(seed)
    places = random.uniform(1, 4, count) * np.exp(2j * np.pi * np.arange(count) / count * (-1) ** seed)
    return tuple(map(tuple, rows_of(places).tolist()))


@pytest.mark.parametrize("seed", range(4))
def test_convex_parts_make_up_the_polygon(seed):
    whole, parts = shapely.Polygon(star(seed)), [shapely.Polygon(part) for part in convex_parts(star(seed))]
    assert sum(part.area for part in parts) == pytest.approx(whole.area)
    assert shapely.union_all(parts).symmetric_difference(whole).area < 1e-12
    assert all(part.exterior.is_ccw and part.convex_hull.area == pytest.approx(part.area) for part in parts)
    assert len(parts) < 9


@pytest.mark.parametrize("seed", range(2))
def test_distances_are_signed(seed):
    places, whole = np.random.default_rng(9).uniform(-5, 5, (200, 2)), shapely.Polygon(star(seed))
    beyond = whole.distance(shapely.points(places))
    assert outside(star(seed), places) == pytest.approx(
        2 * beyond - whole.exterior.distance(shapely.points(places))
    )


@pytest.mark.parametrize("corners", [1, 2, 3])
def test_a_body_overlaps_just_where_it_meets_the_obstacle(corners):
    random = np.random.default_rng(corners)
    body = (random.uniform(-5, 5, (300, 2)) + random.uniform(-2, 2, (corners, 300, 2))) @ [1, 1j]
    hulls = shapely.convex_hull(shapely.multipoints(rows_of(body.T)))
    assert ((overlap(body, star(0)) > 0) == shapely.Polygon(star(0)).intersects(hulls)).all()


def test_touching_is_no_overlap_but_a_bar_on_a_seam_is():
    ell = ((0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2))
    assert overlap(np.array([[-1 + 0j], [3 + 0j]]), ell) == pytest.approx(0)
    assert overlap(np.array([[0j], [1 + 1j]]), ell) > 0.4
