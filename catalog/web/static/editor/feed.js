// An answer of the server that is kept up with a changing question.
import { api, html, show, turns } from "../page.js";
import { noticeLines, worded } from "./panels.js";

export class Feed {
  /** The answer to the present question, or null. */
  value = null;
  error = null;
  notices = [];
  #asked = "null"; #nextTurn = turns(); #shown = [];

  constructor(path, changed) {
    Object.assign(this, { path, changed });
  }

  /** A body of null asks nothing. Asking the same again costs nothing. */
  ask(body) {
    const asked = JSON.stringify(body ?? null);
    if (asked === this.#asked) return;
    const [isLatest, heard] = [this.#nextTurn(), []];
    const settle = (value, error) => {
      if (!isLatest()) return;
      Object.assign(this, { value, error, notices: heard });
      this.changed();
    };
    this.#asked = asked;
    Object.assign(this, { value: null, error: null, notices: [] });
    if (body) api(this.path, body, { heard }).then((value) => settle(value, null), (error) => settle(null, error));
  }

  /**
   * Fill a node by `render(value)`, once for each answer and `choice`. While an answer is awaited the last one stays,
   * greyed, so that the page does not jump. `instead` is a text to show when none will come.
   */
  show(node, render, { choice, instead }) {
    node.setAttribute("aria-busy", !instead && !this.value && !this.error);
    const state = [instead, this.value, this.error, choice];
    const waits = !state.slice(0, 3).some(Boolean);
    if (state.every((part, place) => part === this.#shown[place]) || (waits && this.#shown.length && !this.#shown[0])) return;
    this.#shown = state;
    if (instead || waits) show(node, html("p", { class: "muted" }, instead || "Working it out…"));
    else if (this.error) show(node, html("p", { class: "warning" }, worded(this.error)));
    else show(node, noticeLines(this.notices), render(this.value));
  }
}
