"""Compare workspaces with a count of the places that inverse kinematics in closed form can reach.

Run it as `python -m scripts.check_workspaces [COUNT]`. The tests run the same check on a few mechanisms.
"""

import cmath
import sys
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from catalog.formats.examples import example
from catalog.kinematics.motion.workspace import workspace
from catalog.mechanisms.mechanism import Input, Mechanism, Slider


class Case(NamedTuple):
    mechanism: Mechanism
    radius: float
    reaches: Callable[[Any], Any]
    """For each of some places, whether the point P gets there."""


def arm(lengths: Any, ranges: Any = ()) -> Mechanism:
    """An open chain, stretched out along the x axis."""
    names = [*(f"J{number}" for number in range(len(lengths))), "P"]
    ends = np.cumsum([0, *lengths]).tolist()
    return Mechanism(
        frame="0",
        points={name: (x, 0) for name, x in zip(names, ends, strict=True)},
        links={str(link): tuple(names[max(link - 1, 0) : link + 1]) for link in range(len(names))},
        inputs=tuple(Input(name, (str(link), str(link + 1))) for link, name in enumerate(names[:-1])),
        ranges=ranges,
    )


def three_link_arm(seed: int) -> Case:
    random = np.random.default_rng(seed)
    first, second, third = random.uniform(0.5, 3, 3).tolist()
    ranges = random.uniform(10, 170, (3, 2)) * [-1, 1]

    def reaches(places: Any) -> Any:
        found = np.zeros(places.shape, dtype=bool)
        for wrist in np.radians(np.linspace(ranges[2, 0], ranges[2, 1], 30)):
            hand = second + cmath.rect(third, wrist)
            for elbow in _elbows(0, first, abs(hand), places):
                found |= _within(elbow, ranges[0]) & _within((places - elbow) / elbow / hand, ranges[1])
        # Near a corner of the box few wrists will do, but then one of the other joints can be at its stop.
        for stop in np.exp(1j * np.radians(ranges[0])):
            for wrist in _elbows(first * stop, second, third, places):
                fore = wrist - first * stop
                found |= _within(fore / stop, ranges[1]) & _within((places - wrist) / fore, ranges[2])
        for stop in np.exp(1j * np.radians(ranges[1])):
            for wrist in _elbows(0, abs(first + second * stop), third, places):
                base = wrist / (first + second * stop)
                found |= _within(base, ranges[0]) & _within((places - wrist) / base / stop, ranges[2])
        return found

    return Case(arm([first, second, third], ranges.tolist()), first + second + third, reaches)


def five_bar(seed: int) -> Case:
    """Its couplers can come into line, so locks border and split its inputs' box."""
    random = np.random.default_rng(seed)
    pivots, radii = np.array([-1, 1]) * random.uniform(0.3, 1.2), random.uniform(0.8, 2, 2)
    cranks = radii * np.exp(1j * (np.radians([110, 70]) + random.uniform(-0.3, 0.3, 2)))
    pins, ranges = pivots + cranks, random.uniform(50, 179, (2, 2)) * [-1, 1]
    tip = pins.mean() + (pins[1] - pins[0]) * complex(random.uniform(-0.1, 0.1), random.uniform(0.2, 0.6))
    couplers = np.abs(tip - pins)
    turns = [np.linspace(low, high, 1200) for low, high in ranges]
    left, right = (pivots[side] + cranks[side] * np.exp(1j * np.radians(turns[side])) for side in (0, 1))
    apart = np.abs(left[:, None] - right)
    closes = (np.ptp(couplers) < apart) & (apart < couplers.sum())
    # Each cell takes the label of the nearest that closes, so that a pose by a lock has its own side's.
    nearest = ndimage.distance_transform_edt(~closes, return_distances=False, return_indices=True)
    labels = ndimage.label(closes)[0][tuple(nearest)]

    def label(arms: Any) -> Any:
        cells = (np.searchsorted(turns[side], np.angle(arms[side], deg=True)) for side in (0, 1))
        return labels[tuple(np.minimum(each, 1199) for each in cells)]

    def reaches(places: Any) -> Any:
        found = np.zeros(places.shape, dtype=bool)
        for a, b in product(*(_elbows(pivots[side], radii[side], couplers[side], places) for side in (0, 1))):
            arms = (a - pivots[0]) / cranks[0], (b - pivots[1]) / cranks[1]
            inside = _within(arms[0], ranges[0]) & _within(arms[1], ranges[1])
            found |= inside & (((b - a).conj() * (places - a)).imag > 0) & (label(arms) == label([1, 1]))
        return found

    places = dict(zip("OQABP", [*pivots, *pins, tip], strict=True))
    mechanism = Mechanism(
        frame="OQ",
        points={name: (place.real, place.imag) for name, place in places.items()},
        links={link: tuple(link) for link in ("OQ", "OA", "QB", "AP", "BP")},
        inputs=(Input("O", ("OQ", "OA")), Input("Q", ("OQ", "QB"))),
        ranges=ranges.tolist(),
    )
    return Case(mechanism, pivots[1] + (radii + couplers).min(), reaches)


