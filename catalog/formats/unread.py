"""Formats that people bring and that are not read. Each is refused by its name, with what to do instead."""

import re
from pathlib import PurePath

from catalog.errors import InputError

_SAVE_GRAPH = "Save the graph as GraphML or as an edge list"
_SAVE_TABLE = "Save the table as CSV"
_TYPE_JOINTS = "Write its joints in a mechanism file, starting from: catalog examples four-bar"

# Told by their first bytes, before anything is decoded.
_BINARY = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is never opened, as that can run any code. "
    "If it is a Pyslvs project, choose the file type YAML in Pyslvs's preferences and save it again",
    rb"\x89HDF": "an HDF5 file. If it is a Pyslvs project, save it again with the file type YAML",
    rb"(?:\xb1\xb2\xb3|\xc2\xb1\xc2\xb2\xc2\xb3)SolveSpace": "a SolveSpace sketch. "
    "Pyslvs opens those, and saves a project that is read here",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB MAT-file. Save the matrix with writematrix",
    rb"\x93NUMPY": "a NumPy array. Save it with numpy.savetxt",
    rb"SQLite format 3\0": "an SQLite database. A catalog is given with --db",
    rb"%PDF-": "a PDF. Copy what it shows into a text file",
    rb"\{\\rtf": "rich text (RTF). Save it as plain text",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, and pictures are not read",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed file. Unpack it first",
    rb"AC10\d\d\0": "a DWG drawing, which has lines but no joints",
}
# Told by the name of a part, as they begin like workbooks.
_ARCHIVES = {
    b"word/document.xml": "a Word document. Paste the table into a spreadsheet or a text file",
    b"opendocument.text": "a Writer document. Paste the table into a spreadsheet or a text file",
    b"Index/Document.iwa": "a Numbers or Pages document. Export it for Excel, or as CSV",
    b"geogebra.xml": f"a GeoGebra construction. {_TYPE_JOINTS}",
    b"GuiDocument.xml": f"a FreeCAD model. {_TYPE_JOINTS}",
    b"simulink/blockdiagram.xml": f"a Simulink model. {_TYPE_JOINTS}",
}
# Told by their text, once the readers have failed: any of these words could also be a link's name.
_TEXT = {
    r"^[ \t]*(?:strict )?(?:di)?graph\b[^{\n]{0,100}\n?\{": "Graphviz's DOT. DOT is written but not read. "
    + _SAVE_GRAPH,
    r"\A%%MatrixMarket": f"a Matrix Market file. {_SAVE_GRAPH}",
    r"^p (?:edge|col) \d+ \d+": f"a DIMACS graph. {_SAVE_GRAPH}",
    r'\A.*\bshared interaction"?,"?shared name': "an edge table of Cytoscape, which has no column for either "
    f"end. {_SAVE_GRAPH}",
    r"^(?:#+>? )?IGRAPH ": "a printout of igraph, and not all its edges can be told. "
    'Save the graph with write_graph, in the format "graphml"',
    r"^ *(?:di)?graph with properties:": "MATLAB's summary of a graph, without its edges. Show G.Edges",
    r"^ *\(\d+, ?\d+\)[ \t]+(?:-> )?(?!1(?:\.0*)? *$)-?\d": "a sparse matrix with entries other than 1. "
    "Show A ~= 0",
    r"\bSparseArray\[": "a SparseArray of Mathematica. Copy what Normal makes of it",
    r"(?:^|[=-] ?)(?:(?:di)?graph|make_graph|graph_from_\w+|sparse|structure)\(": "R or MATLAB code, "
    "which is never run. Copy the edges or the matrix that it prints",
    r"^LEDA\.GRAPH": f"a LEDA graph. {_SAVE_GRAPH}",
    r"\A\s*(?:>>digraph6<<)?&[?-~]+$": "nauty's digraph6, and a chain has no directions. Use graph6",
    r"^ *0\s+SECTION$": f"a DXF drawing, which has lines but no joints. {_TYPE_JOINTS}",
    r"\AISO-10303": f"a STEP model, which has solids but no joints. {_TYPE_JOINTS}",
    r"\Asolid .*\s+facet": f"an STL mesh, which has no joints. {_TYPE_JOINTS}",
    r"<svg[\s>]": f"an SVG drawing, which has lines but no joints. {_TYPE_JOINTS}",
    r"<robot[\s>]": f"a URDF robot. {_TYPE_JOINTS}",
    r"<mujoco[\s>]": f"a MuJoCo model, which is written but not read. {_TYPE_JOINTS}",
    r"<mxfile[\s>]": f"a draw.io diagram. {_SAVE_GRAPH}",
    r"(?i:<html[\s>])": f"a web page. {_SAVE_TABLE}",
    r"\A\(\* Content-type: application/\S*(?:wolfram|mathematica)": "a Mathematica notebook. "
    "Copy the list itself as plain text",
    r"https?://\S*(?:pmksplus|motiongen)": "an address of PMKS+ or MotionGen. "
    "Only the older PMKS's text and addresses, with mech=, are read",
}
_SUFFIXES = {
    ".tgf": f"a graph in the Trivial Graph Format. {_SAVE_GRAPH}",
    ".gephi": f"a Gephi project. {_SAVE_GRAPH}",
    ".motiongen": f"a MotionGen project. {_TYPE_JOINTS}",
    ".sam": f"a SAM project. {_TYPE_JOINTS}",
    ".wm2d": f"a Working Model project. {_TYPE_JOINTS}",
    **dict.fromkeys((".sldprt", ".sldasm"), f"a SolidWorks model. {_TYPE_JOINTS}"),
    **dict.fromkeys((".ipt", ".iam", ".f3d"), f"an Inventor or Fusion model. {_TYPE_JOINTS}"),
}


def refuse_binary(data: bytes, source: str) -> None:
    for start, what in _BINARY.items():
        if re.match(start, data):
            raise _refusal(what, source)


def refuse_archive(data: bytes, source: str) -> None:
    """Refuse what begins like a workbook and is known to be something else."""
    what = next((what for part, what in _ARCHIVES.items() if part in data), _by_suffix(source))
    if what:
        raise _refusal(what, source)


def not_text(source: str) -> InputError:
    return _refusal(_by_suffix(source) or "not a text file", source)


def explained(error: InputError, text: str, source: str) -> InputError:
    """A reader's error in its file, or a better one if the text is of a known format."""
    found = (what for sign, what in _TEXT.items() if re.search(sign, text[:4000], re.M))
    what = next(found, _by_suffix(source))
    return _refusal(what, source) if what else error.within(source)


def _by_suffix(source: str) -> str | None:
    return _SUFFIXES.get(PurePath(source).suffix.lower())


def _refusal(what: str, source: str) -> InputError:
    return InputError(f"this is {what}.", file=source)
