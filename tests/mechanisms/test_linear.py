import numpy as np
import pytest

from catalog._native import floats, int_vector, ints
from catalog._native.packs import WIDTH
from catalog.mechanisms import linear

RANDOM = np.random.default_rng(0)


def test_elimination_solves_a_system_with_a_redundant_row():
    matrix, wanted = RANDOM.normal(size=(5, 4)), RANDOM.normal(size=4)
    found = np.zeros(4)
    linear.solve_linear(np.column_stack([matrix, matrix @ wanted]).ravel(), 5, 4, found)
    assert found == pytest.approx(wanted)


def test_elimination_gives_the_determinant_even_if_it_is_zero():
    matrix = RANDOM.normal(size=(4, 4))
    assert linear.eliminate(matrix.flatten(), 4, 4, 4, ints(4), True) == pytest.approx(np.linalg.det(matrix))
    assert linear.eliminate(floats(9), 3, 3, 3, ints(3), True) == 0


def test_a_block_triangular_matrix_is_inverted_with_the_determinant_of_each_block():
    matrix = RANDOM.normal(size=(5, 5))
    matrix[2:, :2] = 0
    inverse, determinants = matrix.flatten(), np.zeros(2)
    linear.invert(inverse, 5, int_vector([2, 5]), 2, determinants)
    assert inverse.reshape(5, 5) == pytest.approx(np.linalg.inv(matrix))
    assert determinants == pytest.approx([np.linalg.det(matrix[:2, :2]), np.linalg.det(matrix[2:, 2:])])


def test_a_definite_matrix_is_factorised_and_no_other():
    rows, wanted = RANDOM.normal(size=(6, 3)), RANDOM.normal(size=3)
    matrix, vector = np.pad(rows.T @ rows, [(0, 0), (0, WIDTH - 3)]).ravel(), rows.T @ rows @ wanted
    assert not linear.factorise(-matrix, 3, WIDTH)
    assert linear.factorise(matrix, 3, WIDTH)
    linear.solve_factorised(matrix, 3, WIDTH, vector)
    assert vector == pytest.approx(wanted)


def test_each_lane_solves_its_own_system():
    systems = RANDOM.normal(size=(WIDTH, 3, 4))
    wanted = np.linalg.solve(systems[..., :3], systems[..., 3:])[..., 0].T
    determinants = np.linalg.det(systems[..., :3])
    general = systems.transpose(1, 2, 0).flatten()
    assert linear.solve_lanes(general, 3, 4) == pytest.approx(determinants)
    assert general.reshape(3, 4, WIDTH)[:, 3] == pytest.approx(wanted)
    normal = (systems.transpose(0, 2, 1) @ systems).transpose(1, 2, 0).flatten()
    assert linear.solve_definite_lanes(normal, 3, 0.0) == pytest.approx(determinants**2)
    assert normal.reshape(4, 4, WIDTH)[3, :3] == pytest.approx(wanted)


def test_a_formula_in_lanes_agrees_with_itself_on_each_lane():
    vectors = RANDOM.normal(size=WIDTH) + 1j * RANDOM.normal(size=WIDTH)
    assert linear.normals(vectors).tolist() == list(map(linear.normal, vectors))
