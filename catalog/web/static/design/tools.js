// What a click or a drag does with each tool of the Design page.
import { bounds, degrees, distance } from "../paper/geometry.js";
import { BOXES, kindOf, rowsOf } from "../paper/target.js";
import { gridStep } from "../paper/view.js";
import { curveOf } from "./stroke.js";
import { addRow, commit, edit, preview, restart, setLimit, target } from "./target.js";

// A curve of more rows than this was drawn or opened, and a stray click must not add a spike to it.
const MOST_CORNERS = 30;

/** `stroke` is a curve that is being drawn, and `corner` the first of a box that is being clicked. */
export const hand = { tool: "curve", selected: null, stroke: null, corner: null };

/** A drag that changes the target by `change(next, at, exact)`, as one step of the history. */
function dragging(change, finish = () => {}) {
  const before = target;
  return {
    move: (at, exact) => preview((next) => change(next, at, exact)),
    end() {
      preview(finish);
      commit(before);
    },
  };
}

const hasArea = ([low, high]) => low[0] < high[0] && low[1] < high[1];
const tidyBox = (name) => (next) => setLimit(next, name, hasArea(bounds(next.limits[name])) ? bounds(next.limits[name]) : null);

/** The angle nearest to the one before, so that no pose asks for a turn the long way round. */
function aim(next, number, to) {
  const [angle, near] = [Math.round(degrees(next.poses[number], to)), (next.poses[number - 1] ?? next.poses[number])[2]];
  next.poses[number][2] = angle + 360 * Math.round((near - angle) / 360);
}

export function placeOf({ kind, name }) {
  if (kind === "row") return rowsOf(target)[name].slice(0, 2);
  return Object.hasOwn(BOXES, kind) ? target.limits[kind][name] : null;
}

export function select({ kind, name }) {
  hand.selected = { kind: kind === "angle" ? "row" : kind, name };
}

/** Rows, their angles and the corners of boxes can be dragged with any tool. */
export function dragItem({ kind, name }) {
  if (kind === "row") return dragging((next, at) => rowsOf(next)[name].splice(0, 2, ...at));
  if (kind === "angle") return dragging((next, _, exact) => aim(next, Number(name), exact));
  return dragging((next, at) => { next.limits[kind][name] = at; }, tidyBox(kind));
}

function drawCurve(_, start) {
  const stroke = [start];
  hand.stroke = stroke;
  return {
    move: (__, exact) => stroke.push(exact),
    end(dropped) {
      hand.stroke = null;
      if (!dropped || distance(...bounds(stroke)) < gridStep() / 2) return;
      const { curve, closed } = curveOf(stroke);
      edit((next) => { restart(next, "curve", curve); next.closed = closed; });
    },
  };
}

function addCorner(at) {
  const corners = kindOf(target) === "curve" ? target.curve : [];
  if (corners.length > MOST_CORNERS) return;
  const closes = corners.length > 2 && distance(corners[0], at) < gridStep() / 3;
  edit((next) => {
    if (!closes) addRow(next, "curve", at);
    next.closed = closes;
  });
}

function add(kind, row) {
  edit((next) => addRow(next, kind, row));
  select({ kind: "row", name: String(target[kind].length - 1) });
}

function boxTool(name, label, what) {
  return {
    label,
    hint: () => (hand.corner ? "Click the opposite corner." : `Drag a box that ${what} must stay in.`),
    grab: (start) => dragging((next, at) => setLimit(next, name, [start, at]), tidyBox(name)),
    click(at) {
      if (hand.corner) edit((next) => { setLimit(next, name, [hand.corner, at]); tidyBox(name)(next); });
      hand.corner = hand.corner ? null : at;
    },
  };
}

export const TOOLS = {
  move: { label: "Move", hint: () => "Drag a point or a corner to move it, or the paper to pan. Scroll to zoom.", grab: () => null, click: () => { hand.selected = null; } },
  curve: {
    label: "Curve", grab: drawCurve, click: addCorner,
    hint: () => (kindOf(target) === "curve" && target.curve.length > MOST_CORNERS
      ? "Press Find linkages, or draw again to replace the curve."
      : "Draw the curve that a point should follow, in one stroke or corner by corner. End where you began for a loop."),
  },
  points: { label: "Points", hint: () => "Click the places that a point should pass, in order.", grab: () => null, click: (at) => add("points", at) },
  poses: {
    label: "Poses", hint: () => "Press where a link should be, and drag the way that it should point. Place the poses in order.",
    click: (at) => add("poses", [...at, target.poses?.at(-1)?.[2] ?? 0]),
    grab(at) {
      const drag = dragging((next, _, exact) => aim(next, next.poses.length - 1, exact));
      preview((next) => addRow(next, "poses", [...at, 0]));
      return drag;
    },
  },
  pivots: boxTool("pivots", "Pivot box", "the pivots on the frame"),
  box: boxTool("box", "Pin box", "every pin"),
};
