"""The generated pages leave nothing out. `.ci/run` builds the site from them."""

from pathlib import Path

import pytest

import catalog
from catalog.synthesis.limits import LIMITS
from scripts import reference

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", reference.GENERATED)
def test_each_stub_says_where_the_reference_goes(page):
    assert reference.MARK in (DOCS / f"{page}.md").read_text(encoding="utf-8")


def test_every_public_name_is_in_the_reference():
    text = "\n".join(reference.python())
    assert [name for name in catalog.__all__ if f":: catalog.{name}\n" not in text] == []


def test_every_limit_is_in_the_reference():
    (table,) = reference.limits()
    assert [row.split("`")[1] for row in table.splitlines()[2:]] == list(LIMITS)


def test_a_command_has_its_help_its_examples_and_its_options():
    solve = "\n".join(reference.commands()).partition("### catalog solve\n")[2].partition("###")[0]
    assert solve.startswith("Find positions")
    assert "```sh\ncatalog solve quick-return --summary\n" in solve
    assert "| `--assembly K` | Start from this row of `catalog assemblies`." in solve
