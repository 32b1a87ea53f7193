"""The elements of all a mechanism's couplings."""

from catalog.cad.couplings.belts import add_belts
from catalog.cad.couplings.element import Elements
from catalog.cad.couplings.gears import add_gears
from catalog.cad.couplings.slots import add_slots
from catalog.cad.sizes import Sizes, sizes_for
from catalog.cad.travel import Travel, travel_through
from catalog.kinematics.motion.motion import Motion
from catalog.mechanisms.mechanism import Mechanism


def elements_of(travel: Travel, sizes: Sizes) -> Elements:
    found = Elements([], [], [], {})
    for add in (add_gears, add_belts, add_slots):
        add(found, travel, sizes)
    return found


def drawn_elements(mechanism: Mechanism, motion: Motion | None) -> Elements:
    """At the sizes that parts have by default, with racks long enough for the motion."""
    return elements_of(Travel(mechanism) if motion is None else travel_through(motion), sizes_for(mechanism))
