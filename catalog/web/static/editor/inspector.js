// The name and the numbers of whatever is selected.
import { api, byId, html, show } from "../page.js";
import { carriers, distance, movePoint, remove, rename } from "./changes.js";
import { say } from "./panels.js";
import { edit, replace, sketch } from "./sketch.js";
import { hand } from "./tools.js";

const MOST_POINTS = 5;

const lengthOf = (ends) => distance(...ends.map((point) => sketch.points[point]));

/** The server reassembles a whole mechanism round the new length. In a half-drawn one, the free end just moves. */
async function setLength(ends, length) {
  const fixed = sketch.links[sketch.frame];
  if (!(length > 0 && lengthOf(ends))) return say("A length is above 0, between two points that are apart.");
  if (fixed.length && Object.keys(sketch.points).every((point) => carriers(sketch, point).length)) {
    const before = sketch;
    const lengths = { ...sketch.lengths, [ends.join("-")]: length };
    delete lengths[ends.toReversed().join("-")];
    const exact = await api("mechanisms/read", new Blob([JSON.stringify({ ...sketch, lengths })]));
    if (sketch === before) replace(exact);
  } else {
    const [held, moved] = fixed.includes(ends[1]) ? ends.toReversed() : ends;
    const [from, to] = [sketch.points[held], sketch.points[moved]];
    edit((next) => movePoint(next, moved, from.map((start, axis) => start + ((to[axis] - start) * length) / lengthOf(ends))));
  }
}

/** Each number's label, its value, and how to set it. */
function numbers({ kind, name }) {
  const item = sketch[`${kind}s`][name];
  if (kind === "slider") return [["Angle in degrees", item.angle, (value) => edit((next) => { next.sliders[name].angle = value; })]];
  if (kind === "point") return ["x", "y"].map((label, axis) => [`${label} in the sketch`, item[axis], (value) => edit((next) => movePoint(next, name, item.with(axis, value)))]);
  const sides = item.slice(0, MOST_POINTS).flatMap((point, place) => item.slice(0, place).map((earlier) => [earlier, point]));
  return sides.map((ends) => [`Length ${ends.join("-")}`, lengthOf(ends), (value) => setLength(ends, value)]);
}

function renameSelected({ target }) {
  const before = { ...hand.selected };
  target.defaultValue = target.value;
  hand.selected.name = target.value.trim();
  if (edit((next) => rename(next, before, hand.selected.name))) return;
  hand.selected.name = before.name;
  showInspector();
  say("That name is empty or taken.");
}

function numberField([label], place) {
  async function onchange({ target }) {
    try {
      if (Number.isFinite(target.valueAsNumber)) await numbers(hand.selected)[place][2](target.valueAsNumber);
    } catch (error) {
      say(error.message.replace("The file: ", ""));
    }
    target.defaultValue = target.value;
    showInspector();
  }
  return html("label", {}, label, html("input", { type: "number", step: "any", onchange }));
}

let [inspected, labels] = [null, ""];

export function showInspector() {
  const { selected } = hand;
  byId("inspector").hidden = !(selected && Object.hasOwn(sketch[`${selected.kind}s`], selected.name));
  if (byId("inspector").hidden) return;
  const rows = numbers(selected);
  // The fields outlive an edit, or moving on to the next one would lose the focus.
  if (inspected !== selected || labels !== String(rows.map(([label]) => label))) {
    [inspected, labels] = [selected, String(rows.map(([label]) => label))];
    show(byId("inspector"),
      html("label", {}, `Name of the ${selected.kind}`, html("input", { onchange: renameSelected })),
      html("div", { class: "two" }, rows.map(numberField)),
      html("button", { onclick: () => edit((next) => remove(next, selected)) }, "Remove"));
  }
  const values = [selected.name, ...rows.map(([, value]) => Number(value.toPrecision(8)))];
  byId("inspector").querySelectorAll("input").forEach((field, place) => {
    const typing = field === document.activeElement && field.value !== field.defaultValue;
    if (!typing && field.value !== String(values[place])) field.value = field.defaultValue = values[place];
  });
}
