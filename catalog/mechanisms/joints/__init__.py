"""The kinds of joint, one module each.

A kind is a named tuple of its keys in the file, with the methods of `rows.JointKind`. All that the mobility,
the planner, the solver and the statics know of a joint is its rows. A new kind needs a line here and a field
of `Mechanism`.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from catalog.mechanisms.joints.belt import Belt
from catalog.mechanisms.joints.gear import Gear
from catalog.mechanisms.joints.rack import Rack
from catalog.mechanisms.joints.slider import Contact, Slider
from catalog.mechanisms.joints.slot import Slot

Coupling: TypeAlias = Gear | Belt | Rack | Slot

COUPLINGS: Mapping[str, Any] = {"gears": Gear, "belts": Belt, "racks": Rack, "slots": Slot}
"""The kinds that take away one freedom, and that a motion can follow."""
KINDS: Mapping[str, Any] = {"sliders": Slider, "contacts": Contact, **COUPLINGS}
"""By their tables in the file. Pins have none, since links that share a point are pinned there."""
