"""The slow, obvious check of a stack: real outlines, bolts and spacers, moved to each pose."""

from itertools import combinations

import numpy as np
import shapely

from catalog.cad.plates import hull_of, xy


def material(part):
    shape = part.outline
    for core, radius in part.cuts():
        shape -= hull_of(core).buffer(radius)
    return shape.difference(shapely.union_all(part.windows)) if part.windows else shape


def seen(motion, link, places, by):
    """Places on one link in the sketch of another, with a row for each pose."""
    turn, other = (np.exp(1j * np.radians(motion.angles[each]))[:, None] for each in (link, by))
    shift = (motion.path_of(link, (0, 0)) - motion.path_of(by, (0, 0))) @ [1, 1j]
    return (turn * places + shift[:, None]) / other


def posed(motion, part, by):
    """A part's outline at each pose."""
    edge, *openings = (
        xy(seen(motion, part.link, np.array(ring.coords) @ [1, 1j], by))
        for ring in shapely.get_rings(material(part) if part.windows else part.outline)
    )
    holes = np.stack([shapely.linearrings(each) for each in openings], axis=1) if openings else None
    return shapely.polygons(edge, holes)


def hardware(made):
    """Each bolt's shank, head, nut and spacers, as the user is told them: pin, radius, bottom, top."""
    record, pins = made.to_dict(), {pin.name: pin for pin in made.pins}
    thick, wide = record["thickness"], record["head"] / 2
    for each in record["pins"]:
        pin, low, high = pins[each["name"]], (each["layers"][0] - 1) * thick, each["layers"][-1] * thick
        nut = each["bolt_length"] - (high - low)
        assert nut >= record["nut_height"] - 1e-9
        under, over = (record["head_height"], nut)[:: 1 if each["head"] == "below" else -1]
        yield pin, 0.495 * record["hole"], low, high
        yield pin, wide, low - under, low
        yield pin, wide, high, high + over
        yield from ((pin, wide, (layer - 1) * thick, layer * thick) for layer in each["spacers"])
    frame = made.mechanism.frame
    for hole in (hole for hole in made.shapes[frame].holes if hole.kind == "mounting" and record["mounts"]):
        pin, top = (
            made.pins[0]._replace(name=hole.name, at=hole.at, links=(frame,)),
            made.stacking.layer_of[frame],
        )
        yield pin, wide, top * thick, top * thick + record["head_height"]
        yield pin, wide, (top - 1 - record["mounts"]["spacers"]) * thick, (top - 1) * thick


def strikes(made, motion):
    """Whatever overlaps."""
    parts, layer, thick = made.shapes, made.stacking.layer_of, made.sizes.thickness
    shapes = {name: material(part) for name, part in parts.items()}
    shapely.prepare(list(shapes.values()))
    for a, b in combinations(parts, 2):
        if {parts[a].kind, parts[b].kind} == {"belt", "pulley"}:
            continue
        if (
            layer[a] == layer[b]
            and shapely.intersects(shapes[b], posed(motion, parts[a], parts[b].link)).any()
        ):
            yield a, b
    metal = [each for each in hardware(made) if each[3] - each[2] > 1e-9 * thick]

    def path(pin, by):
        return seen(motion, parts[pin.links[0]].link, pin.at, by).ravel()

    for pin, radius, low, high in metal:
        for name in (name for name in parts if low / thick + 1e-9 < layer[name] < high / thick + 1 - 1e-9):
            if shapely.dwithin(shapes[name], shapely.points(xy(path(pin, parts[name].link))), radius).any():
                yield pin.name, name
    paths = {pin: path(pin, made.mechanism.frame) for pin, *_ in metal}
    for (a, r, low, high), (b, s, bottom, top) in combinations(metal, 2):
        if (
            a != b
            and min(high, top) - max(low, bottom) > 1e-9 * thick
            and abs(paths[a] - paths[b]).min() < r + s
        ):
            yield a.name, b.name
