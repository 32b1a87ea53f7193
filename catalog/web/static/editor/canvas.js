// Drawing a sketch in one pose. Whatever can be clicked carries its kind and name.
import { show, svg } from "../page.js";
import { carriers, cylinderPins, distance } from "./changes.js";
import { canvas, gridStep, toPlane, toScreen } from "./view.js";

const path = (places) => places.map((place) => place.map((value) => value.toFixed(1)).join()).join(" ");
const between = (a, b, part) => [a[0] + (b[0] - a[0]) * part, a[1] + (b[1] - a[1]) * part];
const placed = ([x, y], angle = 0) => `translate(${x} ${y}) rotate(${-angle})`;
const middleOf = (places) => [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
const line = (kind, ...places) => svg("polyline", { class: kind, points: path(places) });

/** A name in the middle of a plate, or beside a bar on its lower side. */
function tag(name, places, gap = 6) {
  const [x, y] = middleOf(places);
  if (places.length !== 2) return svg("text", { class: "tag", x, y: y + 4, "text-anchor": "middle" }, name);
  const [left, right] = places.toSorted((a, b) => a[0] - b[0]);
  const [dx, dy] = [left[1] - right[1], right[0] - left[0]].map((part) => part / (distance(left, right) || 1));
  const anchor = Math.abs(dx) < 0.3 ? "middle" : dx > 0 ? "start" : "end";
  return svg("text", { class: "tag", x: x + gap * dx, y: y + (gap + 5) * dy + 4, "text-anchor": anchor }, name);
}

function grid() {
  const [step, width, height] = [gridStep(), canvas.clientWidth, canvas.clientHeight];
  const [[left, top], [right, bottom]] = [toPlane([0, 0]), toPlane([width, height])];
  const marks = (low, high) => Array.from({ length: Math.ceil((high - low) / step) }, (_, n) => (Math.ceil(low / step) + n) * step);
  const lines = [...marks(left, right).map((x) => `M${toScreen([x, 0])[0]} 0v${height}`), ...marks(bottom, top).map((y) => `M0 ${toScreen([0, y])[1]}h${width}`)];
  return [svg("path", { class: "grid", d: lines.join("") }), svg("text", { x: 8, y: height - 8 }, `Grid: ${Number(step.toPrecision(3))}`)];
}

/** In order round their middle, so that a plate does not cross itself. */
function ring(places) {
  const middle = middleOf(places);
  const angle = ([x, y]) => Math.atan2(y - middle[1], x - middle[0]);
  return places.sort((a, b) => angle(a) - angle(b));
}

const stand = (at) => svg("path", { class: "fixed", transform: placed(at), d: "M0 0-9 17H9ZM-15 17H15M-10 17l-5 6M-4 17l-5 6M2 17l-5 6M8 17l-5 6M14 17l-5 6" });

/**
 * `pose` has each point's place, and each slider's [x, y, angle]; without it the sketch itself is drawn.
 * `pending` is the places, on screen, of a link or slider that is being drawn.
 */
export function draw(sketch, { pose, traces = {}, addLinks = [], selected, pending = [] }) {
  const at = (point) => toScreen((pose?.points ?? sketch.points)[point]);
  const driven = sketch.inputs.map((input) => input.joint);
  const marks = (kind, name) => (selected?.kind === kind && selected.name === name ? " selected" : "") + (kind !== "link" && driven.includes(name) ? " driven" : "");
  const item = (kind, name, attributes, ...shapes) => svg("g", { "data-kind": kind, "data-name": name, ...attributes }, svg("title", {}, name), shapes);

  function link([name, points]) {
    const outline = path(ring(points.map(at)));
    return item("link", name, {}, svg("polygon", { class: "reach", points: outline }),
      svg("polygon", { class: `link${points.length > 2 ? " plate" : ""}${marks("link", name)}`, points: outline }),
      tag(name, points.map(at)));
  }

  function slider([name, given]) {
    const block = (attributes) => svg("rect", { class: `block${marks("slider", name)}`, y: -7, height: 14, rx: 2, ...attributes });
    const [x, y, angle] = pose?.sliders[name] ?? [...given.at, given.angle];
    const pins = cylinderPins(sketch, given);
    if (pins) {
      const [base, eye] = pins.map(at);
      const barrel = Math.min(0.6 * distance(...pins.map((pin) => toScreen(sketch.points[pin]))), 0.9 * distance(base, eye));
      const heading = (Math.atan2(base[1] - eye[1], eye[0] - base[0]) * 180) / Math.PI;
      return item("slider", name, {}, line("link", base, eye), block({ x: 9, width: Math.max(barrel - 9, 4), transform: placed(base, heading) }), tag(name, [base, eye], 11));
    }
    const here = toScreen([x, y]);
    const home = given.links.includes(sketch.frame) ? toScreen(given.at) : here;
    const reach = 60 + distance(here, home);
    const radians = (angle * Math.PI) / 180;
    const ends = [-20, 20].map((way) => [here[0] + way * Math.cos(radians), here[1] - way * Math.sin(radians)]);
    const holders = given.links.filter((each) => each !== sketch.frame && sketch.links[each].length);
    const struts = holders.map((each) => sketch.links[each].map(at).sort((a, b) => distance(a, here) - distance(b, here))[0]);
    return [
      svg("path", { class: "rail", transform: placed(home, angle), d: `M${-reach} 0H${reach}` }),
      struts.map((end) => line("rail", end, here)),
      item("slider", name, {}, block({ x: -20, width: 40, transform: placed(here, angle) }), tag(name, ends, 11)),
    ];
  }

  function point(name) {
    const joined = carriers(sketch, name).length;
    return item("point", name, { transform: placed(at(name)) }, svg("circle", { class: "reach", r: 2 }),
      joined > 2 && svg("circle", { class: "pin", r: 9 }),
      svg("circle", { class: `pin${joined < 2 ? " traced" : ""}${marks("point", name)}`, r: 5.5 }),
      svg("text", { x: 9, y: -10 }, name));
  }

  function addLink({ joints, number }) {
    const ends = joints.map(at);
    const room = (place) => Math.min(60, ...Object.keys(sketch.points).map((name) => distance(place, at(name))));
    const [[x, y]] = [0.5, 0.35, 0.65, 0.25, 0.75].map((part) => between(...ends, part)).sort((a, b) => room(b) - room(a));
    return [line("add-link", ...ends), svg("text", { class: "add-link-name", x, y }, `Add-link ${number}`)];
  }

  const bodies = Object.entries(sketch.links).filter(([name, points]) => name !== sketch.frame && points.length > 1);
  show(canvas,
    grid(),
    sketch.links[sketch.frame].map(at).map(stand),
    bodies.sort(([, a], [, b]) => b.length - a.length).map(link),
    Object.entries(traces).map(([name, places]) => line(carriers(sketch, name).length > 1 ? "trace minor" : "trace", ...places.map(toScreen))),
    Object.entries(sketch.sliders).map(slider),
    addLinks.filter(({ joints }) => joints.length === 2 && joints.every((joint) => Object.hasOwn(sketch.points, joint))).map(addLink),
    pending.length > 1 && line("pending", ...pending),
    Object.keys(sketch.points).map(point));
}
