"""A mechanism as flat parts, and how to bolt them together."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from catalog.cad.bolts import Bolts, bolts_for
from catalog.cad.collisions import Collisions
from catalog.cad.couplings.fitting import fitted
from catalog.cad.couplings.outlines import elements_of
from catalog.cad.plates import Part, Pin
from catalog.cad.record import record_of, spacer_count
from catalog.cad.shapes import shape_parts, with_foot
from catalog.cad.sheet import Sheet, nested, spacer
from catalog.cad.sizes import Sizes, millimetres, sizes_for
from catalog.cad.stack import Stack, Stacking, any_stack, stack_of
from catalog.cad.travel import Travel, travel_of
from catalog.errors import InputError
from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.lengths import exact_sketch
from catalog.mechanisms.mechanism import Mechanism


class Parts:
    """The flat parts of a mechanism, as `parts` returns them. The stacking is worked out on first use.

    Attributes
    ----------
    mechanism : Mechanism
        The mechanism with its exact lengths. The parts are placed as in its sketch.
    sizes : tuple
        The `width`, `hole`, `clearance` and `thickness`, in the mechanism's unit.
    bolts : tuple
        The `thread` that the holes take, such as "M3", and the `head`, `head_height` and `nut_height` that
        the stack leaves room for, in the mechanism's unit.
    stacking : tuple
        Its `layers` name the parts of each layer from the bottom up, and `layer_of` gives each part's layer
        from 1. An empty layer is room for heads and nuts. If there is no order there are no layers, and
        `collisions` has the pins and links that forbid one. `proven` is false if a search was cut short.
    notices : list of str
        What the person who builds it should know, such as that a gear is undercut.

    Examples
    --------
    >>> from catalog import example, parts
    >>> made = parts(example("four-bar"), width=10, hole=3.2, thickness=3)
    >>> made.bolts.thread, made.stacking.layer_of
    ('M3', {'ground': 1, 'crank': 3, 'rocker': 3, 'coupler': 5})
    """

    mechanism: Mechanism
    sizes: Sizes
    bolts: Bolts

    def __init__(
        self, travel: Travel, sizes: Sizes, motion: Motion | None = None, bolts: Bolts | None = None
    ) -> None:
        self.motion = motion
        self.mechanism, self.travel, self.sizes = travel.mechanism, travel, sizes
        self.bolts = bolts or bolts_for(sizes, millimetres(self.mechanism))
        plates, pins = shape_parts(travel, sizes)
        elements = elements_of(travel, sizes)
        self._kit = fitted(self.mechanism, plates, pins, elements, sizes, self.bolts.head)
        frame = self.mechanism.frame
        self.plain = {**self._kit.parts, frame: with_foot(self._kit.parts[frame], sizes)}
        """The parts before the stacking has bent any, or mounted the frame."""

    @cached_property
    def stack(self) -> Stack:
        return stack_of(self._collisions(), self._kit.mates, self.sizes, self.bolts)

    @property
    def stacking(self) -> Stacking:
        return self.stack.stacking

    @property
    def shapes(self) -> Mapping[str, Part]:
        """Each part as it is cut, by name. A link's own plate has the link's name."""
        return self.stack.parts

    @property
    def pins(self) -> Sequence[Pin]:
        return self.stack.pins

    @property
    def notices(self) -> list[str]:
        return [*self._kit.notices, *self.stack.notices]

    def sheet(self, width: float | None = None) -> Sheet:
        """The parts and the spacers, laid out for cutting."""
        rings = [spacer(self.bolts.head, self.sizes.hole)] * spacer_count(self.stack)
        return nested({name: part for name, part in self.shapes.items() if part.kind != "belt"}, rings, width)

    def to_dict(self) -> dict[str, Any]:
        """The dimensions, the layers and the bolts. A part's places are measured as it lies on the sheet."""
        return {
            "unit": self.mechanism.unit,
            **record_of(self.stack, self.sizes, self.bolts),
            "notices": self.notices,
        }

    def __repr__(self) -> str:
        return f"<Parts of {self.mechanism.name!r}: {len(self.shapes)} parts, {len(self.pins)} pins>"

    def _collisions(self) -> Collisions:
        return Collisions(self.travel, self.plain, self._kit.pins, self.sizes.clearance)


def parts(
    subject: Mechanism | Motion,
    *,
    width: float | None = None,
    hole: float | None = None,
    clearance: float | None = None,
    thickness: float | None = None,
    head: float | None = None,
    head_height: float | None = None,
    nut_height: float | None = None,
) -> Parts:
    """Make each link a flat part, and find how to bolt the parts together so that nothing strikes.

    All sizes are in the mechanism's unit, which is taken for millimetres if it has none.

    Parameters
    ----------
    subject : Mechanism or Motion
        The parts suit a motion, or else all that the mechanism's inputs allow.
    width : float, optional
        The width of a bar. The default is a round number in proportion to the mechanism.
    hole : float, optional
        The diameter of a pin's hole. The default is 0.4 of the width.
    clearance : float, optional
        The least room between things that move past each other. The default is 0.05 of the hole.
    thickness : float, optional
        The thickness of the sheet, and so of a layer. The default is 0.3 of the width.
    head : float, optional
        The diameter of a head, a nut and a spacer. The default suits the metric bolt that the hole takes.
    head_height, nut_height : float, optional
        The defaults are those of a pan head and a lock nut. Give 0 for both if the pins are flush.

    Returns
    -------
    Parts
        Give it to `cad_file` for a file to cut, or call `to_dict` for the dimensions and the bolts.

    Examples
    --------
    >>> from catalog import example, parts
    >>> made = parts(example("four-bar"), width=10, hole=3.2, thickness=3)
    >>> made.stacking.layers
    (('ground',), (), ('crank', 'rocker'), (), ('coupler',))
    >>> made.to_dict()["bolts"]
    [{'bolt': 'M3 x 16', 'length': 16.0, 'count': 4}]
    """
    mechanism = _exact(subject)
    if mechanism.contacts:
        raise InputError(
            "the file does not give the profile of a contact, so its parts cannot be made.",
            key=f"contacts.{next(iter(mechanism.contacts))}",
        )
    sizes = sizes_for(mechanism, width, hole, clearance, thickness)
    bolts = bolts_for(sizes, millimetres(mechanism), head, head_height, nut_height)
    motion = subject if isinstance(subject, Motion) else None
    made = Parts(travel_of(mechanism if motion is None else motion), sizes, motion, bolts)
    for key, fault in made._kit.faults.items():
        raise InputError(fault, key=key)
    return made


def sketched_parts(subject: Mechanism | Motion, **sizes: float | None) -> tuple[Parts, InputError | None]:
    """The parts even of a mechanism that cannot be driven, with the reason if so. Bolts do not matter."""
    mechanism = _exact(subject)
    chosen = sizes_for(mechanism, *map(sizes.get, Sizes._fields))
    motion = subject if isinstance(subject, Motion) else None
    try:
        travel, reason = travel_of(mechanism if motion is None else motion), None
    except InputError as error:
        travel, reason = Travel(mechanism), error
    return Parts(travel, chosen, motion), reason


def stacks(subject: Mechanism | Motion, *, simple: bool = False, **sizes: float | None) -> bool:
    """Whether the parts have a stacking order: if `simple`, with no crankshaft and every spacer in place."""
    made = parts(subject, **sizes)
    return (
        any_stack(made._collisions(), made._kit.mates, made.sizes, made.bolts, simple=simple)[1] is not None
    )


def _exact(subject: Mechanism | Motion) -> Mechanism:
    return subject.mechanism if isinstance(subject, Motion) else exact_sketch(subject)
