// The target being drawn, in the structure of its file, with its history.
import { kept } from "../page.js";
import { between, bounds } from "../paper/geometry.js";
import { KINDS, kindOf, regionsOf } from "../paper/target.js";

const STEPS = 50;

const stored = kept("target");
const past = [];

export let target = stored.get() ?? {};
/** What the server says of each limit that a target may have. */
export const limits = [];
export const regionOf = (within, id) => regionsOf(within).find((region) => region.id === id);
export const canUndo = () => past.length > 0;

/** Show a change that is still being made. `commit` ends it. */
export function preview(change) {
  const next = structuredClone(target);
  change(next);
  target = next;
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
  for (const key of [...KINDS, "name", "closed", "timing", "loads", "tolerance", "outline", "straight", "output"]) delete next[key];
  for (const { key, kinds, needs } of limits) if (needs === "loads" || (kinds.length && !kinds.includes(kind))) delete next.limits?.[key];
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
  if (kind !== "row") return setRegion(next, kind, null);
  for (const key of [kindOf(next), "timing", "loads"]) next[key]?.splice(Number(name), 1);
}

export const widthOf = ({ curve }) => bounds(curve)[1][0] - bounds(curve)[0][0];

/** A curve that is drawn freehand has no size of its own. It grows about its lower left corner. */
export function setWidth(next, width) {
  const [[corner], factor] = [bounds(next.curve), width / widthOf(next)];
  if (!(factor > 0 && Number.isFinite(factor))) throw new Error("A width is above 0, and the curve must have one.");
  next.curve = next.curve.map((row) => between(corner, row, factor).map((value) => Number(value.toPrecision(9))));
}

export function setLimit(next, key, value) {
  next.limits = { ...next.limits, [key]: value ?? undefined };
}

/** Give the region with this id other corners, or with null take it away. */
export function setRegion(next, id, corners) {
  const [key, number] = id.split(".");
  const obstacles = (next.limits?.obstacles ?? []).toSpliced(Number(number), 1, ...(corners ? [corners] : []));
  if (key === "outline") next.outline = corners ?? undefined;
  else setLimit(next, key, key !== "obstacles" ? corners : obstacles.length ? obstacles : null);
}

/** A box has its lower left corner first. One with no area is taken away, and then this is false. */
export function tidyRegion(next, id) {
  const { corners } = regionOf(next, id);
  const [low, high] = bounds(corners);
  const hasArea = low[0] < high[0] && low[1] < high[1];
  setRegion(next, id, !hasArea ? null : corners.length === 2 ? [low, high] : corners);
  return hasArea;
}
