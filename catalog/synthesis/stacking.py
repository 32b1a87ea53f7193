"""Designs whose parts can be stacked in layers."""

from collections.abc import Mapping
from dataclasses import replace

from catalog.cad import parts
from catalog.errors import InputError
from catalog.kinematics.motion.motion import solve
from catalog.mechanisms.mechanism import Input, Mechanism
from catalog.synthesis.design import Design, with_ranges
from catalog.synthesis.target import Target
from catalog.synthesis.values import brief, number

SIZES = ("width", "hole", "clearance", "thickness", "head", "head_height", "nut_height")


def checked_sizes(stackable: object) -> dict[str, float]:
    """The sizes of the parts. A slip in them shows now, on a plain crank, and not in each design."""
    given = stackable if isinstance(stackable, Mapping) else {}
    if (given is not stackable and stackable is not True) or not given.keys() <= set(SIZES):
        raise InputError(
            f"give True, or some of {', '.join(SIZES)}, not {brief(stackable)}.", option="stackable"
        )
    sizes = {name: number(name, value) for name, value in given.items() if value is not None}
    if "width" in sizes:
        crank = Mechanism(
            frame="frame",
            points={"O": (0, 0), "A": (10 * abs(sizes["width"]) or 1, 0)},
            links={"frame": ("O",), "crank": ("O", "A")},
            inputs=(Input("O", ("frame", "crank")),),
        )
        parts.parts(crank, **sizes)
    return sizes


def roomy(target: Target, width: float) -> Target:
    """The target with a default `shortest` of at least a bar's width."""
    if target.limits.shortest is not None or not target.rules.shortest < width < target.rules.longest:
        return target
    return replace(target, limits=replace(target.limits, shortest=width))


def stacks(design: Design, target: Target, sizes: Mapping[str, float]) -> bool:
    # Every mix of several inputs would take seconds, so those are checked along their cycle.
    rows = design.course.rows if design.course else design.inputs
    subject = solve(design.mechanism, rows) if len(design.drives) > 1 else with_ranges(design, target)
    return parts.stacks(subject, simple=False, **sizes)
