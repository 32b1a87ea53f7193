// The pointer and the keyboard on the paper. What a click or a drag means is for the page to say.
import { svg } from "../page.js";
import { distance, middleOf, placed } from "./geometry.js";
import { canvas, gridStep, pan, pointer, snapped, toPlane, toScreen, zoom } from "./view.js";

const DRAG_PIXELS = 4;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/** Where on screen the pointer or the keyboard's cross-hair was last. */
export let cursor = null;
let byKeys = false;

export const crossHair = () => byKeys && document.activeElement === canvas
  && svg("path", { class: "cross-hair", transform: placed(cursor), d: "M-12 0H-3M3 0H12M0-12V-3M0 3V12" });

function itemOf(node) {
  const { kind, name } = node?.closest("[data-name]")?.dataset ?? {};
  return kind ? { kind, name } : null;
}

const middle = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];

/**
 * `click(item, at)` gets what was picked, or null for bare paper. `grab(item, at)` begins a drag, and returns `{ move(at, exact),
 * end(dropped) }`, or nothing to pan instead. `placeOf(item)` is the place of an item that arrow keys may move.
 */
export function listen(page) {
  listenToPointer(page);
  listenToKeys(page);
}

function listenToPointer({ click, grab, redraw }) {
  const fingers = new Map();
  let press = null;

  function pinch(event) {
    const before = [...fingers.values()];
    const after = [...fingers.set(event.pointerId, cursor).values()];
    const [from, to] = [before, after].map(middleOf);
    zoom(distance(...after) / distance(...before) || 1, from);
    pan([to[0] - from[0], to[1] - from[1]]);
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 2) return;
    byKeys = false;
    fingers.set(event.pointerId, pointer(event));
    press?.drag?.end(false);
    press = fingers.size > 1 ? null : { at: pointer(event), item: itemOf(event.target), dragged: false, pans: event.button === 1 || event.shiftKey };
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener("pointermove", (event) => {
    [cursor, byKeys] = [pointer(event), false];
    if (fingers.size === 2 && fingers.has(event.pointerId)) pinch(event);
    if (press && (press.dragged || distance(cursor, press.at) > DRAG_PIXELS)) {
      if (!press.dragged && !press.pans) press.drag = grab(press.item, snapped(press.at, event.altKey), toPlane(press.at));
      if (press.drag) press.drag.move(snapped(cursor, event.altKey), toPlane(cursor));
      else pan([cursor[0] - press.at[0], cursor[1] - press.at[1]]);
      Object.assign(press, { at: cursor, dragged: true });
      fingers.set(event.pointerId, cursor);
    }
    redraw(!press?.dragged && fingers.size < 2);
  });

  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => {
      if (press && !press.dragged && type === "pointerup") click(press.item, snapped(pointer(event), event.altKey));
      press?.drag?.end(type === "pointerup");
      press = null;
      fingers.delete(event.pointerId);
      redraw();
    });
  }

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 600), pointer(event));
    redraw();
  }, { passive: false });
}

function listenToKeys({ click, grab, placeOf, redraw, enter }) {
  let drag = null;

  function step(event, item) {
    const length = gridStep() / (event.shiftKey ? 1 : 5);
    const moved = (at) => at.map((value, axis) => Number((value + length * ARROWS[event.key][axis]).toPrecision(12)));
    const place = item && placeOf(item);
    if (place && (drag ??= grab(item, place, place))) return drag.move(moved(place), moved(place));
    cursor = toScreen(moved(snapped(cursor)));
    // At the edge the paper moves instead.
    const inSight = cursor.map((value, axis) => Math.min(Math.max(value, 12), 2 * middle()[axis] - 12));
    pan(inSight.map((value, axis) => value - cursor[axis]));
    cursor = inSight;
    canvas.focus();
  }

  function underCursor() {
    const { left, top } = canvas.getBoundingClientRect();
    return itemOf(document.elementFromPoint(left + cursor[0], top + cursor[1]));
  }

  canvas.addEventListener("focusin", ({ target }) => {
    if (!target.matches(":focus-visible")) return;
    byKeys = true;
    if (target === canvas) {
      cursor ??= toScreen(snapped(middle()));
      return void setTimeout(redraw);
    }
    const [box, paper] = [target.getBoundingClientRect(), canvas.getBoundingClientRect()];
    cursor = [box.left + box.width / 2 - paper.left, box.top + box.height / 2 - paper.top];
  });

  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const item = itemOf(event.target);
    cursor ??= toScreen(snapped(middle()));
    if (Object.hasOwn(ARROWS, event.key)) step(event, item);
    else if (Object.hasOwn(ZOOMS, event.key)) zoom(ZOOMS[event.key], cursor);
    else if (event.key === " " || (event.key === "Enter" && !enter?.())) click(item ?? underCursor(), snapped(cursor));
    else if (event.key !== "Enter") return;
    byKeys = true;
    event.preventDefault();
    event.stopPropagation();
    redraw();
  });

  // A key that is held down makes one drag.
  document.addEventListener("keyup", () => {
    drag?.end(false);
    drag = null;
  });
}
