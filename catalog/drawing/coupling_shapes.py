"""Wheels, racks, belts, cams and slots as shapes, from the outlines that their parts are cut to."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from catalog.drawing import symbols
from catalog.drawing.scene import INK, MUTED, WHEEL, Shape, line
from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.mechanism import Mechanism

if TYPE_CHECKING:
    from catalog.cad.couplings.element import Element

# On paper: how far a line may be moved to spare its corners, and the least module at which teeth are drawn.
_FINE, _LEAST_MODULE = 0.04, 0.6


def element_shapes(element: "Element", mechanism: Mechanism, on_paper: Callable[[Any], Any]) -> list[Shape]:
    link, scale = element.link, abs(on_paper(1) - on_paper(0))
    course = on_paper(element.line).tolist()
    if element.kind == "belt":
        return [line(course, INK, 1.7, link)]
    toothed = element.facts.get("module", np.inf) * scale >= _LEAST_MODULE
    outline: Any = (element.outline if toothed else element.solid).simplify(_FINE / scale)
    if outline.is_empty:
        return [line(course, INK, 0.9, link)]
    rings = [on_paper(np.array(ring.coords) @ [1, 1j]) for ring in (outline.exterior, *outline.interiors)]
    shapes = [_filled(rings, link), *(line(ring.tolist(), INK, 0.9, link) for ring in rings)]
    if not element.is_disc:
        shapes.append(line(course, MUTED, 0.4, link))
    if link == mechanism.frame and element.kind in ("ring", "groove", "slot", "rack"):
        foot = complex(rings[0][rings[0].imag.round(1) == rings[0].imag.round(1).min()].mean())
        shapes += [*symbols.ground(foot - 14, foot + 14, link), line((foot - 14, foot + 14), INK, 1.1, link)]
    elif (
        element.centre is not None and element.kind in ("gear", "pulley") and len(mechanism.links[link]) == 1
    ):
        # A bare wheel looks the same at every tooth, so a spoke shows how it turns.
        centre = on_paper(element.centre)
        shapes.append(line([centre, centre + 0.8 * (course[0] - centre)], MUTED, 0.9, link))
    return shapes


def swept_corners(element: "Element", motion: Motion | None) -> list[complex]:
    """Two corners of the box round all that an element sweeps."""
    corners = []
    for core, radius in element.cover:
        paths = np.array([[at.real, at.imag] for at in core])
        if motion is not None:
            paths = np.concatenate([motion.path_of(element.link, at) for at in paths])
        corners += [complex(*paths.min(axis=0) - radius), complex(*paths.max(axis=0) + radius)]
    return corners


def _filled(rings: list[Any], link: str) -> Shape:
    """One polygon, which goes out to each opening, round it the other way, and back."""

    def area(ring: Any) -> float:
        return float((ring[:-1].conj() * ring[1:]).imag.sum())

    edge, *openings = rings
    points = edge.tolist()
    for ring in openings:
        points += [*ring[:: -1 if area(ring) * area(edge) > 0 else 1].tolist(), points[0]]
    return Shape("polygon", tuple(points), None, 0, WHEEL, link=link)
