"""A NumPy scalar does whatever Python's own number does."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import catalog as c

SIX = c.Chain.from_maxcode(28819, 6)
BAR, ARM = c.example("four-bar"), c.example("open-arm")
GEARED = c.example("geared-five-bar")
LINE = [[0, 0], [50, 0], [100, 9]]


@cache
def motion(name="four-bar"):
    return c.solve(c.example(name), steps=4)


def sketch(n, **more):
    points = {name: (n(x), n(y)) for name, (x, y) in {"O": (0, 0), "A": (0, 100), "B": (120, 110)}.items()}
    links = {"ground": ("O",), "a": ("O", "A"), "b": ("A", "B")}
    return c.mechanism_text(c.Mechanism(frame="ground", points=points, links=links, **more), "json")


# Each takes `n`, which makes a number of some type, and a catalog.
QUICK = {
    "solve": lambda n, _: c.solve(BAR, steps=n(127), speed=n(120), acceleration=n(100)).to_dict(),
    "solve at": lambda n, _: c.solve(BAR, n(90), speed=n(9)).to_dict(),
    "cycle": lambda n, _: c.cycle(BAR, [n(0), n(90)], steps=n(127), speed=n(9)).to_dict(),
    "follow": lambda n, _: c.follow(ARM, "T", [[n(0), n(1)], [n(1), n(1)]], steps=n(3), speed=n(9)).to_dict(),
    "path_of": lambda n, _: motion().path_of("coupler", (n(100), n(120))).tolist(),
    "input": lambda n, _: c.readings(motion()).absolute_input(n(0)).values.tolist(),
    "mechanism": lambda n, _: sketch(
        n,
        lengths={("O", "A"): n(100)},
        inputs=[("O", None), ("A", None)],
        ranges=[(n(0), n(90)), None],
        unit="mm",
        gravity=(n(0), n(9)),
        masses={"a": c.Mass(n(2), (n(0), n(9)), n(3))},
        loads={"w": c.Load("b", "B", (n(1), n(2)), n(3))},
        springs={"s": c.Spring(("O", "B"), n(5), n(100)), "t": c.TorsionSpring("O", n(1), n(30))},
        dampers={"d": c.Damper(("O", "B"), n(4))},
        friction={"O": c.Friction(n(1), n(5))},
    ),
    "gears": lambda n, _: c.mechanism_text(
        replace(
            GEARED,
            gears={
                name: each._replace(teeth=(n(100), n(100)), internal=n(False), pressure_angle=n(20))
                for name, each in GEARED.gears.items()
            },
        )
    ),
    "target": lambda n, _: repr(
        vars(c.Target(curve=[[n(0), n(0)], [n(90), n(9)]], closed=n(False), tolerance=n(1), scatter=n(1)))
    ),
    "limits": lambda n, _: repr(
        c.Limits(full_turn=n(True), transmission=n(40), box=[[n(0)] * 2, [n(99)] * 2])
    ),
    "maxcode": lambda n, _: c.chain_text(c.Chain.from_maxcode(n(51), n(4)), "json"),
    "chain": lambda n, _: c.chain_text(c.Chain([(n(1), n(2)), (n(2), n(3)), (n(3), n(1))]), "json"),
    "links": lambda n, _: [SIX.index(n(2)), SIX.degree(n(1)), SIX.neighbours(n(1))],
    "drive": lambda n, _: repr(c.drive(SIX, n(1), [(n(1), n(SIX.neighbours(1)[0]))])),
    "driven": lambda n, _: repr(c.driven_mechanisms(SIX, grounded=n(True))),
    "assortments": lambda n, _: repr(list(c.assortments(n(16), n(1)))),
    "sliders": lambda n, _: c.chain_text(c.with_sliders(SIX, [(n(1), n(SIX.neighbours(1)[0]))]), "json"),
    "task": lambda n, _: repr(
        c.Task(links=n(6), dof=n(1), fractionated=n(False), multiple_joints=n(0), sliders=n(1))
    ),
    "filters": lambda n, _: repr(
        [
            c.ChainFilter(planar=n(True), max_degree=n(3), assortment=(n(4), n(2))),
            c.PairFilter(frame_min_degree=n(3), adjacent=n(False), connectivity=n(1)),
            c.ActuatorRule(drives_effector=n(True), required=n(True)),
        ]
    ),
    "draw_chain": lambda n, _: c.draw_chain(SIX, frame=n(1), effector=n(2)).svg(),
}
SLOW = {
    "count": lambda n, _: repr(c.count(n(8), n(1), fractionated=n(False), workers=n(1))),
    "build": lambda n, db: [db.build(n(6), n(1), workers=n(1)) and 1, db.is_built(n(6), n(1))],
    "chains": lambda n, db: repr(list(db.chains(n(8), n(1), limit=n(127), offset=n(2), sliders=n(0)))),
    "stats": lambda n, db: repr([db.count(n(8), n(1)), db.stats(n(6), n(1)), db.assortments(n(6), n(1))]),
    "verify": lambda n, db: repr(db.verify(sample=n(1))),
    "pairs": lambda n, db: repr(list(c.pairs(db, n(6), n(1), sliders=n(1), sliders_on_frame=n(True)))),
    "sketch": lambda n, _: c.mechanism_text(c.sketch_mechanism(SIX, n(1), effector=n(2))),
    "assemblies": lambda n, _: [each.to_dict() for each in c.assemblies(BAR, at=n(30))],
    "forces": lambda n, _: c.forces(motion("backhoe"), static=n(True)).to_dict(),
    "draw_forces": lambda n, _: c.draw_forces(c.forces(motion("backhoe")), pose=n(2)).svg(),
    "animate": lambda n, _: c.animate(motion(), f"{n.__name__}.svg", seconds=n(100)),
    "parts": lambda n, _: c.cad_file(
        c.parts(BAR, width=n(12), hole=n(3), clearance=n(1), thickness=n(3)), "parts-svg", sheet=n(127)
    ).decode(),
    "sensitivity": lambda n, _: c.sensitivity(
        motion(), "P", scatter=n(1), play=n(1), copies=n(100), seed=n(3), whole=n(True)
    ).to_dict(),
    "synthesize": lambda n, db: all(
        each.links == 4
        for each in c.synthesize(
            db, c.Target(points=LINE), links=n(4), limit=n(1), seconds=n(1), seed=n(1), workers=n(1)
        )
    ),
}


def maker(kind):
    def make(value):
        return np.bool_(value) if isinstance(value, bool) else kind(value)

    return make


def same(value):
    return value


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(each, marks=pytest.mark.long) for each in SLOW)])
def test_whole_numbers_and_truth_values(name, shared_db):
    call, db = (QUICK | SLOW)[name], c.Catalog(shared_db) if name in SLOW else None
    expected = json.dumps(call(same, db))
    # Narrow kinds also show any sum that would overflow.
    for kind in (np.int8, np.uint8):
        assert json.dumps(call(maker(kind), db)) == expected, kind


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.longdouble])
def test_fractions(kind):
    assert c.solve(BAR, [9], speed=kind(900.5)).to_dict() == c.solve(BAR, [9], speed=900.5).to_dict()
    assert (
        json.dumps(c.mechanism_to_dict(replace(BAR, ranges=[(kind(-0.5), kind(2))]))["inputs"][0]["range"])
        == "[-0.5, 2]"
    )
    assert c.Target(curve=LINE, tolerance=kind(0.5), limits=c.Limits(longest=kind(300))).tolerance == 0.5
