// The changes that can be made to a sketch. Each takes the sketch first, and leaves no reference dangling.
import { carriers, cylinderPins, degrees, distance, towards } from "../paper/geometry.js";

export const COUPLINGS = ["gears", "belts", "racks", "slots"];
const PAIRS = ["sliders", "contacts", ...COUPLINGS];
const SECTIONS = [...PAIRS, "loads", "springs", "dampers"];
// The keys by which any entry of the file names links, and those by which it names points or other joints.
const [LINK_KEYS, JOINT_KEYS] = [["link", "links"], ["point", "points", "centre", "centres", "joint"]];
// A slot with more rows than this was not drawn by hand, and one row cannot move without its neighbours.
export const MOST_KNOTS = 30;

const filtered = (table, keep) => Object.fromEntries(Object.entries(table).filter(([key, value]) => keep(key, value)));
const rekeyed = (table, key) => Object.fromEntries(Object.entries(table).map(([old, value]) => [key(old), value]));
const entriesOf = (sketch, sections) => sections.flatMap((section) => Object.values(sketch[section]));
const named = (entry, keys) => keys.flatMap((key) => entry[key] ?? []);
const coincide = (a, b) => distance(a, b) < 1e-6 * (1 + Math.hypot(...a));

export const joints = (sketch) => Object.assign({}, sketch.points, ...PAIRS.map((section) => sketch[section]));
export const linksOf = (entry) => named(entry, LINK_KEYS);
export const linksAt = (sketch, joint) => (Object.hasOwn(sketch.sliders, joint) ? sketch.sliders[joint].links : carriers(sketch, joint));

export function fresh(table, stem) {
  let number = 1;
  while (Object.hasOwn(table, stem + number)) number++;
  return stem + number;
}

export function addPoint(sketch, at, link) {
  const name = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((letter) => !Object.hasOwn(joints(sketch), letter)) ?? fresh(joints(sketch), "P");
  sketch.points[name] = at;
  if (link !== undefined) sketch.links[link].push(name);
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
    if (pins?.includes(point)) aim(sketch, slider, pins);
    else if (coincide(before, slider.at)) slider.at = at;
  }
  for (const rack of Object.values(sketch.racks)) if (rack.centre === point) moveRack(sketch, rack, rack.at.map((value, axis) => value + at[axis] - before[axis]));
  for (const slot of Object.values(sketch.slots)) if (slot.point === point) moveSlot(sketch, slot, before, at);
}

/** The rack's slider goes with it. */
export function moveRack(sketch, rack, at) {
  for (const slider of Object.values(sketch.sliders).filter(({ links }) => links.includes(rack.links[1]))) {
    slider.at = slider.at.map((value, axis) => value + at[axis] - rack.at[axis]);
  }
  rack.at = at;
}

/** A point that rides in a slot must stay on its curve. So a row of it goes along, or else all of it: about a cam's centre, if it has one. */
function moveSlot(sketch, slot, from, to) {
  const knot = slot.curve.length > MOST_KNOTS ? -1 : slot.curve.findIndex((row) => coincide(row, from));
  const pivot = slot.link !== sketch.frame && sketch.points[sketch.links[slot.link][0]];
  const swung = (row) => towards(pivot, degrees(pivot, row) + degrees(pivot, to) - degrees(pivot, from), (distance(pivot, row) * distance(pivot, to)) / distance(pivot, from));
  const shifted = (row) => row.map((value, axis) => value + to[axis] - from[axis]);
  slot.curve = knot >= 0 ? slot.curve.with(knot, to) : slot.curve.map(pivot && distance(pivot, from) && distance(pivot, to) ? swung : shifted);
}

/** Whatever names a link or a joint under one of these keys now names another. */
function redirect(sketch, keys, from, to) {
  const swap = (each) => (each === from ? to : each);
  for (const entry of [...entriesOf(sketch, SECTIONS), ...sketch.inputs]) {
    for (const key of keys.filter((each) => entry[each] !== undefined)) entry[key] = Array.isArray(entry[key]) ? entry[key].map(swap) : swap(entry[key]);
  }
  const section = keys === LINK_KEYS ? "masses" : "friction";
  sketch[section] = rekeyed(sketch[section], swap);
}

/** Put one point's links on another point. False if a moving link has both. */
export function joinPoints(sketch, point, other) {
  if (carriers(sketch, point).some((link) => link !== sketch.frame && sketch.links[link].includes(other))) return false;
  movePoint(sketch, point, sketch.points[other]);
  for (const link of carriers(sketch, point)) sketch.links[link] = [...new Set(sketch.links[link].map((each) => (each === point ? other : each)))];
  redirect(sketch, JOINT_KEYS, point, other);
  remove(sketch, { kind: "point", name: point });
  return true;
}

