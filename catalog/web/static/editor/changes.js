// The changes that can be made to a sketch. Each takes the sketch first, and leaves no reference dangling.

export const carriers = (sketch, point) => Object.keys(sketch.links).filter((link) => sketch.links[link].includes(point));
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const degrees = ([x1, y1], [x2, y2]) => (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;

const joints = (sketch) => ({ ...sketch.points, ...sketch.sliders });
const pairs = (sketch) => [...Object.values(sketch.sliders), ...Object.values(sketch.contacts)];
const filtered = (table, keep) => Object.fromEntries(Object.entries(table).filter(([key, value]) => keep(key, value)));
const linksAt = (sketch, joint) => (Object.hasOwn(sketch.sliders, joint) ? sketch.sliders[joint].links : carriers(sketch, joint));

function fresh(table, stem) {
  let number = 1;
  while (Object.hasOwn(table, stem + number)) number++;
  return stem + number;
}

/** The two pins of a slider that is drawn as a cylinder, or else null. */
export function cylinderPins(sketch, { links, angle }) {
  const plain = (link) => link !== sketch.frame && sketch.links[link].length === 1 && pairs(sketch).filter((pair) => pair.links.includes(link)).length === 1;
  if (!links.every(plain)) return null;
  const pins = links.map((link) => sketch.links[link][0]);
  const askew = Math.sin(((degrees(...pins.map((pin) => sketch.points[pin])) - angle) * Math.PI) / 180);
  return Math.abs(askew) < 0.02 ? pins : null;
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

/** The lengths of a point no longer hold once it is moved by hand. */
function dropLengths(sketch, point) {
  const own = Object.keys(sketch.points).flatMap((other) => [`${point}-${other}`, `${other}-${point}`]);
  sketch.lengths = filtered(sketch.lengths, (key) => !own.includes(key));
}

export function movePoint(sketch, point, at) {
  const before = sketch.points[point];
  const cylinders = Object.values(sketch.sliders).map((slider) => [slider, cylinderPins(sketch, slider)]);
  sketch.points[point] = at;
  dropLengths(sketch, point);
  for (const [slider, pins] of cylinders) {
    const onBlock = distance(slider.at, before) < 1e-6 * (1 + Math.hypot(...before));
    if (pins?.includes(point)) aim(sketch, slider, pins);
    else if (onBlock) slider.at = at;
  }
}

/** Put one point's links on another point. False if a moving link has both. */
export function joinPoints(sketch, point, other) {
  if (carriers(sketch, point).some((link) => link !== sketch.frame && sketch.links[link].includes(other))) return false;
  movePoint(sketch, point, sketch.points[other]);
  for (const link of carriers(sketch, point)) sketch.links[link] = [...new Set(sketch.links[link].map((each) => (each === point ? other : each)))];
  for (const input of sketch.inputs) if (input.joint === point) input.joint = other;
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
    dropLengths(sketch, name);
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
  } else {
    for (const input of sketch.inputs) input.joint = swap(input.joint);
    for (const link of Object.keys(sketch.links)) sketch.links[link] = sketch.links[link].map(swap);
    const keys = new Map(Object.keys(sketch.points).flatMap((other) => [[`${name}-${other}`, `${to}-${other}`], [`${other}-${name}`, `${other}-${to}`]]));
    sketch.lengths = rekeyed(sketch.lengths, (key) => keys.get(key) ?? key);
  }
  sketch[`${kind}s`] = rekeyed(sketch[`${kind}s`], swap);
  return true;
}
