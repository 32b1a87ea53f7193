// Adding gears, belts, racks, slots and cams to a sketch. A function that cannot do it throws the reason.
import { between, carriers, degrees, distance, towards } from "../paper/geometry.js";
import { addLink, fresh, joints } from "./changes.js";

const [TEETH, CAM_ROWS] = [48, 8];

const short = (value) => Number(value.toPrecision(3));

/** The link that holds all these points. Loose ones are put on it, and on the frame if all are loose. */
function carrierOf(sketch, points) {
  const placed = points.filter((point) => carriers(sketch, point).length);
  const carrier = [sketch.frame, ...Object.keys(sketch.links)].find((link) => placed.every((point) => sketch.links[link].includes(point)));
  if (carrier === undefined) throw new Error(`No link holds both ${points.join(" and ")}, so the wheels would part. Join them with the Link tool first.`);
  sketch.links[carrier].push(...points.filter((point) => !placed.includes(point)));
  return carrier;
}

/** The link that turns on the carrier at a point, or else a new one. */
const wheelAt = (sketch, point, carrier, stem = "wheel") => carriers(sketch, point).find((link) => link !== carrier) ?? addLink(sketch, [point], stem);

function add(sketch, kind, entry, stem = kind) {
  const name = fresh(joints(sketch), stem);
  sketch[`${kind}s`][name] = entry;
  return { kind, name };
}

function twoWheels(sketch, centres) {
  if (!distance(...centres.map((point) => sketch.points[point]))) throw new Error("The two centres must be apart.");
  const carrier = carrierOf(sketch, centres);
  return { links: centres.map((centre) => wheelAt(sketch, centre, carrier)), centres };
}

/** A wheel that already has teeth keeps them, and their size. */
export function addGear(sketch, centres, internal) {
  const [wheels, span] = [twoWheels(sketch, centres), distance(...centres.map((point) => sketch.points[point]))];
  let teeth = internal ? [TEETH, TEETH / 3] : [TEETH / 3, (2 * TEETH) / 3];
  for (const other of Object.values(sketch.gears)) {
    const pitches = (other.internal ? Math.abs(other.teeth[0] - other.teeth[1]) : other.teeth[0] + other.teeth[1]) / distance(...other.centres.map((point) => sketch.points[point]));
    for (const side of [0, 1]) {
      const known = other.teeth[other.links.indexOf(wheels.links[side])];
      const mate = Math.round(internal ? known + (side ? 1 : -1) * pitches * span : pitches * span - known);
      if (mate > 0) teeth = side ? [mate, known] : [known, mate];
    }
  }
  return add(sketch, "gear", { ...wheels, teeth, ...(internal && { internal }) }, "mesh");
}

export function addBelt(sketch, centres) {
  const radius = Number((distance(...centres.map((point) => sketch.points[point])) / 8).toPrecision(1));
  return add(sketch, "belt", { ...twoWheels(sketch, centres), radii: [radius, 2 * radius] });
}

export function addRack(sketch, centre, at) {
  if (!distance(sketch.points[centre], at)) throw new Error("The rack must be away from the pinion's centre.");
  const carrier = carrierOf(sketch, [centre]);
  const links = [wheelAt(sketch, centre, carrier, "pinion"), addLink(sketch, [], "bar")];
  add(sketch, "slider", { links: [carrier, links[1]], at: between(sketch.points[centre], at, 1.45), angle: degrees(sketch.points[centre], at) + 90 }, "guide");
  return add(sketch, "rack", { links, centre, at });
}

export function addSlot(sketch, point, curve, closed) {
  if (point === undefined) throw new Error("One of a slot's places must be the point that rides in it.");
  const link = [sketch.frame, ...Object.keys(sketch.links)].find((each) => !sketch.links[each].includes(point));
  if (link === undefined) throw new Error(`A slot is cut in a link that ${point} is not on, and there is none.`);
  return add(sketch, "slot", { link, point, curve, closed });
}

/** An eccentric, with the roller at its lowest. A roller on no link gets a follower that slides. */
export function addCam(sketch, [centre, point]) {
  const carrier = carrierOf(sketch, [centre]);
  const link = wheelAt(sketch, centre, carrier, "cam");
  const [middle, roller] = [centre, point].map((each) => sketch.points[each]);
  const [least, way] = [distance(middle, roller), degrees(middle, roller)];
  if (!least || sketch.links[link].includes(point)) throw new Error("The roller must be on another link than the cam, and away from its centre.");
  if (!carriers(sketch, point).length) add(sketch, "slider", { links: [carrier, addLink(sketch, [point], "follower")], at: between(middle, roller, 2.2), angle: way }, "guide");
  const row = (n) => towards(towards(middle, way, -0.2 * least), way + (360 * n) / CAM_ROWS, 1.2 * least).map((value) => Number(value.toPrecision(6)));
  const curve = Array.from({ length: CAM_ROWS }, (_, n) => (n ? row(n) : roller));
  return add(sketch, "slot", { link, point, curve, closed: true, radius: short(least / 5) }, "track");
}
