"""The parts as solids in one binary STL file. STL has no unit, and slicers read it as millimetres."""

import struct
from collections.abc import Sequence

import numpy as np

from catalog.cad.parts import Parts
from catalog.cad.sheet import nested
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
    ring = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)

    def section(core: Sequence[complex], radius: float) -> CrossSection:
        # In widths, since the library rounds to a fixed grid.
        places = (np.array(core)[:, None] + radius * ring).ravel() / width
        return CrossSection.hull_points(np.column_stack([places.real, places.imag]))

    solids = []
    for part in nested(parts.shapes.values(), sheet)[0]:
        plate = section(part.core, part.radius)
        for core, radius in part.cuts():
            # The sides of the polygon touch the circle, so that a pin of that size goes in.
            plate -= section(core, radius / np.cos(np.pi / _SIDES))
        mesh = plate.simplify(1e-4).extrude(parts.sizes.thickness / width).to_mesh64()
        solids.append(np.asarray(mesh.vert_properties)[np.asarray(mesh.tri_verts)])
    corners = np.concatenate(solids) * width * millimetres(parts.mechanism)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1, keepdims=True)
    triangles = np.zeros(len(corners), _TRIANGLE)
    triangles["corners"] = corners
    triangles["normal"] = np.divide(normals, areas, out=np.zeros_like(normals), where=areas > 0)
    return b"Parts, in millimetres".ljust(80) + struct.pack("<I", len(corners)) + triangles.tobytes()
