// The changes that can be made to a sketch. Each takes the sketch first, and leaves no reference dangling.
import { carriers, cylinderPins, degrees, distance, pairs } from "../paper/geometry.js";

const joints = (sketch) => ({ ...sketch.points, ...sketch.sliders });
const filtered = (table, keep) => Object.fromEntries(Object.entries(table).filter(([key, value]) => keep(key, value)));
const linksAt = (sketch, joint) => (Object.hasOwn(sketch.sliders, joint) ? sketch.sliders[joint].links : carriers(sketch, joint));

export function fresh(table, stem) {
  let number = 1;
  while (Object.hasOwn(table, stem + number)) number++;
  return stem + number;
}

export function addPoint(sketch, at) {
  const name = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((letter) => !Object.hasOwn(joints(sketch), letter)) ?? fresh(joints(sketch), "P");
  sketch.points[name] = at;
  return name;
}

export function addLink(sketch, points, stem = "link") {
  const name = fresh(sketch.links, stem);
  sketch.links[name] = points;
  return name;
}

export function addSlider(sketch, point, guide, angle) {
  sketch.sliders[fresh(joints(sketch), "slider")] = { links: [guide, addLink(sketch, [point], "block")], at: sketch.points[point], angle };
}

function aim(sketch, slider, pins) {
  const [base, eye] = pins.map((pin) => sketch.points[pin]);
  return Object.assign(slider, { at: [(base[0] + eye[0]) / 2, (base[1] + eye[1]) / 2], angle: degrees(base, eye) });
}

export function addCylinder(sketch, pins) {
  const links = [addLink(sketch, [pins[0]], "barrel"), addLink(sketch, [pins[1]], "rod")];
  sketch.sliders[fresh(joints(sketch), "cylinder")] = aim(sketch, { links }, pins);
}

/** The keys of the exact lengths from a point to some others. */
export const lengthsAt = (sketch, point, others = Object.keys(sketch.points)) =>
  others.flatMap((other) => [`${point}-${other}`, `${other}-${point}`]).filter((key) => Object.hasOwn(sketch.lengths, key));

export const exactLength = (sketch, [first, second]) => sketch.lengths[lengthsAt(sketch, first, [second])[0]];

/** The point's exact lengths no longer hold once it is moved by hand, unless only some are to be `dropped`. */
export function movePoint(sketch, point, at, dropped = lengthsAt(sketch, point)) {
  const before = sketch.points[point];
  const cylinders = Object.values(sketch.sliders).map((slider) => [slider, cylinderPins(sketch, slider)]);
  sketch.points[point] = at;
  for (const key of dropped) delete sketch.lengths[key];
  // A centre of mass keeps its place among the points of its link.
  for (const link of carriers(sketch, point).filter((each) => Object.hasOwn(sketch.masses, each))) {
    sketch.masses[link].at = sketch.masses[link].at.map((value, axis) => value + (at[axis] - before[axis]) / sketch.links[link].length);
  }
  for (const [slider, pins] of cylinders) {
    const onBlock = distance(slider.at, before) < 1e-6 * (1 + Math.hypot(...before));
    if (pins?.includes(point)) aim(sketch, slider, pins);
    else if (onBlock) slider.at = at;
  }
}

/** Whatever drives or loads a joint now names another. */
function redirect(sketch, joint, to) {
  for (const input of sketch.inputs) if (input.joint === joint) input.joint = to;
  for (const load of Object.values(sketch.loads)) if (load.point === joint) load.point = to;
  for (const spring of Object.values(sketch.springs)) spring.points = spring.points.map((point) => (point === joint ? to : point));
}

/** Put one point's links on another point. False if a moving link has both. */
export function joinPoints(sketch, point, other) {
  if (carriers(sketch, point).some((link) => link !== sketch.frame && sketch.links[link].includes(other))) return false;
  movePoint(sketch, point, sketch.points[other]);
  for (const link of carriers(sketch, point)) sketch.links[link] = [...new Set(sketch.links[link].map((each) => (each === point ? other : each)))];
  redirect(sketch, point, other);
  remove(sketch, { kind: "point", name: point });
  return true;
}

