"""Gears and racks, with their teeth in phase.

A link has one wheel for each centre and size, however many others that meshes with. The first wheel of a
train has a tooth at its first mesh, and each other wheel is turned to suit one that is already set.
"""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from catalog.cad.couplings.element import Element, Elements, band_cover, circle, disc, polygon
from catalog.cad.couplings.involutes import DEDENDUM, Form, external_outline, internal_outline, rack_outline
from catalog.cad.plates import Piece
from catalog.cad.sizes import Sizes
from catalog.cad.travel import Travel
from catalog.mechanisms.joints.rack import Rack

_PINION_TEETH = 20
_FEWEST_TEETH, _MOST_TEETH = 5, 2000
# In modules. The backlash is the clearance, within these bounds.
_BACKLASH = (0.04, 0.15)
# In modules: pitch radii that differ only as a sketch is rounded, and teeth that are out of phase as little.
_SAME, _IN_PHASE = 0.015, 0.02


@dataclass(eq=False)
class _Wheel:
    key: str
    link: str
    centre: complex
    teeth: int
    form: Form
    is_ring: bool
    meshes: list[tuple[str, "_Wheel", complex]] = field(default_factory=list)
    """The key, the mate and the pitch point of each."""
    phase: float | None = None
    """The direction of the middle of a tooth."""

    @property
    def radius(self) -> float:
        return self.teeth * self.form.module / 2

    def past_tooth(self, at: complex) -> float:
        """How far a place is from the middle of a tooth, anticlockwise, in teeth."""
        return self.teeth * (cmath.phase(at - self.centre) - (self.phase or 0)) / math.tau


def add_gears(found: Elements, travel: Travel, sizes: Sizes) -> None:
    mechanism = travel.mechanism
    wheels: list[_Wheel] = []

    def wheel(
        key: str, link: str, centre: str, radius: float, teeth: int | None, angle: float, ring: bool
    ) -> _Wheel:
        at, pressure = complex(*mechanism.points[centre]), math.radians(angle)
        for own in wheels:
            alike = (own.link, own.teeth, own.form.pressure, own.is_ring) == (
                link,
                teeth or own.teeth,
                pressure,
                ring,
            )
            if alike and abs(own.centre - at) + abs(own.radius - radius) < _SAME * own.form.module:
                return own
        module = 2 * radius / (teeth := teeth or _PINION_TEETH)
        backlash = min(max(sizes.clearance, _BACKLASH[0] * module), _BACKLASH[1] * module)
        wheels.append(_Wheel(key, link, at, teeth, Form(module, pressure, backlash), ring))
        return wheels[-1]

    pairs = []
    for name, gear in mechanism.gears.items():
        key, at = f"gears.{name}", gear.pitch_point(mechanism)
        first, second = (
            wheel(
                key,
                link,
                centre,
                radius,
                teeth,
                gear.pressure_angle,
                gear.internal and teeth == max(gear.teeth),
            )
            for link, centre, radius, teeth in zip(
                gear.links, gear.centres, gear.pitch_radii(mechanism), gear.teeth, strict=True
            )
        )
        first.meshes.append((key, second, at))
        second.meshes.append((key, first, at))
        pairs.append((first, second))
    pinions = {
        name: wheel(
            f"racks.{name}",
            rack.links[0],
            rack.centre,
            rack.pitch_radius(mechanism),
            rack.teeth,
            rack.pressure_angle,
            False,
        )
        for name, rack in mechanism.racks.items()
    }
    _set_phases(wheels, found.notices)
    elements = {own: _element(own, sizes, found) for own in wheels}
    found.each.extend(elements.values())
    found.mates.extend((elements[first], elements[second]) for first, second in pairs)
    for name, own in pinions.items():
        rack = mechanism.racks[name]
        found.each.append(bar := _rack(f"racks.{name}", rack, own, travel, sizes, found))
        found.mates.append((elements[own], bar))
        elements[own].marks.append(_mark(own, rack.pitch_point(mechanism), sizes))


def _set_phases(wheels: list[_Wheel], notices: list[str]) -> None:
    missed = {}
    for start in wheels:
        if start.phase is not None:
            continue
        start.phase = cmath.phase(start.meshes[0][2] - start.centre) if start.meshes else 0.0
        for own in (reached := [start]):
            for key, mate, at in own.meshes:
                # A tooth meets a gap. Across an external mesh, anticlockwise is the other way.
                wanted = 0.5 + own.past_tooth(at) * (1 if own.is_ring or mate.is_ring else -1)
                miss = (mate.past_tooth(at) - wanted + 0.5) % 1 - 0.5
                if mate.phase is None:
                    mate.phase = math.tau * miss / mate.teeth
                    reached.append(mate)
                elif math.pi * abs(miss) > _IN_PHASE:
                    missed[key] = abs(miss)
    for key, miss in missed.items():
        notices.append(
            f"{key} cannot be put together: the other meshes leave its teeth {miss:.2f} of a tooth out of "
            "phase. Move a centre, or change the teeth. For evenly spaced planets, the teeth of the sun and "
            "the ring must add up to a multiple of their number."
        )


