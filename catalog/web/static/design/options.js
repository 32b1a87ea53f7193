// The forms of the Design page: what to search, the limits, and the numbers of what is selected.
import { Form } from "../form.js";
import { byId, kept } from "../page.js";
import { bounds } from "../paper/geometry.js";
import { BOXES, kindOf, rowsOf } from "../paper/target.js";
import { edit, removeItem, setLimit, target } from "./target.js";
import { hand } from "./tools.js";

const [USUAL, OWN] = ["max_links 6", "*"];
const SIZES = [
  ["links 4", "4 links"], ...[6, 8, 10, 12].map((links) => [`max_links ${links}`, `Up to ${links} links`]),
  ...[6, 8].map((links) => [`links ${links}`, `Exactly ${links} links`]),
];
const SLIDERS = [["0", "None"], ["1", "Up to 1"], ["2", "Up to 2"]];
const SECONDS = ["3", "10", "30", "60", "120"].map((seconds) => [seconds, `${seconds} s`]);

/** The labels of the fields, by the keys of a target file. */
export const LIMITS = {
  "limits.transmission": "Least transmission", "limits.longest": "Longest link", "limits.shortest": "Shortest link",
  "limits.stroke_ratio": "Stroke ratio", "limits.effort": "Greatest effort", "limits.pivots": BOXES.pivots, "limits.box": BOXES.box,
};

const [stored, ownTask] = [kept("search options"), kept("own task").get()];
const choices = { among: USUAL, sliders: "0", seconds: "10", stack: false, ...stored.get() };
let tasks = [];

export function offerTasks(found) {
  tasks = ownTask ? [...found, { name: OWN, dof: ownTask.dof, title: `${ownTask.title} (your own)` }] : found;
}

function choose(key, value) {
  choices[key] = value;
  stored.set(choices);
}

const isTask = () => choices.among.startsWith("task ");
const hasSeveralInputs = () => tasks.some(({ name, dof }) => choices.among === `task ${name}` && dof > 1);

/** An example brings the task that it is meant for, or has none. */
export const chooseTask = (task) => (task || isTask()) && choose("among", task ? `task ${task}` : USUAL);

/** The body that starts a search, but for its target. */
export function order() {
  const [key, value] = choices.among.split(" ");
  const among = !isTask() ? { [key]: Number(value), sliders: Number(choices.sliders) } : value === OWN ? { task_text: ownTask.text } : { task: value };
  return { ...among, seconds: Number(choices.seconds), stack: choices.stack };
}

function selection(changing) {
  const { kind, name } = hand.selected ?? {};
  const remove = changing(() => edit((next) => removeItem(next, hand.selected)));
  const field = (label, value, change) => ({ label, value, set: changing((typed) => edit((next) => change(next, typed))) });
  if (kind === "row" && kindOf(target) !== "curve" && rowsOf(target)[name]) {
    const fields = rowsOf(target)[name].map((value, axis) => field(["x", "y", "Angle in degrees"][axis], value, (next, typed) => { rowsOf(next)[name][axis] = typed; }));
    if (target.timing) fields.push(field("Input in degrees", target.timing[name], (next, typed) => { next.timing[name] = typed; }));
    for (const [axis, value] of target.loads?.[name].entries() ?? []) fields.push(field(`Load ${"xy"[axis]}`, value, (next, typed) => { next.loads[name][axis] = typed; }));
    return [{ title: `${kindOf(target) === "poses" ? "Pose" : "Point"} ${Number(name) + 1}`, fields, remove }];
  }
  if (!Object.hasOwn(BOXES, kind) || !target.limits?.[kind]) return [];
  const fields = target.limits[kind].flatMap((corner, end) => corner.map((value, axis) => field(["Left", "Bottom", "Right", "Top"][2 * end + axis], value, (next, typed) => {
    next.limits[kind][end][axis] = typed;
    setLimit(next, kind, bounds(next.limits[kind]));
  })));
  return [{ title: LIMITS[`limits.${kind}`], fields, remove }];
}

/** Returns what fills the forms. `changed` follows each change. */
export function connectForms(changed, complain) {
  const [options, limits, inspector] = ["options", "limits", "inspector"].map((id) => new Form(byId(id), complain));
  const changing = (act) => (value) => {
    act(value);
    changed();
  };
  const choice = (label, key, more) => ({ label, value: choices[key], set: changing((value) => choose(key, value)), ...more });
  const limit = (key, optional) =>
    ({ label: LIMITS[`limits.${key}`], value: target.limits?.[key], optional, set: changing((value) => edit((next) => setLimit(next, key, value))) });
  const check = (label, value, change) => ({ label, check: true, value, set: changing((on) => edit((next) => change(next, on))) });

  return () => {
    const among = [...SIZES, ...tasks.map(({ name, title }) => [`task ${name}`, `Task: ${title}`])];
    options.show([{ fields: [
      choice("Search among", "among", { choices: among }),
      !isTask() && choice("Sliders", "sliders", { choices: SLIDERS }),
      choice("Time", "seconds", { choices: SECONDS }),
      kindOf(target) === "curve" && check("The curve is a closed loop", Boolean(target.closed), (next, on) => { next.closed = on; }),
    ].filter(Boolean) }]);
    limits.show([{ fields: [
      limit("transmission", "30°"), limit("longest", "3 × size"), limit("shortest", "size / 20"),
      hasSeveralInputs() && limit("stroke_ratio", "1.8"), target.loads && limit("effort", "any"),
      !hasSeveralInputs() && check("The input turns all the way round", target.limits?.full_turn ?? Boolean(target.closed), (next, on) => setLimit(next, "full_turn", on)),
      choice("Flat parts can be stacked without collisions", "stack", { check: true }),
    ].filter(Boolean) }]);
    const groups = selection(changing);
    inspector.node.hidden = !groups.length;
    inspector.show(groups);
  };
}
