"""Making a crank with several pins as a crankshaft.

A rod on one pin of a flat crank sweeps over all its others, so two rods would strike each other's pins. The
crank is then a chain of plates, its *webs*, each from one pin to the next. A pin between two webs has a flat.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, permutations

from catalog.cad.plates import Hole, Part, Pin, fresh_name, hull_of
from catalog.cad.travel import Travel

_MOST_PINS = 4
_MOST_CRANKS = 3


def crankshafts(
    travel: Travel, parts: Mapping[str, Part], pins: Sequence[Pin]
) -> Iterator[tuple[dict[str, Part], list[Pin]]]:
    """The parts and the pins for each way to make one crank of webs. Those from a pivot come first."""
    frame = travel.mechanism.frame
    pivots = {pin.name for pin in pins if frame in pin.links}
    cranks = [name for name, part in parts.items() if _is_flat_crank(part) and travel.turn(part.link) > 180]
    for name in cranks[:_MOST_CRANKS]:
        holes = sorted((h for h in parts[name].holes if h.kind == "pin"), key=lambda h: h.name not in pivots)
        for chain in permutations(holes):
            if holes.index(chain[0]) < holes.index(chain[-1]):
                webs = _webs(parts, name, chain)
                yield {**parts, **webs}, [_through(pin, name, webs) for pin in pins]


def _is_flat_crank(part: Part) -> bool:
    kinds = [hole.kind for hole in part.holes if hole.kind != "traced point"]
    return (
        not (part.cover or part.slots or part.windows)
        and set(kinds) == {"pin"}
        and 2 < len(kinds) <= _MOST_PINS
    )


def _webs(parts: Mapping[str, Part], name: str, chain: Sequence[Hole]) -> dict[str, Part]:
    crank = parts[name]
    keyed = [
        hole._replace(flat=(hole.at - last.at) / abs(hole.at - last.at)) for last, hole in pairwise(chain)
    ]
    webs = [replace(crank, holes=ends) for ends in pairwise([chain[0], *keyed[:-1], chain[-1]])]
    for hole in (hole for hole in crank.holes if hole.kind == "traced point"):
        gaps = [hull_of(web.core).distance(hull_of([hole.at])) for web in webs]
        nearest = gaps.index(min(gaps))
        webs[nearest] = webs[nearest].drilled(hole)
    names = [name, *(fresh_name(f"{name} web {number}", parts) for number in range(2, len(chain)))]
    return dict(zip(names, webs, strict=True))


def _through(pin: Pin, crank: str, webs: Mapping[str, Part]) -> Pin:
    """The pin, with the webs that it goes through in place of the crank."""
    own = [name for name, web in webs.items() if any(hole.name == pin.name for hole in web.holes)]
    return pin._replace(
        links=tuple(each for link in pin.links for each in (own if link == crank else [link]))
    )
