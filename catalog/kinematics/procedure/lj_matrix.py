"""The LJ-matrix of Yamamoto, Iwatsuki and Ikeda (2020), section 2: which joint is on which binary link."""

from collections.abc import Iterator
from dataclasses import dataclass

from catalog.kinematics.planning.bodies import Locked


@dataclass(frozen=True, slots=True)
class Bar:
    """A column of the LJ-matrix: part of the truss of `link`, or the bar that stands for an `input` joint."""

    joints: tuple[str, str]
    link: str | None = None
    input: str | None = None


def lj_matrix(locked: Locked) -> tuple[tuple[str, ...], tuple[Bar, ...], tuple[tuple[int, ...], ...]]:
    """The rows' joints, the columns' bars, and the matrix: 1 for a pin, 2 for a slider, negative if known.

    The paper's three rules apply. A link becomes a truss of bars. An input becomes a bar between the far
    ends of its two links. Pins at one point are one joint. A coupling is a binary link, with a pin on each of
    its two links.
    """
    mechanism = locked.mechanism
    ends = {link: [joint.name for joint in joints] for link, joints in locked.joints_of.items()}
    couplings = []
    for row in locked.couplings:
        pins = (row.pin or f"{row.joint}:{row.links[0]}", f"{row.joint}:{row.links[1]}")
        couplings.append(Bar(pins, link=row.joint))
        for link, pin in zip(row.links, pins, strict=False):
            ends[link] += [pin] * (pin not in ends[link])
    for link, joints in ends.items():
        # The last link of an open chain has one joint, and ends at a traced point.
        joints += [point for point in mechanism.links[link] if point not in joints][: max(0, 2 - len(joints))]
    used = {joint for joints in ends.values() for joint in joints}
    names = tuple(name for name in (*mechanism.points, *mechanism.sliders) if name in used)
    names = tuple(dict.fromkeys([*names, *(pin for bar in couplings for pin in bar.joints)]))
    bars = [bar for link, joints in ends.items() for bar in _truss(link, joints)] + couplings
    for given in mechanism.inputs:
        first, second = (
            next((j for j in ends[link] if j != given.joint), given.joint) for link in given.links
        )
        bars.append(Bar((first, second), input=given.joint))
    rows = []
    for name in names:
        entry = (2 if name in mechanism.sliders else 1) * (-1 if name in ends[mechanism.frame] else 1)
        rows.append(tuple(entry if name in bar.joints else 0 for bar in bars))
    return names, tuple(bars), tuple(rows)


def _truss(link: str, joints: list[str]) -> Iterator[Bar]:
    """Each joint is barred to the two before it."""
    for place, joint in enumerate(joints):
        for earlier in joints[max(0, place - 2) : place]:
            yield Bar((earlier, joint), link=link)
