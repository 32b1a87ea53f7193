"""The catalog's mechanisms export and solve, with its number of Add-links and every link rigid."""

import random

import pytest

from catalog import Catalog
from scripts.solve_all import driven_cases, excavator_cases, fault


@pytest.fixture(scope="module")
def db(shared_db):
    with Catalog(shared_db) as opened:
        yield opened


def faults(cases):
    return {(case.name, case.frame, case.actuators): why for case in cases if (why := fault(case))}


@pytest.mark.long
def test_every_driven_eight_link_mechanism(db):
    cases = list(driven_cases(db, 8))
    assert len(cases) == 153
    assert faults(cases) == {}


@pytest.mark.long
def test_a_sample_of_the_ten_link_mechanisms(db):
    assert faults(random.Random(10).sample(list(driven_cases(db, 10)), 60)) == {}


@pytest.mark.long
def test_a_sample_of_the_excavators(db):
    assert faults(random.Random(12).sample(list(excavator_cases(db)), 15)) == {}
