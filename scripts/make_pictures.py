"""Make the drawings in docs/pictures.

python3 scripts/run.py python -m scripts.make_pictures
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image

import catalog

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
# The cycle of the example face-shovel, as in the tutorial.
DIG = [
    [0.0, 0.0, 0.0],
    [1.1145, -0.1214, 0.3868],
    [1.1145, -0.0304, 1.0545],
    [0.284, 0.196, 1.0541],
    [0.0706, 0.2908, 0.3504],
    [-0.1561, 0.2894, 0.001],
    [0.0241, -0.1232, -0.0006],
]


def shrink(path: Path, width: int = 1400) -> None:
    """Keep the repository small."""
    image = Image.open(path).convert("RGB")
    image.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
    image.quantize(128, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, catalog.Catalog(Path(folder) / "catalog.db") as db:
        task = catalog.read_task("excavator")
        candidates = list(
            catalog.select(db, replace(task, links=(12,), pair=replace(task.pair, idle_links=False)))
        )
        heart = catalog.synthesize(db, catalog.read_target(PICTURES / "heart.toml"))[0]
    catalog.animate(catalog.solve(heart.mechanism, steps=91), PICTURES / "heart-linkage.svg", seconds=6)
    catalog.draw_atlas(candidates[:160:20], PICTURES / "excavators.png")
    catalog.draw_assemblies(catalog.assemblies(catalog.example("stephenson"))).save(
        PICTURES / "assemblies.png"
    )
    for name in ("excavators.png", "assemblies.png"):
        shrink(PICTURES / name)
    shovel = catalog.example("face-shovel")
    catalog.animate(catalog.cycle(shovel, DIG, steps=43), PICTURES / "excavator.svg", seconds=9)
    catalog.draw_workspace(catalog.workspace(catalog.example("backhoe"), "Tooth")).save(
        PICTURES / "workspace.png"
    )
    shrink(PICTURES / "workspace.png", 560)


if __name__ == "__main__":
    main()
