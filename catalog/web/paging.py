"""Chains or candidates, a page of drawings at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from catalog import Candidate, ChainRecord, draw_chain

PAGE_SIZE = 24

MultipleJoints = Annotated[int, Field(ge=0)] | Literal["all"]
PageNumber = Annotated[int, Field(ge=1, le=10**9)]


class Page(BaseModel):
    """Each item is a chain record or a candidate record, with its drawing as `svg`."""

    total: int
    page: int
    pages: int
    items: list[dict[str, Any]]
    funnel: list[dict[str, Any]] | None = None
    task: dict[str, Any] | None = None
    text: str | None = Field(default=None, description="Of a posted task, whatever its encoding was.")


def page_of(total: int, page: int, found: Sequence[ChainRecord | Candidate]) -> Page:
    items = [{**item.to_dict(), "svg": draw_chain(_at_its_best(item)).svg()} for item in found]
    return Page(total=total, page=page, pages=max(-(-total // PAGE_SIZE), 1), items=items)


def _at_its_best(item: ChainRecord | Candidate) -> ChainRecord | Candidate:
    """A candidate is drawn with actuators that leave no link idle, if it has such."""
    if not isinstance(item, Candidate) or not item.actuations:
        return item
    return replace(item, actuations=tuple(sorted(item.actuations, key=lambda each: bool(each.idle_links))))
