"""Scenes as PNG, PDF and GIF, through Matplotlib."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from catalog.drawing.glyphs import missing_glyphs_noticed
from catalog.drawing.scene import Scene, Shape
from catalog.drawing.svg import BASELINE

_PNG_DPI = 200
_GIF_DPI = 96
_NEAR_WHITE = 245
_MAX_PIXELS = 60e6
# No dates, so that a picture is the same file on every run.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def write_figure(figure: Figure, file: BinaryIO, kind: str) -> None:
    width, height = figure.get_size_inches()
    with _settings():
        dpi = min(_PNG_DPI, (_MAX_PIXELS / (width * height)) ** 0.5)
        figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])


def write_pages(scenes: Iterable[Scene], file: BinaryIO) -> None:
    with _settings(), PdfPages(file, metadata=_METADATA["pdf"]) as pages:
        for scene in scenes:
            pages.savefig(figure_of(scene))


def write_gif(scenes: Iterable[Scene], file: BinaryIO, seconds_a_frame: float | list[float]) -> None:
    def images() -> Iterator[Image.Image]:
        for scene in scenes:
            canvas: Any = FigureCanvasAgg(figure_of(scene))
            canvas.draw()
            yield Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")

    with _settings():
        frames = images()
        # One palette for all frames keeps still parts from flickering, and the file small.
        first = next(frames).quantize(64, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
        # Pillow matches colours coarsely, and would take a near-white for the paper of the other frames.
        palette = np.array(first.getpalette()).reshape(-1, 3)
        palette[palette.min(axis=1) >= _NEAR_WHITE] = 255
        first.putpalette(palette.ravel().tolist())
        rest = (frame.quantize(palette=first, dither=Image.Dither.NONE) for frame in frames)
        duration = np.multiply(1000, seconds_a_frame).tolist()
        first.save(file, "GIF", save_all=True, append_images=rest, duration=duration, loop=0)


def figure_of(scene: Scene) -> Figure:
    figure = Figure((scene.corner.real / 72, scene.corner.imag / 72), dpi=_GIF_DPI, facecolor="white")
    figure.add_artist(_Shapes(scene))
    return figure


@contextmanager
def _settings() -> Iterator[None]:
    with rc_context({"svg.hashsalt": "catalog", "pdf.fonttype": 42}), missing_glyphs_noticed():
        yield


class _Shapes(Artist):
    """Draws straight on the renderer: an artist for each shape would make an atlas ten times slower."""

    def __init__(self, scene: Scene) -> None:
        super().__init__()
        self._scene = scene

    def draw(self, renderer: Any) -> None:
        scale = renderer.points_to_pixels(1.0)
        transform = Affine2D().scale(scale)
        for shape in self._scene.shapes:
            pen = renderer.new_gc()
            pen.set_foreground(shape.stroke or shape.fill)
            pen.set_linewidth(shape.width)
            pen.set_capstyle("round")
            pen.set_joinstyle("round")
            pen.set_snap(False)
            if shape.kind == "text":
                _write(renderer, pen, shape, scale)
            else:
                renderer.draw_path(pen, _path(shape), transform, to_rgba(shape.fill) if shape.fill else None)
            pen.restore()


def _write(renderer: Any, pen: Any, shape: Shape, scale: float) -> None:
    font = FontProperties(family=["DejaVu Sans"], size=shape.size)
    width = renderer.get_text_width_height_descent(shape.text, font, False)[0]
    x, y = scale * shape.points[0].real - width / 2, scale * (shape.points[0].imag - BASELINE * shape.size)
    renderer.draw_text(
        pen, x, renderer.get_canvas_width_height()[1] - y if renderer.flipy() else y, shape.text, font, 0
    )


def _path(shape: Shape) -> Path:
    points = [(point.real, point.imag) for point in shape.points]
    if shape.kind == "circle":
        return Path.circle(points[0], shape.size)
    return Path(points + points[:1], closed=True) if shape.kind == "polygon" else Path(points)
