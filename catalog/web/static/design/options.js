// The forms of the Design page: what to search, the limits, and the numbers of what is selected.
import { THREADS } from "../bolts.js";
import { Form } from "../form.js";
import { usualScatter } from "../numbers.js";
import { byId, kept } from "../page.js";
import { sizeOf } from "../paper/geometry.js";
import { REGIONS, kindOf, movesWithPose, placesOf, rowsOf } from "../paper/target.js";
import { edit, limits, regionOf, removeItem, setLimit, setWidth, target, widthOf } from "./target.js";
import { hand } from "./tools.js";

const [USUAL, OWN] = ["max_links 6", "*"];
const SIZES = [
  ["links 4", "4 links"], ...[6, 8, 10, 12].map((links) => [`max_links ${links}`, `Up to ${links} links`]),
  ...[6, 8].map((links) => [`links ${links}`, `Exactly ${links} links`]),
];
const SLIDERS = [["0", "None"], ["1", "Up to 1"], ["2", "Up to 2"]];
const SECONDS = ["3", "10", "30", "60", "120"].map((seconds) => [seconds, `${seconds} s`]);
const STACKING = [["", "Need not stack"], ["any", "Must stack, with any pins"], ...Object.keys(THREADS).map((thread) => [thread, `Must stack, with ${thread} bolts (lengths in mm)`])];
const OWN_LABELS = { scatter: "Scatter of holes", round: "Round lengths to", tolerance: "Good enough error", outline: "Outline" };

const [stored, ownTask] = [kept("search options"), kept("own task").get()];
const choices = { among: USUAL, sliders: "0", seconds: "10", bolts: "", ...stored.get() };
let tasks = [];

/** The label of a field, by its key in a target file. */
export const labelOf = (key) => OWN_LABELS[key] ?? limits.find((limit) => `limits.${limit.key}` === key)?.label;

export function offerTasks(found) {
  tasks = ownTask ? [...found, { name: OWN, dof: ownTask.dof, title: `${ownTask.title} (your own)` }] : found;
}

function choose(key, value) {
  choices[key] = value;
  stored.set(choices);
}

const isTask = () => choices.among.startsWith("task ");
const hasSeveralInputs = () => tasks.some(({ name, dof }) => choices.among === `task ${name}` && dof > 1);

/** An example brings the task that it is meant for, or has none. A task's machines take longer to size. */
export function chooseTask(task) {
  if (task || isTask()) choose("among", task ? `task ${task}` : USUAL);
  if (task) choose("seconds", String(Math.max(choices.seconds, 60)));
}

/** A function has no size to take a scatter from, and the errors of several inputs can be taken out by their control. */
const defaultScatter = () => (kindOf(target) === "function" || hasSeveralInputs() ? 0 : usualScatter(sizeOf(placesOf(target))));

/** The target as it is searched for and saved. */
export const completed = () => ({ ...target, scatter: target.scatter ?? defaultScatter() });

/** Those for the bolts that are chosen. They make the lengths millimetres. */
export const partSizes = () => THREADS[choices.bolts];

/** The body that starts a search. */
export function order() {
  const [key, value] = choices.among.split(" ");
  const among = !isTask() ? { [key]: Number(value), sliders: Number(choices.sliders) } : value === OWN ? { task_text: ownTask.text } : { task: value };
  return { ...among, seconds: Number(choices.seconds), stack: Boolean(choices.bolts), parts: partSizes(), target: completed() };
}

/** One that has a value is always shown, so that it can be taken away. */
function isOffered({ key, unit, kinds, needs }, forEditor) {
  const several = hasSeveralInputs();
  const met = { loads: target.loads, "one input": !several, "several inputs": several, cylinders: several, start: forEditor };
  return unit !== "region" && unit !== "polygons" && (target.limits?.[key] !== undefined || ((!needs || met[needs]) && (!kinds.length || kinds.includes(kindOf(target) ?? "curve"))));
}

