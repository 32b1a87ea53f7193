"""A table is read as it was meant, or the guess is said. None gives another chain in silence."""

import json

import networkx as nx
import pytest

from catalog import Chain, InputError, chain_text, parse_chain

FOUR_BAR = [(1, 2), (2, 3), (3, 4), (4, 1)]


def joints(chain):
    return {frozenset(map(str, joint)) for joint in chain.joints}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("0\t1\t0\t1,\n\t0\t1\t0,\n\t\t0\t1,\n\t\t\t0,", "1 2,2 3,3 4,4 1"),
        (
            "body - child,first - body\nchild - second,second - first",
            "body child,first body,child second,second first",
        ),
        ("from,to\n#1,#2\n#2,#3\n#3,#4\n#1,#4 # last", "#1 #2,#2 #3,#3 #4,#1 #4"),
        ("up-arm->base\nbase->rod\nrod->tip\ntip->up-arm", "up-arm base,base rod,rod tip,tip up-arm"),
        ("up-arm - base\nbase - rod\nrod - tip\ntip - up-arm", "up-arm base,base rod,rod tip,tip up-arm"),
        ("link1 link2,\nground 1,\n1 2,\n2 3,\n3 ground,", "ground 1,1 2,2 3,3 ground"),
        ("J1: base -> l-2\nJ2: base -> up-arm\nJ3: base -> tip", "base l-2,base up-arm,base tip"),
        (",0,1\n0,1,2\n1,2,3\n2,3,4\n3,4,1", "1 2,2 3,3 4,4 1"),
        ("A = [0 1 0 1; ...\n1 0 1 0; ...\n0 1 0 1; 1 0 1 0];", "1 2,2 3,3 4,4 1"),
        ("[(1, 2, {'weight': 3}), (2, 3, {}), (3, 4, {}), (4, 1, {'kind': 'R'})]", "1 2,2 3,3 4,4 1"),
        (
            "Graph[{1, 2, 3, 4}, {UndirectedEdge[1, 2], UndirectedEdge[2, 3],\n"
            " UndirectedEdge[3, 4], UndirectedEdge[4, 1]}]",
            "1 2,2 3,3 4,4 1",
        ),
        (json.dumps(nx.cytoscape_data(nx.Graph(FOUR_BAR))), "1 2,2 3,3 4,4 1"),
    ],
)
def test_reads_without_a_doubt(text, meant, caplog):
    assert joints(parse_chain(text)) == {frozenset(joint.split()) for joint in meant.split(",")}
    assert not caplog.text


def test_cytoscape_s_names_replace_its_serial_numbers():
    nodes = [{"data": {"id": str(60 + at), "name": name}} for at, name in enumerate("abcd", 1)]
    edges = [{"data": {"source": str(60 + a), "target": str(60 + b)}} for a, b in FOUR_BAR]
    text = json.dumps({"elements": {"nodes": nodes, "edges": edges}})
    assert str(parse_chain(text)) == "a-b b-c c-d d-a"


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("a,b,motor\nb,c,\nc,a,", "line 1, 'a b motor', as one multiple joint"),
        ("from to note\na b c\nc d pin\nd a pin\nb d pin", "the column 'note', though 'c' in it names"),
        ("#1,a\na,b\nb,c\n#1,c", "line 1 as a comment"),
        ("0,1\n1,2\n2,3\n3,4\n4,1", "line 1, '0 1', as a joint"),
        ("up-arm-base\nbase-rod\nrod-tip\ntip-up-arm", "'arm' and 'up' as two links"),
        ("0->1;0->2,\n0->3,", "'1;0' as the name of one link"),
        ("parent,child,pin\nparent,b\nparent,c", "line 1, 'parent child pin', as a title"),
    ],
)
def test_a_guess_is_said(text, notice, caplog):
    parse_chain(text)
    assert notice in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("g,a,motor\na,b\nb,c\nc,g", "without the notes after its links: g-a a-b b-c c-g"),
        ("from,to\ng,a,motor\na,b\nb,c\nc,g", "more than one way"),
        ("from to note\ng a driven by motor\na b\nb c\nc g", "more cells than the header"),
        (
            '"SUID","shared interaction","shared name"\n"7","pp","a (pp) b"\n"8","pp","b (pp) c"',
            "edge table of Cytoscape",
        ),
        ('{"elements": {"nodes": [1], "edges": []}}', 'each with its "data"'),
    ],
)
def test_refuses_to_guess(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_chain(text)


def test_a_third_link_is_written_so_that_it_cannot_pass_for_a_note(caplog):
    chain = Chain([("g", "a", "tip"), ("a", "b"), ("b", "c"), ("c", "g")])
    assert parse_chain(chain_text(chain)) == chain
    assert not caplog.text
