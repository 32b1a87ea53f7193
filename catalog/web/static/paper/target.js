// Drawing a target, from the structure of its file.
import { svg } from "../page.js";
import { path, placed } from "./geometry.js";

export const KINDS = ["curve", "points", "poses", "function"];
export const BOXES = { pivots: "Pivot box", box: "Pin box" };

export const kindOf = (target) => KINDS.find((kind) => target?.[kind]?.length);
export const rowsOf = (target) => target?.[kindOf(target)] ?? [];
export const boxesOf = (target) => Object.keys(BOXES).filter((name) => target?.limits?.[name]).map((name) => [name, target.limits[name]]);

/** A function's rows are angles, which have no place beside a mechanism. */
export const placesOf = (target) => (kindOf(target) === "function" ? [] : rowsOf(target));

/** With `pickable`, rows and the corners of boxes can be dragged. A `small` drawing has no boxes and no numbers. */
export function targetShapes(target, toScreen, { pickable, selected, small } = {}) {
  const [kind, rows] = [kindOf(target), placesOf(target)];
  const item = (kind, name, label, transform, ...shapes) => svg("g", {
    transform, class: selected?.kind === kind && selected.name === String(name) ? "selected" : null,
    ...(pickable && { "data-kind": kind, "data-name": name, tabindex: 0, role: "button", "aria-label": label }),
  }, svg("circle", { class: "reach", r: 2 }), shapes);

  function box([name, [[x0, y0], [x1, y1]]]) {
    const corners = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(toScreen);
    return [
      svg("polygon", { class: `limit ${name}`, points: path(corners) }),
      pickable && svg("text", { class: "limit-name", x: corners[3][0], y: corners[3][1] - 5 }, BOXES[name]),
      pickable && [0, 1].map((end) => item(name, end, `${BOXES[name]}, corner ${end + 1}`, placed(corners[2 * end]),
        svg("rect", { class: "handle", x: -4, y: -4, width: 8, height: 8 }))),
    ];
  }

  const row = (values, number) => [
    kind === "poses" && svg("path", { class: "pose", transform: placed(toScreen(values), values[2]), d: "M0 0H36M28-5 36 0 28 5" }),
    kind === "poses" && pickable && item("angle", number, `angle of pose ${number + 1}`, `${placed(toScreen(values), values[2])} translate(36)`),
    item("row", number, `row ${number + 1}`, placed(toScreen(values)),
      svg("circle", { class: "mark", r: 7 }), !small && svg("text", { class: "mark-name", x: -10, y: -10 }, number + 1)),
  ];

  return svg("g", { class: "target" },
    !small && boxesOf(target).map(box),
    kind === "curve" ? svg(target.closed ? "polygon" : "polyline", { class: "curve", points: path(rows.map(toScreen)) }) : rows.map(row));
}
