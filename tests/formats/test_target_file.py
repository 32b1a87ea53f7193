import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from catalog.errors import InputError
from catalog.formats import target_file as files
from catalog.formats.target_file import parse_target, read_target
from catalog.synthesis.target import Target

REFERENCE = sorted((Path(__file__).parent.parent / "reference" / "targets").glob("*.toml"))
LINE = "points = [[0, 0], [100, 0]]\n"


@pytest.mark.parametrize("source", [*REFERENCE, *files.target_names()], ids=lambda each: Path(each).name)
def test_a_target_survives_every_round_trip(source, caplog):
    target = read_target(source)
    assert parse_target(files.target_text(target), "t") == target
    assert parse_target(json.dumps(files.target_to_dict(target)), "t") == target
    assert pickle.loads(pickle.dumps(target)) == target
    assert caplog.text == ""


def test_defaults():
    target = Target(poses=np.array([[0, 0, 0], [30, 40, 5]]), loads=[[0, -1]] * 2)
    assert (target.size, target.good_enough, target.is_closed) == (50, 0.05, False)
    assert {limit.key: value for limit, value in target.rules.in_force()} == {
        "full_turn": False,
        "transmission": 30,
        "longest": 150,
        "shortest": 2.5,
        "stroke_ratio": 1.8,
        "pull": 1,
    }


def test_a_curve_closes_by_its_longest_step_and_drops_repeats():
    assert Target(curve=[[0, 0], [1, 0], [2, 0]]).is_closed
    assert not Target(curve=[[0, 0], [1, 0], [2, 0], [2.1, 0]]).is_closed
    assert Target(curve=[[0, 0], [0, 0], [1, 0], [1, 1], [0, 0]]).rows.tolist() == [[0, 0], [1, 0], [1, 1]]


def test_the_size_of_many_points():
    places = np.random.default_rng(0).normal(size=(900, 2))
    assert Target(curve=places).size == pytest.approx(np.linalg.norm(places[:, None] - places, axis=2).max())


@pytest.mark.parametrize(
    "text",
    [
        "5,0\n7,1\n9,4",
        "y;x\n0;5\n1;7\n4;9",
        "1 5 0\n2 7 1\n3 9 4",
        "5\t0\t0\n7\t1\t0\n9\t4\t0",
        "time,X [mm],Y [mm]\n0.1,5,0\n0.2,7,1\n0.4,9,4",
        ",0,1\n0,5,0\n1,7,1\n2,9,4",
        "[[5, 0],\n [7, 1],\n [9, 4]]",
        "[[5, 0], [7, 1], [9, 4]]",
    ],
)
def test_a_bare_table_is_a_curve(text):
    assert parse_target(text, "foot.txt") == Target(name="foot", curve=[[5, 0], [7, 1], [9, 4]])


def test_a_table_of_another_kind():
    assert parse_target("input,output\n0,1\n5,3", "t").function == ((0, 1), (5, 3))
    poses = parse_target(f"x,y,angle (rad)\n0,0,0\n1,0,{np.pi}", "t", kind="poses").poses
    assert poses == ((0, 0, 0), (1, 0, 180))


def test_keys_name_files_beside_the_target(tmp_path):
    (tmp_path / "rows.csv").write_text("crank;x;y;fx;fy\n0;0;0;1;2\n90;1,5;0;3;4")
    (tmp_path / "t.toml").write_text('points = "rows.csv"\ntiming = "rows.csv"\nloads = "rows.csv"')
    expected = Target(name="t", points=[[0, 0], [1.5, 0]], timing=[0, 90], loads=[[1, 2], [3, 4]])
    assert read_target(tmp_path / "t.toml") == expected
    (tmp_path / "v.svg").write_text('<svg><path d="M0 0L1 1L2 0"/></svg>')
    (tmp_path / "t.toml").write_text('curve = "v.svg"')
    assert not read_target(tmp_path / "t.toml").is_closed
    assert read_target(tmp_path / "t.toml", closed=True).is_closed


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("curve = [[1, 2]]", "at least two rows"),
        ("curve = [[1, 2], [1, 2]]", "one place"),
        ("curve = [[1, 2], [nan, 2]]", "row 2: give a finite number"),
        ("curve = [[1, 2], [3]]", r"row 2: give \[x, y\]"),
        ("curve = [[1, 2], [3, true]]", "give a number"),
        ('curve = "other.csv"', "not the file"),
        ("tolerance = 1", "This has none"),
        (LINE + "curve = [[0, 0], [1, 1]]", "curve and points"),
        (LINE + "closed = true", "goes with curve"),
        (LINE + "timing = [0]", "one for each"),
        ("function = [[0, 0], [361, 5]]", "one turn"),
        (LINE + "loads = [[0, 0], [0, 0]]", "all zero"),
        (LINE + "transmission = 40", "belongs under"),
        (LINE + "[limits]\ntolerance = 1", "belongs above"),
        (LINE + "[limits]\nlongst = 1", "Did you mean 'longest'"),
        (LINE + "[limits]\nlongest = 4", r"shortest \(5 by default\) is more than longest \(4\)"),
        (LINE + "[limits]\ntransmission = 95", "0 to below 90"),
        (LINE + "[limits]\neffort = 5", "without loads"),
        (LINE + "[limits]\nbox = [0, 0, 1, 1]", "two corners"),
        (LINE + "[limits]\nbox = [[0, 0], [9, 9]]\npivots = [[10, 0], [20, 9]]", "pivots lies outside box"),
        (LINE + "[limits]\nbox = [[500, 0], [600, 90]]", "farther from box"),
        ("function = [[0, 0], [9, 1], [5, 2]]", "row 3: the input turns back"),
        ("function = [[0, 0], [9, 1], [9, 2]]", "same input"),
        (f"points = {[[n, 0] for n in range(1001)]}", "limit is 1,000"),
        ("5,1,7\n2,8,4\n3,3,3", "3 columns"),
        ("x (mm),y (cm)\n0,0\n1,1", "one unit"),
        ("0 0\n1 0\n2 0\n\n50 9\n51 9\n52 9", "line 5: a separate path"),
        ("AC1032", "DWG"),
    ],
    ids=lambda each: each[-30:],
)
def test_a_bad_target_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_target(text, "t")
    assert caught.value.file == "t"


