"""Make the drawings in docs/pictures, and the page docs/gallery.md. The searches take a few minutes.

    python3 scripts/run.py python -m scripts.make_pictures [NAME...]

With names, such as `bike` or `target-heart`, it makes only those drawings.
"""

import contextlib
import shlex
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import catalog
from catalog.cli import run
from catalog.formats.target_file import shipped_description, target_names

DOCS = Path(__file__).resolve().parent.parent / "docs"
PICTURES = DOCS / "pictures"
ATLASES = {
    "six-bars": ("Stephenson's chain on each of its frames", "6-1-2 --inversions"),
    "eight-bars": ("The 16 eight-bars", "--links 8 --dof 1"),
    "sliders": ("The four-bar with up to two sliders", "4-1-1 --sliders 2"),
    "graphs": ("The three chains of 7 links and 2 dof, as graphs", "--links 7 --dof 2 --style graph"),
    "trusses": ("The 28 Baranov trusses of 9 links", "--links 9 --dof 0"),
    "assur-groups": ("The Assur groups of one truss", "7-0-3 --inversions"),
    "excavators": ("The simplest excavators", "--task excavator --no-idle-links --limit 8"),
    "manipulators": ("Platforms with three motors on the frame", "--task manipulator --limit 6"),
    "assemblies": ("Every way to assemble one six-bar", "stephenson --assemblies"),
}
# Where the usual search, among the six-bars and for holes that are 0.1 off, does not suit a target.
SEARCHES = {
    "a4-sheet": "--task plotter --links 5",
    "dwell": "--links 6",
    "hinge": "--links 6",
    "lift": "--task lift --links 9",
    "loading-shovel": "--task excavator --links 10",
    "logarithm": "--links 4",
    "manipulator": "--task manipulator --links 8",
    "parabola": "--links 4",
    "pick-and-place": "--links 6",
    "shovel": "--task excavator --links 10",
    "steering": "--links 4",
    "tipper": "--links 6",
}
BOLTED = "--hole 3.2 --thickness 3"
GUIDES = {
    "leg": "draw jansen --animate --steps 49",
    "bike": "draw bike-suspension --centres",
    "foot": "synthesize stride --max-links 6 --scatter 0.1 --limit 2",
    "parts": f"export four-bar --to parts --width 10 {BOLTED}",
    "gears": f"export planetary --to parts {BOLTED}",
    "reach": "workspace linked-shovel --transmission --locks --target loading-shovel",
}
INTRODUCTION = """\
<!-- scripts/make_pictures.py writes this page. -->

# Gallery

Everything on this page comes with the program. Under each picture is the command that makes it. Add
`-o picture.svg` to that command, or a name that ends in `.png` or `.pdf`.
"""
PARTS = {
    "example": "## Examples\n\nA name that ends in `.gif` makes a mechanism move. "
    "`catalog examples NAME` prints its file for you to edit.",
    "target": "## Targets\n\nEach target is yellow, under the best design of a short search. "
    "`catalog targets NAME` prints its file.",
    "atlas": "## Atlases\n\nAn atlas is a sheet of chains, which have no dimensions, or of assemblies.",
}


class Exhibit(NamedTuple):
    part: str
    name: str
    caption: str
    command: str

    @property
    def path(self) -> str:
        return f"gallery/{self.name}" if self.part == "atlas" else f"gallery/{self.part}-{self.name}"


def exhibits() -> Iterator[Exhibit]:
    for name in sorted(catalog.example_names(), key=lambda name: name[0].isdigit()):
        yield Exhibit("example", name, catalog.example(name).name, f"draw {name}")
    for name in target_names():
        caption = shipped_description(name)
        if caption.startswith("For --task"):
            caption = caption.partition(": ")[2]
            caption = caption[0].upper() + caption[1:]
        search = SEARCHES.get(name, "--links 6 --scatter 0.1")
        yield Exhibit("target", name, caption, f"synthesize {name} {search} --limit 1")
    for name, (caption, query) in ATLASES.items():
        yield Exhibit("atlas", name, caption, f"draw {query}")


def gallery() -> str:
    blocks = [INTRODUCTION.rstrip()]
    for part, heading in PARTS.items():
        columns = 3 if part == "example" else 2
        cells = [
            f'<img src="pictures/{each.path}.svg" width="{720 // columns}" alt="{each.name}"><br>'
            f"{each.caption.rstrip('.')}.<br>`catalog {each.command}`"
            for each in exhibits()
            if each.part == part
        ]
        rows = [("",) * columns, ("---",) * columns, *zip_longest(*[iter(cells)] * columns, fillvalue="")]
        blocks += [heading, "\n".join(f"| {' | '.join(row)} |" for row in rows)]
    return "\n\n".join(blocks) + "\n"


def by_command(command: str, path: Path) -> None:
    if run([*shlex.split(command), "-o", str(path)]):
        sys.exit(f"Error: this failed: catalog {command}")


def heart(path: Path) -> None:
    by_command("synthesize heart --scatter 0.1 --stackable", Path("hearts"))
    by_command("draw hearts/design-01.toml --animate --steps 73", path)


def shovel(path: Path) -> None:
    poses = catalog.read_target("loading-shovel").rows
    catalog.animate(
        catalog.follow(catalog.example("linked-shovel"), "Tooth", poses, steps=37), path, seconds=9
    )


def two_shovels(path: Path) -> None:
    duty = catalog.read_target("loading-shovel")
    measured = [catalog.assess(catalog.example(name), duty) for name in ("linked-shovel", "boom-shovel")]
    catalog.draw_designs([each.design for each in measured if each.design], duty).save(path)


def thicken_cuts(path: Path) -> None:
    """A cutter wants hairlines, which a page would hardly show."""
    style = "<style>path, circle { stroke-width: 0.4px }</style></svg>"
    path.write_text(path.read_text(encoding="utf-8").replace("</svg>", style), encoding="utf-8")


def main(names: list[str]) -> None:
    commands = GUIDES | {each.path: each.command for each in exhibits()}
    makers: dict[str, Callable[[Path], None]] = {"heart": heart, "shovel": shovel, "two-shovels": two_shovels}
    makers |= {name: partial(by_command, command) for name, command in commands.items()}
    (PICTURES / "gallery").mkdir(parents=True, exist_ok=True)
    (DOCS / "gallery.md").write_text(gallery(), encoding="utf-8", newline="\n")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, make in makers.items():
            if not names or Path(name).name in names:
                make(path := PICTURES / f"{name}.svg")
                if "--to parts" in commands.get(name, ""):
                    thicken_cuts(path)


if __name__ == "__main__":
    main(sys.argv[1:])
