"""Making parts of the elements, and fixing each to its link.

A curved slot is cut in its link's plate, and any other element is that plate, if the link's holes allow it.
Otherwise it is a plate of its own, in another layer, and two bolts through both keep it from turning.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from catalog.cad.couplings.element import Element, Elements, convex_cover
from catalog.cad.plates import Hole, Part, Piece, Pin, fresh_name, hull_of, places_of, xy
from catalog.cad.sizes import Sizes
from catalog.mechanisms.mechanism import Mechanism

# The least material round a hole, in diameters of a pin's.
_WALL = 1 / 3


class Kit(NamedTuple):
    """`mates` are parts that share a layer. `faults` are why the parts cannot be cut, by key."""

    parts: dict[str, Part]
    pins: list[Pin]
    mates: list[tuple[str, str]]
    notices: list[str]
    faults: dict[str, str]


def fitted(
    mechanism: Mechanism,
    parts: dict[str, Part],
    pins: list[Pin],
    elements: Elements,
    sizes: Sizes,
    head: float,
) -> Kit:
    """The links' plates and their pins, with the elements added."""
    kit = Kit(dict(parts), list(pins), [], list(elements.notices), dict(elements.faults))
    for point in dict.fromkeys(each.point for each in elements.each):
        if point is not None and point not in mechanism.pins:
            _make_pin(kit, mechanism, point, sizes)
    counts = Counter(each.link for each in elements.each if each.kind != "belt")
    names = {
        each: _add(kit, each, counts[each.link] == 1 and each.link != mechanism.frame, sizes, head)
        for each in elements.each
    }
    for element in elements.each:
        if element.point is not None and element.kind != "roller":
            bearer = next(link for link, points in mechanism.links.items() if element.point in points)
            _thread(kit, complex(*mechanism.points[element.point]), bearer, names[element])
    kit.mates.extend((names[first], names[second]) for first, second in elements.mates)
    return kit


def _add(kit: Kit, element: Element, alone: bool, sizes: Sizes, head: float) -> str:
    """The name of the part that has the element. It may replace its link's plate if it is `alone` on it."""
    link, own = element.link, kit.parts[element.link]
    if element.kind == "slot":
        windows = tuple(map(shapely.Polygon, element.outline.interiors))
        curve = shapely.LineString(xy(element.line))
        if all(
            curve.distance(hull_of(core))
            >= max(element.facts["width"] / 2 + radius + _WALL * sizes.hole, head)
            for core, radius in own.cuts()
        ) and not any(old.dwithin(new, _WALL * sizes.hole) for old in own.windows for new in windows):
            kit.parts[link] = replace(own, windows=(*own.windows, *windows))
            return link
        # It would run into a hole, so it gets a plate of its own, with a margin for bolts.
        wider = shapely.Polygon(element.outline.buffer(sizes.width).exterior, list(element.outline.interiors))
        element = replace(element, outline=wider, solid=wider, cover=convex_cover(wider))
    plate = Part(
        link,
        own.radius,
        profile=None if element.is_disc else element.outline,
        cover=element.cover,
        kind=element.kind,
        facts=tuple(element.facts.items()),
        marks=tuple(element.marks),
    )
    if alone and element.kind != "belt" and _holds_all(element, own, sizes):
        kit.parts[link] = replace(plate, holes=own.holes, slots=own.slots)
        return link
    name = fresh_name(f"{link} {'profile' if link == element.kind else element.kind}", kit.parts)
    kit.parts[name] = plate
    if element.kind != "belt":
        _fix(kit, name, element, sizes, head)
    return name


def _make_pin(kit: Kit, mechanism: Mechanism, point: str, sizes: Sizes) -> None:
    """A point that follows a curve has a pin, though it is on one link."""
    link = next(link for link, points in mechanism.links.items() if point in points)
    part = kit.parts[link]
    holes = (h._replace(diameter=sizes.hole, kind="pin") if h.name == point else h for h in part.holes)
    kit.parts[link] = replace(part, holes=tuple(holes))
    kit.pins.append(Pin(point, complex(*mechanism.points[point]), (link,)))


