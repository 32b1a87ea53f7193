"""A sheet of designs, each drawn on its target."""

import math
from collections.abc import Sequence

from catalog._arguments import require
from catalog.drawing.design_scenes import Staging
from catalog.drawing.picture import Picture
from catalog.drawing.plane import bounds
from catalog.drawing.scene import (
    grid,
)
from catalog.errors import InputError
from catalog.synthesis.design import Design, error_text, rounded_text
from catalog.synthesis.target import Target

MAX_DESIGNS = 24


def draw_designs(designs: Sequence[Design], target: Target) -> Picture:
    """Draw a sheet of designs, each on its target.

    The target and its outline are yellow, and the path that a design really takes is blue. Obstacles are
    grey, and the pivots' region is green. A tuned design lies over what it was, which is red.

    Parameters
    ----------
    designs
        What `synthesize` returned. The first 24 are drawn.
    target
        The target that they were found for.

    Returns
    -------
    Picture
        The sheet, which can be saved as SVG, PNG or PDF.

    Examples
    --------
    >>> from catalog import assess, example, solve
    >>> four_bar = example("four-bar")
    >>> target = Target(points=solve(four_bar, [0, 60, 120]).points["P"])
    >>> "4 links" in draw_designs([assess(four_bar, target).design], target).svg()
    True
    """
    require(target, Target, "read_target")
    if not designs:
        raise InputError("There is no design to draw.")
    cells = []
    for rank, design in enumerate(designs[:MAX_DESIGNS], 1):
        require(design, Design, "synthesize")
        cells.append((Staging(design, target).scene(), _caption(rank, design, target)))
    cell = bounds(scene.corner for scene, _ in cells)[1]
    cell = complex(max(cell.real, 200) + 16, cell.imag + 16 + 10 * max(len(lines) for _, lines in cells))
    columns = len(cells) if len(cells) <= 3 else min(math.ceil(math.sqrt(len(cells))), 4)
    part = f"the best {len(cells)} of {len(designs)} designs" if len(designs) > len(cells) else ""
    title = ": ".join(filter(None, (target.name, part))) or "Designs"
    return Picture(grid(cells, columns, cell, math.ceil(len(cells) / columns), title))


def _caption(rank: int, design: Design, target: Target) -> list[str]:
    lines = [
        f"#{rank}: {design.links} links" + (f", chain {design.chain}" if design.chain else ""),
        f"error {error_text(design, target)}, transmission {design.transmission:.0f}°",
    ]
    built = f"as built {error_text(design, target, built=True)}, " * bool(design.scatter)
    lines.append(
        f"{built}magnification {design.magnification:.3g}" + ", can lock" * bool(design.locks_in_strokes)
    )
    if design.before is not None:
        lines.append(f"before, in red: error {error_text(design.before, target)}")
    if design.capacity is not None:
        peaks = " / ".join(rounded_text(drive.effort or 0) for drive in design.drives)
        efforts = "efforts" if len(design.drives) > 1 else "effort"
        lines.append(f"capacity {rounded_text(design.capacity)}, peak {efforts} {peaks}")
    return lines
