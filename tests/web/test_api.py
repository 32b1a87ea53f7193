import mimetypes
import socket
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from fastapi.testclient import TestClient

from catalog import (
    Catalog,
    create_app,
    example,
    mechanism_from_dict,
    mechanism_text,
    mechanism_to_dict,
    mechanisms_with_group,
    parse_mechanism,
    serve,
    solve,
)
from catalog._native import waiting


def about(name, **changes):
    return {"mechanism": mechanism_to_dict(example(name)) | changes}


def test_only_a_post_builds_a_family_to_browse():
    client = TestClient(create_app("new.db"), base_url="http://127.0.0.1")
    assert client.get("/api/families").json() == []
    assert client.get("/api/chains?links=10&dof=1").status_code == 409
    for links, joints in ((16, 0), (14, 1)):
        refusal = client.post("/api/families", json={"links": links, "dof": 1, "multiple_joints": joints})
        assert "too large" in refusal.json()["detail"]
    assert not Path("new.db").exists()
    assert client.post("/api/families", json={"links": 10, "dof": 1}).json() == {
        "chains": 230,
        "inversions": 1834,
    }
    page = client.get("/api/chains?links=10&dof=1&page=10").json()
    assert (page["total"], page["pages"], len(page["items"]), page["items"][0]["id"]) == (
        230,
        10,
        14,
        "10-1-217",
    )
    assert client.get("/api/chains?links=10&dof=1&planar=false&assortment=4,6").json()["total"] == 11


def test_a_task_with_its_funnel(client):
    page = client.get("/api/tasks/excavator?links=12").json()
    assert page["total"] == 203
    assert page["funnel"][-1] == {"rule": "their connectivity is 3", "chains": 127, "candidates": 203}
    assert page["items"][0]["svg"].startswith("<svg")


def test_a_chain_and_a_choice_of_actuators(client, shared_db):
    assert (
        client.get("/api/chains/6-1-2").json().items() >= Catalog(shared_db).chain("6-1-2").to_dict().items()
    )
    assert client.get("/api/chains/6-1-2/drive?frame=1&actuator=1-4").json()["add_links"] == 1
    assert 'data-link="6"' in client.get("/api/chains/6-1-2/drawing?style=graph").text
    mechanism = mechanism_from_dict(client.get("/api/chains/6-1-2/mechanism?frame=1&cylinder=4-6").json())
    assert len(mechanism.sliders) == 1


def test_analysis_says_as_much_as_it_can(client):
    def analysis(*arguments, **changes):
        return client.post("/api/mechanisms/analysis", json=about(*arguments, **changes)).json()

    whole = analysis("stephenson")
    assert (whole["identity"]["id"], len(whole["procedure"]["add_links"]), whole["problem"]) == (
        "6-1-2",
        1,
        None,
    )
    undriven = analysis("stephenson", inputs=[])
    assert (undriven["mobility"]["mobility"], undriven["procedure"]) == (1, None)
    assert "too few" in undriven["problem"]
    assert analysis("flat-triangle")["identity"]["id"] == "3-0-1"
    braced = {**example("four-bar").links, "brace": ["O", "B"]}
    assert "rigid" in analysis("four-bar", links=braced)["identity"]["reason"]
    assert "none yet" in analysis("four-bar", points={})["problem"]


def test_motion_is_that_of_solve(client):
    (sweep,) = client.post("/api/mechanisms/motion", json=about("stephenson")).json()
    assert sweep["limits"][1] == pytest.approx(solve(example("stephenson")).limit)
    assert np.allclose(sweep["points"]["J5"], solve(example("stephenson"), sweep["values"]).points["J5"])
    sweeps = client.post("/api/mechanisms/motion", json={**about("open-arm"), "route": [[90, 0]]}).json()
    assert [sweep["turns"] for sweep in sweeps] == [True, True]
    assert np.allclose(sweeps[1]["points"]["A"], [-1, 0])
    assert len(client.post("/api/mechanisms/assemblies", json=about("stephenson")).json()) == 4


