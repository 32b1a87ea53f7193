"""One chain against a task's rules, frame by frame, as in Table 2 of Yang et al."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from catalog._arguments import require
from catalog.analysis.containment import find_subchain
from catalog.analysis.record import ChainRecord, analyse
from catalog.chains.chain import Chain, Link
from catalog.errors import InputError
from catalog.selection.candidate import Candidate
from catalog.selection.facts import Facts
from catalog.selection.identify import identify
from catalog.selection.rules import chain_rules, motion_rules, shape_rules
from catalog.selection.search import Sieve, simplicity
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
    """What the rules of a task say of one chain.

    Of frames, or of end-effectors for a frame, that a symmetry exchanges, only the first is tried.

    Attributes
    ----------
    chain
        The chain with its analysis.
    failed
        The rules that the chain itself breaks. If there are any, no frame is tried.
    frames
        For each frame, which rule rejected which end-effectors.
    candidates
        The choices that meet every rule.

    Examples
    --------
    >>> from catalog import Catalog, Chain, Task
    >>> len(try_chain(Catalog(), Task(), Chain.from_maxcode(51, 4)).candidates)
    2
    """

    chain: ChainRecord
    failed: tuple[str, ...]
    frames: tuple[FrameTrial, ...]
    candidates: tuple[Candidate, ...]


def try_chain(db: Catalog, task: Task, chain: Chain) -> Trial:
    """Apply the rules of a task to one chain.

    Parameters
    ----------
    db
        The catalog that gives ids and sub-chains.
    task
        The rules.
    chain
        The chain, whose links keep their names. It may have multiple joints in any task.

    Returns
    -------
    Trial
        The verdict on each frame and end-effector.

    Examples
    --------
    >>> from catalog import Catalog, Chain, read_task
    >>> bool(try_chain(Catalog(), read_task("excavator"), Chain.from_maxcode(51, 4)).failed)
    True
    """
    require(task, Task, "read_task")
    record = analyse(chain)
    record.id = identify(db, chain).id
    parts = (find_subchain(record, db._part(part)) for part in task.chain.contains)
    record.matches = tuple(filter(None, parts))
    if failed := tuple(_broken_rules(db, task, record)):
        return Trial(record, failed, (), ())
    if record.sliders and task.sliders:
        raise InputError("The chain has its sliders already. Try it with a task that asks for none.")
    facts, rules = Facts(record, task), [*shape_rules(task), *motion_rules(task)]
    candidates = list(Sieve(task).sift([record])) if task.sliders else []
    # A pair that fails with pins alone is accepted if sliders help it.
    helped = set(facts.equals({(record.index(c.frame), record.index(c.effector)) for c in candidates}))
    verdicts: dict[int, dict[str | None, list[Link]]] = {}
    for frame, effector in facts.pairs():
        tried = () if (frame, effector) in helped else rules
        broken = next((rule.text for rule in tried if not rule.holds(facts, frame, effector)), None)
        verdicts.setdefault(frame, {}).setdefault(broken, []).append(record.names[effector])
        if broken is None and not task.sliders:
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
