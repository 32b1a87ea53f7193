// Drawing a sketch in one pose. Whatever can be picked carries its kind and name.
import { svg } from "../page.js";
import { couplings } from "./couplings.js";
import { carriers, cylinderPins, degrees, distance, middleOf, path, placed, towards } from "./geometry.js";
import { Labels, around, beside, inside } from "./labels.js";

// With more paths than this, those of pins only clutter the paper.
const MOST_PATHS = 7;

export const line = (kind, places) => svg("polyline", { class: kind, points: path(places) });

/** In order round their middle, so that a plate does not cross itself. */
export function ring(items, placeOf = (place) => place) {
  const middle = middleOf(items.map(placeOf));
  return items.toSorted((a, b) => degrees(middle, placeOf(a)) - degrees(middle, placeOf(b)));
}

const stand = (at) => svg("path", { class: "fixed", transform: placed(at), d: "M0 0-9 17H9ZM-15 17H15M-10 17l-5 6M-4 17l-5 6M2 17l-5 6M8 17l-5 6M14 17l-5 6" });

/** The barrel's part of a cylinder's sketched length. With a range it holds the stroke, and clears the eye when closed. */
function barrelShare(sketch, name, pins) {
  const [slider, input] = [sketch.sliders[name], sketch.inputs?.find(({ joint }) => joint === name)];
  if (!input?.range) return 0.6;
  const ends = pins.map((pin) => sketch.points[pin]);
  const extending = Math.cos(((degrees(...ends) - slider.angle) * Math.PI) / 180) > 0 === (input.links[0] === slider.links[0]);
  return 0.9 * (1 + (extending ? input.range[0] : -input.range[1]) / distance(...ends));
}

/**
 * `pose` has each point's place, and each slider's [x, y, angle]; without it the sketch itself is drawn.
 * `traces` has the paths of points. With `pickable`, the parts can be reached by the keyboard.
 */
export function linkage(sketch, toScreen, { pose, sweep = pose?.sweep, traces = {}, selected, pickable, labels = new Labels(), names = true }) {
  const at = (point) => toScreen((pose?.points ?? sketch.points)[point]);
  const driven = (sketch.inputs ?? []).map((input) => input.joint);
  const isSelected = (kind, name) => selected?.kind === kind && selected.name === name;
  const marks = (kind, name) => (isSelected(kind, name) ? " selected" : "") + (kind !== "link" && driven.includes(name) ? " driven" : "");

  function item(kind, name, spots, attributes, ...shapes) {
    const rank = isSelected(kind, name) ? 0 : { point: 1, slider: 4, link: 5 }[kind] ?? 6;
    if (names && spots.length && !labels.has(`${kind} ${name}`)) labels.add(`${kind} ${name}`, name, spots, rank, kind === "point" ? null : "tag");
    const picking = pickable && { "data-kind": kind, "data-name": name, tabindex: 0, role: "button", "aria-label": `${kind} ${name}` };
    return svg("g", { ...picking, ...attributes }, svg("title", {}, name), shapes);
  }

  function link([name, points]) {
    const corners = ring(points.map(at));
    corners.forEach((corner, place) => labels.avoid(corner, corners.at(place - 1)));
    return item("link", name, corners.length > 2 ? inside(corners) : beside(corners), {},
      svg("polygon", { class: "reach", points: path(corners) }),
      svg("polygon", { class: `link${points.length > 2 ? " plate" : ""}${marks("link", name)}`, points: path(corners) }));
  }

  function slider([name, given]) {
    const block = (attributes) => svg("rect", { class: `block${marks("slider", name)}`, y: -7, height: 14, rx: 2, ...attributes });
    const [x, y, angle] = pose?.sliders[name] ?? [...given.at, given.angle];
    const pins = cylinderPins(sketch, given);
    if (pins) {
      const [base, eye] = pins.map(at);
      const sketched = distance(...pins.map((pin) => toScreen(sketch.points[pin])));
      const barrel = Math.min(barrelShare(sketch, name, pins) * sketched, 0.9 * distance(base, eye));
      labels.avoid(base, eye);
      return item("slider", name, beside([base, eye], 9), {},
        line("link", [base, eye]), block({ x: 9, width: Math.max(barrel - 9, 4), transform: placed(base, -degrees(base, eye)) }));
    }
    const here = toScreen([x, y]);
    const home = given.links.includes(sketch.frame) ? toScreen(given.at) : here;
    const reach = 60 + distance(here, home);
    const holders = given.links.filter((each) => each !== sketch.frame && sketch.links[each].length);
    const struts = holders.map((each) => sketch.links[each].map(at).sort((a, b) => distance(a, here) - distance(b, here))[0]);
    return [
      svg("path", { class: "rail", transform: placed(home, angle), d: `M${-reach} 0H${reach}` }),
      struts.map((end) => line("rail", [end, here])),
      item("slider", name, beside([-20, 20].map((way) => towards(here, -angle, way)), 9), {}, block({ x: -20, width: 40, transform: placed(here, angle) })),
    ];
  }

  function point(name) {
    const joined = carriers(sketch, name).length;
    labels.keepOff(at(name), 6);
    return item("point", name, around(at(name), joined > 2 ? 10 : 7), { transform: placed(at(name)) },
      svg("circle", { class: "reach", r: 2 }),
      joined > 2 && svg("circle", { class: "pin", r: 9 }),
      svg("circle", { class: `pin${joined < 2 ? " traced" : ""}${marks("point", name)}`, r: 5.5 }));
  }

  const fixed = sketch.links[sketch.frame].map(at);
  for (const [x, y] of fixed) labels.keepOff([x, y + 15], 14, 8);
  const bodies = Object.entries(sketch.links).filter(([name, points]) => name !== sketch.frame && points.length > 1);
  const isMinor = (name) => carriers(sketch, name).length > 1 && !isSelected("point", name);
  const all = Object.entries(traces).filter(([name]) => !sketch.links[sketch.frame].includes(name));
  const paths = all.length > MOST_PATHS && all.some(([name]) => !isMinor(name)) ? all.filter(([name]) => !isMinor(name)) : all;
  return [
    [couplings(sketch, toScreen, pose, { sweep, item, marks }), fixed.map(stand)],
    bodies.sort(([, a], [, b]) => b.length - a.length).map(link),
    paths.map(([name, places]) => line(isMinor(name) ? "trace minor" : "trace", places.map(toScreen))),
    Object.entries(sketch.sliders ?? {}).map(slider),
    Object.keys(sketch.points).map(point),
  ];
}
