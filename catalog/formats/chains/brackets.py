"""Lists as programs print them: Pyslvs's [(0, 1), (1, 2)], or a matrix from Python, NumPy or MATLAB.

The text is cut into tokens, and never evaluated.
"""

import re

from catalog.chains.chain import Chain
from catalog.formats.chains.joints import Flaw, shown
from catalog.formats.chains.table import MAX_ROWS, Row, too_many_rows

_START = re.compile(r"^[ \t]*(?:\w{1,40}[ \t]*=[ \t]*)?(?:(?:Graph|(?:np\.)?array)(?=\())?(?=[\[(])", re.M)
_TOKEN = re.compile(r"""[#%].*|"(?P<double>[^"\n]*)"|'(?P<single>[^'\n]*)'|(?P<word>[\w.+-]+)|[\S\n]""")
_CLOSING = {"[": "]", "(": ")"}
_MAX_DEPTH = 3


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
    one_pair = not re.search(r"[\[(]", text[start + 1 :])
    rows: list[Row] = []
    cells: list[str] = []
    awaited: list[str] = []
    holds_lists = False
    for match in _TOKEN.finditer(text, start):
        token, place = match.group(), f"line {line}"
        if token in _CLOSING and not cells and len(awaited) < _MAX_DEPTH:
            awaited.append(_CLOSING[token])
            holds_lists = False
        elif match.lastgroup and awaited and not holds_lists:
            cells.append(match[match.lastgroup])
        elif [token] == awaited[-1:] or (one_pair and token in ";\n"):
            if cells:
                rows.append(Row(f"{place}, item {len(rows) + 1}", tuple(cells)))
            cells = []
            if token not in ";\n":
                awaited.pop()
                holds_lists = True
        elif token[0] not in ",;\n#%":
            raise Flaw(place, f"{shown(token)} does not belong in a list of joints such as [(0, 1), (1, 2)].")
        line += token == "\n"
        if len(rows) > MAX_ROWS or len(cells) > MAX_ROWS:
            raise too_many_rows()
    if awaited:
        raise Flaw(f"line {text.rstrip().count(chr(10)) + 1}", f"the list ends without its {awaited[-1]!r}.")
    return rows


def pyslvs_edges_text(chain: Chain) -> str:
    """Pyslvs numbers links from 0."""
    return f"{[tuple(map(chain.index, joint)) for joint in chain.joints]}\n"
