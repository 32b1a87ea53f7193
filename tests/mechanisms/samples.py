"""Mechanisms for the solver's tests, and the checks that they share."""

import json
import random
from functools import cache
from pathlib import Path

import numpy as np

from catalog.analysis.actuators import is_valid_actuator_set
from catalog.chains.chain import Chain
from catalog.formats.mechanism_file import mechanism_from_dict

REFERENCE = Path(__file__).parents[1] / "reference" / "chains"
SOLVABLE = [
    "slider-crank",
    "wedge",
    "stephenson",
    "rowing",
    "three-cranks",
    "open-arm",
    "8-bar-1-add-link",
    "8-bar-2-add-links",
    "10-bar-2-add-links",
]


def build(points, links, inputs, sliders=None):
    """Links are given as words, and inputs as "joint first second". The first link is the frame."""
    data = {
        "name": "test",
        "frame": next(iter(links)),
        "points": {name: list(map(float, point)) for name, point in points.items()},
        "links": {name: words.split() for name, words in links.items()},
        "sliders": {
            name: {"links": words.split(), "at": list(at), "angle": angle}
            for name, (words, at, angle) in (sliders or {}).items()
        },
        "inputs": [{"joint": each.split()[0], "links": each.split()[1:]} for each in inputs],
    }
    return mechanism_from_dict(data)


def peaucellier():
    height = (50**2 - 46.25**2) ** 0.5
    points = {
        "O": (0, 0),
        "Q": (20, 0),
        "A": (40, 0),
        "B": (46.25, height),
        "C": (46.25, -height),
        "P": (52.5, 0),
    }
    bars = {pair: " ".join(pair) for pair in ("OQ", "QA", "OB", "OC", "AB", "AC", "BP", "CP")}
    return build(points, bars, ["Q OQ QA"])


def four_bar(ground, crank, coupler, rocker, degrees=90):
    a = crank * np.exp(1j * np.radians(degrees))
    base = ground - a
    along = (1 + (coupler**2 - rocker**2) / abs(base) ** 2) / 2
    b = a + base * complex(along, np.sqrt(coupler**2 / abs(base) ** 2 - along**2))
    points = {"O": (0, 0), "A": (a.real, a.imag), "B": (b.real, b.imag), "C": (ground, 0)}
    return build(
        points, {"ground": "O C", "crank": "O A", "coupler": "A B", "rocker": "B C"}, ["O ground crank"]
    )


def dyad(kind):
    """A crank and a dyad whose joints X, Y and Z, from the crank to the frame, are of the given kinds."""
    places = {
        "O": (0, 0),
        "K": (1, -1),
        "X": (0.3, 1),
        "Y": (3, 3),
        "Z": (4.5, 0.5),
        "S": (1, 3),
        "T": (5, 2),
    }
    links = {"ground": "O Z", "crank": "O K X", "first": "X Y S", "second": "Y Z T"}
    sliders = {}
    for joint, letter, angle in zip("XYZ", kind, (80, 10, 140), strict=True):
        if letter == "P":
            sliders[joint] = (
                " ".join(link for link in links if joint in links[link]),
                places.pop(joint),
                angle,
            )
            links = {link: words.replace(joint, "") for link, words in links.items()}
    return build(places, links, ["O ground crank"], sliders)


DYADS = {kind: dyad(kind) for kind in ("RRR", "RRP", "PRR", "RPR", "PRP", "RPP", "PPR")}


def triads(count, tap="plate"):
    """A crank that drives a row of triads, each from the `tap` link of the one before."""
    points = {"O": (-1.5, 4), "T0": (-1.5, 4.3)}
    links = {"ground": "O", "crank": "O T0"}
    for n in range(1, count + 1):
        sketch = {"P": (0, 0), "Q": (2.2, 0), "A": (0, 3), "B": (2, 3), "C": (1, 4.2), "T": (2.5, 4.2)}
        points |= {f"{name}{n}": (x + 4 * (n - 1), y) for name, (x, y) in sketch.items()}
        links["ground"] += f" P{n} Q{n}"
        links |= {f"left{n}": f"P{n} A{n}", f"right{n}": f"Q{n} B{n}", f"rod{n}": f"T{n - 1} C{n}"}
        links[f"plate{n}"] = f"A{n} B{n} C{n}"
        links[f"{tap}{n}"] += f" T{n}"
    return build(points, links, ["O ground crank"])


@cache
def reference_chains(family):
    return [json.loads(line) for line in (REFERENCE / f"{family}.jsonl").read_text().splitlines()]


def random_mechanism(seed, sliding=0.2, scale=1):
    """6 to 12 links at random places, with sliders, multiple joints, and inputs anywhere."""
    rng = random.Random(seed)
    family = rng.choice(["6-1", "7-2", "8-1", "8-1", "9-2", "10-1", "10-1", "10-3"])
    chain = Chain.from_maxcode(rng.choice(reference_chains(family))["maxcode"], int(family.split("-")[0]))
    while not is_valid_actuator_set(chain, actuators := rng.sample(chain.joints, chain.dof)):
        pass
    joints = {f"J{number}": list(joint) for number, joint in enumerate(chain.joints)}
    inputs = [f"J{chain.joints.index(each)} L{each[0]} L{each[1]}" for each in actuators]
    slides = [name for name in joints if rng.random() < sliding]
    names = list(chain.names)
    if rng.random() < 0.5:
        # One more dyad, hung from an existing pin, makes that pin a multiple joint.
        pin = rng.choice([name for name in joints if name not in slides])
        other = rng.choice([link for link in names if link not in joints[pin]])
        joints[pin].append(98)
        joints |= {"K1": [98, 99], "K2": [99, other]}
        names += [98, 99]
    rng.shuffle(names)
    places = {
        name: (rng.random() * 100 * scale, rng.random() * 100 * scale)
        for name in [*joints, *(f"T{n}" for n in names)]
    }
    links = {
        f"L{link}": " ".join([*(j for j in joints if link in joints[j] and j not in slides), f"T{link}"])
        for link in names
    }
    sliders = {
        name: ("L{} L{}".format(*joints[name]), places.pop(name), rng.uniform(0, 180)) for name in slides
    }
    return build(places, links, inputs, sliders)


def stacked(table):
    return np.stack(list(table.values()), axis=1)
