"""A target made ready for the search: scaled, thinned to several levels, and with margins on its limits."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from catalog._native.packs import WIDTH
from catalog.synthesis import regions
from catalog.synthesis.search import goal
from catalog.synthesis.search.extra_table import Convex, Requirements
from catalog.synthesis.search.regions import CORNER_COUNT, CORNERS_AT, REGION_MARGIN
from catalog.synthesis.search.topology import Topology
from catalog.synthesis.target import Array, Target

Places = NDArray[np.complex128]

MARGIN = 2e-4
"""How far inside its limits a design is aimed, as least squares leaves it a little outside its aim."""
_LEAST_TRANSMISSION = 0.5
_EFFORT_MARGIN, _TILT_MARGIN = 0.98, 0.99
_WATCHED = 96
_LEFT_BY_ROUNDING = 0.03
_SITES = 21
# A polygon with more corners gives way to a plainer one round it, which is at most about so much larger.
_FEW_CORNERS, _COARSENESS = 16, 2e-3
_EXACT = 3e-13
_LEAST_CAPACITY = 1e-3
_MOST_LAPS, _SAME_LAP = 12, 0.02
# For each level: the poses over the motion, the most rows, and how closely the outline follows a curve.
_LEVELS = ((24, 16, 2e-3), (40, 32, 2e-4), (72, 64, 1e-5), (192, 192, 1e-7))
MOST_UNTIMED = 48
"""Each untimed row is one more unknown, so the search takes no more than these."""


class Problem:
    """`rotary` says whether the input turns or slides, which is what its timing and its effort measure.

    With a `spacing` the parts must stack, and no two points come nearer than that.
    """

    def __init__(self, target: Target, *, rotary: bool, spacing: float | None = None) -> None:
        self.target, self.rotary, self.spacing = target, rotary, spacing
        rows, function = target.rows, target.kind == "function"
        places = np.zeros(len(rows), dtype=complex) if function else rows[:, 0] + 1j * rows[:, 1]
        self.centre, self.size = complex(places.mean()), target.size
        if target.round:
            self.centre = complex(np.round(self.centre / target.round) * target.round)
        self.unit = math.degrees(1) if rotary else self.size
        """What the input's 1 is in the user's terms."""
        self.error_unit = math.degrees(1) if function else self.size
        # Capacity ranks every design within the tolerance, so with loads nearly all of it counts.
        spent = 0.5 if target.loads is None else 0.9
        self.enough = max(_EXACT, spent * (target.good_enough or 0) / self.error_unit)
        loads = np.zeros((1, 2)) if target.loads is None else np.array(target.loads)
        self.least_capacity = _LEAST_CAPACITY * float(np.hypot(*loads.T).max())
        """A capacity below this is as good as none. It is 0 without loads."""
        self.places: Places = (places - self.centre) / self.size
        self.angles = np.radians(rows[:, -1]) if function or target.kind == "poses" else np.zeros(len(rows))
        timing = rows[:, 0] if function else target.timing
        self.timing = None if timing is None else (np.array(timing) - np.array(timing)[0]) / self.unit
        self.kind = {"points": goal.POINTS, "poses": goal.POSES, "function": goal.FUNCTION}.get(
            target.kind, goal.LOOP if target.is_closed and rotary else goal.ARC
        )
        self.untimed = target.kind != "curve" and timing is None
        self.searched = _spaced(len(rows), MOST_UNTIMED)
        self.inputs = len(self.searched) if self.untimed else 2
        self.full_turn = rotary and (target.rules.full_turn or self.kind == goal.LOOP)
        self.step = (target.round or 0) / self.size
        # What rounding will leave is like a small scatter. With loads, that would hide the tolerance.
        left = _LEFT_BY_ROUNDING * self.step * (target.loads is None)
        self.table = self._table(math.hypot(target.scatter / self.size, left), MARGIN)
        self.requirements = self._wishes()

    @cached_property
    def rounding_table(self) -> Array:
        """A round length or a pivot on the grid may lie just on its limit."""
        table = self._table(self.target.scatter / self.size, -1e-10)
        table[goal.FUNCTION_PIVOTS :][:4] = self.table[goal.FUNCTION_PIVOTS :][:4]
        return table

    def scaled(self, place: tuple[float, float]) -> complex:
        return (complex(*place) - self.centre) / self.size

    @property
    def roomy(self) -> bool:
        """Whether there is room to keep the pivots apart, which the limits do not ask for."""
        rules = self.target.rules
        return rules.pivots is None or math.dist(*rules.pivots) > 4 * rules.shortest

    @property
    def function_pivots(self) -> tuple[complex, complex]:
        """A function does not say where it stands, so it takes the middle of any box that it must keep to."""
        rules = self.target.rules
        if self.kind != goal.FUNCTION or (box := rules.pivots or rules.box) is None:
            return 0, 1
        low, high = map(self.scaled, box)
        half = (1 if (high - low).real >= 1 else (high - low) / abs(high - low)) / 2
        if not (rules.polygons or rules.obstacles or self.step):
            return (low + high) / 2 - half, (low + high) / 2 + half
        shares = np.linspace(0, 1, _SITES)
        firsts = (low + (high - low).real * shares + 1j * (high - low).imag * shares[:, None]).ravel()
        firsts = (firsts / self.step).round() * self.step if self.step else firsts
        ways = np.array([1, 1j]) if self.step else np.exp(1j * np.pi * np.arange(8) / 8)
        pairs = np.stack(np.broadcast_arrays(firsts, firsts + ways[:, None]), axis=-1).reshape(-1, 2)
        within = [rules.polygons.get(key, getattr(rules, key)) for key in ("pivots", "box")]
        places = regions.rows_of(pairs)
        beyond = [regions.outside(each, places) for each in within if each]
        beyond += [-regions.outside(each, places) for each in rules.obstacles]
        first, second = pairs[np.max(beyond, axis=(0, 2)).argmin()].tolist()
        return first, second

    def _wishes(self) -> Requirements:
        target, rules = self.target, self.target.rules

        def parts(polygons: Iterable[regions.Region], origin: complex) -> tuple[Convex, ...]:
            convex = (part for each in polygons for part in regions.convex_parts(_coarse(each, self.size)))
            return tuple(tuple((complex(*at) - origin) / self.size for at in part) for part in convex)

        return Requirements(
            forces=bool(self.table[goal.SCATTER] or rules.pin_force),
            width=rules.width is not None,
            obstacles=parts(rules.obstacles, self.centre),
            outline=parts([target.outline] if target.outline and rules.obstacles else [], 0),
            pockets=parts(_pockets(rules.polygons.get("box")), self.centre),
            margin=MARGIN / 4 if rules.obstacles or "box" in rules.polygons else 0.0,
            clearance=rules.clearance / self.size + MARGIN if rules.clearance else 0.0,
            spacing=(self.spacing or 0) / self.size,
            more=bool(rules.polygons or rules.tilt or self.step or self.table[goal.WINDINGS]),
        )

    def _table(self, scatter: float, margin: float) -> Array:
        """`margin` is that of the limits on the sketch."""
        target, rules, table = self.target, self.target.rules, [np.zeros(goal.HEADER)]
        head = table[0]
        head[goal.KIND], head[goal.INPUTS], head[goal.FULL_TURN] = self.kind, self.inputs, self.full_turn
        head[goal.SPAN] = 0 if self.timing is None else self.timing[-1]
        head[goal.LEAST_SINE] = math.sin(math.radians(max(rules.transmission, _LEAST_TRANSMISSION))) + MARGIN
        head[goal.LONGEST] = rules.longest / self.size - margin
        head[goal.SHORTEST] = rules.shortest / self.size + margin
        head[goal.STROKE_RATIO] = 1 + (rules.stroke_ratio - 1) * (1 - 20 * MARGIN)
        head[goal.EFFORT] = _EFFORT_MARGIN * (rules.effort or math.inf) / (self.size if self.rotary else 1)
        head[goal.CAPACITY] = math.inf if self.least_capacity else 0
        head[goal.SCATTER], head[goal.WIDEST] = scatter, (rules.width or 0) / self.size - margin
        head[goal.TILT] = _TILT_MARGIN * math.radians(rules.tilt or 0)
        head[goal.PIN_FORCE] = _EFFORT_MARGIN * (rules.pin_force or 0)
        head[goal.WINDINGS] = self.spacing is not None and self.full_turn
        head[goal.IN_AXES] = bool(rules.effector_pins or rules.tilt or (target.outline and rules.obstacles))
        head[goal.CRAMPED] = bool(rules.pivots and math.dist(*rules.pivots) < rules.shortest)
        head[goal.WATCHED] = _WATCHED
        self._add_region(table, goal.PIVOTS, "pivots", self.centre, margin)
        self._add_region(table, goal.BOX, "box", self.centre, MARGIN)
        self._add_region(table, goal.EFFECTOR_BOX, "effector_pins", 0, MARGIN)
        head[goal.FUNCTION_PIVOTS : goal.FUNCTION_PIVOTS + 4] = np.array(self.function_pivots, complex).view(
            float
        )
        if self.kind == goal.LOOP:
            shape = _along(
                self._outline(_LEVELS[0][2]), np.arange(2 * goal.SHAPE_POINTS) / goal.SHAPE_POINTS % 1
            )
            head[goal.SHAPE_AT :] = np.r_[shape.real, shape.imag]
        for number, fineness in enumerate(_LEVELS):
            at = goal.LEVELS_AT + goal.LEVEL_WIDTH * number
            head[at : at + goal.LEVEL_WIDTH] = self._level(table, *fineness)
        return np.concatenate(table)

    def _add_region(self, table: list[Array], at: int, key: str, origin: complex, margin: float) -> None:
        box, region, shift = getattr(self.target.rules, key), table[0][at:], (origin.real, origin.imag)
        if box is None:
            region[:4] = np.repeat([-math.inf, math.inf], 2)
            return
        low, high = (np.array(box) - shift) / self.size
        inward = np.minimum((high - low) / 2, margin)
        region[:4] = np.concatenate([low + inward, high - inward])
        if polygon := self.target.rules.polygons.get(key):
            corners = (regions.simplified(np.array(polygon)) - shift) / self.size
            region[CORNER_COUNT], region[CORNERS_AT] = len(corners), sum(map(len, table)) - at
            region[REGION_MARGIN] = margin
            table.append(corners.ravel())

    def _level(self, table: list[Array], grid: int, most: int, closeness: float) -> goal.Level:
        """Its lists are added to the table, and it has their places."""

        def stored(values: NDArray[np.generic]) -> int:
            table.append(values.ravel().astype(float))
            return sum(map(len, table[:-1]))

        curve = self.target.kind == "curve"
        outline = self._outline(closeness) if curve else np.array([0, 1j])
        rows = self._curve_rows(outline, most) if curve else self._given_rows(most if most < 192 else 1000)
        path = 0 if curve and (self.kind == goal.LOOP or not self.full_turn) else grid
        probes = path + grid * curve
        each = {goal.POINTS: 2, goal.POSES: 3}.get(self.kind, 1)
        scattered = probes + -(-len(rows) * each // WIDTH) * WIDTH
        end = scattered + (grid if curve else scattered - probes) * bool(table[0][goal.SCATTER])
        steps = np.diff(outline)
        sides = np.c_[outline[:-1].real, outline[:-1].imag, steps.real, steps.imag, np.abs(steps) ** -2]
        marks = np.searchsorted(_shares(outline), np.linspace(0, 1, goal.MARKS + 1), "right") - 1
        at = stored(rows), stored(sides), stored(marks.clip(0, len(steps) - 1))
        return goal.Level(grid, path, probes, scattered, end, len(rows), at[0], len(steps), at[1], at[2])

    def _outline(self, closeness: float) -> Places:
        """The curve with few vertices, but none so far apart that the nearest could be passed by."""
        from shapely import LineString

        places = np.r_[self.places, self.places[:1]] if self.target.is_closed else self.places
        places = _one_lap(places) if self.target.is_closed else places
        line = LineString(np.c_[places.real, places.imag]).simplify(closeness, preserve_topology=False)
        corners: Places = np.array(line.segmentize(line.length / 24).coords) @ np.array([1, 1j])
        return corners[np.r_[True, np.diff(corners) != 0]]

    def _curve_rows(self, outline: Places, count: int) -> Array:
        """Points that crowd where the curve bends, as the error does, each weighted by its stretch of it."""
        loop, fine = self.kind == goal.LOOP, np.linspace(0, 1, 16 * count + 1)
        reach = 0.5 / count
        here, behind, ahead = (
            _along(outline, (fine + way) % 1 if loop else (fine + way).clip(0, 1))
            for way in (0, -reach, reach)
        )
        bends = np.abs(np.angle((ahead - here) * (here - behind).conj()))
        density = np.cumsum(1 + 1.5 * bends)
        density = (density - density[0]) / (density[-1] - density[0])
        evenly = np.arange(count + 1) / (count if loop else count - 1)
        shares = np.interp(evenly[:-1], density, fine)
        borders = np.r_[shares[-1] - 1 if loop else 0, shares, 1]
        weights = np.sqrt((borders[2:] - borders[:-2]) / 4)
        places, none = _along(outline, shares), np.zeros(count)
        return np.column_stack([places.real, places.imag, none, shares, weights, none, none])

    def _given_rows(self, most: int) -> Array:
        chosen = self.searched if self.timing is None else _spaced(len(self.places), most)
        places = self.places[chosen]
        if self.timing is None:
            # Rows at one place, such as poses that only turn, still need inputs of their own.
            shares = 0.9 * _shares(places) + 0.1 * np.linspace(0, 1, len(chosen))
        else:
            shares = self.timing[chosen] / self.timing[-1]
        loads = (
            np.zeros((len(chosen), 2)) if self.target.loads is None else np.array(self.target.loads)[chosen]
        )
        weights = np.full(len(chosen), len(chosen) ** -0.5)
        return np.column_stack([places.real, places.imag, self.angles[chosen], shares, weights, loads])


class Problems:
    """A target for each kind of input, made when it is first needed."""

    def __init__(self, target: Target, spacing: float | None = None) -> None:
        self.target, self.spacing = target, spacing
        self._made: dict[bool, Problem] = {}

    def of(self, topology: Topology) -> Problem:
        return self.of_input(rotary=topology.rotary)

    def of_input(self, *, rotary: bool) -> Problem:
        if rotary not in self._made:
            self._made[rotary] = Problem(self.target, rotary=rotary, spacing=self.spacing)
        return self._made[rotary]


def _coarse(polygon: regions.Region, size: float) -> regions.Region:
    if len(polygon) <= _FEW_CORNERS:
        return polygon
    from shapely import Polygon

    larger = (
        Polygon(polygon).buffer(1.01 * _COARSENESS * size, join_style="mitre").simplify(_COARSENESS * size)
    )
    # A narrow mouth may have closed, and what it led to is no obstacle.
    if not isinstance(larger, Polygon) or larger.interiors:
        return polygon
    return tuple((x, y) for x, y, *_ in larger.exterior.coords)[:-1]


def _pockets(polygon: regions.Region | None) -> list[regions.Region]:
    if polygon is None:
        return []
    from shapely import Polygon, get_parts

    whole = Polygon(polygon)
    lacking = get_parts(whole.convex_hull - whole)
    return [tuple(each.exterior.coords)[:-1] for each in lacking if each.area > 1e-9 * whole.area]


def _one_lap(loop: Places) -> Places:
    """A recorded motion often goes round several times."""
    shares = np.linspace(0, 1, 256, endpoint=False)
    for laps in range(_MOST_LAPS, 1, -1):
        if np.abs(_along(loop, shares) - _along(loop, (shares + 1 / laps) % 1)).mean() < _SAME_LAP:
            return np.append(loop[_shares(loop) < 1 / laps - 1e-9], loop[0])
    return loop


def _spaced(count: int, most: int) -> NDArray[np.int64]:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _shares(places: Places) -> Array:
    """How far along a polyline each vertex is, from 0 to 1."""
    lengths = np.r_[0, np.cumsum(np.abs(np.diff(places)))]
    shares: Array = lengths / (lengths[-1] or 1)
    return shares


def _along(outline: Places, shares: Array) -> Places:
    return np.interp(shares, _shares(outline), outline)
