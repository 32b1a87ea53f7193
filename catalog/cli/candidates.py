"""Printing candidates."""

from collections.abc import Callable, Iterable

from catalog.chains.chain import joint_text
from catalog.cli.output import print_rows
from catalog.selection.candidate import CANDIDATE_FIELDS, Candidate


def print_candidates(candidates: Iterable[Candidate], output_format: str, *, actuated: bool) -> int:
    columns: dict[str, Callable[[Candidate], object]] = {
        "Chain": lambda candidate: candidate.id,
        "Frame": lambda candidate: candidate.frame,
        "End-effector": lambda candidate: candidate.effector,
        "Connectivity": lambda candidate: candidate.connectivity,
        "Add-links": lambda candidate: candidate.add_links,
    }
    columns |= {"Actuators": _actuators} if actuated else {"Joints": lambda candidate: str(candidate.chain)}
    fields = [*CANDIDATE_FIELDS, *(("has_valid_actuators", "actuations") if actuated else ())]
    return print_rows(candidates, output_format, record=Candidate.to_dict, fields=fields, columns=columns)


def _actuators(candidate: Candidate) -> str:
    if not candidate.actuations:
        return "no valid choice"
    best, *others = candidate.actuations
    return " ".join(map(joint_text, best.actuators)) + (f"  (and {len(others)} more)" if others else "")
