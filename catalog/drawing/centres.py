"""A mechanism with its links' instant centres, and the paths that those take."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from catalog._arguments import require
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.mechanisms import SIZE, traced_points
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import MUTED, PAPER, TRACES, Shape, extent, framed, line, shortened, text
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.kinematics.motion.readings import readings
from catalog.kinematics.motion.table import wandering_centres
from catalog.kinematics.solver.branch import Array
from catalog.mechanisms.mechanism import Mechanism

# In sizes of the mechanism: a path is drawn so far from its middle, and a pose's centre up to the second.
_NEAR, _FAR = 1.5, 3
_LABEL = 8


def draw_centres(motion: Motion, *, trace: Iterable[str] | None = None) -> Picture:
    """Draw the instant centres of the pose nearest the sketch, and their paths over a motion.

    Links that turn on the frame are left out, since their centres are their pivots, and so are cylinders.
    A path is cut where it runs far from the mechanism. The caption gives each centre, and each motion ratio.

    Parameters
    ----------
    motion : Motion
        What `solve`, `cycle` or `follow` returned.
    trace : iterable of str, optional
        The points whose paths are drawn too, as for `draw_mechanism`.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from catalog import example, solve
    >>> "coupler" in draw_centres(solve(example("four-bar"))).svg()
    True
    """
    require(motion, Motion, "solve")
    if not len(motion):
        raise InputError("The motion has no pose, so there is nothing to draw.")
    mechanism, points = motion.mechanism, traced_points(motion.mechanism, trace)
    figure, found = Figure(mechanism, motion, SIZE), readings(motion, points)
    pose = int(abs(motion._strokes).sum(axis=1).argmin())
    behind: list[Shape] = []
    marks, captions = [], []
    for number, (link, rows) in enumerate(wandering_centres(found).items(), len(points)):
        colour, name = TRACES[number % len(TRACES)], shortened(link, 20)
        far = within_sight(mechanism, rows, _FAR)
        near = within_sight(mechanism, rows, _NEAR)
        shown = far if np.isnan(near[pose, 0]) and not np.isnan(far[pose, 0]) else near
        behind += _runs(figure.on_paper(shown @ [1, 1j]), colour)
        if not np.isnan(shown[pose, 0]):
            at = complex(figure.on_paper(complex(*shown[pose])))
            pins = (point for point in mechanism.links[link] if point in mechanism.pins)
            behind += (line((at, figure.place_of(pin, pose)), colour, 0.4) for pin in pins)
            marks += [
                Shape("circle", (at,), colour, 1.2, PAPER, 4),
                Shape("circle", (at,), None, 0, colour, 1.6),
            ]
        x, y = rows[pose].round(9) + 0.0
        words = f"{name} does not turn" if np.isnan(x) else f"Instant centre of {name}: {x:.4g}, {y:.4g}"
        captions.append((words, colour))
    for series in (each for each in found.series() if each.table == "motion_ratios"):
        ratio = f"{series.values[pose].round(9):.4g} {series.unit}".strip()
        captions.append(
            (
                f"Motion ratio of {shortened(series.name, 20)}: {ratio}",
                TRACES[points.index(series.name) % len(TRACES)],
            )
        )
    captions.append(
        (f"At input {', '.join(f'{each:.6g}' for each in np.atleast_1d(motion.inputs[pose]))}", MUTED)
    )
    shapes = [*behind, *figure.posed(figure.shapes(points, animated=True), pose), *marks]
    shapes += figure.labels(shapes, pose)
    low, high = bounds(extent(shapes))
    for number, (words, colour) in enumerate(captions):
        shapes.append(
            text(complex((low + high).real / 2, low.imag - 14 - 12 * number), words, _LABEL, colour)
        )
    return Picture(framed(shapes, mechanism.name))


def within_sight(mechanism: Mechanism, rows: Array, sizes: float) -> Array:
    """Rows of x and y, with NaN for those that are more than so many sizes from the mechanism's middle."""
    distances = np.hypot(*(rows - np.mean(list(mechanism.points.values()), axis=0)).T)
    return np.where((distances < sizes * mechanism.size)[:, np.newaxis], rows, np.nan)


def _runs(path: NDArray[np.complex128], colour: str) -> Iterator[Shape]:
    """A line for each stretch of a path. Between two poses it may have gone through infinity."""
    for run in np.split(path, np.flatnonzero(~(abs(np.diff(path)) < SIZE / 2)) + 1):
        if len(run) > 1:
            yield line(run.tolist(), colour, 1.2)
