// What the editor draws over and under the links. `at` gives a point's place on screen.
import { rounded } from "../numbers.js";
import { svg } from "../page.js";
import { between, degrees, distance, path, placed, towards } from "../paper/geometry.js";
import { around, beside } from "../paper/labels.js";
import { line, ring } from "../paper/linkage.js";
import { toScreen } from "../paper/view.js";
import { exactLength } from "./changes.js";

const [ARROW_PIXELS, LONGEST_ARROW, COILS] = [70, 170, 7];

export const workspace = ({ boundary }) => svg("path", { class: "region", d: boundary.map((places) => `M${path(places.map(toScreen))}Z`).join("") });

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

export function springs(sketch, at) {
  return Object.values(sketch.springs).map(({ points }) => {
    const [from, to] = points.map(at);
    const coils = Array.from({ length: 2 * COILS }, (_, n) => towards(between(from, to, 0.2 + (0.6 * (n + 0.5)) / (2 * COILS)), degrees(from, to) + 90, n % 2 ? 6 : -6));
    return line("spring", [from, between(from, to, 0.2), ...coils, between(from, to, 0.8), to]);
  });
}

/** Where a place of the sketch is when its link is in the pose on show. */
function carried(sketch, pose, link, place) {
  const points = sketch.links[link];
  const [name, slider] = Object.entries(sketch.sliders).find(([, { links }]) => links.includes(link)) ?? [];
  if (!pose || link === sketch.frame || (points.length < 2 && !slider)) return place;
  const [from, to] = points.length ? [sketch.points[points[0]], pose.points[points[0]]] : [slider.at, pose.sliders[name]];
  const turn = points.length > 1 ? degrees(to, pose.points[points[1]]) - degrees(from, sketch.points[points[1]]) : pose.sliders[name][2] - slider.angle;
  return towards(to, degrees(from, place) + turn, distance(from, place));
}

export const centres = (sketch, pose, labels) => Object.entries(sketch.masses).map(([link, { at }]) => {
  const place = toScreen(carried(sketch, pose, link, at));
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

  const reactions = Object.entries(forces?.reactions ?? {}).flatMap(([pin, links]) => {
    if (selected?.kind === "link") return Object.hasOwn(links, selected.name) ? [[pin, blend(links[selected.name])]] : [];
    return Object.hasOwn(links, sketch.frame) ? [[pin, blend(links[sketch.frame]).map((part) => -part)]] : [];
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
