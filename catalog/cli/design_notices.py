"""What the table of designs does not show: a poor fit, a winner that is hard to build, and what was tuned."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalog.cli.output import print_table
from catalog.mechanisms.mechanism import Mechanism
from catalog.synthesis.design import Design, error_text, error_unit, rounded_text, significant
from catalog.synthesis.judge import outline_miss
from catalog.synthesis.target import Target

_FAR, _POOR, _POOR_DEGREES = 0.25, 0.03, 3
# Laser-cut and printed parts have holes about this share of a small linkage's size off.
_USUAL_SCATTER, _FAR_BETTER, _FAR_WORSE = 1e-3, 0.8, 5
_FAR_MOVE = 0.1
_log = logging.getLogger("catalog")


def warn_of_fit(best: Design, target: Target) -> None:
    good_enough, function = target.good_enough, target.kind == "function"
    size = float(np.ptp(target.rows[:, 1])) if function else target.size
    more = "fewer holds" if best.start else "more links"
    if not function and best.error > max(_FAR * size, good_enough or 0):
        _log.warning(
            "Even the best design is far from the target. The limits may keep it from reaching there."
        )
    elif good_enough is not None and best.built_error > good_enough:
        how = " as built" * bool(target.scatter)
        advice = f"Try {more} or more --seconds."
        if best.error <= good_enough:
            advice = "On paper the best is, so it takes truer holes or a wider tolerance."
        _log.warning("No design is within the tolerance of %g%s. %s", good_enough, how, advice)
    elif good_enough is None and best.error > (_POOR_DEGREES if error_unit(best, target) else _POOR * size):
        _log.warning("Even the best is a poor fit. Try %s, more --seconds or easier limits.", more)


def mention_building(designs: Sequence[Design], target: Target) -> None:
    """What the order does not show: a winner that can lock, carries its outline askew, or is touchy."""
    best = designs[0]
    if best.locks_in_strokes:
        _log.warning(
            "The best design locks at some mix of its inputs, away from its duty. "
            "To rule that out, give the limit stroke_transmission, such as 10."
        )
    if (miss := outline_miss(best, target)) > max(_FAR_WORSE * best.error, 1e-6 * target.size):
        _log.warning(
            "The best design's outline is up to %.3g from where the poses put it, as its turn is a little "
            "off. A smaller tolerance asks for better.",
            miss,
        )
    if target.scatter or target.loads is not None:
        return
    scatter = significant(_USUAL_SCATTER * target.size, 1)
    built = [replace(design, scatter=scatter) for design in designs]
    better = min(built, key=lambda design: design.built_error)
    if better.built_error < _FAR_BETTER * built[0].built_error:
        _log.info(
            "With holes %g off, design %d would miss by %.2g as built, and design 1 by %.2g. "
            "Give --scatter to search for the best as built.",
            scatter,
            built.index(better) + 1,
            better.built_error,
            built[0].built_error,
        )


def tell_changes(design: Design, target: Target, *, printed: bool) -> None:
    """Beside a format for programs, which has these as fields, they are notices."""
    before, moved = design.before, design.moved
    lines = [
        f"{name} before: {error_text(before, target, built=built) if before else 'none, as it locks'}. "
        f"After: {error_text(design, target, built=built)}."
        for name, built in (("Error", False), ("Error as built", True))[: 1 + bool(target.scatter)]
    ]
    if before and before.capacity is not None and design.capacity is not None:
        lines.append(
            f"Capacity before: {rounded_text(before.capacity)}. After: {rounded_text(design.capacity)}."
        )
    start, now = design.start or design.mechanism, design.mechanism
    for name, slider in start.sliders.items():
        if abs(turn := math.remainder(now.sliders[name].angle - slider.angle, 360)) > 1e-6:
            lines.append(f"{name} turned by {turn:.3g}°.")
    for (joint, _), old, new in zip(start.inputs, start.ranges, now.ranges, strict=False):
        if old and new and not np.allclose(old, new):
            lines.append(f"The range of {joint} is now {new[0]:.4g} to {new[1]:.4g}.")
    if not printed or not moved:
        moves = ", ".join(f"{name} by {distance:.3g}" for name, distance in moved.items())
        lines.append(f"Moved: {moves}." if moved else "No point moved.")
    for text in lines:
        (print if printed else _log.info)(text)
    if printed and moved:
        digits = 4 - math.floor(math.log10(start.size))

        def place(mechanism: Mechanism, name: str) -> str:
            return ", ".join(f"{round(value, digits) + 0:.12g}" for value in mechanism.points[name])

        rows = [[name, significant(moved[name], 3), place(start, name), place(now, name)] for name in moved]
        print_table(["Point", "Moved by", "From", "To"], rows)
    if target.limits.move is None and max(moved.values(), default=0) > _FAR_MOVE * start.size:
        _log.info("Some points moved far. To keep nearer to your design, give --move, --hold or a tolerance.")
