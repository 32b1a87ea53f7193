"""Make the screenshot in docs/pictures. Needs Debian's `chromium`.

python3 scripts/run.py python -m scripts.make_screenshots
"""

import shutil
import sys
import tempfile
from pathlib import Path

from scripts.make_pictures import PICTURES, shrink
from tests.web.browser import chromium, serving


def main() -> None:
    executable = shutil.which("chromium") or sys.exit("Error: chromium is not installed.")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder) / "catalog.db") as url,
        chromium(executable, height=800) as page,
    ):
        page.goto(f"{url}/editor?id=10-3-17&frame=6&effector=5&cylinder=3-8&cylinder=4-9&cylinder=7-10")
        page.wait_for_selector("text=Assembly 1", timeout=120_000)
        page.screenshot(path=PICTURES / "editor.png")
    shrink(PICTURES / "editor.png")


if __name__ == "__main__":
    main()
