"""Drawing a chain, and sheets of them."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Literal, TypeAlias

from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link, require_chain
from catalog.drawing.chain_scenes import Marks, graph_shapes, joint_of, sketch_shapes
from catalog.drawing.picture import STILL, Picture, kind_of
from catalog.drawing.scene import Scene, framed, grid
from catalog.enumeration.workers import Progress
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.selection.candidate import Candidate, each_result

Style: TypeAlias = Literal["sketch", "graph"]

MAX_ON_A_SHEET = 1000
MAX_IN_AN_ATLAS = 20_000
# Four by five cells and their margins make an A4 page.
_COLUMNS, _ROWS = 4, 5
_CELL = complex((595.28 - 48) / _COLUMNS, (841.89 - 72) / _ROWS)


def draw_chain(
    chain: Chain | Candidate,
    *,
    style: Style = "sketch",
    frame: Link | None = None,
    effector: Link | None = None,
    actuators: Iterable[Actuator] = (),
    cylinders: Iterable[Actuator] = (),
) -> Picture:
    """A chain's structural sketch or its graph, with no crossing if the graph is planar.

    `cylinders` are actuators that slide. A candidate brings its own marks, with its first actuation.

    >>> draw_chain(Chain.from_maxcode(28882, 6), frame=1, actuators=[(1, 3)]).save("watt.svg")
    """
    marks = Marks(frame, effector, tuple(actuators), tuple(cylinders))
    return Picture(_scene(chain, style, marks))


def draw_atlas(
    results: Iterable[Chain | Candidate],
    path: str | os.PathLike[str],
    *,
    style: Style = "sketch",
    title: str = "",
    progress: Progress | None = None,
) -> int:
    """Draw chains or candidates as a captioned grid, in a PDF, an SVG or a PNG. Returns how many."""
    kind = kind_of(path, STILL)
    most = MAX_IN_AN_ATLAS if kind == "pdf" else MAX_ON_A_SHEET
    items = list(islice(each_result(results), most + 1))
    if len(items) > most:
        remedy = "" if kind == "pdf" else ", or write a PDF"
        raise InputError(
            f"One {kind.upper()} holds at most {most:,} drawings. Add a filter or --limit{remedy}."
        )

    def drawn() -> Iterator[tuple[Scene, list[str]]]:
        for done, item in enumerate(items, 1):
            yield _scene(item, style, Marks()), _caption(item)
            if progress:
                progress("Drawing", done, len(items))

    cells = drawn()
    if kind != "pdf":
        columns = max(min(len(items), _COLUMNS), round((1.4 * len(items)) ** 0.5), 3)
        Picture(grid(list(cells), columns, _CELL, -(-len(items) // columns), title)).save(path)
        return len(items)
    from catalog.drawing.painting import write_pages

    def pages() -> Iterator[Scene]:
        total = max(-(-len(items) // (_COLUMNS * _ROWS)), 1)
        for number in range(1, total + 1):
            heading = f"{title}  ({number}/{total})".strip() if total > 1 else title or " "
            yield grid(list(islice(cells, _COLUMNS * _ROWS)), _COLUMNS, _CELL, _ROWS, heading)

    with saving(path) as file:
        write_pages(pages(), file)
    return len(items)


def _scene(item: Chain | Candidate, style: Style, marks: Marks) -> Scene:
    if style not in ("sketch", "graph"):
        raise InputError(f"A style is sketch or graph, not {style!r}.")
    chain = item.chain if isinstance(item, Candidate) else item
    require_chain(chain)
    if isinstance(item, Candidate) and marks == Marks():
        actuators, _, cylinders = item.actuations[0] if item.actuations else ((), 0, ())
        marks = Marks(item.frame, item.effector, actuators, cylinders)
    shapes = (sketch_shapes if style == "sketch" else graph_shapes)(chain, _checked(chain, marks))
    return framed(shapes, getattr(item, "id", None) or str(chain))


def _checked(chain: Chain, marks: Marks) -> Marks:
    """The marks in the chain's own names."""

    def own(link: Link) -> Link:
        return chain.names[chain.index(link)]

    def joints(pairs: tuple[Actuator, ...]) -> tuple[Actuator, ...]:
        named = tuple(tuple(map(own, pair)) for pair in pairs)
        for pair in named:
            joint_of(chain, pair)
        return tuple((pair[0], pair[1]) for pair in named)

    frame, effector = (None if link is None else own(link) for link in marks[:2])
    if frame is not None and frame == effector:
        raise InputError(f"Link {frame} cannot be both the frame and the end-effector.")
    return Marks(frame, effector, joints(marks.actuators), joints(marks.cylinders))


def _caption(item: Chain | Candidate) -> list[str]:
    name = getattr(item, "id", None) or "not in a catalog"
    if isinstance(item, Candidate):
        solving = "no valid actuators" if item.add_links is None else f"Add-links: {item.add_links}"
        return [name, f"frame {item.frame}, end-effector {item.effector}", solving]
    crossed = "" if getattr(item, "planar", True) else ", not planar"
    return [name, f"assortment {','.join(map(str, item.assortment))}{crossed}"]
