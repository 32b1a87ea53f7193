"""The keys for building steer the search. What it finds is measured again here by plain sampling."""

import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import shapely

import catalog
from catalog import Limits, Target
from catalog.cad.parts import stacks
from catalog.store.filters import ChainFilter
from catalog.synthesis import one_input, regions
from catalog.synthesis.run import Run
from catalog.synthesis.search.regions import CORNER_COUNT, REGION_WIDTH, beyond
from catalog.synthesis.search.rounding import nearest_points

TARGETS = Path(__file__).parents[2] / "reference" / "targets"
FOOT = catalog.read_target(TARGETS / "jansen-foot.toml")
MIDDLE = FOOT.rows.mean(axis=0)
ELL = [[-60, 20], [10, 20], [10, 60], [70, 60], [70, 110], [-60, 110]]


@pytest.fixture
def db(shared_db):
    return catalog.Catalog(shared_db)


@pytest.fixture(autouse=True)
def jobs(monkeypatch):
    """Fixed work of so many jobs for each number of links."""

    def set_jobs(count):
        monkeypatch.setattr("catalog.synthesis.search.evolution._JOBS", dict.fromkeys((4, 6, 8), count))

    set_jobs(12)
    return set_jobs


def best(db, target, links=4, **options):
    return catalog.synthesize(db, target, links=links, limit=1, workers=1, **options)[0]


def limited(target, **limits):
    return replace(target, limits=replace(target.limits, **limits))


def swept(design):
    return catalog.solve(design.mechanism, np.linspace(*design.inputs[[0, -1], 0], 2000))


def hulls(motion):
    mechanism = motion.mechanism
    for link in mechanism.links.keys() - {mechanism.frame}:
        corners = np.stack([motion.points[name] for name in mechanism.links[link]], axis=1)
        yield shapely.convex_hull(shapely.multipoints(corners))


def enters(shapes, obstacle):
    return shapely.intersects(shapes, shapely.Polygon(regions.corners(obstacle)).buffer(-1e-6)).any()


def assert_round(design, step):
    mechanism = design.mechanism
    for link, points in mechanism.links.items():
        if link == mechanism.frame:
            whole = [value for name in points for value in mechanism.points[name]]
        else:
            own = {ends: length for ends, length in mechanism.lengths.items() if set(ends) <= set(points)}
            assert len(own) >= 2 * len(points) - 3
            whole = list(own.values())
            assert whole == pytest.approx([math.dist(*map(mechanism.points.get, ends)) for ends in own])
        assert whole == [float(f"{round(value / step) * step:.12g}") for value in whole]


@pytest.mark.parametrize(
    ("name", "scatter", "gain"), [("jansen-foot", 0.5, 0.9), ("line-6", 0.1, 0.9), ("logarithm", 0.01, 0.9)]
)
def test_a_scatter_lowers_the_built_error(db, name, scatter, gain):
    target = catalog.read_target(TARGETS / f"{name}.toml")
    plain, steered = best(db, target), best(db, replace(target, scatter=scatter))
    assert steered.built_error < gain * math.hypot(plain.error, scatter * plain.magnification)


@pytest.mark.long
def test_whole_millimetres_cost_a_six_bar_little(db, jobs):
    jobs(60)
    exact, rounded = (best(db, replace(FOOT, scatter=0.1, round=step), 6) for step in (None, 1))
    assert_round(rounded, 1)
    assert rounded.built_error < 1.2 * exact.built_error < 0.35


@pytest.mark.parametrize(
    ("target", "options", "most"),
    [
        (replace(FOOT, round=0.5), {}, 0.6),
        (replace(FOOT, round=1), {"sliders": 1}, 0.7),
        (Target(poses=[[0, 0, 0], [10, 40, 20], [45, 70, 60], [90, 70, 70]], round=1), {}, 0.05),
        (Target(points=[[0, 0], [30, 9], [60, 12], [99, 0]], timing=[0, 20, 40, 70], round=1), {}, 0.1),
        (Target(function=[[0, 0], [30, 20], [60, 45], [80, 60]], round=0.01), {}, 0.5),
        (
            Target(function=[[0, 0], [30, 20], [60, 50]], round=0.1, limits=Limits(pivots=[[3, 3], [5, 7]])),
            {},
            0.1,
        ),
    ],
)
def test_every_kind_of_target_is_rounded(db, target, options, most):
    designs = catalog.synthesize(db, target, links=4, limit=2, workers=1, **options)
    for design in designs:
        assert_round(design, target.round)
    assert designs[0].error < most


