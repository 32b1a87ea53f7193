"""A gallery page of a large family beside one of a small family, and during a search. No page is cached."""

import time
from collections.abc import Iterator
from pathlib import Path

from fastapi.testclient import TestClient

from catalog import Catalog, create_app
from scripts.benchmarks.timing import Comparison, best_time

PAGE_SIZE = 24


def run(folder: Path) -> Iterator[Comparison]:
    db = Catalog(folder / "catalog.db")
    last_full = {links: db.build(links, 1).chains // PAGE_SIZE for links in (10, 14)}
    client = TestClient(create_app(db.path), base_url="http://localhost")

    def seconds(links: int, part: float, filters: str) -> float:
        page = max(round(part * last_full[links]), 1)
        return best_time(
            lambda: client.get(f"/api/chains?links={links}&dof=1&page={page}{filters}").raise_for_status()
        )

    for name, part, filters in (
        ("first", 0, ""),
        ("middle", 0.5, ""),
        ("last", 1, ""),
        ("filtered", 0, "&max_degree=3"),
    ):
        yield Comparison(
            f"{name} gallery page, 14 links",
            seconds(14, part, filters),
            "10 links",
            seconds(10, part, filters),
            2,
        )
    alone = seconds(10, 0, "")
    order = {"target": client.get("/api/targets/heart").json(), "max_links": 8, "seconds": 120}
    client.post("/api/searches", json=order).raise_for_status()
    while not (state := client.get("/api/searches/latest").json())["designs"]:
        if not state["running"]:
            raise SystemExit(f"The search failed: {state['fault']}")
        time.sleep(0.5)
    yield Comparison("first gallery page during a search", seconds(10, 0, ""), "without one", alone, 2)
    client.delete("/api/searches/latest")
