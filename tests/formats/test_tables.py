import io

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

from catalog.errors import InputError
from catalog.formats.number_table import parse_numbers, read_numbers

VALUES = [[0.5, -2], [1250.25, 3]]


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "0.5,-2\n1250.25,3",
        "x,y\r\n0.5, -2,\r\n\r\n1250.25, 3,\r\n,,\r\n",
        "Foot, left\n\nx;y\n0,5;−2\n1.250,25;3",
        "sep=;\nx;y\n0,5;-2\n1\u00a0250,25;3",
        "x\ty\nmm\tmm\n0,5\t-2\n1250,25\t+3",
        'x,y\n"0,5",-2\n"1250,25",3',
        'x,y\n0.5,-2\n"1,250.25",3',
        "Figure 3\nx (mm)  y (mm)\n.5  -2\n1.25025E3  3.",
        "0,5 -2\n1250,25 3",
        "# by hand\n(0.5, -2),\n(1250.25, 3)  # last",
        "| x | y |\n|---|---|\n| 0.5 mm | -2 |\n| 1250.25 mm | 3 |",
        "name,x,y,note\nA,0.5,-2,start\nB,1250.25,3",
        "0.5,\t-2\n1250.25,\t3",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_spellings_of_one_table(text, encoding):
    assert parse_numbers(text.encode(encoding), "t").values().tolist() == VALUES


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("x,y\n1,2\n3,nan", 3, "column y has 'nan'"),
        ("NaN,NaN\n1,2\n3,4", 1, "not a finite number"),
        ("x,y\nabout 1,2\n1,2\n3,4", 2, "'about 1'"),
        ("1O,2\n1,2\n3,4", 1, "'1O'"),
        ("1,2\n#REF!,4\n5,6", 2, "#REF!"),
        ("1,2\n,4\n5,6", 2, "column 1 is empty"),
        ("1,2\n3,4\n5,1e999", 3, "finite"),
        ("x,y\n1,5,2,5\n3,5,4,5", 2, "semicolons"),
        ("1,2\n3,4,5\n6,7", 2, "3 cells"),
        ("1,250\t2\n3\t4", 1, "1.250 or 1250"),
        ("1,5;2\n3.5;4", 2, "another decimal mark"),
        ("1,5;2\n3.125;4", 2, "another decimal mark"),
        ("1 mm;2\n3 cm;4", 2, "one unit"),
        ('1,2\n"3,4', 2, "quotation mark"),
        ("x,y", None, "no numbers"),
        ("", None, "empty"),
        ("PK\x03\x04 and no more", None, "damaged"),
    ],
)
def test_a_doubtful_table_is_refused_at_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse_numbers(text.encode(), "t.csv").values()
    assert (caught.value.file, caught.value.line) == ("t.csv", line)


def test_a_legacy_code_page_is_read_with_a_notice(tmp_path, caplog):
    (path := tmp_path / "t.csv").write_bytes("Höhe [mm];Angle (°)\n1;2".encode("cp1252"))
    table = read_numbers(path)
    assert (table.names, table.units, table.find("ANGLE")) == (("höhe", "angle"), ("mm", "°"), 1)
    assert "Windows-1252" in caplog.text


def test_the_first_filled_sheet_is_read(caplog):
    table = parse_numbers(workbook([[], ["Foot"], ["x", "y"], ["0,5", -2], [1250.25, 3]], [[1]]), "t")
    assert (table.header, table.lines, table.values().tolist()) == (("x", "y"), [4, 5], VALUES)
    assert "2 sheets" in caplog.text


def test_a_sheet_with_each_line_in_one_cell():
    assert parse_numbers(workbook([["0.5,-2"], ["1250.25,3"]]), "t").values().tolist() == VALUES


def test_a_stray_far_cell_is_refused_before_it_takes_the_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match="larger than the limit"):
        parse_numbers(data.getvalue(), "t")


def test_an_open_document_sheet():
    book, sheet = OpenDocumentSpreadsheet(), Table(name="Path")
    for values in VALUES:
        sheet.addElement(row := TableRow())
        for value in values:
            row.addElement(TableCell(valuetype="float", value=value))
    book.spreadsheet.addElement(sheet)
    book.write(data := io.BytesIO())
    assert parse_numbers(data.getvalue(), "t").values().tolist() == VALUES
