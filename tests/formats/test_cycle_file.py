import math

import numpy as np
import pytest

from catalog import InputError, example
from catalog.formats.cycle_file import input_cycle, path_cycle
from catalog.formats.number_table import parse_numbers


def read(text, name="backhoe"):
    return input_cycle(parse_numbers(text, "dig.csv"), example(name))


@pytest.mark.parametrize(
    "text",
    [
        "10,20,30",
        "input1,input2,input3,A.x\n10,20,30,7",
        "bucket-cylinder,boom-cylinder,stick-cylinder\n30,10,20",
        "No.;Stick;Boom;Bucket\n1;20,0;10,0;30,0",
        "boom (cm)\tstick [m]\tbucket (mm)\n1\t0.02\t30",
    ],
)
def test_inputs_are_found_by_heading_or_order(text, caplog):
    assert read(text).rows == pytest.approx(np.array([[10, 20, 30]]))
    assert not caplog.text


def test_times_and_loads_and_their_units():
    cycle = read("Time (ms),boom,stick,bucket,soil.fy (kN)\n0,1,2,3,4\n500,1,2,3,5")
    assert cycle.times.tolist() == [0, 0.5]
    assert cycle.loads["soil"].tolist() == [[8000, 4000, 0], [8000, 5000, 0]]
    assert read("t,O (rad)\n0,1", "four-bar").rows.tolist() == [[math.degrees(1)]]


@pytest.mark.parametrize(
    ("text", "notice"),
    [("a,b,c\n1,2,3", "a as boom-cylinder"), ("tmie,boom,stick,bucket,sol.fx\n0,1,2,3,4", "tmie, sol.fx")],
)
def test_a_guess_or_an_unused_column_is_named(text, notice, caplog):
    assert read(text).rows.tolist() == [[1, 2, 3]]
    assert notice in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2,3", "4 without headings"),
        ("time,boom,stick\n0,1,2", "a column for bucket-cylinder"),
        ("time,boom,stick,bucket\n1,0,0,0\n1,0,0,0", "line 3: the time 1 is not after 1"),
        ("boom (deg),stick,bucket\n0,0,0", "deg is no unit"),
        ("input1,input1,input2,input3\n0,0,0,0", "two columns"),
    ],
)
def test_refusals_name_the_file(text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    assert refusal.value.file == "dig.csv"


@pytest.mark.parametrize(
    ("text", "row", "link"),
    [
        ("1,2", [1, 2], None),
        ("1,2,3", [1, 2, 3], None),
        ("Angle,Y,X\n3,2,1", [1, 2, 3], None),
        ("x,y,speed\n1,2,3", [1, 2], None),
        ("input1,I.x,I.y,boom.angle,bucket.angle\n9,1,2,9,3", [1, 2, 3], "bucket"),
    ],
)
def test_paths(text, row, link):
    path = path_cycle(parse_numbers(text, "path.csv"), example("backhoe"), "I")
    assert (path.rows.tolist(), path.link) == ([row], link)