export function toggleFixed(sketch, point) {
  const frame = sketch.links[sketch.frame];
  sketch.links[sketch.frame] = frame.includes(point) ? frame.filter((other) => other !== point) : [...frame, point];
  tidy(sketch);
}

export function setFrame(sketch, link) {
  sketch.frame = link;
  tidy(sketch);
}

/** Drive a joint, then at a multiple joint each other pair of its links, then let it go. False if it is no joint. */
export function cycleInput(sketch, joint) {
  const [first, ...others] = [...linksAt(sketch, joint)].sort((a, b) => (b === sketch.frame) - (a === sketch.frame));
  const current = sketch.inputs.findLast((input) => input.joint === joint);
  const next = others[current ? others.findIndex((link) => current.links.includes(link)) + 1 : 0];
  sketch.inputs = sketch.inputs.filter((input) => input !== current);
  if (next) sketch.inputs.push({ joint, links: [first, next] });
  return others.length > 0;
}

export function remove(sketch, { kind, name }) {
  if (kind === "point") {
    for (const link of carriers(sketch, name)) sketch.links[link] = sketch.links[link].filter((point) => point !== name);
  }
  if (kind === "link" && name === sketch.frame) sketch.links[name] = [];
  else delete sketch[`${kind}s`][name];
  tidy(sketch);
}

/** Drop whatever has lost its meaning, until nothing more has. */
function tidy(sketch) {
  const before = JSON.stringify(sketch);
  const exists = (link) => Object.hasOwn(sketch.links, link);
  const slides = (link) => pairs(sketch).filter((pair) => pair.links.includes(link)).length;
  for (const section of ["sliders", "contacts"]) sketch[section] = filtered(sketch[section], (_, pair) => pair.links.every(exists));
  sketch.links = filtered(sketch.links, (link, points) => link === sketch.frame || points.length + slides(link) > 1);
  sketch.inputs = sketch.inputs.filter(({ joint, links }) => links.every((link) => linksAt(sketch, joint).includes(link)));
  const sides = Object.values(sketch.links).flatMap((points) => points.flatMap((a) => points.map((b) => `${a}-${b}`)));
  sketch.lengths = filtered(sketch.lengths, (key) => sides.includes(key));
  sketch.masses = filtered(sketch.masses, exists);
  sketch.loads = filtered(sketch.loads, (_, { link, point }) => exists(link) && (point === undefined || sketch.links[link].includes(point)));
  sketch.springs = filtered(sketch.springs, (_, { points }) => points[0] !== points[1] && points.every((point) => Object.hasOwn(sketch.points, point)));
  if (JSON.stringify(sketch) !== before) tidy(sketch);
}

/** False if the name is taken or cannot be used. */
export function rename(sketch, { kind, name }, to) {
  if (!to || to === "__proto__" || Object.hasOwn(kind === "link" ? sketch.links : joints(sketch), to)) return false;
  const swap = (each) => (each === name ? to : each);
  const rekeyed = (table, key) => Object.fromEntries(Object.entries(table).map(([old, value]) => [key(old), value]));
  if (kind === "link") {
    sketch.frame = swap(sketch.frame);
    for (const holder of [...pairs(sketch), ...sketch.inputs]) holder.links = holder.links.map(swap);
    for (const load of Object.values(sketch.loads)) load.link = swap(load.link);
    sketch.masses = rekeyed(sketch.masses, swap);
  } else {
    redirect(sketch, name, to);
    for (const link of Object.keys(sketch.links)) sketch.links[link] = sketch.links[link].map(swap);
    const keys = new Map(Object.keys(sketch.points).flatMap((other) => [[`${name}-${other}`, `${to}-${other}`], [`${other}-${name}`, `${other}-${to}`]]));
    sketch.lengths = rekeyed(sketch.lengths, (key) => keys.get(key) ?? key);
  }
  sketch[`${kind}s`] = rekeyed(sketch[`${kind}s`], swap);
  return true;
}
