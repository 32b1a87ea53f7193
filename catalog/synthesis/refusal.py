"""Why a search found nothing, or less than was asked."""

import logging
from collections.abc import Iterable

from catalog.errors import CatalogError
from catalog.synthesis.design import Design
from catalog.synthesis.judge import FAULTS, Verdict
from catalog.synthesis.limits import LIMITS
from catalog.synthesis.target import Target

DROPPED = "keep"
"""What a design breaks if the caller's own test turns it down."""


def mention_gaps(designs: list[Design], sizes: Iterable[int]) -> None:
    if missing := [str(links) for links in sizes if all(design.links != links for design in designs)]:
        logging.getLogger("catalog").info(
            "Nothing with %s links was found that keeps the limits.", " or ".join(missing)
        )


def refusal(name: str, excess: float) -> str:
    """The words for one thing that a verdict finds broken."""
    return LIMITS[name].refusal(excess) if name in LIMITS else f"{name} ({FAULTS[name]})"


def why_none(
    verdicts: list[Verdict], target: Target, *, cranks: bool = False, own: bool = False
) -> CatalogError:
    """Name the limits that the nearest miss breaks.

    `cranks` says that only the usual family was tried, and `own` that only the user's design was.
    """
    advice = f"Ease that, {'hold fewer points' if own else 'allow more links'}, or search for longer."
    if cranks and target.loads is not None:
        advice += " Only linkages with one crank were tried. For a machine with cylinders, name its task."
    if any(DROPPED in verdict.broken for verdict in verdicts):
        return CatalogError(
            "Designs keep the limits, but none of the best passes the further test, "
            "such as that its parts stack. Search for longer, or raise `shortest` to spread the pins."
        )
    rules = target.rules

    def shares(verdict: Verdict) -> dict[str, float]:
        return {
            name: excess / LIMITS[name].scale(target) if name in LIMITS else excess
            for name, excess in verdict.broken.items()
        }

    moving = [verdict for verdict in verdicts if verdict.design and verdict.broken]
    if not moving and own:
        cause = "cannot turn all the way round" if "full_turn" in verdicts[0].broken else "locks on the way"
        return CatalogError(
            f"Your design {cause}, and nothing like it was found that gets through the target's motion. "
            "Ask for less travel, or sketch it nearer to what is asked."
        )
    if not moving:
        name = "full_turn" if rules.full_turn else "transmission"
        turning = " and the input turning fully" * rules.full_turn
        return CatalogError(
            f"no linkage was found that gets through the motion with a transmission angle near "
            f"{rules.transmission:g}°{turning}. {advice}",
            key=f"limits.{'transmission' if rules.transmission > 30 else name}",
        )
    nearest = min(moving, key=lambda verdict: sum(shares(verdict).values()))
    names = sorted(nearest.broken, key=shares(nearest).__getitem__, reverse=True)
    misses = " and ".join(refusal(name, nearest.broken[name]) for name in names)
    return CatalogError(
        f"no design keeps the limits. The nearest breaks {misses}. {advice}",
        key=f"limits.{names[0]}" if names[0] in LIMITS else "limits",
    )
