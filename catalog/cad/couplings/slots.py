"""What a curved slot is made of.

An open curve is a slot through a plate. A closed one with a roller is the edge of a cam. A closed one without
is a groove: a cam inside it and a ring outside, since a slot all the way round would free the middle.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from catalog.cad.couplings.element import (
    Element,
    Elements,
    band_cover,
    convex_cover,
    disc,
    largest,
)
from catalog.cad.plates import places_of, xy
from catalog.cad.sizes import Sizes
from catalog.cad.travel import Places, Travel
from catalog.mechanisms.joints.slot import Slot
from catalog.mechanisms.mechanism import Mechanism

# How far a chord may be off the curve, as a part of the curve's length.
_SAG = 2e-6
_SAMPLES = 2000
# A cam is undercut where its roller would miss the curve by this part of its radius.
_UNDERCUT = 0.01


def add_slots(found: Elements, travel: Travel, sizes: Sizes) -> None:
    mechanism = travel.mechanism
    for name, slot in mechanism.slots.items():
        key = f"slots.{name}"
        tracks = list(_tracks(key, slot, mechanism, sizes, found))
        found.each.extend(tracks)
        found.mates.extend(pairwise(tracks))
        if slot.radius:
            # The file may have a link for the roller, which carries only that point.
            own = (
                link
                for link, points in mechanism.links.items()
                if points == (slot.point,) and _turns_freely(link, mechanism)
            )
            link = next(own, slot.follower(mechanism))
            found.each.append(
                roller := disc("roller", key, link, complex(*mechanism.points[slot.point]), slot.radius)
            )
            found.mates.extend((track, roller) for track in tracks)
        for element in found.each[-1:] if slot.radius else tracks:
            element.point = slot.point


def curve_of(slot: Slot, mechanism: Mechanism) -> Places:
    """With as few corners as keep it true."""
    spline = slot.spline(mechanism)
    line = shapely.LineString(xy(spline.sample(max(_SAMPLES, 2 * len(slot.curve)))))
    corners = places_of(line.simplify(_SAG * spline.length))
    return np.append(corners[:-1], corners[0]) if slot.closed else corners


def _turns_freely(link: str, mechanism: Mechanism) -> bool:
    joints: list[tuple[str, ...]] = [each.links for each in mechanism.sliders.values()]
    joints += [each.joined(mechanism) for each in mechanism.couplings.values()]
    return link != mechanism.frame and not any(link in links for links in joints)


def _tracks(key: str, slot: Slot, mechanism: Mechanism, sizes: Sizes, found: Elements) -> Iterator[Element]:
    curve = curve_of(slot, mechanism)
    line = shapely.LineString(xy(curve))
    is_cam = slot.closed and slot.radius
    # Chords are inside the curve's bends, so there is a hair more than the roller needs.
    half = (slot.radius or sizes.hole / 2) + (0 if is_cam else sizes.clearance / 2) + 3 * _SAG * line.length
    way = line.buffer(half, quad_segs=32)
    if not line.is_simple or len(way.interiors) != bool(slot.closed):
        found.faults[f"{key}.curve"] = (
            f"a track {2 * half:.3g} wide along it runs into itself, so it cannot be cut. "
            f"Try a smaller {'radius' if slot.radius else 'hole'}."
        )
    if not slot.closed:
        plate = largest(line.convex_hull.buffer(half + (sizes.width - sizes.hole) / 2) - way)
        facts = {"width": 2 * half}
        yield Element("slot", key, slot.link, plate, convex_cover(plate), plate, curve, None, facts)
        return
    cam = largest(shapely.MultiPolygon([shapely.Polygon(each) for each in way.interiors]))
    if not cam.is_empty:
        yield Element("cam", key, slot.link, cam, convex_cover(cam), cam, curve)
        miss = shapely.distance(shapely.points(xy(curve)), cam).max() - half
        if is_cam and miss > _UNDERCUT * half:
            found.notices.append(
                f"The cam of {key} is undercut: the curve bends more tightly than the roller, which will be "
                f"up to {miss:.3g} off it. Give it a smaller radius."
            )
    if not is_cam or cam.is_empty:
        inside, rim = shapely.Polygon(way.exterior), 0.75 * sizes.width
        ring = largest(inside.buffer(2 * rim) - inside)
        cover = band_cover(places_of(inside.buffer(rim).exterior), rim)
        yield Element("groove", key, slot.link, ring, cover, ring, curve, None, {"width": 2 * half})
