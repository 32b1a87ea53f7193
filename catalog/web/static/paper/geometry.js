// Places in the plane, and what a sketch's numbers say about its shape.

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const degrees = ([x1, y1], [x2, y2]) => (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
export const between = (a, b, part) => a.map((start, axis) => start + (b[axis] - start) * part);
export const middleOf = (places) => [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
export const towards = ([x, y], angle, length) => [x + length * Math.cos((angle * Math.PI) / 180), y + length * Math.sin((angle * Math.PI) / 180)];

/** The lower left and upper right corners. */
export const bounds = (places) => [Math.min, Math.max].map((pick) => [0, 1].map((axis) => places.reduce((best, place) => pick(best, place[axis]), places[0][axis])));
export const sizeOf = (places) => (places.length ? distance(...bounds(places)) : 0);

/** For SVG, from places on screen. */
export const path = (places) => places.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");
export const placed = ([x, y], angle = 0) => `translate(${x} ${y}) rotate(${-angle})`;

export const carriers = (sketch, point) => Object.keys(sketch.links).filter((link) => sketch.links[link].includes(point));
export const pairs = (sketch) => Object.values(sketch.sliders ?? {}).concat(Object.values(sketch.contacts ?? {}));

/** The two pins of a slider that is drawn as a cylinder, or else null. */
export function cylinderPins(sketch, { links, angle }) {
  const plain = (link) => link !== sketch.frame && sketch.links[link].length === 1 && pairs(sketch).filter((pair) => pair.links.includes(link)).length === 1;
  if (!links.every(plain)) return null;
  const pins = links.map((link) => sketch.links[link][0]);
  const askew = Math.sin(((degrees(...pins.map((pin) => sketch.points[pin])) - angle) * Math.PI) / 180);
  return Math.abs(askew) < 0.02 ? pins : null;
}

/** A gear pair's pitch `radii`, and the `ways` from its centres to where they touch. */
export function pitchRadii(sketch, { centres, teeth, internal }) {
  const places = centres.map((point) => sketch.points[point]);
  const way = degrees(...places) + (internal && teeth[0] < teeth[1] ? 180 : 0);
  const perTooth = distance(...places) / (internal ? Math.abs(teeth[0] - teeth[1]) || 1 : teeth[0] + teeth[1] || 1);
  return { radii: teeth.map((count) => count * perTooth), ways: [way, internal ? way : way + 180] };
}

/** The pose of a sweep at a value between its samples. `blend` does the same for any other rows of the sweep. */
export function poseAt(sweep, value) {
  const { values, points, sliders, links } = sweep;
  const before = Math.max(Math.min(values.findLastIndex((each) => each <= value), values.length - 2), 0);
  const after = Math.min(before + 1, values.length - 1);
  const part = (value - values[before]) / (values[after] - values[before] || 1);
  const blend = (rows) => between(rows[before], rows[after], part);
  const blended = (table) => Object.fromEntries(Object.entries(table).map(([name, rows]) => [name, blend(rows)]));
  return { points: blended(points), sliders: blended(sliders), links: blended(links), blend, sweep };
}

/** Where a place of the sketch is when its link is in a pose. */
export function carried(pose, link, place) {
  if (!pose) return place;
  const [anchor, [x, y, turn]] = [pose.sweep.anchors[link], pose.links[link]];
  return towards([x, y], degrees(anchor, place) + turn, distance(anchor, place));
}

/** A crank goes round, and anything else there and back. `phase` counts sweeps. */
export const valueAt = ({ values, turns }, phase) => values[0] + (values.at(-1) - values[0]) * (turns ? phase % 1 : 1 - Math.abs(1 - (phase % 2)));
