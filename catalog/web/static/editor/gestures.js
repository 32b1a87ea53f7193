// The pointer and the keyboard.
import { distance, joinPoints, movePoint, remove } from "./changes.js";
import { edit, redo, sketch, undo } from "./sketch.js";
import { TOOLS, finishLink, hand } from "./tools.js";
import { canvas, pan, pointer, snapped, toScreen, zoom } from "./view.js";

const [DRAG_PIXELS, JOIN_PIXELS] = [4, 7];

export let cursor = null;

export function pickTool(tool, rest) {
  finishLink();
  Object.assign(hand, { tool, selected: null, note: "" });
  if (tool !== "move") rest();
}

/** A point that is dropped on another becomes one pin with it. */
function drop(point) {
  const here = toScreen(sketch.points[point]);
  const near = ([name, at]) => name !== point && distance(toScreen(at), here) < JOIN_PIXELS;
  const [other] = Object.entries(sketch.points).find(near) ?? [];
  if (other !== undefined && edit((next) => joinPoints(next, point, other), true)) hand.note = `${point} is joined to ${other}.`;
}

/** `redraw` follows every gesture. `rest` returns to the sketched pose, and says whether it had to. */
export function listen(redraw, rest) {
  let press = null;

  canvas.addEventListener("pointerdown", (event) => {
    const target = event.target.closest("[data-name]")?.dataset;
    press = event.button === 2 ? null : { at: pointer(event), target: target ? { ...target } : null, dragged: false };
    canvas.setPointerCapture(event.pointerId);
  });

  canvas.addEventListener("pointermove", (event) => {
    cursor = pointer(event);
    const moved = press && [cursor[0] - press.at[0], cursor[1] - press.at[1]];
    if (press && (press.dragged || Math.hypot(...moved) > DRAG_PIXELS)) {
      if (hand.tool === "move" && press.target?.kind === "point") {
        if (!press.dragged && rest()) {
          press = null;
          return redraw();
        }
        hand.note = "";
        edit((next) => movePoint(next, press.target.name, snapped(event)), press.dragged);
      } else {
        pan(moved);
      }
      Object.assign(press, { at: cursor, dragged: true });
    }
    if (press?.dragged || hand.points.length) redraw();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (press && !press.dragged) {
      hand.note = "";
      // A click on bare paper means nothing in the sketch if another pose was on show.
      if (hand.tool === "move" || !rest() || press.target) TOOLS[hand.tool].click(press.target, snapped(event));
    } else if (hand.tool === "move" && press?.target?.kind === "point") {
      drop(press.target.name);
    }
    press = null;
    redraw();
  });

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 600), pointer(event));
    redraw();
  }, { passive: false });

  document.addEventListener("keydown", (event) => {
    if (event.target.matches("input:not([type=range]), select")) return;
    const key = event.key.toLowerCase();
    const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === key);
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      (key === "y" || event.shiftKey ? redo : undo)();
    } else if (tool) pickTool(tool, rest);
    else if (key === "enter" && hand.points.length) finishLink();
    else if (key === "escape") Object.assign(hand, { points: [], selected: null });
    else if ((key === "delete" || key === "backspace") && hand.selected) edit((next) => remove(next, hand.selected));
    else return;
    event.preventDefault();
    redraw();
  });
}
