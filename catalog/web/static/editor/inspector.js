// The name and the numbers of whatever is selected.
import { Form } from "../form.js";
import { api, byId, sentence } from "../page.js";
import { between, carriers, distance } from "../paper/geometry.js";
import { exactLength, lengthsAt, movePoint, remove, rename } from "./changes.js";
import { couplingForm, couplingsOf, isCoupling } from "./coupling_fields.js";
import { complain } from "./panels.js";
import { edit, fileOf, inOrder, replace, sketch } from "./sketch.js";
import { hand, mentionDropped } from "./tools.js";

const MOST_POINTS = 5;

const form = new Form(byId("inspector"), complain);
const lengthOf = (ends) => distance(...ends.map((point) => sketch.points[point]));
const isWhole = () => sketch.links[sketch.frame].length && Object.keys(sketch.points).every((point) => carriers(sketch, point).length);

/** The server puts a changed copy together again by its exact lengths. If the sketch is edited meanwhile, it is asked again. */
function reassemble(change) {
  const names = () => JSON.stringify(Object.keys(sketch.points));
  const meant = names();
  return inOrder(async () => {
    while (names() === meant) {
      const [before, changed] = [sketch, structuredClone(sketch)];
      change(changed);
      const exact = await api("mechanisms/exact", { mechanism: fileOf(changed) });
      if (sketch === before) return replace({ ...exact, goal: sketch.goal });
    }
    throw new Error("The points of the sketch changed before that number was set. Type it again.");
  });
}

/** Each replaces the same length under either order of its points. */
export const setLengths = (lengths) => reassemble((next) => {
  const points = Object.keys(next.points);
  for (const [a, b] of points.flatMap((first) => points.map((second) => [first, second]))) if (Object.hasOwn(lengths, `${a}-${b}`)) delete next.lengths[`${b}-${a}`];
  Object.assign(next.lengths, lengths);
});

/** A whole mechanism closes round the new length. In a half-drawn one, the free end just moves. */
async function setLength(ends, length) {
  if (!(length > 0 && lengthOf(ends))) throw new Error("A length is above 0, between two points that are apart.");
  if (isWhole()) return setLengths({ [ends.join("-")]: length });
  const [held, moved] = sketch.links[sketch.frame].includes(ends[1]) ? ends.toReversed() : ends;
  mentionDropped(lengthsAt(sketch, moved));
  edit((next) => movePoint(next, moved, between(sketch.points[held], sketch.points[moved], length / lengthOf(ends))));
}

/** A pivot of the frame takes its links along, at their exact lengths. Any other point cannot keep both its lengths and a typed place. */
async function setPlace(point, axis, value) {
  const fixed = sketch.links[sketch.frame];
  const dropped = fixed.includes(point) ? lengthsAt(sketch, point, fixed) : lengthsAt(sketch, point);
  const move = (next) => movePoint(next, point, next.points[point].with(axis, value), dropped);
  if (lengthsAt(sketch, point).length > dropped.length && isWhole()) await reassemble(move);
  else edit(move);
  mentionDropped(dropped);
}

function numbers({ kind, name }) {
  const item = sketch[`${kind}s`][name];
  if (kind === "slider") return [{ label: "Angle in degrees", value: item.angle, set: (angle) => edit((next) => { next.sliders[name].angle = angle; }) }];
  if (kind === "point") return ["x", "y"].map((label, axis) => ({ label: `${label} in the sketch`, value: item[axis], set: (value) => setPlace(name, axis, value) }));
  const sides = item.slice(0, MOST_POINTS).flatMap((point, place) => item.slice(0, place).map((earlier) => [earlier, point]));
  return sides.map((ends) => ({
    label: `Length ${ends.join("-")}`, value: exactLength(sketch, ends) ?? lengthOf(ends), exact: exactLength(sketch, ends), set: (length) => setLength(ends, length),
  }));
}

function renameSelected(name) {
  const before = { ...hand.selected };
  if (name === before.name) return;
  hand.selected.name = name;
  if (edit((next) => rename(next, before, name))) return;
  hand.selected.name = before.name;
  throw new Error("That name is empty or taken.");
}

/** `redraw` follows a typed number, which may leave a note. */
export function showInspector(redraw) {
  const { selected } = hand;
  form.node.hidden = !(selected && Object.hasOwn(sketch[`${selected.kind}s`], selected.name));
  if (form.node.hidden) return;
  const own = isCoupling(selected.kind) ? couplingForm(selected) : { fields: numbers(selected) };
  const fields = own.fields.map((field) => ({ ...field, set: (value) => Promise.resolve(field.set(value)).then(() => redraw()) }));
  form.show([{
    ...own,
    title: `${sentence(selected.kind)} ${selected.name}`,
    fields: [{ label: `Name of the ${selected.kind}`, text: true, value: selected.name, set: renameSelected, wide: isCoupling(selected.kind) }, ...fields],
    remove: () => edit((next) => remove(next, selected)),
  }, ...(selected.kind === "link" ? couplingsOf(selected.name) : [])]);
}
