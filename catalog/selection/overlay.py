"""Options laid over a task's own rules."""

from dataclasses import fields, replace
from typing import TypeVar

from catalog.selection.task import PairFilter
from catalog.store.filters import ChainFilter

Filter = TypeVar("Filter", ChainFilter, PairFilter)


def overlaid(base: Filter, given: Filter) -> Filter:
    """A bound that is given replaces both bounds of its kind, or the two rules could leave nothing."""

    def kind(name: str) -> str:
        return name.replace("min_", "").replace("max_", "")

    values = {each.name: getattr(given, each.name) for each in fields(given)}
    kinds = {kind(name) for name, value in values.items() if value not in (None, ())}
    return replace(base, **{name: value for name, value in values.items() if kind(name) in kinds})