def test_a_loop_that_may_be_none_is_mentioned(caplog):
    caplog.set_level("INFO", "catalog")
    assert parse_target("0,0\n100,0", "t").is_closed
    assert "closed = false" in caplog.text


WORKSHOP = """poses = [[0, 0, 0], [100, 0, 30]]
outline = [[0, 0], [5, 0], [0, 9]]
straight = true
scatter = 0.1
round = 0.5
loads = [[0, -1], [0, -1]]
[limits]
pivots = [[0, 0], [0, 9], [4, 4], [9, 9], [9, 0], [0, 0]]
obstacles = [[[20, 20], [10, 10]], [[0, 50], [9, 50], [0, 59]]]
stroke_transmission = 10
pull = 0.5
move = 3
"""


def test_polygons_and_the_keys_for_building():
    target = parse_target(WORKSHOP, "t")
    assert parse_target(files.target_text(target), "t") == target
    assert target.rules.pivots == ((0, 0), (9, 9))
    assert target.rules.polygons == {"pivots": ((9, 0), (9, 9), (4, 4), (0, 9), (0, 0))}
    assert target.rules.obstacles[0] == ((10, 10), (20, 10), (20, 20), (10, 20))
    assert parse_target("area = [[0, 0], [3, 4]]", "t").rows.tolist() == [[0, 0], [3, 0], [3, 4], [0, 4]]


def test_polygons_come_from_drawings_and_tables():
    shapes = '<rect width="4" height="3"/><circle cx="50" cy="50" r="9"/>'
    Path("walls.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{shapes}</svg>')
    Path("room.csv").write_text("x,y\n0,0\n9,0\n0,9\n")
    text = 'area = "room.csv"\n[limits]\npivots = "room.csv"\nobstacles = ["walls.svg", [[0, 0], [1, 1]]]'
    Path("t.toml").write_text(text)
    target = read_target("t.toml")
    assert target.area == target.limits.pivots == ((0, 0), (9, 0), (0, 9))
    square, circle, _ = map(len, target.limits.obstacles)
    assert square == 4 and 50 < circle < 300
    with pytest.raises(InputError, match=r"limits\.obstacles: give the rows themselves"):
        parse_target(f'{LINE}[limits]\nobstacles = "walls.svg"', "t")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("scatter = -1", "scatter: give a length of 0 or more"),
        ("round = 1\n[limits]\npivots = [[0, 0.2], [50, 0.4]]", "no point of the grid"),
        ("round = 0", "round: give a step above 0"),
        ("round = 900", "round: a step of 900 is more than longest"),
        ("outline = [[0, 0], [1, 1]]", "outline: this goes with poses"),
        ('output = "A.y"', "output: this goes with function"),
        ("[limits]\npivots = [[0, 0], [1, 1], [1, 0], [0, 1]]", "its sides cross"),
        ("[limits]\nbox = [[0, 0], [1, 1], [2, 2]]", "on one line"),
        ("[limits]\nbox = [[0, 0], [0, 0], [0, 0]]", "on one line"),
        ("[limits]\nobstacles = [[0, 0], [1, 0], [0, 1]]", "give a list of polygons"),
        ("[limits]\nobstacles = [[[0, 0], [1, 0]]]", "number 1: this box has no area"),
        ("[limits]\nobstacles = [3]", "number 1: give two corners"),
        ("[limits]\npull = 2", "give a ratio above 0 and at most 1, not 2"),
        ("[limits]\npull = 0.5", "no effort without loads"),
    ],
)
def test_a_slip_in_a_key_for_building_is_named(keys, cause):
    with pytest.raises(InputError, match=cause):
        parse_target(LINE + keys, "t")
