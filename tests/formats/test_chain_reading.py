"""Chain files as people save them, and those that must be refused."""

import json
import random

import networkx as nx
import pytest

from catalog import Chain, InputError, parse_chain, read_chain

WATT = Chain([(1, 2), (1, 3), (1, 4), (2, 5), (2, 6), (3, 5), (4, 6)])
FOUR_BAR = "1-2 2-3 3-4 4-1"
NAMED = "ground-crank crank-rod rod-rocker rocker-ground"
MULTIPLE = "1-2 2-3-5 3-4 4-1 5-6 6-1"


def chain(joints):
    return Chain([int(n) if n.isdigit() else n for n in joint.split("-")] for joint in joints.split())


def graphml(body, prolog=""):
    return (
        f'{prolog}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n<graph>\n{body}</graph></graphml>'
    )


@pytest.mark.parametrize(
    ("text", "joints"),
    [
        ("1-2, 2-3; 3–4  4 - 1", FOUR_BAR),
        ("1-2\n2 - 3\n3--4\n4-1\n", FOUR_BAR),
        ("Four-bar\n1-2 2-3\n3-4 4-1\n", FOUR_BAR),
        ("1 2\n\n2\t3\n 3   4 \n4 1 # closes the loop\n", FOUR_BAR),
        ("1\t2\n2\t3\n3 4\n4\t1", FOUR_BAR),
        ("1 2;\n2 3;\n3 4;\n4 1;", FOUR_BAR),
        ("sep=;\nMy linkage, draft 2;\n;\nfrom;to\n1;2\n2;3\n3;4\n4;1\n;\n", FOUR_BAR),
        ("Chain 4-1-1\n1 2\n2 3\n3 4\n4 1", FOUR_BAR),
        ("Chain 1\n1 2\n2 3\n3 4\n4 1", FOUR_BAR),
        ("Figure 3\nlink 1 link 2\n1 2\n2 3\n3 4\n4 1", FOUR_BAR),
        ("4\n1 2\n2 3\n3 4\n4 1", FOUR_BAR),
        ('"1","2"\n"2","3"\n"3","4"\n"4","1"', FOUR_BAR),
        ("1.0,2.0\n2.0,3.0\n03,04\n4.000000e+00,1", FOUR_BAR),
        (",,\n,1,2\n,2,3\n,3,4\n,4,1", FOUR_BAR),
        (",source,target\n0,1,2\n1,2,3\n2,3,4\n3,4,1", FOUR_BAR),
        ("Joint,Link A,Link B,Type\n1,1,2,R\n2,2,3,R\n3,3,4,P\n4,4,1,R", FOUR_BAR),
        ("from,to,note\n1,2,crank pin\n2,3\n3,4\n4,1", FOUR_BAR),
        ("1 2 1\n2 3 1\n3 4 1\n4 1 1", FOUR_BAR),
        ("2 3 0\n1 2 0\n3 4 0\n4 1 0", FOUR_BAR),
        ("1 2 {}\n2 3 {'weight': 2, 'a': 1}\n3 4 {}\n4 1 {}", FOUR_BAR),
        ("1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n4 1\n1 4", FOUR_BAR),
        ("| from | to |\n|---|:--:|\n| 1 | 2 |\n| 2 | 3 |\n| 3 | 4 |\n| 4 | 1 |", FOUR_BAR),
        ("J1: 1-2\nJ2: 2-3\nJ3: 3 - 4\nJ4: 4-1", FOUR_BAR),
        ("Joints\n1. 1-2\n2. 2-3\n3. 3-4\n4. 4-1", FOUR_BAR),
        ("Figure 3-1\nSaved 2024-02-01\n1 2\n2 3\n3 4\n4 1", FOUR_BAR),
        ("0 1\n1 2\n2 3\n3 0", "0-1 1-2 2-3 3-0"),
        ("1 0\n2 1\n3 0\n3 2", "0-1 1-2 2-3 3-0"),
        ("5 4\n4 3\n3 2\n2 1\n1 5", "1-2 2-3 3-4 4-5 5-1"),
        ("1 2\n2 3 5\n3 4\n4 1\n5 6\n6 1", MULTIPLE),
        ("from,to\n1,2\n2,3,5\n3,4\n4,1\n5,6\n6,1", MULTIPLE),
        ("from,to,\n1,2,\n2,3,5\n3,4,\n4,1,\n5,6,\n6,1,", MULTIPLE),
        ("first,second,third\n1,2,\n2,3,5\n3,4,\n4,1,\n5,6,\n6,1,", MULTIPLE),
        ("link1,link2,link3\n1,2,\n2,3,5\n3,4,\n4,1,\n5,6,\n6,1,", MULTIPLE),
        ("2-3-5\n1,2\n3,4\n4,1\n5,6\n6,1", MULTIPLE),
        ("ground crank\ncrank rod\nrod rocker\nrocker ground", NAMED),
        ("source,target\nground,crank\ncrank,rod\nrod,rocker\nrocker,ground", NAMED),
        ("ground 1\n1 2\n2 3\n3 ground", "ground-1 1-2 2-3 3-ground"),
        ("base #1\n#1 #2\n#2 base\n#2-hand", "base-#1 #1-#2 #2-base #2-hand"),
        ("1 2\n#2 4\n  #2 4\n2 3\n3 4\n4 1", FOUR_BAR),
        ("b\u00e2ti,a\na,b\nb,ba\u0302ti", "bâti-a a-b b-bâti"),
        ("base arm\narm hand", "base-arm arm-hand"),
        ("table arm\narm hand", "table-arm arm-hand"),
        ("base-1\n1 2\n2-hand", "base-1 1-2 2-hand"),
        ("[(0, 1), (1, 2), (2, 3), (0, 3)]", "0-1 1-2 2-3 3-0"),
        ("Four-bar\nedges = [\n  (1, 2),  # crank\n  (2, 3),\n  (3, 4), (4, 1),\n]\n", FOUR_BAR),
        ("Graph([(1, 2), (2, 3), (3, 4), (4, 1)])", FOUR_BAR),
        ("(1, 2)\n(2, 3)\n(3, 4)\n(4, 1)", FOUR_BAR),
        ("[[1,2],[2,3,5],[3,4],[4,1],[5,6],[6,1]]", MULTIPLE),
        ("[('ground', 'crank'), ('crank', 'rod'), (\"rod\", \"rocker\"), (rocker, ground)]", NAMED),
        ("[[0,1,0,1],[1,0,1,0],[0,1,0,1],[1,0,1,0]]", FOUR_BAR),
        ("[[0. 1. 0. 1.]\n [1. 0. 1. 0.]\n [0. 1. 0. 1.]\n [1. 0. 1. 0.]]", FOUR_BAR),
        ("A = [0 1 0 1; 1 0 1 0;\n 0 1 0 1\n 1 0 1 0];", FOUR_BAR),
        ("0101\n1010\n0101\n1010", FOUR_BAR),
        (
            "FALSE,TRUE,FALSE,TRUE\nTRUE,FALSE,TRUE,FALSE\nFALSE,TRUE,FALSE,TRUE\nTRUE,FALSE,TRUE,FALSE",
            FOUR_BAR,
        ),
        ("0,0;1,0;0,0;1,0\n1,0;0,0;1,0;0,0\n0,0;1,0;0,0;1,0\n1,0;0,0;1,0;0,0", FOUR_BAR),
        (",1,,1\n1,,1,\n,1,,1\n1,,1,", FOUR_BAR),
        ("- 1 0 1\n- - 1 0\n- - - 1\n- - - -", FOUR_BAR),
        (",a,b,c,d\nc,0,1,0,1\na,0,1,0,1\nd,1,0,1,0\nb,1,0,1,0", "a-b b-c c-d d-a"),
        (",a,b,c,d\na,,1,,1\nb,,,1,\nc,,,,1\nd,,,,", "a-b b-c c-d d-a"),
        (",b,c,d\na,1,0,1\nb,,1,0\nc,,,1", "a-b b-c c-d d-a"),
        (">>graph6<<Cl\n", FOUR_BAR),
        (":Cda", FOUR_BAR),
        ('{"joints": [[1, 2], [2, 3], ["3", 4], [4, 1.0]], "links": 4}', FOUR_BAR),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], '
            '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
            "a-b b-c",
        ),
        (
            graphml(
                '<node id="a"/><node id="b"/><node id="c"/>'
                '<hyperedge><endpoint node="a"/><endpoint node="b"/><endpoint node="c"/></hyperedge>',
                '\n<?xml version="1.0"?>',
            ),
            "a-b-c",
        ),
        (
            graphml(
                '<node id="n0"><y:NodeLabel>arm</y:NodeLabel></node><edge source="n0" target="n1"/>'
                '<node id="n1"><y:NodeLabel>R&amp;D</y:NodeLabel></node>'
            ),
            "arm-R&D",
        ),
    ],
)
def test_reads(text, joints):
    assert parse_chain(text) == chain(joints)


