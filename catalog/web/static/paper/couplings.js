// Drawing gears, belts, racks and slots in one pose.
import { svg } from "../page.js";
import { carried, degrees, distance, path, pitchRadii, placed, towards } from "./geometry.js";
import { around } from "./labels.js";
import { spline } from "./spline.js";

// Smaller teeth than this many pixels apart would only blur.
const [FINEST_TEETH, RACK_TEETH] = [5, 20];
// A tooth, as parts of the pitch along it and of the module above the pitch line.
const TOOTH = [[-0.38, -1.2], [-0.13, 1], [0.13, 1], [0.38, -1.2]];

const entries = (table) => Object.entries(table ?? {});
const times = (count) => Array.from({ length: count }, (_, n) => n);

/** The wheels of all gear pairs. One that meshes several times is there once. `phase` is the angle of a tooth, so that teeth meet gaps. */
function gearWheels(sketch) {
  const wheels = new Map();
  for (const [, gear] of entries(sketch.gears)) {
    const { radii, ways } = pitchRadii(sketch, gear);
    const pair = [0, 1].map((side) => {
      const wheel = { link: gear.links[side], centre: gear.centres[side], teeth: gear.teeth[side], radius: radii[side], ring: gear.internal && radii[side] > radii[1 - side] };
      const key = JSON.stringify([wheel.link, wheel.centre, wheel.teeth]);
      return wheels.set(key, wheels.get(key) ?? wheel).get(key);
    });
    const first = pair[0].phase === undefined && pair[1].phase !== undefined ? 1 : 0;
    pair[first].phase ??= ways[first];
    const along = ((ways[first] - pair[first].phase) * pair[first].teeth) / 360;
    pair[1 - first].phase ??= ways[1 - first] - (360 * (0.5 + (gear.internal ? along : -along))) / pair[1 - first].teeth;
  }
  return [...wheels.values()];
}

/** Teeth without a pitch give only the ratio. */
const beltRadii = (sketch, { radii, teeth, pitch, centres }) =>
  radii ?? teeth.map((count) => count * (pitch / (2 * Math.PI) || distance(...centres.map((point) => sketch.points[point])) / (teeth[0] + teeth[1]) / 2));

/** In pixels, about the wheel's centre. A ring's teeth point inwards. */
function rim(radius, teeth, ring) {
  const module = (2 * radius) / teeth;
  const circle = (r) => `M${r} 0A${r} ${r} 0 1 0 ${-r} 0A${r} ${r} 0 1 0 ${r} 0Z`;
  const toothed = Math.PI * module > FINEST_TEETH && Number.isFinite(module);
  const corners = toothed && times(teeth).flatMap((n) => TOOTH.map(([along, up]) => towards([0, 0], (360 * (n + along)) / teeth, radius + (ring ? -up : up) * module)));
  return (toothed ? `M${path(corners)}Z` : circle(radius)) + (ring ? circle(radius + 7 + (toothed ? 1.5 * module : 0)) : "");
}

/** A closed curve, moved towards its inside. */
function inset(places, by) {
  const area = places.reduce((sum, [x, y], n) => sum + places.at(n - 1)[0] * y - places.at(n - 1)[1] * x, 0);
  return places.map((place, n) => towards(place, degrees(places.at(n - 1), places[(n + 1) % places.length]) + 90 * Math.sign(area), by));
}

/** Places that the wheels and slots of a sketch reach to. */
export function extentOf(sketch) {
  const wheels = [
    ...gearWheels(sketch), ...entries(sketch.racks).map(([, { centre, at }]) => ({ centre, radius: distance(sketch.points[centre], at) })),
    ...entries(sketch.belts).flatMap(([, belt]) => beltRadii(sketch, belt).map((radius, side) => ({ centre: belt.centres[side], radius }))),
  ];
  return [...wheels.flatMap(({ centre, radius }) => times(4).map((n) => towards(sketch.points[centre], 90 * n, radius))), ...entries(sketch.slots).flatMap(([, { curve }]) => curve)];
}

