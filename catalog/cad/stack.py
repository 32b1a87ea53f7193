"""The parts as they are bolted together: their layers, the bolts and spacers, and the frame's mounts."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from catalog.cad.bolts import Bolts
from catalog.cad.collisions import Collisions, Crossing
from catalog.cad.crankshafts import crankshafts
from catalog.cad.heights import Bolt, Heights, layers_for
from catalog.cad.mounts import mounted_frames
from catalog.cad.ordering import Order, Ordering
from catalog.cad.plates import Part, Pin
from catalog.cad.sizes import Sizes

# A crankshaft is tried only among so few parts, since each way to make one is a search of its own.
_MOST_PARTS = 40
_MOUNTS_COMPARED = 4


class Stacking(NamedTuple):
    """The parts of each layer from the bottom up. If there is no order, `collisions` says what forbids one.

    A layer with no parts is room for heads and nuts. `proven` is false if the search gave up, so that fewer
    layers may hold the parts, or there may be an order after all.
    """

    layers: tuple[tuple[str, ...], ...]
    collisions: tuple[Crossing, ...]
    proven: bool

    @property
    def layer_of(self) -> dict[str, int]:
        """Each part's layer, from 1."""
        return {link: number for number, links in enumerate(self.layers, 1) for link in links}


class Fastening(NamedTuple):
    """A pin's bolt, the layers in which it has a spacer, and those in which a part leaves no room for one."""

    bolt: Bolt
    spacers: list[int]
    bare: list[int]


class Stack(NamedTuple):
    """`standoff` is how many spacers hold the frame off its base at each mounting hole."""

    stacking: Stacking
    parts: Mapping[str, Part]
    pins: Sequence[Pin]
    fastenings: Mapping[Pin, Fastening]
    standoff: int
    notices: list[str]


def any_stack(
    plain: Collisions, mates: Sequence[tuple[str, str]], sizes: Sizes, bolts: Bolts, *, simple: bool = False
) -> tuple[Ordering, Order | None]:
    """The simplest way that was found to put the parts in order.

    Unless it must be `simple`, a pin may lack a spacer, or else a crank may be a crankshaft.
    """
    ordering = Ordering(plain, mates)
    if ordering.clashes():
        return ordering, None
    for diameter, lowest in product([bolts.head] if simple else [bolts.head, sizes.hole], (True, False)):
        if order := ordering.find(diameter, frame_lowest=lowest):
            return ordering, order
    if simple or len(plain.parts) > _MOST_PARTS:
        return ordering, None
    tried = []
    for way in crankshafts(plain.travel, plain.parts, plain.pins):
        tried.append(webbed := Ordering(plain.of(*way), mates))
        if order := webbed.find(bolts.head, frame_lowest=True):
            return webbed, order
    orders = ((webbed, webbed.find(bolts.head, frame_lowest=False)) for webbed in tried)
    return next((each for each in orders if each[1]), (ordering, None))


