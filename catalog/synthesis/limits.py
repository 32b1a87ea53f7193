"""What every design must keep over its whole motion. Each limit is defined once, as a field of `Limits`."""

# ruff: noqa: RUF009 - `_limit` gives a dataclass field.

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from catalog._arguments import plain
from catalog.errors import InputError
from catalog.synthesis.regions import Array, Box, Region, bounds, checked_region, corners, outside, overlap
from catalog.synthesis.values import brief, number, switch

if TYPE_CHECKING:
    from catalog.synthesis.quantities import Quantities
    from catalog.synthesis.target import Target

_MOST_OBSTACLES = 100
_ABOVE_ZERO = math.ulp(0)
_NAMES = {"angle": "an angle", "effort": "a force or torque"}


@dataclass(frozen=True, kw_only=True)
class Limit:
    """One limit. The judge, the searches, the target file, the page's form and the manual all read this."""

    key: str = ""
    label: str
    meaning: str
    unit: Literal["switch", "angle", "length", "ratio", "effort", "force", "region", "polygons"]
    least: bool = False
    """Whether the measure must be at least the value, and not at most."""
    valid: tuple[float, float] = (_ABOVE_ZERO, math.inf)
    """The least number that may be given, and the first that may not."""
    default: Callable[[Target], Any] | None = None
    default_text: str = "none"
    kinds: tuple[str, ...] = ()
    """The kinds of target that it goes with, if not with all."""
    needs: Literal["loads", "one input", "several inputs", "cylinders", "start"] | None = None
    measure: Callable[[Quantities, Any], Array] | None = None
    """What is held to the value, which it is given. For a region or polygons, how far things trespass."""
    moves: bool = False
    """Whether the measure changes along the way, and so has a column for each pose."""
    fault: str
    """What is wrong with a design that breaks it, with a place for the amount."""

    @property
    def is_length(self) -> bool:
        return self.unit in ("length", "region", "polygons")

    def excess(self, quantities: Quantities, value: Any) -> Array:
        """By how much each thing that is measured breaks the limit. Below zero, it has room to spare."""
        measured = self.measure(quantities, value) if self.measure else np.empty(0)
        if self.unit in ("region", "polygons"):
            return measured
        return np.asarray(value - measured if self.least else measured - value)

    def scale(self, target: Target) -> float:
        """An excess that is large, so that those of different limits can be weighed against each other."""
        if self.unit in ("effort", "force"):
            return float(getattr(target.rules, self.key))
        return target.size if self.is_length else 60.0 if self.unit == "angle" else 1.0

    def refusal(self, excess: float) -> str:
        """
        >>> LIMITS["transmission"].refusal(2.5)
        'transmission by 2.5° (the transmission angle falls too low)'
        """
        amount = "" if self.unit == "switch" else f" by {excess:.3g}{'°' * (self.unit == 'angle')}"
        return f"{self.key}{amount} ({self.fault})"

    def checked(self, given: Any) -> Any:
        key = f"limits.{self.key}"
        if self.unit == "switch":
            return switch(key, given)
        if self.unit == "region":
            return checked_region(key, given)
        if self.unit == "polygons":
            return _polygons(key, given)
        if not self.valid[0] <= (value := number(key, given, largest=math.inf)) < self.valid[1]:
            raise InputError(f"give {self._wanted}, not {value:g}.", key=key)
        return value

    def to_dict(self) -> dict[str, Any]:
        """What a form or a table shows."""
        shown = {name: getattr(self, name) for name in ("key", "label", "meaning", "unit", "least", "needs")}
        return shown | {"default": self.default_text, "kinds": list(self.kinds)}

    @property
    def _wanted(self) -> str:
        (low, high), name = self.valid, _NAMES.get(self.unit, f"a {self.unit}")
        if low == 0:
            return f"{name} of 0 or more" if high == math.inf else f"{name} from 0 to below {high:g}"
        top = "" if high == math.inf else f" and {'below' if high == round(high) else 'at most'} {high:g}"
        return f"{name} above {round(low):g}{top}"


def _limit(**definition: Any) -> Any:
    return field(default=None, metadata={"limit": Limit(**definition)})


