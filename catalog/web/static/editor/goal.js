// The Target tab: how far the sketch is from a target, and refitting it.
import { Form } from "../form.js";
import { rounded } from "../numbers.js";
import { api, byId, html, kept, menu, opener, show, table } from "../page.js";
import { distance, sizeOf } from "../paper/geometry.js";
import { cycleOf } from "../paper/target.js";
import { Feed } from "./feed.js";
import { labelled, same } from "./fields.js";
import { movingPoints, pointOfInterest } from "./machine.js";
import { complain, noticeLines } from "./panels.js";
import { edit, fileOf, inOrder, replace, sketch } from "./sketch.js";

/** The point that should follow the target. */
const tracedPoint = () => [sketch.goal?.point, "P"].find((point) => movingPoints().includes(point)) ?? pointOfInterest();

/** Left free, a refit may trade the whole shape for a last little error. */
const usualMove = () => Number((sizeOf(Object.values(sketch.points)) / 10).toPrecision(1));

const holdable = () => [...Object.keys(sketch.points), ...Object.keys(sketch.sliders)];
const outputs = () => [
  ...Object.keys(sketch.links).filter((link) => link !== sketch.frame), ...Object.keys(sketch.sliders), ...movingPoints().flatMap((point) => [`${point}.x`, `${point}.y`]),
];
const held = () => (sketch.goal.hold ?? []).filter((name) => holdable().includes(name));

/** `degrees` is the sign for a function's output that turns. */
const errorText = (error, degrees) => `${error < 1e-7 * sizeOf(Object.values(sketch.points)) ? 0 : rounded(error, 3)}${degrees || (sketch.unit ? ` ${sketch.unit}` : "")}`;

/** A function's output is a link, a slider or a point's travel, which the target itself names. */
const asked = (mechanism) => ({ mechanism, target: sketch.goal.target, point: sketch.goal.target.function ? undefined : tracedPoint() });

export class Goal {
  /** The last refit: the sketch `before` it and `after` it, and the server's `answer`. */
  #refit = null; #working = false;

