"""Printing candidates."""

from collections.abc import Callable, Iterable

from catalog.analysis.record import ChainRecord
from catalog.chains.chain import joint_text
from catalog.cli.output import print_rows
from catalog.cli.summary import asked_columns, links_text
from catalog.selection.candidate import CANDIDATE_FIELDS, Candidate
from catalog.selection.task import Task


def print_candidates(candidates: Iterable[Candidate], output_format: str, task: Task) -> int:
    """The task decides which columns there are."""
    asked = asked_columns(task.chain, task.sliders)
    columns: dict[str, Callable[[Candidate], object]] = {
        "Chain": lambda candidate: candidate.id,
        "Frame": lambda candidate: candidate.frame,
        "End-effector": lambda candidate: candidate.effector,
        "Connectivity": lambda candidate: candidate.connectivity,
        "Add-links": lambda candidate: candidate.add_links,
        **{heading: _of_its_chain(cell) for heading, cell in asked.items()},
    }
    fields = [*CANDIDATE_FIELDS]
    if task.actuators is None:
        columns["Joints"] = lambda candidate: str(candidate.chain)
    else:
        columns["Actuators"] = _actuators
        if task.pair.idle_links is not False:
            columns["Idle links"] = _idle_links
        fields += ["has_valid_actuators", "actuations", "idle_links"]
    fields += map(str.lower, asked)
    return print_rows(candidates, output_format, record=Candidate.to_dict, fields=fields, columns=columns)


def _of_its_chain(cell: Callable[[ChainRecord], object]) -> Callable[[Candidate], object]:
    return lambda candidate: cell(candidate.chain)


def _idle_links(candidate: Candidate) -> str:
    """Those of the actuators that are shown."""
    shown = links_text(candidate.actuations[0].idle_links if candidate.actuations else ())
    return f"{shown}  (none with other actuators)" if shown and not candidate.idle_links else shown


def _actuators(candidate: Candidate) -> str:
    if not candidate.actuations:
        return "no valid choice"
    best, *others = candidate.actuations
    return " ".join(map(joint_text, best.actuators)) + (f"  (and {len(others)} more)" if others else "")
