"""Drawing a chain, and sheets of them."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from math import sqrt
from typing import Literal, TypeAlias

from catalog.analysis.actuators import Actuator, is_valid_actuator_set
from catalog.analysis.idle import idle_links
from catalog.analysis.record import ChainRecord, analyse
from catalog.analysis.slider_record import with_sliders
from catalog.analysis.sliders import check_placing
from catalog.chains.chain import Chain, Link, joint_text, require_chain
from catalog.chains.rigidity import rigid_subchain
from catalog.drawing.chain_scenes import Marks, graph_shapes, joint_of, sketch_shapes
from catalog.drawing.picture import STILL, Picture, kind_of
from catalog.drawing.scene import Scene, framed, grid, shortened
from catalog.enumeration.workers import Progress
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.selection.candidate import Candidate, each_result

Style: TypeAlias = Literal["sketch", "graph"]

_LONGEST_LINE = 40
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
    sliders: Iterable[Actuator] = (),
) -> Picture:
    """Draw a chain, with no crossing if its graph is planar.

    Idle links are grey, and links that match a sub-chain are green. A truss with a frame is drawn as the
    Assur group that is left without it.

    Parameters
    ----------
    chain
        A chain, or a candidate, which brings its own marks with its first actuation.
    style
        "sketch" draws links and pins, and "graph" a vertex for each link.
    frame, effector
        The links to mark as the frame and as the end-effector.
    actuators, cylinders
        The two links of each joint that is driven to turn, and to slide.
    sliders
        More sliding joints, beside the chain's own.

    Returns
    -------
    Picture
        The drawing.

    Examples
    --------
    >>> draw_chain(Chain.from_maxcode(28882, 6), frame=1, actuators=[(1, 3)]).save("watt.svg")
    """
    marks = Marks(frame, effector, tuple(actuators), tuple(cylinders))
    if more := list(sliders):
        if isinstance(chain, Candidate):
            chain = replace(chain, chain=with_sliders(chain.chain, [*chain.sliders, *more]))
        else:
            require_chain(chain)
            chain = with_sliders(chain, [*chain.sliders, *more])
    return Picture(_scene(chain, style, marks))


def draw_inversions(chain: Chain, *, style: Style = "sketch", sliders: Iterable[Actuator] = ()) -> Picture:
    """Draw a chain on each of its distinct frames, or the Assur groups of a truss.

    Parameters
    ----------
    chain
        A chain without a rigid sub-chain, or a Baranov truss.
    style
        "sketch" draws links and pins, and "graph" a vertex for each link.
    sliders
        The two links of each sliding joint. Sliders make more frames distinct.

    Returns
    -------
    Picture
        The drawings in a grid.

    Examples
    --------
    >>> draw_inversions(Chain.from_maxcode(28819, 6)).save("stephenson.svg")
    """
    require_chain(chain)
    record = chain if isinstance(chain, ChainRecord) else analyse(chain)
    if more := list(sliders):
        record = with_sliders(record, [*record.sliders, *more])
    cells = []
    for number, (frame, add_links, _) in enumerate(record.inversions):
        equal = (link for link, first in zip(record.names, record.orbits, strict=True) if first == frame)
        role, solving = "frame", f"Add-links: {add_links}"
        if not record.dof:
            role, solving = "without link", f"class {record.groups[number].group_class}, {solving}"
        caption = [shortened(f"{role} {' = '.join(map(str, equal))}", _LONGEST_LINE), solving]
        cells.append((_scene(record, style, Marks(frame)), caption))
    columns = len(cells) if len(cells) <= _COLUMNS else _columns(len(cells))
    kind = "Inversions" if record.dof else "Assur groups"
    title = ", ".join([f"{kind} of {record.id or 'the chain'}", *_slider_lines(record)])
    return Picture(grid(cells, max(columns, 2), _CELL, -(-len(cells) // columns), title))


def draw_atlas(
    results: Iterable[Chain | Candidate],
    path: str | os.PathLike[str],
    *,
    style: Style = "sketch",
    title: str = "",
    progress: Progress | None = None,
) -> int:
    """Draw chains or candidates as a captioned grid.

    Parameters
    ----------
    results
        The chains or candidates, such as those of a query.
    path
        The file to write, which is a PDF, an SVG or a PNG as its name ends. A PDF has A4 pages.
    style
        "sketch" draws links and pins, and "graph" a vertex for each link.
    title
        A heading for the sheet.
    progress
        A function that is called with the name of a stage, how much of it is done, and its total.

    Returns
    -------
    int
        The number of drawings.

    Examples
    --------
    >>> from catalog import Catalog
    >>> draw_atlas(Catalog().chains(6, 1), "six-bars.svg")
    2
    """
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
        columns = _columns(len(items))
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


def _columns(cells: int) -> int:
    return max(min(cells, _COLUMNS), round(sqrt(1.4 * cells)), 3)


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
    """The marks in the chain's own names, with those that follow from them and from the chain."""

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
    actuators, cylinders = joints(marks.actuators), joints(marks.cylinders)
    driven = {frozenset(pair): pair for pair in (*actuators, *cylinders)}
    if chain.sliders:
        check_placing(chain, [*chain.sliders, *cylinders])
        cylinders += tuple(
            pair for pair in map(driven.get, map(frozenset, chain.sliders)) if pair and pair not in cylinders
        )
    idle: tuple[Link, ...] = ()
    if frame is not None and effector is not None and _drives(chain, list(driven.values())):
        idle = idle_links(chain, frame, effector, driven.values())
    sliders = tuple(pair for pair in chain.sliders if frozenset(pair) not in driven)
    matched = frozenset(link for match in getattr(chain, "matches", ()) for link in match.values())
    return Marks(frame, effector, actuators, cylinders, sliders, frozenset(idle), matched)


def _drives(chain: Chain, actuators: list[Actuator]) -> bool:
    """Any chain can be drawn, and with any actuators."""
    return (
        len(actuators) == chain.dof and not rigid_subchain(chain) and is_valid_actuator_set(chain, actuators)
    )


def _caption(item: Chain | Candidate) -> list[str]:
    name = getattr(item, "id", None) or "not in a catalog"
    if isinstance(item, Candidate):
        solving = "no valid actuators" if item.add_links is None else f"Add-links: {item.add_links}"
        if item.actuations and (idle := item.actuations[0].idle_links):
            solving += f", idle: {' '.join(map(str, idle))}"
        links = f"frame {item.frame}, end-effector {item.effector}"
        return [name, links, solving, *_slider_lines(item.chain)]
    crossed = "" if getattr(item, "planar", True) else ", not planar"
    if assemblies := getattr(item, "assemblies", None):
        name += f", {assemblies:,} assemblies"
    return [name, f"assortment {','.join(map(str, item.assortment))}{crossed}", *_slider_lines(item)]


def _slider_lines(chain: Chain) -> list[str]:
    return [f"sliding at {' '.join(map(joint_text, chain.sliders))}"] if chain.sliders else []
