// The keys that work anywhere in the editor.
import { remove } from "./changes.js";
import { edit, redo, sketch, undo } from "./sketch.js";
import { TOOLS, finish, hand, pickTool } from "./tools.js";

export function listenForShortcuts(redraw, rest) {
  document.addEventListener("keydown", (event) => {
    if (event.target.matches("input[type=text], #name, select")) return;
    const key = event.key.toLowerCase();
    const tool = Object.keys(TOOLS).find((name) => TOOLS[name].key === key);
    const { kind, name } = hand.selected ?? {};
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      hand.note = "";
      (key === "y" || event.shiftKey ? redo : undo)();
    } else if (tool) pickTool(tool, rest);
    else if (key === "enter" && (hand.points.length || hand.places.length)) finish();
    else if (key === "escape") Object.assign(hand, { points: [], places: [], selected: null });
    else if ((key === "delete" || key === "backspace") && kind && Object.hasOwn(sketch[`${kind}s`], name)) edit((next) => remove(next, hand.selected));
    else return;
    event.preventDefault();
    redraw();
  });
}