  /** `showAll` follows a new target. */
  constructor(player, redraw, showAll) {
    Object.assign(this, { player, redraw, feed: new Feed("mechanisms/assessment", redraw), form: new Form(byId("goal-options"), complain) });
    const take = (target) => {
      edit((next) => { next.goal = { ...next.goal, target, point: tracedPoint(), cycle: undefined }; });
      showAll();
    };
    opener(byId("goal-open"), byId("goal-file"), (file) => api(`targets/read?${new URLSearchParams({ name: file.name })}`, file).then(take, complain));
    menu(byId("goal-source"), (source) => (source === "path" ? take(this.#presentPath()) : edit((next) => { next.goal = null; })));
    byId("goal-draw").addEventListener("click", () => this.#draw());
    byId("refit").addEventListener("click", () => this.#run().catch(complain));
  }

  /** The sketch before a refit, for as long as its result is on the paper. */
  get before() {
    return this.#refit?.after === sketch ? this.#refit.before : null;
  }

  /** The line that is always in sight. `mechanism` is null until it is solved, and `still` if it cannot be. */
  showError(mechanism, still) {
    const node = byId("goal-error");
    node.hidden = !sketch.goal;
    this.feed.ask(sketch.goal && mechanism && asked(mechanism));
    if (!sketch.goal) return;
    this.feed.show(node, ({ error, built_error: built, faults, error_unit: degrees }) => [
      error !== null && html("p", {}, "Off the target by ", html("strong", {}, errorText(error, degrees)), built > error && [", as built ", html("strong", {}, errorText(built, degrees))]),
      faults.length > 0 && html("p", { class: "notice" }, error === null ? "It does not get through the target: " : "It breaks a limit: ", `${faults.join("; ")}.`),
    ], { instead: still && "Its error against the target appears once it moves." });
  }

  show(instead) {
    const { goal } = sketch;
    const change = (act) => (value) => edit((next) => act(next.goal, value));
    const own = (key, label, optional) => ({ label: labelled(label, sketch.unit), value: goal.target[key], optional, set: change(({ target }, value) => { target[key] = value ?? undefined; }) });
    byId("goal-none").hidden = Boolean(goal);
    byId("goal-some").hidden = !goal;
    byId("goal-source").options[1].disabled = !this.player.sweep;
    byId("goal-source").options[2].disabled = !goal;
    if (!goal) return;
    this.form.show([{ fields: [
      goal.target.function
        ? { label: "Its output", choices: [["", "The usual"], ...same(outputs())], value: goal.target.output, set: change(({ target }, output) => { target.output = output || undefined; }), half: true }
        : { label: "Point that follows it", choices: same(movingPoints()), value: tracedPoint(), set: change((it, point) => { it.point = point; }), half: true },
      { label: labelled("Farthest move", sketch.unit), value: goal.target.limits?.move, optional: String(usualMove()), half: true,
        set: change(({ target }, move) => { target.limits = { ...target.limits, move: move ?? undefined }; }) },
      own("scatter", "Scatter of holes", "0"), own("round", "Round lengths to", "any length"),
    ] }]);
    this.#showHolds();
    Object.assign(byId("refit"), { disabled: Boolean(instead) || this.#working, textContent: this.#working ? "Refitting…" : "Refit" });
    byId("refit-result").hidden = !this.before;
  }

  /** The buttons outlive a change, so that the keyboard keeps its place. */
  #showHolds() {
    const node = byId("holds");
    const toggle = (name) => edit(({ goal }) => { goal.hold = held().includes(name) ? held().filter((each) => each !== name) : [...held(), name]; });
    if (JSON.stringify([...node.children].map(({ value }) => value)) !== JSON.stringify(holdable())) {
      show(node, holdable().map((name) => html("button", { value: name, "aria-label": `Hold ${name}`, onclick: () => toggle(name) }, name)));
    }
    for (const button of node.children) button.setAttribute("aria-pressed", held().includes(button.value));
  }

  #presentPath() {
    const places = this.player.sweep.points[tracedPoint()];
    const closed = this.player.sweep.turns && distance(places[0], places.at(-1)) < 1e-6 * sizeOf(places);
    return { curve: closed ? places.slice(1) : places, closed };
  }

  /** The Design page has the tools for a target. It shows the sketch beneath them. */
  #draw() {
    const point = tracedPoint();
    kept("backdrop").set({ sketch, traces: this.player.sweep ? { [point]: this.player.sweep.points[point] } : {} });
    location.assign("/design?backdrop");
  }

  async #run() {
    this.#working = true;
    this.redraw();
    await inOrder(async () => {
      const [before, heard] = [sketch, []];
      const { limits } = before.goal.target;
      const target = { ...before.goal.target, limits: { ...limits, move: limits?.move ?? usualMove() } };
      const answer = await api("mechanisms/refit", { ...asked(fileOf(before)), target, hold: held() }, { heard });
      if (sketch !== before) throw new Error("The sketch changed while it was being refitted. Press Refit again.");
      replace({ ...answer.mechanism, goal: { ...before.goal, cycle: cycleOf(answer) } });
      this.#refit = { before, after: sketch };
      const { error, error_before: was, error_unit: degrees } = answer;
      const moved = Object.entries(answer.moved).toSorted((a, b) => b[1] - a[1]).map(([name, by]) => [name, rounded(by, 3)]);
      show(byId("refit-result"), noticeLines(heard),
        html("p", { class: "good" }, `The error ${was === null ? "is now" : `went from ${errorText(was, degrees)} to`} ${errorText(error, degrees)}. `,
          moved.length ? "The sketch before is drawn in grey, and Undo brings it back." : "Nothing moved."),
        moved.length > 0 && table(["Point", labelled("Moved by", sketch.unit)], moved, { class: "facts" }));
    }).finally(() => {
      this.#working = false;
      this.redraw();
    });
  }
}
