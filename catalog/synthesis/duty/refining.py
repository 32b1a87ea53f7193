"""Carrying a draft over to more rows of its target."""

import numpy as np

from catalog.synthesis.duty.duty import Duty
from catalog.synthesis.duty.problem import Draft, Problem

_NUDGE = 1e-6
_ITERATIONS = 8


def with_rows(draft: Draft, known: Duty, wanted: Duty) -> Draft | None:
    """The same links with inputs for the wanted rows, among which are the known ones. None if it locks.

    The rows do not depend on each other, so all take each Gauss-Newton step at once. A step into a lock ends
    them, and leaves the rest to a descent.
    """
    if known.stations == wanted.stations:
        return draft.copy()
    longer = Draft(draft.loops, len(wanted.stations), wanted.stations.index(known.stations[draft.home]))
    longer.points[:], longer.ratings[:], longer.vector[-1] = draft.points, draft.ratings, draft.vector[-1]
    for each, column in enumerate(draft.inputs.T):
        longer.inputs[:, each] = np.interp(wanted.stations, known.stations, column)
    problem, new = Problem(draft.loops, wanted, 2, None), ~np.isin(wanted.stations, known.stations)
    last = None
    for _ in range(_ITERATIONS):
        errors = []
        for nudge in (0, *np.eye(longer.inputs.shape[1]) * _NUDGE):
            nudged = longer.copy()
            nudged.inputs += nudge
            if not problem.measure(nudged, 1e-12):
                return last
            errors.append(problem.error_parts.reshape(len(wanted.stations), -1))
        slopes = np.stack([(each - errors[0]) / _NUDGE for each in errors[1:]], axis=-1)
        steps = (np.linalg.pinv(slopes, 1e-4) @ errors[0][..., None])[new, :, 0]
        last = longer.copy()
        longer.inputs[new] -= steps.clip(-0.2, 0.2)
        if np.abs(steps).max() < 1e-11:
            break
    return longer
