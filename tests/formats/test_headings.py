"""The one reader of headings and units, through targets and cycles."""

import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest

from catalog import InputError, example
from catalog.formats.cycle_file import input_cycle, path_cycle
from catalog.formats.number_table import parse_numbers
from catalog.formats.row_files import polygons_in, rows_in

ARCH = [[0, 0], [10, 8], [20, 12], [30, 8]]
POSES = [[0, 0, 0], [15, 30, 36.87], [50, 55, 73.74]]


def target(content, key=None, **settings):
    data = content.encode() if isinstance(content, str) else content
    return next(iter(rows_in(data, "t.csv", key, **settings).values()))


def cycle(text, name="backhoe"):
    return input_cycle(parse_numbers(text, "t.csv"), example(name))


@pytest.mark.parametrize(
    ("heading", "turn"),
    [
        *((each, math.pi / 3) for each in ("angle (in radians)", "Angle in rad", "THETA_RAD", "φ/rad")),
        *((each, 1 / 6) for each in ("angle [rev]", "angle_turns", "angle\nmm,mm,revolutions")),
        *((each, 60) for each in ("angle°", "Angle (Grad)", '"angle\n(degrees)"')),
        ("angle (mrad)", 1000 * math.pi / 3),
        ("angle (gon)", 200 / 3),
    ],
)
def test_any_unit_of_an_angle_is_converted(heading, turn, caplog):
    text = f"x,y,{heading}\n0,0,0\n45,70,{turn}"
    assert target(text, "poses")[1] == pytest.approx([45, 70, 60])
    assert path_cycle(parse_numbers(text, "t"), example("backhoe"), "Tooth").rows[1, 2] == pytest.approx(60)
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "key", "rows", "notice"),
    [
        ("x,y,z\n0,0,5\n1,4,7", "poses", [[0, 0, 5], [1, 4, 7]], "took z as angle"),
        ("x,y,z\n0,0,5\n1,4,7", None, [[0, 0], [1, 4]], "no use was made of z"),
        ("a,b\n0,0\n1,4", None, [[0, 0], [1, 4]], "took a as x, b as y"),
        ("x,y,angle\n0,0,0\n1,4,1.047", "poses", [[0, 0, 0], [1, 4, 1.047]], "angle was read in degrees"),
        ("0,0,1,0\n15,30,0.8,0.6\n50,55,0.28,0.96", "poses", POSES, "cosine and sine"),
        ("x,y,sin,cos\n0,0,0,1\n15,30,.6,.8\n50,55,.96,.28", "poses", POSES, "cos and sin as the cosine"),
        ("x,y,radians\n0,0,0\n1,4,1.0472", "poses", [[0, 0, 0], [1, 4, 60]], "took radians as angle"),
        ("x,y,thetaRad\n0,0,0\n1,4,1.0472", "poses", [[0, 0, 0], [1, 4, 60]], "took thetaRad as angle"),
        ("n,x,y\n1,0,0\n2,10,8\n3,20,12\n4,30,8\n,60,28", None, [*ARCH, [60, 28]], "line 6 is the sum"),
        ("x,y,ux,uy\n0,0,1,0\n15,30,.8,.6\n50,55,.28,.96", "poses", POSES, "ux and uy as the cosine"),
        ("X,Y,Z\n0,3,0\n10,3,8\n20,3,12\n30,3,8", "curve", ARCH, "xz plane, so took X as x, Z as y"),
        ("X,Y,Z\n1e-15,0,0\n0,10,8\n0,20,12\n0,30,8", None, ARCH, "yz plane"),
        ("0,0,0\n10,0,8\n20,0,12\n30,0,8", None, ARCH, "column 3 as y"),
        ("label,x,y\na,0,0\nb,10,8\nc,20,12\nd,30,8\nMean,15,7\nMax,30,12", None, ARCH, "line 6 (Mean)"),
        ("n;x;y\n1;0;0\n2;10;8\n3;20;12\n4;30;8\nSumme:;60;28", None, ARCH, "line 6 (Summe:)"),
        (",x,y\n,0,0\n,10,8\n,20,12\n,30,8\n平均,15,7", None, [*ARCH, [15, 7]], "line 6 is the mean"),
        ("at,x,y\nmin,0,0\nmid,10,8\nmax,20,12", None, ARCH[:3], "no use was made of at"),
        ('x,y,note\n0,0,"start\n5,5"\n10,8,b\n20,12,"c,\n\n""d"""\n30,8,e', None, ARCH, "made of note"),
        ("input,output\n0,340\n20,350\n40,0", None, [[0, 340], [20, 350], [40, 360]], "a step of 10"),
        ("input,output\n-170,5\n-180,4\n170,3", None, [[-170, 5], [-180, 4], [-190, 3]], "input wraps"),
        ("crank angle (deg),rocker angle\n0,10\n30,12", None, [[0, 10], [30, 12]], "read as a function"),
    ],
)
def test_whatever_is_guessed_or_left_out_is_named(text, key, rows, notice, caplog):
    assert target(text, key) == pytest.approx(np.array(rows), abs=0.001)
    assert notice in caplog.text


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("# y x\n0 0\n8 10", ARCH[:2]),
        ("# t x y\n0.5 0 0\n0.7 10 8", ARCH[:2]),
        ("# saved by NumPy\n# x,y,angle (rev)\n0,0,0\n10,8,0.25", [[0, 0, 0], [10, 8, 90]]),
        ("% x y theta [rev]\n0 0 0\n10 8 0.25", [[0, 0, 0], [10, 8, 90]]),
        ("# y against x\n0 0\n10 8", ARCH[:2]),
        ("# y,x,z\n0,0\n10,8", ARCH[:2]),
        ("# y values\n0 0\n10 8", ARCH[:2]),
    ],
)
def test_headings_may_be_in_a_comment(text, rows):
    assert target(text, "poses" if len(rows[0]) == 3 else "curve").tolist() == rows