def test_files_go_in_and_out(client):
    def file(kind):
        return client.post(f"/api/mechanisms/files/{kind}", json=about("jansen")).text

    assert parse_mechanism(file("toml")) == parse_mechanism(file("json")) == example("jansen")
    project = client.post("/api/mechanisms/read", content=file("pyslvs-project")).json()
    assert len(project["links"]) == 8
    assert len(file("csv").splitlines()) == 362
    compile(file("python"), "program", "exec")
    opened = client.post(
        "/api/mechanisms/read", content=mechanism_text(example("jansen")).encode("utf-16")
    ).json()
    assert (
        opened["lengths"]["A-B"]
        == 50
        == pytest.approx(np.hypot(*np.subtract(*map(opened["points"].get, "AB"))))
    )


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("chains?links=9&dof=1", "nearest families"),
        ("chains?links=ten&dof=1", "links: Input should be"),
        ("chains?links=8&dof=1&page=0", "page"),
        ("chains/8-1-99", "no chain 8-1-99"),
        ("chains/6-1-1/drive?frame=1&actuator=3-4", "share no joint"),
        ("chains/6-1-1/drive", "frame"),
        ("tasks/excavator?links=14", "10 or 12 links"),
        ("tasks/mine.toml", "no built-in task"),
        ("examples/mine.toml", "no example"),
        ("chains/mine.toml", "not a chain id"),
    ],
)
def test_a_bad_request_gets_a_message_and_no_file_is_read(client, url, message):
    Path("mine.toml").write_text("[pair]\nconnectivity = 1")
    response = client.get(f"/api/{url}")
    assert response.status_code == 422
    assert message in response.json()["detail"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "elsewhere.example"}, 400),
        ({"Host": "localhost.elsewhere.example:8000"}, 400),
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://localhost:9999"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "http://localhost:8000", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "[::1]:8000"}, 200),
    ],
)
def test_other_sites_are_refused(client, headers, status):
    response = client.get("/api/tasks", headers=headers)
    assert response.status_code == status
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]


def test_size_and_work_are_limited(client):
    unannounced = (b" " * 100_000 for _ in range(11))
    assert client.post("/api/mechanisms/read", content=unannounced).status_code == 413
    arm = {"frame": "0", "points": {f"P{n}": [n, n % 2] for n in range(51)}}
    arm["links"] = {str(n): [f"P{n}", f"P{n + 1}"] for n in range(50)}
    assert "at most 40" in client.post("/api/mechanisms/motion", json={"mechanism": arm}).json()["detail"]


def test_the_api_describes_itself(client):
    assert "/api/mechanisms/analysis" in client.get("/openapi.json").json()["paths"]
    for page in ("/", "/chain", "/truss", "/design", "/editor", "/docs"):
        assert "http" not in client.get(page).text


def test_serve_compiles_meanwhile_and_says_so_until_it_ends(client, monkeypatch):
    waits, answers = threading.Event(), []

    def compile_for_ever():
        with waiting.wait() as report:
            waits.set()
            while True:
                report(0, 1)
                time.sleep(0.01)

    def run(*_):
        assert waits.wait(60)
        answers.append(client.get("/api/wait").json())

    monkeypatch.setattr("catalog.web.server.entries", list)
    monkeypatch.setattr("catalog.web.server.compile_kernels", compile_for_ever)
    monkeypatch.setattr("catalog.web.server._GRACE", 60)
    monkeypatch.setattr("uvicorn.Server.run", run)
    serve("new.db", port=0)
    assert [*answers, client.get("/api/wait").json()] == [{"words": waiting.WORDS}, {"words": None}]


