// The paper itself: its grid, its axes through the origin, and their numbers along the edges.
import { multiples, rounded } from "../numbers.js";
import { svg } from "../page.js";
import { placed } from "./geometry.js";
import { canvas, gridStep, toPlane, toScreen } from "./view.js";

const [MARGIN, PIXELS_A_DIGIT] = [28, 7];

export function grid(unit) {
  const [step, width, height] = [gridStep(), canvas.clientWidth, canvas.clientHeight];
  const [[left, top], [right, bottom], origin] = [toPlane([0, 0]), toPlane([width, height]), toScreen([0, 0])];
  const lines = [
    ...multiples(step, left, right).map((x) => `M${toScreen([x, 0])[0]} 0v${height}`),
    ...multiples(step, bottom, top).map((y) => `M0 ${toScreen([0, y])[1]}h${width}`),
  ];
  const number = (value, x, y, anchor) => svg("text", { class: "tick", x, y, "text-anchor": anchor }, rounded(value, 9));
  const digits = Math.max(...multiples(step, left, right).map((x) => rounded(x, 9).length));
  const every = [2, 4, 10].find((count) => (count * step * width) / (right - left) > (digits + 2) * PIXELS_A_DIGIT) ?? 20;
  const margin = (MARGIN * (right - left)) / width;
  return svg("g", { "aria-hidden": true },
    svg("path", { class: "grid", d: lines.join("") }),
    svg("path", { class: "axes", d: `M${origin[0]} 0v${height}M0 ${origin[1]}h${width}` }),
    svg("circle", { class: "origin", r: 4, transform: placed(origin) }),
    multiples(every * step, left + 1.5 * margin, right - 1.5 * margin).map((x) => number(x, toScreen([x, 0])[0], height - 6, "middle")),
    multiples(2 * step, bottom + margin, top - margin / 2).map((y) => number(y, 5, toScreen([0, y])[1] + 3.5, "start")),
    unit && svg("text", { class: "tick", x: width - 5, y: height - 6, "text-anchor": "end" }, unit));
}
