// Drawing a target, from the structure of its file.
import { svg } from "../page.js";
import { bounds, carried, degrees, distance, path, placed, towards } from "./geometry.js";

export const KINDS = ["curve", "points", "poses", "function", "area"];
/** What each region is called on the paper. */
export const REGIONS = { pivots: "Pivots", box: "All pins", obstacles: "Obstacle", outline: "Outline", effector_pins: "Pins of the body" };
// A region with more corners came from a drawing, and handles would hide it.
const MOST_HANDLES = 24;
const MOST_CYCLE_ROWS = 200;

export const kindOf = (target) => KINDS.find((kind) => target?.[kind]?.length);
export const rowsOf = (target) => target?.[kindOf(target)] ?? [];

/** A function's rows are angles, which have no place beside a mechanism. */
export const placesOf = (target) => (kindOf(target) === "function" ? [] : rowsOf(target));

/** With several inputs, the rows with which a design does its target can be played. */
export const cycleOf = ({ inputs }) => (inputs[0].length > 1 && inputs.length <= MOST_CYCLE_ROWS ? inputs : undefined);

/** These are in the axes of the pose, and are drawn and edited at the first. */
export const movesWithPose = (key) => key === "outline" || key === "effector_pins";
const fromPose = ([x, y, angle], place) => towards([x, y], angle + degrees([0, 0], place), distance([0, 0], place));
export const toPose = (pose, place) => towards([0, 0], degrees(pose, place) - pose[2], distance(pose, place)).map((value) => Number(value.toFixed(9)) + 0);

/** Each has an `id`, its `key` in the file, and its `corners` there: two for a box. `toPlane` puts one on the paper. */
export function regionsOf(target) {
  const lists = { ...target?.limits, outline: target?.outline };
  return Object.keys(REGIONS).filter((key) => lists[key] && (target.poses?.length || !movesWithPose(key))).flatMap((key) =>
    (key === "obstacles" ? lists[key] : [lists[key]]).map((corners, number) =>
      ({ id: `${key}.${number}`, key, number, corners, toPlane: (place) => (movesWithPose(key) ? fromPose(target.poses[0], place) : place) })));
}

const allCorners = (corners) => (corners.length === 2 ? [corners[0], [corners[1][0], corners[0][1]], corners[1], [corners[0][0], corners[1][1]]] : corners);
const outlineAt = (target, pose) => allCorners(target.outline).map((corner) => fromPose(pose, corner));

/** All that a view of the target should show. */
export const reachOf = (target) => [
  ...placesOf(target), ...regionsOf(target).flatMap(({ corners, toPlane }) => allCorners(corners).map(toPlane)),
  ...(target?.outline ? target.poses?.flatMap((pose) => outlineAt(target, pose)) ?? [] : []),
];

/** The target's outline in a pose, from the server's word on where a design carries it. */
export const carriedOutline = ({ link, corners }, pose, toScreen) =>
  svg("polygon", { class: "carried", points: path(corners.map((corner) => toScreen(carried(pose, link, corner)))) });

/** With `pickable`, rows and the corners of regions can be dragged. A `small` drawing has no numbers, and no regions but obstacles. */
export function targetShapes(target, toScreen, { pickable, selected, small } = {}) {
  const [kind, rows] = [kindOf(target), placesOf(target)];
  const item = (kind, name, label, transform, ...shapes) => svg("g", {
    transform, class: selected?.kind === kind && selected.name === String(name) ? "selected" : null,
    ...(pickable && { "data-kind": kind, "data-name": name, tabindex: 0, role: "button", "aria-label": label }),
  }, svg("circle", { class: "reach", r: 2 }), shapes);

  function region({ id, key, corners, toPlane }) {
    const places = allCorners(corners).map(toPlane).map(toScreen);
    const [[left, top], [, bottom]] = bounds(places);
    return [
      svg("polygon", { class: `limit ${key}`, points: path(places) }),
      pickable && svg("text", { class: `limit-name ${key}`, x: left + 6, y: ["obstacles", "effector_pins"].includes(key) ? bottom - 6 : top - 5 }, REGIONS[key]),
      pickable && corners.slice(0, corners.length > MOST_HANDLES ? 1 : undefined).map((corner, number) =>
        item(id, number, `${REGIONS[key]}, corner ${number + 1}`, placed(toScreen(toPlane(corner))), svg("rect", { class: "handle", x: -4, y: -4, width: 8, height: 8 }))),
    ];
  }

  const row = (values, number) => [
    kind === "poses" && svg("path", { class: "pose", transform: placed(toScreen(values), values[2]), d: "M0 0H36M28-5 36 0 28 5" }),
    kind === "poses" && pickable && item("angle", number, `angle of pose ${number + 1}`, `${placed(toScreen(values), values[2])} translate(36)`),
    item("row", number, `row ${number + 1}`, placed(toScreen(values)),
      svg("circle", { class: "mark", r: 7 }), !small && svg("text", { class: "mark-name", x: -10, y: -10 }, number + 1)),
  ];

  return svg("g", { class: "target" },
    !small && kind === "poses" && target.outline && rows.slice(1).map((pose) => svg("polygon", { class: "limit outline later", points: path(outlineAt(target, pose).map(toScreen)) })),
    regionsOf(target).filter(({ key }) => !small || key === "obstacles").map(region),
    kind === "area" && svg("polygon", { class: "limit outline", points: path(allCorners(rows).map(toScreen)) }),
    kind === "curve" ? svg(target.closed ? "polygon" : "polyline", { class: "curve", points: path(rows.map(toScreen)) }) : rows.map(row));
}
