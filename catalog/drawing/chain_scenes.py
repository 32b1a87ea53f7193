"""A chain as the structural sketch of textbooks, and as its graph."""

from collections.abc import Iterator
from typing import NamedTuple

from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link, joint_text
from catalog.chains.graph import members
from catalog.chains.rigidity import is_truss
from catalog.drawing import scene, symbols
from catalog.drawing.layout import lay_out
from catalog.drawing.plane import centre, hull, sides, unit
from catalog.drawing.scene import ACTUATOR, INK, PAPER, Shape, line, text
from catalog.errors import InputError

_BAR_LENGTH = 46
_LEAST_CYLINDER = 42
_LABEL = 11
_LONGEST_NAME = 14
# The colours of a line and of a plate.
_IDLE = "#aeb7bf", "#f4f6f8"
_MATCHED = "#1d8a63", "#cdebdd"


class Marks(NamedTuple):
    """What to mark on a chain. `cylinders` are actuators too, and `sliders` are not."""

    frame: Link | None = None
    effector: Link | None = None
    actuators: tuple[Actuator, ...] = ()
    cylinders: tuple[Actuator, ...] = ()
    sliders: tuple[Actuator, ...] = ()
    idle: frozenset[Link] = frozenset()
    matched: frozenset[Link] = frozenset()

    def role(self, link: Link) -> symbols.Role:
        return "frame" if link == self.frame else "effector" if link == self.effector else "plain"


def joint_of(chain: Chain, actuator: tuple[Link, ...]) -> int:
    for number, joint in enumerate(chain.joints):
        if len(set(actuator)) == 2 and set(actuator) <= set(joint):
            return number
    raise InputError(f"An actuator is at a joint of two links, and {joint_text(actuator)} is none.")


def sketch_layout(chain: Chain, marks: Marks) -> tuple[list[complex], dict[Link, list[complex]]]:
    """The place of each joint, and the corners of each link. A cylinder's joint lies midway along it."""
    nodes = {link: [n for n, joint in enumerate(chain.joints) if link in joint] for link in chain.names}
    for number, link in enumerate([link for link in chain.names if len(nodes[link]) == 1], len(chain.joints)):
        nodes[link].append(number)
    pieces, middles = dict(nodes), {}
    for first, second in _true_cylinders(chain, marks):
        middle = joint_of(chain, (first, second))
        pieces[first] = middles[middle] = [
            node for node in pieces[first] + pieces.pop(second) if node != middle
        ]
    used = sorted({node for piece in pieces.values() for node in piece})
    base = list(pieces).index(marks.frame) if marks.frame in pieces else None
    laid = lay_out([[used.index(node) for node in piece] for piece in pieces.values()], base)
    spans = [abs(laid[used.index(first)] - laid[used.index(second)]) for first, second in middles.values()]
    scale = max([_BAR_LENGTH, *(_LEAST_CYLINDER / max(span, 0.4) for span in spans)])
    places = {node: place * scale for node, place in zip(used, laid, strict=True)}
    places |= {middle: centre([places[end] for end in ends]) for middle, ends in middles.items()}
    corners = {link: [places[node] for node in own] for link, own in nodes.items()}
    return [places[joint] for joint in range(len(chain.joints))], corners


