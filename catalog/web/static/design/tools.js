// What a click or a drag does with each tool of the Design page.
import { bounds, degrees, distance } from "../paper/geometry.js";
import { kindOf, movesWithPose, rowsOf, toPose } from "../paper/target.js";
import { gridStep } from "../paper/view.js";
import { curveOf } from "./stroke.js";
import { addRow, commit, edit, preview, regionOf, restart, setRegion, target, tidyRegion } from "./target.js";

// A curve of more rows than this was drawn or opened, and a stray click must not add a spike to it.
const MOST_CORNERS = 30;

/** `stroke` is a curve that is being drawn, and `corners` are those of a region that is being clicked. */
export const hand = { tool: "curve", selected: null, stroke: null, corners: [] };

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

/** A place on the paper, as the file has it for a region of this kind. */
const inAxes = (key, at) => (movesWithPose(key) ? toPose(target.poses[0], at) : at);

/** The angle nearest to the one before, so that no pose asks for a turn the long way round. */
function aim(next, number, to) {
  const [angle, near] = [Math.round(degrees(next.poses[number], to)), (next.poses[number - 1] ?? next.poses[number])[2]];
  next.poses[number][2] = angle + 360 * Math.round((near - angle) / 360);
}

export function placeOf({ kind, name }) {
  if (kind === "row") return rowsOf(target)[name].slice(0, 2);
  const region = regionOf(target, kind);
  return region?.toPlane(region.corners[name]);
}

export function select({ kind, name }) {
  hand.selected = { kind: kind === "angle" ? "row" : kind, name };
}

/** Rows, their angles and the corners of regions can be dragged with any tool. */
export function dragItem({ kind, name }) {
  if (kind === "row") return dragging((next, at) => rowsOf(next)[name].splice(0, 2, ...at));
  if (kind === "angle") return dragging((next, _, exact) => aim(next, Number(name), exact));
  return dragging((next, at) => { regionOf(next, kind).corners[name] = inAxes(regionOf(next, kind).key, at); }, (next) => tidyRegion(next, kind));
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

/** Each obstacle is a new one, and any other region replaces the last. */
const newId = (key) => `${key}.${key === "obstacles" ? target.limits?.obstacles?.length ?? 0 : 0}`;

/** End the region whose corners are being clicked. Two make a box. Says whether there was one. */
export function finishRegion() {
  const [corners, id] = [hand.corners.splice(0), newId(hand.tool)];
  if (corners.length < 2) return false;
  edit((next) => {
    setRegion(next, id, corners.map((corner) => inAxes(hand.tool, corner)));
    tidyRegion(next, id);
  });
  select({ kind: id, name: "0" });
  return true;
}

function regionTool(key, label, what) {
  return {
    label, region: true,
    hint: () => (hand.corners.length ? "Click the next corner. To finish, click the first or the last again, or press Enter." : `Drag a box, or click the corners of any shape, ${what}.`),
    grab(start) {
      const id = newId(key);
      hand.corners = [];
      select({ kind: id, name: "0" });
      return dragging((next, at) => setRegion(next, id, [start, at].map((corner) => inAxes(key, corner))), (next) => tidyRegion(next, id));
    },
    click(at) {
      const ends = [hand.corners[0], hand.corners.at(-1)].some((corner) => corner && distance(corner, at) < gridStep() / 8);
      if (ends) finishRegion();
      else hand.corners.push(at);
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
  pivots: regionTool("pivots", "Where the pivots may be", "that the pivots on the frame must stay in"),
  box: regionTool("box", "Where all pins may be", "that every pin must stay in"),
  obstacles: regionTool("obstacles", "An obstacle", "that all moving parts must stay out of"),
  outline: regionTool("outline", "Outline of the moved body", "for the door, lid or tool, where it is in pose 1"),
  effector_pins: regionTool("effector_pins", "Where that body's pins may be", "that the moved body's own pins must be in, where it is in pose 1"),
};
