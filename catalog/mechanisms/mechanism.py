"""The one mechanism type: links, sketched in one assembled pose."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import combinations
from types import MappingProxyType
from typing import Any, NamedTuple

from catalog._arguments import require
from catalog.chains.chain import Chain, Link
from catalog.errors import InputError
from catalog.mechanisms.joints import COUPLINGS, KINDS, Coupling
from catalog.mechanisms.joints.belt import Belt
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.pin import Pin
from catalog.mechanisms.joints.rack import Rack
from catalog.mechanisms.joints.rows import JointKind, ListedKind, Row
from catalog.mechanisms.joints.slider import Contact as Contact
from catalog.mechanisms.joints.slider import Slider as Slider
from catalog.mechanisms.joints.slot import Slot
from catalog.mechanisms.loading import (
    METRES,
    AnySpring,
    Damper,
    Friction,
    Load,
    Mass,
    checked_damper,
    checked_friction,
    checked_load,
    checked_mass,
    checked_spring,
)
from catalog.mechanisms.values import Point as Point
from catalog.mechanisms.values import finite_number, known_name, record, short, two_names, two_numbers

MAX_LINKS = 500
MAX_POINTS = 2000
MAX_PAIRS = 1500
_MAX_NAME = 200
_COINCIDENT = 1e-9
# So many units in the last place may add up in one loop. Beyond the most, a sketch is taken as it stands.
_ROUNDINGS, _MOST_ROUNDING = 10, 1e-5


class Input(NamedTuple):
    """A pin or a slider that is driven.

    Its value is how far the second link has moved on the first since the sketch: in degrees anticlockwise
    for a pin, and in lengths along its direction for a slider.

    Attributes
    ----------
    joint : str
        The name of the point or of the slider.
    links : tuple of str
        The two links between which the actuator acts.

    Examples
    --------
    >>> from catalog import example
    >>> example("four-bar").inputs
    (Input(joint='O', links=('ground', 'crank')),)
    """

    joint: str
    links: tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """A linkage with dimensions, sketched in one assembled pose.

    The fields are the tables of a mechanism file. They are checked here, and cannot be changed afterwards,
    so use `dataclasses.replace` to make a variant. All lengths are in one unit of your choice.

    Attributes
    ----------
    name : str
        A title for drawings and messages.
    frame : str
        The link that does not move.
    points : mapping of str to (float, float)
        Each point's place in the sketch. A point on two or more links is a pin, and any other is traced.
    links : mapping of str to tuple of str
        The points that each link carries.
    lengths : mapping of (str, str) to float
        Exact distances between points of one link, which correct a rough sketch.
    sliders : mapping of str to Slider
        The prismatic joints.
    contacts : mapping of str to Contact
        Higher pairs with no profile, which only `mobility` takes.
    gears : mapping of str to Gear
        The pairs of gears in mesh.
    belts : mapping of str to Belt
        The belts, chains and cables.
    racks : mapping of str to Rack
        The racks with their pinions.
    slots : mapping of str to Slot
        The curved slots and cams.
    inputs : tuple of Input
        The driven joints, one for each degree of freedom.
    ranges : tuple
        For each input, its least and greatest value or None. It is empty if no input has a range.
    unit : str or None
        The unit of length: "m", "cm", "mm", "in" or "ft". With it, forces are in newtons.
    gravity : (float, float) or None
        The acceleration of gravity, in m/s² if there is a `unit`.
    masses : mapping of str to Mass
        The mass of each link that has one.
    loads : mapping of str to Load
        Constant forces and torques.
    springs : mapping of str to Spring, Strut or TorsionSpring
        The springs and gas struts.
    dampers : mapping of str to Damper
        The dampers.
    friction : mapping of str to Friction
        The friction in each pin or slider that has some.
    speeds : mapping of str to float
        The inputs' own rates per second, by their joints. The default sweep keeps these in step, and holds
        any other input still.

    Examples
    --------
    >>> lever = Mechanism(
    ...     frame="ground",
    ...     points={"O": (0, 0), "T": (30, 40)},
    ...     links={"ground": ("O",), "arm": ("O", "T")},
    ...     inputs=(Input("O", ("ground", "arm")),),
    ... )
    >>> dict(lever.pins), lever.size
    ({'O': ('ground', 'arm')}, 50.0)
    """

    name: str = ""
    frame: str
    points: Mapping[str, Point]
    links: Mapping[str, tuple[str, ...]]
    lengths: Mapping[tuple[str, str], float] = field(default_factory=dict)
    sliders: Mapping[str, Slider] = field(default_factory=dict)
    contacts: Mapping[str, Contact] = field(default_factory=dict)
    gears: Mapping[str, Gear] = field(default_factory=dict)
    belts: Mapping[str, Belt] = field(default_factory=dict)
    racks: Mapping[str, Rack] = field(default_factory=dict)
    slots: Mapping[str, Slot] = field(default_factory=dict)
    inputs: tuple[Input, ...] = ()
    ranges: tuple[tuple[float, float] | None, ...] = ()
    unit: str | None = None
    gravity: Point | None = None
    masses: Mapping[str, Mass] = field(default_factory=dict)
    loads: Mapping[str, Load] = field(default_factory=dict)
    springs: Mapping[str, AnySpring] = field(default_factory=dict)
    dampers: Mapping[str, Damper] = field(default_factory=dict)
    friction: Mapping[str, Friction] = field(default_factory=dict)
    speeds: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"this must be text in quotes, not {self.name!r}.", key="name")
        self._freeze(
            "points", {name: two_numbers(key, at) for key, name, at in self._entries("points", MAX_POINTS)}
        )
        self._freeze(
            "links", {name: self._carried(key, on) for key, name, on in self._entries("links", MAX_LINKS)}
        )
        known_name("frame", self.frame, self.links, "link")
        for section, kind in KINDS.items():
            entries = self._entries(section, MAX_PAIRS)
            self._freeze(
                section, {name: record(key, value, kind).checked(key, self) for key, name, value in entries}
            )
        self._check_pins()
        self._check_connected()
        self._freeze("lengths", dict(map(self._length, self.lengths.items())))
        object.__setattr__(
            self, "inputs", tuple(self._input(n, *each) for n, each in enumerate(self.inputs, 1))
        )
        object.__setattr__(self, "ranges", self._ranges())
        self._freeze("speeds", self._speeds())
        self._check_loading()

    @cached_property
    def size(self) -> float:
        """The diagonal of the box round the sketch. Tolerances are relative to it."""
        places = [*self.points.values(), *(at for _, joint in listed_joints(self) for at in joint.places)]
        return math.hypot(*(max(axis) - min(axis) for axis in zip(*places, strict=True))) or 1.0

    @cached_property
    def pins(self) -> Mapping[str, tuple[str, ...]]:
        """The links of each point that is a joint."""
        carriers: dict[str, tuple[str, ...]] = dict.fromkeys(self.points, ())
        for link, points in self.links.items():
            for point in points:
                carriers[point] += (link,)
        return MappingProxyType({point: links for point, links in carriers.items() if len(links) > 1})

    @cached_property
    def couplings(self) -> Mapping[str, Coupling]:
        """The gears, belts, racks and slots together, by their names."""
        return MappingProxyType(
            {name: each for key in COUPLINGS for name, each in getattr(self, key).items()}
        )

    def to_chain(self) -> Chain:
        """The kinematic chain, with each slider as a joint and each coupling as a binary link of its name.

        A link named "3" becomes the link 3.
        """
        if self.contacts:
            raise InputError(
                "a chain has lower pairs only, and no contact.", key=f"contacts.{next(iter(self.contacts))}"
            )

        def own(link: str) -> Link:
            return int(link) if re.fullmatch("0|[1-9][0-9]{0,8}", link) else link

        pins, others = dict(self.pins), [slider.links for slider in self.sliders.values()]
        for name, coupling in self.couplings.items():
            (row,) = coupling.rows(name, self)
            while name in self.links:
                name += "'"
            if row.pin is not None and row.pin in self.pins:
                pins[row.pin] += (name,)
            others += [(link, name) for link in row.links[row.pin in self.pins : 2]]
        return Chain(map(own, joint) for joint in (*pins.values(), *others))

    def __hash__(self) -> int:
        return hash((self.frame, frozenset(self.points.items())))

    def __copy__(self) -> "Mechanism":
        """The values have been checked, and cannot change."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return _rebuild, ({name: dict(v) if isinstance(v, Mapping) else v for name, v in values.items()},)

    def __repr__(self) -> str:
        return f"<Mechanism {self.name!r}: {len(self.links)} links, {len(self.points)} points>"

    def _repr_svg_(self) -> str:
        # Jupyter's hook, and the one import against the flow of the layers.
        from catalog.drawing.notebook import mechanism_svg

        return mechanism_svg(self)

    def _freeze(self, section: str, table: dict[Any, Any]) -> None:
        object.__setattr__(self, section, MappingProxyType(table))

    def _entries(self, section: str, most: int) -> list[tuple[str, str, Any]]:
        """The key as errors give it, the name and the value of each entry."""
        table = getattr(self, section)
        if not isinstance(table, (dict, MappingProxyType, Mapping)):
            raise InputError(f"this must be a table of names, not {short(table)}.", key=section)
        if len(table) > most:
            raise InputError(f"there are {len(table):,}, and the limit is {most:,}.", key=section)
        if not table and section in ("points", "links"):
            raise InputError(
                "there are none yet. A mechanism needs points, and links that carry them.", key=section
            )
        for name in table:
            if not isinstance(name, str) or not 0 < len(name) <= _MAX_NAME:
                raise InputError(
                    f"a name is text of 1 to {_MAX_NAME} characters, not {short(name)}.", key=section
                )
        return [(f"{section}.{name}", name, value) for name, value in table.items()]

    def _carried(self, key: str, points: Any) -> tuple[str, ...]:
        if not isinstance(points, list | tuple):
            raise InputError(f'{key}: give a list of points, such as ["A", "B"], not {short(points)}.')
        for point in points:
            known_name(key, point, self.points, "point")
        if len(set(points)) < len(points):
            raise InputError(f"point {max(points, key=points.count)!r} is listed twice.", key=key)
        return tuple(points)

    def _check_pins(self) -> None:
        if loose := self.points.keys() - {point for points in self.links.values() for point in points}:
            raise InputError("it is on no link. Add it to one, or remove it.", key=f"points.{min(loose)}")
        named = dict.fromkeys(self.points, "a point")
        for section in ("sliders", *COUPLINGS):
            if shared := named.keys() & getattr(self, section).keys():
                name = min(shared)
                raise InputError(
                    f"{named[name]} has this name too. Rename one of them.", key=f"{section}.{name}"
                )
            named |= dict.fromkeys(getattr(self, section), f"one of the {section}")
        pairs = sum(len(links) - 1 for links in self.pins.values()) + len(listed_joints(self))
        if pairs > MAX_PAIRS:
            raise InputError(
                f"their joints make {pairs:,} pairs, and the limit is {MAX_PAIRS:,}.", key="links"
            )
        # Two pivots of the frame may share an axis.
        for link in (link for link in self.links if link != self.frame):
            for first, second in combinations((point for point in self.links[link] if point in self.pins), 2):
                if math.dist(self.points[first], self.points[second]) <= _COINCIDENT * self.size:
                    raise InputError(
                        f"it coincides with {first}, another pin of link {link}. "
                        "Move it, or use one point for both.",
                        key=f"points.{second}",
                    )

    def _check_connected(self) -> None:
        joints = list(map(set, _joined_links(self)))
        joined = {self.frame}
        while fresh := set().union(*(joint for joint in joints if joint & joined)) - joined:
            joined |= fresh
        if len(self.links) < 2:
            raise InputError("there is only the frame. Add a link that moves.", key="links")
        for link in self.links:
            if link not in joined:
                raise InputError(
                    "nothing joins it to the frame. Give it a point of another link.", key=f"links.{link}"
                )

    def _length(self, entry: tuple[Any, Any]) -> tuple[tuple[str, str], float]:
        ends, length = entry
        if not isinstance(ends, tuple) or len(ends) != 2:
            raise InputError(f"a key is a pair of points, not {short(ends)}.", key="lengths")
        key = f"lengths.{ends[0]}-{ends[1]}"
        first, second = (known_name(key, end, self.points, "point") for end in ends)
        if first == second or not any(first in points and second in points for points in self.links.values()):
            raise InputError("these are not two points of one link.", key=key)
        if finite_number(key, length) <= 0:
            raise InputError(f"a length is above 0, not {length}.", key=key)
        if self.lengths.get((second, first), length) != length:
            raise InputError(f"{second}-{first} gives it another value. Remove one of them.", key=key)
        return (first, second), float(length)

    def _input(self, number: int, joint: Any, links: Any) -> Input:
        key = f"inputs[{number}]"
        known_name(f"{key}.joint", joint, {**self.points, **self.sliders}, "point or slider")
        joined = self.sliders[joint].links if joint in self.sliders else self.pins.get(joint)
        if joined is None:
            raise InputError(f"{joint} is on one link only, so it is no joint.", key=f"{key}.joint")
        if links is None and len(joined) == 2:
            links = sorted(joined, key=lambda link: link != self.frame)
        if links is None or not set(two_names(f"{key}.links", links, self.links, "link")) <= set(joined):
            raise InputError(
                f"give two of the links that {joint} joins: {', '.join(joined)}.", key=f"{key}.links"
            )
        return Input(joint, (links[0], links[1]))

    def _ranges(self) -> tuple[tuple[float, float] | None, ...]:
        if not isinstance(self.ranges, list | tuple) or len(self.ranges) not in (0, len(self.inputs)):
            raise InputError(
                f"give (low, high) or None for each of the {len(self.inputs)} inputs, or nothing.",
                key="ranges",
            )
        ranges = tuple(_range(f"inputs[{n}].range", each) for n, each in enumerate(self.ranges, 1))
        return ranges if any(ranges) else ()

    def _speeds(self) -> dict[str, float]:
        """Those of joints that are no longer driven go, so that `replace` may change the inputs."""
        if not isinstance(self.speeds, Mapping):
            raise InputError("give a speed by the name of each input's joint.", key="speeds")
        return {
            each.joint: finite_number(f"inputs[{n}].speed", self.speeds[each.joint])
            for n, each in enumerate(self.inputs, 1)
            if each.joint in self.speeds
        }

    def _check_loading(self) -> None:
        if self.unit not in (None, *METRES):
            raise InputError(f"this is one of {', '.join(METRES)}, not {short(self.unit)}.", key="unit")
        if self.gravity is not None:
            object.__setattr__(self, "gravity", two_numbers("gravity", self.gravity))
        for key, link, _ in self._entries("masses", MAX_LINKS):
            known_name(key, link, self.links, "link")
        for section, checked in (
            ("masses", checked_mass),
            ("loads", checked_load),
            ("springs", checked_spring),
            ("dampers", checked_damper),
            ("friction", checked_friction),
        ):
            entries = self._entries(section, MAX_POINTS)
            self._freeze(section, {name: checked(key, value, self) for key, name, value in entries})


