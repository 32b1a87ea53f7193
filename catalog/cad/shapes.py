"""Each link as a flat part: a rounded plate with a hole for each pin and a slot for each guide.

A slider becomes a slot in one link, and two guide pins in the other that run in it. Places are complex
numbers in the pose of the sketch.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, count

from catalog.cad.plates import Hole, Part, Pin, Slot
from catalog.cad.sizes import Sizes
from catalog.cad.travel import Travel
from catalog.errors import InputError
from catalog.mechanisms.equations import direction_of
from catalog.mechanisms.mechanism import Mechanism, Slider

# Along a slider's line, in widths: close together, then astride a hole, then to one side of it.
_SEATS = ((-0.5, 0.5), (-1, 1), (1, 2), (-2, -1), (2, 3), (-3, -2))


def shape_parts(travel: Travel, sizes: Sizes) -> tuple[dict[str, Part], list[Pin]]:
    """A part for each link, with slots long enough for the travel, and the pins that join them."""
    mechanism = travel.mechanism
    pins = _pins(mechanism)
    holes: dict[str, list[Hole]] = {link: [] for link in mechanism.links}
    for pin in pins:
        for link in pin.links:
            holes[link].append(Hole(pin.name, pin.at, sizes.hole, "pin"))
    parts = {link: Part(link, sizes.width / 2, tuple(own)) for link, own in holes.items()}
    for link, part in parts.items():
        _check_holes(part)
        parts[link] = _with_traced_points(part, mechanism, sizes)
    for name, slider in mechanism.sliders.items():
        guide, runner, slot, places = _guide(travel, sizes, parts, name, slider)
        added = [Pin(f"{name} {number}", at, (runner, guide), True) for number, at in enumerate(places, 1)]
        parts[runner] = parts[runner].drilled(*(Hole(p.name, p.at, sizes.hole, "guide pin") for p in added))
        parts[guide] = replace(parts[guide], slots=(*parts[guide].slots, slot))
        pins += added
    for name, contact in mechanism.contacts.items():
        for link in (link for link in contact.links if not parts[link].holes):
            parts[link] = replace(parts[link], holes=(Hole(name, complex(*contact.at), 0, "traced point"),))
    return parts, pins


def _pins(mechanism: Mechanism) -> list[Pin]:
    """Pivots of the frame that share an axis share a pin."""
    pins: list[Pin] = []
    for name, links in mechanism.pins.items():
        at = complex(*mechanism.points[name])
        for place, pin in enumerate(pins if mechanism.frame in links else ()):
            if mechanism.frame in pin.links and abs(pin.at - at) <= 1e-9 * mechanism.size:
                pins[place] = Pin(f"{pin.name}, {name}", pin.at, tuple(dict.fromkeys(pin.links + links)))
                break
        else:
            pins.append(Pin(name, at, links))
    return pins


def _check_holes(part: Part) -> None:
    for first, second in combinations(part.holes, 2):
        if (distance := abs(first.at - second.at)) <= first.diameter:
            raise InputError(
                f"must be less than {distance:.6g}, or the holes for {first.name} and {second.name} "
                f"in link {part.link} run together.",
                option="hole",
            )


def _with_traced_points(part: Part, mechanism: Mechanism, sizes: Sizes) -> Part:
    holes = list(part.holes)
    for point in mechanism.links[part.link]:
        if point not in mechanism.pins:
            at = complex(*mechanism.points[point])
            fits = all(
                abs(at - hole.at) > (hole.diameter + sizes.hole) / 2 for hole in holes if hole.diameter
            )
            holes.append(Hole(point, at, sizes.hole / 2 if fits else 0, "traced point"))
    return replace(part, holes=tuple(holes))


def _guide(
    travel: Travel, sizes: Sizes, parts: Mapping[str, Part], name: str, slider: Slider
) -> tuple[str, str, Slot, tuple[complex, complex]]:
    """The link with the slot, the link that runs in it, the slot, and the places of the guide pins."""
    mechanism = travel.mechanism
    guide, runner = sorted(
        slider.links, key=lambda link: (link != mechanism.frame, -len(mechanism.links[link]))
    )
    at, along = complex(*slider.at), direction_of(slider.angle)
    slides = ((travel.seen(runner, [at], guide) - at) / along).real
    least, most = float(slides.min()), float(slides.max())
    if len(mechanism.links[runner]) == 1:
        own = complex(*mechanism.points[mechanism.links[runner][0]])
        # A block sits on its pin. In a cylinder, the slot is midway between the two pins at their nearest.
        at += along * ((own - at) / along).real
        if guide != mechanism.frame and len(mechanism.links[guide]) == 1:
            base = ((complex(*mechanism.points[mechanism.links[guide][0]]) - at) / along).real
            at += along * _cylinder_offset(base, least, most, sizes.width)
    wall, overrun = (sizes.width - sizes.slot) / 2, sizes.hole / 4
    for places in _seats(at, sizes.width * along):
        start, end = places[0] + (least - overrun) * along, places[1] + (most + overrun) * along
        if (
            parts[guide].room(start, end) >= sizes.slot / 2 + wall
            and min(map(parts[runner].room, places)) >= sizes.hole / 2 + wall
        ):
            return guide, runner, Slot(name, start, end, sizes.slot), places
    raise AssertionError("The seats never run out.")


def _cylinder_offset(base: float, least: float, most: float, width: float) -> float:
    """From the piston's pin to the middle of its guide pins, where the barrel's pin is at `base`."""
    side = 1 if base > 0 else -1
    shortest = min(side * (base - least), side * (base - most))
    return side * max(min((shortest + most - least) / 2, shortest - 1.6 * width), 0)


def _seats(at: complex, pitch: complex) -> Iterator[tuple[complex, complex]]:
    """Places for the two guide pins, best first. A slider moves alike on any parallel line."""
    for across in count():
        for side in (-1, 1) if across else (0,):
            line = at + 1j * side * across * pitch
            for first, second in _SEATS:
                yield line + first * pitch, line + second * pitch


def with_foot(frame: Part, sizes: Sizes) -> Part:
    """A frame with one pivot gets two more holes, to screw it down by."""
    if len(frame.core) != 1:
        return frame
    feet = (frame.core[0] + sizes.width * complex(side, -2) for side in (-1.5, 1.5))
    return with_mounts(frame, feet, sizes)


def with_mounts(frame: Part, places: Iterable[complex], sizes: Sizes) -> Part:
    return frame.drilled(*(Hole(f"mount {n}", at, sizes.hole, "mounting") for n, at in enumerate(places, 1)))
