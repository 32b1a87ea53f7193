"""A mechanism in one pose with its forces as arrows, or one of its links as a free body."""

import os
from collections.abc import Iterator, Sequence
from numbers import Integral

import numpy as np

from catalog._arguments import require
from catalog.drawing import symbols
from catalog.drawing.arrows import COLOURS, Mark, greatest_of, marks_of
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.mechanisms import MAX_FRAMES, SIZE
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import (
    ACTUATOR,
    INK,
    MUTED,
    PAPER,
    Scene,
    Shape,
    extent,
    framed,
    shortened,
    text,
    text_extent,
)
from catalog.dynamics.forces import Forces
from catalog.dynamics.free_bodies import actions
from catalog.errors import InputError
from catalog.formats.saving import saving
from catalog.kinematics.motion.motion import closes

_SIZE = 400
_LABEL = 8
_MOST_LABELS = 40
_FAINT, _FAINT_FILL = "#c3cad1", "#f3f5f7"


def draw_forces(forces: Forces, pose: int | None = None, *, link: str | None = None) -> Picture:
    """Draw arrows for the efforts, loads and reactions at one pose.

    Parameters
    ----------
    forces : Forces
        What `forces` returned.
    pose : int, optional
        The number of the pose. By default it is that of the greatest reaction.
    link : str, optional
        Draw this link's free body instead: all that acts on it, its weight and inertia included.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from catalog import example, forces, solve
    >>> found = forces(solve(example("knuckle-press"), [0]), static=True)
    >>> "Forces on ram" in draw_forces(found, link="ram").svg()
    True
    """
    require(forces, Forces, "forces")
    pose, motion = _checked_pose(forces, pose, link), forces.motion
    figure, acting = Figure(motion.mechanism, motion, _SIZE), list(actions(forces, pose, link))
    shapes = _posed(figure, forces, figure.shapes(animated=True), pose, link)
    marks = list(marks_of(figure, forces, acting, greatest_of(forces, acting), free=link is not None))
    shapes += (shape for mark in marks for shape in mark.shapes)
    shapes += figure.labels(shapes, pose)
    # Written on a whole mechanism, the reactions would bury it.
    listed = [mark for mark in marks if link is None and mark.action.kind == "reaction"]
    shapes += _labels([mark for mark in marks if mark not in listed], shapes)
    low, high = bounds(extent(shapes))
    shapes += _list(listed, complex(high.real + 20, high.imag))
    low, high = bounds(extent(shapes))
    inputs = ", ".join(f"{value:.6g}" for value in np.atleast_1d(motion.inputs[pose]))
    caption = f"{'Forces' if link is None else f'Forces on {shortened(link, 30)}'} at input {inputs}"
    foot = complex((low + high).real / 2, low.imag)
    shapes.append(text(foot - 14j, caption + ", static" * forces.static, 9))
    return Picture(framed([*shapes, *_key(marks, foot - 28j)], motion.mechanism.name))


def animate_forces(forces: Forces, path: str | os.PathLike[str], link: str | None = None) -> None:
    """Write the arrows along the whole motion as a GIF, at one scale."""
    from catalog.drawing.painting import write_gif

    motion = forces.motion
    poses = forces._sound.tolist()
    if not 2 <= len(poses) <= MAX_FRAMES:
        raise InputError(f"An animation takes 2 to {MAX_FRAMES} poses, and this motion has {len(poses):,}.")
    _checked_pose(forces, None, link)
    figure = Figure(motion.mechanism, motion, SIZE)
    sketch, acting = figure.shapes(animated=True), [list(actions(forces, pose, link)) for pose in poses]
    greatest = greatest_of(forces, [each for some in acting for each in some])
    marks = [list(marks_of(figure, forces, some, greatest, free=link is not None)) for some in acting]
    frames = [
        [*_posed(figure, forces, sketch, pose, link), *(shape for mark in own for shape in mark.shapes)]
        for pose, own in zip(poses, marks, strict=True)
    ]
    low, high = bounds(corner for frame in frames for corner in bounds(extent(frame)))
    key = _key([mark for own in marks for mark in own], complex((low + high).real / 2, low.imag - 14))
    low, high = bounds([low, high, *extent(key)])
    frames = frames[:-1] if closes(motion) else frames + frames[-2:0:-1]
    margin = 10 + 10j
    scenes = (
        Scene(high - low + 2 * margin, [shape.moved(1, margin - low) for shape in (*frame, *key)])
        for frame in frames
    )
    with saving(path) as file:
        write_gif(scenes, file, max(4 / len(frames), 0.02))


