// The editor's paper, put together from the layers that are switched on.
import { byId, svg } from "../page.js";
import { crossHair, cursor } from "../paper/gestures.js";
import { grid } from "../paper/grid.js";
import { Labels } from "../paper/labels.js";
import { line, linkage } from "../paper/linkage.js";
import { carriedOutline, targetShapes } from "../paper/target.js";
import { canvas, paint, toScreen } from "../paper/view.js";
import * as overlays from "./overlays.js";
import { hand } from "./tools.js";

/** A layer that has nothing to show has no switch. */
export function isOn(layer, offered = true) {
  byId(`show-${layer}`).parentNode.hidden = !offered;
  return Boolean(offered) && byId(`show-${layer}`).checked;
}

/** `before` is the sketch before a refit, and `held` what the next must keep. The rest are the server's answers, where there are any. */
export function drawScene(sketch, { pose, sweep, addLinks, forces, blend, workspace, centres, accuracy, before, held, outline }) {
  const at = (point) => toScreen((pose?.points ?? sketch.points)[point]);
  const [labels, names] = [new Labels(), isOn("names")];
  const pending = [...(hand.places.length ? hand.places : hand.points.map((point) => sketch.points[point])).map(toScreen), ...(cursor ? [cursor] : [])];
  if (isOn("dimensions")) overlays.dimensions(sketch, at, labels);
  const [stands, links, paths, sliders, points] =
    linkage(sketch, toScreen, { pose, sweep, traces: (isOn("paths") && sweep?.points) || {}, selected: hand.selected, pickable: true, labels, names });
  canvas.dataset.tool = hand.tool;
  paint(
    grid(sketch.unit),
    workspace && overlays.workspace(workspace),
    before && svg("g", { class: "ghost" }, linkage(before, toScreen, { names: false })),
    stands, links,
    isOn("target", sketch.goal) && [targetShapes(sketch.goal.target, toScreen), outline && carriedOutline(outline, pose, toScreen)],
    overlays.holds(sketch, held ?? [], at),
    accuracy && overlays.accuracy(sketch, accuracy, at),
    paths, sliders,
    overlays.addLinks(sketch, addLinks, at, names ? labels : null),
    overlays.springs(sketch, at),
    overlays.massCentres(sketch, pose, labels),
    centres && overlays.instantCentres(sketch, centres, blend, hand.selected, at, labels),
    byId("show-forces").checked && overlays.arrows(sketch, forces, blend, hand.selected, at, labels),
    pending.length > 1 && line("pending", pending),
    !pose && hand.selected?.kind === "slot" && overlays.knots(sketch, sketch.slots[hand.selected.name]),
    points, labels.shapes(Boolean(pose)), crossHair());
}
