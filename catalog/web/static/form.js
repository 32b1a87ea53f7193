// Fields that show some values and change them. They outlive a change, or moving on to the next would lose the focus.
import { html, show } from "./page.js";
import { parseNumber } from "./numbers.js";

/** A number far below the others of its form is only rounding. */
const textOf = (value, largest) => (typeof value === "number" ? String(Math.abs(value) < 1e-14 * largest ? 0 : Number(value.toPrecision(8))) : value ?? "");

function typedValue(field, control) {
  if (field.check) return control.checked;
  if (field.choices || field.text) return control.value.trim();
  return field.optional && !control.value.trim() ? null : parseNumber(control.value);
}

/**
 * A form is a list of groups, `{ title, fields, remove, actions, note }`, where `actions` has a function for each button's label.
 * A field is `{ label, value, set }` and holds a number, unless it has
 * `text`, `check`, or `choices` as pairs of value and label. An `optional` number may be empty, and then shows that text.
 */
export class Form {
  #groups = []; #shape = ""; #controls = []; #notes = [];

  constructor(node, complain) {
    Object.assign(this, { node, complain });
  }

  show(groups) {
    this.#groups = groups;
    const shape = JSON.stringify(groups.map(({ title, fields }) => [title, fields.map(({ label, choices }) => [label, choices])]));
    if (shape !== this.#shape) this.#build();
    this.#shape = shape;
    groups.forEach(({ note = "" }, place) => { this.#notes[place].textContent = note; });
    const largest = Math.max(...this.#fields.map(({ value }) => (typeof value === "number" ? Math.abs(value) : 0)));
    this.#fields.forEach((field, place) => {
      const control = this.#controls[place];
      if (field.check) return void (control.checked = field.value);
      if (field.choices) return void (control.value = field.value ?? "");
      control.placeholder = field.optional ?? "";
      control.classList.toggle("exact", Boolean(field.exact));
      const typing = control === document.activeElement && control.value !== control.defaultValue;
      const text = textOf(field.value, largest);
      if (!typing && control.value !== text) control.value = control.defaultValue = text;
    });
  }

  get #fields() {
    return this.#groups.flatMap(({ fields }) => fields);
  }

  #build() {
    const focused = this.#controls.indexOf(document.activeElement);
    this.#controls = [];
    const labelled = (field) => {
      const place = this.#controls.length;
      const onchange = ({ target }) => target === this.#controls[place] && this.#change(place);
      const control = field.choices
        ? html("select", { onchange }, field.choices.map(([value, label]) => html("option", { value }, label)))
        : html("input", { onchange, type: field.check ? "checkbox" : "text", autocomplete: "off", spellcheck: "false" });
      this.#controls.push(control);
      return html("label", { class: field.check ? "check" : field.wide ? "wide" : field.half ? "half" : null, title: field.help }, field.check ? [control, field.label] : [field.label, control]);
    };
    this.#notes = this.#groups.map(() => html("p", { class: "muted small" }));
    const groups = this.#groups.map(({ title, fields, remove, actions = {} }, place) => html("div", { role: "group", "aria-label": title },
      title && html("h3", { class: "bar" }, html("span", { class: "spacer" }, title),
        Object.keys(actions).map((label) => html("button", { class: "small", onclick: () => this.#groups[place].actions[label]() }, label)),
        remove && html("button", { class: "small", onclick: () => this.#groups[place].remove() }, "Remove")),
      html("div", { class: "fields" }, fields.map(labelled)), this.#notes[place]));
    show(this.node, groups);
    this.#controls[focused]?.focus();
  }

  async #change(place) {
    const [field, control] = [this.#fields[place], this.#controls[place]];
    control.defaultValue = control.value;
    try {
      await field.set(typedValue(field, control));
    } catch (error) {
      this.complain(error);
    }
    this.show(this.#groups);
  }
}
