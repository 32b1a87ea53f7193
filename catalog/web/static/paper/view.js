// Which part of the plane the canvas shows. On screen y runs down, and in the mechanism up.
import { byId, show } from "../page.js";
import { roundStep } from "../numbers.js";
import { bounds } from "./geometry.js";

export const canvas = byId("canvas");
// The top left corner, so that the sketch stays put when the canvas changes size.
let [corner, scale] = [[0, 0], 5];
// The corners of what the view was last set to show, and the width of the canvas that it is placed for.
let [framed, width] = [null, 0];

export const toScreen = ([x, y]) => [(x - corner[0]) * scale, (corner[1] - y) * scale];
export const toPlane = ([x, y]) => [corner[0] + x / scale, corner[1] - y / scale];

export function pointer(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** A round distance that is 25 to 60 pixels long. */
export const gridStep = () => roundStep(25 / scale);

/** A place on screen in the plane, on a fifth of the grid unless it is to be `free`. */
export function snapped(place, free) {
  const step = gridStep() / (free ? 1000 : 5);
  return toPlane(place).map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
}

export function pan([dx, dy]) {
  corner = toPlane([-dx, -dy]);
  [framed, width] = [[corner, toPlane([canvas.clientWidth, canvas.clientHeight])], canvas.clientWidth];
}

export function zoom(factor, about) {
  const fixed = toPlane(about);
  scale = Math.min(Math.max(scale * factor, 1e-9), 1e9);
  const moved = toScreen(fixed);
  pan([about[0] - moved[0], about[1] - moved[1]]);
}

/** Show the places in the middle, where they take a `share` of the canvas. */
export function fit(places, share = 0.78) {
  const [[left, bottom], [right, top]] = bounds(places.length ? places : [[0, 0]]);
  const fitting = Math.min(canvas.clientWidth / (right - left), canvas.clientHeight / (top - bottom));
  scale = Number.isFinite(fitting) && fitting > 0 ? share * fitting : 5;
  corner = [(left + right) / 2, (bottom + top) / 2];
  pan([canvas.clientWidth / 2, canvas.clientHeight / 2]);
}

export const isInView = (place) => toScreen(place).every((value, axis) => value >= 0 && value <= [canvas.clientWidth, canvas.clientHeight][axis]);

/** Redraw when the canvas changes size. At another width, as when a phone is turned, all that was on show still is. */
export function followSize(redraw) {
  new ResizeObserver(() => {
    if (framed && canvas.clientWidth && canvas.clientWidth !== width) {
      const before = framed;
      fit(before, 1);
      // Else the view would shrink at every turn.
      framed = before;
    }
    redraw();
  }).observe(canvas);
}

/** Replace what is on the paper. Whatever had the keyboard keeps it. */
export function paint(...shapes) {
  const focused = canvas.contains(document.activeElement) && { ...document.activeElement.dataset };
  show(canvas, shapes);
  if (!focused?.kind) return;
  const same = [...canvas.querySelectorAll("[data-kind]")].find(({ dataset }) => dataset.kind === focused.kind && dataset.name === focused.name);
  (same ?? canvas).focus({ preventScroll: true });
}