def _thread(kit: Kit, at: complex, through: str, name: str) -> None:
    """The pin that goes through one part at some place goes through another too."""
    own = [number for number, pin in enumerate(kit.pins) if through in pin.links]
    number = min(own, key=lambda number: abs(kit.pins[number].at - at))
    pin = kit.pins[number]
    kit.pins[number] = pin._replace(links=(*pin.links, name))


def _holds(element: Element, core: tuple[complex, ...], radius: float, sizes: Sizes) -> bool:
    return bool(element.solid.contains(hull_of(core).buffer(radius + _WALL * sizes.hole)))


def _holds_all(element: Element, part: Part, sizes: Sizes) -> bool:
    holes = (Piece((hole.at,), hole.diameter / 2) for hole in part.holes)
    return all(_holds(element, *cut, sizes) for cut in (*holes, *part.cuts()))


def _fix(kit: Kit, name: str, element: Element, sizes: Sizes, head: float) -> None:
    link = element.link
    shared = [
        hole
        for hole in kit.parts[link].holes
        if hole.kind in ("pin", "guide pin", "fixing")
        and _holds(element, (hole.at,), hole.diameter / 2, sizes)
        and (element.kind != "roller" or hole.at == element.centre)
    ]
    if element.kind in ("gear", "pulley", "roller") and not any(
        abs(hole.at - (element.centre or 0)) < sizes.hole / 100 for hole in shared
    ):
        kit.faults[element.key] = (
            f"the {element.kind} of {link} is too small for a hole of {sizes.hole:g}. Give a smaller hole."
        )
        return
    for hole in shared:
        _thread(kit, hole.at, link, name)
    kit.parts[name] = kit.parts[name].drilled(*shared)
    for _ in range(len(shared), 1 if element.kind == "roller" else 2):
        if (at := _free_place(element, kit.parts[link], kit.parts[name], sizes, head)) is None:
            _key(kit, name, element)
            return
        hole = Hole(fresh_name(f"{name} fixing", {pin.name for pin in kit.pins}), at, sizes.hole, "fixing")
        kit.pins.append(Pin(hole.name, at, (link, name)))
        for each in (link, name):
            kit.parts[each] = kit.parts[each].drilled(hole)


def _free_place(element: Element, base: Part, plate: Part, sizes: Sizes, head: float) -> complex | None:
    """For a fixing bolt: well away from the plate's other one, and where the link's plate must grow least."""
    room: BaseGeometry = element.solid.buffer(-max((0.5 + _WALL) * sizes.hole, min(sizes.width, head) / 2))
    if element.kind in ("cam", "groove", "slot"):
        # The follower's bolt goes by on the curve.
        room = room.difference(shapely.LineString(xy(element.line)).buffer(1.1 * head))
    if room.is_empty:
        return None
    places = places_of(shapely.segmentize(room.boundary, room.length / 200))
    if base.anchors:
        # Along the link's own plate, too.
        spine = hull_of(base.core).intersection(room)
        places = np.append(places, places_of(shapely.segmentize(spine, room.length / 200)))
    places = places[[base.room(at) >= 1.1 * head - sizes.hole / 2 for at in places.tolist()]]
    if not len(places):
        return None
    growth = shapely.distance(shapely.points(xy(places)), hull_of(base.core)) if base.anchors else 0
    others = [hole.at for hole in plate.holes] or [complex(*room.centroid.coords[0])]
    lever = abs(places[:, None] - others).min(axis=1)
    return complex(places[np.argmax(np.round((0.9 * lever - growth) / sizes.hole, 3))])


def _key(kit: Kit, name: str, element: Element) -> None:
    """With no room for a second bolt, the one that there is gets a flat."""
    if not (own := kit.parts[name].holes):
        kit.faults[element.key] = (
            f"the {element.kind} of {element.link} has no room for a bolt. Give a smaller hole."
        )
        return
    for each in (element.link, name):
        holes = (
            hole._replace(flat=1) if hole.name == own[0].name else hole for hole in kit.parts[each].holes
        )
        kit.parts[each] = replace(kit.parts[each], holes=tuple(holes))
    kit.notices.append(
        f"Part {name} has no room for a second bolt to fix it to {element.link}. File a flat on pin "
        f"{own[0].name} to fit their D-shaped holes, and glue it."
    )
