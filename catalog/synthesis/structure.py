"""What synthesis gives dimensions to."""

from dataclasses import dataclass

from catalog.analysis.actuators import Actuator
from catalog.chains.chain import Chain, Link


@dataclass(frozen=True, slots=True)
class Structure:
    """A candidate with one choice of actuators and sliders.

    `id` is the chain's in the catalog, or None for a chain that is not there. `cylinders` are those of the
    actuators that slide, and `sliders` the sliding joints that are not driven.
    """

    chain: Chain
    id: str | None
    frame: Link
    effector: Link
    actuators: tuple[Actuator, ...]
    cylinders: tuple[Actuator, ...] = ()
    sliders: tuple[Actuator, ...] = ()