def sketch_shapes(chain: Chain, marks: Marks) -> list[Shape]:
    pins, corners = sketch_layout(chain, marks)
    cylinders = {joint_of(chain, pair): pair for pair in _true_cylinders(chain, marks)}
    in_cylinders = {link for pair in cylinders.values() for link in pair}
    shapes = []
    if marks.frame is not None and is_truss(chain):
        # Without its frame a truss is an Assur group, which books draw on its outer pins alone.
        outer = corners.pop(marks.frame)
        for at in outer:
            held = next(points for points in corners.values() if at in points)
            shapes += _outer_pin(at, at - centre(held), str(marks.frame))
    # Plates first, so that a bar which has to cross one stays in sight.
    for link in sorted(corners, key=lambda link: len(corners[link]) < 3):
        if link not in in_cylinders:
            shapes += symbols.body(corners[link], marks.role(link), str(link))
    for joint, (barrel, rod) in cylinders.items():
        base, eye = (2 * centre(corners[link]) - pins[joint] for link in (barrel, rod))
        shapes += symbols.cylinder(
            base, base + 0.64 * (eye - base), base + 0.42 * (eye - base), eye, (str(barrel), str(rod))
        )

    driven = {joint_of(chain, pair): pair for pair in (*marks.actuators, *marks.cylinders)}
    sliding = {
        joint_of(chain, pair) for pair in marks.cylinders if len(chain.joints[joint_of(chain, pair)]) == 2
    }
    undriven = {joint_of(chain, pair): pair for pair in marks.sliders}
    for joint, at in enumerate(pins):
        drawn = []
        if joint in undriven:
            guide, block = sorted(
                undriven[joint], key=lambda link: (len(corners[link]) > 2, link != marks.frame)
            )
            drawn = _slider(at, corners[guide], str(guide), str(block))
        elif joint in driven and joint not in cylinders:
            moving = min(driven[joint][::-1], key=lambda link: (link == marks.frame, len(corners[link])))
            way = unit(centre(corners[moving]) - at)
            box = [symbols.box(at - 7 * way, at + 7 * way, 4.5, str(moving), driven=True)]
            drawn = box if joint in sliding else symbols.motor(at, way)
        if joint not in sliding and joint not in undriven:
            drawn += symbols.pin(at, len(chain.joints[joint]), driven=joint in driven)
        working = [link for link in chain.joints[joint] if link not in marks.idle]
        shapes += [_coloured(shape, _IDLE) for shape in drawn] if len(working) < 2 else drawn
    return _tinted([*shapes, *_link_labels(corners, marks, shapes, in_cylinders)], marks)


def _outer_pin(at: complex, away: complex, frame: str) -> list[Shape]:
    """A pin's stand, turned to face `away`."""
    stand, turn = symbols.pivot(0, frame), 1j * unit(away)
    return [shape._replace(points=tuple(at + turn * point for point in shape.points)) for shape in stand]


def _slider(at: complex, corners: list[complex], guide: str, block: str) -> list[Shape]:
    """A block on a rail, which is its guide's bar drawn on, or lies across the corner of a plate."""
    along = unit(at - centre(corners)) * (1 if len(corners) < 3 else 1j)
    rail = line((at - 14 * along, at + 14 * along), INK, symbols.BAR, guide)
    return [rail, symbols.box(at - 7 * along, at + 7 * along, 4.8, block, driven=False)]


def _tinted(shapes: list[Shape], marks: Marks) -> list[Shape]:
    """With idle links grey, and matched ones green."""
    tints = {str(link): _MATCHED for link in marks.matched - {marks.effector}}
    tints |= {str(link): _IDLE for link in marks.idle}
    return [
        _coloured(shape, tints[shape.link])
        if shape.link in tints and (shape.stroke != ACTUATOR or tints[shape.link] == _IDLE)
        else shape
        for shape in shapes
    ]


def _coloured(shape: Shape, colours: tuple[str, str]) -> Shape:
    ink, plate = colours
    fill = shape.fill if shape.fill in (None, PAPER) else ink if shape.fill in (INK, ACTUATOR, ink) else plate
    return shape._replace(stroke=shape.stroke and ink, fill=fill)


def graph_layout(chain: Chain) -> tuple[list[complex], list[tuple[int, int]]]:
    """The place of each vertex, hollow ones last, and the edges."""
    adjacent = chain._graph.adjacent
    edges = [(low, high) for high, near in enumerate(adjacent) for low in members(near) if low < high]
    return [place * _BAR_LENGTH for place in lay_out(edges)], edges


