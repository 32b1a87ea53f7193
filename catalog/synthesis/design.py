"""What synthesis finds, and the order in which it is given."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Joint, Link
from catalog.mechanisms.as_dict import mechanism_to_dict
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.target import Array, Target

if TYPE_CHECKING:
    from catalog.synthesis.way import Course

DESIGN_FIELDS = (
    *("chain", "links", "joints", "frame", "effector", "actuators", "cylinders", "sliders"),
    *("error", "transmission", "capacity", "full_turn", "drives", "inputs", "mechanism"),
    *("magnification", "built_error", "locks_in_strokes", "point"),
)


class Drive(NamedTuple):
    """What one actuator does over a design's motion.

    Attributes
    ----------
    joint
        The driven joint's name in the design's mechanism.
    least, most
        The ends of its travel, in degrees or lengths from the sketch.
    closed_length
        A cylinder's least length from pin to pin, and otherwise None.
    effort
        Its greatest force or torque under the loads, or None without loads.

    Examples
    --------
    >>> Drive("J1", -30.0, 60.0, None, None).travel
    90.0
    """

    joint: str
    least: float
    most: float
    closed_length: float | None
    effort: float | None

    @property
    def travel(self) -> float:
        return self.most - self.least


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Design:
    """A candidate with dimensions that suit a target. Its figures are measured with the ordinary solver.

    Attributes
    ----------
    chain
        The chain's id, or None if it is not in the catalog.
    links, joints
        The chain's number of links, and its joints.
    frame, effector
        The link that stands still, and the one that does the work.
    actuators, cylinders
        The driven joints, and those of them that slide.
    sliders
        The sliding joints that are not driven.
    error
        That of perfect parts, in the target's unit. For a function it is in the unit of the output.
    magnification
        The error that results if each coordinate of each hole is off by a standard deviation of 1.
    scatter
        The target's standard deviation of those coordinates.
    transmission
        The least transmission angle over the motion, in degrees.
    capacity
        With loads, the sum over the actuators of the greatest effort × the travel.
    full_turn
        Whether its one input can turn all the way round. The limits hold there only if the target asks.
    locks_in_strokes
        With several inputs, whether some mix of them within their ranges locks it. With one it is None.
    drives
        What each actuator does.
    inputs
        A row of input values for each row of the target. For a curve there are the first and the last.
    course
        For `straight` or an `area`, many rows of inputs that keep to that way, and where on it each is.
    mechanism
        An exact sketch.
    point
        The name of the traced point, which is on the end-effector.
    output
        For a tuned function, the link, slider or point's travel that it gives.
    start, before
        For a tuned design: the mechanism that was given, and its figures if it gets through the motion.

    Examples
    --------
    >>> from catalog import assess, example, solve
    >>> four_bar = example("four-bar")
    >>> target = Target(points=solve(four_bar, [0, 60, 120]).points["P"], scatter=0.1)
    >>> design = assess(four_bar, target).design
    >>> round(design.error, 6), round(design.built_error / design.magnification, 6)
    (0.0, 0.1)
    """

    chain: str | None
    links: int
    joints: tuple[Joint, ...]
    frame: Link
    effector: Link
    actuators: tuple[Actuator, ...]
    cylinders: tuple[Actuator, ...]
    sliders: tuple[Actuator, ...]
    error: float
    transmission: float
    capacity: float | None
    full_turn: bool
    drives: tuple[Drive, ...]
    inputs: Array
    mechanism: Mechanism
    magnification: float = 0.0
    scatter: float = 0.0
    locks_in_strokes: bool | None = None
    course: "Course | None" = None
    point: str = "P"
    output: str | None = None
    start: Mechanism | None = None
    before: "Design | None" = None

    @property
    def built_error(self) -> float:
        """The error to expect of real parts: √(error² + (scatter × magnification)²)."""
        return math.hypot(self.error, self.scatter * self.magnification)

    @property
    def moved(self) -> dict[str, float]:
        """For a tuned design, how far each point that moved is from where it was, farthest first."""
        was = self.start.points if self.start else {}
        moves = {name: math.dist(at, self.mechanism.points[name]) for name, at in was.items()}
        least = 1e-9 * self.mechanism.size
        return {
            name: moves[name] for name in sorted(moves, key=moves.__getitem__)[::-1] if moves[name] > least
        }

    def to_dict(self) -> dict[str, Any]:
        """The design as `catalog synthesize --format json` prints it."""
        tuned = {
            "error_before": self.before and self.before.error,
            "moved": self.moved,
            "output": self.output,
        }
        pairs = ("joints", "actuators", "cylinders", "sliders")
        return (
            {name: getattr(self, name) for name in DESIGN_FIELDS}
            | {name: list(map(list, getattr(self, name))) for name in pairs}
            | {
                "drives": [drive._asdict() for drive in self.drives],
                "inputs": self.inputs.tolist(),
                "mechanism": mechanism_to_dict(self.mechanism),
            }
            | ({} if self.start is None else tuned)
        )

    def __repr__(self) -> str:
        return f"<Design {self.chain or f'of {self.links} links'}: error {self.error:.4g}>"


def strokes_of(mechanism: Mechanism, drives: Iterable[Drive]) -> list[tuple[float, float]]:
    """The range that each input needs: its travel, the sketch, and any range that it already has."""
    return [
        (min(drive.least, own[0] if own else 0), max(drive.most, own[1] if own else 0))
        for drive, own in zip_longest(drives, mechanism.ranges)
    ]


def with_ranges(design: Design, target: Target) -> Mechanism:
    """The mechanism with its inputs' ranges, unless it must turn fully. A tuned one has the user's points."""
    mechanism, kept = design.mechanism, (design.start or design.mechanism).points
    ends = () if target.rules.full_turn else strokes_of(mechanism, design.drives)
    return replace(
        mechanism,
        points={name: at for name, at in mechanism.points.items() if name in kept},
        links={link: tuple(name for name in on if name in kept) for link, on in mechanism.links.items()},
        ranges=tuple(each if each[0] < each[1] else None for each in ends),
    )


def ranked(designs: Iterable[Design], target: Target, limit: int | None = None) -> list[Design]:
    """Best first, and each candidate once. The best of each number of links stays, even past the `limit`."""
    good_enough = target.good_enough

    def merit(design: Design) -> tuple[float, ...]:
        if good_enough is None or design.built_error > good_enough:
            return 1, design.built_error, design.links, -design.transmission
        return (
            0,
            design.links if design.capacity is None else design.capacity,
            design.built_error,
            -design.transmission,
        )

    best: dict[object, Design] = {}
    for design in sorted(designs, key=merit):
        sliders = frozenset(map(frozenset, design.sliders))
        best.setdefault((design.joints, design.frame, design.effector, sliders), design)
    order = list(best.values())
    firsts = {design.links: design for design in reversed(order)}.values()
    others = [design for design in order if design not in firsts]
    kept = {*firsts, *others[: None if limit is None else max(limit - len(firsts), 0)]}
    return [design for design in order if design in kept]


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def rounded_text(value: float, digits: int = 4) -> str:
    """So many significant digits, and no exponent for a force or a length of any usual size.

    >>> rounded_text(48613.2), rounded_text(0.012345, 3)
    ('48,610', '0.0123')
    """
    return f"{significant(value, digits):,.12g}"


def is_turn(mechanism: Mechanism, output: str | None) -> bool:
    """Whether a function's output is a link's turn, and not the travel of a slider or a point."""
    return output is None or (output in mechanism.links and output not in mechanism.sliders)


def error_unit(design: Design, target: Target) -> str:
    """The degree sign for a function whose output turns, and otherwise nothing."""
    return "°" * (target.kind == "function" and is_turn(design.mechanism, design.output))


def error_text(design: Design, target: Target, *, built: bool = False) -> str:
    """The error for people, of perfect parts or as `built`. That of a path has its share of the size."""
    if not (error := design.built_error if built else design.error):
        return "0"
    if target.kind == "function":
        return f"{error:.3g}{error_unit(design, target)}"
    return f"{error:.3g} ({100 * error / target.size:.2g}%)"
