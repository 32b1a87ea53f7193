"""A task's conditions as a list of named rules, in the order in which they are applied."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple

from catalog.analysis.containment import find_subchain
from catalog.analysis.record import ChainRecord
from catalog.chains.assortments import trimmed
from catalog.chains.binary_paths import binary_paths
from catalog.chains.chain import Chain
from catalog.selection.facts import Facts
from catalog.selection.task import Task
from catalog.store.filters import ChainFilter

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


class PairRule(NamedTuple):
    text: str
    holds: Callable[[Facts, int, int], bool]


class ChainRule(NamedTuple):
    """One field of a `ChainFilter`. A catalog applies it to a family, and `holds` is for one chain."""

    text: str
    field: str
    value: Any
    holds: Callable[[ChainRecord], bool]


def shape_rules(task: Task) -> Iterator[PairRule]:
    """The rules on a pair that sliders make no difference to. The cheap ones first."""
    pair = task.pair
    if (frame_least := pair.frame_min_degree) is not None:
        yield PairRule(f"frame has {frame_least} or more joints", lambda c, f, _: c.degrees[f] >= frame_least)
    if (frame_most := pair.frame_max_degree) is not None:
        yield PairRule(f"frame has at most {frame_most} joints", lambda c, f, _: c.degrees[f] <= frame_most)
    if (least := pair.effector_min_degree) is not None:
        yield PairRule(f"end-effector has {least} or more joints", lambda c, _, e: c.degrees[e] >= least)
    if (most := pair.effector_max_degree) is not None:
        yield PairRule(f"end-effector has at most {most} joints", lambda c, _, e: c.degrees[e] <= most)
    if (length := pair.effector_ends_path) is not None:
        yield PairRule(
            f"end-effector ends a binary path of {length}", lambda c, _, e: c.path_ends.get(e) == length
        )
    if (adjacent := pair.adjacent) is not None:
        text = f"the two share {'a' if adjacent else 'no'} joint"
        yield PairRule(text, lambda c, f, e: (e in c.neighbours[f]) == adjacent)
    if (share := pair.share_minimum_loop) is not None:
        text = f"the two share {'a' if share else 'no'} minimum loop"
        yield PairRule(text, lambda c, f, e: bool(c.loop_mates[f] >> e & 1) == share)


def motion_rules(task: Task) -> Iterator[PairRule]:
    """The rest of the rules on a pair."""
    if (wanted := task.pair.connectivity) is not None:
        yield PairRule(
            f"their connectivity is {wanted}", lambda c, f, e: c.chain.connectivity[f][e] == wanted
        )
    if task.actuators and task.actuators.required:
        kind = {"grounded": "grounded actuators", "any": "actuators"}.get(task.actuators.kind, "cylinders")
        yield PairRule(f"a valid set of {kind}", lambda c, f, e: bool(c.candidate(f, e).actuations))
    if (most := task.pair.max_add_links) is not None:
        allowed = range(most + 1)
        text = f"at most {_add_links(most)}" if most else "no Add-link"
        yield PairRule(text, lambda c, f, e: c.candidate(f, e).add_links in allowed)
    if (exactly := task.pair.add_links) is not None:
        yield PairRule(
            f"exactly {_add_links(exactly)}", lambda c, f, e: c.candidate(f, e).add_links == exactly
        )
    if task.pair.idle_links is False:
        yield PairRule("no idle links", Facts.every_link_works)


def passes(db: Catalog, where: ChainFilter, chain: ChainRecord) -> bool:
    """Whether one chain meets a filter. The catalog is read only for the ids in `contains` and `without`."""
    return all(rule.holds(chain) for rule in chain_rules(db, where))


def chain_rules(db: Catalog, where: ChainFilter) -> Iterator[ChainRule]:
    for name in (each.name for each in fields(where)):
        value = getattr(where, name)
        if name in ("contains", "without"):
            for count, part in enumerate(value, 1):
                yield _subchain_rule(name, value[:count], db._part(part))
        elif value not in (None, ()):
            text, holds = _chain_rule(name, value)
            yield ChainRule(text, name, value, holds)


def _subchain_rule(name: str, value: Any, part: Chain) -> ChainRule:
    wanted = name == "contains"
    text = f"{'contains' if wanted else 'does not contain'} {getattr(part, 'id', None) or part}"
    return ChainRule(text, name, value, lambda c: (find_subchain(c, part) is not None) == wanted)


def _chain_rule(name: str, value: Any) -> tuple[str, Callable[[ChainRecord], bool]]:
    match name:
        case "assortment":
            return f"assortment {','.join(map(str, value))}", lambda c: c.assortment == trimmed(value)
        case "mobility_type":
            return f"{value} mobility", lambda c: c.mobility_type == value
        case "planar":
            return f"{'planar' if value else 'non-planar'} graph", lambda c: c.planar == value
        case "add_links":
            return f"the chain needs {_add_links(value)}", lambda c: c.add_links == value
        case "max_add_links":
            return f"the chain needs at most {_add_links(value)}", lambda c: c.add_links <= value
        case "max_degree":
            return f"no link has over {value} joints", lambda c: max(map(c.degree, c.names)) <= value
    text = f"binary paths of length {', '.join(map(str, value))}"
    return text, lambda c: Counter(map(len, binary_paths(c))) >= Counter(value)


def _add_links(count: int) -> str:
    return f"{count} Add-link{'' if count == 1 else 's'}"
