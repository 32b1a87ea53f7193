import time

import numpy as np
import pytest

from catalog import example, mechanism_from_dict, mechanism_to_dict, solve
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


def test_a_design_carries_the_outline_to_its_poses(client):
    four_bar = example("four-bar")
    motion = solve(four_bar, [20, 60, 120])
    poses = np.column_stack([motion.points["P"], motion.angles["coupler"] + 90])
    target = {"poses": poses.tolist(), "outline": [[0, 0], [10, 0], [0, 4]]}
    asked = {"mechanism": mechanism_to_dict(four_bar), "target": target}
    found = client.post("/api/mechanisms/assessment", json=asked).json()
    outline = found["outline"]
    assert (found["error"], outline["miss"]) == pytest.approx((0, 0), abs=1e-5)
    assert outline["link"] == "coupler"
    assert np.allclose(
        np.subtract(outline["corners"], four_bar.points["P"]), [[0, 0], [0, 10], [-4, 0]], atol=1e-5
    )


def test_every_shipped_target_that_needs_a_task_names_one_that_is_shipped(client):
    tasks = {each["name"]: each["dof"] for each in client.get("/api/tasks").json()}
    for each in client.get("/api/targets").json():
        target = shipped_target(each["name"])
        if each["task"] or target.kind == "area" or target.straight:
            assert each["task"] in tasks, each["name"]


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
