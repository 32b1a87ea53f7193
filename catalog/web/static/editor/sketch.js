// The mechanism being edited, in the structure of its file, with its history. Every change goes through `edit`.
import { kept } from "../page.js";

/** `goal` is no key of the file. It has the `target` of a design, and with several inputs the `cycle` that does it. */
const EMPTY = {
  name: "", frame: "ground", unit: null, gravity: null, points: {}, links: { ground: [] }, lengths: {}, sliders: {}, contacts: {},
  gears: {}, belts: {}, racks: {}, slots: {}, masses: {}, loads: {}, springs: {}, dampers: {}, friction: {}, inputs: [], goal: null,
};
const OPTIONAL = ["gears", "belts", "racks", "slots", "dampers", "friction"];
const STORED_STEPS = 50;

const whole = (data) => structuredClone({ ...EMPTY, ...data });

// Each tab keeps its own sketch and history. A new tab starts from those of the last edit in any tab.
const stores = [kept("sketch"), kept("sketch", () => localStorage)];
const { past = [], future = [], present } = stores[0].get() ?? stores[1].get() ?? {};
const listeners = [];
let beforeGesture = null;
let lastJob = Promise.resolve();

export let sketch = whole(present);
export const fileOf = ({ goal, ...mechanism }) => Object.fromEntries(Object.entries(mechanism).filter(([key, value]) => !OPTIONAL.includes(key) || Object.keys(value).length));
export const onChange = (listener) => listeners.push(listener);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

function store() {
  for (const each of stores) each.set({ past: past.slice(-STORED_STEPS), future: future.slice(-STORED_STEPS), present: sketch });
}

function become(next) {
  sketch = next;
  listeners.forEach((listener) => listener());
  if (!beforeGesture) store();
}

/** Change a copy. */
export function edit(change) {
  const next = structuredClone(sketch);
  const result = change(next);
  if (JSON.stringify(next) !== JSON.stringify(sketch)) {
    if (!beforeGesture || beforeGesture === sketch) past.push(sketch);
    future.length = 0;
    become(next);
  }
  return result;
}

/** Until the function that this returns is called, all changes make one step of the history, and none is stored. */
export function gesture() {
  beforeGesture = sketch;
  return () => {
    beforeGesture = null;
    store();
  };
}

export const replace = (data) => edit((next) => {
  for (const key of Object.keys(next)) delete next[key];
  Object.assign(next, whole(data));
});

/** Changes that the server makes take time. Each job waits for those before it, so that none works on a sketch that is about to change. */
export function inOrder(job) {
  const done = lastJob.then(job);
  lastJob = done.catch(() => {});
  return done;
}

function travel(from, to) {
  if (!from.length || beforeGesture) return;
  to.push(sketch);
  become(whole(from.pop()));
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
