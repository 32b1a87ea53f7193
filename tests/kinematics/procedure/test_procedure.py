import numpy as np
import pytest
from scipy.optimize import fsolve

from catalog.analysis.add_links import add_links
from catalog.analysis.driven import drive
from catalog.formats.examples import example
from catalog.kinematics.motion.motion import solve
from catalog.kinematics.procedure.procedure import procedure
from tests.mechanisms.samples import DYADS, build, random_mechanism, triads


def test_stephenson_has_the_papers_matrix_and_candidates():
    found = procedure(example("stephenson"))
    matrix = np.array(found.lj_matrix)
    assert matrix.shape == (7, 11)
    assert (np.count_nonzero(matrix, axis=0) == 2).all()
    assert [joint for joint, row in zip(found.joints, matrix, strict=True) if row.min() < 0] == [
        "J1",
        "J3",
        "J7",
    ]
    table_2 = ["14", "15", "23", "35", "26", "46", "27", "47", "57"]
    assert {frozenset(each.joints) for each in found.add_link_candidates} == {
        frozenset(f"J{digit}" for digit in pair) for pair in table_2
    }
    assert [(set(group.links), group.group_class) for group in found.groups] == [
        ({"left", "middle", "plate", "rod"}, 3)
    ]
    assert [step.kind for step in found.steps] == ["frame", "input", "add-link", "dyad", "place", "close"]


def test_the_slider_crank_has_the_papers_four_joints_and_five_links():
    found = procedure(example("slider-crank"))
    assert found.joints == ("O", "A", "B", "S")
    assert found.lj_matrix == ((-1, -1, 0, 0, 0), (0, 1, 1, 0, 1), (0, 0, 1, 1, 0), (-2, 0, 0, -2, -2))


def test_the_add_link_with_the_least_residual_is_chosen():
    found = procedure(example("stephenson"))
    (chosen,) = found.add_links
    assert chosen.residual == min(
        each.residual for each in found.add_link_candidates if each.residual is not None
    )


def test_a_residual_is_the_misfit_of_the_unused_link_at_five_degrees():
    mechanism = example("stephenson")
    sketch = {name: np.array(point, dtype=float) for name, point in mechanism.points.items()}
    moved = sketch | {"J6": solve(mechanism, [5]).points["J6"][0]}

    def misfit(points, p, q):
        return np.linalg.norm(points[p] - points[q]) - np.linalg.norm(sketch[p] - sketch[q])

    def pose(x):
        return moved | dict(zip(("J2", "J4", "J5"), x.reshape(3, 2), strict=True))

    found = procedure(mechanism)
    (added,), (unused,) = found.add_links, found.steps[-1].links
    bars = [
        added.joints,
        *(bar.joints for bar in found.bars if bar.link in {"left", "middle", "plate", "rod"} - {unused}),
    ]
    start = np.concatenate([sketch["J2"], sketch["J4"], sketch["J5"]])
    solved = fsolve(lambda x: [misfit(pose(x), *bar) for bar in bars], start, xtol=1e-12)
    assert added.residual == pytest.approx(abs(misfit(pose(solved), *mechanism.links[unused])))


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("slider-crank", 0),
        ("wedge", 0),
        ("three-cranks", 0),
        ("open-arm", 0),
        ("stephenson", 1),
        ("rowing", 1),
        ("8-bar-1-add-link", 1),
        ("8-bar-2-add-links", 2),
        ("10-bar-2-add-links", 2),
    ],
)
def test_the_reference_numbers_of_add_links(name, count):
    assert len(procedure(example(name)).add_links) == count


@pytest.mark.parametrize(("kind", "mechanism"), DYADS.items())
def test_each_dyad_is_one_step(kind, mechanism):
    (step,) = (step for step in procedure(mechanism).steps if step.kind == "dyad")
    assert step.type == max(kind, kind[::-1])


@pytest.mark.parametrize("seed", range(60))
def test_add_links_and_groups_are_the_catalogs(seed):
    mechanism = random_mechanism(seed, sliding=0)
    driven = drive(mechanism.to_chain(), mechanism.frame, [each.links for each in mechanism.inputs])
    found = procedure(mechanism)
    assert len(found.add_links) == driven.add_links
    assert {(frozenset(group.links), group.group_class) for group in found.groups} == {
        (frozenset(group.links), group.group_class) for group in driven.groups if group.group_class > 1
    }


def test_one_add_link_can_close_two_groups():
    mechanism = triads(2, tap="right")
    found = procedure(mechanism)
    assert [group.group_class for group in found.groups] == [3, 3]
    assert len(found.add_links) == add_links(mechanism.to_chain(), "ground", [("ground", "crank")]) == 1


def test_an_add_link_holds_a_joint_where_there_are_no_pins_to_join():
    points = {"O": (0, 0), "X": (0, 1), "P": (2, 0), "Q": (5, 0.5), "T": (3, 4)}
    links = {"ground": "O P Q", "crank": "O X", "a": "X", "b": "P", "c": "Q", "plate": "T"}
    sliders = {
        f"S{link}": (f"{link} plate", (2, 3), angle) for link, angle in zip("abc", (20, 80, 130), strict=True)
    }
    (added,) = procedure(build(points, links, ["O ground crank"], sliders)).add_links
    assert len(added.joints) == 1


@pytest.mark.parametrize(("tap", "add_links"), [("plate", 50), ("right", 1)])
@pytest.mark.long
def test_two_hundred_links(tap, add_links):
    found = procedure(triads(50, tap))
    assert [group.group_class for group in found.groups] == [3] * 50
    assert len(found.add_links) == add_links