/** `item` makes a group that can be picked, and `marks` gives its classes, as in `linkage`. */
export function couplings(sketch, toScreen, pose, { sweep, item, marks }) {
  const scale = distance(toScreen([0, 0]), toScreen([1, 0]));
  const at = (point) => toScreen((pose?.points ?? sketch.points)[point]);
  const on = (link, place) => toScreen(carried(pose, link, place));
  const turn = (link) => pose?.links[link][2] ?? 0;

  function wheel({ link, centre, radius, teeth, phase = 0, ring }) {
    const r = radius * scale;
    return item("link", link, [{ place: towards(at(centre), 100, (ring ? 0.9 : 0.6) * r), way: [0, 0], gap: 0 }], { transform: placed(at(centre), phase + turn(link)) },
      svg("path", { class: `wheel${marks("link", link)}`, d: rim(r, teeth, ring) }),
      !ring && svg("path", { class: "spoke", d: `M${0.25 * r} 0H${0.75 * r}` }));
  }

  function mesh([name, gear]) {
    const { radii } = pitchRadii(sketch, gear);
    const place = towards(at(gear.centres[0]), degrees(...gear.centres.map(at)) + (gear.internal && radii[0] < radii[1] ? 180 : 0), radii[0] * scale);
    return item("gear", name, around(place, 14), { transform: placed(place) },
      svg("circle", { class: "reach", r: 1 }), svg("path", { class: `mesh${marks("gear", name)}`, d: "M-4 0 0-4 4 0 0 4Z" }));
  }

  function belt([name, given]) {
    const centres = given.centres.map(at);
    const span = distance(...given.centres.map((point) => sketch.points[point]));
    const radii = beltRadii(sketch, given);
    const [first, second] = [radii[0], given.crossed ? -radii[1] : radii[1]];
    const lean = (Math.acos(Math.min(Math.max((first - second) / span, -1), 1)) * 180) / Math.PI;
    const runs = [lean, -lean].map((side) => [first, second].map((radius, end) => towards(centres[end], degrees(...centres) + side, radius * scale)));
    const d = runs.map((ends) => `M${path(ends)}`).join("");
    return [
      radii.map((radius, side) => wheel({ link: given.links[side], centre: given.centres[side], radius })),
      item("belt", name, around([0, 1].map((axis) => (runs[0][0][axis] + runs[0][1][axis]) / 2), 5), {},
        svg("path", { class: "reach", d }), svg("path", { class: `belt${marks("belt", name)}`, d })),
    ];
  }

  function rack([name, { links: [pinion, bar], centre, at: pitch, teeth = RACK_TEETH }]) {
    const [radius, way] = [distance(sketch.points[centre], pitch), degrees(sketch.points[centre], pitch)];
    const [step, module] = [(2 * Math.PI * radius * scale) / teeth, (2 * radius * scale) / teeth];
    // It is long enough for the whole motion. Its own x runs the way that the pinion's rim goes.
    const rolled = sweep?.links[pinion].map((row, n) => (-(row[2] - sweep.links[bar][n][2]) * teeth) / 360) ?? [0];
    const [first, last] = [Math.floor(Math.min(...rolled)) - 4, Math.ceil(Math.max(...rolled)) + 4];
    const corners = times(last - first).flatMap((n) => TOOTH.map(([along, up]) => [(first + n + 0.5 + along) * step, -up * module]));
    const back = 1.2 * module + 6;
    return [
      wheel({ link: pinion, centre, radius, teeth, phase: way }),
      item("rack", name, around(on(bar, pitch), 22), { transform: placed(on(bar, pitch), way + 90 + turn(bar)) },
        svg("polygon", { class: `wheel${marks("rack", name)}`, points: path([...corners, [corners.at(-1)[0], back], [corners[0][0], back]]) })),
    ];
  }

  function slot([name, given]) {
    const { link, point, closed, radius } = given;
    const places = spline(given).map((place) => on(link, place));
    const [shape, points, isCam] = [closed ? "polygon" : "polyline", path(places), closed && radius];
    const width = 2 * radius * scale || 12;
    return [
      isCam && item("link", link, [], {}, svg("polygon", { class: `wheel${marks("link", link)}`, points: path(inset(places, radius * scale)) })),
      item("slot", name, around(places[Math.floor(places.length / 3)], 10), {}, svg(shape, { class: "reach hollow", points }),
        isCam ? svg(shape, { class: `pitch${marks("slot", name)}`, points })
          : [svg(shape, { class: `groove${marks("slot", name)}`, points, "stroke-width": width + 2.5 }), svg(shape, { class: "groove floor", points, "stroke-width": width })]),
      radius && svg("circle", { class: "wheel", r: radius * scale, transform: placed(at(point)) }),
    ];
  }

  return [
    gearWheels(sketch).sort((a, b) => b.radius - a.radius).map(wheel),
    entries(sketch.belts).map(belt), entries(sketch.racks).map(rack), entries(sketch.slots).map(slot), entries(sketch.gears).map(mesh),
  ];
}
