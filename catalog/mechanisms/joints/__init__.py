"""The kinds of joint, one module each.

A kind is a named tuple of its keys in the file, with the methods of `rows.Joint`. All that the mobility, the
planner, the solver and the statics know of a joint is its rows. A new kind needs a line here and a field of
`Mechanism`.
"""

from collections.abc import Mapping
from typing import Any

from catalog.mechanisms.joints.slider import Contact, Slider

KINDS: Mapping[str, Any] = {"sliders": Slider, "contacts": Contact}
"""By their tables in the file. Pins have none, since links that share a point are pinned there."""
