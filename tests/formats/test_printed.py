"""Tables copied from the consoles of R, MATLAB, Octave and Python."""

import networkx as nx
import pytest

from catalog import InputError, parse_chain
from catalog.formats.tables import parse_table
from tests.formats.test_chain_reading import FOUR_BAR, NAMED, chain

RING = nx.cycle_graph([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("text", "joints"),
    [
        (
            "> g\nIGRAPH 1a2b3c4 U--- 4 4 -- Ring graph\n+ attr: name (g/c), mutual (g/l),\n"
            "| circular (g/l)\n+ edges from 1a2b3c4:\n[1] 1--2 2--3 3--4 1--4\n",
            FOUR_BAR,
        ),
        (
            "+ 4/4 edges from 1a2b3c4 (vertex names):\n"
            "[1] ground--crank  crank --rod    rod   --rocker\n[4] ground--rocker",
            NAMED,
        ),
        ("IGRAPH 1a2b3c4 U--- 3 2 -- \n+ edges from 1a2b3c4:\n[1] 1-- 2 2--10", "1-2 2-10"),
        (
            '> get.edgelist(g)\n     [,1]     [,2]\n[1,] "ground" "crank"\n[2,] "crank"  "rod"\n'
            '[3,] "rod"    "rocker"\n[4,] "ground" "rocker"\n> ',
            NAMED,
        ),
        (
            '4 x 4 sparse Matrix of class "dgCMatrix"\n  [[ suppressing 4 column names ‘a’, ‘b’ ... ]]\n'
            "         \na . 1 . 1\nb 1 . 1 .\nc . 1 . 1\nd 1 . 1 .",
            "a-b b-c c-d d-a",
        ),
        (
            '4 x 4 sparse Matrix of class "ngCMatrix"\n\n'
            "[1,] . | . |\n[2,] | . | .\n[3,] . | . |\n[4,] | . | .",
            FOUR_BAR,
        ),
        (
            "     [,1] [,2] [,3]\n[1,] 0 1 0\n[2,] 1 0 1\n[3,] 0 1 0\n[4,] 1 0 1\n"
            "     [,4]\n[1,] 1\n[2,] 0\n[3,] 1\n[4,] 0\n",
            FOUR_BAR,
        ),
        ("# A tibble: 4 × 2\n   from    to\n  <dbl> <dbl>\n1 1 2\n2 2 3\n3 3 4\n4 4 1", FOUR_BAR),
        (
            ">> G.Edges\n\nans =\n\n  4×1 table\n\n    EndNodes\n    ________\n\n 1 2\n 1 4\n 2 3\n 3 4",
            FOUR_BAR,
        ),
        (
            "  EndNodes   Weight\n  ________   ______\n\n  {'ground'}  {'crank' }  1\n"
            "  {'ground'}  {'rocker'}  2\n  {'crank' }  {'rod'   }  3\n  {'rod'   }  {'rocker'}  1\n",
            NAMED,
        ),
        ("A =\n\n   (2,1)     1\n   (4,1)     1\n   (3,2)     1\n   (4,3)     1\n", FOUR_BAR),
        (
            "Compressed Column Sparse (rows = 2, cols = 2, nnz = 2 [50%])\n\n  (2, 1) -> 1\n  (1, 2) -> 1\n",
            "1-2",
        ),
        (
            "  Columns 1 through 3\n\n 0 1 0\n 1 0 1\n 0 1 0\n 1 0 1\n\n  Column 4\n\n 1\n 0\n 1\n 0\n",
            FOUR_BAR,
        ),
        (str(nx.to_scipy_sparse_array(RING)), "0-1 1-2 2-3 3-0"),
        ("[(np.int64(0), np.int64(1)), (np.int64(1), np.int64(2))]", "0-1 1-2"),
        (str(nx.to_dict_of_dicts(RING)), FOUR_BAR),
        (repr(RING.edges), FOUR_BAR),
    ],
    ids=lambda value: value[:30],
)
def test_reads(text, joints):
    assert parse_chain(text) == chain(joints)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("IGRAPH a U--- 9 9 -- \n+ edges from a:\n[1] 1--2 2--3\n+ ... omitted several edges", "not all its"),
        ('[1,] 1 2\n[2,] 2 3\n [ reached getOption("max.print") -- omitted 5 rows ]', "line 3: R left out"),
        ("IGRAPH U--- 3 2 --\n+ edges:\n0 -- 1   1 -- 0 2   2 -- 1", "a printout of igraph"),
        (
            "G = \n\n  graph with properties:\n\n    Edges: [7×1 table]\n    Nodes: [6×0 table]",
            "Show G.Edges",
        ),
        ("   (2,1)    2.5\n   (3,2)    1", "a sparse matrix with entries other than 1"),
        ("Columns 1 through 2\n\n0 1\n1 0\n0 1\n\nColumn 3\n\n0\n1", "line 1: the blocks of columns"),
        ("Columns 1 through 2\n\n0 1\n1 0\n0 1\n\nColumn 3\n\n0\n1\n1", "line 5: the 1 on the diagonal"),
        ("SparseArray[{{1,2}->1,{2,3}->1},{3,3}]", "a SparseArray of Mathematica"),
        ("G = graph([1 2 3 4],[2 3 4 1]);", "R or MATLAB code"),
        ("graph_from_literal(a-b, b-c, c-d, d-a)", "R or MATLAB code"),
    ],
    ids=lambda value: value[:30],
)
def test_refuses(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_chain(text)


@pytest.mark.parametrize(
    "text",
    [
        ">> P\nP =\n 1.5 2\n 3 4\n",
        "     [,1] [,2]\n[1,] 1.5 2\n[2,] 3 4",
        r"\begin{bmatrix}1.5&2\\3&4\end{bmatrix}",
    ],
)
def test_a_table_of_numbers_takes_the_same_step(text):
    assert [row.cells for row in parse_table(text, "points").rows] == [("1.5", "2"), ("3", "4")]
