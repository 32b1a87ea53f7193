"""The frame, actuators and end-effector of a sketch, where the caller leaves them open."""

from collections.abc import Iterator, Sequence
from itertools import islice

from catalog.analysis.actuators import Actuator, actuator_sets
from catalog.analysis.add_links import add_links
from catalog.chains.chain import Chain, Link

# A chain with many dof has very many actuator sets.
_SETS_TRIED, _SETS_SEEN = 50, 5000


def default_drive(
    chain: Chain, frame: Link | None, actuators: Sequence[Actuator], cylinders: Sequence[Actuator]
) -> tuple[Link, Sequence[Actuator]]:
    """Prefer actuators at pins, then on the frame, then few Add-links, then a frame with many joints.

    Last comes a frame that guides sliders, so that one slider makes a four-bar a slider-crank.
    """
    if frame is not None and actuators:
        return frame, actuators
    frames = chain.names if frame is None else [frame]
    sliding = list(map(set, chain.sliders))

    if actuators:
        # A cylinder is best left free to swing.
        rotary = [actuator for actuator in actuators if actuator not in cylinders]
        frames = [link for link in frames if not any(link in pair for pair in cylinders)] or frames
        most = max(sum(link in pair for pair in rotary) for link in frames)
        choices = [(link, actuators) for link in frames if sum(link in pair for pair in rotary) == most]
    else:
        # With several dof, the pins alone may not be enough.
        tries = (_choices(chain, frames, sliding, most) for most in range(chain.dof + 1))
        choices = next(filter(None, tries))
    return min(
        choices,
        key=lambda choice: (
            add_links(chain, *choice),
            -chain.degree(choice[0]),
            -sum(choice[0] in pair for pair in sliding),
        ),
    )


def _choices(
    chain: Chain, frames: Sequence[Link], sliding: list[set[Link]], most: int
) -> list[tuple[Link, Sequence[Actuator]]]:
    """Those that drive at most so many of the sliders."""

    def some(frame: Link | None) -> Iterator[Sequence[Actuator]]:
        seen = islice(actuator_sets(chain, grounded_on=frame), _SETS_SEEN)
        return islice(
            (each for each in seen if sum(set(pair) in sliding for pair in each) <= most), _SETS_TRIED
        )

    return [(link, grounded) for link in frames for grounded in some(link)] or [
        (max(frames, key=chain.degree), anywhere) for anywhere in some(None)
    ]


def default_effector(chain: Chain, frame: Link, cylinders: Sequence[Actuator]) -> Link:
    """The link farthest from the frame that is no part of a cylinder or a slider."""
    nearest_first = [frame]
    for link in nearest_first:
        nearest_first += (other for other in chain.neighbours(link) if other not in nearest_first)
    plain = [link for link in nearest_first[1:] if not any(link in pair for pair in cylinders)]
    return (plain or nearest_first)[-1]