@pytest.mark.parametrize(("links", "start"), [(14, "M["), (28, "[")])
def test_graph6_that_begins_like_a_pyslvs_list(links, start):
    graph = nx.path_graph(links)
    graph.remove_edge(0, 1)
    graph.remove_edge(2, 3)
    graph.add_edges_from([(0, 2), (0, 3)])
    text = nx.to_graph6_bytes(graph, header=False).decode()
    assert text.startswith(start)
    assert parse_chain(text).maxcode == Chain.from_networkx(graph).maxcode


def test_names_may_hold_dashes_and_spaces():
    dashes = parse_chain("link-1 link-2\nlink-2 upper-arm\nupper-arm base\nbase link-1")
    assert (dashes.names, dashes.maxcode) == (("base", "link-1", "link-2", "upper-arm"), 51)
    spaces = parse_chain("Link 1,Link 2\nLink 2,Link 3\nLink 3,Link 4\nLink 4,Link 1")
    assert (spaces.names[0], spaces.maxcode) == ("Link 1", 51)
    both = parse_chain("base - input crank\ninput crank - con rod\ncon rod - rocker\nrocker - base")
    assert (both.names, both.maxcode) == (("base", "con rod", "input crank", "rocker"), 51)


def test_dashed_names_that_differ_in_case_are_reported(caplog):
    assert parse_chain("Base-a a-b b-c c-base").links == 5
    assert "'Base' and 'base' as two links" in caplog.text


