// A choice of a point, link or joint, and its plots along the track that is played.
import { Form } from "../form.js";
import { counted, html, sentence, table } from "../page.js";
import { plot } from "../plot.js";
import { Feed } from "./feed.js";
import { complain } from "./panels.js";
import { hand } from "./tools.js";

const keyOf = ({ kind, name }) => `${kind} ${name}`;

/** What moves, and how fast, since a plot is true for that alone. */
function caption({ joint, unit, isCycle, request: { speed, acceleration, backwards, mechanism, loads } }) {
  const against = isCycle ? `the rows of the cycle${loads?.length ? ", under the target's loads" : ""}` : `the input at ${joint}`;
  const rate = isCycle ? `at ${counted(speed ?? 0, "row")} a second` : `${backwards ? "falling" : "rising"} at ${speed}${unit === "°" ? "" : " "}${unit}/s${acceleration ? ", and with its acceleration" : ""}`;
  return `Against ${against}, ${speed === null ? `${backwards ? "falling" : "rising"} slowly` : rate}.${!isCycle && mechanism.inputs.length > 1 ? " The other inputs are held." : ""}`;
}

/** The server answers with `values`, `subjects` that each have `plots`, and a `summary`. */
export class Plots {
  #chosen = null; #selected = null; #subjects = []; #followers = [];

  /** `lead` makes what stands above the plots from the server's answer. */
  constructor(path, choiceNode, node, player, redraw, lead) {
    Object.assign(this, { feed: new Feed(path, redraw), form: new Form(choiceNode, complain), node, player, redraw, lead });
  }

  /** The plots turn to whatever is selected on the paper. `fields` are shown beside the choice. */
  show(track, instead, fields = []) {
    this.#subjects = instead ? [] : this.feed.value?.subjects ?? this.#subjects;
    const find = (key) => this.#subjects.find((subject) => keyOf(subject) === key);
    if (hand.selected && hand.selected !== this.#selected && find(keyOf(hand.selected))) this.#chosen = keyOf(hand.selected);
    this.#selected = hand.selected;
    const subject = find(this.#chosen) ?? this.#subjects[0];
    const choices = this.#subjects.map((each) => [keyOf(each), each.kind ? sentence(keyOf(each)) : each.name]);
    const choose = (key) => {
      this.#chosen = key;
      this.redraw();
    };
    const choice = choices.length > 1 ? [{ label: "Plot", choices, value: keyOf(subject), set: choose, half: true }] : [];
    this.form.show([{ fields: [...choice, ...fields] }]);
    this.feed.show(this.node, (answer) => {
      const { values, summary } = answer;
      const made = subject.plots.map((each) => plot(values, each, (value) => this.player.seek(value)));
      this.#followers = made.map(([, follow]) => follow);
      return [this.lead?.(answer), made.map(([figure]) => figure), html("p", { class: "muted small" }, caption(track)), summary.length > 0 && table(null, summary, { class: "facts" })];
    }, { choice: subject, instead });
    if (this.feed.value) this.#followers.forEach((follow) => follow(this.player.value));
  }
}