def test_a_link_that_may_have_no_width_is_rounded_to_a_straight_bar(db):
    design = best(db, limited(replace(FOOT, round=1), width=0.1), 6)
    assert_round(design, 1)
    assert widest(design) < 1e-6 and design.error < 0.5


def test_round_lengths_may_lie_just_on_their_limits(db):
    target = Target(points=[[0, 0], [4, 1], [7, 0]], round=5, limits=Limits(shortest=5, longest=10))
    assert set(best(db, target).mechanism.lengths.values()) <= {5, 10}


def test_the_beam_finds_the_nearest_point_of_a_skewed_lattice():
    random = np.random.default_rng(1)
    form = (basis := random.normal(size=(4, 4)) * [[30], [10], [1], [0.3]]).T @ basis
    start, box = random.uniform(0, 1, 4), np.stack(np.meshgrid(*[np.arange(-8, 9)] * 4), -1).reshape(-1, 4)
    nearest = box[np.einsum("ni,ij,nj->n", box - start, form, box - start).argmin()]
    found, _ = nearest_points(
        np.r_[start, 0], np.pad(np.linalg.inv(form), (0, 1)), np.full(4, -np.inf), {}, 1
    )
    assert found[0, :4] == pytest.approx(nearest, abs=1e-6)
    assert (nearest != start.round()).any()


def test_a_polygons_sides_give_its_signed_distance():
    region = np.r_[np.zeros(REGION_WIDTH), np.ravel(ELL)]
    region[CORNER_COUNT : CORNER_COUNT + 2] = len(ELL), REGION_WIDTH
    places = np.random.default_rng(0).uniform(-80, 130, (300, 2))
    own = np.array([max(beyond(region, complex(*at), axis)[0] for axis in (0, 1)) for at in places])
    right = regions.outside(tuple(map(tuple, ELL)), places)
    # Beyond a corner it is the distance from the farther of its two sides.
    assert own[right < 0] == pytest.approx(right[right < 0])
    assert (own[right > 0] >= right[right > 0] / math.sqrt(2) - 1e-9).all() and (own <= right + 1e-9).all()


def test_pins_stay_in_a_box_that_is_not_convex(db):
    room = shapely.Polygon(ELL + MIDDLE)
    design = best(db, limited(FOOT, box=ELL + MIDDLE))
    paths = [swept(design).points[pin] for pin in design.mechanism.pins]
    assert all(shapely.intersects_xy(room, *path.T).all() for path in paths)
    assert min(room.exterior.distance(shapely.multipoints(path)) for path in paths) < 0.05
    assert design.error < 1.4


def test_pivots_stay_in_a_triangle(db):
    corners = np.add(MIDDLE, [[-20, 30], [40, 40], [0, 70]])
    mechanism = best(db, limited(FOOT, pivots=corners)).mechanism
    pivots = shapely.multipoints([mechanism.points[pin] for pin in mechanism.links[mechanism.frame]])
    assert shapely.Polygon(corners).covers(pivots)


def test_a_function_stands_clear_of_an_obstacle_in_the_middle_of_its_box(db):
    limits = Limits(box=[[-4, -4], [4, 4]], obstacles=[[[-1, -1], [1, 1]]])
    design = best(db, Target(function=[[0, 0], [30, 20], [60, 45]], limits=limits))
    assert design.error < 1e-6
    assert not any(enters(shapes, limits.obstacles[0]) for shapes in hulls(swept(design)))


def test_links_pass_close_by_obstacles(db):
    obstacles = [np.add(MIDDLE, rows) for rows in ([[-100, -60], [100, -14]], [[-10, 30], [10, 30], [0, 45]])]
    target = limited(FOOT, obstacles=obstacles)
    plain, steered = (list(hulls(swept(best(db, each)))) for each in (FOOT, target))
    assert any(enters(shapes, each) for shapes in plain for each in target.rules.obstacles)
    assert not any(enters(shapes, each) for shapes in steered for each in target.rules.obstacles)


