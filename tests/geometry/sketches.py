"""Mechanisms and changes of units for the geometry tests."""

import cmath
import math
from dataclasses import replace

from tests.solver.mechanisms import build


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
