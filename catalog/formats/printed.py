"""What R, MATLAB, Python and LaTeX print around a table is taken off, so that the plain table is left."""

import re

from catalog.errors import InputError

# A command that shows something, the name of what is shown, and its size.
_PROMPT = re.compile(
    r"^(?:>{1,3}(?: [\w.]+(?:(?:[(\[$]| ?= | <- ).*)?)?|[\w.]+ ="
    r"| *\d+ ?[x×] ?\d+ (?:sparse |table|logical|Matrix).*) ?$",
    re.M,
)
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:u?int|float)\d+\(([-+.\de]+)\)")
# Each is a sign of a program's output, and the replacements that then apply. None adds or drops a line.
_DRESSINGS = {
    # R's numbers of rows and columns.
    r"\[\d+,\]|\[,\d+\]|\[\[ suppressing": {r"^ *\[\d+,\]|\[,\d+\]|^ *\[\[ suppressing.*": ""},
    # Its mark for true in a sparse matrix, and the types of a tibble's columns.
    r'class "[nl]\wCMatrix"': {r"\|": "1"},
    r"^# A tibble": {r"^(?: *<\w+>)+ *$": ""},
    # The attributes in NetworkX's dictionary of dictionaries.
    r"^\{[^{}\n]+: \{[^{}\n]+: \{": {r": \{(?:'\w+': [^{}]*)?\}": ""},
    # igraph's summary, and its edges, which are padded and numbered.
    r"^IGRAPH |^\+ \d+/\d+ edges": {
        r"^(?:IGRAPH |\+ (?!\.\.\.)|\| ).*|^ *\[\d+\]": "",
        r"(?<=\S)(?: ++(?:--|->)(?=\S)|(?:--|->) +)": "--",
    },
    # MATLAB's G.Edges, with two columns under one heading.
    r"^ *EndNodes\b": {r"^( *)EndNodes\b": r"\1from to", r"^[ _]+$": "", r"\{?'([^'\n]*)' *\}?": r'"\1" '},
    # A sparse matrix in MATLAB, Octave or SciPy.
    r"^ *\(\d+, ?\d+\)[ \t]+(?:-> )?\d": {
        r"^(?:<?Compressed |<COO|\t? *with \d+ stored| *Coords\t).*": "",
        r"^ *\((\d+), ?(\d+)\)[ \t]+(?:-> )?1(?:\.0*)? *$": r"\1 \2",
    },
}
_OMITTED = re.compile(r"^\+ \.\.\. omitted|reached '?(?:getOption|max)|^# [ℹ…i] (?:with )?\d+ more", re.M)
_BLOCK = re.compile(r"^ *(?:Columns? \d+(?: (?:through|and) \d+)?:?|(?:\[,\d+\] *)+) *$", re.M)

_GRID = re.compile(
    r"\\begin\{(?:\w*matrix\*?|(?:array|tabular|longtable)\}\s*(?:\[\w\])?\{(?:[^{}]|\{[^{}]*\})*)\}"
    r"|\\k?bordermatrix\s*\{"
)
_LATEX = {
    r"\\(?:cline|cmidrule|label)\{[^{}]*\}|\\multicolumn\{1\}\{[^{}]*\}|^\[\d\w*\]": "",
    r"\\(?:times|bullet|checkmark|ast|star)\b": "x",
    r"\\cdot\b": ".",
    r"\\[A-Za-z]+|\\[,;! ]|[${}~\\]": "",
}


def undressed(text: str) -> str:
    """The text of a session at a console, without all but its table."""
    if omitted := _OMITTED.search(text):
        raise _flaw(text, omitted.start(), "R left out the rest here. Save the table with write.csv.")
    text = _NUMPY_SCALAR.sub(r"\1", text)
    plain = _side_by_side(_PROMPT.sub("", text))
    for sign, replacements in _DRESSINGS.items():
        if re.search(sign, text, re.M):
            plain = _replaced(plain, replacements)
    return plain


def latex_rows(text: str) -> list[tuple[int, tuple[str, ...]]]:
    """The line and the cells of each row of a LaTeX matrix or table, if the text has one."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    # The rows alone may have been copied.
    if (opening := _GRID.search(text) or re.match(r"(?=\s*[^&\n]*&.*\\\\)", text[:2000])) is None:
        return []
    if second := _GRID.search(text, opening.end()):
        raise _flaw(text, second.end(), "here is a second table. Keep only one.")
    line, rows = text.count("\n", 0, opening.end()) + 1, []
    body = re.split(r"\\end\{|\\\]|\$\$", text[opening.end() :])[0]
    for piece in re.split(r"\\\\|\\cr\b", body):
        cells = tuple(_replaced(cell, _LATEX).strip() for cell in piece.split("&"))
        if any(cells):
            rows.append((line + piece.rstrip().count("\n"), cells))
        line += piece.count("\n")
    return rows


def _side_by_side(text: str) -> str:
    """A wide matrix is printed in blocks of columns, one under another."""
    above, *blocks = _BLOCK.split(text)
    if len(blocks) < 2:
        return text
    parts = [re.sub(r"\[\d+,\]", "", block).strip("\n").split("\n") for block in blocks]
    if len(set(map(len, parts))) > 1:
        raise _flaw(text, len(above), "the blocks of columns from here on differ in height.")
    gap = "\n" * (len(blocks[0]) - len(blocks[0].lstrip("\n")))
    return above + gap + "\n".join(map(" ".join, zip(*parts, strict=True)))


def _replaced(text: str, replacements: dict[str, str]) -> str:
    for pattern, plain in replacements.items():
        text = re.sub(pattern, plain, text, flags=re.M)
    return text


def _flaw(text: str, position: int, cause: str) -> InputError:
    return InputError(cause, line=text.count("\n", 0, position) + 1)