@pytest.mark.long
def test_a_flap_swings_clear_of_its_cabinet(db, jobs):
    jobs(80)
    poses, flap, panel = (
        [[0, 18, 0], [-12, 24, -20], [-22, 36, -55], [-12, 44, -90]],
        [[-18, -418], [0, 0]],
        [[0, 0], [320, 18]],
    )
    limits = Limits(
        transmission=20,
        pivots=[[5, -8], [5, -170], [70, -170], [70, -60], [160, -60], [160, -8]],
        effector_pins=[[8, -200], [40, -30]],
        longest=200,
        shortest=20,
        obstacles=[panel],
    )
    design = best(db, Target(poses=poses, outline=flap, tolerance=0.5, limits=limits), 6)
    motion, link = swept(design), str(design.effector)
    zero = np.mean(np.array(poses)[:, 2] - catalog.solve(design.mechanism, design.inputs).angles[link])
    axes = np.exp(1j * np.radians(motion.angles[link] + zero))
    corners = (motion.points["P"] @ [1, 1j])[:, None] + axes[:, None] * [0, -18, -18 - 418j, -418j]
    assert not any(
        enters(shapes, panel) for shapes in (shapely.polygons(regions.rows_of(corners)), *hulls(motion))
    )
    assert design.error <= 0.5


def widest(design):
    at, links = design.mechanism.points, design.mechanism.links
    pins = ([at[name] for name in links[link] if name != "P"] for link in links if link != str(design.frame))
    triangles = [three for own in pins for three in combinations(own, 3)]
    return max(
        2 * shapely.Polygon(t).area / max(math.dist(*s) for s in combinations(t, 2)) for t in triangles
    )


def test_width_steers(db):
    design = best(db, limited(FOOT, width=1), 6)
    assert 0.9 < widest(design) <= 1 and design.error < 0.3


def test_clearance_steers(db):
    design = best(db, limited(FOOT, clearance=150))
    points, others = swept(design).points, design.mechanism.links[str(design.frame)]
    assert 150 <= min(np.hypot(*(points[pin] - points["P"]).T).min() for pin in others) < 150.1


def test_tilt_steers(db):
    target = Target(poses=[[0, 0, 0], [30, 40, 5], [100, 0, 10]], limits=Limits(tilt=0.5))
    design = best(db, target)
    turns = swept(design).angles[str(design.effector)]
    assert np.ptp(turns) <= 11 and design.error < 0.05


def test_pin_force_steers(db):
    target = Target(points=[[0, 0], [1, 3], [0, 6]], loads=[[0, -1]] * 3, limits=Limits(pin_force=0.6))
    design = best(db, target)
    reactions = catalog.forces(swept(design), static=True, loads={"P": [0, -1]}).reactions
    assert max(np.hypot(*force.T).max() for pin in reactions.values() for force in pin.values()) <= 0.6
    assert design.error <= target.size / 1000


def test_pivots_with_no_room_to_stay_apart_meet(db):
    limits = Limits(pivots=[[0, 0], [2, 2]], shortest=5)
    mechanism = best(db, Target(points=[[30, 0], [20, 25], [0, 30]], limits=limits)).mechanism
    assert len({mechanism.points[pin] for pin in mechanism.links[mechanism.frame]}) == 1


@pytest.mark.long
def test_a_search_that_is_steered_finds_parts_that_stack(db, jobs):
    jobs(40)
    target = catalog.read_target(TARGETS / "half-moon.toml")

    def share_that_stacks(spacing):
        search = one_input.over_families(db, target, Run(), [8], ChainFilter(), spacing)
        (verdicts,) = one_input.rounds(search, 6, lambda verdict: verdict, watched=False)
        return np.mean([stacks(each.design.mechanism, simple=True) for each in verdicts])

    assert share_that_stacks(None) <= 0.5 < 0.8 < share_that_stacks(0.0)
