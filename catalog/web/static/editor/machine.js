// The forms for what makes a mechanism a machine: ranges, a unit, gravity, masses, loads and springs.
import { Form } from "../form.js";
import { byId } from "../page.js";
import { carriers, distance, middleOf } from "../paper/geometry.js";
import { fresh } from "./changes.js";
import { complain } from "./panels.js";
import { edit, sketch } from "./sketch.js";
import { hand } from "./tools.js";

const UNITS = [["", "None"], ...["m", "cm", "mm", "in", "ft"].map((unit) => [unit, unit])];
const EARTH = [0, -9.81];

const [ranges, loading] = ["ranges", "loading"].map((id) => new Form(byId(id), complain));
const same = (names) => names.map((name) => [name, name]);
const moving = () => Object.keys(sketch.links).filter((link) => link !== sketch.frame);
const selected = (kind) => (hand.selected?.kind === kind && Object.hasOwn(sketch[`${kind}s`], hand.selected.name) ? hand.selected.name : undefined);

/** The point that a designer most likely means: the selected one, else one that is only traced, else the last that moves. */
export function pointOfInterest() {
  const points = Object.keys(sketch.points).filter((point) => carriers(sketch, point).length && !sketch.links[sketch.frame].includes(point));
  return points.find((point) => point === selected("point")) ?? points.findLast((point) => carriers(sketch, point).length === 1) ?? points.at(-1);
}

/** `sweeps` give the other end of a range of which only one is typed. */
export function showRanges(sweeps) {
  ranges.show(sketch.inputs.map(({ joint, range }, number) => ({
    title: `Input at ${joint}`,
    fields: ["From", "To"].map((label, end) => ({
      label: `${label}, ${Object.hasOwn(sketch.sliders, joint) ? sketch.unit ?? "length" : "degrees"}`,
      value: range?.[end], optional: "its limit",
      set(value) {
        const travel = sweeps[number]?.values.filter((_, place, all) => !place || place === all.length - 1).map((each) => Number(each.toPrecision(4)));
        const ends = (range ?? [Math.min(travel?.[0] ?? -90, 0), Math.max(travel?.[1] ?? 90, 0)]).with(end, value);
        if (value !== null && !(ends[0] <= 0 && ends[1] >= 0 && ends[0] < ends[1])) {
          throw new Error("A range is counted from the sketch, so it goes from 0 or less to 0 or more, and is not empty.");
        }
        edit(({ inputs }) => { inputs[number].range = value === null ? undefined : ends; });
      },
    })),
  })));
}

/** The group of one entry. `fields` gets functions that make a field for one of its numbers, or one of a pair. */
function entry(section, name, title, fields) {
  const item = sketch[section][name];
  const change = (act) => (value) => edit((next) => act(next[section][name], value));
  const label = (text, unit) => (sketch.unit ? `${text}, ${unit}` : text);
  const number = (text, unit, key) => ({ label: label(text, unit), value: item[key] ?? 0, set: change((it, value) => { it[key] = value; }) });
  const pair = (texts, unit, key) => texts.map((text, axis) =>
    ({ label: label(text, unit), value: item[key]?.[axis] ?? 0, set: change((it, value) => { it[key] = (it[key] ?? [0, 0]).with(axis, value); }) }));
  return { title, fields: fields({ item, change, number, pair }), remove: () => edit((next) => delete next[section][name]) };
}

const loadGroup = (name) => entry("loads", name, name === "load" ? "Load" : `Load ${name}`, ({ item, change, number, pair }) => [
  { label: "On link", choices: same(Object.keys(sketch.links)), value: item.link, set: change((load, link) => {
    const point = sketch.links[link].includes(load.point) ? load.point : sketch.links[link].at(-1);
    Object.assign(load, { link, point }, point === undefined && { force: undefined });
  }) },
  { label: "At point", choices: same(sketch.links[item.link]), value: item.point, set: change((load, point) => { load.point = point; }) },
  ...pair(["Force x", "Force y"], "N", "force"), number("Torque", "N·m", "torque"),
]);

const massGroup = (link) => entry("masses", link, `Mass of ${link}`, ({ number, pair }) =>
  [number("Mass", "kg", "mass"), number("Inertia", "kg·m²", "inertia"), ...pair(["Centre x", "Centre y"], sketch.unit, "at")]);

const springGroup = (name) => entry("springs", name, `Spring ${name}`, ({ item, change, number }) => [
  ...["From point", "To point"].map((label, end) => ({
    label, choices: same(Object.keys(sketch.points).filter((point) => point !== item.points[1 - end])), value: item.points[end],
    set: change((spring, point) => { spring.points[end] = point; }),
  })),
  number("Stiffness", "N/m", "stiffness"), number("Free length", sketch.unit, "length"),
]);

export const unitField = () => ({ label: "Unit of length", choices: UNITS, value: sketch.unit, set: (unit) => edit((next) => { next.unit = unit || null; }) });

export function showLoading() {
  const setGravity = (gravity) => edit((next) => { next.gravity = gravity.some(Boolean) ? gravity : null; });
  const gravity = ["x", "y"].map((label, axis) => ({
    label: `Gravity ${label}${sketch.unit ? ", m/s²" : ""}`, value: sketch.gravity?.[axis] ?? 0,
    set: (value) => setGravity((sketch.gravity ?? [0, 0]).with(axis, value)),
  }));
  loading.show([
    { title: "Unit and gravity", fields: [unitField(), ...gravity] },
    ...Object.keys(sketch.loads).map(loadGroup), ...Object.keys(sketch.masses).map(massGroup), ...Object.keys(sketch.springs).map(springGroup),
  ]);
  byId("add-load").disabled = byId("add-spring").disabled = pointOfInterest() === undefined;
  byId("add-mass").disabled = moving().every((link) => Object.hasOwn(sketch.masses, link));
}

byId("add-load").addEventListener("click", () => edit(({ loads }) => {
  const link = selected("link") ?? carriers(sketch, pointOfInterest())[0];
  const point = sketch.links[link].includes(pointOfInterest()) ? pointOfInterest() : sketch.links[link].at(-1);
  loads[fresh(loads, "F")] = { link, point, force: [0, -100] };
}));

byId("add-mass").addEventListener("click", () => edit((next) => {
  const bare = moving().filter((link) => !Object.hasOwn(next.masses, link));
  const link = bare.find((each) => each === selected("link")) ?? bare[0];
  const places = next.links[link].map((point) => next.points[point]);
  // A first mass without gravity would seem to do nothing.
  if (!Object.keys(next.masses).length) next.gravity ??= EARTH;
  next.masses[link] = { mass: 1, at: middleOf(places.length ? places : Object.values(next.sliders).filter(({ links }) => links.includes(link)).map(({ at }) => at)) };
}));

byId("add-spring").addEventListener("click", () => edit(({ springs, points, links, frame }) => {
  const end = pointOfInterest();
  const apart = (point) => !carriers(sketch, point).some((link) => links[link].includes(end));
  const start = [...links[frame], ...Object.keys(points)].find(apart) ?? Object.keys(points).find((point) => point !== end);
  if (start !== undefined) springs[fresh(springs, "K")] = { points: [start, end], stiffness: 10, length: Number(distance(points[start], points[end]).toPrecision(3)) };
}));
