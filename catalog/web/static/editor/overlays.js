// What the editor draws over and under the links. `at` gives a point's place on screen.
import { rounded } from "../numbers.js";
import { svg } from "../page.js";
import { between, carried, degrees, distance, path, placed, towards } from "../paper/geometry.js";
import { around, beside } from "../paper/labels.js";
import { line, ring } from "../paper/linkage.js";
import { toScreen } from "../paper/view.js";
import { MOST_KNOTS, exactLength } from "./changes.js";

const [ARROW_PIXELS, LONGEST_ARROW, COILS, FAR_PIXELS] = [70, 170, 7, 4000];

const rings = (boundary) => boundary.map((places) => `M${path(places.map(toScreen))}Z`).join("");

export const workspace = ({ boundary, transmission = [], locks = [] }) => [
  transmission.map((band) => svg("path", { class: `grade from-${band.least}`, d: rings(band.boundary) })),
  svg("path", { class: "region", d: rings(boundary) }),
  svg("path", { class: "locked", d: locks.map((place) => `M${path([toScreen(place)])}h0`).join("") }),
];

/** The band along the path, piece by piece as it may cross itself, and a disc at each pin whose area is its share. */
export function accuracy(sketch, { band: [left, right], shares }, at) {
  const piece = (n) => `M${path(ring([left[n], left[n + 1], right[n + 1], right[n]].map(toScreen)))}Z`;
  return [
    svg("path", { class: "band", d: left.slice(1).map((_, n) => piece(n)).join("") }),
    Object.entries(shares).filter(([joint]) => Object.hasOwn(sketch.points, joint))
      .map(([pin, share]) => svg("circle", { class: "share", r: 40 * Math.sqrt(share), transform: placed(at(pin)) })),
  ];
}

/** A square round each point that a refit must leave where it is. */
export const holds = (sketch, held, at) => held.filter((name) => Object.hasOwn(sketch.points, name))
  .map((point) => svg("rect", { class: "held", x: -11, y: -11, width: 22, height: 22, transform: placed(at(point)) }));

export function addLinks(sketch, found, at, labels) {
  return found.filter(({ joints }) => joints.length === 2 && joints.every((joint) => Object.hasOwn(sketch.points, joint))).map(({ joints, number }) => {
    labels?.add(`Add-link ${number}`, `Add-link ${number}`, beside(joints.map(at), 3), 6, "add-link-name");
    return line("add-link", joints.map(at));
  });
}

/** The sides of each moving link, and the places of the fixed points. */
export function dimensions(sketch, at, labels) {
  for (const [link, points] of Object.entries(sketch.links).filter(([name]) => name !== sketch.frame)) {
    const corners = ring(points, (point) => sketch.points[point]);
    for (const ends of corners.map((point, place) => [corners.at(place - 1), point]).slice(corners.length > 2 ? 0 : 1)) {
      const exact = exactLength(sketch, ends);
      const length = exact ?? distance(...ends.map((point) => sketch.points[point]));
      labels.add(`${link} ${ends}`, rounded(length), beside(ends.map(at), 4), 3, exact ? "dimension exact" : "dimension");
    }
  }
  for (const point of sketch.links[sketch.frame]) {
    const [x, y] = at(point);
    const text = `(${sketch.points[point].map((value) => rounded(Number(value.toFixed(9)))).join(", ")})`;
    labels.add(`place ${point}`, text, [{ place: [x, y + 24], way: [0, 1], gap: 1 }, ...around([x, y + 12], 18)], 3, "dimension");
  }
}

/** The rows of a slot that can be dragged. One at the point that rides in it goes with that point. */
export const knots = (sketch, slot) => slot?.curve.length <= MOST_KNOTS && slot.curve.map((row, number) => distance(toScreen(row), toScreen(sketch.points[slot.point])) > 3
  && svg("g", { "data-kind": "knot", "data-name": number, tabindex: 0, role: "button", "aria-label": `row ${number + 1} of the slot`, transform: placed(toScreen(row)) },
    svg("circle", { class: "reach", r: 1 }), svg("rect", { class: "knot", x: -4, y: -4, width: 8, height: 8 })));

function spiral(place) {
  return line("spring", Array.from({ length: 60 }, (_, n) => towards(place, 15 * n, 7 + 0.22 * n)));
}

function coil([from, to]) {
  const coils = Array.from({ length: 2 * COILS }, (_, n) => towards(between(from, to, 0.2 + (0.6 * (n + 0.5)) / (2 * COILS)), degrees(from, to) + 90, n % 2 ? 6 : -6));
  return line("spring", [from, between(from, to, 0.2), ...coils, between(from, to, 0.8), to]);
}

/** A gas strut's body is closed. A damper's is an open pot, with its piston in sight. */
function plunger(sketch, points, at, open) {
  const [from, to] = points.map(at);
  const [length, sketched] = [distance(from, to), distance(...points.map((point) => toScreen(sketch.points[point])))];
  const mouth = Math.min(0.55 * sketched, 0.9 * length);
  const d = open ? `M0 0H${mouth / 3}M${mouth} -9H${mouth / 3}V9H${mouth}M${length} 0H${Math.min(Math.max(length - 0.6 * sketched, mouth / 3 + 2), mouth)}m0-6v12` : `M0 0H8M${mouth} 0H${length}M8-4H${mouth}V4H8Z`;
  return svg("path", { class: open ? "spring" : "spring body", d, transform: placed(from, -degrees(from, to)) });
}

