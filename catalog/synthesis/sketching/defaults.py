"""The frame, actuators and end-effector of a sketch, where the caller leaves them open."""

from collections.abc import Sequence
from itertools import islice

from catalog.analysis.actuators import Actuator, actuator_sets
from catalog.analysis.add_links import add_links
from catalog.chains.chain import Chain, Link

# A chain with many dof has very many actuator sets.
_SETS_TRIED = 50


def default_drive(
    chain: Chain, frame: Link | None, actuators: Sequence[Actuator], cylinders: Sequence[Actuator]
) -> tuple[Link, Sequence[Actuator]]:
    """Prefer actuators on the frame, then few Add-links, then a frame with many joints."""
    if frame is not None and actuators:
        return frame, actuators
    frames = chain.names if frame is None else [frame]
    if actuators:
        # A cylinder is best left free to swing.
        rotary = [actuator for actuator in actuators if actuator not in cylinders]
        frames = [link for link in frames if not any(link in pair for pair in cylinders)] or frames
        most = max(sum(link in pair for pair in rotary) for link in frames)
        choices = [(link, actuators) for link in frames if sum(link in pair for pair in rotary) == most]
    else:
        choices = [
            (link, grounded)
            for link in frames
            for grounded in islice(actuator_sets(chain, grounded_on=link), _SETS_TRIED)
        ] or [
            (link, anywhere)
            for anywhere in islice(actuator_sets(chain), _SETS_TRIED)
            for link in [max(frames, key=chain.degree)]
        ]
    return min(choices, key=lambda choice: (add_links(chain, *choice), -chain.degree(choice[0])))


def default_effector(chain: Chain, frame: Link, cylinders: Sequence[Actuator]) -> Link:
    """The link farthest from the frame that is no part of a cylinder."""
    nearest_first = [frame]
    for link in nearest_first:
        nearest_first += (other for other in chain.neighbours(link) if other not in nearest_first)
    plain = [link for link in nearest_first[1:] if not any(link in pair for pair in cylinders)]
    return (plain or nearest_first)[-1]
