"""A structure as vector loops: every position, and every loop's gap, is a sum of legs.

A leg is a vector that a link carries. Its length and direction come from the sketch, so one set of tables
serves every geometry. The freedoms are turns and slides: first the unknown ones, group by group, and then
the inputs.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from catalog.analysis.actuators import Actuator, locked_bodies
from catalog.analysis.assur import assur_groups
from catalog.chains.chain import Link
from catalog.errors import InputError
from catalog.synthesis.structure import Structure

Sum: TypeAlias = dict[int, int]
"""How many times each leg, or each turn, is added."""

BAR, DIRECTION = -1, -2


class Leg(NamedTuple):
    """From one point of the sketch to another, as `link` carries them.

    `slide` is BAR for that vector, DIRECTION for its unit vector, or a freedom that multiplies the unit
    vector. In that case the leg before it is the DIRECTION.
    """

    link: Link
    start: int
    end: int
    slide: int


class Loops:
    """Points are numbered: each joint of the chain, the traced point, the heading and the origin.

    Seen from the origin, a sliding joint's point gives its direction, and the heading gives the zero
    direction of the end-effector.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, chain = structure, structure.chain
        self.traced, self.heading, self.origin = range(len(chain.joints), len(chain.joints) + 3)
        self.points = self.origin + 1
        self.driven = [self.joint_of(actuator) for actuator in structure.actuators]
        self.sliders = {self.joint_of(pair): pair for pair in (*structure.cylinders, *structure.sliders)}
        self.sliders |= {
            joint: pair
            for joint, pair in zip(self.driven, structure.actuators, strict=True)
            if joint in self.sliders
        }
        self.pins = {
            link: [at for at, joint in enumerate(chain.joints) if link in joint and at not in self.sliders]
            for link in chain.names
        }
        self.cylinders = {
            joint: (self.pins[first][0], self.pins[second][0])
            for joint, (first, second) in self.sliders.items()
            if joint in self.driven
            and len(self.pins[first]) == len(self.pins[second]) == 1
            and structure.frame not in (first, second)
        }
        """The pins of each driven slider between two moving links that have one each."""
        self.guides = {joint: self.cylinders.get(joint, (self.origin, joint)) for joint in self.sliders}
        """The two points between which each slider's direction runs."""

        self._groups = self._solving_order()
        self.unknowns = 2 * (sum(len(joint) - 1 for joint in chain.joints) - chain.links + 1)
        self.turns: dict[Link, Sum] = {}
        self.slides: dict[int, int] = {}
        self.legs: list[Leg] = []
        self.gaps: list[Sum] = []
        self.places: dict[int, Sum] = {}
        self.group_ends: list[int] = []
        """Each group's unknowns, and the rows of its gaps, end here. Driven links are no group."""
        self.hubs: list[tuple[int, list[int]]] = []
        """For each unknown turn: its group, and the group's pins that it swings."""
        self._anchors: dict[Link, tuple[int, Sum]] = {structure.frame: (self.origin, {})}
        self._freedoms = count()
        # The way from the frame to each link and pin, and round each loop, in steps from a link to a pin.
        self._to_link: dict[Link, Sum] = {structure.frame: {}}
        self._to_pin: dict[int, Sum] = {}
        self._round_loop: list[Sum] = []
        self._close_all()
        self.places[self.traced] = self._carried(structure.effector, self.traced)
        self.heading_leg = self._leg(Leg(structure.effector, self.origin, self.heading, DIRECTION))

    def joint_of(self, pair: Actuator) -> int:
        return next(at for at, joint in enumerate(self.structure.chain.joints) if set(pair) <= set(joint))

    def carried_points(self, link: Link) -> list[int]:
        return self.pins[link] + [self.traced] * (link == self.structure.effector)

    def bearings(self) -> list[tuple[int, int]]:
        """Each different force between a pin and a link, as masks of the loops whose tensions it adds and
        subtracts. The bit after the last loop stands for the load."""
        ways, found = [*self._round_loop, self._to_link[self.structure.effector]], set()
        for step in {step for way in ways for step in way}:
            masks = [
                sum(1 << at for at, way in enumerate(ways) if way.get(step) == sense) for sense in (1, -1)
            ]
            found.add((max(masks), min(masks)))
        return sorted(found)

    def _solving_order(self) -> list[list[Link]]:
        """The frame with the links driven from it, and then each Assur group."""
        chain, frame = self.structure.chain, self.structure.frame
        groups = assur_groups(chain, frame, self.structure.actuators)
        first = [frame, *(group.links[0] for group in groups if group.group_class == 1)]
        return [first, *(list(group.links) for group in groups if group.group_class > 1)]

    def _close_all(self) -> None:
        chain = self.structure.chain
        bodies = dict(zip(chain.names, locked_bodies(chain, self.structure.actuators)[1], strict=True))
        self._spread_turn(self.structure.frame, {}, self._groups[0])
        for number, group in enumerate(self._groups):
            known = {link for earlier in self._groups[: number + 1] for link in earlier}
            for link in list(self.turns):
                self._spread_turn(link, self.turns[link], group)
            for link in group:
                if link not in self.turns:
                    turning = self._spread_turn(link, {next(self._freedoms): 1}, group)
                    # A group's own pins are those between its bodies, or to what is placed before it.
                    pins = {
                        pin
                        for each in turning
                        for pin in self.pins[each]
                        if len({bodies[other] for other in known.intersection(chain.joints[pin])}) > 1
                    }
                    self.hubs.append((number - 1, sorted(pins)))
            self._place(group)
            if number:
                self.group_ends.append(2 * len(self.gaps))
        if next(self._freedoms) != self.unknowns:
            raise InputError("Its sliders leave the mechanism with a motion that no input drives.")

    def _couplings(self) -> Iterator[tuple[Link, Link, Sum]]:
        """Two links, and the known turn of the second on the first."""
        for first, second in self.sliders.values():
            yield from ((first, second, {}), (second, first, {}))
        for freedom, (first, second) in enumerate(self.structure.actuators, self.unknowns):
            if self.joint_of((first, second)) not in self.sliders:
                yield from ((first, second, {freedom: 1}), (second, first, {freedom: -1}))

    def _spread_turn(self, link: Link, turn: Sum, group: list[Link]) -> list[Link]:
        """Give a link its turn, and the links of the group that must turn with it theirs."""
        self.turns[link], reached = turn, [link]
        for first, second, more in self._couplings():
            if first == link and second in group and second not in self.turns:
                reached += self._spread_turn(second, _added(turn, more), group)
        return reached

    def _place(self, group: list[Link]) -> None:
        """Hang each link of the group on a placed one. Every joint that is left over closes a loop."""
        queue = [link for link in self._anchors if link not in group] + [
            link for link in group if link in self._anchors
        ]
        joined: set[tuple[int, Link]] = set()
        for link in queue:
            for joint, links in enumerate(self.structure.chain.joints):
                if link not in links:
                    continue
                if joint not in self.sliders and joint not in self.places:
                    self.places[joint] = self._carried(link, joint)
                    self._to_pin[joint] = _added(self._to_link[link], {self._step(link, joint): 1})
                joined.add((joint, link))
                for other in links:
                    if other in group and (joint, other) not in joined:
                        joined.add((joint, other))
                        queue += [other] * (other not in self._anchors)
                        self._join(link, joint, other)

    def _join(self, link: Link, joint: int, other: Link) -> None:
        if joint in self.sliders:
            (point, place), way = self._anchors[link], self._to_link[link]
            driven = joint in self.driven
            self.slides[joint] = self.unknowns + self.driven.index(joint) if driven else next(self._freedoms)
            self.legs += [Leg(link, *self.guides[joint], slide) for slide in (DIRECTION, self.slides[joint])]
            place = _added(place, {len(self.legs) - 1: 1 if link == self.sliders[joint][0] else -1})
        else:
            point, place = joint, self.places[joint]
            way = _added(self._to_pin[joint], {self._step(other, joint): -1})
        if other in self._anchors:
            self._round_loop.append(_added(way, self._to_link[other], -1))
            self.gaps.append(_added(place, self._carried(other, point), -1))
        else:
            self._anchors[other], self._to_link[other] = (point, place), way

    def _step(self, link: Link, pin: int) -> int:
        return self.structure.chain.index(link) * self.points + pin

    def _carried(self, link: Link, point: int) -> Sum:
        """Where a placed link has a point of the sketch."""
        anchor, place = self._anchors[link]
        return place if point == anchor else _added(place, {self._leg(Leg(link, anchor, point, BAR)): 1})

    def _leg(self, leg: Leg) -> int:
        if leg not in self.legs:
            self.legs.append(leg)
        return self.legs.index(leg)


def _added(first: Sum, second: Sum, sense: int = 1) -> Sum:
    total = {key: first.get(key, 0) + sense * second.get(key, 0) for key in first | second}
    return {key: times for key, times in total.items() if times}
