"""From a skeleton and the places of its points to a mechanism."""

import math
from collections.abc import Sequence

from catalog.mechanisms.mechanism import Input, Mechanism, Point, Slider
from catalog.synthesis.sketching.skeleton import Skeleton

# The length of a typical bar. Whole coordinates at this scale are easy to read and to edit.
_BAR = 100


def dimensioned(skeleton: Skeleton, places: Sequence[Point], title: str) -> Mechanism:
    """Joint k of the chain becomes the pin Jk or the slider Sk. The end-effector's traced point is P."""
    placed = [point for point in range(skeleton.points) if point not in skeleton.inline]
    left = min(places[point][0] for point in placed)
    at = {p: (float(round(_BAR * (places[p][0] - left))), float(round(_BAR * places[p][1]))) for p in placed}
    for point, (first, second) in skeleton.inline.items():
        at[point] = (at[first][0] + at[second][0]) / 2, (at[first][1] + at[second][1]) / 2
    names = [f"{'S' if p in skeleton.sliders else 'J'}{p + 1}" for p in range(len(skeleton.chain.joints))]
    names += (f"P{number or ''}" for number in range(len(skeleton.tips)))
    return Mechanism(
        name=title,
        frame=str(skeleton.frame),
        points={name: at[point] for point, name in enumerate(names) if point not in skeleton.sliders},
        links={str(link): tuple(names[p] for p in skeleton.pins(link)) for link in skeleton.chain.names},
        sliders={
            names[point]: Slider(
                (str(first), str(second)),
                at[skeleton.pistons.get(point, point)],
                _direction(skeleton, at, point),
            )
            for point, (first, second) in skeleton.sliders.items()
        },
        inputs=tuple(
            Input(names[skeleton.joint_of((first, second))], (str(first), str(second)))
            for first, second in skeleton.actuators
        ),
    )


def _direction(skeleton: Skeleton, at: dict[int, Point], slider: int) -> float:
    """Towards the second link, so that a positive input extends a cylinder."""
    start, end = skeleton.line_of(slider)
    # Rounded, as the last digit of an arc tangent differs between machines.
    return round(math.degrees(math.atan2(at[end][1] - at[start][1], at[end][0] - at[start][0])), 9)
