"""What a joint's rows put on its links: a unit wrench for each row, and the side forces that go with them."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from catalog.mechanisms.joints.rows import INPUT, Row
from catalog.mechanisms.mechanism import Input, Mechanism, input_row

FRICTION = "friction"


class Wrench(NamedTuple):
    """A force and a couple on `link`, and their opposites on `other`, in the mechanism's sketch and lengths.

    The force acts at a place in the `carrier`, and turns with the `turner`.
    """

    joint: str
    part: str
    link: str
    other: str
    carrier: str
    turner: str
    at: complex
    force: complex
    couple: float


class Side(NamedTuple):
    """A wrench whose size is a norm of those of two rows, each times a weight."""

    wrench: Wrench
    rows: tuple[int, int]
    weights: tuple[float, float]
    is_round: bool


def wrench_of(row: Row, mechanism: Mechanism) -> Wrench:
    link, other, *_ = row.links
    if row.bearing:
        centre = complex(*mechanism.points[row.bearing.centre])
        return Wrench(
            row.joint, row.part, link, other, link, row.links[-1], centre, row.bearing.force, row.levers[0]
        )
    carrier = block_of(mechanism, row.joint) if row.turning and not row.point else link
    turner, couple = other if row.turning else mechanism.frame, mechanism.size * row.is_angle
    return Wrench(row.joint, row.part, link, other, carrier, turner, row.at, row.direction, couple)


def side_forces(rows: Sequence[Row], mechanism: Mechanism) -> Iterator[Side]:
    """In the order of their rows. Of a pin with many links, each rubs on the one that is placed first."""
    held = (each for each in enumerate(rows) if each[1].part != INPUT)
    for (joint, links), group in groupby(held, key=lambda each: (each[1].joint, each[1].links)):
        own = list(group)
        (first, row), (last, _) = own[0], own[-1]
        if row.bearing:
            wrench = wrench_of(row, mechanism)._replace(
                part="separating", force=row.bearing.apart, couple=0.0
            )
            separating = row.bearing.separating
            wrench = wrench._replace(force=wrench.force if separating >= 0 else -wrench.force)
            yield Side(wrench, (first, first), (abs(separating), 0.0), False)
        elif joint in mechanism.friction:
            # Friction acts the way that an input would drive the joint.
            free = input_row(mechanism, Input(joint, (links[1], links[0])))
            wrench = wrench_of(free, mechanism)._replace(part=FRICTION)
            coefficient, radius, length = mechanism.friction[joint]
            if radius is not None:
                yield Side(wrench, (first, last), (coefficient * radius / mechanism.size,) * 2, True)
            else:
                # The two places take N/2 + M/L and N/2 - M/L, whose sizes sum to the greater of N and 2M/L.
                bending = 2 * mechanism.size / length if length else 0
                yield Side(wrench, (first, last), (coefficient, coefficient * bending), False)


def block_of(mechanism: Mechanism, slider: str) -> str:
    """The link that carries a slider's point, about which its moment is taken."""
    first, second = mechanism.sliders[slider].links
    return first if second == mechanism.frame else second
