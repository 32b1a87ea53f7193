// The forms for what acts on a mechanism: gravity, loads, masses, springs, dampers and friction.
import { Form } from "../form.js";
import { byId, html, show } from "../page.js";
import { carriers, distance, middleOf, sizeOf } from "../paper/geometry.js";
import { fresh, linksAt } from "./changes.js";
import { entryFields, labelled, same } from "./fields.js";
import { pointOfInterest, selected, unitField } from "./machine.js";
import { complain } from "./panels.js";
import { edit, sketch } from "./sketch.js";

const EARTH = [0, -9.81];

const form = new Form(byId("loading"), complain);
const short = (value, digits = 3) => Number(value.toPrecision(digits));
const pins = () => Object.keys(sketch.points).filter((point) => carriers(sketch, point).length > 1);
const bareLinks = () => Object.keys(sketch.links).filter((link) => link !== sketch.frame && !Object.hasOwn(sketch.masses, link));
const smoothJoints = () => [...pins(), ...Object.keys(sketch.sliders)].filter((joint) => !Object.hasOwn(sketch.friction, joint));
const frameFirst = (links) => links.toSorted((a, b) => (b === sketch.frame) - (a === sketch.frame)).slice(0, 2);

export const hasLoads = () => ["loads", "masses", "springs", "dampers"].some((section) => Object.keys(sketch[section]).length);

const ends = ({ item, change }) => ["From point", "To point"].map((label, end) => ({
  label, choices: same(Object.keys(sketch.points).filter((point) => point !== item.points[1 - end])), value: item.points[end],
  set: change((it, point) => { it.points[end] = point; }),
}));

function springForm(name, fields) {
  const { item, change, number } = fields;
  if (item.force !== undefined) return [`Gas strut ${name}`, ...ends(fields), number("Push as sketched", "N", "force"), number("Stiffness", "N/m", "stiffness")];
  if (item.joint === undefined) return [`Spring ${name}`, ...ends(fields), number("Stiffness", "N/m", "stiffness"), number("Free length", sketch.unit, "length")];
  const on = linksAt(sketch, item.joint);
  return [`Torsion spring ${name}`,
    { label: "At pin", choices: same(pins()), value: item.joint, set: change((it, joint) => Object.assign(it, { joint, links: frameFirst(linksAt(sketch, joint)) })) },
    ...(on.length > 2 ? ["Held by", "Turns"] : []).map((label, side) => ({
      label, choices: same(on.filter((link) => link !== item.links[1 - side])), value: item.links[side], set: change((it, link) => { it.links[side] = link; }),
    })),
    number("Stiffness", "N·m/°", "stiffness"), number("Free at", "°", "angle")];
}

/** For each section of the file, an entry's title and then its fields. */
const FORMS = {
  loads: (name, { item, change, choice, number, pair }) => [name === "load" ? "Load" : `Load ${name}`,
    { label: "On link", choices: same(Object.keys(sketch.links)), value: item.link, set: change((load, link) => {
      const point = sketch.links[link].includes(load.point) ? load.point : sketch.links[link].at(-1);
      Object.assign(load, { link, point }, point === undefined && { force: undefined });
    }) },
    choice("At point", "point", sketch.links[item.link]), ...pair(["Force x", "Force y"], "N", "force"), number("Torque", "N·m", "torque")],
  masses: (link, { number, pair }) =>
    [`Mass of ${link}`, number("Mass", "kg", "mass"), number("Inertia", "kg·m²", "inertia"), ...pair(["Centre x", "Centre y"], sketch.unit, "at")],
  springs: springForm,
  dampers: (name, fields) => [`Damper ${name}`, ...ends(fields), fields.number("Rate", "N·s/m", "rate")],
  friction: (joint, { number }) => [`Friction at ${joint}`, number("Coefficient", "", "coefficient"),
    Object.hasOwn(sketch.sliders, joint) ? number("Length of the guide", sketch.unit, "length", "none") : number("Radius of the pin", sketch.unit, "radius")],
};