def _element(wheel: _Wheel, sizes: Sizes, found: Elements) -> Element:
    key, link, centre, teeth, form = wheel.key, wheel.link, wheel.centre, wheel.teeth, wheel.form
    radius, depth, turn = wheel.radius, DEDENDUM * form.addendum, cmath.rect(1, wheel.phase or 0)
    toothed = all(
        _FEWEST_TEETH <= each.teeth <= _MOST_TEETH for each in (wheel, *(m for _, m, _ in wheel.meshes))
    )
    if not toothed:
        found.faults[f"{key}.teeth"] = (
            f"a wheel to cut has {_FEWEST_TEETH} to {_MOST_TEETH:,} teeth. "
            "Give the real counts, not only their ratio."
        )
        depth = 0
    if wheel.is_ring:
        inner, tips, rim = (
            circle(centre, radius),
            radius - depth,
            radius + depth + _back(form, sizes) if toothed else 1.1 * radius,
        )
        if toothed:
            edge = internal_outline(teeth, form, [mate.teeth for _, mate, _ in wheel.meshes])
            inner, tips = centre + turn * cmath.rect(1, math.pi / teeth) * edge, float(abs(edge).min())
        outer = circle(centre, rim)
        cover = band_cover(circle(centre, (tips + rim) / 2), (rim - tips) / 2)
        solid = polygon(outer, circle(centre, radius + depth))
        element = Element(
            "ring", key, link, polygon(outer, inner), cover, solid, circle(centre, radius), centre
        )
    elif toothed:
        outline, solid = (
            polygon(centre + turn * external_outline(teeth, form)),
            polygon(circle(centre, radius - depth)),
        )
        cover = (Piece((centre,), radius + form.addendum),)
        element = Element("gear", key, link, outline, cover, solid, circle(centre, radius), centre)
        if teeth < round(form.fewest_teeth):
            cure = f"{round(form.fewest_teeth)} teeth or more, or " if form.fewest_teeth < _MOST_TEETH else ""
            found.notices.append(
                f"The {teeth} teeth of {link} are undercut, which weakens them and shortens their contact. "
                f"Give it {cure}a greater pressure_angle."
            )
    else:
        element = disc("gear", key, link, centre, radius)
    element.facts = {"teeth": teeth, "pitch_diameter": 2 * radius, **_facts(form)}
    element.marks = [_mark(wheel, at, sizes) for _, _, at in wheel.meshes]
    return element


def _rack(key: str, rack: Rack, pinion: _Wheel, travel: Travel, sizes: Sizes, found: Elements) -> Element:
    """Long enough for the travel, with two teeth to spare at each end."""
    mechanism, form = travel.mechanism, pinion.form
    at, along, pitch = rack.pitch_point(mechanism), rack.direction(mechanism), math.pi * form.module
    origin = at - along * pitch * ((pinion.past_tooth(at) + 0.5) % 1 - 0.5)
    reach = ((travel.seen(rack.carrier(mechanism), [at], rack.links[1]) - origin) / along).real
    spare = max(2 * pitch, 1.5 * sizes.width, pinion.radius * (1.5 if len(travel) == 1 else 0))
    first, last = math.floor((reach.min() - spare) / pitch), math.ceil((reach.max() + spare) / pitch)
    floor, ends = -DEDENDUM * form.addendum, pitch * np.array([first, last])
    edge = ends + 0j
    if last - first > _MOST_TEETH:
        found.faults[key] = f"it would have over {_MOST_TEETH:,} teeth. Give the input a shorter range."
    else:
        edge = rack_outline(first, last, form)
    back = ends[::-1] + 1j * (floor - _back(form, sizes))

    def placed(*runs: np.ndarray) -> np.ndarray:
        return np.asarray(origin + along * np.concatenate(runs))

    cover = (Piece(tuple(placed(back, ends + 1j * form.addendum).tolist()[::-1]), 0),)
    solid, facts = polygon(placed(ends + 1j * floor, back)), {"teeth": last - first, **_facts(form)}
    element = Element(
        "rack", key, rack.links[1], polygon(placed(edge, back)), cover, solid, placed(ends), None, facts
    )
    element.marks.append(at - 1j * along * _behind_teeth(form, sizes))
    return element


def _back(form: Form, sizes: Sizes) -> float:
    """The width of a ring or a rack behind its teeth."""
    return max(sizes.width, 2 * form.module)


def _mark(wheel: _Wheel, at: complex, sizes: Sizes) -> complex:
    outwards = (at - wheel.centre) / wheel.radius
    return at + (1 if wheel.is_ring else -1) * _behind_teeth(wheel.form, sizes) * outwards


def _behind_teeth(form: Form, sizes: Sizes) -> float:
    return DEDENDUM * form.addendum + sizes.width / 4


def _facts(form: Form) -> dict[str, float]:
    return {"module": form.module, "pressure_angle": math.degrees(form.pressure), "backlash": form.backlash}
