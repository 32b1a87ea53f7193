// The designs so far, each moving on its target.
import { rounded } from "../numbers.js";
import { html, show, svg } from "../page.js";
import { poseAt, sizeOf, valueAt } from "../paper/geometry.js";
import { linkage } from "../paper/linkage.js";
import { carriedOutline, kindOf, placesOf, rowsOf, targetShapes } from "../paper/target.js";
import { THUMBNAIL, fitted } from "../paper/thumbnail.js";

/** A design keeps its name while the search improves it. */
export const keyOf = ({ chain, frame, effector, sliders }) => [chain, frame, effector, sliders].join(" ");

export const placesIn = (design, target) => [...Object.values(design.track.points).flat(), ...placesOf(target)];

export function figures({ error, built_error: built = error, magnification, transmission, capacity, outline, locks_in_strokes: locks }, target) {
  const text = (value) => `${rounded(value, value < 1e-3 ? 2 : 3)}${kindOf(target) === "function" ? "°" : ""}`;
  const exact = error < 1e-8 * sizeOf(rowsOf(target));
  return {
    error: built > error ? `error ${text(built)}` : exact ? "exact" : `error ${text(error)}`,
    onPaper: built > error && `as built, ${exact ? 0 : text(error)} on paper`,
    magnification: Number.isFinite(magnification) && rounded(magnification, 2),
    transmission: `${Math.floor(transmission + 1e-6)}°`,
    capacity: capacity !== null && `capacity ${rounded(capacity)}`,
    outline: outline?.miss > 1e-6 * sizeOf(rowsOf(target)) && `outline up to ${text(outline.miss)} off`,
    locks: locks && html("span", { class: "locking" }, "can lock within its strokes"),
  };
}

/** The design's shapes at a phase of its motion. */
export function moving({ mechanism, track, outline }, phase, toScreen) {
  const pose = poseAt(track, valueAt(track, phase));
  return [
    outline && carriedOutline(outline, pose, toScreen),
    linkage(mechanism, toScreen, { pose, traces: track.points.P ? { P: track.points.P } : {}, names: false }),
  ];
}

/** A simpler linkage with a greater error is often the one to build, and would else come last. */
function bestOfEachSizeFirst(designs) {
  const isBest = (design) => design === designs.find(({ links }) => links === design.links);
  return designs.toSorted((a, b) => isBest(b) - isBest(a));
}

export class Cards {
  #cards = new Map();

  constructor(node, pick) {
    Object.assign(this, { node, pick });
  }

  /** A card stays the same element while its design does, so that neither a click nor the focus is lost. */
  show(designs, target) {
    const before = this.#cards;
    this.#cards = new Map(bestOfEachSizeFirst(designs).map((design) => {
      const key = keyOf(design);
      const button = before.get(key)?.button ?? html("button", { onclick: () => this.pick(key) });
      const [toScreen, parts, { error, onPaper, magnification, transmission, capacity, outline, locks }] = [fitted(placesIn(design, target)), svg("g"), figures(design, target)];
      show(button,
        svg("svg", THUMBNAIL, targetShapes(target, toScreen, { small: true }), parts),
        html("strong", {}, `${design.links} links · ${error}`),
        html("span", { class: "muted" }, onPaper || `${design.chain} · ${capacity || `transmission ${transmission}`}`),
        magnification && html("span", { class: "muted" }, `magnification ${magnification}`), outline && html("span", { class: "muted" }, outline), locks);
      return [key, { design, button, parts, toScreen }];
    }));
    if (String([...before.keys()]) === String([...this.#cards.keys()])) return;
    const focused = document.activeElement;
    show(this.node, [...this.#cards.values()].map(({ button }) => button));
    if (this.node.contains(focused)) focused.focus({ preventScroll: true });
  }

  move(phase, chosen) {
    for (const [key, { design, button, parts, toScreen }] of this.#cards) {
      button.setAttribute("aria-pressed", key === chosen);
      show(parts, moving(design, phase, toScreen));
    }
  }
}
