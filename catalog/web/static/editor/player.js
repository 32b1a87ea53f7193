// Playing the motion: a slider for each input. The server gives each input's poses with the others held.
import { api, byId, html, show, turns } from "../page.js";

const SECONDS_A_SWEEP = 4;
const MAX_ROUTE = 200;
// An input with less than this part of its range at the sketch cannot be seen to move.
const HELD = 1e-3;

const mapped = (table, change) => Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value)]));

export class Player {
  /** The pose on show, or null for the sketch. */
  pose = null;
  sweeps = [];
  #mechanism; #route; #values; #spans; #rows = []; #active = 0; #playing = false; #frame = 0;
  #nextTurn = turns();

  constructor(redraw, complain) {
    Object.assign(this, { redraw, complain });
  }

  get traces() {
    return this.sweeps[this.#active]?.points ?? {};
  }

  clear() {
    this.#nextTurn();
    this.#stop();
    Object.assign(this, { pose: null, sweeps: [] });
    byId("playback").inert = true;
  }

  async load(mechanism) {
    this.clear();
    this.#mechanism = mechanism;
    this.#route = [];
    this.#values = (mechanism?.inputs ?? []).map(() => 0);
    this.#active = 0;
    this.#rows = (mechanism?.inputs ?? []).map((input, number) => this.#row(input, number));
    show(byId("playback"), this.#rows.map(Object.values));
    if (mechanism) await this.#fetch();
  }

  async #fetch() {
    const isLatest = this.#nextTurn();
    const sweeps = await api("mechanisms/motion", { mechanism: this.#mechanism, route: this.#route }).catch(this.complain);
    if (!isLatest() || !sweeps) return;
    this.sweeps = sweeps;
    const spans = sweeps.map(({ values }) => values.at(-1) - values[0]);
    if (!this.#route.length) this.#spans = spans;
    sweeps.forEach(({ values }, number) => {
      const { range, name, button } = this.#rows[number];
      const held = spans[number] < HELD * this.#spans[number];
      Object.assign(range, { min: values[0], max: values.at(-1), disabled: held });
      button.disabled = held;
      name.textContent = `Input at ${this.#mechanism.inputs[number].joint}${held ? ", held by the limit of another" : ""}`;
    });
    this.#showValues();
    byId("playback").inert = false;
    this.redraw();
  }

  #row({ joint }, number) {
    const scrub = (event) => {
      this.#stop();
      this.#moveTo(number, Number(event.target.value));
    };
    return {
      button: html("button", { class: "primary", onclick: () => this.#toggle(number) }, "Play"),
      name: html("span", {}, `Input at ${joint}`),
      range: html("input", { type: "range", step: "any", "aria-label": `Input at ${joint}`, oninput: scrub, onchange: () => this.#settle() }),
      output: html("output"),
    };
  }

  /** The other inputs' ranges depend on where this one has come to rest. */
  async #settle() {
    if (this.#values.length < 2 || String(this.#route.at(-1) ?? this.#values.map(() => 0)) === String(this.#values)) return;
    this.#route = [...this.#route.slice(1 - MAX_ROUTE), [...this.#values]];
    await this.#fetch();
  }

  #moveTo(number, value) {
    const { values, points, sliders } = this.sweeps[number];
    const before = Math.min(Math.max(values.findLastIndex((each) => each <= value), 0), values.length - 2);
    const part = (value - values[before]) / (values[before + 1] - values[before] || 1);
    const blend = (rows) => rows[before].map((low, axis) => low + (rows[before + 1][axis] - low) * part);
    this.#active = number;
    this.#values[number] = value;
    this.pose = { points: mapped(points, blend), sliders: mapped(sliders, blend) };
    this.#showValues();
    this.redraw();
  }

  #showValues() {
    this.#rows.forEach(({ range, output }, number) => {
      const slides = Object.hasOwn(this.#mechanism.sliders ?? {}, this.#mechanism.inputs[number].joint);
      range.value = this.#values[number];
      const value = Math.abs(this.#values[number]) < 1e-4 * this.#spans[number] ? 0 : this.#values[number];
      output.textContent = slides ? Number(value.toPrecision(3)) : `${value.toFixed(1)}°`;
    });
  }

  #stop() {
    cancelAnimationFrame(this.#frame);
    this.#playing = false;
    for (const { button } of this.#rows) button.textContent = "Play";
  }

  async #toggle(number) {
    const pausing = this.#playing && this.#active === number;
    this.#stop();
    await this.#settle();
    if (pausing || !this.sweeps[number]) return;
    const { values, turns: turnsFully } = this.sweeps[number];
    const [first, span] = [values[0], values.at(-1) - values[0]];
    // A crank goes round; anything else swings between its limits, slowing as it nears them.
    const part = Math.max(0, Math.min((this.#values[number] - first) / span, 1));
    const start = turnsFully ? part : Math.acos(1 - 2 * part) / Math.PI;
    const began = performance.now();
    const step = () => {
      const phase = start + (performance.now() - began) / 1000 / SECONDS_A_SWEEP;
      this.#moveTo(number, first + span * (turnsFully ? phase % 1 : (1 - Math.cos(Math.PI * phase)) / 2));
      this.#frame = requestAnimationFrame(step);
    };
    this.#playing = true;
    this.#rows[number].button.textContent = "Pause";
    step();
  }
}
