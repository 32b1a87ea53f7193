// The mechanism being edited, in the structure of its file, with its history. Every change goes through `edit`.

const STORED = "mechanism-catalog sketch";
const EMPTY = { name: "", frame: "ground", points: {}, links: { ground: [] }, lengths: {}, sliders: {}, contacts: {}, inputs: [] };
const STORED_STEPS = 50;

const whole = (data) => structuredClone({ ...EMPTY, ...data });

/** Each tab keeps its own sketch and history. A new tab starts from those of the last edit in any tab. */
function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED)) ?? {};
  } catch {
    return {};
  }
}

const { past = [], future = [], present } = stored();
const listeners = [];

export let sketch = whole(present);
export const onChange = (listener) => listeners.push(listener);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

function become(next) {
  sketch = next;
  listeners.forEach((listener) => listener());
  try {
    const state = JSON.stringify({ past: past.slice(-STORED_STEPS), future: future.slice(-STORED_STEPS), present: sketch });
    for (const storage of [sessionStorage, localStorage]) storage.setItem(STORED, state);
  } catch {
    // Without storage the editor still works; only a reload loses the sketch.
  }
}

/** Change a copy. With `merge`, the change joins the last step of the history, as the moves of one drag do. */
export function edit(change, merge = false) {
  const next = structuredClone(sketch);
  const result = change(next);
  if (JSON.stringify(next) !== JSON.stringify(sketch)) {
    if (!merge) past.push(sketch);
    future.length = 0;
    become(next);
  }
  return result;
}

export const replace = (data) => edit((next) => Object.assign(next, whole(data)));

function travel(from, to) {
  if (!from.length) return;
  to.push(sketch);
  become(from.pop());
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
