import random

import numpy as np
import pytest

from catalog import assemblies
from tests.kinematics.assemblies.random_starts import assemblies_by_random_starts, is_among
from tests.mechanisms.samples import random_mechanism
from tests.mechanisms.sketches import ring


def poses(mechanism, at=None):
    found = assemblies(mechanism, at)
    assert found.complete
    return [np.array(list(each.points.values())) for each in found]


def assert_same_poses(found, expected, size):
    assert len(found) == len(expected) > 0
    assert all(is_among(pose, found, size) for pose in expected)


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.long
def test_random_starts_find_the_same_assemblies(seed):
    mechanism = random_mechanism(seed)
    at = [random.Random(seed).uniform(-0.5, 0.5)] * len(mechanism.inputs)
    assert_same_poses(poses(mechanism, at), assemblies_by_random_starts(mechanism, at, 200), mechanism.size)


@pytest.mark.long
def test_a_group_of_ten_bodies():
    assert_same_poses(poses(ring(5), [3]), assemblies_by_random_starts(ring(5), [3], 200), ring(5).size)


@pytest.mark.parametrize("seed", range(10))
def test_any_assembly_as_the_sketch_has_the_same_assemblies(seed):
    mechanism = random_mechanism(seed)
    assert_same_poses(poses(assemblies(mechanism)[-1].mechanism), poses(mechanism), mechanism.size)
