// The editor's paper, put together from the layers that are switched on.
import { byId } from "../page.js";
import { crossHair, cursor } from "../paper/gestures.js";
import { grid } from "../paper/grid.js";
import { Labels } from "../paper/labels.js";
import { line, linkage } from "../paper/linkage.js";
import { targetShapes } from "../paper/target.js";
import { canvas, paint, toScreen } from "../paper/view.js";
import * as overlays from "./overlays.js";
import { hand } from "./tools.js";

/** A layer that has nothing to show has no switch. */
export function isOn(layer, offered = true) {
  byId(`show-${layer}`).parentNode.hidden = !offered;
  return Boolean(offered) && byId(`show-${layer}`).checked;
}

/** `forces` and `workspace` are the server's answers, where there are any. */
export function drawScene(sketch, { pose, traces, addLinks, forces, blend, workspace }) {
  const at = (point) => toScreen((pose?.points ?? sketch.points)[point]);
  const [labels, names] = [new Labels(), isOn("names")];
  const pending = [...hand.points.map((point) => toScreen(sketch.points[point])), ...(cursor ? [cursor] : [])];
  if (isOn("dimensions")) overlays.dimensions(sketch, at, labels);
  const [stands, links, paths, sliders, points] =
    linkage(sketch, toScreen, { pose, traces: isOn("paths") ? traces : {}, selected: hand.selected, pickable: true, labels, names });
  canvas.dataset.tool = hand.tool;
  paint(
    grid(sketch.unit),
    workspace && overlays.workspace(workspace),
    stands, links,
    isOn("target", sketch.goal) && targetShapes(sketch.goal.target, toScreen),
    paths, sliders,
    overlays.addLinks(sketch, addLinks, at, names ? labels : null),
    overlays.springs(sketch, at),
    overlays.centres(sketch, pose, labels),
    byId("show-forces").checked && overlays.arrows(sketch, forces, blend, hand.selected, at, labels),
    pending.length > 1 && line("pending", pending),
    points, labels.shapes(Boolean(pose)), crossHair());
}
