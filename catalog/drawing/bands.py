"""A mechanism with the band in which its point strays from the path, and the holes that are to blame."""

import math
from collections.abc import Iterator

import numpy as np

from catalog._arguments import require
from catalog.drawing.mechanism_scenes import Figure
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import EFFECTOR_FILL, INK, MUTED, TRACES, Shape, extent, framed, shortened, text
from catalog.dynamics.sensitivity import Sensitivity

_SIZE = 400
_DEVIATIONS = 2
# In points on paper: a band whose RMS reach is less is hard to see.
_THINNEST = 2.5
_RING = 26
_LISTED = 6
_SHARES = TRACES[2]


def draw_sensitivity(found: Sensitivity) -> Picture:
    """Draw the band that lies two standard deviations to each side of the point's path.

    A ring round each joint has an area in proportion to its share. A band that is too thin to see is drawn
    wider, and the caption says by how much. Without a `scatter`, the caption names the one that is shown.

    Parameters
    ----------
    found : Sensitivity
        What `sensitivity` returned.

    Returns
    -------
    Picture

    Examples
    --------
    >>> from catalog import example, sensitivity
    >>> draw_sensitivity(sensitivity(example("four-bar"))).svg()[:4]
    '<svg'
    """
    require(found, Sensitivity, "sensitivity")
    mechanism = found.motion.mechanism
    figure = Figure(mechanism, found.motion, _SIZE)
    reach = _DEVIATIONS * found.magnification * abs(figure.on_paper(1) - figure.on_paper(0))
    scatter = found.scatter or _round_up(_THINNEST / reach)
    wider = max(_round_up(_THINNEST / reach / scatter), 1)
    shapes = [*_band(figure, found, _DEVIATIONS * wider * scatter), *figure.shapes([found.point])]
    for name, share in found.shares.items():
        places = mechanism.points.get(name) or mechanism.sliders[name].at
        if share >= 0.04:
            at = complex(figure.on_paper(complex(*places)))
            shapes.append(Shape("circle", (at,), _SHARES, 1, None, _RING * math.sqrt(share)))
    shapes += figure.labels(shapes)
    low, high = bounds(extent(shapes))
    unit = f" {mechanism.unit}" if mechanism.unit else ""
    shares = list(found.shares.items())[:_LISTED]
    lines = {
        f"Magnification {found.magnification:.3g} at {shortened(found.point, 20)}"
        + ", across its path" * found.across: INK,
        f"Band: ±{_DEVIATIONS} standard deviations for a scatter of {scatter:g}{unit}"
        + f", drawn {wider:g} times as wide" * (wider > 1): MUTED,
        "Shares: " + ", ".join(f"{shortened(name, 10)} {share:.0%}" for name, share in shares): _SHARES,
    }
    for number, (words, colour) in enumerate(lines.items()):
        shapes.append(text(complex((low + high).real / 2, low.imag - 16 - 13 * number), words, 9, colour))
    return Picture(framed(shapes, mechanism.name))


def _band(figure: Figure, found: Sensitivity, scatter: float) -> Iterator[Shape]:
    """A piece between each two poses, since one outline would leave holes where the path crosses itself."""
    left, right = figure.on_paper(found.band(scatter) @ np.array([1, 1j]))
    middle, reach = (left + right) / 2, (left - right) / 2
    # Near a dead centre the band would dwarf the mechanism.
    reach /= np.maximum(abs(reach) / (_SIZE / 4), 1)
    poses = np.unique(np.linspace(0, len(found) - 1, 721).round().astype(int))
    middle, reach = middle[poses].tolist(), reach[poses].tolist()
    for start, end, before, after in zip(middle, middle[1:], reach, reach[1:], strict=False):
        # The sides change over at a cusp.
        after *= -1 if (after * before.conjugate()).real < 0 else 1
        corners = (start + before, end + after, end - after, start - before)
        yield Shape("polygon", corners, EFFECTOR_FILL, 0.4, EFFECTOR_FILL)


def _round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20, …"""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value * (1 - 1e-9))
