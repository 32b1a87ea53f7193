// What a click or a drag does with each tool.
import { degrees, distance } from "../paper/geometry.js";
import { toScreen } from "../paper/view.js";
import * as changes from "./changes.js";
import { edit, gesture, sketch } from "./sketch.js";

const JOIN_PIXELS = 7;

/** `points` are those picked so far for a link or a slider. `note` replaces the hint until the next click. */
export const hand = { tool: "move", selected: null, points: [], note: "" };

const pointAt = (target, at) => (target?.kind === "point" ? target.name : edit((next) => changes.addPoint(next, at)));

export function finishLink() {
  const points = hand.points.splice(0);
  if (hand.tool === "link" && points.length > 1) edit((next) => changes.addLink(next, points));
}

/** `rest` returns to the sketched pose. */
export function pickTool(tool, rest) {
  finishLink();
  Object.assign(hand, { tool, selected: null, note: "" });
  if (tool !== "move") rest();
}

export function mentionDropped(keys) {
  const [noun, verb] = keys.length > 1 ? ["lengths", "are"] : ["length", "is"];
  hand.note = keys.length ? `The ${noun} ${keys.join(", ")} ${verb} no longer exact, but as drawn. Undo takes that back.` : "";
}

/** A point that is dropped on another becomes one pin with it. */
function join(point) {
  const here = toScreen(sketch.points[point]);
  const near = ([name, at]) => name !== point && distance(toScreen(at), here) < JOIN_PIXELS;
  const [other] = Object.entries(sketch.points).find(near) ?? [];
  if (other !== undefined && edit((next) => changes.joinPoints(next, point, other))) hand.note = `${point} is joined to ${other}.`;
}

export function dragPoint(point) {
  const finish = gesture();
  const exists = () => Object.hasOwn(sketch.points, point);
  mentionDropped(changes.lengthsAt(sketch, point));
  return {
    move: (at) => exists() && edit((next) => changes.movePoint(next, point, at)),
    end(dropped) {
      if (dropped && exists()) join(point);
      finish();
    },
  };
}

function extendLink(target, at) {
  if (target?.kind === "point" && hand.points.includes(target.name)) finishLink();
  else hand.points.push(pointAt(target, at));
}

function placeSlider(target, at) {
  if (!hand.points.length) return void hand.points.push(pointAt(target, at));
  const point = hand.points.pop();
  const from = sketch.points[point];
  if (target?.kind === "point") {
    if (target.name !== point) edit((next) => changes.addCylinder(next, [point, target.name]));
  } else if (target?.kind === "link" && !sketch.links[target.name].includes(point)) {
    const ends = sketch.links[target.name].map((name) => sketch.points[name]);
    edit((next) => changes.addSlider(next, point, target.name, ends.length === 2 ? degrees(...ends) : degrees(from, at)));
  } else {
    edit((next) => changes.addSlider(next, point, next.frame, 15 * Math.round(degrees(from, at) / 15)));
  }
}

function markFrame(target, at) {
  if (target?.kind === "link") return edit((next) => changes.setFrame(next, target.name));
  if (target?.kind !== "slider") edit((next) => changes.toggleFixed(next, target?.name ?? changes.addPoint(next, at)));
}

function markInput(target) {
  if (!target || target.kind === "link") hand.note = "Click a pin, or the block of a slider.";
  else if (!edit((next) => changes.cycleInput(next, target.name))) hand.note = `${target.name} is not a joint yet: it must be on two links, or on a link and the frame.`;
}

export const TOOLS = {
  move: {
    label: "Move", key: "m", click: (target) => { hand.selected = target; },
    hint: () => (Object.keys(sketch.points).length
      ? "Drag a point, or drop it on another to join them. Drag to pan, scroll to zoom. Click anything to edit it."
      : "Start with the Link tool, or open an example."),
  },
  point: { label: "Point", key: "p", click: pointAt, hint: () => "Click to place a point. Hold Alt to leave the grid." },
  link: {
    label: "Link", key: "l", click: extendLink,
    hint: () => (hand.points.length < 2
      ? "Click the link's points, old or new. A point on two links is a pin."
      : "Click more points for a plate. To finish, click the last point again or press Enter."),
  },
  slider: {
    label: "Slider", key: "s", click: placeSlider,
    hint: () => (hand.points.length
      ? "Click the paper for the direction of a fixed guide, a link to slide on it, or another point for a cylinder."
      : "Click the point that slides."),
  },
  frame: { label: "Frame", key: "f", click: markFrame, hint: () => "Click a point to fix it or free it, or a link to make it the frame." },
  input: { label: "Input", key: "i", click: markInput, hint: () => "Click a pin or a slider to drive it, and again to stop." },
  erase: {
    label: "Erase", key: "e", click: (target) => target && edit((next) => changes.remove(next, target)),
    hint: () => "Click a point, a link or a slider to remove it.",
  },
};