def even_five_bar(seed: int) -> Case:
    """Its cranks turn fully and their pins can meet. Its equal couplers then swing round."""
    crank, coupler = np.random.default_rng(seed).uniform([1.6, 3.6], [2.5, 6]).tolist()

    def reaches(places: Any) -> Any:
        elbows = product(*(_elbows(pivot, crank, coupler, places) for pivot in (0, 3)))
        return np.any([((b - a).conj() * (places - a)).imag > 0 for a, b in elbows], axis=0)

    tip = (1.5, crank + (coupler**2 - 1.5**2) ** 0.5)
    mechanism = Mechanism(
        frame="OQ",
        points={"O": (0, 0), "Q": (3, 0), "A": (0, crank), "B": (3, crank), "P": tip},
        links={link: tuple(link) for link in ("OQ", "OA", "QB", "AP", "BP")},
        inputs=(Input("O", ("OQ", "OA")), Input("Q", ("OQ", "QB"))),
    )
    return Case(mechanism, crank + coupler, reaches)


def excavator(seed: int) -> Case:
    """The example, with its points moved a little unless the seed is 0. Nothing but locks stops it."""
    shipped, random = example("excavator"), np.random.default_rng(seed)
    at = {
        name.replace("Tooth", "P"): complex(*xy + random.uniform(-0.1, 0.1, 2) * bool(seed))
        for name, xy in shipped.points.items()
    }

    def keeps_side(names: str, one: Any, apex: Any, other: Any) -> Any:
        first, middle, last = (at[name] for name in names)
        drawn = ((first - middle).conjugate() * (last - middle)).imag
        return (np.conj(one - apex) * (other - apex)).imag * drawn > 0

    def reaches(places: Any) -> Any:
        found = np.zeros(places.shape, dtype=bool)
        level = (at["B"] - at["A"]) / (at["D"] - at["A"])
        for boom in level / abs(level) * np.exp(1j * np.linspace(1e-9, np.pi, 150)):
            left = np.flatnonzero(~found)
            e, g = (at["A"] + boom * (at[name] - at["A"]) for name in "EG")
            for j in _elbows(e, abs(at["J"] - at["E"]), abs(at["P"] - at["J"]), places[left]):
                f, i = (e + (j - e) / (at["J"] - at["E"]) * (at[name] - at["E"]) for name in "FI")
                ear = j + (places[left] - j) / (at["P"] - at["J"]) * (at["L"] - at["J"])
                for h in _elbows(g, abs(at["H"] - at["G"]), abs(at["I"] - at["H"]), i):
                    k = i + (h - i) / (at["H"] - at["I"]) * (at["K"] - at["I"])
                    sides = keeps_side("CFE", at["C"], f, e) & keeps_side("GHI", g, h, i)
                    found[left] |= sides & keeps_side("KLJ", k, ear, j)
        return found

    ends = {"boom-cylinder": ("B", "D"), "stick-cylinder": ("C", "F"), "bucket-cylinder": ("K", "L")}
    mechanism = Mechanism(
        frame=shipped.frame,
        points={name: (place.real, place.imag) for name, place in at.items()},
        links={
            link: tuple(pin.replace("Tooth", "P") for pin in pins) for link, pins in shipped.links.items()
        },
        sliders={
            name: Slider(
                shipped.sliders[name].links, (at[a].real, at[a].imag), np.angle(at[b] - at[a], deg=True)
            )
            for name, (a, b) in ends.items()
        },
        inputs=shipped.inputs,
    )
    return Case(mechanism, 17, reaches)


def error(case: Case, side: int = 500) -> float:
    """By what part the workspace's area differs from the count on a tilted grid."""
    steps = np.linspace(-case.radius, case.radius, side)
    with np.errstate(invalid="ignore"):
        count = case.reaches((steps[:, None] + 1j * steps).ravel() * cmath.rect(1, 0.4)).sum()
    return float(workspace(case.mechanism, "P").area / (count * (steps[1] - steps[0]) ** 2) - 1)


def _elbows(pivot: complex, upper: float, fore: float, places: Any) -> Iterator[Any]:
    """Both places of a two-link arm's elbow, by the cosine rule. They are NaN where it does not reach."""
    span = places - pivot
    opening = np.arccos((upper**2 + np.abs(span) ** 2 - fore**2) / (2 * upper * np.abs(span)))
    return (pivot + upper * np.exp(1j * (np.angle(span) + sign * opening)) for sign in (1, -1))


def _within(turn: Any, ends: Any) -> Any:
    return (ends[0] <= np.angle(turn, deg=True)) & (np.angle(turn, deg=True) <= ends[1])


def main() -> int:
    worst = 0.0
    kinds = five_bar, even_five_bar, three_link_arm, excavator
    for seed, kind in product(range(int(sys.argv[1]) if sys.argv[1:] else 20), kinds):
        found = error(kind(seed))
        print(f"{kind.__name__} {seed}: {found:+.2%}", flush=True)
        worst = max(worst, abs(found))
    print(f"The greatest difference is {worst:.2%}.")
    return int(worst > 0.005)


if __name__ == "__main__":
    sys.exit(main())