def test_the_order_of_columns_is_named_if_a_comment_may_mean_another(caplog):
    cycle("# bucket stick boom\n1 2 3")
    assert "took column 1 as boom-cylinder" in caplog.text


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("input,output\n0,0\n20,200\n40,190", {}),
        ("input,output\n10,0\n350,5", {}),
        ("input,output (mm)\n0,340\n20,350\n40,0", {}),
        ("input,output\n0,340\n20,350\n40,0", {"angles": False}),
    ],
)
def test_a_long_step_that_is_no_wrap_stays(text, settings, caplog):
    assert target(text, **settings).tolist() == parse_numbers(text, "t").values().tolist()
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        ("x,y,angle (furlongs)\n0,0,0\n1,1,1", "poses", "furlongs is no unit"),
        ("x,y,z (mm)\n0,0,0\n1,1,1", "poses", "must be an angle"),
        ("a (deg),b (deg)\n0,0\n1,1", "curve", "must be a length"),
        ("timing (s)\n0\n1", "timing", "s is no unit"),
        ("x,y,z\n0,0,0\n1,0,1", "poses", "needs a column for angle"),
        ("0,0,2,0\n15,30,1,1", "poses", "4 without headings"),
        ('x,y,note\n0,0,"a\nb"\n1,oops', None, "line 4"),
    ],
)
def test_what_cannot_be_told_is_refused(text, key, cause):
    with pytest.raises(InputError, match=cause):
        target(text, key)


def test_a_column_of_another_key_is_not_called_unused(caplog):
    target("x,y,input,fx\n0,0,0,1\n1,1,9,1", "points", beside=["timing"])
    assert caplog.messages == ["t.csv: no use was made of fx."]


@pytest.mark.parametrize("heading", ["soil.moment", "Soil torque (N·m)", "soil_Mz"])
def test_a_load_by_any_of_its_names(heading):
    assert cycle(f"boom,stick,bucket,{heading}\n0,0,0,2000").loads["soil"].tolist() == [[8000, 3000, 2000]]


