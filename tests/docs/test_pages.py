"""Every page runs top to bottom in an empty folder.

In a ```sh block each `catalog` and `sqlite3` line runs, and a ```text block quotes what the last of those
blocks printed. A ```python block runs whole. A block whose first line is `# NAME.ext` is written to that
file. Other blocks are only shown.
"""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

import catalog
from tests.tools import require_tool

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, cli, monkeypatch):
    monkeypatch.delenv("CATALOG_DB")
    scope, printed = {}, set()
    for language, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "sh":
            printed = {out for line in text.replace("\\\n", " ").splitlines() for out in run_line(line, cli)}
        elif language == "text":
            assert set(text.splitlines()) - printed <= {"…"}
        elif language == "python":
            exec(compile(text, page.name, "exec"), scope)
        elif named := re.match(r"# ([\w-]+\.\w+)\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_example_runs_against_the_clock(page):
    """A timed search may find nothing on a slow machine. Show one in a console block."""
    for language, text in _BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language != "sh" or "--seconds" not in text
        assert language != "python" or not re.search(r"synthesize\(.*seconds=", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = _BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert all((page.parent / picture).exists() for picture in re.findall(r'src="(.*?)"', prose))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_every_public_name_is_in_the_manual():
    listed = set(re.findall(r"`(\w+)", (ROOT / "docs" / "python.md").read_text(encoding="utf-8")))
    assert set(catalog.__all__) - listed == set()


def test_the_readme_lists_every_page():
    contents = PAGES[0].read_text(encoding="utf-8").partition("## Manual")[2]
    assert sorted(re.findall(r"\(docs/(.*?)\)", contents)) == sorted(page.name for page in PAGES[1:])