export const springs = (sketch, at) => [
  Object.values(sketch.springs).map(({ joint, force, points }) => (joint !== undefined ? spiral(at(joint)) : force === undefined ? coil(points.map(at)) : plunger(sketch, points, at, false))),
  Object.values(sketch.dampers).map(({ points }) => plunger(sketch, points, at, true)),
];

/** Those of the selected link, or else of all: the centre now, with lines to the link's pins, and its path while that is near the paper. */
export function instantCentres(sketch, centres, blend, selected, at, labels) {
  const chosen = selected?.kind === "link" && Object.hasOwn(centres, selected.name) ? [selected.name] : Object.keys(centres);
  const near = (row) => (row && Math.hypot(...toScreen(row)) < FAR_PIXELS ? toScreen(row) : [NaN, NaN]);
  return chosen.map((link) => {
    const places = centres[link].map(near);
    const steps = places.map((place, n) => (Number.isNaN(place[0]) ? "" : `${n && distance(place, places[n - 1]) < FAR_PIXELS / 10 ? "L" : "M"}${path([place])}`));
    const now = blend(places);
    if (!Number.isNaN(now[0])) labels.add(`centre ${link}`, `centre of ${link}`, around(now), 3, "instant");
    return [
      svg("path", { class: "centrode", d: steps.join("") }),
      !Number.isNaN(now[0]) && [
        chosen.length === 1 && sketch.links[link].map((point) => line("ray", [at(point), now])),
        svg("path", { class: "instant", transform: placed(now), d: "M-7 0H7M0-7V7M4 0A4 4 0 1 0 4 .1" }),
      ],
    ];
  });
}

export const massCentres = (sketch, pose, labels) => Object.entries(sketch.masses).map(([link, { at }]) => {
  const place = toScreen(carried(pose, link, at));
  labels.keepOff(place, 6);
  return svg("g", { class: "centre", transform: placed(place) }, svg("circle", { r: 6 }), svg("path", { d: "M0 0V-6A6 6 0 0 1 6 0ZM0 0V6A6 6 0 0 1-6 0Z" }));
});

/**
 * The loads, and the forces of the pins: on the selected link, or else those of the frame's pins on what they carry.
 * `forces` is the server's answer, and `blend` picks the pose on show from its rows.
 */
export function arrows(sketch, forces, blend, selected, at, labels) {
  const loads = Object.entries(sketch.loads).filter(([name, { point, force }]) => point !== undefined && force && name !== forces?.load?.name);
  const usual = Math.max(forces?.usual ?? 0, ...loads.map(([, { force }]) => Math.hypot(...force)));

  function arrow(key, kind, point, force) {
    const [size, angle] = [Math.hypot(...force), degrees([0, 0], force)];
    if (!(size > 1e-6 * usual)) return null;
    // Lengths go by the square root, so that a small load shows beside the large reactions that it causes.
    const length = Math.min(Math.max(ARROW_PIXELS * Math.sqrt(size / usual), 14), LONGEST_ARROW) + 7;
    const tip = towards(at(point), -angle, length);
    labels.avoid(at(point), tip);
    labels.add(key, `${rounded(size, 3)}${sketch.unit ? " N" : ""}`, [{ place: tip, way: towards([0, 0], -angle, 1), gap: 3 }, ...around(tip, 6)], 2, kind);
    return svg("path", { class: `arrow ${kind}`, transform: placed(at(point), angle), d: `M7 0H${length - 8}m0-4 8 4-8 4Z` });
  }

  // Where friction jams it, there is no force to draw.
  const now = (rows) => blend(rows.map((row) => row ?? [NaN, NaN]));
  const reactions = Object.entries(forces?.reactions ?? {}).flatMap(([pin, links]) => {
    if (selected?.kind === "link") return Object.hasOwn(links, selected.name) ? [[pin, now(links[selected.name])]] : [];
    return Object.hasOwn(links, sketch.frame) ? [[pin, now(links[sketch.frame]).map((part) => -part)]] : [];
  });
  const torques = Object.entries(sketch.loads).filter(([, { link, torque }]) => torque && sketch.links[link].length).map(([name, { link, point, torque }]) => {
    const place = at(point ?? sketch.links[link][0]);
    labels.add(`torque ${name}`, `${rounded(Math.abs(torque), 3)}${sketch.unit ? " N·m" : ""}`, around(place, 22), 2, "load");
    return svg("path", { class: "arrow turn load", transform: `${placed(place)} scale(${Math.sign(torque)} 1)`, d: "M0 18A18 18 0 1 0-18 0m-4-6 4 7 5-6" });
  });
  return [
    reactions.map(([pin, force]) => arrow(`reaction ${pin}`, "reaction", pin, force)),
    loads.map(([name, { point, force }]) => arrow(`load ${name}`, "load", point, force)),
    forces?.load && arrow("target's load", "load", forces.load.point, blend(forces.load.rows)),
    torques,
  ];
}
