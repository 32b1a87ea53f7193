import pytest
from fastapi.testclient import TestClient

from catalog import create_app
from tests.tools import require_tool
from tests.web.browser import PATIENCE, chromium, serving


@pytest.fixture
def client(shared_db):
    with TestClient(create_app(shared_db), base_url="http://localhost:8000") as client:
        yield client


@pytest.fixture(scope="package")
def tab(tmp_path_factory):
    """One tab on one server, whose catalog begins empty. A new tab would cost more than most tests do."""
    pytest.importorskip("playwright.sync_api").expect.set_options(timeout=PATIENCE)
    executable = require_tool("chromium")
    with serving(tmp_path_factory.mktemp("site") / "web.db") as url, chromium(executable, url) as page:
        yield page


@pytest.fixture
def page(tab):
    """A new visitor. No script may fail, and no request may leave this machine."""
    faults = []
    watchers = {
        "pageerror": lambda error: faults.append(error.stack),
        "console": lambda line: "Content Security" in line.text and faults.append(line.text),
        "request": lambda sent: (
            sent.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(sent.url)
        ),
        "response": lambda answer: answer.status == 500 and faults.append(answer.url),
    }
    for event, watcher in watchers.items():
        tab.on(event, watcher)
    size = tab.viewport_size
    yield tab
    for event, watcher in watchers.items():
        tab.remove_listener(event, watcher)
    tab.unroute_all(behavior="ignoreErrors")
    # No script runs here, to store anything again.
    tab.goto("/static/icon.svg")
    tab.evaluate("() => { sessionStorage.clear(); localStorage.clear(); }")
    tab.set_viewport_size(size)
    assert faults == []
