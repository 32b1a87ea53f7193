"""A mechanism with its inputs locked: the rigid bodies and joints that every solving method starts from."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from catalog.errors import InputError
from catalog.mechanisms.joints.pin import Pin
from catalog.mechanisms.joints.rows import Row
from catalog.mechanisms.joints.slider import direction_of
from catalog.mechanisms.mechanism import Mechanism

FRAME = 0
"""The number of the body that holds the frame."""


class Joint(NamedTuple):
    """A pin or a slider. `place` is a pin's scaled position in the sketch, or a slider's unit direction."""

    name: str
    links: tuple[str, ...]
    sliding: bool
    place: complex

    def rows(self, link: str, other: str, sketch: Mechanism) -> list[Row]:
        """Those that hold one of its links on another."""
        kind = sketch.sliders[self.name]._replace(links=(other, link)) if self.sliding else Pin((other, link))
        return kind.rows(self.name, sketch)


class Mount(NamedTuple):
    """How an input holds `link` on `parent`: by `sign` times the input's value.

    A link that can spin on its only pin moves no point. It is held still, and its `input` is None.
    """

    link: str
    parent: str
    joint: Joint
    input: int | None
    sign: int


class Body(NamedTuple):
    """Links that are rigid together at given inputs. Each mount's parent is the root or an earlier link."""

    root: str
    mounts: tuple[Mount, ...]

    @property
    def links(self) -> tuple[str, ...]:
        return (self.root, *(mount.link for mount in self.mounts))


class Locked:
    """A mechanism as bodies and joints, centred and divided by its size so that units do not matter."""

    def __init__(self, mechanism: Mechanism) -> None:
        if mechanism.contacts:
            raise InputError(
                "a contact has no profile to follow, so only "
                "`mobility` takes it. Replace it by a link between the centres of curvature.",
                key=f"contacts.{next(iter(mechanism.contacts))}",
            )
        self.mechanism = mechanism
        self.size = mechanism.size
        self.centre = sum(complex(*point) for point in mechanism.points.values()) / len(mechanism.points)
        self.points = {name: self.scaled(complex(*point)) for name, point in mechanism.points.items()}
        self.joints = tuple(self._joints())
        self.couplings = tuple(self._couplings())
        """The rows of the gears, belts, racks and slots, which no closed form knows."""
        self.bodies = tuple(self._bodies())
        self.body_of = {link: number for number, body in enumerate(self.bodies) for link in body.links}

    @cached_property
    def joints_of(self) -> dict[str, list[Joint]]:
        """The joints of each link."""
        found: dict[str, list[Joint]] = {link: [] for link in self.mechanism.links}
        for joint in self.joints:
            for link in joint.links:
                found[link].append(joint)
        return found

    @cached_property
    def joined(self) -> tuple[tuple[int, ...], ...]:
        """The bodies at each joint."""
        return tuple(tuple(dict.fromkeys(self.body_of[link] for link in j.links)) for j in self.joints)

    @cached_property
    def joint_masks(self) -> tuple[int, ...]:
        """`joints_on` as bit masks."""
        return tuple(sum(1 << joint for joint in joints) for joints in self.joints_on)

    @cached_property
    def joints_on(self) -> tuple[tuple[int, ...], ...]:
        """The joints by which each body meets other bodies."""
        found: list[list[int]] = [[] for _ in self.bodies]
        for joint, bodies in enumerate(self.joined):
            for body in bodies if len(bodies) > 1 else ():
                found[body].append(joint)
        return tuple(map(tuple, found))

    @cached_property
    def coupled(self) -> tuple[tuple[int, ...], ...]:
        """For each link of each coupling, a mask of bodies. Once any of them is placed, so is that end."""
        pins = self.mechanism.pins
        return tuple(
            tuple(
                sum({1 << self.body_of[link] for link in links})
                for links in (pins.get(row.pin or "", row.links[:1]), *zip(row.links[1:]))
            )
            for row in self.couplings
        )

    def scaled(self, place: complex) -> complex:
        return (place - self.centre) / self.size

    def link_at(self, joint: int, body: int) -> str:
        """The link of a body that carries a joint."""
        return next(link for link in self.joints[joint].links if self.body_of[link] == body)

    def _joints(self) -> Iterator[Joint]:
        for name, links in self.mechanism.pins.items():
            yield Joint(name, links, False, self.points[name])
        for name, slider in self.mechanism.sliders.items():
            yield Joint(name, slider.links, True, direction_of(slider.angle))

    def _couplings(self) -> Iterator[Row]:
        for name, coupling in self.mechanism.couplings.items():
            for row in coupling.rows(name, self.mechanism):
                # Equal pulleys stay parallel whatever their carrier does, so they need not wait for it.
                yield row if all(row.levers) else row._replace(links=row.links[:2], levers=row.levers[:2])

    def _mounts(self) -> Iterator[Mount]:
        """Every way to hold one link on another."""
        named = {joint.name: joint for joint in self.joints}
        for number, given in enumerate(self.mechanism.inputs):
            first, second = given.links
            yield Mount(second, first, named[given.joint], number, 1)
            yield Mount(first, second, named[given.joint], number, -1)
        sliders = self.mechanism.sliders.values()
        held = [each.links for some in (self.mechanism.inputs, sliders, self.couplings) for each in some]
        busy = {self.mechanism.frame, *(link for links in held for link in links)}
        idle = {link for link, points in self.mechanism.links.items() if len(points) == 1} - busy
        for joint in self.joints:
            parent = min(joint.links, key=lambda link: link in idle)
            for link in joint.links:
                if link in idle and link != parent:
                    yield Mount(link, parent, joint, None, 0)

    def _bodies(self) -> Iterator[Body]:
        waiting = list(self._mounts())
        idle = {mount.link for mount in waiting if mount.input is None}
        seen: set[str] = set()
        for root in (self.mechanism.frame, *self.mechanism.links):
            if root in seen or root in idle:
                continue
            seen.add(root)
            mounts = []
            while mount := next((each for each in waiting if each.parent in seen), None):
                if mount.link in seen:
                    raise InputError(
                        f"too many. The others already fix the one at {mount.joint.name}; remove it.",
                        key="inputs",
                    )
                seen.add(mount.link)
                mounts.append(mount)
                waiting = [
                    each for each in waiting if {each.link, each.parent} - seen or each.input != mount.input
                ]
            yield Body(root, tuple(mounts))
