// Playing the motion. There is a track for each input, with the others held, and one for a design's cycle.
import { parseNumber, roundStep, rounded } from "../numbers.js";
import { api, byId, html, show, turns } from "../page.js";
import { poseAt, valueAt } from "../paper/geometry.js";

const [USUAL_SECONDS, LEAST_SECONDS] = [4, 0.5];
const MAX_ROUTE = 200;
// An input with less than this part of its range at the sketch cannot be seen to move.
const HELD = 1e-3;
// A toggle is meant to lock at the very end of its stroke.
const AT_END = 1e-6;

const spanOf = ({ values }) => values.at(-1) - values[0];
const amount = (value, unit) => ({ "°": `${value.toFixed(1)}°`, row: `row ${value.toFixed(1)}` })[unit] ?? `${rounded(value, 3)} ${unit}`.trim();

export class Player {
  /** The pose on show, or null for the sketch. */
  pose = null;
  sweeps = [];
  /** Which of the branches that meet at a singular sketch is played. */
  branch = 0;
  /** The number of the track that is played and plotted. */
  active = 0;
  /** That of the active input, for its plots and forces. */
  acceleration = null;
  #mechanism; #cycle; #route; #routeToTrack; #values = []; #spans; #tracks = []; #playing = false; #frame = 0;
  #speeds = new Map();
  #nextTurn = turns();

  /** `solved` follows each new answer of the server. */
  constructor(redraw, complain, solved) {
    Object.assign(this, { redraw, complain, solved });
  }

  get sweep() {
    return this.sweeps[this.active];
  }

  get value() {
    return this.#values[this.active];
  }

