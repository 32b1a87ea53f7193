"""The parts as solids in one binary STL file. STL has no unit, and slicers read it as millimetres."""

import struct

import numpy as np
import shapely
from numpy.typing import ArrayLike

from catalog.cad.parts import Parts
from catalog.cad.plates import Contour, xy
from catalog.cad.sizes import millimetres
from catalog.errors import CatalogError

_SIDES = 64
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def parts_stl(parts: Parts, sheet: float | None = None) -> bytes:
    """Each part is a closed solid of its own, lying on z = 0 as on the sheet."""
    try:
        from manifold3d import CrossSection
    except ImportError:
        raise CatalogError(
            "STL needs the extra `stl`, which is one package. Install it with: pip install manifold3d"
        ) from None

    width = parts.sizes.width
    circle = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)

    def section(corners: ArrayLike) -> CrossSection:
        # In widths, since the library rounds to a fixed grid.
        ring = xy(corners) / width
        return CrossSection([ring if shapely.LinearRing(ring).is_ccw else ring[::-1].copy()])

    solids = []
    placed, spacers, _ = parts.sheet(sheet)
    for part in (*placed.values(), *spacers):
        holes, openings, edge = part.contours()
        plate = section(_corners(edge))
        for hole in holes:
            # The sides of the polygon touch the circle, so that a pin of that size goes in.
            plate -= section(hole.at + circle * hole.diameter / 2 / np.cos(np.pi / _SIDES))
        for opening in openings:
            plate -= section(_corners(opening))
        mesh = plate.simplify(1e-4).extrude(parts.sizes.thickness / width).to_mesh64()
        solids.append(np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts)])
    corners = np.concatenate(solids) * width * millimetres(parts.mechanism)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1, keepdims=True)
    triangles = np.zeros(len(corners), _TRIANGLE)
    triangles["corners"] = corners
    triangles["normal"] = np.divide(normals, areas, out=np.zeros_like(normals), where=areas > 0)
    return b"Parts, in millimetres".ljust(80) + struct.pack("<I", len(corners)) + triangles.tobytes()


def _corners(contour: Contour) -> list[complex]:
    """With each arc as a run of short sides."""
    corners = []
    for (start, arc), (end, _) in zip(contour, [*contour[1:], contour[0]], strict=True):
        if arc > 1e-6:
            centre = start + (end - start) / (1 - np.exp(1j * arc))
            angles = np.linspace(0, arc, int(arc / (2 * np.pi) * _SIDES) + 1, endpoint=False)
            corners += (centre + (start - centre) * np.exp(1j * angles)).tolist()
        else:
            corners.append(start)
    return corners
