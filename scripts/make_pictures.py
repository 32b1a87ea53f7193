"""Make the drawings in docs/pictures.

python3 scripts/run.py python -m scripts.make_pictures
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image

import catalog

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"


def shrink(path: Path, width: int = 1400) -> None:
    """Keep the repository small."""
    image = Image.open(path).convert("RGB")
    image.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
    image.quantize(128, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, catalog.Catalog(Path(folder) / "catalog.db") as db:
        candidates = list(catalog.select(db, replace(catalog.read_task("excavator"), links=(12,))))
    catalog.draw_atlas(candidates[:160:20], PICTURES / "excavators.png")
    catalog.draw_assemblies(catalog.assemblies(catalog.example("stephenson"))).save(
        PICTURES / "assemblies.png"
    )
    for name in ("excavators.png", "assemblies.png"):
        shrink(PICTURES / name)
    catalog.animate(catalog.solve(catalog.example("jansen"), steps=41), PICTURES / "jansen.svg", seconds=2.4)
    catalog.animate(catalog.solve(catalog.example("excavator"), steps=31), PICTURES / "excavator.svg")


if __name__ == "__main__":
    main()
