import time

import numpy as np
import pytest

from catalog import mechanism_from_dict, solve
from catalog.formats.target_file import parse_target, shipped_target

LINE = {"points": [[0, 0], [10, 0], [20, 1], [30, 3]]}


def wait_for(client, search, holds):
    deadline = time.monotonic() + 300
    while not holds(state := client.get(f"/api/searches/{search['id']}").json()):
        assert state["running"], state["fault"]
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return state


def test_targets_go_in_and_out(client):
    assert "heart" in [each["name"] for each in client.get("/api/targets").json()]
    heart = client.get("/api/targets/heart").json()
    assert heart["closed"] is True
    text = client.post("/api/targets/file", json={"target": heart}).text
    assert parse_target(text, "heart.toml").curve == shipped_target("heart").curve
    opened = client.post("/api/targets/read?name=mine.csv", content="x;y\n0;0\n1,5;0\n3;0,5\n4;1\n5;2").json()
    assert (opened["curve"][1], opened["closed"]) == ([1.5, 0], False)


@pytest.mark.long
def test_one_search_runs_at_a_time_and_stops_with_its_designs(client):
    order = {"target": LINE, "links": 4, "seconds": 120}
    search = client.post("/api/searches", json=order).json()
    assert client.post("/api/searches", json=order).status_code == 429
    assert wait_for(client, search, lambda state: state["designs"])["running"]
    client.delete(f"/api/searches/{search['id']}")
    last = wait_for(client, search, lambda state: not state["running"])
    assert (last["stopped"], last["fault"]) == (True, None)
    assert client.get(f"/api/searches/latest?version={last['version']}").json()["designs"] is None
    best = last["designs"][0]
    mechanism, track = mechanism_from_dict(best["mechanism"]), best["track"]
    misses = solve(mechanism, best["inputs"]).points["P"] - LINE["points"]
    assert np.sqrt((misses**2).sum(axis=1).mean()) == pytest.approx(best["error"], abs=1e-6)
    assert np.allclose(solve(mechanism, track["values"]).points["P"], track["points"]["P"])


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"seconds": 3600}, {"option": "seconds"}),
        ({"target": {"points": [[0, 0]]}}, {"key": "points"}),
        ({"target": {"curve": "rows.csv"}}, {"key": "curve"}),
        ({"task": "mine.toml"}, {}),
    ],
)
def test_a_bad_search_is_refused_at_once(client, changes, place):
    answer = client.post("/api/searches", json={"target": LINE, **changes})
    assert answer.status_code == 422
    assert answer.json().items() >= place.items()
    assert client.get("/api/searches/latest").status_code == 404


@pytest.mark.long
def test_a_search_that_finds_nothing_says_which_limit_was_in_the_way(client):
    cramped = LINE | {"limits": {"transmission": 89.9, "full_turn": True}}
    search = client.post("/api/searches", json={"target": cramped, "links": 4, "seconds": 0.5}).json()
    last = wait_for(client, search, lambda state: not state["running"])
    assert last["designs"] == []
    assert any(limit in last["fault"]["detail"] for limit in ("transmission", "shortest", "longest"))