def test_a_taken_port_is_reported(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--port", taken.getsockname()[1])
    assert result.status == 1
    assert "already in use" in result.err


@pytest.mark.parametrize(("number", "cause"), [(10048, "already in use"), (10013, "reserved")])
def test_a_port_that_windows_refuses_is_reported(cli, monkeypatch, number, cause):
    def refuse(*_, **__):
        raise OSError(number, "Unknown error")

    monkeypatch.setattr(socket, "create_server", refuse)
    assert cause in cli("serve").err


def test_files_have_their_types_whatever_the_registry_says(client, monkeypatch):
    mimetypes.init()
    kinds = {"/static/page.js": "text/javascript", "/static/style.css": "text/css", "/": "text/html"}
    for ending in (".js", ".css", ".html", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    assert mimetypes.guess_type("page.js")[0] == "text/plain"
    for url, kind in (kinds | {"/static/icon.svg": "image/svg+xml"}).items():
        assert client.get(url).headers["Content-Type"].startswith(kind)


def test_an_error_comes_with_its_place_as_data(client):
    fault = client.post("/api/tasks?name=mine.toml", content="[pair]\nconnectivity = 7").json()
    assert (fault["file"], fault["line"], fault["key"]) == ("mine.toml", 2, "pair.connectivity")
    assert fault["detail"] == f"mine.toml, line 2: pair.connectivity: {fault['cause']}"
    assert client.get("/api/chains?links=ten&dof=1").json()["option"] == "links"
    parity = client.get("/api/chains?links=9&dof=1").json()
    assert (parity["nearest"], "--" in parity["cause"]) == ([[8, 1], [10, 1], [9, 2]], False)
    stray = about("four-bar", lengths={"A-B": -1})
    assert client.post("/api/mechanisms/analysis", json=stray).json()["fault"]["key"] == "lengths.A-B"
    assert client.get("/api/nothing").json()["cause"] == "Not Found"


def test_a_posted_file_never_names_another(client):
    Path("loop.txt").write_text("1-2 2-3 3-4 4-1")
    Path("rows.csv").write_text("0,0\n1,0\n1,1\n0,1")
    task = '[family]\nlinks = 6\ndof = 1\n[chain]\ncontains = "{}"'
    assert client.post("/api/tasks", content=task.format("4-1-1")).json()["total"] > 0
    for answer in (
        client.post("/api/tasks", content=task.format("loop.txt")),
        client.get("/api/chains?links=6&dof=1&contains=loop.txt"),
        client.post("/api/identify", content="loop.txt"),
        client.post("/api/identify?name=loop.txt", content=""),
        client.post("/api/targets/read?name=mine.toml", content='curve = "rows.csv"'),
        client.post("/api/targets/file", json={"target": {"curve": "rows.csv"}}),
        client.get("/api/targets/rows.csv"),
    ):
        assert answer.status_code == 422, answer.url


def test_sliders_idle_links_and_relatives(client):
    assert client.get("/api/chains/4-1-1/relatives").json()["larger"][1]["id"] == "6-1-2"
    assert client.get("/api/chains?links=4&dof=1&sliders=3").json()["total"] == 4
    assert client.get("/api/chains?links=6&dof=1&without=4-1-1").json()["total"] == 0
    idle = next(
        each for each in client.get("/api/tasks/path-generator").json()["items"] if each["idle_links"]
    )
    driven = "-".join(map(str, idle["actuations"][0]["actuators"][0]))
    choice = f"frame={idle['frame']}&effector={idle['effector']}&actuator={driven}"
    assert (
        client.get(f"/api/chains/{idle['chain']}/drive?{choice}").json()["idle_links"] == idle["idle_links"]
    )


def test_the_mechanisms_of_a_truss_come_a_page_at_a_time(client, shared_db):
    assert client.get("/api/chains/5-0-1/mechanisms?links=14&dof=1").status_code == 409
    db = Catalog(shared_db)
    expected = [(chain.id, each.frame) for chain, each in mechanisms_with_group(db, db.chain("5-0-1"), 8, 1)]
    pages = [client.get(f"/api/chains/5-0-1/mechanisms?links=8&dof=1&page={n}").json() for n in (1, 2)]
    assert [(each["chain"], each["frame"]) for page in pages for each in page["items"]] == expected[:48]
    assert [page["more"] for page in pages] == [True, len(expected) > 48]


def test_a_chain_is_identified_from_a_workbook(client):
    book = pytest.importorskip("openpyxl").Workbook()
    for joint in (("from", "to"), ("base", "arm"), ("arm", "rod"), ("rod", "lever"), ("lever", "base")):
        book.active.append(joint)
    book.save("joints.xlsx")
    found = client.post("/api/identify?name=joints.xlsx", content=Path("joints.xlsx").read_bytes()).json()
    assert (found["id"], sorted(found["mapping"])) == ("4-1-1", ["arm", "base", "lever", "rod"])
