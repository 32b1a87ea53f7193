from dataclasses import replace

import pytest

from catalog import InputError, example, mechanism_text, parse_mechanism, solve

ARM = example("open-arm")
FIRST, SECOND = (each.joint for each in ARM.inputs)


@pytest.mark.parametrize(
    ("speeds", "ranges", "end"),
    [
        ({FIRST: -72, SECOND: 72}, (), [-360, 360]),
        ({FIRST: 20, SECOND: -30}, (), [720, -1080]),
        ({FIRST: 1, SECOND: 2**0.5}, (), [360, 360 * 2**0.5]),
        ({SECOND: 5}, (), [0, 360]),
        ({FIRST: 20, SECOND: -10}, (None, (-45, 90)), [90, -45]),
    ],
)
def test_the_default_sweep_keeps_the_inputs_in_step(speeds, ranges, end):
    arm = replace(ARM, speeds=speeds, ranges=ranges)
    assert solve(arm, steps=2).inputs.ravel() == pytest.approx([0, 0, *end])
    assert parse_mechanism(mechanism_text(arm)) == arm


def test_a_speed_is_a_number_and_goes_with_its_input():
    assert replace(ARM, speeds={FIRST: 1, SECOND: 2}, inputs=ARM.inputs[:1]).speeds == {FIRST: 1}
    with pytest.raises(InputError, match=r"inputs\[1\].speed"):
        replace(ARM, speeds={FIRST: "fast"})
