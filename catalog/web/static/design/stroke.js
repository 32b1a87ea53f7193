// Turning a freehand stroke into a curve.
import { between, bounds, distance } from "../paper/geometry.js";

const ROWS = 100;
// Ends that are within this part of the curve's size were meant to meet.
const MEETING = 0.15;

function evenly(places, count) {
  const marks = [0];
  for (let n = 1; n < places.length; n++) marks.push(marks.at(-1) + distance(places[n - 1], places[n]));
  return Array.from({ length: count }, (_, n) => {
    const mark = (marks.at(-1) * n) / (count - 1);
    const leg = Math.min(marks.findLastIndex((each) => each <= mark), places.length - 2);
    return between(places[leg], places[leg + 1], (mark - marks[leg]) / (marks[leg + 1] - marks[leg] || 1));
  });
}

/** A hand that closes a loop runs on past its start, and that tail is cut off. */
function withoutOverrun(places) {
  const gaps = places.map((place, n) => (n < 0.75 * places.length ? Infinity : distance(place, places[0])));
  return places.slice(0, gaps.indexOf(Math.min(...gaps)) + 1);
}

/** Evenly spaced rows, with the tremor of the hand and the steps of the pixels taken out, and whether they are `closed`. */
export function curveOf(stroke) {
  const [size, whole] = [distance(...bounds(stroke)), evenly(stroke, 4 * ROWS)];
  const trimmed = withoutOverrun(whole);
  const closed = distance(trimmed[0], trimmed.at(-1)) < MEETING * size;
  const rows = closed ? evenly([...trimmed, trimmed[0]], ROWS + 1).slice(0, ROWS) : evenly(whole, ROWS);
  const smooth = rows.map((row, n) => (!closed && (n === 0 || n === ROWS - 1) ? row : between(row, between(rows.at(n - 1), rows[(n + 1) % ROWS], 0.5), 0.5)));
  const decimals = Math.max(4 - Math.floor(Math.log10(size)), 0);
  return { closed, curve: smooth.map((row) => row.map((value) => Number(value.toFixed(decimals)))) };
}