def test_an_unknown_title_above_named_links_is_reported(caplog):
    assert parse_chain("My walker\n" + NAMED.replace(" ", "\n").replace("-", " ")) == chain(NAMED)
    assert "line 1, 'My walker', as a title" in caplog.text


PARTS = {
    "whole": lambda row, column, one: str(one),
    "upper, zeros below": lambda row, column, one: str(one * (row < column)),
    "upper, blanks below": lambda row, column, one: str(one) if row <= column else "",
    "upper, no diagonal": lambda row, column, one: str(one) if row < column else "",
    "upper, to the left": lambda row, column, one: str(one) if row <= column else None,
    "upper, to the left, no diagonal": lambda row, column, one: str(one) if row < column else None,
    "lower": lambda row, column, one: str(one) if row >= column else None,
    "lower, no diagonal": lambda row, column, one: str(one) if row > column else "",
}


@pytest.mark.long
@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("separator", [",", ";", "\t", "  "])
def test_every_layout_of_a_matrix(part, separator):
    """Over random numberings, a matrix is read rightly, or else called ambiguous: never misread."""
    generator, ambiguous = random.Random(part + separator), 0
    for _ in range(150):
        order = generator.sample(range(1, 7), 6)
        labels = generator.choice([range(6), range(1, 7), "abcdef", ["L1", "L2", "x", "y", "10", "0"]])
        header, column = generator.random() < 0.5, generator.random() < 0.5
        lines = generator.choice([[], ["Watt chain", ""], ["Chain 1"], ["Adjacency matrix, six links"]])[:]
        if header:
            corner = [generator.choice(["", "link"])] * column
            lines.append(separator.join([*corner, *map(str, labels)]))
        for row, link in enumerate(order):
            cells = (
                PARTS[part](row, at, int(other in WATT.neighbours(link))) for at, other in enumerate(order)
            )
            lines.append(separator.join([str(labels[row])] * column + [c for c in cells if c is not None]))
        text = "\n".join(lines)
        try:
            found = parse_chain(text)
        except InputError as error:
            assert "could " in str(error) and ("lower" in part or not header), f"{text}\n{error}"
            ambiguous += 1
            continue
        names = list(map(str, labels if header or column else range(1, 7)))
        expected = {frozenset(names[order.index(link)] for link in joint) for joint in WATT.joints}
        assert {frozenset(map(str, joint)) for joint in found.joints} == expected, text
    assert ambiguous < 10


