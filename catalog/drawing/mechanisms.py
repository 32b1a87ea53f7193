"""Drawing a mechanism: its pose and traces, its assemblies, and its motion."""

import os
from collections.abc import Iterable, Sequence

import numpy as np

from catalog._arguments import require
from catalog.drawing import svg
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.picture import Picture, kind_of
from catalog.drawing.plane import bounds
from catalog.drawing.scene import Scene, Shape, extent, framed, grid
from catalog.errors import InputError
from catalog.formats.saving import save, saving
from catalog.kinematics.assemblies.assemblies import Assembly
from catalog.kinematics.motion.motion import DEFAULT_STEPS, Motion, closes, default_steps, input_range
from catalog.kinematics.motion.points import chosen_points
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Mechanism

MAX_FRAMES = 720
_FRAMES_A_TURN = 72
SIZE, _SMALL = 320, 170
_MARGIN = 10 + 10j
_MAX_ASSEMBLIES = 256


def draw_mechanism(subject: Mechanism | Motion, *, trace: Iterable[str] | None = None) -> Picture:
    """Draw a mechanism as it is sketched, with its wheels, cams, springs and dampers.

    Parameters
    ----------
    subject : Mechanism or Motion
        For a motion, the paths of some points are drawn too.
    trace : iterable of str, optional
        Those points. The default is the points that are only traced, or else all that move.

    Returns
    -------
    Picture
        It shows itself in Jupyter, and its `save` writes SVG, PNG or PDF.

    Examples
    --------
    >>> from catalog import draw_mechanism, example, solve
    >>> draw_mechanism(solve(example("four-bar"))).save("four-bar.svg")
    """
    motion = subject if isinstance(subject, Motion) else None
    mechanism = subject.mechanism if isinstance(subject, Motion) else exact_sketch(subject)
    figure = Figure(mechanism, motion, SIZE)
    shapes = figure.shapes(traced_points(mechanism, trace))
    return Picture(framed([*shapes, *figure.labels(shapes)], mechanism.name))


