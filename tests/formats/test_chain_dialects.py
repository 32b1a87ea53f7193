"""Chains as other programs, papers and spreadsheets give them."""

import io
import json
import random
import shutil
import subprocess

import networkx as nx
import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow

from catalog import Chain, InputError, chain_text, parse_chain
from tests.formats.test_chain_reading import FOUR_BAR, MULTIPLE, NAMED, WATT, chain

SIX = "1-2 1-4 1-6 2-3 3-4 4-5 5-6"
FROM_0 = "0-1 1-2 2-3 3-0"


@pytest.mark.parametrize(
    ("text", "joints"),
    [
        (
            "Source,Target,Type,Id,Label,timeset,Weight\nground,crank,Undirected,0,,,1\n"
            "crank,rod,Undirected,1,,,1\nrod,rocker,Undirected,2,,,1\nrocker,ground,Undirected,3,,,1",
            NAMED,
        ),
        ("link1,link2,type\nlink1,link2,R\nlink2,c,P\nc,d,R\nd,link1,R", "link1-link2 link2-c c-d d-link1"),
        ("from,to,weight\n1,2,3\n2,3,\n3,4,\n4,1,", FOUR_BAR),
        ("a,to,b,from,note\n4,2,3,1,-\n1,3,4,2,5 6\n2,4,1,3,-\n9,1,9,4,-", FOUR_BAR),
        ("From,To,Link 1,Link 2\n0,90,1,2\n0,45,2,3\n0,90,3,4\n5,10,4,1", FOUR_BAR),
        ("source,target,w,on,off,up\n1,2,1,0,1,1\n2,3,1,0,1,0\n3,4,1,1,0,0\n4,1,1,0,1,0", FOUR_BAR),
        ("joint link 1 link 2 type\nA 1 2 R\nB 2 3 R\nC 3 4 P\nD 4 1 R", FOUR_BAR),
        ("Nr;Teil X;Art;Teil Y\nA;1;R;2\nB;2;R;3\nC;3;P;4\nD;4;R;1", FOUR_BAR),
        ("Joint,Links\nA,1-2\nB,2-3-5\nC,3-4\nD,4-1\nE,5-6\nF,6-1", MULTIPLE),
        ("Joint,Links,Type\nA,1-2,R\nB,2-3,R\nC,3-4,P\nD,4-1,R", FOUR_BAR),
        ('"from" "to"\n"1" 2 3\n"2" 1 2\n"3" 1 4\n"4" 1 6\n"5" 3 4\n"6" 4 5\n"7" 5 6', SIX),
        (
            "link1,link2,type,x,y\nground,crank,R,0,0\ncrank,rod,R,1,3\nrod,rocker,R,7,6\nrocker,ground,R,9,0",
            NAMED,
        ),
        ("1 2 0.5\n2 3 7\n3 4 8\n4 1 9", FOUR_BAR),
        ("1,1,2\n2,2,3\n3,3,4\n4,4,1", FOUR_BAR),
        ("1 2 4\n2 3\n3 4\n4", FOUR_BAR),
        ("1 2 4\n2 1 3\n3 2 4\n4 1 3", FOUR_BAR),
        ("1: 2 4 6\n2: 3\n3: 4\n4: 5\n5: 6", SIX),
        ("Name: mine\n1:2,4\n2:1,3\n3:2,4\n4:1,3", FOUR_BAR),
        ("1 -> 2 4\n2 -> 3\n3 -> 4", FOUR_BAR),
        ("J1: 1 2\nJ2: 2 3\nJ3: 3 4\nJ4: 4 1", FOUR_BAR),
        ("Joint;Type;Links\nA;R;1, 2\nB;R;2, 3\nC;P;3, 4\nD;R;4, 1", FOUR_BAR),
        ("{1 -> 2, 2 -> 3, 3 -> 4, 4 -> 1}", FOUR_BAR),
        ("0 & 1 & 0 & 1 \\\\\n1 & 0 & 1 & 0 \\\\\n0 & 1 & 0 & 1 \\\\\n1 & 0 & 1 & 0", FOUR_BAR),
        ("1 -> 2, 4\n2 -> 3\n3 -> 4", FOUR_BAR),
        ("ground: crank, rocker\ncrank: ground, rod\nrod: crank, rocker\nrocker: rod, ground", NAMED),
        ('link,neighbours\n1,"2, 4"\n2,"1, 3"\n3,"2, 4"\n4,"1, 3"', FOUR_BAR),
        ("Link;Connected to\n1;2 4 6\n2;3\n3;4\n4;5\n5;6", SIX),
        ("{1: [2, 4], 2: [1, 3],\n 3: [2, 4], 4: [1, 3]}", FOUR_BAR),
        ("g = {'ground': ['crank', 'rocker'], 'crank': ['rod'], 'rod': ['rocker']}", NAMED),
        ('{"1": [2, 4], "2": [1, 3], "3": [2, 4], "4": [1, 3]}', FOUR_BAR),
        ("[[1, 3], [0, 2], [1, 3], [0, 2]]", FROM_0),
        ("\\begin{bmatrix}\n0&1&0&1\\\\\n1&0&1&0\\\\\n0&1&0&1\\\\\n1&0&1&0\n\\end{bmatrix}", FOUR_BAR),
        (
            r"$A=\left[\begin{array}{cccc}0&1&0&1\\1&0&1&0\\[2pt]0&1&0&1\\1&0&1&0\\\end{array}\right]$",
            FOUR_BAR,
        ),
        (
            r"\bordermatrix{&a&b&c&d\cr a&0&1&0&1\cr b&1&0&1&0\cr c&0&1&0&1\cr d&1&0&1&0\cr}",
            "a-b b-c c-d d-a",
        ),
        (
            "\\begin{tabular}{c|*{4}{c}} % joints\n & \\textbf{1} & 2 & 3 & 4 \\\\ \\hline\n"
            "1 & & $\\times$ & & $\\times$ \\\\\n2 & & & $\\times$ & \\\\\n3 & & & & $\\times$ \\\\\n"
            "4 & & & & \\\\\n\\bottomrule\n\\end{tabular}",
            FOUR_BAR,
        ),
        (r"\begin{tabular}{lll} Joint&From&To\\ A&1&2\\ B&2&3\\ C&3&4\\ D&4&1 \end{tabular}", FOUR_BAR),
        ("     [,1] [,2] [,3] [,4]\n[1,] 0 1 0 1\n[2,] 1 0 1 0\n[3,] 0 1 0 1\n[4,] 1 0 1 0", FOUR_BAR),
        ("     [,1] [,2]\n[1,] 2 3\n[2,] 1 2\n[3,] 4 1\n[4,] 3 4", FOUR_BAR),
        (
            '4 x 4 sparse Matrix of class "dgCMatrix"\n\n'
            "[1,] . 1 . 1\n[2,] 1 . 1 .\n[3,] . 1 . 1\n[4,] 1 . 1 .",
            FOUR_BAR,
        ),
        ("A <- matrix(c(0,1,0,1, 1,0,1,0,\n 0,1,0,1, 1,0,1,0), nrow = 4, byrow = TRUE)", FOUR_BAR),
        ("matrix(c(0,1,0,1,1,0,1,0,0,1,0,1,1,0,1,0), 4, 4)", FOUR_BAR),
        ("rbind(c(0,1,0,1), c(1,0,1,0), c(0,1,0,1), c(1,0,1,0))", FOUR_BAR),
        ("array([[0, 1, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]], dtype=int32)", FOUR_BAR),
        ("{{0, 1, 0, 1}, {1, 0, 1, 0},\n {0, 1, 0, 1}, {1, 0, 1, 0}}", FOUR_BAR),
        ("Out[3]= {{0,1,0,1},{1,0,1,0},{0,1,0,1},{1,0,1,0}} // MatrixForm", FOUR_BAR),
        ("a = {{0,1,0,1},\n {1,0,1,0},\n {0,1,0,1}, {1,0,1,0}\n};", FOUR_BAR),
        ("AdjacencyGraph[{{0,1,0,1},{1,0,1,0},{0,1,0,1},{1,0,1,0}}]", FOUR_BAR),
        (
            r"Graph[{1, 2, 3, 4}, {1 <-> 2, 2 \[UndirectedEdge] 3, 3 <-> 4, 4 <-> 1}, "
            'VertexLabels -> "Name"]',
            FOUR_BAR,
        ),
        ('{"ground" <-> "crank", "crank" <-> "rod", "rod" <-> "rocker", "rocker" <-> "ground"}', NAMED),
        (
            "{UndirectedEdge[1, 2], UndirectedEdge[2, 3], UndirectedEdge[3, 4], UndirectedEdge[4, 1]}",
            FOUR_BAR,
        ),
        (",1,2,3,4\n1,,x,,x\n2,x,,x\n3,,x,,x\n4,x,,x", FOUR_BAR),
        ("ground,0,R,0,R\ncrank,R,0,R,0\nrod,0,R,0,R\nrocker,R,0,R,0", NAMED),
        (
            "ground,0,R,0,0,R\na,R,0,R,0,0\nb,0,R,0,R,0\nc,0,0,R,0,R\nd,R,0,0,R,0",
            "ground-a a-b b-c c-d d-ground",
        ),
        ("- R - P\nR - R -\n- R - R\nP - R -", FOUR_BAR),
        ("x a\na r\nr p\np x", "x-a a-r r-p p-x"),
        ("*Vertices 4\n*Edgeslist\n1 2 4\n2 3\n3 4", FOUR_BAR),
        ("% mine\n*Network n\n*Vertices 4\n*Matrix\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0", FOUR_BAR),
        ('*Vertices 3\n1 "a b" 0.1 0.2\n2 "c"\n3 "d"\n*Arcs\n*Edges\n1 2 3\n2 3 1', None),
        (
            'Creator "igraph"\ngraph\n[\n'
            ' node [ id 0 name "a" ] node [ id 1 name "b" ] edge [ source 1 target 0 ]\n]',
            "a-b",
        ),
        ("\nGraph 1, order 4.\n  0 : 1 3;\n  1 : 2;\n  2 : 3;\n  3 : ;\n", FROM_0),
        ("\nGraph 1, order 4.\n4 4\n0 1  0 3  1 2  2 3\n", FROM_0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_reads(text, joints):
    assert parse_chain(text) == (chain(joints) if joints else Chain([("a b", "c"), ("c", "d")]))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("1 2 4 6\n2 3\n3 4\n4 5\n5 6", None, "neighbours: 1-2 1-4 1-6 2-3 3-4 4-5 5-6"),
        ("1 2 4 6\n2 3\n3 4\n4 5\n5 6", None, "in each row: 1-2-4-6 2-3 3-4 4-5 5-6"),
        ("1 2 3\n2 3 1\n3 4 4\n4 1 2", None, "more than one way"),
        ("1 2 7\n2 3 8\n3 4 9", 1, "every row has three or more cells"),
        ("1: 2 4\n2: 1 3\n3: 2 4\n4: 3", 1, "'1' lists '4', which does not list it"),
        ("1 R 0 R\nR 2 R 0\n0 R 3 R\nR 0 R 4", 1, "looks like a matrix"),
        ("Größe,a\na,b\nb,".encode() + "ö".encode("cp1252"), 3, "not UTF-8"),
        ("1: 2 4\n2: 3\n3 4", 3, "not a link with its neighbours"),
        ("1: 2 3\n2: 3\n3:\n4:", 4, "nothing joins '4'"),
        (",1,2,3,4\n1,,x,,x\n2,x,,x,\n3,,x,,x\n4,,,x,", 2, "not symmetric"),
        ("\\begin{pmatrix}\n0&1&0\\\\\n1&0&2\\\\\n0&1&0\n\\end{pmatrix}", 3, "not '2'"),
        ("{1 <-> 2, 2 <-> 3,\n 3 <- 4}", 2, "does not belong"),
        ("graph [\n node [ id 0 ]\n node [ id 1 ] ?\n]", 3, "not valid GML"),
        ("graph [ node [ id 0 ] edge [ source 0 target 7 ] ]", None, "undefined target 7"),
        ("*Vertices 2\n*Edges\n1 2\n2 3", 4, "no node '3'"),
        ("Graph 1, order 2.\n0 : 1;\n1 : 0;\nGraph 2, order 2.\n0 : 1;\n1 : 0;", 4, "second graph"),
        ("Graph 1, order 4.\n4 4\n0 1  0 3  1 2", 2, "not the numbers"),
        (
            '{"nodes": [{"id": "A", "role": "GROUND", "joint_type": "REVOLUTE"}], "edges": []}',
            None,
            "pylinkage",
        ),
        (
            "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n4 3\n4 1",
            None,
            "Matrix Market",
        ),
        ('<svg xmlns="http://www.w3.org/2000/svg"/>', None, "an SVG drawing"),
        (b"%PDF-1.7\n\xe2\xe3", None, "a PDF"),
        (b"PK\x03\x04word/document.xml", None, "a Word document"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refuses(text, line, message):
    with pytest.raises(InputError) as refusal:
        parse_chain(text, source="c")
    assert message in refusal.value.cause
    assert (refusal.value.file, refusal.value.line) == ("c", line)


def test_multiple_joints_that_could_be_neighbours_are_read_as_written_with_a_notice(caplog):
    assert parse_chain("1 2\n2 3 5\n3 4\n4 1\n5 6\n6 1") == chain(MULTIPLE)
    assert "1-2 2-3 2-5 3-4 4-1 5-6 6-1" in caplog.text
    caplog.clear()
    for joints in (MULTIPLE, "1-2-4-6 2-3 3-4 4-5 5-6"):
        assert parse_chain(chain_text(chain(joints))) == chain(joints)
    assert not caplog.text


def test_windows_1252_is_read_with_a_notice(caplog):
    text = "von;nach\nGestell;Stößel\nStößel;Œil\nŒil;Gestell"
    assert parse_chain(text.encode("cp1252")) == chain("Gestell-Stößel Stößel-Œil Œil-Gestell")
    assert "Windows-1252" in caplog.text


def relabelled(generator):
    original = generator.choice([WATT, chain(FOUR_BAR), Chain.from_maxcode(28819, 6)])
    names = generator.choice(
        [range(9), range(1, 10), ["ground", "crank", "rod", "arm", "x", "R", "L1", "L2"]]
    )
    name = dict(zip(original.names, generator.sample(names[: original.links], original.links), strict=True))
    joints = [[name[link] for link in generator.sample(joint, 2)] for joint in original.joints]
    return generator.sample(joints, len(joints))


@pytest.mark.long
def test_other_columns_in_any_order_are_never_misread():
    generator, refused = random.Random(1), 0
    for _ in range(400):
        joints = relabelled(generator)
        first, second = generator.choice([("Source", "Target"), ("link_a", "link_b"), ("one", "other")])
        columns = {
            "Id": range(len(joints)),
            "No": range(1, len(joints) + 1),
            "Weight": [generator.choice(["", 1, 2]) for _ in joints],
            "Type": generator.choices("RP", k=len(joints)),
            "b": [generator.randrange(1, 7) for _ in joints],
        }
        columns = dict(generator.sample(list(columns.items()), generator.randrange(1, 5)))
        columns |= {first: [joint[0] for joint in joints], second: [joint[1] for joint in joints]}
        order = generator.sample(list(columns), len(columns))
        rows = [order, *zip(*(columns[name] for name in order), strict=True)]
        text = "\n".join(",".join(map(str, row)) for row in rows)
        try:
            assert parse_chain(text) == Chain(joints), text
        except InputError as error:
            assert first == "one" and "more than one way" in str(error), f"{text}\n{error}"
            refused += 1
    assert refused < 30


@pytest.mark.parametrize(
    "write", [nx.write_gml, nx.write_pajek, nx.write_adjlist, nx.write_weighted_edgelist]
)
def test_files_of_networkx(write):
    generator = random.Random(2)
    for _ in range(40):
        joints = relabelled(generator)
        write(nx.Graph((*joint, {"weight": generator.random()}) for joint in joints), data := io.BytesIO())
        assert parse_chain(data.getvalue()) == Chain(joints), data.getvalue()
    assert parse_chain(json.dumps(nx.adjacency_data(nx.Graph(joints)))) == Chain(joints)


def test_gml_keeps_a_multiple_joint():
    assert parse_chain("\n".join(nx.generate_gml(chain(MULTIPLE).to_networkx()))) == chain(MULTIPLE)


@pytest.mark.parametrize(
    "options", ["-o0", "-o1", "-a", "-A", "-e", "-t", "-q", "-eq", "-aq", "-Aq", "-el20"]
)
def test_every_output_of_showg(options):
    if not (showg := shutil.which("showg") or shutil.which("nauty-showg")):
        pytest.skip("nauty is not installed")
    text = subprocess.run([showg, options], input=chain_text(WATT, "graph6"), capture_output=True, text=True)
    assert parse_chain(text.stdout).maxcode == WATT.maxcode


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_every_layout_of_a_marked_matrix(separator):
    generator = random.Random(separator)
    for _ in range(200):
        joints = relabelled(generator)
        names = list(Chain(joints).names)
        mark, blank = generator.choice("xXR✓1"), generator.choice(["", "", "-", "0"])
        header, column, upper = (generator.random() < 0.7 for _ in range(3))
        upper = not upper and column
        rows = [[""] * column + names] * header
        for at, link in enumerate(names):
            joined = ([link, other] in joints or [other, link] in joints for other in names)
            cells = [mark if one and not (upper and to < at) else blank for to, one in enumerate(joined)]
            rows.append([link] * column + cells)
        text = generator.choice(["", "Watt chain\n"]) + "\n".join(
            separator.join(map(str, row)) for row in rows
        )
        number = {name: name if header or column else at for at, name in enumerate(names, 1)}
        assert parse_chain(text) == Chain([number[link] for link in joint] for joint in joints), text


def xlsx(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def ods(rows):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="Chain")
    for row in rows:
        sheet.addElement(cells := TableRow())
        for cell in row:
            value = {"stringvalue" if isinstance(cell, str) else "value": cell}
            kind = "string" if isinstance(cell, str) else "float"
            cells.addElement(TableCell() if cell is None else TableCell(valuetype=kind, **value))
    book.spreadsheet.addElement(sheet)
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize("save", [xlsx, ods])
def test_workbooks(save, tmp_path, cli):
    edges = [["My linkage"], [None], [None, "from", "to"], *([None, n, n % 4 + 1] for n in range(1, 5))]
    marks = [
        [None, 1, 2, 3, 4],
        *([n, *(["x", None] if n % 2 == 0 else [None, "x"]) * 2] for n in range(1, 5)),
    ]
    dashed = [[joint] for joint in FOUR_BAR.split()]
    assert [parse_chain(save(rows)) for rows in (edges, marks, dashed)] == [chain(FOUR_BAR)] * 3
    with pytest.raises(InputError, match="line 8: joint '4-4'"):
        parse_chain(save([*edges, [None, 4, 4]]))
    (tmp_path / "book").write_bytes(save(edges))
    assert cli("export", str(tmp_path / "book"), "--to", "graph6").out == "Cl\n"
