"""Running rules over the catalog."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import asdict, replace
from itertools import groupby, islice
from tempfile import SpooledTemporaryFile
from typing import IO, TYPE_CHECKING, Literal, NamedTuple, TypeVar

from catalog.analysis.record import ChainRecord
from catalog.selection.candidate import Candidate
from catalog.selection.facts import Facts, Pair
from catalog.selection.rules import PairRule, chain_rules, motion_rules, shape_rules
from catalog.selection.task import PairFilter, Task, families_of
from catalog.store.filters import ChainFilter

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog

Item = TypeVar("Item")

_SPOOL_BYTES = 4 << 20
_AT_ONCE = 1000
_UNDRIVEN = 99


class FunnelStep(NamedTuple):
    """What is left of a selection after one rule.

    Attributes
    ----------
    rule
        The rule, in words.
    chains
        The number of chains that are left.
    candidates
        The number of candidates that are left. It is None for a rule on the chain alone, which comes before
        there are any.

    Examples
    --------
    >>> from catalog import Catalog
    >>> select(Catalog(), Task(links=(6,), dof=1)).funnel[0].chains
    2
    """

    rule: str
    chains: int
    candidates: int | None


def pairs(
    db: Catalog,
    links: int,
    dof: int,
    *,
    fractionated: bool = False,
    multiple_joints: int | Literal["all"] = 0,
    where: ChainFilter | None = None,
    pair: PairFilter | None = None,
    sliders: int = 0,
    sliders_on_frame: bool = False,
) -> Iterator[Candidate]:
    """List a family's distinct choices of frame and end-effector.

    Parameters
    ----------
    db
        The catalog. A small family is built if need be.
    links, dof
        The number of links, and the degrees of freedom.
    fractionated
        Whether to add the fractionated chains.
    multiple_joints
        Add the chains with up to so many multiple joints, or "all".
    where
        Conditions on the chain.
    pair
        Conditions on the frame and the end-effector.
    sliders
        Add the valid placings of up to so many sliders.
    sliders_on_frame
        Whether the sliders must be at joints of the frame.

    Returns
    -------
    Iterator of Candidate
        The choices, in the order of the ids.

    Examples
    --------
    >>> from catalog import Catalog
    >>> [(c.id, c.frame, c.effector) for c in pairs(Catalog(), 5, 2, pair=PairFilter(connectivity=2))]
    [('5-2-1', 1, 4)]
    """
    task = Task(
        chain=where or ChainFilter(),
        pair=pair or PairFilter(),
        sliders=sliders,
        sliders_on_frame=sliders_on_frame,
    )
    # No candidate needs fewer Add-links than its chain, so SQL can leave most chains out.
    bounds = (task.chain.max_add_links, task.pair.max_add_links, task.pair.add_links)
    where = replace(task.chain, max_add_links=min((n for n in bounds if n is not None), default=None))
    chains = db.chains(links, dof, fractionated=fractionated, multiple_joints=multiple_joints, where=where)
    return Sieve(task).sift(chains)


def select(db: Catalog, task: Task) -> Selection:
    """Find the structures that meet the rules of a task.

    Parameters
    ----------
    db
        The catalog. A small family is built if need be.
    task
        The rules. To search other families or add a filter, change the task with `dataclasses.replace`.

    Returns
    -------
    Selection
        The candidates, simplest first: by links, then Add-links, then id.

    Examples
    --------
    >>> from catalog import Catalog
    >>> task = Task(links=(7,), dof=2, pair=PairFilter(frame_min_degree=3, connectivity=2))
    >>> found = select(Catalog(), task)
    >>> len(list(found)), found.funnel[-1]
    (6, FunnelStep(rule='their connectivity is 2', chains=3, candidates=6))
    """
    return Selection(db, task)


class Selection:
    """The result of `select`. Iterate over it for the candidates.

    They stream, so memory does not grow with their number.

    Attributes
    ----------
    funnel
        How many chains and candidates each rule left.

    Examples
    --------
    >>> from catalog import Catalog
    >>> [each.id for each in select(Catalog(), Task(links=(4,), dof=1))]
    ['4-1-1', '4-1-1']
    """

    def __init__(self, db: Catalog, task: Task) -> None:
        self.task = task
        self._db = db
        self._families = families_of(task)
        # Counted now, so that a family that cannot be had fails before any candidate is given.
        self._chain_steps = list(self._count_chains())
        self._pair_steps: list[FunnelStep] | None = None

    def __iter__(self) -> Iterator[Candidate]:
        sieve = Sieve(self.task)
        for family in self._families:
            yield from _by_add_links(sieve.sift(self._db.chains(**asdict(family), where=self.task.chain)))
        self._pair_steps = sieve.steps()

    @property
    def funnel(self) -> tuple[FunnelStep, ...]:
        """How many chains and candidates each rule left. This runs the search if it has not ended yet."""
        return (*self._chain_steps, *self._finished()[:-1])

    @property
    def idle(self) -> FunnelStep:
        """How many of the candidates that were found, and of their chains, have idle links."""
        return self._finished()[-1]

    def _finished(self) -> list[FunnelStep]:
        if self._pair_steps is None:
            for _ in self:
                pass
        return self._pair_steps or []

    def _count_chains(self) -> Iterator[FunnelStep]:
        def left(where: ChainFilter) -> int:
            return sum(self._db.count(**asdict(family), where=where) for family in self._families)

        where = ChainFilter()
        yield FunnelStep(_family_rule(self.task), left(where), None)
        for rule in chain_rules(self._db, self.task.chain):
            where = replace(where, **{rule.field: rule.value})
            yield FunnelStep(rule.text, left(where), None)


def _family_rule(task: Task) -> str:
    parts = [f"{' or '.join(map(str, task.links))} links", f"{task.dof} dof"]
    if task.fractionated:
        parts.append("fractionated or not")
    if task.multiple_joints:
        parts.append(
            "any joints" if task.multiple_joints == "all" else f"multiple joints ≤ {task.multiple_joints}"
        )
    return ", ".join(parts)


class Sieve:
    """Applies the pair rules, and counts what each one leaves."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._shape, self._motion = list(shape_rules(task)), list(motion_rules(task))
        texts = ["distinct frames and end-effectors", *(rule.text for rule in self._shape)]
        if task.sliders:
            where = " on the frame" if task.sliders_on_frame else ""
            texts.append(f"with up to {task.sliders} slider{'s' * (task.sliders > 1)}{where}")
        self._texts = [*texts, *(rule.text for rule in self._motion), "idle links"]
        self._chains, self._pairs = [0] * len(self._texts), [0] * len(self._texts)
        self._reached: set[int] = set()

    def sift(self, chains: Iterable[ChainRecord]) -> Iterator[Candidate]:
        for chain in chains:
            self._reached.clear()
            facts = Facts(chain, self._task)
            left = self._apply(facts, self._shape, 0, self._counted(0, facts.pairs()))
            step = len(self._shape) + bool(self._task.sliders)
            for own, choices in facts.placings(left) if self._task.sliders else [(facts, left)]:
                if self._task.sliders:
                    self._counted(step, choices)
                found = [own.candidate(*pair) for pair in self._apply(own, self._motion, step, choices)]
                self._counted(-1, [candidate for candidate in found if candidate.idle_links])
                yield from found

    def steps(self) -> list[FunnelStep]:
        """Each rule's step, and last the candidates among those left that have idle links."""
        return list(map(FunnelStep, self._texts, self._chains, self._pairs))

    def _apply(self, facts: Facts, rules: list[PairRule], before: int, left: list[Pair]) -> list[Pair]:
        for step, (_, holds) in enumerate(rules, before + 1):
            left = self._counted(step, [pair for pair in left if holds(facts, *pair)])
        return left

    def _counted(self, step: int, left: list[Item]) -> list[Item]:
        # A chain counts once, however many of its placings are left.
        if left and step not in self._reached:
            self._reached.add(step)
            self._chains[step] += 1
        self._pairs[step] += len(left)
        return left


def simplicity(candidate: Candidate) -> int:
    """The Add-links, with a candidate that cannot be driven last."""
    add_links = candidate.add_links
    return _UNDRIVEN if add_links is None else add_links


def _by_add_links(candidates: Iterable[Candidate]) -> Iterator[Candidate]:
    """A stable sort. Those without Add-links pass at once, and the rest wait in temporary files."""
    with ExitStack() as stack:
        waiting: dict[int, IO[bytes]] = {}
        for (rank, _), run in groupby(
            candidates, key=lambda candidate: (simplicity(candidate), candidate.id)
        ):
            if rank == 0:
                yield from run
                continue
            if rank not in waiting:
                waiting[rank] = stack.enter_context(SpooledTemporaryFile(_SPOOL_BYTES))
            while some := list(islice(run, _AT_ONCE)):
                pickle.dump(some, waiting[rank])
        for _, file in sorted(waiting.items()):
            end = file.tell()
            file.seek(0)
            while file.tell() < end:
                yield from pickle.load(file)