def _trespasses(seen: Quantities, obstacles: tuple[Region, ...]) -> Array:
    return np.array([overlap(body, obstacle) for body in seen.bodies() for obstacle in obstacles])


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What every design must keep over its whole motion: the `[limits]` of a target.

    None stands for the default. Lengths are in the target's unit, and angles in degrees. A region is two
    opposite corners of a box, or three or more corners of a polygon in their order round it.

    Attributes
    ----------
    {attributes}

    Examples
    --------
    >>> Limits(transmission=40, pivots=[[0, 50], [100, 20]]).pivots
    ((0.0, 20.0), (100.0, 50.0))
    """

    full_turn: bool | None = _limit(
        label="The input turns all the way round",
        meaning="The input turns all the way round.",
        unit="switch",
        default=lambda target: target.is_closed,
        default_text="true for a closed curve",
        needs="one input",
        fault="the input cannot turn all the way round",
    )
    transmission: float | None = _limit(
        label="Least transmission",
        meaning="The least transmission angle, in degrees.",
        unit="angle",
        least=True,
        valid=(0, 90),
        default=lambda target: 30,
        default_text="30°",
        measure=lambda seen, _: seen.angles,
        moves=True,
        fault="the transmission angle falls too low",
    )
    longest: float | None = _limit(
        label="Longest link",
        meaning="The greatest distance between two points of one link, the frame included.",
        unit="length",
        default=lambda target: 3 * target.size,
        default_text="3 × size",
        measure=lambda seen, _: seen.spans(),
        fault="a link is too long",
    )
    shortest: float | None = _limit(
        label="Shortest link",
        meaning="The least distance between two pins of one link. Two pivots may also be at the same place.",
        unit="length",
        least=True,
        valid=(0, math.inf),
        default=lambda target: target.size / 20,
        default_text="size / 20",
        measure=lambda seen, _: seen.pin_spans(),
        fault="two pins of a link are too close",
    )
    pivots: Region | None = _limit(
        label="Region of the pivots",
        meaning="A region that holds the frame's pins.",
        unit="region",
        measure=lambda seen, region: outside(region, seen.pivots()),
        fault="a pivot is outside its region",
    )
    box: Region | None = _limit(
        label="Region of all pins",
        meaning="A region that holds every pin.",
        unit="region",
        measure=lambda seen, region: outside(region, seen.pins()),
        moves=True,
        fault="a pin leaves its region",
    )
    effector_pins: Region | None = _limit(
        label="Region of the end-effector's pins",
        meaning="A region that holds the end-effector's pins, in the axes of the pose.",
        unit="region",
        kinds=("poses",),
        measure=lambda seen, region: outside(region, seen.effector_pins()),
        fault="a pin of the end-effector is outside its region",
    )
    obstacles: tuple[Region, ...] | None = _limit(
        label="Obstacles",
        meaning="Regions that the outline and the hull of each moving link stay out of. They may touch.",
        unit="polygons",
        measure=_trespasses,
        moves=True,
        fault="a part runs into an obstacle",
    )
    stroke_ratio: float | None = _limit(
        label="Stroke ratio",
        meaning="A cylinder's greatest pin-to-pin length over its least.",
        unit="ratio",
        valid=(math.nextafter(1, 2), math.inf),
        default=lambda target: 1.8,
        default_text="1.8",
        needs="cylinders",
        measure=lambda seen, _: seen.stroke_ratios(),
        fault="a cylinder's stroke is too long for its barrel",
    )
    stroke_transmission: float | None = _limit(
        label="Least transmission in the strokes",
        meaning="The least transmission angle with the inputs anywhere in their ranges, in degrees.",
        unit="angle",
        least=True,
        valid=(0, 90),
        needs="several inputs",
        fault="some mix of the strokes comes too near a lock",
    )
    effort: float | None = _limit(
        label="Greatest effort",
        meaning="The greatest force or torque of an actuator under the loads.",
        unit="effort",
        needs="loads",
        measure=lambda seen, _: seen.efforts,
        moves=True,
        fault="an actuator must be too strong",
    )
    pull: float | None = _limit(
        label="A cylinder's pull, over its push",
        meaning="The part of its push that a cylinder can pull. Effort and capacity divide a pull by this.",
        unit="ratio",
        valid=(_ABOVE_ZERO, math.nextafter(1, 2)),
        default=lambda target: 1,
        default_text="1",
        needs="loads",
        fault="a cylinder must pull too hard",
    )
    width: float | None = _limit(
        label="Widest link",
        meaning="The greatest width of a moving link: the least height of the triangle of any three pins.",
        unit="length",
        measure=lambda seen, _: seen.widths(),
        fault="a link is too wide",
    )
    clearance: float | None = _limit(
        label="Clearance of the traced point",
        meaning="The least distance from the traced point to a pin that is not the end-effector's.",
        unit="length",
        least=True,
        kinds=("curve", "points", "poses", "area"),
        measure=lambda seen, _: seen.clearances(),
        moves=True,
        fault="a pin comes too near the traced point",
    )
    tilt: float | None = _limit(
        label="Greatest tilt",
        meaning="By how many degrees the end-effector may turn beyond the two poses that it is between.",
        unit="angle",
        valid=(_ABOVE_ZERO, 90),
        kinds=("poses",),
        measure=lambda seen, _: seen.tilts(),
        moves=True,
        fault="the end-effector tips too far between two poses",
    )
    pin_force: float | None = _limit(
        label="Greatest pin force",
        meaning="The greatest force between a pin and a link under the loads.",
        unit="force",
        needs="loads",
        measure=lambda seen, _: seen.pin_forces(),
        moves=True,
        fault="a pin carries too much",
    )
    move: float | None = _limit(
        label="Farthest move",
        meaning="How far any point of your own design may move from where it is sketched.",
        unit="length",
        needs="start",
        measure=lambda seen, _: seen.moves(),
        fault="a point moves too far from the sketch",
    )

    def __post_init__(self) -> None:
        for key, limit in LIMITS.items():
            if (given := getattr(self, key)) is not None:
                object.__setattr__(self, key, limit.checked(given))


LIMITS = {each.name: replace(each.metadata["limit"], key=each.name) for each in fields(Limits)}

Limits.__doc__ = (Limits.__doc__ or "").replace(
    "{attributes}",
    "\n    ".join(
        f"{key}\n        {limit.meaning}" + f" The default is {limit.default_text}." * bool(limit.default)
        for key, limit in LIMITS.items()
    ),
)


@dataclass(frozen=True, kw_only=True)
class Rules(Limits):
    """Limits with every default filled in. Each region is a box, which for a polygon is the one round it."""

    full_turn: bool
    transmission: float
    longest: float
    shortest: float
    stroke_ratio: float
    pull: float
    pivots: Box | None
    box: Box | None
    effector_pins: Box | None
    obstacles: tuple[Region, ...]
    """Each with all its corners, anticlockwise."""
    polygons: Mapping[str, Region]
    """The same for the regions that are no boxes, by their keys."""

    @classmethod
    def of(cls, target: Target) -> Rules:
        values, polygons = {}, {}
        for key, limit in LIMITS.items():
            given = getattr(target.limits, key)
            values[key] = limit.default(target) if given is None and limit.default else given
            if given and limit.unit == "region" and len(given) > 2:
                values[key], polygons[key] = bounds(given), corners(given)
        values["obstacles"] = tuple(map(corners, values["obstacles"] or ()))
        return cls(**values, polygons=polygons)

    def in_force(self) -> list[tuple[Limit, Any]]:
        """Each limit that has a value, with that value. A polygon is itself here."""
        values = {key: self.polygons.get(key, getattr(self, key)) for key in LIMITS}
        return [(LIMITS[key], value) for key, value in values.items() if value not in (None, ())]


def _polygons(key: str, given: Any) -> tuple[Region, ...]:
    shapes = plain(given)
    one_polygon = isinstance(shapes, tuple) and any(
        isinstance(each, tuple) and any(isinstance(part, int | float) for part in each) for each in shapes
    )
    if not isinstance(shapes, tuple) or one_polygon:
        raise InputError(
            f"give a list of polygons, such as [[[0, 0], [4, 0], [4, 3]]] for one, not {brief(given)}.",
            key=key,
        )
    if len(shapes) > _MOST_OBSTACLES:
        raise InputError(f"there are {len(shapes):,}, and the limit is {_MOST_OBSTACLES}.", key=key)
    return tuple(checked_region(key, each, f"number {n}: ", solid=True) for n, each in enumerate(shapes, 1))
