"""Mechanisms with gears, belts, racks and slots, for the tests of several folders."""

import numpy as np

from catalog.formats.mechanism_file import mechanism_from_dict


def coupled(points, links, *inputs, **tables):
    """Links are given as words, and inputs as "joint first second". The first link is the frame."""
    return mechanism_from_dict(
        {
            "frame": next(iter(links)),
            "points": points,
            "links": {name: words.split() for name, words in links.items()},
            "inputs": [{"joint": each.split()[0], "links": each.split()[1:]} for each in inputs],
            **tables,
        }
    )


def wheels(links, centres, **keys):
    return {"links": links.split(), "centres": centres.split(), **keys}


def rows(places):
    return np.column_stack([places.real, places.imag]).tolist()


def gear_pair(teeth=(20, 30), section="gears", **keys):
    mesh = wheels("first second", "O Q", teeth=teeth, **keys)
    links = {"ground": "O Q", "first": "O", "second": "Q"}
    return coupled({"O": (0, 0), "Q": (50, 0)}, links, "O ground first", **{section: {"mesh": mesh}})


def differential():
    """A sun of 20, a planet of 30 and a ring of 80, with the sun and the ring both driven."""
    return coupled(
        {"O": (0, 0), "A": (50, 0)},
        {"ground": "O", "sun": "O", "ring": "O", "carrier": "O A", "planet": "A"},
        "O ground sun",
        "O ground ring",
        gears={
            "inner": wheels("sun planet", "O A", teeth=(20, 30)),
            "outer": wheels("planet ring", "A O", teeth=(30, 80), internal=True),
        },
    )


def hypocycloid():
    """Cardan's circles: a point on the rim of a planet, in a ring of twice its size."""
    return coupled(
        {"O": (0, 0), "A": (20, 0), "P": (40, 0)},
        {"ground": "O", "arm": "O A", "planet": "A P"},
        "O ground arm",
        gears={"mesh": wheels("ground planet", "O A", teeth=(40, 20), internal=True)},
    )


def belted_arm():
    """A belt from the base keeps the forearm parallel to itself."""
    return coupled(
        {"O": (0, 0), "E": (60, 0), "T": (60, 40)},
        {"ground": "O", "upper": "O E", "forearm": "E T"},
        "O ground upper",
        belts={"level": wheels("ground forearm", "O E", radii=(10, 10))},
    )


def geared_rocker():
    """A four-bar whose rocker turns a pinion, which drives a dyad: gears that do not turn evenly."""
    return coupled(
        {"O": (0, 0), "C": (80, 0), "A": (0, 25), "B": (65, 55)}
        | {"G": (130, 0), "H": (130, 12), "K": (190, 50), "L": (200, 0)},
        {"ground": "O C G L", "crank": "O A", "rod": "A B", "rocker": "C B"}
        | {"pinion": "G H", "bar": "H K", "lever": "K L"},
        "O ground crank",
        gears={"sector": wheels("rocker pinion", "C G", teeth=(120, 12))},
    )


def rack_and_pinion(drive="O ground pinion"):
    return coupled(
        {"O": (0, 0), "T": (30, -10)},
        {"ground": "O", "pinion": "O", "rack": "T"},
        drive,
        sliders={"guide": {"links": ["ground", "rack"], "at": (0, -14), "angle": 0}},
        racks={"lift": {"links": ["pinion", "rack"], "centre": "O", "at": (0, -10)}},
    )


def swinging_rack():
    """A crank pushes a rack through a yoke that swings about the pinion's axle."""
    return coupled(
        {"O": (0, 0), "A": (0, 15), "Q": (70, 5), "M": (75, 5)},
        {"ground": "O Q", "crank": "O A", "rack": "A", "yoke": "Q", "pinion": "Q M"},
        "O ground crank",
        sliders={"guide": {"links": ["yoke", "rack"], "at": (70, 15), "angle": 0}},
        racks={"teeth": {"links": ["pinion", "rack"], "centre": "Q", "at": (70, 15)}},
    )


def eccentric_cam(count=360):
    """A circle of radius 30 about (0, 10), under a follower that slides along the y axis."""
    circle = 10j + 30j * np.exp(2j * np.pi * np.arange(count) / count)
    return coupled(
        {"O": (0, 0), "R": (0, 40)},
        {"ground": "O", "cam": "O", "follower": "R"},
        "O ground cam",
        sliders={"guide": {"links": ["ground", "follower"], "at": (0, 70), "angle": 90}},
        slots={"track": {"link": "cam", "point": "R", "curve": rows(circle), "closed": True}},
    )


def slotted_crank(ends=(15, 55), **more):
    """A crank of 10 and a rod of 40, whose end runs in a straight slot along the x axis."""
    return coupled(
        {"O": (0, 0), "A": (0, 10), "B": (15**0.5 * 10, 0)},
        {"ground": "O", "crank": "O A", "rod": "A B", **more},
        "O ground crank",
        slots={"groove": {"link": "ground", "point": "B", "curve": [(end, 0) for end in ends]}},
    )


def trammel():
    """A bar with no pin at all: two of its points run in fixed slots, and a third in a turning one."""
    return coupled(
        {"O": (0, 0), "A": (30, 0), "B": (0, 40), "C": (15, 20)},
        {"ground": "O", "crank": "O", "bar": "A B C"},
        "O ground crank",
        slots={
            "along": {"link": "ground", "point": "A", "curve": [(-60, 0), (60, 0)]},
            "up": {"link": "ground", "point": "B", "curve": [(0, -60), (0, 60)]},
            "drive": {"link": "crank", "point": "C", "curve": [(3, 4), (30, 40)]},
        },
    )
