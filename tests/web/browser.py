"""A real server on loopback, and Debian's Chromium to look at it."""

import re
from contextlib import contextmanager

from tests.endurance.processes import CATALOG, started

# Only an end to waiting: a first run compiles.
PATIENCE = 300_000
# Chromium must not try to reach the internet by itself.
_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@contextmanager
def serving(db):
    """The address of `catalog serve` on this catalog."""
    with started(*CATALOG, "serve", "--port", 0, "--db", db) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+", server.stderr.readline())[0]


@contextmanager
def chromium(executable, url, height=860):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_FLAGS)
        page = browser.new_page(viewport={"width": 1400, "height": height}, base_url=url)
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()
