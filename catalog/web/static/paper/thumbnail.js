// Small pictures of mechanisms that move.
import { bounds } from "./geometry.js";

const [WIDTH, HEIGHT, MARGIN] = [390, 260, 26];
const [SECONDS_A_SWEEP, FRAME_MILLISECONDS] = [4, 33];

export const THUMBNAIL = { class: "paper", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": true };
export const wantsMotion = !matchMedia("(prefers-reduced-motion: reduce)").matches;

/** The `toScreen` of a thumbnail that shows all these places. */
export function fitted(places) {
  const [[left, bottom], [right, top]] = bounds(places);
  const scale = Math.min((WIDTH - 2 * MARGIN) / (right - left), (HEIGHT - 2 * MARGIN) / (top - bottom));
  return ([x, y]) => [WIDTH / 2 + scale * (x - (left + right) / 2), HEIGHT / 2 - 6 - scale * (y - (top + bottom) / 2)];
}

/** `advance` is called for each frame, with the part of a sweep that has passed. */
export function animate(advance) {
  let last = 0;
  requestAnimationFrame(function frame(now) {
    requestAnimationFrame(frame);
    if (now - last < FRAME_MILLISECONDS) return;
    advance(Math.min(now - last, 200) / 1000 / SECONDS_A_SWEEP);
    last = now;
  });
}
