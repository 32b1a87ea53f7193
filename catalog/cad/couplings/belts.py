"""Pulleys, and the belt round them. Its shape is fixed in the carrier."""

import cmath
import math

import numpy as np
import shapely

from catalog.cad.couplings.element import Element, Elements, disc
from catalog.cad.plates import Piece, xy
from catalog.cad.sizes import Sizes
from catalog.cad.travel import Travel

# Half a belt's thickness, in widths of a bar.
_THIN = 0.05
_ARC = 48


def add_belts(found: Elements, travel: Travel, sizes: Sizes) -> None:
    mechanism = travel.mechanism
    for name, belt in mechanism.belts.items():
        key, radii = f"belts.{name}", belt.pitch_radii(mechanism)
        near, far = (complex(*mechanism.points[centre]) for centre in belt.centres)
        pulleys = [disc("pulley", key, *own) for own in zip(belt.links, (near, far), radii, strict=True)]
        # The far radius counts as negative where the belt goes round it the other way.
        first, second = radii[0], -radii[1] if belt.crossed else radii[1]
        angle, towards = (
            math.acos(min(max((first - second) / abs(far - near), -1), 1)),
            cmath.phase(far - near),
        )
        round_near = np.linspace(angle, math.tau - angle, _ARC)
        round_far = round_near[::-1] if belt.crossed else np.linspace(-angle, angle, _ARC)
        arcs = (
            near + first * np.exp(1j * (towards + round_near)),
            far + second * np.exp(1j * (towards + round_far)),
        )
        line, half = np.concatenate([*arcs, arcs[0][:1]]), _THIN * sizes.width
        length = (
            2 * abs(far - near) * math.sin(angle) + first * np.ptp(round_near) + radii[1] * np.ptp(round_far)
        )
        cover = tuple(Piece((complex(a[-1]), complex(b[0])), half) for a, b in (arcs, arcs[::-1]))
        outline = shapely.LineString(xy(line)).buffer(half, quad_segs=2)
        facts = {"length": float(length)}
        band = Element(
            "belt", key, belt.carrier(mechanism), outline, cover, shapely.Polygon(), line, None, facts
        )
        found.each.extend([*pulleys, band])
        found.mates.extend((pulley, band) for pulley in pulleys)
        if belt.teeth:
            for pulley, teeth in zip(pulleys, belt.teeth, strict=True):
                pulley.facts = {"teeth": teeth, **pulley.facts}
            size = "" if belt.is_sized else " With no `pitch`, their size is only nominal too."
            found.notices.append(
                f"The pulleys of {key} are cut as plain discs, since their teeth depend on the make of belt "
                f"or chain. Buy toothed ones for their places.{size}"
            )
