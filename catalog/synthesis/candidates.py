"""The structures that a task, a chain or a user's mechanism gives a search."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any

from catalog.analysis.actuators import Actuator, actuator_sets, check_actuators
from catalog.analysis.idle import idle_links
from catalog.analysis.slider_record import with_sliders
from catalog.analysis.sliders import check_placing, slider_placings
from catalog.chains.chain import Chain, Link, joint_text
from catalog.chains.rigidity import require_mobile
from catalog.chains.symmetry import distinct
from catalog.errors import InputError
from catalog.mechanisms.mechanism import Mechanism
from catalog.selection.identify import identify
from catalog.selection.search import select
from catalog.selection.task import ActuatorRule, Task
from catalog.synthesis.structure import Structure

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog

_log = logging.getLogger("catalog")
MOST_STRUCTURES = 20_000


def of_task(db: Catalog, task: Task) -> list[Structure]:
    """Each candidate with each valid actuation that leaves no link idle. By default they are on the frame."""
    task = replace(task, actuators=task.actuators or ActuatorRule(kind="grounded"))
    return _at_most(
        Structure(
            each.chain,
            each.id,
            each.frame,
            each.effector,
            actuation.actuators,
            actuation.cylinders,
            _passive(each.sliders, actuation.actuators),
        )
        for each in select(db, task)
        for actuation in each.actuations or ()
        if not actuation.idle_links
    )


def of_chain(
    db: Catalog,
    chain: Chain,
    frame: Link | None,
    effector: Link | None,
    actuators: Sequence[Actuator],
    cylinders: Sequence[Actuator],
    sliders: int,
) -> list[Structure]:
    """Each distinct way to choose what is left open, with up to so many more sliders."""
    require_mobile(chain)

    def own(pairs: Sequence[Sequence[Link]]) -> tuple[Actuator, ...]:
        return tuple((chain.names[chain.index(one)], chain.names[chain.index(other)]) for one, other in pairs)

    given = own([*actuators, *(each for each in cylinders if set(each) not in map(set, actuators))])
    if given:
        check_actuators(chain, given)
    fixed = check_placing(chain, [*chain.sliders, *own(cylinders)])
    frames, effectors = (
        chain.names if link is None else [chain.names[chain.index(link)]] for link in (frame, effector)
    )
    chain_id = identify(db, chain).id

    def choices() -> Iterator[Structure]:
        for placing in (
            slider_placings(chain, len(fixed) + sliders, fixed=chain.names) if sliders else [fixed]
        ):
            placed = with_sliders(chain, placing) if placing else chain
            for base in frames if set(fixed) <= set(placing) else ():
                for driven in [given] if given else actuator_sets(placed, grounded_on=base):
                    sliding = tuple(each for each in driven if set(each) in map(set, placing))
                    if set(map(frozenset, sliding)) <= set(map(frozenset, fixed)):
                        # Unless it is asked for, half of a cylinder carries no tool.
                        halves = {
                            link for pair in sliding if _is_cylinder(chain, base, pair) for link in pair
                        }
                        for end in (each for each in effectors if effector is not None or each not in halves):
                            if end != base and not idle_links(chain, base, end, driven):
                                yield Structure(
                                    chain, chain_id, base, end, driven, sliding, _passive(placing, driven)
                                )

    found = _at_most(choices())
    if not found and frame is not None and effector is not None and (given or frames == effectors):
        refuse_idle(chain, frames[0], effectors[0], given)

    def candidate(each: Structure) -> tuple[object, ...]:
        passive = sorted(sorted(map(chain.index, pair)) for pair in each.sliders)
        return chain.index(each.frame), chain.index(each.effector), passive

    # In this order a candidate has the same links with each of its actuations, and so is listed once.
    keys = {_key(each): each for each in sorted(found, key=candidate)}
    return [keys[key] for key in distinct(chain, keys, _image)]


def of_mechanism(mechanism: Mechanism, effector: str, db: Catalog | None) -> Structure:
    """Its joints are the mechanism's pins and then its sliders. Without a catalog it has no id."""
    chain = mechanism.to_chain()

    def named(links: Sequence[str]) -> Actuator:
        return chain.names[chain.index(links[0])], chain.names[chain.index(links[-1])]

    frame, end = named([mechanism.frame, effector])
    driven = tuple(named(each.links) for each in mechanism.inputs)
    cylinders = tuple(named(links) for joint, links in mechanism.inputs if joint in mechanism.sliders)
    sliders = _passive([named(each.links) for each in mechanism.sliders.values()], driven)
    return Structure(
        chain, None if db is None else identify(db, chain).id, frame, end, driven, cylinders, sliders
    )


def refuse_idle(chain: Chain, frame: Link, effector: Link, actuators: Sequence[Actuator]) -> None:
    if frame == effector:
        raise InputError(f"link {frame} is the frame, which does not move.", option="effector")
    if idle := idle_links(chain, frame, effector, actuators):
        raise InputError(
            f"Links {', '.join(map(str, idle))} are idle: driven at {', '.join(map(joint_text, actuators))}, "
            f"link {effector} moves just the same without them. Remove them, or choose another end-effector."
        )


def _is_cylinder(chain: Chain, frame: Link, pair: Actuator) -> bool:
    return frame not in pair and all(sum(link in joint for joint in chain.joints) == 2 for link in pair)


def _passive(sliders: Sequence[Actuator], actuators: Sequence[Actuator]) -> tuple[Actuator, ...]:
    return tuple(each for each in sliders if set(each) not in map(set, actuators))


def _key(structure: Structure) -> Any:
    pairs = (
        frozenset(map(frozenset, each))
        for each in (structure.actuators, structure.cylinders, structure.sliders)
    )
    return structure.frame, structure.effector, *pairs


def _image(key: Any, mapping: Mapping[Link, Link]) -> Any:
    frame, effector, *pairs = key
    moved = (frozenset(frozenset(mapping[link] for link in pair) for pair in each) for each in pairs)
    return mapping[frame], mapping[effector], *moved


def _at_most(structures: Iterator[Structure]) -> list[Structure]:
    found = list(islice(structures, MOST_STRUCTURES))
    if next(structures, None):
        _log.warning(
            "There are more than %s ways to build this, and only those first ones are searched.",
            f"{len(found):,}",
        )
    return found
