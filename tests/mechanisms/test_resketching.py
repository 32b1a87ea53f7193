from dataclasses import replace

import numpy as np
import pytest

from catalog import assemblies, example
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.loading import Mass
from tests.mechanisms.samples import build

PLATE = build(
    {"O": (0, 0), "A": (0, 10), "B": (30, 25), "C": (35, 0), "P": (10, 35)},
    {"ground": "O C", "crank": "O A", "plate": "A B P", "rocker": "B C"},
    ["O ground crank"],
)
WEIGHTS = {"crank": {"O": 1.5, "A": -0.5}, "plate": {"A": 0.2, "B": 0.5, "P": 0.3}, "rocker": {"B": 1}}


def centres(mechanism):
    return {
        link: sum(weight * np.array(mechanism.points[point]) for point, weight in weights.items())
        for link, weights in WEIGHTS.items()
    }


def check(mechanism):
    for link, at in centres(mechanism).items():
        assert mechanism.masses[link] == (2, pytest.approx(tuple(at), abs=1e-9), 3)


HEAVY = replace(PLATE, masses={link: Mass(2, at, 3) for link, at in centres(PLATE).items()})


def test_a_centre_of_mass_keeps_its_place_on_a_reshaped_link():
    check(exact_sketch(replace(HEAVY, lengths={("O", "A"): 12, ("A", "B"): 38, ("B", "P"): 20})))


@pytest.mark.parametrize("mirror", [(), "plate"])
def test_a_centre_of_mass_goes_with_its_link_into_each_assembly(mirror):
    found = assemblies(HEAVY, 70, mirror=mirror)
    assert len(found) == 2
    for each in found:
        check(each.mechanism)


def test_a_centre_beside_a_bar_stays_on_its_side():
    bent = replace(PLATE, masses={"crank": Mass(1, (2, 5))}, lengths={("O", "A"): 15})
    assert exact_sketch(bent).masses["crank"].at == pytest.approx((3, 7.5))


def test_an_assembly_counts_its_ranges_from_its_own_pose(caplog):
    limited = replace(example("four-bar"), ranges=[(-20, 50)])
    assert assemblies(limited, 30)[0].mechanism.ranges == ((-50, 20),)
    assert assemblies(limited, 60)[0].mechanism.ranges == ()
    assert "outside the range" in caplog.text
