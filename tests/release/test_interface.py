"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.release import interface

RELEASES = sorted(Path(__file__).with_name("interfaces").glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def breaks(before, now):
    """How a call that suited the parameters `before` could fail, or mean something else, `now`."""
    places = {name: place for place, (name, _, _) in enumerate(now)}
    for place, (name, kind, default) in enumerate(before):
        if name not in places:
            yield f"{name} is gone"
            continue
        _, kind_now, default_now = now[places[name]]
        if kind != "KEYWORD_ONLY" and (places[name], kind_now) != (place, kind):
            yield f"{name} has moved"
        # The text of a default such as ChainFilter() grows with its fields.
        if default is not None and (default_now or "").partition("(")[0] != default.partition("(")[0]:
            yield f"the default of {name} has changed"
    known = {name for name, _, _ in before}
    for name, kind, default in now:
        if before and name not in known and default is None and not kind.startswith("VAR"):
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("now", "fault"),
    [
        (lambda a, b=1, c=2: 0, None),
        (lambda a: 0, "b is gone"),
        (lambda a, c=2, b=1: 0, "b has moved"),
        (lambda a, *, b=1: 0, "b has moved"),
        (lambda a, b=2: 0, "the default of b has changed"),
        (lambda a, b=1, *, c: 0, "c is new and required"),
    ],
)
def test_the_guard_sees_a_break(now, fault):
    assert next(breaks(interface.parameters(lambda a, b=1: 0), interface.parameters(now)), None) == fault


def test_names_and_parameters_remain(released):
    now = interface.names()
    assert released["names"].keys() - now.keys() == set()
    faults = [
        (name, fault) for name, before in released["names"].items() for fault in breaks(before, now[name])
    ]
    assert faults == []


def test_named_tuples_unpack_as_they_did(released):
    now = interface.tuples()
    assert {name: now.get(name) for name in released["tuples"]} == released["tuples"]


def test_commands_and_flags_remain(released):
    now = interface.flags()
    for command, flags in released["flags"].items():
        for flag, before in flags.items():
            after = now[command][flag]
            assert after["switch"] == before["switch"], (command, flag)
            assert not after["choices"] or set(before["choices"]) <= set(after["choices"]), (command, flag)
        required = {flag for flag, each in now[command].items() if each["required"]}
        assert required <= {flag for flag, each in flags.items() if each["required"]}, command


def test_routes_remain(released):
    now = interface.routes()
    for route, before in released["routes"].items():
        assert before.keys() <= now[route].keys(), route
        assert all(before.get(name) for name, required in now[route].items() if required), route