def stack_of(plain: Collisions, mates: Sequence[tuple[str, str]], sizes: Sizes, bolts: Bolts) -> Stack:
    ordering, order = any_stack(plain, mates, sizes, bolts)
    frame = plain.travel.mechanism.frame
    if order is None:
        clashes = [f"{a} and {b} must share a layer, and they overlap." for a, b in ordering.clashes()]
        causes = () if clashes else tuple(ordering.conflict(sizes.hole))
        parts = {**plain.parts, frame: next(mounted_frames(plain.parts[frame], sizes, bolts.head))}
        return Stack(Stacking((), causes, not ordering.gave_up), parts, plain.pins, {}, 0, clashes)
    levels, fewest = ordering.levels(order)
    pins = order.collisions.pins
    mounted = _mounted(ordering, order, levels, sizes, bolts)
    whole = mounted or order.collisions
    over, meeting = whole.over(bolts.head), whole.meeting(bolts.head)
    heights = Heights(levels, whole.pins, over, meeting, sizes, bolts)
    layer_of = heights.layer_of
    layers: list[tuple[str, ...]] = [()] * max(layer_of.values())
    for name, layer in layer_of.items():
        layers[layer - 1] += (name,)
    fastenings = {pin: _fastening(pin, heights) for pin in pins}
    for pin, name in over:
        if pin in fastenings and (layer := layer_of[name]) in fastenings[pin].spacers:
            fastenings[pin].spacers.remove(layer)
            fastenings[pin].bare.extend([] if whole.in_slot(pin, name) else [layer])
    # Whatever stands out under the lowest part must clear the base too.
    under = max(layers_for(own.bolt.below, sizes) + 1 - own.bolt.low for own in fastenings.values())
    standoff = layer_of[frame] - 1 + under if mounted else 0
    stack = Stack(Stacking(tuple(layers), (), fewest), whole.parts, pins, fastenings, standoff, [])
    stack.notices.extend(_notices(stack, plain, meeting))
    if not mounted:
        stack.notices.append(
            f"Parts pass on both sides of {frame}, and leave no place for a mounting screw. "
            "Hold it by a longer bolt through one of its pivots."
        )
    return stack


def _mounted(
    ordering: Ordering, order: Order, levels: Mapping[str, int], sizes: Sizes, bolts: Bolts
) -> Collisions | None:
    """With a screw in each of the frame's mounting holes, which no part under the frame may pass.

    Screws that another bolt passes over would make the stack higher, so a few places are tried.
    """
    parts, frame = order.collisions.parts, order.collisions.travel.mechanism.frame

    def mountings() -> Iterator[Collisions]:
        for part in mounted_frames(parts[frame], sizes, bolts.head):
            screws = [Pin(hole.name, hole.at, (frame,)) for hole in part.holes if hole.kind == "mounting"]
            whole = order.collisions.of({**parts, frame: part}, [*order.collisions.pins, *screws])
            under = (pin in screws and levels[name] < levels[frame] for pin, name in whole.over(bolts.head))
            if not any(under) and ordering.holds(levels, whole, order.diameter):
                yield whole

    first = None
    for whole in islice(mountings(), _MOUNTS_COMPARED):
        if all(len(pin.links) > 1 for pair in whole.meeting(bolts.head) for pin in pair):
            return whole
        first = first or whole
    return first


def _fastening(pin: Pin, heights: Heights) -> Fastening:
    bolt, own = heights.bolts[pin], {heights.layer_of[name] for name in pin.links}
    return Fastening(bolt, [layer for layer in range(bolt.low, bolt.high) if layer not in own], [])


def _notices(stack: Stack, plain: Collisions, meeting: Sequence[tuple[Pin, Pin]]) -> Iterator[str]:
    for name, part in stack.parts.items():
        if part.cover and part.kind == "plate":
            yield f"Part {name} is bent round a pin that a straight one would strike."
    webs = [part for name, part in stack.parts.items() if name not in plain.parts]
    keyed = {hole.name: part.link for part in webs for hole in part.holes if hole.flat}
    for name, link in keyed.items():
        yield (
            f"Link {link} is a crankshaft, since its rods would strike the pins of a flat crank. Pin {name} "
            "must not turn in its webs: file a flat on it to fit their D-shaped holes, and glue it."
        )
    for pin, own in stack.fastenings.items():
        for layer in own.bare:
            yield (
                f"Pin {pin.name} has no spacer in layer {layer}, where a part passes too near. "
                "Glue what is on either side of the gap to the bolt, or use a thin sleeve."
            )
    for pair in meeting:
        if all(pin in stack.fastenings for pin in pair):
            first, second = (stack.fastenings[pin].bolt for pin in pair)
            if first.low <= second.high and second.low <= first.high:
                yield (
                    f"Pins {pair[0].name} and {pair[1].name} come too near each other for their heads and "
                    "spacers. Try a smaller hole or head."
                )
