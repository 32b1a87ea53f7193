"""The dimensions of the parts, their layers and their bolts, as plain data."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from catalog.cad.bolts import Bolts
from catalog.cad.plates import Hole, Part, Pin
from catalog.cad.sheet import laid_flat
from catalog.cad.sizes import Sizes
from catalog.cad.stack import Stack

# A part with more points lists only the distances that fix them.
_MOST_POINTS = 32


def record_of(stack: Stack, sizes: Sizes, bolts: Bolts) -> dict[str, Any]:
    stacking, layer_of = stack.stacking, stack.stacking.layer_of
    lengths = Counter(own.bolt.length for own in stack.fastenings.values())
    mounts = [hole.at for part in stack.parts.values() for hole in part.holes if hole.kind == "mounting"]
    return {
        **sizes._asdict(),
        "thread": bolts.thread,
        "head": bolts.head,
        "head_height": bolts.head_height,
        "nut_height": bolts.nut_height,
        "parts": [_part(name, laid_flat(part), layer_of.get(name)) for name, part in stack.parts.items()],
        "pins": [_pin(pin, stack, layer_of, sizes, bolts) for pin in stack.pins],
        "layers": [list(names) for names in stacking.layers] or None,
        "bolts": [
            {"bolt": bolts.name(length), "length": length, "count": count}
            for length, count in sorted(lengths.items())
        ],
        "spacers": spacer_count(stack),
        "mounts": {"apart": _tidy(abs(mounts[1] - mounts[0])), "spacers": stack.standoff} if mounts else None,
        "collisions": [
            {"pin": pin.name, "joins": list(pin.links), "link": link} for pin, link in stacking.collisions
        ],
        "proven": stacking.proven,
    }


def spacer_count(stack: Stack) -> int:
    """Those on the pins, and those under the two mounting holes."""
    return sum(len(own.spacers) for own in stack.fastenings.values()) + 2 * stack.standoff


def _pin(pin: Pin, stack: Stack, layer_of: dict[str, int], sizes: Sizes, bolts: Bolts) -> dict[str, Any]:
    record = {"name": pin.name, "links": sorted(pin.links, key=lambda link: layer_of.get(link, 0))}
    if pin not in stack.fastenings:
        return record | dict.fromkeys(("layers", "spacers", "length", "bolt", "bolt_length", "head"))
    bolt, spacers, _ = stack.fastenings[pin]
    return record | {
        "layers": sorted(layer_of[link] for link in pin.links),
        "spacers": list(spacers),
        "length": _tidy((bolt.high - bolt.low + 1) * sizes.thickness),
        "bolt": bolts.name(bolt.length),
        "bolt_length": bolt.length,
        "head": "below" if bolt.head_below else "above",
    }


def _part(name: str, part: Part, layer: int | None) -> dict[str, Any]:
    def plain(length: float) -> float:
        return _tidy(length) if abs(length) > 1e-9 * part.radius else 0.0

    def place(at: complex) -> list[float]:
        return [plain(at.real), plain(at.imag)]

    low, high = part.bounds
    points = [hole for hole in part.holes if hole.kind in ("pin", "traced point")]
    return {
        "name": name,
        "link": part.link,
        "kind": part.kind,
        **{fact: value if isinstance(value, int) else _tidy(value) for fact, value in part.facts},
        "layer": layer,
        "size": place(high - low),
        "holes": [
            {"name": h.name, "kind": h.kind, "at": place(h.at), "diameter": h.diameter} for h in part.holes
        ],
        "slots": [
            {"name": s.name, "start": place(s.start), "end": place(s.end), "width": plain(s.width)}
            for s in part.slots
        ],
        "distances": [
            {"between": [a.name, b.name], "distance": plain(abs(a.at - b.at))} for a, b in _pairs(points)
        ],
    }


def _pairs(points: list[Hole]) -> Iterable[tuple[Hole, Hole]]:
    if len(points) <= _MOST_POINTS:
        return combinations(points, 2)
    return [(first, other) for place, first in enumerate(points[:2], 1) for other in points[place:]]


def _tidy(length: float) -> float:
    return float(f"{length:.12g}")
