"""Actuator sets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from catalog.analysis.bodies import Actuator as Actuator
from catalog.analysis.bodies import locked_bodies as locked_bodies
from catalog.analysis.slider_drives import drive_test
from catalog.chains.chain import Chain, Link, joint_text
from catalog.chains.pebbles import lock, unlock
from catalog.chains.rigidity import pebble_game
from catalog.errors import InputError


def is_valid_actuator_set(chain: Chain, actuators: Iterable[Actuator]) -> bool:
    """Whether locking these joints makes a chain without a rigid sub-chain exactly rigid."""
    return _fault(chain, list(actuators)) is None


def check_actuators(chain: Chain, actuators: Iterable[Actuator]) -> None:
    """Refuse an actuator set that is not valid."""
    if fault := _fault(chain, list(actuators)):
        raise InputError(fault)


def actuator_sets(chain: Chain, *, grounded_on: Link | None = None) -> Iterator[tuple[Actuator, ...]]:
    """Every valid actuator set, or those in which each actuator acts between `grounded_on` and a link."""
    if grounded_on is None:
        pairs = sorted(
            {pair for joint in chain.joints for pair in combinations(sorted(map(chain.index, joint)), 2)}
        )
    else:
        pairs = [(chain.index(grounded_on), chain.index(link)) for link in chain.neighbours(grounded_on)]
    pebbles, dof = pebble_game(chain._graph), chain.dof
    independent = _slider_test(chain)

    def extend(chosen: tuple[Actuator, ...], start: int) -> Iterator[tuple[Actuator, ...]]:
        if len(chosen) == dof:
            if independent(chosen):
                yield chosen
            return
        for place in range(start, len(pairs) - (dof - len(chosen)) + 1):
            first, second = pairs[place]
            if lock(pebbles, first, second):
                yield from extend((*chosen, (chain.names[first], chain.names[second])), place + 1)
                unlock(pebbles, first, second)

    return extend((), 0)


def _slider_test(chain: Chain) -> Callable[[Sequence[Actuator]], bool]:
    """With one dof, every joint of a valid placing can be driven."""
    return drive_test(chain, chain.sliders) if chain.sliders and chain.dof > 1 else lambda _: True


def _fault(chain: Chain, actuators: Sequence[Actuator]) -> str | None:
    for actuator in actuators:
        if len(actuator) != 2:
            return f"An actuator acts between two links, such as 1-2, not {joint_text(actuator)}."
        if chain.names[chain.index(actuator[1])] not in chain.neighbours(actuator[0]):
            return (
                f"Links {actuator[0]} and {actuator[1]} share no joint, so no actuator can act between them."
            )
    if len(actuators) != chain.dof:
        return f"The chain has {chain.dof} dof, so it needs that many actuators, not {len(actuators)}."
    pebbles, independent = pebble_game(chain._graph), _slider_test(chain)
    for place, actuator in enumerate(actuators):
        if not (lock(pebbles, *map(chain.index, actuator)) and independent(actuators[: place + 1])):
            earlier = ", ".join(map(joint_text, actuators[:place]))
            return f"Joint {joint_text(actuator)} cannot be driven: it is already fixed by {earlier}."
    return None
