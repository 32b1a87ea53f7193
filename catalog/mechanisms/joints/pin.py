"""A pin: a point that two or more links share."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from catalog.mechanisms.joints.rows import INPUT, Row

if TYPE_CHECKING:
    from catalog.mechanisms.mechanism import Mechanism


class Pin(NamedTuple):
    links: tuple[str, ...]

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return self.links

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        (first, *others), at = self.links, complex(*sketch.points[name])
        return [
            Row(name, f"{other} {axis}" if len(others) > 1 else axis, (other, first), at, way, point=name)
            for other in others
            for axis, way in (("x", 1 + 0j), ("y", 1j))
        ]

    def input_row(self, name: str, links: tuple[str, str]) -> Row:
        """What an input drives: the turn of the first of these links on the second."""
        return Row(name, INPUT, links)
