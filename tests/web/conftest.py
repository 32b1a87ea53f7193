import pytest
from fastapi.testclient import TestClient

from catalog import create_app
from tests.tools import require_tool
from tests.web.browser import PATIENCE, chromium, serving


@pytest.fixture
def client(shared_db):
    with TestClient(create_app(shared_db), base_url="http://localhost:8000") as client:
        yield client


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of a server, on a catalog that begins empty."""
    with serving(tmp_path_factory.mktemp("site") / "web.db") as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright.sync_api").expect.set_options(timeout=PATIENCE)
    with chromium(require_tool("chromium")) as page:
        yield page.context.browser


@pytest.fixture
def page(browser, site):
    """A new visitor. No script may fail, and no request may leave this machine."""
    faults = []
    page = browser.new_page(viewport={"width": 1400, "height": 860}, base_url=site)
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
    page.on(
        "request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:")) or faults.append(sent.url)
    )
    page.on("response", lambda answer: answer.status == 500 and faults.append(answer.url))
    yield page
    page.close()
    assert faults == []