export function toggleFixed(sketch, point) {
  const frame = sketch.links[sketch.frame];
  tidily(sketch, () => { sketch.links[sketch.frame] = frame.includes(point) ? frame.filter((other) => other !== point) : [...frame, point]; });
}

export const setFrame = (sketch, link) => tidily(sketch, () => { sketch.frame = link; });

/** Fix one of a coupling's wheels to another link, or without one to a new link. */
export const setWheel = (sketch, coupling, side, centre, link) => tidily(sketch, () => { coupling.links[side] = link || addLink(sketch, [centre], "wheel"); });

/** Drive a joint, then at a multiple joint each other pair of its links, then let it go. False if it is no joint. */
export function cycleInput(sketch, joint) {
  const [first, ...others] = [...linksAt(sketch, joint)].sort((a, b) => (b === sketch.frame) - (a === sketch.frame));
  const current = sketch.inputs.findLast((input) => input.joint === joint);
  const next = others[current ? others.findIndex((link) => current.links.includes(link)) + 1 : 0];
  sketch.inputs = sketch.inputs.filter((input) => input !== current);
  if (next) sketch.inputs.push({ joint, links: [first, next] });
  return others.length > 0;
}

export const remove = (sketch, { kind, name }) => tidily(sketch, () => {
  if (kind === "point") {
    for (const link of carriers(sketch, name)) sketch.links[link] = sketch.links[link].filter((point) => point !== name);
  }
  if (kind === "link" && name === sketch.frame) sketch.links[name] = [];
  else delete sketch[`${kind}s`][name];
});

/** Moving links with nothing to span: one point or joint, or none. */
const stubs = (sketch) => Object.keys(sketch.links).filter((link) =>
  link !== sketch.frame && sketch.links[link].length + entriesOf(sketch, PAIRS).filter((pair) => linksOf(pair).includes(link)).length < 2);

/** Make a change, and drop whatever loses its meaning by it. A stub that the file came with, such as a flywheel, stays. */
function tidily(sketch, change) {
  const given = stubs(sketch);
  change();
  for (let before; before !== (before = JSON.stringify(sketch));) {
    const exists = (link) => Object.hasOwn(sketch.links, link);
    const holds = (link, point) => exists(link) && sketch.links[link].includes(point);
    const stands = (entry) => linksOf(entry).every(exists) && named(entry, JOINT_KEYS).every((joint) => Object.hasOwn(joints(sketch), joint))
      && new Set(named(entry, JOINT_KEYS)).size === named(entry, JOINT_KEYS).length
      && (entry.joint === undefined || linksOf(entry).every((link) => linksAt(sketch, entry.joint).includes(link)))
      && named(entry, ["centre", "centres"]).every((centre, side) => holds(entry.links[side], centre));
    for (const section of SECTIONS) sketch[section] = filtered(sketch[section], (_, entry) => stands(entry));
    sketch.inputs = sketch.inputs.filter(stands);
    sketch.loads = filtered(sketch.loads, (_, { link, point }) => point === undefined || holds(link, point));
    const lost = stubs(sketch).filter((link) => !given.includes(link) || !sketch.links[link].length);
    sketch.links = filtered(sketch.links, (link) => !lost.includes(link));
    const sides = Object.values(sketch.links).flatMap((points) => points.flatMap((a) => points.map((b) => `${a}-${b}`)));
    sketch.lengths = filtered(sketch.lengths, (key) => sides.includes(key));
    sketch.masses = filtered(sketch.masses, exists);
    sketch.friction = filtered(sketch.friction, (joint) => linksAt(sketch, joint).length > 1);
  }
}

/** False if the name is taken or cannot be used. */
export function rename(sketch, { kind, name }, to) {
  if (!to || to === "__proto__" || Object.hasOwn(kind === "link" ? sketch.links : joints(sketch), to)) return false;
  const swap = (each) => (each === name ? to : each);
  if (kind === "link") {
    sketch.frame = swap(sketch.frame);
    redirect(sketch, LINK_KEYS, name, to);
  } else if (kind === "point" || kind === "slider") {
    redirect(sketch, JOINT_KEYS, name, to);
    for (const link of Object.keys(sketch.links)) sketch.links[link] = sketch.links[link].map(swap);
    const keys = new Map(Object.keys(sketch.points).flatMap((other) => [[`${name}-${other}`, `${to}-${other}`], [`${other}-${name}`, `${other}-${to}`]]));
    sketch.lengths = rekeyed(sketch.lengths, (key) => keys.get(key) ?? key);
    if (sketch.goal) Object.assign(sketch.goal, { point: swap(sketch.goal.point), hold: sketch.goal.hold?.map(swap) });
  }
  sketch[`${kind}s`] = rekeyed(sketch[`${kind}s`], swap);
  return true;
}
