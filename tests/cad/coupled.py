"""Small mechanisms with couplings."""

import math
from dataclasses import replace

import numpy as np

from catalog import Mechanism, Slider
from catalog.mechanisms.joints.belt import Belt
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.rack import Rack
from catalog.mechanisms.joints.slot import Slot


def _two_arms(far, **coupling):
    return Mechanism(
        frame="ground",
        points={"O": (0, 0), "Q": far, "S": (3, 9), "T": (far[0] + 50, far[1])},
        links={"ground": ["O", "Q"], "first": ["O", "S"], "second": ["Q", "T"]},
        inputs=[("O", None)],
        ranges=[(0, 360)],
        **coupling,
    )


def pair(teeth, internal, angle):
    """Of module 2, on a slant."""
    apart = abs(teeth[0] - teeth[1]) if internal else sum(teeth)
    mesh = Gear(("first", "second"), ("O", "Q"), teeth, internal, angle)
    return _two_arms((0.8 * apart, 0.6 * apart), gears={"mesh": mesh})


def belted(radii, crossed):
    return _two_arms((80, 0), belts={"belt": Belt(("first", "second"), ("O", "Q"), radii, crossed=crossed)})


RACK = Mechanism(
    frame="ground",
    points={"O": (0, 0), "A": (0, 35), "T": (-34, 30)},
    links={"ground": ["O"], "pinion": ["O", "A"], "bar": ["T"]},
    sliders={"guide": Slider(("bar", "ground"), (-34, 0), 90)},
    racks={"lift": Rack(("pinion", "bar"), "O", (-20, 0), 19)},
    inputs=[("O", None)],
    ranges=[(-100, 200)],
)
ECCENTRIC = Mechanism(
    frame="ground",
    points={"O": (0, 0), "R": (0, 38)},
    links={"ground": ["O"], "cam": ["O"], "pusher": ["R"]},
    sliders={"guide": Slider(("ground", "pusher"), (0, 80), 90)},
    slots={
        "track": Slot(
            "cam",
            "R",
            [(30 * math.sin(t), 8 + 30 * math.cos(t)) for t in np.linspace(0, math.tau, 37)],
            radius=6,
        )
    },
    inputs=[("O", None)],
)
GROOVE = replace(ECCENTRIC, slots={"track": ECCENTRIC.slots["track"]._replace(radius=0)})
SLOTTED = Mechanism(
    frame="ground",
    points={"O": (0, 0), "A": (0, 30), "R": (70, 20)},
    links={"ground": ["O"], "crank": ["O", "A"], "rod": ["A", "R"]},
    slots={"track": Slot("ground", "R", [(25, 0), (45, 12), (70, 20), (90, 18), (115, 5)])},
    inputs=[("O", None)],
)
