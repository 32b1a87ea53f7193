from dataclasses import replace

import pytest

from catalog import InputError, example, mechanism_text, parse_mechanism, solve, write_mechanism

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


@pytest.mark.parametrize(
    ("options", "speeds"),
    [
        ("--from 30,10 --steps 1", [20, -30]),
        ("--to 40,-60", [20, -30]),
        ("--to 40,90", [40 / 3, 30]),
        ("--from 40,0 --to 0,0", [-20, 0]),
    ],
)
def test_a_part_of_the_sweep_keeps_to_the_inputs_speeds(cli, options, speeds):
    write_mechanism(replace(ARM, speeds={FIRST: 20, SECOND: -30}), "arm.toml")
    rates = cli("solve", "arm.toml", *options.split(), "--format", "json").json()["angular_velocities"]
    found = [rates[second][0] - rates[first][0] for _, (first, second) in ARM.inputs]
    assert found == pytest.approx(speeds)


def test_a_speed_that_is_left_out_or_made_up_is_named(cli):
    write_mechanism(replace(example("hatch"), speeds={"Hinge": 20}), "hatch.toml")
    assert "give --speed" in cli("forces", "hatch.toml", "--steps", 2).err
    assert "taken as 1" in cli("forces", "hatch", "--acceleration", 5, "--steps", 2).err
