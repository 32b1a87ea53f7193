"""The points, bars and loops of a driven chain, before any of them has a place."""

from collections.abc import Iterator, Sequence
from itertools import combinations, count

from catalog.analysis.actuators import Actuator, locked_bodies
from catalog.chains.chain import Chain, Joint, Link


class Skeleton:
    """Points are numbered from 0: the chain's joints in order, and then the points that are only traced."""

    def __init__(
        self,
        chain: Chain,
        frame: Link,
        actuators: Sequence[Actuator],
        cylinders: Sequence[Actuator],
        effector: Link,
        undriven: Sequence[Actuator] = (),
    ) -> None:
        self.chain, self.frame, self.actuators, self.effector = chain, frame, actuators, effector
        self.undriven = {self.joint_of(slider): self._guide_first(slider) for slider in undriven}
        """The sliders that are no cylinders."""
        self.sliders = {self.joint_of(cylinder): cylinder for cylinder in cylinders} | self.undriven
        self.on_link = {
            link: [point for point, joint in enumerate(chain.joints) if link in joint] for link in chain.names
        }
        self.tips: dict[Link, int] = {}
        """The traced point of the end-effector, and of each link that would otherwise have no shape."""
        numbers = count(len(chain.joints))
        for link in sorted(chain.names, key=lambda link: link != effector):
            if link == effector or (link != frame and (chain.degree(link) < 2 or not self.pins(link))):
                self.tips[link] = next(numbers)
                self.on_link[link].append(self.tips[link])
        self.points = next(numbers)
        self.inline = {point: ends for point in self.sliders if (ends := self._cylinder_ends(point))}
        """For each cylinder of two binary links, its end pins. Its joint lies midway between them."""
        self.pistons = {
            point: self.pins(block)[0]
            for point, (guide, block) in self.undriven.items()
            if guide == frame and len(self.pins(block)) == 1 and block not in self.tips
        }
        """For each block that slides on the frame and has one pin, that pin."""

    def joint_of(self, actuator: Actuator) -> int:
        return next(point for point, joint in enumerate(self.chain.joints) if set(actuator) <= set(joint))

    def pins(self, link: Link) -> list[int]:
        """A link's points, without those that only mark a slider."""
        return [point for point in self.on_link[link] if point not in self.sliders]

    def line_of(self, slider: int) -> tuple[int, int]:
        """Two points on a slider's line, which runs through a pin of its second link, if that one moves."""
        first, second = self.sliders[slider]
        return (slider, self.pins(second)[0]) if second != self.frame else (self.pins(first)[0], slider)

    def bars(self) -> Iterator[tuple[int, int, int]]:
        """Each two points of one moving link, and the link's number. An inline cylinder's is -1."""
        for number, (link, points) in enumerate(self.on_link.items()):
            if link != self.frame and self.inline.keys().isdisjoint(points):
                yield from ((first, second, number) for first, second in combinations(points, 2))
        yield from ((first, second, -1) for first, second in self.inline.values())

    def plates(self) -> Iterator[tuple[int, int, int]]:
        """Each three points of one moving link. Together these triangles cover the link."""
        for link, points in self.on_link.items():
            if link != self.frame:
                yield from combinations(points, 3)

    def legs(self) -> Iterator[tuple[int, int, int, int, int]]:
        """The loops' terms, with actuators locked: loop, unknown, from point, to point, and 1 if it slides.

        A term is a loop's way across a body that turns, or along a slider. Bodies that slide on each other
        turn as one, and so each slider brings one unknown and takes one away.
        """
        _, bodies = locked_bodies(self.chain, self.actuators)
        _, turning = locked_bodies(self.chain, [*self.actuators, *self.undriven.values()])
        turns_with = dict(zip(bodies, turning, strict=True))
        fixed = bodies[self.chain.index(self.frame)]
        still = turns_with[fixed]
        pins = [sorted({bodies[self.chain.index(link)] for link in joint}) for joint in self.chain.joints]
        for loop, crossed in enumerate(_loops(pins, fixed)):
            for body, start, end in crossed:
                if (turn := turns_with[body]) != still:
                    yield loop, turn - (turn > still), start, end, 0
                for unknown, (point, links) in enumerate(self.undriven.items(), max(turning)):
                    # A slider is counted on one side only. A step on the fixed body has no true start.
                    side = max({bodies[self.chain.index(link)] for link in links} - {fixed})
                    tail, head = self.inline.get(point) or self.line_of(point)
                    if body == side and point in (start, end):
                        yield (
                            (loop, unknown, tail, head, 1)
                            if point == start
                            else (loop, unknown, head, tail, 1)
                        )

    def _guide_first(self, slider: Actuator) -> Actuator:
        guide, block = sorted(slider, key=lambda link: (link != self.frame, -self.chain.degree(link)))
        return guide, block

    def _cylinder_ends(self, point: int) -> tuple[int, int] | None:
        links: Joint = self.sliders[point]
        if any(link == self.frame or len(self.on_link[link]) != 2 or not self.pins(link) for link in links):
            return None
        (first,), (second,) = map(self.pins, links)
        return first, second


def _loops(pins: list[list[int]], fixed: int) -> Iterator[list[tuple[int, int, int]]]:
    """Independent loops as steps across bodies, found breadth first. `pins` lists each pin's bodies."""
    ways: dict[int, list[tuple[int, int, int]]] = {}
    reached: dict[int, tuple[int, list[tuple[int, int, int]]]] = {fixed: (0, [])}
    queue = [fixed]
    for body in queue:
        entry, way = reached[body]
        for pin, bodies in enumerate(pins):
            if body not in bodies or (pin == entry and body != fixed):
                continue
            onward = [*way, (body, entry, pin)]
            if pin in ways:
                yield onward + [(other, to, start) for other, start, to in ways[pin]]
                continue
            ways[pin] = onward
            for other in bodies:
                if other not in reached:
                    reached[other] = pin, onward
                    queue.append(other)
