"""The kernels, run as plain Python, against every reference line."""

import pytest

from catalog.analysis.driven import driven_mechanisms
from catalog.analysis.record import analyse
from catalog.chains.chain import Chain
from tests.reference import FAMILIES, reference_chains


@pytest.mark.parametrize(("links", "dof"), FAMILIES)
def test_analysis_equals_the_reference(links, dof):
    for expected in reference_chains(links, dof):
        record = analyse(Chain(expected["joints"])).to_dict()
        rows = record["connectivity"]
        record["connectivity_upper"] = "".join(str(c) for i, row in enumerate(rows) for c in row[i + 1 :])
        expected.pop("driven", None)
        assert {key: record[key] for key in expected} == expected


@pytest.mark.long
@pytest.mark.parametrize("links", [4, 6, 8, 10])
def test_driven_mechanisms_equal_the_reference(links):
    for expected in reference_chains(links, 1):
        driven = list(driven_mechanisms(Chain(expected["joints"])))
        assert [[m.frame, m.actuators[0][1], m.add_links] for m in driven] == expected["driven"]
        for mechanism in driven:
            placed = [mechanism.frame, *(link for group in mechanism.groups for link in group.links)]
            assert sorted(placed) == list(range(1, links + 1))
            assert (mechanism.add_links == 0) == all(group.group_class <= 2 for group in mechanism.groups)
