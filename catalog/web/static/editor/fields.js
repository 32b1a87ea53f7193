// Fields of a form that change one entry of the sketch, such as a load or a gear pair.
import { edit, sketch } from "./sketch.js";

export const same = (names) => names.map((name) => [name, name]);

/** Without a unit of length, no other number has a unit either, but for an angle. */
export const labelled = (text, unit) => (unit === "°" ? `${text}, degrees` : sketch.unit && unit ? `${text}, ${unit}` : text);

/** The entry as `item`, and what makes a field for one of its keys. `change` makes the `set` of any other field. */
export function entryFields(section, name) {
  const item = sketch[section][name];
  const change = (act) => (value) => edit((next) => act(next[section][name], value));
  const setter = (key) => change((it, value) => { it[key] = value ?? undefined; });
  return {
    item, change,
    number: (text, unit, key, optional) => ({ label: labelled(text, unit), value: item[key] ?? (optional ? null : 0), optional, set: setter(key) }),
    pair: (texts, unit, key) => texts.map((text, axis) =>
      ({ label: labelled(text, unit), value: item[key]?.[axis] ?? 0, set: change((it, value) => { it[key] = (it[key] ?? [0, 0]).with(axis, value); }) })),
    check: (label, key) => ({ label, check: true, value: Boolean(item[key]), set: setter(key) }),
    choice: (label, key, names) => ({ label, choices: same(names), value: item[key], set: setter(key) }),
  };
}
