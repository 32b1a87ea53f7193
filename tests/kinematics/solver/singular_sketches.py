"""A seeded family of mechanisms that are sketched in a singular pose, each with its motion in closed form."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catalog.mechanisms.mechanism import Mechanism
from tests.mechanisms.samples import build

FOUR_BAR = {"ground": "O D", "crank": "O A", "coupler": "A B", "rocker": "D B"}
CLAMP_LINKS = {"ground": "O", "handle": "O A", "link": "A B", "ram": "B"}
RAM = {"S": ("ground ram", (80, 0), 0)}
TOGGLE = build({"O": (0, 0), "A": (30, 0), "B": (80, 0)}, CLAMP_LINKS, ["S ground ram"], RAM)
WITH_HAND = build(
    {**TOGGLE.points, "T": (30, 20)}, CLAMP_LINKS | {"hand": "A T"}, ["S ground ram", "A handle hand"], RAM
)


class Case(NamedTuple):
    mechanism: Mechanism
    inputs: np.ndarray
    point: str
    paths: list[Callable]
    """The point's place at some inputs: on the branch that is meant, or on either if nothing shows which."""
    ends: tuple[float, float] | None


class Sheet:
    """A seeded scale, tilt and origin. A rough drawing has [lengths], and a point off its place."""

    def __init__(self, seed, rough):
        self.random, self.rough = np.random.default_rng(seed), rough
        self.scale = 10.0 ** self.random.integers(-3, 4)
        self.tilt = self.random.uniform(-180, 180) if seed % 3 else 0.0
        self.origin = complex(*self.random.uniform(-3, 3, 2)) * (seed % 2)
        self.side = self.random.choice([-1, 1])

    def __call__(self, point):
        return (self.origin + point) * self.scale * np.exp(1j * np.radians(self.tilt))

    def mechanism(self, points, links, inputs, off, slider=None):
        drawn = dict(points)
        if self.rough:
            drawn[off] += self.random.uniform(-0.02, 0.02) + 1j * self.side * self.random.uniform(0.002, 0.1)
        places = {name: (self(at).real, self(at).imag) for name, at in drawn.items()}
        made = build(places, links, inputs, slider and {"S": (slider, places["B"], self.tilt)})
        bars = [tuple(ends.split()) for link, ends in links.items() if link != "ground" and " " in ends]
        lengths = {(p, q): abs(points[p] - points[q]) * self.scale for p, q in bars}
        return replace(made, lengths=lengths) if self.rough else made

    def sides(self, path):
        return [lambda x, side=side: self(path(x, side)) for side in ([self.side] if self.rough else [1, -1])]


def meeting(near, a, far, b, side):
    along = (1 + (a * a - b * b) / abs(far - near) ** 2) / 2
    return near + (far - near) * (
        along + 1j * side * np.sqrt(np.maximum(a * a / abs(far - near) ** 2 - along**2, 0))
    )


def clamp(sheet, folded=False):
    """A toggle that its ram drives, drawn straight or folded back."""
    a, b = sheet.random.uniform(0.5, 1), sheet.random.uniform(1.2, 3)
    way = -1 if folded else 1
    links = {"ground": "O", "handle": "O A", "link": "A B", "ram": "B"}
    made = sheet.mechanism(
        {"O": 0, "A": way * a, "B": b + way * a}, links, ["S ground ram"], "A", "ground ram"
    )
    stroke = -way * 2 * a * sheet.scale
    paths = sheet.sides(lambda x, side: meeting(0, a, b + way * a + x / sheet.scale, b, side))
    return Case(made, stroke * np.array([0.3, 0.001, 0.9]), "A", paths, tuple(sorted((0, stroke))))


def folded_clamp(sheet):
    return clamp(sheet, folded=True)


def limit_pose(sheet):
    """A four-bar whose crank stands where coupler and rocker are in line."""
    a, start, part = (
        sheet.random.uniform(0.5, 0.8),
        sheet.random.uniform(60, 150),
        sheet.random.uniform(0.45, 0.55),
    )
    tip = a * np.exp(1j * np.radians(start))
    b, c = abs(2 - tip) * part, abs(2 - tip) * (1 - part)
    points = {"O": 0, "A": tip, "B": tip + (2 - tip) * part, "D": 2}
    made = sheet.mechanism(points, FOUR_BAR, ["O ground crank"], "B")
    drawn = complex(*made.points["B"]) - sheet(tip)
    sheet.side = np.sign((drawn / (sheet(2) - sheet(tip))).imag)
    paths = sheet.sides(lambda x, side: meeting(tip * np.exp(1j * np.radians(x)), b, 2, c, side))
    return Case(made, np.array([-40, -0.01, -1.9 * start]), "B", paths, (-2 * start, 0))


TURNS = np.array([90, -90, 0.05, -0.05, 180, 200, 360, -400, 725])


def parallelogram(sheet):
    """Flat, with its cranks shorter or longer than its frame, and to either side."""
    a = (
        sheet.random.choice([0.2, 0.6, 1.7, 3])
        * sheet.random.uniform(0.9, 1.1)
        * sheet.random.choice([-1, 1])
    )
    made = sheet.mechanism({"O": 0, "A": a, "B": 1 + a, "D": 1}, FOUR_BAR, ["O ground crank"], "B")
    return Case(made, TURNS, "B", [lambda x: sheet(1 + a * np.exp(1j * np.radians(x)))], None)


def kite(sheet):
    """The crank equals the coupler, and is folded on it: B is the mirror image of O in the diagonal AD."""
    a = sheet.random.uniform(0.2, 0.7) * sheet.random.choice([-1, 1])
    made = sheet.mechanism({"O": 0, "A": a, "B": 0, "D": 1}, FOUR_BAR, ["O ground crank"], "B")

    def path(x):
        diagonal = a * np.exp(1j * np.radians(x)) - 1
        return sheet(1 - diagonal / diagonal.conj())

    return Case(made, TURNS, "B", [path], None)


def crank_on_pivot(sheet):
    """A kite whose crank equals its frame, and lies on it. B stays on the line that halves their angle."""
    b = sheet.random.uniform(1.5, 3)
    sheet.rough = False
    made = sheet.mechanism({"O": 0, "A": 1, "B": 1 + b, "D": 1}, FOUR_BAR, ["O ground crank"], "B")

    def path(x):
        half = np.radians(x) / 2
        return sheet(np.exp(1j * half) * (np.cos(half) + np.sqrt(b * b - np.sin(half) ** 2)))

    return Case(made, TURNS, "B", [path], None)


def isosceles_slider_crank(sheet):
    links = {"ground": "O", "crank": "O A", "rod": "A B", "ram": "B"}
    made = sheet.mechanism({"O": 0, "A": 1j, "B": 0}, links, ["O ground crank"], "B", "ground ram")
    if sheet.rough:
        made = replace(made, points={**made.points, "B": made.points["O"]})
    return Case(made, TURNS, "B", [lambda x: sheet(-2 * np.sin(np.radians(x)))], None)


KINDS = [clamp, folded_clamp, limit_pose, parallelogram, kite, crank_on_pivot, isosceles_slider_crank]


def assert_on_one_path(case, found, tolerance=1e-8):
    misses = [np.abs(found @ [1, 1j] - path(case.inputs)).max() for path in case.paths]
    assert min(misses) < tolerance * case.mechanism.size