/** Two points for a spring, a strut or a damper: the one of interest, and one that it moves against. */
function span() {
  const end = pointOfInterest();
  const others = [...sketch.links[sketch.frame].toReversed(), ...Object.keys(sketch.points)].filter((point) => point !== end);
  const start = others.find((point) => !carriers(sketch, point).some((link) => sketch.links[link].includes(end))) ?? others[0];
  return end !== undefined && start !== undefined && [start, end];
}

function addLoad({ loads }) {
  const link = selected("link") ?? carriers(sketch, pointOfInterest())[0];
  const point = sketch.links[link].includes(pointOfInterest()) ? pointOfInterest() : sketch.links[link].at(-1);
  loads[fresh(loads, "F")] = point === undefined ? { link, torque: 1 } : { link, point, force: [0, -100] };
}

function addMass(next) {
  const link = bareLinks().find((each) => each === selected("link")) ?? bareLinks()[0];
  const places = next.links[link].map((point) => next.points[point]);
  // A first mass without gravity would seem to do nothing.
  if (!Object.keys(next.masses).length) next.gravity ??= EARTH;
  next.masses[link] = { mass: 1, at: middleOf(places.length ? places : Object.values(next.sliders).filter(({ links }) => links.includes(link)).map(({ at }) => at)) };
}

function addTorsionSpring({ springs }) {
  const joint = pins().find((pin) => pin === selected("point")) ?? pins()[0];
  springs[fresh(springs, "K")] = { joint, links: frameFirst(linksAt(sketch, joint)), stiffness: 0.1 };
}

/** At the selected joint, or else at all that have none. */
function addFriction({ friction, sliders, points }) {
  const chosen = smoothJoints().filter((joint) => joint === (selected("point") ?? selected("slider")));
  const radius = short(sizeOf(Object.values(points)) / 50, 1);
  for (const joint of chosen.length ? chosen : smoothJoints()) friction[joint] = { coefficient: 0.1, ...(!Object.hasOwn(sliders, joint) && { radius }) };
}

/** What can be added: whether it is possible, and the change. */
const ADDITIONS = {
  "a load": [() => pointOfInterest() !== undefined, addLoad],
  "a mass": [() => bareLinks().length, addMass],
  "a spring": [span, ({ springs, points }) => { springs[fresh(springs, "K")] = { points: span(), stiffness: 10, length: short(distance(...span().map((end) => points[end]))) }; }],
  "a gas strut": [span, ({ springs }) => { springs[fresh(springs, "G")] = { points: span(), force: 100 }; }],
  "a torsion spring": [() => pins().length, addTorsionSpring],
  "a damper": [span, ({ dampers }) => { dampers[fresh(dampers, "D")] = { points: span(), rate: 100 }; }],
  friction: [() => smoothJoints().length, addFriction],
};

const buttons = Object.entries(ADDITIONS).map(([what, [, add]]) => html("button", { "aria-label": `Add ${what}`, onclick: () => edit(add) }, what.replace(/^a /, "")));
show(byId("additions"), html("span", { class: "muted" }, "Add"), buttons);

export function showLoading() {
  const setGravity = (gravity) => edit((next) => { next.gravity = gravity.some(Boolean) ? gravity : null; });
  const gravity = ["x", "y"].map((axis, place) => ({
    label: labelled(`Gravity ${axis}`, "m/s²"), value: sketch.gravity?.[place] ?? 0,
    set: (value) => setGravity((sketch.gravity ?? [0, 0]).with(place, value)),
  }));
  const groups = Object.entries(FORMS).flatMap(([section, formOf]) => Object.keys(sketch[section]).map((name) => {
    const [title, ...fields] = formOf(name, entryFields(section, name));
    return { title, fields, remove: () => edit((next) => delete next[section][name]) };
  }));
  form.show([{ title: "Unit and gravity", fields: [unitField(), ...gravity] }, ...groups]);
  Object.values(ADDITIONS).forEach(([isPossible], place) => { buttons[place].disabled = !isPossible(); });
}
