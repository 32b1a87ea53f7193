// The side of the editor: what the sketch is, and the numbers of whatever is selected.
import { byId, counted, html, matrix, show } from "../page.js";
import { carriers, movePoint, remove, rename } from "./changes.js";
import { edit, sketch } from "./sketch.js";
import { hand } from "./tools.js";

export function say(message, tone = "warning") {
  Object.assign(byId("status"), { textContent: message, className: tone });
}

/** The next thing to do, in the editor's own words, where the server would speak of a file's keys. */
function nextStep({ mobility, problem }) {
  const loose = Object.keys(sketch.points).find((point) => !carriers(sketch, point).length);
  const missing = mobility ? mobility.mobility - sketch.inputs.length : 0;
  if (Object.keys(sketch.links).length < 2) return "Nothing moves yet. Draw some links with the Link tool.";
  if (loose) return `Point ${loose} is on no link. Join it with the Link tool, or erase it.`;
  if (!mobility && !sketch.links[sketch.frame].length) return "Nothing holds it yet. Fix some points with the Frame tool.";
  if (mobility?.mobility === 0) return "It is locked: its mobility is 0. Remove a link, or free a point.";
  if (missing > 0) return `It can move in ${counted(mobility.mobility, "way")}. Mark ${counted(missing, sketch.inputs.length ? "more input" : "input")} with the Input tool, or close more loops.`;
  if (missing < 0) return `It can move in ${counted(mobility.mobility, "way")}. Take away ${counted(-missing, "input")} with the Input tool.`;
  return problem;
}

export function showAnalysis(analysis) {
  const { mobility, identity, procedure } = analysis;
  const addLinks = procedure?.add_links.length;
  if (procedure) say(addLinks ? `It moves. Solving it takes ${counted(addLinks, "Add-link")}.` : "It moves, and dyads alone solve it.", "good");
  else say(nextStep(analysis));
  const row = (name, ...value) => html("tr", {}, html("th", {}, name), html("td", {}, value));
  const extras = ["redundant", "passive"].filter((name) => mobility?.[name]).map((name) => `, ${mobility[name]} ${name}`);
  show(byId("summary"), mobility && html("table", {},
    row("Mobility", html("strong", {}, mobility.mobility), html("span", { class: "muted" }, ` (Grübler ${mobility.gruebler}`, extras, ")")),
    identity && row("Chain", identity.id ? html("a", { href: `/chain?id=${identity.id}` }, identity.id) : html("span", { class: "muted" }, identity.reason))));

  byId("procedure").hidden = !procedure;
  if (!procedure) return;
  const columns = procedure.bars.map(({ link, input }, place) => html("span", { title: link ?? `input at ${input}` }, place + 1));
  show(byId("procedure"),
    html("h2", {}, "Procedure"),
    html("ol", {}, procedure.steps.map(({ text }) => html("li", {}, text))),
    html("h3", {}, "LJ-matrix ", html("span", { class: "muted" }, "1 pin, 2 slider, negative if known")),
    html("div", { class: "scroll" }, matrix(procedure.joints, columns, procedure.lj_matrix, (value) => (value < 0 ? "c1" : value ? "c2" : null))));
}

export function showAssemblies(count, current, go, keep) {
  show(byId("assemblies"), count > 0 && [
    html("span", { class: "spacer" }, `Assembly ${current + 1} of ${count}`),
    current > 0 && html("button", { onclick: keep, title: "Make this assembly the sketch" }, "Keep"),
    count > 1 && html("div", { class: "segments" },
      html("button", { "aria-label": "Previous assembly", onclick: () => go((current + count - 1) % count) }, "‹"),
      html("button", { "aria-label": "Next assembly", onclick: () => go((current + 1) % count) }, "›")),
  ]);
}

function numberField(label, value, change) {
  const onchange = ({ target }) => Number.isFinite(target.valueAsNumber) && edit((next) => change(next, target.valueAsNumber));
  return html("label", {}, label, html("input", { type: "number", step: "any", value: Number(value.toPrecision(8)), onchange }));
}

function renameSelected({ target }) {
  const before = hand.selected;
  hand.selected = { ...before, name: target.value.trim() };
  if (edit((next) => rename(next, before, hand.selected.name))) return;
  hand.selected = before;
  target.value = before.name;
  say("That name is empty or taken.");
}

let inspected = "";

export function showInspector() {
  const { kind, name } = hand.selected ?? {};
  const item = kind && sketch[`${kind}s`][name];
  // Rebuilding on every frame would take the focus from a field.
  if (inspected === (inspected = JSON.stringify([kind, name, item]))) return;
  byId("inspector").hidden = !item;
  if (!item) return;
  const coordinate = (label, axis) => numberField(label, item[axis], (next, value) => movePoint(next, name, next.points[name].with(axis, value)));
  show(byId("inspector"),
    html("label", {}, `Name of the ${kind}`, html("input", { value: name, onchange: renameSelected })),
    kind === "point" && html("div", { class: "two" }, coordinate("x", 0), coordinate("y", 1)),
    kind === "slider" && numberField("Angle in degrees", item.angle, (next, value) => { next.sliders[name].angle = value; }),
    html("button", { onclick: () => edit((next) => remove(next, { kind, name })) }, "Remove"));
}
