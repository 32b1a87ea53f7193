from dataclasses import replace
from itertools import product

import pytest

from catalog import example, solve
from catalog.kinematics.motion.cylinders import cylinders
from catalog.mechanisms.mechanism import Input
from catalog.synthesis.strokes import STROKE_RATIO, with_strokes


def excavator():
    """In centimetres, and with one input that retracts its cylinder."""
    old = example("excavator")
    return replace(
        old,
        points={name: (100 * x, 100 * y) for name, (x, y) in old.points.items()},
        inputs=(*old.inputs[:2], Input("bucket-cylinder", old.inputs[2].links[::-1])),
        ranges=(),
    )


def test_every_cylinder_can_be_bought_and_no_mix_of_strokes_locks():
    mechanism = with_strokes(excavator(), 10, 5)
    corners = solve(mechanism, list(product(*mechanism.ranges)))
    assert corners.limit is None
    for base, eye, _, _, (closed, extended) in cylinders(mechanism).values():
        lengths = abs((corners.points[eye] - corners.points[base]) @ [1, 1j])
        assert (lengths.min(), lengths.max()) == pytest.approx((closed, extended))
        assert 1.05 < extended / closed <= STROKE_RATIO


def test_a_cylinder_that_is_too_short_is_refused():
    assert with_strokes(excavator(), 100, 5) is None


def test_a_motor_gets_no_range():
    assert with_strokes(example("four-bar"), 10, 5).ranges == ()
