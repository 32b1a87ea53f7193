"""A mechanism as flat parts, and the order in which to stack them."""

from collections.abc import Mapping
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from catalog.cad.collisions import Crossing, collisions, in_slot
from catalog.cad.layers import Rule, TooHardError, any_order, conflict, fewest_layers
from catalog.cad.shapes import Part, Pin, shape_parts
from catalog.cad.sheet import laid_flat
from catalog.cad.sizes import Sizes, sizes_for
from catalog.cad.travel import Travel, travel_of
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Mechanism


class Stacking(NamedTuple):
    """The links of each layer from the bottom up. If there is no order, `collisions` says what forbids one.

    `proven` is false if the search gave up, so that there may be fewer layers, or an order after all.
    """

    layers: tuple[tuple[str, ...], ...]
    collisions: tuple[Crossing, ...]
    proven: bool

    @property
    def layer_of(self) -> dict[str, int]:
        """Each link's layer, from 1."""
        return {link: number for number, links in enumerate(self.layers, 1) for link in links}


class Parts:
    """The flat parts of a mechanism, as `parts` returns them. The stacking is worked out on first use."""

    mechanism: Mechanism
    """With its exact lengths. The parts are placed as in its sketch."""
    sizes: Sizes
    shapes: Mapping[str, Part]
    pins: list[Pin]

    def __init__(self, travel: Travel, sizes: Sizes, motion: Motion | None = None) -> None:
        self.motion = motion
        self.mechanism, self.travel, self.sizes = travel.mechanism, travel, sizes
        self.shapes, self.pins = shape_parts(travel, sizes)

    @cached_property
    def stacking(self) -> Stacking:
        links = list(self.shapes)
        touching, rules = self._constraints
        try:
            order = any_order(len(links), list(rules))
        except TooHardError:
            return Stacking((), tuple(rules.values()), False)
        if order is None:
            return Stacking((), tuple(rules[rule] for rule in conflict(len(links), list(rules))), True)
        found, fewest = fewest_layers(order, touching, list(rules), links.index(self.mechanism.frame))
        layers = (
            tuple(link for link, own in zip(links, found, strict=True) if own == layer)
            for layer in range(max(found) + 1)
        )
        return Stacking(tuple(layers), (), fewest)

    def to_dict(self) -> dict[str, Any]:
        """The dimensions and the stacking order. Each part's places are measured as it lies on the sheet."""
        layer_of = self.stacking.layer_of
        return {
            "unit": self.mechanism.unit,
            **self.sizes._asdict(),
            "parts": [_record(laid_flat(part), layer_of.get(link)) for link, part in self.shapes.items()],
            "pins": [self._pin_record(pin, layer_of) for pin in self.pins],
            "layers": [list(links) for links in self.stacking.layers] or None,
            "collisions": [
                {"pin": pin.name, "joins": list(pin.links), "link": link}
                for pin, link in self.stacking.collisions
            ],
            "proven": self.stacking.proven,
        }

    def __repr__(self) -> str:
        return f"<Parts of {self.mechanism.name!r}: {len(self.shapes)} parts, {len(self.pins)} pins>"

    @cached_property
    def _constraints(self) -> tuple[list[tuple[int, int]], dict[Rule, Crossing]]:
        number = {link: place for place, link in enumerate(self.shapes)}
        touching, crossings = collisions(self.travel, self.shapes, self.pins, self.sizes)
        rules = {(tuple(number[end] for end in c.pin.links), number[c.link]): c for c in crossings}
        return sorted((number[a], number[b]) for a, b in touching), rules

    def _pin_record(self, pin: Pin, layer_of: Mapping[str, int]) -> dict[str, Any]:
        own = sorted(layer_of[link] for link in pin.links) if layer_of else None
        filled = {
            layer for link, layer in layer_of.items() if link in pin.links or in_slot(pin, link, self.pins)
        }
        return {
            "name": pin.name,
            "links": sorted(pin.links, key=lambda link: layer_of.get(link, 0)),
            "layers": own,
            "spacers": own and [layer for layer in range(own[0], own[-1]) if layer not in filled],
            "length": own and round((own[-1] - own[0] + 1) * self.sizes.thickness, 12),
        }


def parts(
    subject: Mechanism | Motion,
    *,
    width: float | None = None,
    hole: float | None = None,
    clearance: float | None = None,
    thickness: float | None = None,
) -> Parts:
    """Make each link a flat part, for a motion or else for all that the mechanism's inputs allow.

    The sizes are in the mechanism's unit, and are by default round numbers in proportion to it.

    >>> from catalog.formats.examples import example
    >>> parts(example("four-bar"), width=10, hole=3).stacking.layers
    (('ground',), ('crank', 'rocker'), ('coupler',))
    """
    mechanism = subject.mechanism if isinstance(subject, Motion) else exact_sketch(subject)
    if mechanism.contacts:
        raise InputError(
            "the file does not give the profile of a contact, so its parts cannot be made.",
            key=f"contacts.{next(iter(mechanism.contacts))}",
        )
    sizes = sizes_for(mechanism, width, hole, clearance, thickness)
    motion = subject if isinstance(subject, Motion) else None
    return Parts(travel_of(mechanism if motion is None else motion), sizes, motion)


def sketched_parts(subject: Mechanism | Motion, **sizes: float | None) -> tuple[Parts, InputError | None]:
    """The parts even of a mechanism that cannot be driven, with the reason if so."""
    mechanism = subject.mechanism if isinstance(subject, Motion) else exact_sketch(subject)
    chosen = sizes_for(mechanism, **sizes)
    motion = subject if isinstance(subject, Motion) else None
    try:
        travel, reason = travel_of(mechanism if motion is None else motion), None
    except InputError as error:
        travel, reason = Travel(mechanism), error
    return Parts(travel, chosen, motion), reason


def stacks(subject: Mechanism | Motion, **sizes: float | None) -> bool:
    """Whether the parts have a stacking order. It does not look for the one with the fewest layers."""
    made = parts(subject, **sizes)
    try:
        return any_order(len(made.shapes), list(made._constraints[1])) is not None
    except TooHardError:
        return False


def _record(part: Part, layer: int | None) -> dict[str, Any]:
    def plain(length: float) -> float:
        return float(f"{length:.12g}") if abs(length) > 1e-9 * part.radius else 0.0

    def place(at: complex) -> list[float]:
        return [plain(at.real), plain(at.imag)]

    low, high = part.bounds
    points = [hole for hole in part.holes if hole.kind in ("pin", "traced point")]
    return {
        "link": part.link,
        "layer": layer,
        "size": place(high - low),
        "holes": [
            {"name": h.name, "kind": h.kind, "at": place(h.at), "diameter": h.diameter} for h in part.holes
        ],
        "slots": [
            {
                "name": slot.name,
                "start": place(slot.start),
                "end": place(slot.end),
                "width": plain(slot.width),
            }
            for slot in part.slots
        ],
        "distances": [
            {"between": [a.name, b.name], "distance": plain(abs(a.at - b.at))}
            for a, b in combinations(points, 2)
        ],
    }
