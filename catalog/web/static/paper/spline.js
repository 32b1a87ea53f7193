// The smooth curve through a slot's rows: a cubic spline by chord length, as the solver has it.
import { distance } from "./geometry.js";

const [SWEEPS, SAMPLES] = [60, 240];

const known = new WeakMap();

/** One coordinate's slope at each knot, by Gauss-Seidel, from the `spans` and `rises` of the chords. An open end is not a knot. */
function slopesOf(spans, rises, closed) {
  const slopes = closed ? [...rises] : [...rises, rises.at(-1)];
  function end(outer, inner, slope) {
    const [a, b] = [spans.at(outer), spans.at(inner)];
    return spans.length < 3 ? 2 * rises.at(outer) - slope : (((3 * a + 2 * b) * b * rises.at(outer) + a * a * rises.at(inner)) / (a + b) - (a + b) * slope) / b;
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let n = closed ? 0 : 1; n < spans.length; n++) {
      const [a, b] = [spans.at(n - 1), spans[n]];
      slopes[n] = (b * (3 * rises.at(n - 1) - slopes.at(n - 1)) + a * (3 * rises[n] - slopes[(n + 1) % slopes.length])) / (2 * (a + b));
    }
    if (!closed) [slopes[0], slopes[spans.length]] = [end(0, 1, slopes[1]), end(-1, -2, slopes.at(-2))];
  }
  return slopes;
}

function sampled(given, closed) {
  const knots = given.filter((row, n) => (!n && !closed) || distance(row, given.at(n - 1)) > 0);
  const legs = closed ? knots.length : knots.length - 1;
  const after = (n) => (n + 1) % knots.length;
  const spans = knots.slice(0, legs).map((knot, n) => distance(knot, knots[after(n)]));
  const slopes = [0, 1].map((axis) => slopesOf(spans, spans.map((span, n) => (knots[after(n)][axis] - knots[n][axis]) / span), closed));
  const steps = Math.ceil(SAMPLES / legs);
  const places = spans.flatMap((span, n) => Array.from({ length: steps }, (_, step) => {
    const [t, s] = [step / steps, 1 - step / steps];
    return [0, 1].map((axis) => s * s * ((1 + 2 * t) * knots[n][axis] + t * span * slopes[axis][n]) + t * t * ((1 + 2 * s) * knots[after(n)][axis] - s * span * slopes[axis][after(n)]));
  }));
  return closed ? places : [...places, knots.at(-1)];
}

export function spline(slot) {
  if (!known.has(slot)) known.set(slot, sampled(slot.curve, slot.closed));
  return known.get(slot);
}