def _checked_pose(forces: Forces, pose: int | None, link: str | None) -> int:
    links = forces.motion.mechanism.links
    if link is not None and link not in links:
        raise InputError(f"unknown link {link!r}. There are {', '.join(links)}.", option="link")
    if pose is None:
        peaks = [each for each in forces.peaks if each.quantity == "force"]
        if not peaks:
            raise InputError(
                "The motion has no pose but dead centres and jams, so there are no forces to draw."
            )
        own = [each for each in peaks if link in forces.reactions[str(each.joint)]]
        return max(own or peaks, key=lambda each: each.value).pose
    if isinstance(pose, bool) or not isinstance(pose, Integral) or not -len(forces) <= pose < len(forces):
        raise InputError(f"give a whole number from 0 to {len(forces) - 1}, not {pose!r}.", option="pose")
    if pose % len(forces) in forces.jammed:
        raise InputError("Friction jams the mechanism in that pose, so it has no forces. Draw another.")
    if pose % len(forces) in forces.dead_centres:
        raise InputError("That pose is a dead centre, where forces have no bound. Draw another.")
    return pose


def _posed(
    figure: Figure, forces: Forces, sketch: Sequence[Shape], pose: int, link: str | None
) -> list[Shape]:
    """The mechanism in a pose. Beside a free body, the rest is faint."""
    # A motor's own arrow would be taken for its torque.
    parts = [
        s for s in sketch if s.kind == "circle" or (s.stroke if s.kind == "line" else s.fill) != ACTUATOR
    ]
    shapes = figure.posed(parts, pose)
    if link is None:
        return shapes
    faint = (
        shape._replace(stroke=shape.stroke and _FAINT, fill=shape.fill and _FAINT_FILL)
        for shape in shapes
        if shape.link != link
    )
    pins = [figure.place_of(point, pose) for point in forces.motion.mechanism.links[link]]
    own = [shape for shape in shapes if shape.link == link]
    return [*faint, *own, *(Shape("circle", (at,), INK, 1.3, PAPER, symbols.PIN) for at in pins)]


def _labels(marks: Sequence[Mark], drawn: Sequence[Shape]) -> list[Shape]:
    obstacles, labels = list(symbols.outlines([shape for shape in drawn if shape.stroke != _FAINT])), []
    for action, _, words, end, outwards in marks if len(marks) <= _MOST_LABELS else ():
        options = [
            symbols.beside(words, _LABEL, end, outwards * 1j ** (hour / 3), gap)
            for gap in (3, 8, 14)
            for hour in sorted(range(-5, 7), key=abs)
        ]
        labels.append(
            text(symbols.clearest(words, _LABEL, options, obstacles), words, _LABEL, COLOURS[action.kind])
        )
        obstacles += symbols.outlines(labels[-1:])
    return labels


def _list(marks: Sequence[Mark], corner: complex) -> Iterator[Shape]:
    """Columns of joints, their reactions, and the links that the arrows act on."""
    rows = [
        (shortened(action.name, 18), words, f"on {shortened(action.link, 18)}")
        for action, _, words, *_ in marks[:_MOST_LABELS]
    ]
    for column, colour in zip(zip(*rows, strict=True), (INK, COLOURS["reaction"], MUTED), strict=False):
        half = max(text_extent(words, _LABEL).real for words in column)
        for number, words in enumerate(column, 1):
            yield text(corner + half - 13j * number, words, _LABEL, colour)
        corner += 2 * half + 6


def _key(marks: Sequence[Mark], middle: complex) -> list[Shape]:
    """The kinds of force that are shown, each in its colour."""
    shown = {mark.action.kind for mark in marks}
    kinds = [kind for kind in COLOURS if kind in shown]
    ends = np.cumsum([0, *(2 * text_extent(kind, _LABEL).real + 8 for kind in kinds)])
    places = (ends[:-1] + ends[1:] - ends[-1]) / 2
    return [
        text(middle + x, kind, _LABEL, COLOURS[kind]) for kind, x in zip(kinds, places.tolist(), strict=True)
    ]
