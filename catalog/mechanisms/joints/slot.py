"""A curved slot, or a cam: a point that stays on a curve."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.joints.rows import Displacement, Row
from catalog.mechanisms.values import Point, finite_number, known_name, short, two_numbers, yes_or_no

if TYPE_CHECKING:
    from catalog.mechanisms.joints.spline import Spline
    from catalog.mechanisms.mechanism import Mechanism

MAX_ROWS = 20_000
# As parts of the curve's size: rows that are one, and how far the point may be off it by rounding.
_SAME, _ON_CURVE = 1e-7, 1e-3


class Slot(NamedTuple):
    """A point that stays on a curve, which is fixed in another link.

    A cam with a roller is a slot along the path of the roller's centre.

    Attributes
    ----------
    link : str
        The link in which the curve is fixed.
    point : str
        The point that follows it. It must be on the curve in the sketch, to a thousandth of the curve's
        size, and the curve is shifted by what is left.
    curve : tuple of (float, float)
        Points of the curve in the sketch, in order. A cubic spline joins them.
    closed : bool or None
        Whether the curve is a loop. By default it is one if its last row repeats its first. The motion
        stops at the ends of an open curve.
    radius : float
        The radius of the roller, which gives a cam its outline. It does not change the motion.

    Examples
    --------
    >>> from catalog import example
    >>> cam = example("cam-rocker")
    >>> cam.slots["track"].follower(cam), cam.slots["track"].closed
    ('rocker', True)
    """

    link: str
    point: str
    curve: tuple[Point, ...]
    closed: bool | None = None
    radius: float = 0.0

    def follower(self, sketch: Mechanism) -> str:
        """The link that bears the point. Of several, it is the one with most points, and so no roller."""
        bearers = (link for link, points in sketch.links.items() if self.point in points)
        return max(bearers, key=lambda link: (link == sketch.frame, len(sketch.links[link])))

    def spline(self, sketch: Mechanism) -> Spline:
        """The smooth curve, which passes through the point unless the sketch has `lengths` to apply."""
        from catalog.mechanisms.joints.spline import spline_through

        place = complex(*sketch.points[self.point])
        return spline_through(self.curve, bool(self.closed), place, not sketch.lengths)

    @property
    def places(self) -> tuple[Point, ...]:
        """Two corners of the box round the curve."""
        xs, ys = zip(*self.curve, strict=True)
        return (min(xs), min(ys)), (max(xs), max(ys))

    def joined(self, sketch: Mechanism) -> tuple[str, ...]:
        return self.follower(sketch), self.link

    def checked(self, key: str, sketch: Mechanism) -> Slot:
        link = known_name(f"{key}.link", self.link, sketch.links, "link")
        point = known_name(f"{key}.point", self.point, sketch.points, "point")
        if point in sketch.links[link]:
            raise InputError(f"{point} is fixed in {link}. Give a point of another link.", key=f"{key}.point")
        if not any(point in points for points in sketch.links.values()):
            raise InputError(
                "it is on no link. Add it to the one that follows the curve.", key=f"{key}.point"
            )
        if (radius := finite_number(f"{key}.radius", self.radius)) < 0:
            raise InputError(f"this cannot be negative, and is {radius:g}.", key=f"{key}.radius")
        slot = Slot(link, point, *self._checked_curve(key), radius)
        if (miss := slot.spline(sketch).miss) > _ON_CURVE * math.dist(*slot.places) and not sketch.lengths:
            raise InputError(
                f"{point} is not on its curve, but {miss:.3g} from it. Move it there. "
                "For a cam, give the path of the roller's centre, and not the outline.",
                key=f"{key}.point",
            )
        return slot

    def rows(self, name: str, sketch: Mechanism) -> list[Row]:
        spline, place = self.spline(sketch), complex(*sketch.points[self.point])
        normal = spline.foot(place, spline.start)[1]
        return [Row(name, "normal", self.joined(sketch), place, normal, True, self.point, curve=spline)]

    def moved(self, move: Displacement) -> Slot:
        shift = self.spline(move.sketch).shift
        return self._replace(curve=tuple(move.carry(self.link, complex(*at) + shift) for at in self.curve))

    def _checked_curve(self, key: str) -> tuple[tuple[Point, ...], bool]:
        """The rows without repeats, and whether they make a loop."""
        given, where = self.curve.tolist() if hasattr(self.curve, "tolist") else self.curve, f"{key}.curve"
        if not isinstance(given, list | tuple) or len(given) < 2:
            raise InputError(f"give two or more rows, [[x, y], …], not {short(given)}.", key=where)
        if len(given) > MAX_ROWS:
            raise InputError(f"it has {len(given):,} rows, and the limit is {MAX_ROWS:,}.", key=where)
        rows = [two_numbers(where, row) for row in given]
        near = _SAME * math.dist(*self._replace(curve=tuple(rows)).places)
        kept = rows[:1]
        for row in rows:
            if math.dist(row, kept[-1]) > near:
                kept.append(row)
        meets = len(kept) > 2 and math.dist(kept[0], kept[-1]) <= near
        closed = meets if self.closed is None else yes_or_no(f"{key}.closed", self.closed)
        if closed and meets:
            kept.pop()
        if len(kept) < 2 + closed:
            raise InputError(f"this needs {2 + closed} or more different points.", key=where)
        return tuple(kept), closed
