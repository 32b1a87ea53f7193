// The target being drawn, in the structure of its file, with its history.
import { kept } from "../page.js";
import { KINDS, kindOf } from "../paper/target.js";

const STEPS = 50;

const stored = kept("target");
const past = [];

export let target = stored.get() ?? {};
export const canUndo = () => past.length > 0;

/** Show a change that is still being made. `commit` ends it. */
export function preview(change) {
  target = structuredClone(target);
  change(target);
}

export function commit(before) {
  if (JSON.stringify(before) === JSON.stringify(target)) return;
  past.splice(0, past.push(before) - STEPS);
  stored.set(target);
}

export function edit(change) {
  const before = target;
  preview(change);
  commit(before);
}

export function replace(data) {
  const before = target;
  target = data;
  commit(before);
}

export function undo() {
  if (past.length) stored.set(target = past.pop());
}

/** Begin rows of some kind. The limits stay, but what belonged to the old rows goes. */
export function restart(next, kind, rows) {
  for (const key of [...KINDS, "name", "closed", "timing", "loads", "tolerance"]) delete next[key];
  for (const key of ["effector_pins", "effort"]) delete next.limits?.[key];
  next[kind] = rows;
}

/** A target that has an input or a load for each row gets one for a new row too. */
export function addRow(next, kind, row) {
  if (kindOf(next) !== kind) restart(next, kind, []);
  next[kind].push(row);
  next.loads?.push([0, 0]);
  next.timing?.push(2 * next.timing.at(-1) - (next.timing.at(-2) ?? next.timing.at(-1) - 30));
}

export function removeItem(next, { kind, name }) {
  if (kind !== "row") return void delete next.limits[kind];
  for (const key of [kindOf(next), "timing", "loads"]) next[key]?.splice(Number(name), 1);
}

export function setLimit(next, key, value) {
  next.limits = { ...next.limits, [key]: value ?? undefined };
}
