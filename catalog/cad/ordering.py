"""The order of the parts from the bottom up, with plates bent round the pins where straight ones have none.

The frame goes lowest wherever it can, since it must be screwed to something.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from catalog.cad.bending import Bender
from catalog.cad.collisions import Collisions, Crossing
from catalog.cad.layers import Rule, TooHardError, any_order, conflict, fewest_layers, keeps
from catalog.cad.plates import Pin

# Bending is tried on so many orders, and only where there are at most so many crossings.
_TRIES = 30
_MOST_CROSSINGS = 300


class Order(NamedTuple):
    """`collisions` are those of the parts as they are to be cut, and `diameter` is the room for a pin."""

    groups: list[int]
    collisions: Collisions
    diameter: float


class Ordering:
    """`mates` are pairs of parts that work on each other, and so form a *group* that shares a layer."""

    def __init__(self, straight: Collisions, mates: Iterable[tuple[str, str]]) -> None:
        self._straight, self._mates = straight, set(map(frozenset, mates))
        leader = {name: name for name in straight.parts}
        for first, second in self._mates:
            old, new = leader[first], leader[second]
            leader = {name: new if own == old else own for name, own in leader.items()}
        numbers = {own: number for number, own in enumerate(dict.fromkeys(leader.values()))}
        self._group = {name: numbers[own] for name, own in leader.items()}
        self._count, self._frame = len(numbers), self._group[straight.travel.mechanism.frame]
        self.gave_up = False

    def clashes(self) -> list[list[str]]:
        """Pairs of parts that must share a layer, and cannot."""
        pairs = self._straight.touching - self._mates
        return sorted(sorted(pair) for pair in pairs if len({self._group[name] for name in pair}) == 1)

    def find(self, diameter: float, *, frame_lowest: bool) -> Order | None:
        """Any order in which pins of this diameter strike nothing."""
        lowest = self._frame if frame_lowest else None
        try:
            if groups := self._order(self._crossings(self._straight, diameter), lowest):
                return Order(groups, self._straight, diameter)
            return self._bent(diameter, lowest)
        except TooHardError:
            self.gave_up = True
            return None

    def conflict(self, diameter: float) -> list[Crossing]:
        """Crossings that allow no order together."""
        rules = {self._rule(each): each for each in self._crossings(self._straight, diameter)}
        return [rules[rule] for rule in (rules if self.gave_up else conflict(self._count, list(rules)))]

    def levels(self, order: Order) -> tuple[dict[str, int], bool]:
        """Each part's place from 0 in as few layers as were found, and whether no fewer will do."""
        crossings = self._crossings(order.collisions, order.diameter)
        pairs = [*order.collisions.touching, *((own, link) for pin, link in crossings for own in pin.links)]
        touching = {(self._group[a], self._group[b]) for a, b in pairs}
        if order.groups[0] == self._frame:
            # With a layer to itself, it has room for any foot.
            touching |= {(self._frame, group) for group in order.groups}
        touching = {(a, b) for a, b in touching if a != b}
        found, fewest = fewest_layers(order.groups, touching, list(map(self._rule, crossings)), self._frame)
        return {name: found[group] for name, group in self._group.items()}, fewest

    def holds(self, levels: Mapping[str, int], collisions: Collisions, diameter: float) -> bool:
        """Whether parts of other shapes may still lie at these levels."""
        found = {self._group[name]: level for name, level in levels.items()}
        return all(keeps(found, self._rule(each)) for each in self._crossings(collisions, diameter)) and all(
            levels[a] != levels[b] for a, b in collisions.touching - self._mates
        )

    def _crossings(self, collisions: Collisions, diameter: float) -> list[Crossing]:
        """A pin within a part cannot strike that part's mate, since the part does not."""
        return [
            Crossing(pin, name)
            for pin, name in collisions.crossings(diameter)
            if not any(frozenset((own, name)) in self._mates for own in pin.links)
        ]

    def _rule(self, crossing: Crossing) -> Rule:
        return tuple(sorted({self._group[end] for end in crossing.pin.links})), self._group[crossing.link]

    def _order(self, crossings: Iterable[Crossing], lowest: int | None) -> list[int] | None:
        return any_order(self._count, list(dict.fromkeys(map(self._rule, crossings))), lowest)

    def _broken(self, groups: Sequence[int], crossings: Iterable[Crossing]) -> list[Crossing]:
        places = {group: place for place, group in enumerate(groups)}
        return [each for each in crossings if not keeps(places, self._rule(each))]

    def _bent(self, diameter: float, lowest: int | None) -> Order | None:
        straight = self._straight
        crossings = self._crossings(straight, diameter)
        # Several runs are only samples of a region, and a bar must not be led between them.
        if len(straight.travel.runs) != 1 or len(crossings) > _MOST_CROSSINGS:
            return None
        bender = Bender(straight.travel, straight.parts, diameter / 2 + straight.clearance)
        pending = [[each for each in crossings if not bender.can_avoid(each.link, [each.pin])]]
        for _ in range(_TRIES):
            if not pending:
                break
            if not (groups := self._straightest(needed := pending.pop(), crossings, lowest)):
                continue
            spanning = {
                name: [pin for pin, _ in self._broken(groups, self._strangers(name))]
                for _, name in self._broken(groups, crossings)
            }
            faults = next(filter(None, (_hemming(bender, *each) for each in spanning.items())), None)
            if not faults:
                parts = {**straight.parts, **{name: bender.bent(name, on) for name, on in spanning.items()}}
                bent = straight.of(parts)
                if not (faults := self._broken(groups, self._crossings(bent, diameter))[:1]):
                    return Order(groups, bent, diameter)
            pending += [[*needed, fault] for fault in faults]
        return None

    def _straightest(
        self, needed: list[Crossing], crossings: list[Crossing], lowest: int | None
    ) -> list[int] | None:
        """An order for the crossings that are `needed`, which leaves few plates to bend."""
        if not (groups := self._order(needed, lowest)):
            return None
        by_part = [[each for each in crossings if each.link == name] for name in self._straight.parts]
        for more in [*by_part, *([each] for each in crossings)]:
            if found := self._order(needed + more, lowest) if self._broken(groups, more) else groups:
                needed, groups = needed + more, found
        return groups

    def _strangers(self, name: str) -> list[Crossing]:
        """Every pin that a part must keep off, should it lie between the pin's ends."""
        straight = self._straight
        return [
            Crossing(pin, name)
            for pin in straight.pins
            if name not in pin.links and not straight.in_slot(pin, name)
        ]


def _hemming(bender: Bender, name: str, pins: list[Pin]) -> list[Crossing]:
    """The fewest of these pins that together leave a part no way round, or none if it has one."""
    if bender.can_avoid(name, pins):
        return []
    for pin in pins:
        if not bender.can_avoid(name, fewer := [other for other in pins if other != pin]):
            pins = fewer
    return [Crossing(pin, name) for pin in pins]
