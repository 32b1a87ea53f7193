// Which part of the plane the canvas shows. On screen y runs down, and in the mechanism up.
import { byId } from "../page.js";

export const canvas = byId("canvas");
// The top left corner, so that the sketch stays put when the canvas changes size.
let [corner, scale] = [[0, 0], 5];

export const toScreen = ([x, y]) => [(x - corner[0]) * scale, (corner[1] - y) * scale];
export const toPlane = ([x, y]) => [corner[0] + x / scale, corner[1] - y / scale];

export function pointer(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** A round distance that is 25 to 60 pixels long. */
export function gridStep() {
  const decade = 10 ** Math.floor(Math.log10(25 / scale));
  return [1, 2, 5, 10].map((factor) => factor * decade).find((step) => step * scale >= 25);
}

/** The pointer in the plane, on a fifth of the grid unless Alt is held. */
export function snapped(event) {
  const step = gridStep() / (event.altKey ? 1000 : 5);
  return toPlane(pointer(event)).map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
}

export function pan([dx, dy]) {
  corner = toPlane([-dx, -dy]);
}

export function zoom(factor, about) {
  const fixed = toPlane(about);
  scale = Math.min(Math.max(scale * factor, 1e-9), 1e9);
  const moved = toScreen(fixed);
  pan([about[0] - moved[0], about[1] - moved[1]]);
}

export function fit(places) {
  const [xs, ys] = [0, 1].map((axis) => (places.length ? places.map((place) => place[axis]).sort((a, b) => a - b) : [0]));
  const fitting = Math.min(canvas.clientWidth / (xs.at(-1) - xs[0]), canvas.clientHeight / (ys.at(-1) - ys[0]));
  scale = Number.isFinite(fitting) && fitting > 0 ? 0.78 * fitting : 5;
  corner = [(xs[0] + xs.at(-1)) / 2, (ys[0] + ys.at(-1)) / 2];
  pan([canvas.clientWidth / 2, canvas.clientHeight / 2]);
}
