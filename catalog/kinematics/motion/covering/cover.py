"""Which method finds a workspace."""

from catalog.kinematics.motion.covering.flooding import flooded
from catalog.kinematics.motion.covering.lines import Travel
from catalog.kinematics.motion.covering.region import Cover
from catalog.kinematics.motion.covering.search import sheeted
from catalog.kinematics.motion.covering.survey import draws_curve, survey_lines
from catalog.kinematics.solver.branch import Branch

# Cells along the diagonal. A pose is cheaper with two inputs, and the finer grid shows smaller holes.
_ROUGH, _USUAL, _FINE = 150, 300, 600


def cover(branch: Branch, point: str, *, rough: bool = False) -> Cover:
    """A `rough` one is for a small picture."""
    travel = Travel(branch, point)
    survey = list(survey_lines(travel))
    # An open chain has no locks, and sheets show its smallest holes.
    if len(branch.stages) and not draws_curve(survey):
        found = flooded(survey, _ROUGH if rough else _FINE if travel.inputs == 2 else _USUAL)
        if found is not None:
            return found
    return sheeted(survey, rough=rough)
