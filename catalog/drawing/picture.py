"""A finished picture, and the file that a path asks for."""

import os
from pathlib import Path

from catalog.drawing.scene import Scene
from catalog.drawing.svg import svg_text
from catalog.errors import InputError
from catalog.formats.saving import save, saving

STILL = ("svg", "png", "pdf")


class Picture:
    """A drawing, as the `draw_` functions return it. It shows itself in Jupyter.

    Attributes
    ----------
    svg
        The drawing as the text of an SVG file.

    Examples
    --------
    >>> from catalog import Chain, draw_chain
    >>> draw_chain(Chain.from_maxcode(51, 4)).save("four-bar.svg")
    """

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    def svg(self) -> str:
        return svg_text(self._scene)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write SVG, PNG or PDF, as the name ends."""
        if (kind := kind_of(path, STILL)) == "svg":
            save(path, self.svg())
            return
        from catalog.drawing.painting import figure_of, write_figure

        with saving(path) as file:
            write_figure(figure_of(self._scene), file, kind)

    def _repr_svg_(self) -> str:
        return self.svg()


def kind_of(path: str | os.PathLike[str], kinds: tuple[str, ...]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        endings = " or .".join(filter(None, (", .".join(kinds[:-1]), kinds[-1])))
        raise InputError(f"The name {path} must end in .{endings} for this picture.")
    return kind