def require_mechanism(mechanism: object) -> None:
    require(mechanism, Mechanism, "read_mechanism, example or sketch_mechanism")


def refuse_couplings(mechanism: Mechanism, work: str) -> None:
    """Raise an InputError that names the first gear, belt, rack or slot, which some work cannot take."""
    for section in COUPLINGS:
        for name in getattr(mechanism, section):
            raise InputError(
                f"{work} takes pins and sliders only, and no {section}.", key=f"{section}.{name}"
            )


def rounding(mechanism: Mechanism) -> float:
    """How far floating point may have changed a length, as a part of the size: more, far from the origin."""
    return rounding_at(max(max(map(abs, at)) for at in mechanism.points.values()), mechanism.size)


def rounding_at(distance: float, size: float) -> float:
    return min(_ROUNDINGS * math.ulp(distance) / size, _MOST_ROUNDING)


def loose_ends(mechanism: Mechanism) -> str:
    """A sentence on the moving links that hang by one joint, which often shows a slip; or nothing."""
    counts = Counter(link for links in _joined_links(mechanism) for link in links)
    loose = [link for link, count in counts.items() if count == 1 and link != mechanism.frame]
    return f" Only one joint holds {short(', '.join(loose))[1:-1]}." if loose else ""


def listed_joints(mechanism: Mechanism) -> list[tuple[str, ListedKind]]:
    """Every joint but the pins, with its name."""
    return [entry for section in KINDS for entry in getattr(mechanism, section).items()]


def all_joints(mechanism: Mechanism) -> list[tuple[str, JointKind]]:
    return [*((point, Pin(links)) for point, links in mechanism.pins.items()), *listed_joints(mechanism)]


def input_row(mechanism: Mechanism, given: Input) -> Row:
    """The row whose gap is an input's value."""
    return mechanism.sliders.get(given.joint, Pin(given.links)).input_row(given.joint, given.links[::-1])


def _joined_links(mechanism: Mechanism) -> list[tuple[str, ...]]:
    return [joint.joined(mechanism) for _, joint in all_joints(mechanism)]


def _rebuild(values: dict[str, Any]) -> Mechanism:
    return Mechanism(**values)


def _range(key: str, value: Any) -> tuple[float, float] | None:
    if value is None:
        return None
    low, high = two_numbers(key, value, "[low, high]")
    if low >= high:
        raise InputError(f"the first end must be below the second, and [{low:g}, {high:g}] is not.", key=key)
    if not low <= 0 <= high:
        raise InputError(
            f"[{low:g}, {high:g}] leaves out the sketch. An input is counted from there, so include 0.",
            key=key,
        )
    return low, high
