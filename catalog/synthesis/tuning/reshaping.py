"""A mechanism with some points moved, and all that it carries taken along."""

import cmath
import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.mechanism import Mechanism, Point, Slider
from catalog.synthesis.quantities import cylinder_pins, pins_of


def reshaped(
    old: Mechanism,
    working: Mapping[str, Point],
    angles: Mapping[str, float],
    held: Collection[str] = (),
    most: float | None = None,
) -> Mechanism:
    """With new places for its pins and its traced point, and new angles for some sliders.

    Its other points, its masses and its sliders go with their links, and a cylinder stays in line. Points of
    the frame and `held` ones stay, and no other goes farther than `most`.
    """

    def turn_of(names: Collection[str]) -> tuple[complex, complex, complex]:
        """The centre before and after, and the stretch and turn about it, that fit these points best."""
        before, after = (np.array([complex(*at[name]) for name in names]) for at in (old.points, working))
        arms = before - before.mean()
        spread = np.vdot(arms, arms).real
        return before.mean(), after.mean(), np.vdot(arms, after - after.mean()) / spread if spread else 1

    rams = {name: pins for name in old.sliders if (pins := cylinder_pins(old, name))}
    turns = {name: cmath.phase(turn_of(pins)[2]) for name, pins in rams.items()}
    halves = {link: cmath.rect(1, turn) for name, turn in turns.items() for link in old.sliders[name].links}

    def carried(link: str, at: Point) -> Point:
        names = [name for name in old.links[link] if name in working]
        if link == old.frame or (
            all(working[name] == old.points[name] for name in names) and link not in halves
        ):
            return at
        before, after, turn = turn_of(names)
        place = complex(after + (halves.get(link, 1) if len(names) == 1 else turn) * (complex(*at) - before))
        return place.real, place.imag

    points = {**old.points, **working}
    for link, names in old.links.items():
        for name in (name for name in names if name not in working and name not in held):
            shift = np.subtract(carried(link, points[name]), points[name])
            share = 1 if most is None else most / max(math.hypot(*shift), most)
            x, y = (points[name] + share * shift).tolist()
            points[name] = x, y

    def slider(name: str, links: tuple[str, str], at: Point, angle: float) -> Slider:
        block = min(links, key=lambda link: (link == old.frame, len(pins_of(old, link)) != 1))
        angle = angle + math.degrees(turns[name]) if name in turns else angles.get(name, angle)
        return Slider(links, at if name in held else carried(block, at), angle)

    def centre(link: str, at: Point) -> Point:
        return next((points[name] for name in old.links[link] if old.points[name] == at), carried(link, at))

    return replace(
        old,
        points=points,
        sliders={name: slider(name, *each) for name, each in old.sliders.items()},
        masses={link: mass._replace(at=centre(link, mass.at)) for link, mass in old.masses.items()},
    )


def posed(motion: Motion, step: int) -> tuple[dict[str, Point], dict[str, float]]:
    """The points and the sliders' angles at one pose of a motion."""
    points = {name: (float(path[step, 0]), float(path[step, 1])) for name, path in motion.points.items()}
    sliders = motion.mechanism.sliders.items()
    return points, {name: each.angle + float(motion.angles[each.links[0]][step]) for name, each in sliders}


def scaled(mechanism: Mechanism, factor: float) -> Mechanism:
    """A bare linkage at another size, about the origin."""

    def new(at: Point) -> Point:
        return factor * at[0], factor * at[1]

    return replace(
        mechanism,
        points={name: new(at) for name, at in mechanism.points.items()},
        sliders={name: each._replace(at=new(each.at)) for name, each in mechanism.sliders.items()},
    )
