// The Accuracy tab: what holes that are a little off, and play in the pins, do to a point.
import { rounded, usualScatter } from "../numbers.js";
import { byId, html, table } from "../page.js";
import { sizeOf } from "../paper/geometry.js";
import { term } from "../terms.js";
import { labelled, same } from "./fields.js";
import { movingPoints, pointOfInterest } from "./machine.js";
import { Plots } from "./plots.js";
import { sketch } from "./sketch.js";

// Holes with less than this share are not listed.
const LEAST_SHARE = 0.03;

function findings({ magnification, shares }) {
  const rows = Object.entries(shares).filter(([, share]) => share >= LEAST_SHARE).toSorted((a, b) => b[1] - a[1]);
  return [
    html("p", {}, term("magnification", "Magnification"), " ", html("strong", { id: "magnification" }, rounded(magnification, 3))),
    html("p", { class: "muted small" }, "At each place of the path, 95% of copies pass within the band."),
    html("h3", {}, "The holes to make well"),
    table(null, rows.map(([joint, share]) => [joint, html("progress", { value: share, max: rows[0][1], "aria-hidden": true }), `${Math.round(100 * share)}%`]), { class: "facts shares" }),
  ];
}

export class Accuracy {
  /** What the user has chosen. */
  options = {};

  constructor(player, redraw) {
    Object.assign(this, { player, redraw, plots: new Plots("mechanisms/sensitivity", byId("accuracy-choice"), byId("accuracy-plots"), player, redraw, findings) });
  }

  show(instead) {
    const { track } = this.player;
    const point = movingPoints().includes(this.options.point) ? this.options.point : pointOfInterest();
    const usual = sketch.goal?.target?.scatter || usualScatter(sizeOf(Object.values(sketch.points)), sketch.unit);
    const field = (key, label, more) => ({ label, value: this.options[key], set: (value) => { this.options[key] = value; this.redraw(); }, ...more });
    const asks = track && point !== undefined;
    this.plots.feed.ask(asks ? { ...track.request, ...this.options, point, scatter: this.options.scatter ?? usual } : null);
    this.plots.show(track, instead ?? (point === undefined ? "No point moves." : null), instead ? [] : [
      field("point", "Point", { choices: same(movingPoints()), value: point }),
      field("scatter", labelled("Scatter", sketch.unit), { optional: String(usual), help: "How far a hole is typically off: the standard deviation of its x and its y" }),
      field("play", labelled("Play", sketch.unit), { optional: "none", help: "How far apart the holes of one pin may be" }),
      field("copies", "Check it by solving 100 random copies", { check: true }),
    ]);
  }
}