def draw_assemblies(assemblies: Sequence[Assembly]) -> Picture:
    """Draw the assemblies of a mechanism side by side, at one scale.

    Parameters
    ----------
    assemblies : sequence of Assembly
        From 1 to 256 of them, as `assemblies` returns them.

    Returns
    -------
    Picture
        Each assembly has its number under it.

    Examples
    --------
    >>> from catalog import assemblies, draw_assemblies, example
    >>> "Assembly 2" in draw_assemblies(assemblies(example("four-bar"))).svg()
    True
    """
    if not assemblies:
        raise InputError("The mechanism cannot be assembled at these inputs, so there is nothing to draw.")
    if len(assemblies) > _MAX_ASSEMBLIES:
        raise InputError(f"There are {len(assemblies)} assemblies, and one picture holds {_MAX_ASSEMBLIES}.")
    boxes = [bounds(complex(*at) for at in each.points.values()) for each in assemblies]
    span = max(max((high - low).real, (high - low).imag) for low, high in boxes)
    scenes = []
    for each in assemblies:
        figure = Figure(each.mechanism, None, _SMALL, span)
        shapes = figure.shapes()
        scenes.append(framed([*shapes, *figure.labels(shapes)]))
    cell = bounds(scene.corner for scene in scenes)[1] + 16 + 24j
    columns = len(scenes) if len(scenes) <= 4 else max(4, round((1.5 * len(scenes)) ** 0.5))
    cells = [(scene, [f"Assembly {number}"]) for number, scene in enumerate(scenes, 1)]
    return Picture(grid(cells, columns, cell, -(-len(cells) // columns), assemblies[0].mechanism.name))


def animate(
    motion: Motion, path: str | os.PathLike[str], *, trace: Iterable[str] | None = None, seconds: float = 4
) -> None:
    """Write a motion as a looping GIF or SVG. A motion that does not close runs back.

    Parameters
    ----------
    motion : Motion
        Each of its poses is a frame, and it may have from 2 to 720. If it has times, they keep their
        proportions.
    path : str or path
        The file to write. Its name ends in .gif or .svg.
    trace : iterable of str, optional
        The points whose paths are drawn. The default is as for `draw_mechanism`.
    seconds : float, default 4
        How long one loop takes.

    Examples
    --------
    >>> from catalog import animate, example, solve
    >>> animate(solve(example("four-bar"), steps=25), "four-bar.svg", seconds=2)
    """
    require(motion, Motion, "solve")
    kind, mechanism = kind_of(path, ("gif", "svg")), motion.mechanism
    # A table may have any number of rows, so some of those are passed over.
    if len(motion) < 2 or (len(motion) > MAX_FRAMES and motion._pace.places is None):
        raise InputError(f"An animation takes 2 to {MAX_FRAMES} poses, and this motion has {len(motion):,}.")
    if not 0 < seconds < 3600:
        raise InputError(f"seconds is the length of one loop, above 0 and under an hour, not {seconds!r}.")
    figure = Figure(mechanism, motion, SIZE)
    shapes = figure.shapes(traced_points(mechanism, trace), animated=True)
    order, moments = _frames(motion)
    poses = (figure.posed(shapes, step) for step in set(order))
    low, high = bounds(corner for posed in poses for corner in bounds(extent(posed)))

    def scene(posed: list[Shape]) -> Scene:
        return Scene(
            high - low + 2 * _MARGIN, [shape.moved(1, _MARGIN - low) for shape in posed], mechanism.name
        )

    if kind == "gif":
        from catalog.drawing.painting import write_gif

        with saving(path) as file:
            # Viewers slow down frames of under 20 ms.
            frames = (scene(figure.posed(shapes, step)) for step in order[:-1])
            lasting = np.diff(moments) * seconds if moments else seconds / (len(order) - 1)
            write_gif(frames, file, np.maximum(lasting, 0.02).tolist())
        return
    origin = _MARGIN - low
    animations: dict[str | int, str] = {}
    for link in {shape.link for shape in shapes if shape.link is not None} - {mechanism.frame}:
        # Between poses the pivot goes straight, so a wheel must turn about its own centre.
        pivot, moves = figure.pivot_of(link), [figure.moves(link)[step] for step in order]
        shifts = [(move.turn - 1) * pivot + move.shift for move in moves]
        animations[link] = svg.animation(origin + pivot, [m.angle for m in moves], shifts, seconds, moments)
    for shape in shapes:
        if shape.flex is not None:
            forms = [figure.posed([shape], step)[0].moved(1, origin) for step in order]
            animations[shape.flex] = svg.flexing(forms, seconds, moments)
    save(path, svg.svg_text(scene(shapes), animations))


def _frames(motion: Motion) -> tuple[list[int], list[float]]:
    """The poses of one loop and, for a motion with times, the part of the loop at which each comes."""
    order = np.linspace(0, len(motion) - 1, min(len(motion), MAX_FRAMES)).round().astype(int).tolist()
    order += () if closes(motion) else order[-2::-1]
    if motion.times is None or not np.ptp(motion.times):
        return order, []
    elapsed = np.cumsum([0, *np.abs(np.diff(motion.times[order]))])
    return order, (elapsed / elapsed[-1]).tolist()


def drawn_steps(mechanism: Mechanism, *, moving: bool) -> int:
    """The poses of a picture by default. Gears may take several turns to repeat, and each needs as many."""
    turns = 1
    if mechanism.couplings:
        turns = (default_steps(mechanism, *input_range(mechanism)) - 1) // (DEFAULT_STEPS - 1)
    return min(_FRAMES_A_TURN * turns + 1, MAX_FRAMES) if moving else (DEFAULT_STEPS - 1) * turns + 1


def traced_points(mechanism: Mechanism, trace: Iterable[str] | None) -> list[str]:
    return chosen_points(mechanism, trace, "trace")
