"""One chain against a task's rules, frame by frame, as in Table 2 of Yang et al."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from catalog._arguments import require
from catalog.analysis.record import ChainRecord, analyse
from catalog.chains.chain import Chain, Link
from catalog.selection.candidate import Candidate
from catalog.selection.identify import identify
from catalog.selection.rules import Facts, chain_rules, pair_rules
from catalog.selection.search import simplicity
from catalog.selection.task import Task

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


class FrameTrial(NamedTuple):
    """The end-effectors that each rule rejected for one frame, and those that are left."""

    frame: Link
    rejected: Mapping[str, tuple[Link, ...]]
    accepted: tuple[Link, ...]


@dataclass(frozen=True, slots=True)
class Trial:
    """`failed` has the rules that the chain itself breaks; then no frame is tried.

    Of frames, or of end-effectors for a frame, that an automorphism exchanges, only the first is tried.
    """

    chain: ChainRecord
    failed: tuple[str, ...]
    frames: tuple[FrameTrial, ...]
    candidates: tuple[Candidate, ...]


def try_chain(db: Catalog, task: Task, chain: Chain) -> Trial:
    """Apply a task to one chain, whose links keep their names. It may have multiple joints in any task."""
    require(task, Task, "read_task")
    record = analyse(chain)
    record.id = identify(db, chain).id
    if failed := tuple(_broken_rules(db, task, record)):
        return Trial(record, failed, (), ())
    facts, rules = Facts(record, task), list(pair_rules(task))
    verdicts: dict[int, dict[str | None, list[Link]]] = {}
    candidates = []
    for frame, effector in facts.pairs():
        broken = next((rule.text for rule in rules if not rule.holds(facts, frame, effector)), None)
        verdicts.setdefault(frame, {}).setdefault(broken, []).append(record.names[effector])
        if broken is None:
            candidates.append(facts.candidate(frame, effector))
    frames = tuple(
        FrameTrial(
            record.names[frame],
            {rule.text: tuple(verdict[rule.text]) for rule in rules if rule.text in verdict},
            tuple(verdict.get(None, ())),
        )
        for frame, verdict in verdicts.items()
    )
    return Trial(record, (), frames, tuple(sorted(candidates, key=simplicity)))


def _broken_rules(db: Catalog, task: Task, chain: ChainRecord) -> Iterator[str]:
    if task.links and chain.links not in task.links:
        yield f"{' or '.join(map(str, task.links))} links (it has {chain.links})"
    if task.dof not in (None, chain.dof):
        yield f"{task.dof} dof (it has {chain.dof})"
    if chain.mobility_type == "fractionated" and task.links and not task.fractionated:
        yield "non-fractionated chains (it is fractionated; --fractionated allows that)"
    yield from (rule.text for rule in chain_rules(db, task.chain) if not rule.holds(chain))
