// What a click or a drag does with each tool.
import { degrees, distance } from "../paper/geometry.js";
import { toScreen } from "../paper/view.js";
import * as changes from "./changes.js";
import { addBelt, addCam, addGear, addRack, addSlot } from "./couplings.js";
import { edit, gesture, sketch } from "./sketch.js";

const JOIN_PIXELS = 7;

/** `points` are those picked so far for a new part, and `places` those of a slot. `note` replaces the hint until the next click. */
export const hand = { tool: "move", selected: null, points: [], places: [], note: "" };

const pointAt = (target, at) => (target?.kind === "point" ? target.name : edit((next) => changes.addPoint(next, at)));

/** A new coupling is selected, so that its numbers can be typed at once. */
function couple(add) {
  try {
    hand.selected = edit(add);
  } catch (error) {
    hand.note = error.message;
  }
}

/** End the link or the slot that is being drawn. Says whether there was one. */
export function finish(closed = false) {
  const [points, places] = [hand.points.splice(0), hand.places.splice(0)];
  if (hand.tool === "link" && points.length > 1) edit((next) => changes.addLink(next, points));
  else if (places.length > 1) couple((next) => addSlot(next, points[0], places, closed));
  else return false;
  return true;
}

/** `rest` returns to the sketched pose. */
export function pickTool(tool, rest) {
  finish();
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
  const done = gesture();
  const exists = () => Object.hasOwn(sketch.points, point);
  mentionDropped(changes.lengthsAt(sketch, point));
  return {
    move: (at) => exists() && edit((next) => changes.movePoint(next, point, at)),
    end(dropped) {
      if (dropped && exists()) join(point);
      done();
    },
  };
}

export const dragKnot = (slot, number) => ({ move: (at) => edit(({ slots }) => { slots[slot].curve[number] = at; }), end: gesture() });

function extendLink(target, at) {
  if (target?.kind === "point" && hand.points.includes(target.name)) finish();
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

/** A tool that takes a centre and then a second click. */
const twoClicks = (label, key, hints, add) => ({
  label, key, coupling: true, hint: () => hints[hand.points.length],
  click(target, at) {
    if (!hand.points.length) return void hand.points.push(pointAt(target, at));
    const first = hand.points.pop();
    couple((next) => add(next, first, at, () => (target?.kind === "point" ? target.name : changes.addPoint(next, at))));
  },
});

function extendSlot(target, at) {
  const rides = target?.kind === "point" && !hand.points.length;
  const place = rides ? sketch.points[target.name] : at;
  const isAt = (other) => other && distance(toScreen(other), toScreen(place)) < JOIN_PIXELS;
  if (isAt(hand.places.at(-1))) return finish();
  if (isAt(hand.places[0])) return finish(hand.places.length > 2);
  if (rides) hand.points.push(target.name);
  hand.places.push(place);
}

function placePoint(target, at) {
  if (target?.kind !== "point") edit((next) => changes.addPoint(next, at, target?.kind === "link" ? target.name : undefined));
}

function markFrame(target, at) {
  if (target?.kind === "link") return edit((next) => changes.setFrame(next, target.name));
  if (!target || target.kind === "point") edit((next) => changes.toggleFixed(next, target?.name ?? changes.addPoint(next, at)));
}

function markInput(target) {
  if (!["point", "slider"].includes(target?.kind)) hand.note = "Click a pin, or the block of a slider.";
  else if (!edit((next) => changes.cycleInput(next, target.name))) hand.note = `${target.name} is not a joint yet: it must be on two links, or on a link and the frame.`;
}

export const TOOLS = {
  move: {
    label: "Move", key: "m", click: (target) => { hand.selected = target; },
    hint: () => (Object.keys(sketch.points).length
      ? "Drag a point, or drop it on another to join them. Drag to pan, scroll to zoom. Click anything to edit it."
      : "Start with the Link tool, or open an example."),
  },
  point: { label: "Point", key: "p", click: placePoint, hint: () => "Click to place a point. On a link or a wheel, it is fixed to that. Hold Alt to leave the grid." },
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
    hint: () => "Click anything to remove it.",
  },
  gear: twoClicks("Gears", "g", ["Click the centre of one gear, old or new.", "Click the centre of the gear that it meshes with."],
    (next, first, _, second) => addGear(next, [first, second()], false)),
  ring: twoClicks("Ring", "o", ["Click the centre of the ring.", "Click the centre of the gear that runs inside it."],
    (next, first, _, second) => addGear(next, [first, second()], true)),
  belt: twoClicks("Belt", "b", ["Click the centre of one pulley, old or new.", "Click the centre of the other pulley."],
    (next, first, _, second) => addBelt(next, [first, second()])),
  rack: twoClicks("Rack", "r", ["Click the centre of the pinion, old or new.", "Click where the pinion touches the rack."], addRack),
  slot: {
    label: "Slot", key: "t", coupling: true, click: extendSlot,
    hint: () => "Click along the slot, and on the point that rides in it. End on the last place again, or on the first for a loop.",
  },
  cam: twoClicks("Cam", "c", ["Click the centre of the cam, old or new.", "Click the follower's point that carries the roller, or the paper for a new follower that slides."],
    (next, first, _, second) => addCam(next, [first, second()])),
};
