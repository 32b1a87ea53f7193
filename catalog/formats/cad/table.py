"""The table of dimensions and the stacking order, for people and for spreadsheets."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from catalog.cad.labels import printable
from catalog.cad.stack import Stacking

CSV_HEADER = ("part", "layer", "feature", "name", "x", "y", "x2", "y2", "size")
_FACTS = ("teeth", "module", "pitch_diameter", "diameter", "width", "length")


class Table(NamedTuple):
    headings: tuple[str, ...]
    rows: list[tuple[Any, ...]]


def tables(record: dict[str, Any]) -> list[Table]:
    """The parts, the layers, the pins and the hardware, from `Parts.to_dict`."""
    parts = [
        (
            part["name"],
            part["layer"],
            " x ".join(f"{length:.4g}" if length < 1e4 else f"{length:.0f}" for length in part["size"]),
            ", ".join(_dimensions(part)),
        )
        for part in record["parts"]
    ]
    found = [Table(("part", "layer", "size", "between centres"), parts)]
    if record["layers"]:
        layers = [(n, ", ".join(names) or "(heads and nuts)") for n, names in enumerate(record["layers"], 1)]
        pins = [(pin["name"], pin["bolt"], pin["head"], ", ".join(_threaded(pin))) for pin in record["pins"]]
        found += [
            Table(("layer", "parts"), layers),
            Table(("pin", "bolt", "head", "from the bottom up"), pins),
            Table(("count", "hardware"), list(_hardware(record))),
        ]
    return found


def csv_rows(record: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    """A row for each hole, slot and distance, under `CSV_HEADER`."""
    for part in record["parts"]:
        own, places = (part["name"], part["layer"]), {hole["name"]: hole["at"] for hole in part["holes"]}
        for hole in part["holes"]:
            yield *own, hole["kind"], hole["name"], *hole["at"], None, None, hole["diameter"]
        for slot in part["slots"]:
            yield *own, "slot", slot["name"], *slot["start"], *slot["end"], slot["width"]
        for each in part["distances"]:
            first, second = each["between"]
            yield *own, "distance", f"{first}-{second}", *places[first], *places[second], each["distance"]


def no_order(stacking: Stacking) -> str:
    """Why there is no stacking order, with a line for each pin."""
    struck: dict[str, list[str]] = {}
    for pin, link in stacking.collisions:
        struck.setdefault(f"pin {pin.name}, which joins {_listed(pin.links)}, passes over", []).append(link)
    if not struck:
        return "There is no stacking order, since parts that must share a layer overlap."
    verdict = (
        "There is no stacking order" if stacking.proven else "The search found no stacking order in time"
    )
    lines = [printable(f"  {words} {_listed(links)}") for words, links in struck.items()]
    remedy = "Try a smaller width or hole, or give the inputs a shorter range."
    return "\n".join([f"{verdict}. In every order one of these pins strikes a link:", *lines, remedy])


def _threaded(pin: dict[str, Any]) -> Iterator[str]:
    """What goes on a bolt."""
    last = 0
    for name, layer in zip(pin["links"], pin["layers"], strict=True):
        if count := sum(last < each < layer for each in pin["spacers"]):
            yield "a spacer" if count == 1 else f"{count} spacers"
        yield f"{name} (layer {layer})"
        last = layer


def _hardware(record: dict[str, Any]) -> Iterator[tuple[int, str]]:
    thread, mounts = record["thread"], record["mounts"]
    across = thread or f"{record['hole']:g} across"

    def counted(count: int, thing: str, words: str) -> tuple[int, str]:
        return count, f"{thing}{'s' * (count != 1)}, {words}"

    for each in record["bolts"]:
        size = each["bolt"] if thread else f"{across} and {each['bolt']}"
        yield counted(each["count"], "bolt" if record["nut_height"] else "pin", size)
    if record["nut_height"]:
        yield counted(len(record["pins"]), "lock nut", across)
    yield from ((1, f"belt, {p['length']:.6g} long") for p in record["parts"] if p["kind"] == "belt")
    if record["spacers"]:
        yield counted(record["spacers"], "spacer", f"{record['head']:g} across, from the sheet")
    if mounts:
        through = (mounts["spacers"] + 1) * record["thickness"]
        under = f" and {mounts['spacers']} spacer{'s' * (mounts['spacers'] > 1)}" if mounts["spacers"] else ""
        yield (
            2,
            f"mounting screws, {across}, {mounts['apart']:.6g} apart, through the frame{under}: "
            f"{through:.6g} and the base",
        )


def _dimensions(part: dict[str, Any]) -> Iterator[str]:
    if part["kind"] != "plate":
        yield part["kind"]
    yield from (f"{fact.replace('_', ' ')} {part[fact]:.6g}" for fact in _FACTS if fact in part)
    for each in part["distances"]:
        yield f"{'-'.join(each['between'])} {each['distance']:.6g}"
    for slot in part["slots"]:
        yield f"slot {math.dist(slot['start'], slot['end']):.6g} ({slot['name']})"
    guides = [hole for hole in part["holes"] if hole["kind"] == "guide pin"]
    for first, second in zip(guides[::2], guides[1::2], strict=True):
        yield f"guide pins {math.dist(first['at'], second['at']):.6g} ({first['name'].removesuffix(' 1')})"


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