def graph_shapes(chain: Chain, marks: Marks) -> list[Shape]:
    places, edges = graph_layout(chain)
    driven = set()
    for pair in (*marks.actuators, *marks.cylinders):
        first, second = sorted(map(chain.index, pair))
        shared = chain._graph.adjacent[first] & chain._graph.adjacent[second] & -1 << chain.links
        driven |= {
            (first, second),
            *((link, hollow) for hollow in members(shared) for link in (first, second)),
        }
    sliding = {tuple(sorted(map(chain.index, pair))) for pair in (*marks.sliders, *marks.cylinders)}
    idle, matched = (set(map(chain.index, links)) for links in (marks.idle, marks.matched))
    shapes = []
    for edge in edges:
        start, end = places[edge[0]], places[edge[1]]
        drawn = [line((start, end), *((ACTUATOR, 3.6) if edge in driven else (INK, 1.4)))]
        if edge in sliding:
            middle, half = (start + end) / 2, 5.5 * unit(end - start)
            drawn.append(
                symbols.box(middle - half, middle + half, 3.6, "", driven=edge in driven)._replace(link=None)
            )
        if idle.intersection(edge):
            drawn = [_coloured(shape, _IDLE) for shape in drawn]
        elif matched.issuperset(edge) and edge not in driven:
            drawn = [_coloured(shape, _MATCHED) for shape in drawn]
        shapes += drawn
    shapes += [Shape("circle", (at,), INK, 1.4, PAPER, 5) for at in places[chain.links :]]
    for link, at in zip(chain.names, places, strict=False):
        if link == marks.frame:
            shapes.append(Shape("circle", (at,), INK, 1.1, PAPER, 8))
        colour, size = (scene.EFFECTOR, 6.5) if link == marks.effector else (INK, 4.6)
        shapes.append(Shape("circle", (at,), colour, 1, colour, size, link=str(link)))
    obstacles = list(symbols.outlines(shapes))
    for link, at in zip(chain.names, places, strict=False):
        name, gap = (
            scene.shortened(str(link), _LONGEST_NAME),
            9 if link in (marks.frame, marks.effector) else 6,
        )
        options = [symbols.beside(name, _LABEL, at, 1j ** (1 + step / 4), gap) for step in range(16)]
        shapes.append(
            text(symbols.clearest(name, 2 * _LABEL, options, obstacles), name, _LABEL, link=str(link))
        )
        obstacles += symbols.outlines(shapes[-1:])
    return _tinted(shapes, marks)


def _true_cylinders(chain: Chain, marks: Marks) -> Iterator[Actuator]:
    """The sliding actuators between two plain binary links. Any other is drawn as a block."""
    taken = {marks.frame, marks.effector}
    for pair in marks.cylinders:
        simple = len(chain.joints[joint_of(chain, pair)]) == 2
        if simple and all(chain.degree(link) == 2 and link not in taken for link in pair):
            taken |= set(pair)
            yield pair


def _link_labels(
    corners: dict[Link, list[complex]], marks: Marks, drawn: list[Shape], in_cylinders: set[Link]
) -> Iterator[Shape]:
    # A label may lie on the hatching of a plate, on a patch of its own.
    obstacles = list(
        symbols.outlines([shape for shape in drawn if shape.link or shape.stroke != scene.MUTED])
    )
    for link, points in corners.items():
        name = scene.shortened(str(link), _LONGEST_NAME)
        gap = 6 if link in in_cylinders else 9 if link == marks.frame else 3.5
        at = symbols.clearest(name, _LABEL, _label_places(name, hull(points), gap), obstacles)
        if link == marks.frame and len(points) > 2:
            patch = scene.text_extent(name, _LABEL).real - _LABEL / 3
            yield line((at - patch, at + patch), PAPER, 12)
        yield (label := text(at, name, _LABEL, scene.EFFECTOR if link == marks.effector else INK, str(link)))
        obstacles += symbols.outlines([label])


def _label_places(name: str, outline: list[complex], gap: float) -> list[complex]:
    """Inside a plate or beside a bar, the best first. Only a long name may leave its plate."""
    middle = centre(outline)
    if len(outline) > 2:
        inside = [middle + (corner - middle) * part for part in (0, 0.2, 0.4) for corner in outline]
        outside = [symbols.beside(name, _LABEL, (a + b) / 2, (a - b) * 1j, gap) for a, b in sides(outline)]
        return inside if len(name) < 3 else inside + outside
    span = outline[-1] - outline[0]
    ways = sorted((span * 1j, span * -1j), key=lambda way: -abs(middle + unit(way)))
    return [
        symbols.beside(name, _LABEL, middle + span * part, way, gap)
        for part in (0, 0.15, -0.15, 0.3, -0.3)
        for way in ways
    ]
