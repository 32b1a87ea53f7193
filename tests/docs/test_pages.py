"""Every page runs top to bottom in an empty folder.

In a ```sh block each `catalog` and `sqlite3` line runs, and a ```text block quotes what the last of those
blocks printed. A ```python block runs whole. A block whose first line is `# NAME.ext` is written to that
file. Other blocks are only shown. The default run stops at a page's first search, and the long one goes on.
"""

import re
import shlex
import subprocess
from itertools import takewhile
from pathlib import Path

import pytest

from scripts import make_pictures
from tests.tools import require_tool

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks_of(page):
    return _BLOCK.findall(text_of(page))


def is_quick(block):
    language, text = block
    return language not in ("sh", "python") or not re.search("synthesize|assess|workspace", text)


def each_page(pages=PAGES):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def run_line(line, cli):
    words = shlex.split(line, comments=True)
    assert ">" not in words, f"{line}: use -o, as PowerShell 5.1 redirects as UTF-16"
    if words[:1] == ["catalog"]:
        status, out, err = cli(*words[1:])
        assert status == 0, f"{line}\n{err}"
        return out.splitlines()
    if words[:1] == ["sqlite3"]:
        assert subprocess.run([require_tool("sqlite3"), *words[1:]], capture_output=True, check=True).stdout
    else:
        assert not words, f"{line} cannot be run here; put it in a console block"
    return []


def run_blocks(blocks, cli, monkeypatch):
    monkeypatch.delenv("CATALOG_DB")
    scope, printed = {}, set()
    for language, text in blocks:
        if language == "sh":
            printed = {out for line in text.replace("\\\n", " ").splitlines() for out in run_line(line, cli)}
        elif language == "text":
            assert set(text.splitlines()) - printed <= {"…", ""}
        elif language == "python":
            exec(compile(text, "<page>", "exec"), scope)
        elif named := re.match(r"# ([\w-]+\.\w+)\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")


@each_page([page for page in PAGES if blocks_of(page)])
def test_examples_run_up_to_the_first_search(page, cli, monkeypatch):
    run_blocks(takewhile(is_quick, blocks_of(page)), cli, monkeypatch)


@pytest.mark.long
@each_page([page for page in PAGES if not all(map(is_quick, blocks_of(page)))])
def test_examples_with_searches_run(page, cli, monkeypatch):
    run_blocks(blocks_of(page), cli, monkeypatch)


def test_no_example_runs_against_the_clock():
    """A timed search may find nothing on a slow machine. Show one in a console block."""
    for page in PAGES:
        for language, text in blocks_of(page):
            assert language != "sh" or "--seconds" not in text, page
            assert language != "python" or not re.search(r"synthesize\(.*seconds=", text), page


@each_page()
def test_links_lead_somewhere(page):
    """The site's build checks this too, but the README is no part of the site."""
    prose = _BLOCK.sub("", text_of(page))
    assert [name for name in re.findall(r'src="(.*?)"', prose) if not (page.parent / name).exists()] == []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_start_and_the_guides_stay_short():
    pages = [DOCS / "index.md", DOCS / "start.md", *DOCS.glob("guides/*.md")]
    assert sum(len(text_of(page).split()) for page in pages) < 8000


def test_each_guide_opens_with_a_picture():
    for page in DOCS.glob("guides/*.md"):
        assert text_of(page).split("\n\n")[1].startswith(("![", "<img")), page


def test_the_gallery_has_all_that_ships():
    assert text_of(DOCS / "gallery.md") == make_pictures.gallery(), "Run scripts/make_pictures.py"


def test_the_pictures_are_all_used_and_stay_small():
    pictures = list((DOCS / "pictures").rglob("*.*"))
    manual = "".join(map(text_of, PAGES))
    assert [path.name for path in pictures if path.relative_to(DOCS).as_posix() not in manual] == []
    assert sum(path.stat().st_size for path in pictures) < 3_000_000