@pytest.mark.long
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_every_layout_of_an_edge_list(separator):
    generator = random.Random(separator)
    for _ in range(300):
        original = generator.choice([WATT, chain(MULTIPLE), chain(FOUR_BAR), chain("1-2 1-3 1-4")])
        pool = generator.choice([range(original.links), range(1, original.links + 1), "pqrstu"])
        name = dict(zip(original.names, generator.sample(pool, original.links), strict=True))
        joints = [[name[n] for n in generator.sample(joint, len(joint))] for joint in original.joints]
        generator.shuffle(joints)
        lines = generator.choice([[], ["Watt six-bar chain", ""], ["# made by hand"]])[:]
        lines += generator.choice([[], [f"source{separator}target"], [f"Link A{separator}Link B"]])
        text = "\n".join(lines + [separator.join(map(str, joint)) for joint in joints])
        try:
            assert parse_chain(text) == Chain(joints), text
        except InputError as error:
            assert "could be a joint" in str(error) and original.dof > 1, f"{text}\n{error}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "chain.csv"
    path.write_bytes(newline.join(["bâti;1", "1;2", "2;3", "3;bâti", ""]).encode(encoding))
    assert read_chain(path) == chain("bâti-1 1-2 2-3 3-bâti")


def test_graphml_in_the_encoding_that_it_declares(tmp_path):
    body = '<node id="bâti"/><node id="b"/><edge source="bâti" target="b"/>'
    path = tmp_path / "chain.graphml"
    path.write_bytes(graphml(body, '<?xml version="1.0" encoding="ISO-8859-1"?>').encode("latin-1"))
    assert read_chain(path) == chain("bâti-b")


