"""Dimensions for a bare chain: a sketch that is clear to look at and that moves."""

import logging
from collections.abc import Iterable, Iterator
from itertools import product

from catalog.analysis.actuators import Actuator, check_actuators
from catalog.analysis.slider_record import with_sliders
from catalog.analysis.sliders import check_placing
from catalog.chains.chain import Chain, Link, joint_text, require_chain
from catalog.chains.rigidity import require_mobile
from catalog.errors import CatalogError, InputError
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.mechanism import Mechanism, Point
from catalog.synthesis.sketching.defaults import default_drive, default_effector
from catalog.synthesis.sketching.dimensions import dimensioned
from catalog.synthesis.sketching.search import anneal
from catalog.synthesis.sketching.skeleton import Skeleton
from catalog.synthesis.strokes import with_strokes

LEAST_TURN = 5.0
"""Degrees that every rotary input can turn each way."""
LEAST_STROKE = 0.05
"""The share of the mechanism's size that every cylinder can extend or retract."""

# Each round gives up some looks for distance from a singular pose, and asks for less to spare.
_ROUNDS = ((0.3, 2.0), (0.6, 2.0), (1.5, 1.5), *[(4.0, 1.1)] * 5, *[(12.0, 1.1)] * 12)
_TRIES = 6
_MOST_INPUTS_IN_ALL_SENSES = 4


def sketch_mechanism(
    chain: Chain,
    frame: Link | None = None,
    actuators: Iterable[Actuator] = (),
    *,
    cylinders: Iterable[Actuator] = (),
    effector: Link | None = None,
    name: str | None = None,
    sliders: Iterable[Actuator] = (),
) -> Mechanism:
    """Give a chain dimensions with which it moves, the same on every run.

    Each input can move 5°, or 5% of the mechanism's size, each way. Each cylinder gets a range over which
    it is at most 1.8 times as long open as closed.

    Parameters
    ----------
    chain
        The chain.
    frame
        The link that does not move. By default one is chosen.
    actuators
        The driven joints, each as its two links. By default they are those on the frame that need the
        fewest Add-links.
    cylinders
        The actuators that slide. They need not be listed in `actuators` too.
    effector
        The link on which the point P is traced. By default it is the farthest from the frame.
    name
        The mechanism's name.
    sliders
        More sliding joints, beside the chain's own.

    Returns
    -------
    Mechanism
        A mechanism with the chain's links.

    Examples
    --------
    >>> four_bar = sketch_mechanism(Chain.from_maxcode(51, 4), frame=1, actuators=[(1, 2)])
    >>> solve(four_bar, [-5, 5]).limit is None
    True
    """
    if more := list(sliders):
        require_chain(chain)
        chain = with_sliders(chain, [*chain.sliders, *more])
    skeleton = _skeleton(chain, frame, list(actuators), list(cylinders), effector)
    title = name if name is not None else _title(skeleton)
    for number, (caution, spare) in enumerate(_ROUNDS):
        seeds = range(number * _TRIES, (number + 1) * _TRIES)
        for placing in sorted(anneal(skeleton, seed, caution, level=not number) for seed in seeds):
            if (mechanism := _if_it_moves(skeleton, placing.places, title, spare)) is not None:
                return mechanism
    raise CatalogError(
        f"No sketch that moves freely was found for {title}. Try another frame or other actuators."
    )


def _skeleton(
    chain: Chain,
    frame: Link | None,
    actuators: list[Actuator],
    cylinders: list[Actuator],
    effector: Link | None,
) -> Skeleton:
    """Check the caller's choices, in the chain's own names, and make the rest."""

    def own(link: Link) -> Link:
        return chain.names[chain.index(link)]

    def links(actuator: Actuator) -> set[Link]:
        return set(map(own, actuator))

    require_mobile(chain)
    sliding = list(map(links, cylinders))
    actuators += [pair for pair in cylinders if links(pair) not in map(links, actuators)]
    if actuators:
        check_actuators(chain, actuators)
    actuators = [(own(first), own(second)) for first, second in actuators]
    cylinders = [pair for pair in actuators if links(pair) in sliding]
    for pair in cylinders:
        if links(pair) not in map(set, chain.joints):
            raise InputError(
                f"Links {joint_text(pair)} meet at a multiple joint, which cannot be a cylinder."
            )
    frame, driven = default_drive(chain, None if frame is None else own(frame), actuators, cylinders)
    if chain.sliders:
        check_placing(chain, [*chain.sliders, *cylinders])
    cylinders = [pair for pair in driven if links(pair) in [*sliding, *map(set, chain.sliders)]]
    if cylinders and not actuators:
        named = ", ".join(map(joint_text, cylinders))
        logging.getLogger("catalog").info("The pins alone cannot drive this chain, so %s is driven.", named)
    undriven = [pair for pair in chain.sliders if links(pair) not in map(links, cylinders)]
    effector = default_effector(chain, frame, [*cylinders, *undriven]) if effector is None else own(effector)
    if effector == frame:
        raise InputError(f"Link {frame} is the frame, so it cannot be the end-effector. Name another.")
    return Skeleton(chain, frame, driven, cylinders, effector, undriven)


def _title(skeleton: Skeleton) -> str:
    chain = getattr(skeleton.chain, "id", None) or f"{skeleton.chain.links}-link chain"
    title = f"{chain}, frame {skeleton.frame}, driven at {' '.join(map(joint_text, skeleton.actuators))}"
    sliders = " ".join(map(joint_text, skeleton.chain.sliders))
    return f"{title}, sliding at {sliders}" if sliders else title


def _if_it_moves(skeleton: Skeleton, places: list[Point], title: str, spare: float) -> Mechanism | None:
    try:
        mechanism = dimensioned(skeleton, places, title)
        free = solve(mechanism, list(_trial_inputs(mechanism, spare))).limit is None
    except CatalogError:
        # Pins coincide, or the pose is singular. Another try will do.
        return None
    return with_strokes(mechanism, LEAST_STROKE * mechanism.size, LEAST_TURN) if free else None


def _trial_inputs(mechanism: Mechanism, spare: float) -> Iterator[list[float]]:
    """Out and back: each input alone, and all together."""
    stroke = LEAST_STROKE * mechanism.size
    reach = [stroke if each.joint in mechanism.sliders else LEAST_TURN for each in mechanism.inputs]
    count = len(reach)
    alone = [
        [sign * spare * (at == moved) for at in range(count)] for moved in range(count) for sign in (1, -1)
    ]
    few = count <= _MOST_INPUTS_IN_ALL_SENSES
    together = product((1, -1), repeat=count) if few else [(1,) * count, (-1,) * count]
    for shares in (*alone, *together):
        yield [share * most for share, most in zip(shares, reach, strict=True)]
        yield [0.0] * count
