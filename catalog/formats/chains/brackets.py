"""Lists in brackets, as Python, MATLAB, R and Mathematica have them.

The text is cut into tokens, and never evaluated.
"""

import math
import re

from catalog.formats.chains.joints import check_rows, flaw, shown
from catalog.formats.tables import Row

_CALL = (
    r"(?:(?:np|numpy|nx)\.)?"
    r"(?:(?:Adjacency)?Graph|EdgeView|array|[Mm]atrix|[rc]bind|c|list|UndirectedEdge)(?=[\[(])"
)
_START = re.compile(
    rf"^[ \t]*(?:[\w.\[\]]{{1,40}}[ \t]*(?::?=|<-)[ \t]*)?(?:{_CALL})?(?=[\[(]|\{{\s*[{{\w'\x22])|^{_CALL}",
    re.M,
)
_TOKEN = re.compile(
    rf"""(?P<skip>[#%].*|{_CALL}|(?<=,)\s*(?:dtype|nrow|ncol|byrow)\s*=\s*[\w.]+|//\s*MatrixForm"""
    # MATLAB's mark of a continued line, and the attributes that NetworkX prints with an edge.
    r"""|\.\.\. *\n|(?<=,) \{(?:'[^{}\n]*:[^{}\n]*)?\}(?=\)))"""
    r"""|"(?P<double>[^"\n]*)"|'(?P<single>[^'\n]*)'|(?P<word>[\w.+-]+)|[\S\n]"""
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_MAX_DEPTH = 4
_NAME = r"""(?:\w+|"[^"\n]*"|'[^'\n]*')"""
_EDGE = re.compile(rf"(?<!\w)({_NAME})\s*(?:<?->|\\\[(?:Und|D)irectedEdge\]|\uf3d4)\s*({_NAME})")
_NAMED_EDGE = re.compile(rf"(?:Und|D)irectedEdge\[({_NAME}),(\s*{_NAME})\]")
_ENTRY = re.compile(rf"(?<![\w\"'])({_NAME})\s*:\s*[\[({{]([^\[\](){{}}:]*)[\])}}]")


def list_start(text: str) -> int | None:
    """Where the list opens, if one of the first lines begins with a bracket."""
    match = _START.search(text, 0, 2000)
    # Only a title may stand above it, and not the first rows of a table.
    if match is None or re.search(r"^[ \t]*[0-9]", text[: match.start()], re.M):
        return None
    return match.end()


def bracketed_rows(text: str, start: int) -> list[Row]:
    """The innermost lists. In MATLAB's single pair of brackets, a semicolon or a new line ends a row."""
    line = text.count("\n", 0, start) + 1
    # Mathematica's 1 <-> 2 is a pair. Its Graph may list the vertices first, and options last.
    text = text[:start] + _NAMED_EDGE.sub(r"\1<->\2", text[start:]) if "{" in text else text
    if edge := _EDGE.search(text, start):
        begin, end = text.rfind("{", 0, edge.start()), text.find("}", edge.end()) + 1
        if start <= begin < end:
            line += text.count("\n", start, begin)
            text, start = _EDGE.sub(r"(\1, \2)", text[begin:end]), 0
    one_pair = not re.search(r"[\[({]", text[start + 1 :])
    rows: list[Row] = []
    cells: list[str] = []
    awaited: list[str] = []
    holds_lists = False
    for match in _TOKEN.finditer(text, start):
        token = match.group()
        if token in _CLOSING and not cells and len(awaited) < _MAX_DEPTH:
            awaited.append(_CLOSING[token])
            holds_lists = False
        elif match.lastgroup == "skip":
            pass
        elif match.lastgroup and awaited and not holds_lists:
            cells.append(match[match.lastgroup])
        elif [token] == awaited[-1:] or (one_pair and token in ";\n"):
            if cells:
                rows.append(Row(line, tuple(cells)))
            cells = []
            if token not in ";\n":
                awaited.pop()
                holds_lists = True
        elif token not in ",;\n" and not (token.isdigit() and _is_square(rows) and awaited):
            raise flaw(line, f"{shown(token)} does not belong in a list of joints such as [(0, 1), (1, 2)].")
        line += token.count("\n")
        check_rows(max(len(rows), len(cells)))
    if awaited:
        raise flaw(line - text.endswith("\n"), f"the list ends without its {awaited[-1]!r}.")
    if _is_square(rows):
        (line, flat), size = rows[0], math.isqrt(len(rows[0].cells))
        return [Row(line, flat[at : at + size]) for at in range(0, len(flat), size)]
    return rows


def _is_square(rows: list[Row]) -> bool:
    """Whether there is just one flat list, of a whole matrix, as R's `matrix(c(…), 6, 6)` has."""
    cells = rows[0].cells if len(rows) == 1 else ()
    return set(cells) == {"0", "1"} and math.isqrt(len(cells)) ** 2 == len(cells)


def dictionary_lines(text: str) -> list[tuple[int, str]]:
    """Python's {1: [2, 4], 2: [1, 3]} as lines such as `1: 2, 4`, or none if the text is something else."""
    entries = list(_ENTRY.finditer(text))
    if not entries or not re.fullmatch(
        r"\s*+(?:#.*\s++)*+(?:\w+\s*=\s*)?\{[\s,]*\}\s*", _ENTRY.sub("", text)
    ):
        return []
    check_rows(len(entries))
    return [
        (text.count("\n", 0, each.start()) + 1, f"{each[1]}: {' '.join(each[2].split())}") for each in entries
    ]
