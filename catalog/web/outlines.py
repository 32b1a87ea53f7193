"""A target's outline, as a design carries it."""

from typing import Any

import numpy as np

from catalog import Design, Target
from catalog.synthesis.fit import zero_direction
from catalog.synthesis.judge import bare, outline_miss
from catalog.synthesis.regions import corners, places_of, rows_of
from catalog.synthesis.way import Way


def carried_outline(design: Design, target: Target) -> dict[str, Any] | None:
    """The `link` that carries it, its `corners` in the sketch, and the worst `miss` of one at a pose."""
    if target.outline is None:
        return None
    link, (stations, rows) = str(design.effector), design.course or (None, design.inputs)
    turns = Way(bare(design.mechanism), rows, stations).at_rows(len(design.inputs)).angles[link]
    arms = places_of(np.array(corners(target.outline))) * np.exp(
        1j * np.radians(zero_direction(target, turns))
    )
    places = rows_of(arms) + design.mechanism.points[design.point]
    return {"link": link, "corners": places.tolist(), "miss": outline_miss(design, target)}
