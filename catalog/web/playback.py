"""The poses that the editor plays: for each input, its whole range while the others stay put."""

from typing import Any

import numpy as np

from catalog import InputError, Mechanism, solve

_STEPS = 181
# The ends stay this part of the range short of a limit.
_MARGIN = 1e-6


def sweeps(mechanism: Mechanism, route: list[list[float]]) -> list[dict[str, Any]]:
    """`route` is the inputs that the mechanism has gone through since its sketch, which decide its branch."""
    path = solve(mechanism, [[0.0] * len(mechanism.inputs), *route])
    if path.limit is not None:
        raise InputError("the mechanism locks on the way.", option="route")
    rows = path.inputs.reshape(len(path), -1)
    return [_sweep(mechanism, rows, number) for number in range(len(mechanism.inputs))]


def _sweep(mechanism: Mechanism, route: Any, number: int) -> dict[str, Any]:
    slides = mechanism.inputs[number].joint in mechanism.sliders
    stroke = mechanism.size if slides else 360.0

    def through(values: Any) -> Any:
        rows = np.tile(route[-1], (len(values), 1))
        rows[:, number] = values
        return solve(mechanism, np.vstack([route, rows]))

    def limit(towards: float) -> float | None:
        found = through([towards]).limit
        return None if found is None else float(np.atleast_1d(found)[number])

    here = route[-1, number]
    low, high = limit(min(here, 0) - stroke), limit(max(here, 0) + stroke)
    turns = low is None and high is None and not slides
    first = 0.0 if turns else -stroke if low is None else low
    last = stroke if high is None else high
    margin = 0 if turns else _MARGIN * (last - first)
    parts = np.linspace(0, 1, _STEPS)
    # Near a limit a little input moves the links a long way, so the poses crowd there.
    parts = parts if turns else (1 - np.cos(np.pi * parts)) / 2
    motion, start = through(first + margin + parts * (last - first - 2 * margin)), len(route)
    return {
        "values": motion.inputs.reshape(len(motion), -1)[start:, number].tolist(),
        "turns": turns,
        "limits": [low, high],
        "points": {name: path[start:].tolist() for name, path in motion.points.items()},
        "sliders": {
            name: np.column_stack([motion.path_of(links[1], at), angle + motion.angles[links[1]]])[
                start:
            ].tolist()
            for name, (links, at, angle) in motion.mechanism.sliders.items()
        },
    }
