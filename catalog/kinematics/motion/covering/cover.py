"""Which method finds a workspace."""

from catalog._native import compile_ahead
from catalog.kinematics.motion.covering.cells import flood
from catalog.kinematics.motion.covering.flooding import flooded
from catalog.kinematics.motion.covering.lines import Travel
from catalog.kinematics.motion.covering.region import Cover
from catalog.kinematics.motion.covering.search import sheeted
from catalog.kinematics.motion.covering.survey import draws_curve, survey_lines
from catalog.kinematics.motion.covering.walks import climb, wander
from catalog.kinematics.solver.branch import Branch
from catalog.kinematics.solver.sampling import sample_motion
from catalog.kinematics.solver.tracing import trace_motion

# Cells along the diagonal. A pose is cheaper with two inputs, and the finer grid shows smaller holes.
_ROUGH, _USUAL, _FINE = 120, 250, 600
_LOCKS_ROUGHLY = 1e-4


def cover(branch: Branch, point: str, *, rough: bool = False) -> Cover:
    """A `rough` one is for a small picture."""
    inputs = len(branch.home)
    # An open chain has no locks, and sheets show its smallest holes.
    if branch.stages and inputs > 1:
        compile_ahead(trace_motion, sample_motion, flood, wander, climb)
        survey = list(survey_lines(Travel(branch, point, _LOCKS_ROUGHLY)))
        across = _ROUGH if rough else _FINE if inputs == 2 else _USUAL
        if not draws_curve(survey) and (found := flooded(survey, across, rough=rough)):
            return found
    return sheeted(list(survey_lines(Travel(branch, point))), rough=rough)