@pytest.mark.parametrize("directed", [False, True])
def test_files_that_networkx_writes(tmp_path, directed):
    graph = nx.Graph(WATT.joints).to_directed() if directed else nx.Graph(WATT.joints)
    nx.write_edgelist(graph, tmp_path / "edges")
    nx.write_graphml(graph, tmp_path / "graphml")
    (tmp_path / "json").write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    assert [read_chain(tmp_path / name) for name in ("edges", "graphml", "json")] == [WATT] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("1 2\n2 2\n", "line 2: joint '2-2' joins a link to itself"),
        ("1 2\n2 3\n3 4\n3 2", "line 4: joint '3-2' is given twice (also at line 2)"),
        ("1 2\n2 3\n\n7 8", "line 4: the chain is in two or more pieces"),
        ("7 8\n1 2\n2 3", "line 2: the chain is in two or more pieces"),
        ("a-b b-c\nx-y y-z", "line 2: the chain is in two or more pieces"),
        ("a b\nb c\nx y\ny z", "line 3: the chain is in two or more pieces"),
        ("from,to\n,2\n2,3\n3,4", "line 2: '2' is not a joint"),
        ("2\n2 3\n3 4\n4 1", "line 1: '2' is not a joint"),
        ("from,to\n#REF!,2\n2,3\n3,4", "line 2: '#REF!' is written only once"),
        ("source,target\n", "line 1: no joints follow"),
        ('a,"b\nc",d\nd,a', "line 1: a quotation mark is not closed"),
        ("base a\na b\nb Base\nbase c", "line 3: 'Base' is written only once, and looks like 'base'"),
        ('// mine\n{"edges": [[1, 2]]}', "line 1: this is not valid JSON"),
        ("from,to\nBase,a\na,b\nb,c\nc,base", "line 2: 'Base' is written only once, and looks like 'base'"),
        ("base,a\na,b\nb,c\nc,base.", "line 1: 'base' is written only once, and looks like 'base.'"),
        ("1-4 motor\n1-2\n2-3\n3-4", "line 1: '1-4 motor' could be a title, or a joint"),
        ("motor (1-4)\n1-2\n2-3\n3-4", "line 1: 'motor (1-4)' could be a title"),
        ("1 4 driven pin\n1 2\n2 3\n3 4", "line 1: '1 4 driven pin' could be a title"),
        ("1_4\n1-2\n2-3\n3-4", "line 1: '1_4' could be a title"),
        ("1.4\n1,2\n2,3\n3,4", "line 1: '1.4' could be a title"),
        ("a-d (pivot)\na-b\nb-c\nc-d", "line 1: 'a-d (pivot)' could be a title"),
        ("a - d pivot\na - b\nb - c\nc - d", "line 1: 'a-d pivot' could be a title"),
        ("a d driven pin\na b\nb c\nc d", "line 1: 'a d driven pin' could be a title"),
        ("2-Jan\n3-Feb\n4-Mar\n4-Jan", "line 1: '2-Jan' is a date"),
        ("2024-02-01\n1 2\n2 3\n3 4\n4 1", "line 1: '2024-02-01' is a date"),
        ("Dear all,\nhere is\nmy newest\nfour bar", "line 1: 'Dear all,' and most other lines"),
        ("1 2\n2\n3 4", "line 2: '2' is not a joint"),
        ("1-2 2-3 3 4-1", "joint 3: '3' is not a joint"),
        ("1-2 2- 3-4", "joint 2: '2-' is not a joint"),
        ("1 2 2 3 3 4 4 1", "line 1: '1 2 2 3 3 4 4 1' is not a chain"),
        ("1-2 2-3 3\n3-4 4-1", "line 1: '1-2 2-3 3' mixes"),
        ("a-b b-c c d-a\nc-d d-b", "line 1: 'a-b b-c c d-a' mixes"),
        ("1-2 2-3\n3-4 4 1", "line 2: '3-4 4 1' mixes"),
        ("1,2\n2,3\n3,4\n4,1\nTotal,4", "line 5: 'Total' is written only once"),
        ("Stephenson 3\n1 2\n2 3\n3 4\n4 1", "line 1: 'Stephenson' is written only once"),
        ("1 2\n2 3\n3 4\n4 l", "line 4: 'l' is written only once"),
        ("5 6\n1 2\n2 3\n3 4\n4 1\n4 5\n5 2", "line 1: '5 6' could be a joint, or the numbers"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n0 0 1 0", "line 1: the matrix is not symmetric: row 1, column 4 is 1"),
        ("0 1 0 1\n1 1 1 0\n0 1 0 1\n1 0 1 0", "line 2: the 1 on the diagonal joins link 2 to itself"),
        ("0 2 0 1\n2 0 1 0\n0 1 0 1\n1 0 1 0", "line 1: an adjacency matrix holds only 0 and 1, not '2'"),
        ("0 1 0 1\n1 0 1\n0 1 0 1\n1 0 1 0", "line 2: the matrix is not square"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1", "line 1: the matrix is not square"),
        ("0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0", "line 3: the chain is in two or more pieces"),
        ("0 1 1 0\n1 0 0 0\n1 0 0 0\n0 0 0 0", "nothing joins 4"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nx,0,1,0", "line 4: row 'x' has no column"),
        ("a,0,1,0\nb,1,0,1\nb,0,1,0", "line 3: each row needs a label of its own"),
        ("[(0, 1), (1, 2)", "line 1: the list ends without its ']'"),
        ("[(0, 1), (1, 2]]", "line 1: ']' does not belong"),
        ("[(0, 1),\n __import__('os').remove('x')]", "line 2: '__import__' does not belong"),
        ("[" * 100_000, "line 1: '[' does not belong"),
        ("Cl\nCl\n", "There are 2 graphs"),
        (":~~~~~~~~", "more links than the limit of 32"),
        ("graph chain {\n 1 -- 2;\n}", "DOT is written but not read"),
        ('{"edges": [[1, 2],]}', "line 1: this is not valid JSON"),
        ('{"a":' * 100_000, "nested too deeply"),
        ('{"edges": [[1, ' + "9" * 5000 + "]]}", "too many digits"),
        ('{"edges": [[1, 2]], "edges": []}', "given twice"),
        ('{"edges": [[1, 2]], "links": [[1, 3]]}', "differ"),
        ('{"edges": [[1, null]]}', "edges[0]: a link is named by"),
        ('{"nodes": [1, 2], "edges": [{"source": 1, "target": 3}]}', "edges[0]: there is no node '3'"),
        ('[{"joints": [[1, 2]]}, {"joints": [[1, 2]]}]', "lists 2 items"),
        (graphml('<node id="a"/>\n<edge source="a" target="b"/>'), "line 4: there is no node 'b'"),
        (graphml("</graph><graph>"), "line 3: here is a second graph"),
        (graphml("<a>" * 100_000), "nested more than"),
        (graphml("&b;", '<!DOCTYPE g [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>'), "entities are not allowed"),
        (graphml("&a;", '<!DOCTYPE g [<!ENTITY a SYSTEM "other.txt">]>'), "entities are not allowed"),
        ("<graphml><graph>", "line 1: this is not valid XML"),
        (" ".join(f"{n}-{n + 1}" for n in range(32)), "33 links; the limit is 32"),
        ("1 2\n" * 100_000, "limit is a chain of 32 links"),
        ("1 " * 100_000, "longer than the limit"),
        (" " * (2 << 20), "limit of 1 MiB"),
    ],
    ids=lambda value: value[:30],
)
def test_refuses_with_file_place_and_cause(tmp_path, text, message):
    path = tmp_path / "wrong.txt"
    path.write_text(text)
    with pytest.raises(InputError) as refusal:
        read_chain(path)
    assert str(refusal.value).startswith(str(path))
    assert message in str(refusal.value)
    assert refusal.value.file == str(path)
    if message.startswith("line "):
        assert refusal.value.line == int(message[5:].partition(":")[0])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xef\xbb\xbf1,2\n2,b\xe2ti", "line 2: this is not UTF-8"),
        (b"PK\x03\x04\xff", "Save a sheet as CSV"),
    ],
)
def test_refuses_what_is_not_unicode_text(tmp_path, data, message):
    (tmp_path / "chain").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_chain(tmp_path / "chain")


@pytest.mark.long
def test_any_text_gives_a_chain_or_an_input_error():
    generator = random.Random(0)
    pieces = [*"0001112345ab", *',,;  \t\n\n\n\n-"[]()#{}:<', "from", "1.0", "Cl"]
    outcomes = set()
    for _ in range(5000):
        alphabet = generator.sample(pieces, 8)
        try:
            outcomes.add(type(parse_chain("".join(generator.choices(alphabet, k=generator.randrange(30))))))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {Chain, InputError}
