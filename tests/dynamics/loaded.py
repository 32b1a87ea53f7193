"""Mechanisms with random masses, loads and springs, and short motions of them."""

from dataclasses import replace

import numpy as np

from catalog.errors import InputError
from catalog.formats.examples import example
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.loading import Load, Mass, Spring
from tests.mechanisms.samples import DYADS, SOLVABLE, peaucellier, random_mechanism, triads


def loaded(mechanism, seed=0):
    """In centimetres, so that a wrong conversion shows."""
    rng, mechanism = np.random.default_rng(seed), exact_sketch(mechanism)
    size, points = mechanism.size, list(mechanism.points)
    moving = [link for link in mechanism.links if link != mechanism.frame]
    carrying = [link for link in moving if mechanism.links[link]]
    masses = {
        link: Mass(rng.uniform(1, 5), rng.uniform(-size, size, 2), rng.uniform(0.1, 1) * (size / 100) ** 2)
        for link in moving
    }
    loads = {
        link: Load(link, mechanism.links[link][-1], rng.uniform(-30, 30, 2), rng.uniform(-1, 1) * size / 10)
        for link in carrying[::2]
    }
    springs = {"spring": Spring((points[0], points[-1]), 3000 / size, size / 3)} if len(points) > 1 else {}
    return replace(mechanism, unit="cm", gravity=(2, -9), masses=masses, loads=loads, springs=springs)


def cases(seeds):
    named = {name: example(name) for name in (*SOLVABLE, "jansen", "excavator", "quick-return")}
    named |= DYADS
    named |= {"peaucellier": peaucellier(), "triads": triads(2)}
    for seed in range(seeds):
        try:
            solve(mechanism := random_mechanism(seed), steps=1)
        except InputError:
            # A loop of sliders has freedoms that its chain does not.
            continue
        named[f"random {seed}"] = mechanism
    return named


def some_inputs(mechanism):
    """Three rows of inputs well inside the limits, and brisk speeds."""
    rows = solve(mechanism, steps=12).inputs.reshape(-1, len(mechanism.inputs))[[2, 5, 8]]
    scale = np.array(
        [mechanism.size / 3 if each.joint in mechanism.sliders else 90 for each in mechanism.inputs]
    )
    return rows, scale * [1, -0.7, 1.3][: len(scale)]