@pytest.mark.parametrize(
    ("text", "name", "notice"),
    [
        ("boom,stick,bucket,soil.fz,Tooth.load\n0,0,0,1,1", "backhoe", "made of soil.fz, Tooth.load"),
        ("input,A.x,A.vx,A.fx\n0,0,0,1", "four-bar", "made of A.fx."),
        ("step,O\n5,0\n9,1", "four-bar", "made of step"),
        ("boom;stick;bucket;soil.fx\n0;0;0;800\n1;1;1;12.000", "backhoe", "If it means 12000"),
        ("boom\tstick\tbucket\n0\t0\t1.200", "backhoe", "If it means 1200"),
        ("time,O\n0,340\n1,350\n2,0\n3,10", "four-bar", "wrap round from 350 to 0 in line 4"),
        ("O (rad)\n-3\n-3.1\n3.1", "four-bar", "wrap round"),
        ("O\n350\n10", "four-bar", "write 370"),
    ],
)
def test_a_cycle_names_its_doubts(text, name, notice, caplog):
    cycle(text, name)
    assert notice in caplog.text


@pytest.mark.parametrize("text", ["O\n0\n360", "O\n0\n270\n0", "O\n0\n90\n360\n720", "t\tO\n1.000\t2.000"])
def test_a_plain_cycle_has_no_notice(text, caplog):
    cycle(text, "four-bar")
    assert not caplog.text


def test_one_decimal_mark_holds_for_times_and_loads_too():
    with pytest.raises(InputError, match="another decimal mark"):
        cycle("t;boom;stick;bucket;soil.fx\n0,5;0;0;0;12.000")


@pytest.mark.parametrize(("cell", "row"), [("#NUM!", 3), ("#N/A", 5), ("=A2+1", 3), ("#REF!", 2)])
def test_a_workbook_is_refused_at_a_row_of_broken_cells(cell, row):
    book, rows = openpyxl.Workbook(), [["x", "y"], *ARCH]
    rows[row - 1] = [cell, cell]
    for each in rows:
        book.active.append(each)
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match=f"line {row}: column x has '#"):
        target(data.getvalue())


def ods(rows):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = "".join(f"<table:table-row {repeats}>{cells}</table:table-row>" for repeats, cells in rows)
        archive.writestr("content.xml", f'<a><table:table table:name="S">{table}</table:table></a>')
    return data.getvalue()


ONE = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{}"/>'
DOWN = 'table:number-rows-repeated="1048570"'
TEXT = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'


@pytest.mark.parametrize("stored", ['"string" office:string-value=""', '"float" office:value="0"'])
def test_an_error_in_an_open_document_sheet(stored):
    cell = TEXT.format("#DIV/0!").replace('"string"', f'{stored} calcext:value-type="error"')
    with pytest.raises(InputError, match="line 2: column 1 has '#DIV/0!'"):
        target(ods([("", ONE.format(2)), ("", cell * 2), ("", ONE.format(2))]))


@pytest.mark.parametrize(
    "rows",
    [
        [(DOWN, ONE.format(90))],
        [("", ONE.format(16000)), (DOWN, "<table:table-cell/>"), ("", ONE.format(1))],
        [('table:number-rows-repeated="9000"', TEXT.format("a" * 900_000))],
        [("", TEXT.format('<text:s text:c="2000000000"/>'))],
    ],
)
def test_repeats_are_refused_before_they_take_the_memory(rows):
    with pytest.raises(InputError, match="larger than the limit"):
        target(ods(rows))


def test_empty_repeats_after_the_table_cost_nothing():
    rest = '<table:table-cell table:number-columns-repeated="16000"/>'
    assert target(ods([("", ONE.format(2) + rest), (DOWN, rest)])).tolist() == [[1, 1]]


def test_polygons():
    assert polygons_in(b"x,y\n0,0\n4,0\n0,3", "t")[0].tolist() == [[0, 0], [4, 0], [0, 3]]
    found = polygons_in(b'<svg><path d="M0 0H4V3Z"/><rect x="9" width="1" height="1"/></svg>', "t")
    assert list(map(len, found)) == [3, 4]
    with pytest.raises(InputError, match="wall is not closed"):
        polygons_in(b'<svg><path id="wall" d="M0 0H4V3"/></svg>', "t")
