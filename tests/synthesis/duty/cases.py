"""Structures of every kind, and small duties for them."""

from catalog import Chain
from catalog.synthesis.structure import Structure
from catalog.synthesis.target import Limits, Target


def structure(joints, frame, effector, actuators, cylinders=(), sliders=()):
    def pairs(text):
        return tuple(tuple(map(int, joint.split("-"))) for joint in text.split()) if text else ()

    driven = pairs(actuators) + pairs(cylinders)
    return Structure(Chain(pairs(joints)), None, frame, effector, driven, pairs(cylinders), pairs(sliders))


FIVE_BAR = "1-2 2-3 3-4 4-5 5-1"
STRUCTURES = {
    "five-bar": structure(FIVE_BAR, 1, 3, "1-2 1-5"),
    "motors on moving links": structure(FIVE_BAR, 1, 3, "3-2 4-5"),
    "slider on the frame": structure(FIVE_BAR, 1, 3, "1-2", "5-1"),
    "passive slider": structure(FIVE_BAR, 1, 3, "1-2 1-5", sliders="3-4"),
    "two passive sliders": structure(FIVE_BAR, 1, 3, "1-2 1-5", sliders="2-3 4-5"),
    "open arm": structure("1-2 2-3", 1, 3, "1-2 2-3"),
    "multiple joint": structure("1-2 1-3 1-4 3-5 4-6 2-5-7 6-7", 1, 7, "", "3-5 4-6"),
    "triad": structure("1-2 1-3 1-4 2-5 3-6 4-7 5-8 6-8 7-8", 1, 8, "1-2 1-3 1-4"),
    "three legs": structure("1-2 1-3 1-4 2-5 3-6 4-7 5-8 6-8 7-8", 1, 8, "", "2-5 3-6 4-7"),
    "digger": structure("1-2 1-3 1-4 1-5 2-6 2-7 3-6 4-8 4-9 5-10 7-8 9-10", 2, 9, "", "3-6 5-10 7-8"),
    "add-link digger": structure(
        "1-2 1-3 1-4 1-5 2-6 2-7 3-8 4-9 5-10 6-8 6-9 7-10", 6, 5, "", "3-8 4-9 7-10"
    ),
}

POSES = [[0, 0, 0], [4, 1, 10], [3, 4, 25], [-1, 3, 5]]
LOADS = [[0, -10], [-8, -3], [2, -9], [5, 5]]


def duty_for(chosen, loads=LOADS, **limits):
    """Poses for three inputs, and points for two."""
    rows = {"poses": POSES} if len(chosen.actuators) > 2 else {"points": [row[:2] for row in POSES]}
    return Target(**rows, loads=loads, limits=Limits(**limits))
