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
    ) -> None:
        self.chain, self.frame, self.actuators, self.effector = chain, frame, actuators, effector
        self.sliders = {self.joint_of(cylinder): cylinder for cylinder in cylinders}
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

    def joint_of(self, actuator: Actuator) -> int:
        return next(point for point, joint in enumerate(self.chain.joints) if set(actuator) <= set(joint))

    def pins(self, link: Link) -> list[int]:
        """A link's points, without those that only mark a slider."""
        return [point for point in self.on_link[link] if point not in self.sliders]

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

    def legs(self) -> Iterator[tuple[int, int, int, int]]:
        """Each loop's way across each moving body, with actuators locked: loop, body, from pin, to pin."""
        _, bodies = locked_bodies(self.chain, self.actuators)
        fixed = bodies[self.chain.index(self.frame)]
        pins = [sorted({bodies[self.chain.index(link)] for link in joint}) for joint in self.chain.joints]
        for loop, crossed in enumerate(_loops(pins, fixed)):
            yield from ((loop, body - (body > fixed), a, b) for body, a, b in crossed if body != fixed)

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
