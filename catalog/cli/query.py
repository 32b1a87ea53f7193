"""The options of `pairs` and `select`, and of a query that may be either of them or a `list`."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalog.analysis.record import ChainRecord
from catalog.chains.chain import Chain
from catalog.cli.options import (
    Dof,
    Fractionated,
    Limit,
    Links,
    MultipleJoints,
    Sliders,
    family_of,
    multiple_joints_value,
    option_group,
    with_filters,
)
from catalog.errors import InputError
from catalog.selection.candidate import Candidate
from catalog.selection.overlay import overlaid
from catalog.selection.task import PairFilter, Task
from catalog.store.filters import ChainFilter

if TYPE_CHECKING:
    from catalog.store.catalog import Catalog


@dataclass(frozen=True, slots=True)
class Query:
    links: int | None = None
    dof: int | None = None
    fractionated: bool = False
    multiple_joints: str | None = None
    where: ChainFilter = ChainFilter()  # noqa: RUF009 - immutable
    pair: PairFilter = PairFilter()  # noqa: RUF009 - immutable
    limit: int | None = None
    task: str | None = None
    sliders: int | None = None
    sliders_on_frame: bool = False

    def results(self, db: "Catalog") -> Iterator[ChainRecord | Candidate]:
        """What `select` would give if there is a task, `pairs` if there is a pair filter, and else `list`."""
        from catalog.selection.search import select

        if self.task is not None:
            return islice(select(db, self.applied_to(self.task)), self.limit)
        if self.pair != PairFilter() or self.sliders_on_frame:
            return self.pairs(db)
        return db.chains(**self._family(), where=self.where, limit=self.limit, sliders=self.sliders or 0)

    @property
    def suits_one_chain(self) -> bool:
        """Whether it asks only for slider placings and sub-chains, which one chain can give too."""
        rest = replace(self, sliders=None, limit=None, where=replace(self.where, contains=()))
        return rest == Query() and (self.sliders is not None or bool(self.where.contains))

    def results_of(self, db: "Catalog", chain: Chain) -> Iterator[ChainRecord]:
        """One chain with its matches, or its placings."""
        from catalog.analysis.containment import find_subchain
        from catalog.analysis.slider_record import pinned_record, slider_records

        record = pinned_record(chain)
        for part in map(db._part, self.where.contains):
            if (match := find_subchain(record, part)) is None:
                raise InputError(f"The chain does not contain {getattr(part, 'id', None) or part}.")
            record.matches += (match,)
        return islice(slider_records(record, self.sliders) if self.sliders else [record], self.limit)

    def pairs(self, db: "Catalog") -> Iterator[Candidate]:
        from catalog.selection.search import pairs

        where, pair = self._on_candidates()
        found = pairs(db, **self._family(), where=where, pair=pair, **self._sliders(Task()))
        return islice(found, self.limit)

    def applied_to(self, source: str | None) -> Task:
        """The task of this name or file, if any, with each option that was given in place of its own rule."""
        from catalog.formats.task_file import read_task

        task = Task() if source is None else read_task(source)
        where, pair = self._on_candidates()
        given = self.multiple_joints
        return replace(
            task,
            links=task.links if self.links is None else (self.links,),
            dof=task.dof if self.dof is None else self.dof,
            fractionated=task.fractionated or self.fractionated,
            multiple_joints=task.multiple_joints if given is None else multiple_joints_value(given),
            chain=overlaid(task.chain, where),
            pair=overlaid(task.pair, pair),
            **self._sliders(task),
        )

    def _sliders(self, task: Task) -> dict[str, Any]:
        most = task.sliders if self.sliders is None else self.sliders
        if self.sliders_on_frame and self.sliders is None and not most:
            raise InputError("needs the most sliders too, such as --sliders 1.", option="--sliders-on-frame")
        return {"sliders": most, "sliders_on_frame": task.sliders_on_frame or self.sliders_on_frame}

    def _family(self) -> dict[str, Any]:
        return asdict(family_of(self.links, self.dof, self.fractionated, self.multiple_joints))

    def _on_candidates(self) -> tuple[ChainFilter, PairFilter]:
        """Among candidates, the Add-links that matter are the candidate's and not its chain's."""
        return (
            replace(self.where, add_links=None, max_add_links=None),
            replace(self.pair, add_links=self.where.add_links, max_add_links=self.where.max_add_links),
        )


def _option(*flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, rich_help_panel="Frame and end-effector", **settings)


Connectivity = Annotated[
    int | None, _option(min=1, max=3, metavar="1|2|3", help="Their relative degrees of freedom.")
]
FrameDegree = Annotated[str | None, _option(metavar="RANGE", help="Joints on the frame: 3, 3+ or 2-4.")]
EffectorDegree = Annotated[str | None, _option(metavar="RANGE", help="Joints on the end-effector.")]
Adjacent = Annotated[bool | None, _option("--adjacent/--not-adjacent", help="Whether they share a joint.")]
SharedLoop = Annotated[
    bool | None, _option("--shared-loop/--no-shared-loop", help="Whether they share a minimum loop.")
]
IdleLinks = Annotated[
    bool | None,
    _option("--idle-links/--no-idle-links", help="Whether links that do no work are allowed."),
]
SlidersOnFrame = Annotated[bool, _option("--sliders-on-frame", help="Keep sliders at joints of the frame.")]
TaskOption = Annotated[str | None, typer.Option("--task", metavar="TASK", help="The candidates of a task.")]


def _degrees(link: str, text: str | None) -> dict[str, int | None]:
    if text is None:
        return {}
    match = re.fullmatch(r"([0-9]{1,3})(?:(\+)|-([0-9]{1,3}))?", text.strip())
    if match is None:
        raise InputError(
            f"takes a number of joints or a range: 3, 3+ or 2-4, not {text!r}.", option=f"--{link}-degree"
        )
    least, open_ended, most = match.groups()
    return {
        f"{link}_min_degree": int(least),
        f"{link}_max_degree": None if open_ended else int(most or least),
    }


@with_filters
def _filtered_query(
    links: Links = None,
    dof: Dof = None,
    fractionated: Fractionated = False,
    multiple_joints: MultipleJoints = None,
    sliders: Sliders = None,
    connectivity: Connectivity = None,
    frame_degree: FrameDegree = None,
    effector_degree: EffectorDegree = None,
    adjacent: Adjacent = None,
    shared_loop: SharedLoop = None,
    idle_links: IdleLinks = None,
    sliders_on_frame: SlidersOnFrame = False,
    limit: Limit = None,
    *,
    where: ChainFilter,
) -> Query:
    degrees: dict[str, Any] = _degrees("frame", frame_degree) | _degrees("effector", effector_degree)
    pair = PairFilter(
        connectivity=connectivity,
        adjacent=adjacent,
        share_minimum_loop=shared_loop,
        idle_links=idle_links,
        **degrees,
    )
    return Query(
        links, dof, fractionated, multiple_joints, where, pair, limit, None, sliders, sliders_on_frame
    )


with_pair_options = option_group("query", _filtered_query)


@with_pair_options
def _any_query(task: TaskOption = None, *, query: Query) -> Query | None:
    query = replace(query, task=task)
    return None if query == Query() else query


with_query = option_group("query", _any_query)