  /** The `joint` and `unit` of the active track, and the `request` that tells the server which motion it is. */
  get track() {
    if (!this.sweep) return null;
    const { joint, unit } = this.#tracks[this.active];
    const request = { mechanism: this.#mechanism, route: this.#routeToTrack, cycle: this.#cycle, branch: this.branch, track: this.active, speed: this.#speed(this.active) };
    const isCycle = this.active === this.#mechanism.inputs.length;
    return { joint, unit, isCycle, request: { ...request, acceleration: (!isCycle && this.acceleration) || 0 } };
  }

  /** Where an input locks before an `end` of its stroke, with the others where they are. */
  get locks() {
    return this.sweeps.flatMap(({ limits, stroke }, number) => limits.flatMap((value, end) => {
      const { joint, unit } = this.#tracks[number];
      return stroke && value !== null && Math.abs(stroke[end] - value) > AT_END * (stroke[1] - stroke[0]) ? [{ number, joint, value, end, text: amount(value, unit) }] : [];
    }));
  }

  /** The inputs that it has gone through, from the sketch to the pose on show. */
  get routeHere() {
    const inputs = this.#values.slice(0, this.#mechanism?.inputs.length);
    if (!this.track?.isCycle) return [...(this.#route ?? []).slice(1 - MAX_ROUTE), inputs];
    return this.pose ? [...this.#cycle.slice(0, Math.floor(this.value)).slice(1 - MAX_ROUTE), inputs] : [inputs];
  }

  clear() {
    this.#nextTurn();
    this.#stop();
    Object.assign(this, { pose: null, sweeps: [] });
    byId("playback").inert = true;
  }

  forgetSpeeds() {
    this.#speeds.clear();
    this.acceleration = null;
    this.#tracks = [];
  }

  async load(mechanism, cycle) {
    this.clear();
    const tracks = (mechanism?.inputs ?? []).map(({ joint }) =>
      ({ joint, name: `Input at ${joint}`, unit: Object.hasOwn(mechanism.sliders, joint) ? mechanism.unit ?? "" : "°" }));
    [this.#mechanism, this.#route, this.#cycle] = [mechanism, [], cycle?.[0].length === tracks.length ? cycle : []];
    this.#routeToTrack = [];
    this.#values = tracks.map(() => 0);
    if (this.#cycle.length) {
      tracks.push({ name: "Cycle", unit: "row" });
      this.#values.push(1);
    }
    if (String(tracks.map(({ name }) => name)) !== String(this.#tracks.map(({ name }) => name))) this.active = this.#cycle.length ? tracks.length - 1 : 0;
    this.#tracks = tracks.map((track, number) => ({ ...track, ...this.#controls(track, number) }));
    show(byId("playback"), this.#tracks.map(({ row }) => row));
    if (mechanism) await this.#fetch();
  }

  /** Go from the sketch straight to some inputs, but for a hair, since they may be a lock. */
  async goTo(wanted) {
    const inputs = wanted.map((value) => value * (1 - HELD));
    this.#stop();
    this.#route = this.#routeToTrack = [inputs];
    this.#values.splice(0, inputs.length, ...inputs);
    await this.#fetch();
    this.#moveTo(0, inputs[0]);
  }

  /** Go to a value of a track, as a press on a plot does. */
  seek(value, number = this.active) {
    this.#stop();
    this.#moveTo(number, value);
  }

  #speed(number) {
    const { name, unit } = this.#tracks[number];
    const given = Math.abs(this.#mechanism.inputs[number]?.speed) || undefined;
    return this.#speeds.get(name) ?? given ?? { "°": 360 / USUAL_SECONDS, row: 1 }[unit] ?? roundStep(this.#spans[number] / USUAL_SECONDS / 1.5 || 1);
  }

  async #fetch() {
    const isLatest = this.#nextTurn();
    const body = { mechanism: this.#mechanism, route: this.#route, cycle: this.#cycle, branch: this.branch };
    const sweeps = await api("mechanisms/motion", body).catch((error) => void (isLatest() && this.complain(error)));
    if (!isLatest() || !sweeps) return;
    this.sweeps = sweeps;
    if (!this.sweep) this.active = 0;
    for (const { label, button, range } of this.#tracks.slice(sweeps.length)) {
      label.textContent = "Cycle, now out of reach";
      button.disabled = range.disabled = true;
    }
    if (!this.#route.length) this.#spans = sweeps.map(spanOf);
    sweeps.forEach(({ values, stroke }, number) => {
      const { name, range, label, button, speed, bar } = this.#tracks[number];
      const [first, last] = stroke ?? [values[0], values.at(-1)];
      const held = spanOf(sweeps[number]) < HELD * this.#spans[number];
      Object.assign(range, { min: first, max: last, disabled: held });
      show(bar, this.locks.filter((lock) => lock.number === number).map(({ value, end, text }) => {
        const mark = html("span", { class: `lock ${end ? "high" : "low"}`, title: `It locks at ${text}` });
        mark.style.width = `${(100 * Math.abs(stroke[end] - value)) / (last - first)}%`;
        return mark;
      }));
      button.disabled = held;
      const short = number === this.#mechanism.inputs.length && values.at(-1) < this.#cycle.length - 1e-6;
      label.textContent = `${name}${held ? ", held by the limit of another" : short ? ", which now stops short" : ""}`;
      speed.value = this.#speed(number);
    });
    this.#showValues();
    byId("playback").inert = false;
    this.solved();
    this.redraw();
  }

  #controls({ name, unit }, number) {
    const pause = () => {
      this.#stop();
      this.#settle();
    };
    const scrub = (event) => {
      this.#stop();
      this.#moveTo(number, Number(event.target.value));
    };
    const button = html("button", { class: "primary", onclick: () => this.#toggle(number) }, "Play");
    const label = html("button", { class: "plain", title: "Plot against this", onclick: () => this.#activate(number) }, name);
    const range = html("input", { type: "range", step: "any", "aria-label": name, onfocus: pause, oninput: scrub, onchange: () => this.#settle() });
    const speed = html("input", { type: "text", inputmode: "decimal", "aria-label": `Speed: ${name}`, onchange: () => this.#setSpeed(number) });
    const output = html("output", { "aria-live": "off" });
    const bar = html("div", { class: "locks" });
    const row = html("div", { class: "track" }, button, label, html("div", { class: "stroke" }, bar, range), output, html("label", { class: "speed" }, "at", speed, html("span", {}, `${unit}/s`)));
    return { button, label, range, speed, output, row, bar };
  }

  #setSpeed(number) {
    const { name, speed } = this.#tracks[number];
    try {
      const value = parseNumber(speed.value);
      if (!(value > 0)) throw new Error("A speed is above 0.");
      this.#speeds.set(name, value);
    } catch (error) {
      this.complain(error);
    }
    speed.value = this.#speed(number);
    this.redraw();
  }

  /** The other inputs' ranges depend on where this one has come to rest. */
  async #settle() {
    const route = this.routeHere;
    if (route[0].length < 2 || String(route.at(-1)) === String(this.#route.at(-1) ?? route[0].map(() => 0))) return;
    this.#route = route;
    await this.#fetch();
  }

  async #activate(number) {
    this.#stop();
    await this.#settle();
    if (this.sweeps[number]) this.#moveTo(number, this.#values[number]);
  }

  #moveTo(number, wanted) {
    if (!this.sweeps[number]) return;
    const { values } = this.sweeps[number];
    const value = Math.min(Math.max(wanted, values[0]), values.at(-1));
    // Where an input rests changes the other tracks but not its own, whose plots can stay.
    if (this.active !== number) this.#routeToTrack = this.#route;
    this.active = number;
    this.#values[number] = value;
    this.pose = poseAt(this.sweep, value);
    if (this.track.isCycle) this.#values = [...this.pose.blend(this.sweep.inputs), value];
    this.#showValues();
    this.redraw();
  }

  #showValues() {
    this.#tracks.forEach(({ range, output, unit, row }, number) => {
      range.value = this.#values[number];
      const value = Math.abs(this.#values[number]) < 1e-4 * this.#spans[number] ? 0 : this.#values[number];
      output.textContent = amount(value, unit);
      row.classList.toggle("active", number === this.active);
    });
  }

  #stop() {
    cancelAnimationFrame(this.#frame);
    this.#playing = false;
    for (const { button } of this.#tracks) button.textContent = "Play";
  }

  async #toggle(number) {
    const pausing = this.#playing && this.active === number;
    await this.#activate(number);
    if (pausing || !this.sweeps[number]) return;
    const [sweep, span] = [this.sweep, spanOf(this.sweep)];
    let [phase, last] = [Math.max(0, Math.min((this.value - sweep.values[0]) / span, 1)), performance.now()];
    const step = () => {
      // A fast machine is shown in slow motion. Its plots keep the true speed.
      phase += (performance.now() - last) / 1000 / Math.max(span / this.#speed(number), LEAST_SECONDS);
      last = performance.now();
      this.#moveTo(number, valueAt(sweep, phase));
      this.#frame = requestAnimationFrame(step);
    };
    this.#stop();
    this.#playing = true;
    this.#tracks[number].button.textContent = "Pause";
    step();
  }
}
