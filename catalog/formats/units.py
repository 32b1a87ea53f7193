"""The units that a table's headings and cells may have."""

import math
import re
from typing import Literal, NamedTuple, TypeAlias

from catalog.mechanisms.loading import METRES

Quantity: TypeAlias = Literal["a time", "an angle", "a length", "a force", "a torque"]


class Unit(NamedTuple):
    quantity: Quantity
    size: float
    """In seconds, degrees, metres, newtons or newton metres."""


_POUND, _KILOPOND = 4.4482216152605, 9.80665
_SIZES: dict[Quantity, dict[str, float]] = {
    "a time": {"s sec secs second seconds": 1, "ms msec millisecond milliseconds": 1e-3, "min minutes": 60},
    "an angle": {
        # Grad is the German for degrees. The French grade is gon.
        "° º deg degs degree degrees grad": 1,
        "rad rads radian radians": math.degrees(1),
        "mrad": math.degrees(1e-3),
        "rev revs revolution revolutions turn turns": 360,
        "gon": 0.9,
        "arcmin": 1 / 60,
    },
    "a length": {
        "m metre metres meter meters": METRES["m"],
        "cm centimetres centimeters": METRES["cm"],
        "mm millimetres millimeters": METRES["mm"],
        "µm um": 1e-6,
        'in inch inches "': METRES["in"],
        "ft feet": METRES["ft"],
    },
    "a force": {"n newton newtons": 1, "kn": 1e3, "lb lbs lbf": _POUND, "kgf": _KILOPOND},
    "a torque": {
        "nm": 1,
        "knm": 1e3,
        "nmm": 1e-3,
        "ncm": 1e-2,
        "lbfin inlbf lbin inlb": _POUND * METRES["in"],
        "lbfft ftlbf lbft ftlb": _POUND * METRES["ft"],
    },
}
_UNITS = {
    spelling.casefold(): Unit(quantity, size)
    for quantity, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
# Without brackets, "x min" and "crank turn" are names, and so is "joint M".
BARE_UNITS = "|".join(
    [
        f"(?i:{'|'.join(each for each in _UNITS if len(each) > 1 and each not in ('min', 'turn'))})",
        'px|pt|[msN°º"]',
    ]
)
"""A pattern for the units that are known for such after a number or a name."""


def unit_named(text: str) -> Unit | None:
    """The unit, however it is spelled.

    >>> unit_named("in Radians").quantity, unit_named("N·mm").size
    ('an angle', 0.001)
    """
    return _UNITS.get(re.sub(r"^in\s+(?!lb)|[\s·⋅*.-]", "", text.strip().casefold()))
