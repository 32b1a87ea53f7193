"""Make the screenshots in docs/pictures. Needs Debian's `chromium`.

python3 scripts/run.py python -m scripts.make_screenshots [FOLDER]
"""

import io
import math
import shutil
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from PIL import Image

from scripts.make_pictures import PICTURES
from tests.web.browser import chromium, serving
from tests.web.clicks import drag_on_paper, press, type_in

if TYPE_CHECKING:
    from playwright.sync_api import Page


def design(page: "Page") -> None:
    page.goto("/design")
    turns = [step * math.tau / 60 for step in range(61)]
    bean = [(450 + 190 * math.cos(t), 330 + 60 * math.sin(t) + 55 * math.cos(2 * t)) for t in turns]
    drag_on_paper(page, *bean)
    type_in(page, "Round lengths to", "1")
    press(page, "Find linkages")
    page.wait_for_selector("text=Done:")
    page.locator("#designs button", has_text="4 links").click()


def editor(page: "Page") -> None:
    page.goto("/editor?example=backhoe")
    page.wait_for_selector("text=Assembly 1")
    page.get_by_role("tab", name="Forces").click()
    type_in(page, "Pressure, bar", "200")
    page.get_by_label("Workspace").check()
    page.wait_for_selector(".region")
    page.wait_for_selector("text=Least bore")
    page.locator("#canvas").hover()
    page.mouse.wheel(0, -60)


def main() -> None:
    executable = shutil.which("chromium") or sys.exit("Error: chromium is not installed.")
    pictures = Path(sys.argv[1]) if sys.argv[1:] else PICTURES
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "catalog.db") as url,
        chromium(executable, url, height=880) as page,
    ):
        for scene in (design, editor):
            scene(page)
            page.mouse.move(0, 0)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            # This method keeps the colours of small marks, such as arrows.
            small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            small.save(pictures / f"{scene.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
