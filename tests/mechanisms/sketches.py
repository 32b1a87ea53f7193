"""Mechanisms and changes of units for the geometry tests."""

import cmath
import math
import random
from dataclasses import replace

from tests.mechanisms.samples import build


def transformed(mechanism, scale=1, origin=0, degrees=0):
    """The same mechanism, turned, in other units, and with the origin so many of its own sizes away."""

    def carry(at):
        place = scale * (complex(*at) * cmath.rect(1, math.radians(degrees)) + origin * mechanism.size)
        return place.real, place.imag

    def carried(pairs):
        return {name: p._replace(at=carry(p.at), angle=p.angle + degrees) for name, p in pairs.items()}

    return replace(
        mechanism,
        points={name: carry(at) for name, at in mechanism.points.items()},
        lengths={ends: scale * length for ends, length in mechanism.lengths.items()},
        sliders=carried(mechanism.sliders),
        contacts=carried(mechanism.contacts),
    )


def loop(*places, inputs=("J0 L0 L1",)):
    """One closed loop of pins. The frame joins the last pin to the first."""
    points = {f"J{n}": at for n, at in enumerate(places)}
    return build(points, {f"L{n}": f"J{(n - 1) % len(places)} J{n}" for n in range(len(places))}, inputs)


def extended(mechanism, points, **links):
    """With more points, and with links that are new or that carry more of them."""
    more = {name: (*mechanism.links.get(name, ()), *words.split()) for name, words in links.items()}
    return replace(mechanism, points={**mechanism.points, **points}, links={**mechanism.links, **more})


def cranks(count):
    """Parallel cranks under one coupler. All but two are redundant."""
    points = {f"{name}{n}": (n + y / 3, y) for n in range(count) for name, y in (("O", 0), ("A", 6))}
    links = {link: " ".join(f"{name}{n}" for n in range(count)) for link, name in (("g", "O"), ("bar", "A"))}
    return build(points, links | {f"c{n}": f"O{n} A{n}" for n in range(count)}, ["O0 g c0"])


def dyads(count):
    """A crank and a row of dyads, each driven from the pin of the one before."""
    points = {f"O{n}": (2 * n, 0) for n in range(count + 1)}
    links = {"ground": " ".join(points)} | {f"rocker{n}": f"O{n} A{n}" for n in range(count + 1)}
    points |= {f"A{n}": (2 * n + math.sin(n) / 3, 3 + math.cos(n) / 3) for n in range(count + 1)}
    links |= {f"rod{n}": f"A{n - 1} A{n}" for n in range(1, count + 1)}
    return build(points, links, ["O0 ground rocker0"])


def ring(legs, seed=0):
    """A crank and one Assur group of 2·legs bodies: a loop of ternary links, each on a leg to the frame."""
    rng = random.Random(seed)

    def near(radius, turn):
        place = cmath.rect(radius + rng.uniform(-1, 1), math.tau * (turn + rng.uniform(-0.2, 0.2)) / legs)
        return place.real, place.imag

    points, links = {"O": near(17, 0.5)}, {"ground": "O", "crank": "O G0"}
    for n in range(legs):
        points |= {f"R{n}": near(5, n), f"K{n}": near(8, n + 0.5), f"G{n}": near(14, n)}
        links |= {f"side{n}": f"R{n} K{n} R{(n + 1) % legs}", f"leg{n}": f"K{n} G{n}"}
        links["ground"] += f" G{n}" if n else ""
    return build(points, links, ["O ground crank"])
