"""pip must pick only releases that have wheels for the machine."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]


def allowed(name, version, system, machine):
    environment = {"sys_platform": system, "platform_machine": machine}
    return all(
        version in each.specifier
        for each in map(Requirement, PROJECT["dependencies"])
        if each.name == name and (each.marker is None or each.marker.evaluate(environment))
    )


@pytest.mark.parametrize(
    ("name", "last", "later"), [("llvmlite", "0.45.1", "0.46.0"), ("numba", "0.62.1", "0.63.0")]
)
def test_only_an_intel_mac_is_held_to_the_last_release_with_its_wheels(name, last, later):
    assert allowed(name, last, "darwin", "x86_64")
    assert not allowed(name, later, "darwin", "x86_64")
    for other in [("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")]:
        assert allowed(name, later, *other)