function selection(changing) {
  const { kind, name } = hand.selected ?? {};
  const remove = changing(() => edit((next) => removeItem(next, hand.selected)));
  const field = (label, value, change) => ({ label, value, set: changing((typed) => edit((next) => change(next, typed))) });
  if (kind === "row" && kindOf(target) !== "curve" && rowsOf(target)[name]) {
    const fields = rowsOf(target)[name].map((value, axis) => field(["x", "y", "Angle in degrees"][axis], value, (next, typed) => { rowsOf(next)[name][axis] = typed; }));
    if (target.timing) fields.push(field("Input in degrees", target.timing[name], (next, typed) => { next.timing[name] = typed; }));
    for (const [axis, value] of target.loads?.[name].entries() ?? []) fields.push(field(`Load ${"xy"[axis]}`, value, (next, typed) => { next.loads[name][axis] = typed; }));
    return [{ title: `${{ poses: "Pose", area: "Corner" }[kindOf(target)] ?? "Point"} ${Number(name) + 1}`, fields, remove }];
  }
  const { key, corners } = regionOf(target, kind) ?? {};
  if (!corners?.[name]) return [];
  const isBox = corners.length === 2;
  const fields = (isBox ? [0, 1] : [Number(name)]).flatMap((end) => corners[end].map((value, axis) =>
    field(isBox ? ["Left", "Bottom", "Right", "Top"][2 * end + axis] : "xy"[axis], value, (next, typed) => {
      const changed = regionOf(next, kind).corners;
      // A side that is typed past the other takes it along, so that the four can be typed in any order.
      if (isBox && (typed - changed[1 - end][axis]) * (end ? 1 : -1) <= 0) changed[1 - end][axis] += typed - value;
      changed[end][axis] = typed;
    })));
  const note = movesWithPose(key) ? "It moves with the pose. x runs along the pose's arrow, from its dot." : "";
  return [{ title: `${REGIONS[key]}${isBox ? "" : `, corner ${Number(name) + 1}`}`, fields, remove, note }];
}

/** Returns what fills the forms. `changed` follows each change. */
export function connectForms(changed, complain) {
  const [options, limitForm, inspector] = ["options", "limits", "inspector"].map((id) => new Form(byId(id), complain));
  const changing = (act) => (value) => {
    act(value);
    changed();
  };
  const editing = (change) => changing((value) => edit((next) => change(next, value)));
  const choice = (label, key, more) => ({ label, value: choices[key], set: changing((value) => choose(key, value)), ...more });
  const own = (key, more) => ({ label: OWN_LABELS[key], value: target[key], set: editing((next, value) => { next[key] = value ?? undefined; }), ...more });
  const limit = ({ key, label, meaning, unit, default: usual }) => ({
    label, help: meaning, set: editing((next, value) => setLimit(next, key, value)),
    ...(unit === "switch" ? { check: true, value: target.limits?.[key] ?? (key === "full_turn" && Boolean(target.closed)) } : { value: target.limits?.[key], optional: usual, half: true }),
  });

  return (forEditor) => {
    const among = [...SIZES, ...tasks.map(({ name, title }) => [`task ${name}`, `Task: ${title}`])];
    options.show([{ fields: forEditor ? [] : [
      choice("Search among", "among", { choices: among }),
      !isTask() && choice("Sliders", "sliders", { choices: SLIDERS }),
      choice("Time", "seconds", { choices: SECONDS }),
    ].filter(Boolean) }, { fields: [
      own("scatter", { optional: String(defaultScatter()), help: "How far a hole is typically off. The designs are ranked by their error as built with such holes." }),
      own("round", { optional: "any length", help: "Make every length a multiple of this, such as 1 for whole millimetres." }),
      kindOf(target) === "curve" && { label: "Width of the curve", value: Number(widthOf(target).toPrecision(4)), set: editing(setWidth) },
      !forEditor && choice("Flat parts", "bolts", { choices: STACKING, wide: true, help: "Parts that are cut from a sheet must pass each other and the bolts, in layers." }),
      kindOf(target) === "curve" && own("closed", { label: "The curve is a closed loop", check: true }),
      ["points", "poses"].includes(kindOf(target)) && (hasSeveralInputs() || target.straight) && own("straight", { label: "It goes straight from row to row", check: true }),
    ].filter(Boolean) }]);
    const fields = limits.filter((each) => isOffered(each, forEditor)).map(limit);
    limitForm.show([{ fields: [
      ...fields.filter(({ check }) => !check),
      own("tolerance", { optional: "the least", half: true, help: "Of the designs within this error, the simplest or the least loaded comes first." }),
      ...fields.filter(({ check }) => check),
    ] }]);
    const groups = selection(changing);
    inspector.node.hidden = !groups.length;
    inspector.show(groups);
  };
}
