"""Where to put the two holes that the frame is screwed down by."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from catalog.cad.plates import Part
from catalog.cad.shapes import with_mounts
from catalog.cad.sizes import Sizes

# In widths, from the frame's longest side.
_FEET = (1.5, 3, 6, 12, 24)
_MOST_PLACES = 30


def mounted_frames(frame: Part, sizes: Sizes, head: float) -> Iterator[Part]:
    """The frame with mounting holes, best first: within its outline, and then on ever longer feet."""
    if any(hole.kind == "mounting" for hole in frame.holes):
        yield frame
        return
    if frame.cover:
        return
    pitch = max(sizes.width, 1.25 * head)
    sides = sorted(
        pairwise([*frame.core, frame.core[0]]), key=lambda ends: -round(abs(ends[1] - ends[0]) / pitch, 6)
    )
    for start, end in sides[:3]:
        along, count = pitch * (end - start) / abs(end - start), int(abs(end - start) / pitch + 1e-9)
        steps = [step for step in range(1, count) if min(step, count - step) <= _MOST_PLACES]
        free = [step for step in steps if frame.room(start + step * along) >= 0.99 * pitch - sizes.hole / 2]
        if free and free[-1] - free[0] >= 2:
            yield with_mounts(frame, [start + free[0] * along, start + free[-1] * along], sizes)
    start, end = sides[0]
    along = pitch * (end - start) / abs(end - start)
    half = max(np.floor(abs(end - start) / pitch), 2) / 2
    for reach in _FEET:
        for side in (-1j, 1j) if len(frame.core) == 2 else (-1j,):
            middle = (start + end) / 2 + side * reach * along
            yield with_mounts(frame, [complex(middle - half * along), complex(middle + half * along)], sizes)
