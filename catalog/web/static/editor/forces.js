// The Forces tab: what is asked about the forces, and their plots.
import { byId } from "../page.js";
import { same } from "./fields.js";
import { hasLoads, showLoading } from "./loading.js";
import { movingPoints } from "./machine.js";
import { Plots } from "./plots.js";
import { sketch } from "./sketch.js";

const PASCALS_A_BAR = 1e5;

const has = (section) => Object.keys(sketch[section]).length > 0;

export class Forces {
  /** What the user has chosen. Each counts only while its field is offered. */
  options = {};

  constructor(player, redraw) {
    Object.assign(this, { player, redraw, plots: new Plots("mechanisms/forces", byId("forces-choice"), byId("force-plots"), player, redraw) });
  }

  get isLoaded() {
    return this.#cycleLoads.length > 0 || hasLoads();
  }

  /** The track that is played, at rest unless its speed is asked for. */
  get track() {
    const { track } = this.player;
    if (!track) return null;
    const { paced, hand, pressure, ...rest } = Object.fromEntries(this.#fields.map(({ key, value }) => [key, value ?? undefined]));
    const asked = { ...rest, hand: hand || undefined, pressure: pressure && pressure * (sketch.unit ? PASCALS_A_BAR : 1), loads: this.#cycleLoads };
    return { ...track, request: { ...track.request, ...asked, ...(!paced && { speed: null, acceleration: 0 }) } };
  }

  show(still) {
    const instead = still ?? (this.isLoaded ? null : "Add a load, a mass or a spring to see the efforts of the inputs and the forces in the joints.");
    this.plots.show(this.track, instead, instead ? [] : this.#fields);
    showLoading();
  }

  get #cycleLoads() {
    return (this.player.track?.isCycle && sketch.goal?.target.loads) || [];
  }

  get #fields() {
    const { options } = this;
    const field = (key, label, more) => ({ key, label, value: options[key], set: (value) => { options[key] = value; this.redraw(); }, half: true, ...more });
    const slides = sketch.inputs.some(({ joint }) => Object.hasOwn(sketch.sliders, joint));
    return [
      sketch.inputs.length === 1 && field("hand", "Moved by hand at", {
        choices: [["", "No point"], ...same(movingPoints())], value: movingPoints().includes(options.hand) ? options.hand : "",
      }),
      slides && field("pressure", sketch.unit ? "Pressure, bar" : "Pressure", { optional: "for the bores", help: "The pressure in the cylinders. It gives the least bore of each." }),
      slides && options.pressure && field("rod", "Rod over bore", { optional: "0.5" }),
      field("paced", "At the input's speed: inertia, dampers and power", { check: true }),
      (has("friction") || has("dampers")) && !this.player.track?.isCycle && field("backwards", "On the way back, as the input falls", { check: true }),
    ].filter(Boolean);
  }
}
