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
        ("J1: up-arm - rod\nJ2: rod - l-2\nJ3: l-2 - up-arm", "up-arm rod,rod l-2,l-2 up-arm"),
        ("Figure 3, draft\n0\n1 0\n1 1 0", "1 2,1 3,2 3"),
        ("0->1;0->2,\n0->3,", "0 1,0 2,0 3"),
        ("a - b d\nb - c\nc - d", "a b,a d,b c,c d"),
        ("a:b,d\nb:a,c\nc:b,d\nd:a,c", "a b,b c,c d,d a"),
        ("1 | 2, 4\n2 | 1, 3\n3 | 2, 4\n4 | 1, 3", "1 2,2 3,3 4,4 1"),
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


@pytest.mark.parametrize(
    "text",
    [
        'link,neighbours\nLink 1,"Link 2, Link 4"\nLink 2,Link 3\nLink 3,Link 4',
        "Link 1: {Link 2, Link 4}\nLink 2: {Link 3}\nLink 3: {Link 4}",
        "1,Link 1,Link 2\n2,Link 2,Link 3\n3,Link 3,Link 4\n4,Link 1,Link 4",
    ],
)
def test_names_of_several_words_stay_whole(text):
    assert parse_chain(text) == Chain([f"Link {link}" for link in joint] for joint in FOUR_BAR)


def test_cytoscape_s_names_replace_its_serial_numbers():
    nodes = [{"data": {"id": str(60 + at), "name": name}} for at, name in enumerate("abcd", 1)]
    edges = [{"data": {"source": str(60 + a), "target": str(60 + b)}} for a, b in FOUR_BAR]
    text = json.dumps({"elements": {"nodes": nodes, "edges": edges}})
    assert str(parse_chain(text)) == "a-b b-c c-d d-a"


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (
            "a,b,motor\nb,c,\nc,a,",
            "as a-b-motor b-c c-a. Read with only the first cells",
        ),
        ("from to note\na b c\nc d pin\nd a pin\nb d pin", "other columns name, it would be a-b-c c-d"),
        ("1 2 7\n2 3\n3 4\n4 1", "as 1-2-7 2-3 3-4 4-1. Read as each link followed"),
        ("a -> b, c\nb -> d, e", "'c' as a link, and not as a note"),
        ("#1,a\na,b\nb,c\n#1,c", "line 1 as a comment"),
        ("0,1\n1,2\n2,3\n3,4\n4,1", "as a header, it would be 1-2 2-3 3-4 4-1"),
        ("a,b\nb,c;d", "'c;d' as the name of one link"),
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
        ("a,b,motor\nb,c,\nc,a,pin", "beside its links: a-b b-c c-a"),
        ("motor,a,b\n,b,c\nmotor,c,a", "beside its links: a-b b-c c-a"),
        ("1 2 3 5\n2 3\n3 4\n4 5", "neighbours: 1-2 1-3 1-5 2-3 3-4 4-5"),
        ("u v note\na b x\nb c e\nc d x\nd a x\ne f x\nf a x", "other columns name: a-b b-c-e"),
        ("up-arm-base\nbase-rod\nrod-tip\ntip-up-arm", "'up-arm' could be one link or two"),
        ("a-b\nb-c,motor\nc-d\nd-a\nc-e", "'c,motor' could be one link or several"),
        ("J1: 0-1 motor\nJ2: 1-2\nJ3: 2-3", "could be a title"),
        ("1 - 2 10\n2 - 3 20\n3 - 4 10\n4 - 1 20", "mixes joints"),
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
