// The forms of gears, belts, racks and slots.
import { rounded } from "../numbers.js";
import { api, byId, sentence } from "../page.js";
import { carriers, degrees, distance, pitchRadii, towards } from "../paper/geometry.js";
import { COUPLINGS, linksOf, moveRack, remove, setWheel } from "./changes.js";
import { entryFields, same } from "./fields.js";
import { complain } from "./panels.js";
import { edit, sketch } from "./sketch.js";

const NEW_WHEEL = "";

/** Which link a wheel is fixed to, of those at its centre. */
function wheelField(kind, name, centre, side) {
  const { links } = sketch[`${kind}s`][name];
  return {
    label: `Wheel at ${centre} is on`, value: links[side], half: true,
    choices: [...same(carriers(sketch, centre).filter((link) => link !== links[1 - side])), [NEW_WHEEL, "A new link"]],
    set: (link) => edit((next) => setWheel(next, next[`${kind}s`][name], side, centre, link)),
  };
}

async function openCurve(name, file) {
  const { curve, points, closed } = await api(`targets/read?${new URLSearchParams({ name: file.name })}`, file);
  if (!(curve ?? points)) throw new Error(`${file.name} has no curve.`);
  edit(({ slots }) => Object.assign(slots[name], { curve: curve ?? points, closed: Boolean(closed) }));
}

function askForCurve(name) {
  const field = byId("curve-file");
  field.onchange = () => openCurve(name, field.files[0]).catch(complain).finally(() => { field.value = ""; });
  field.click();
}

const FORMS = {
  gear: (name, { item, pair, check, number }) => ({
    fields: [
      ...item.centres.map((centre, side) => wheelField("gear", name, centre, side)), ...pair(item.centres.map((centre) => `Teeth at ${centre}`), "", "teeth"),
      number("Pressure angle", "°", "pressure_angle", "20"), check("The larger wheel is a ring, with its teeth inside", "internal"),
    ],
    note: `Pitch radii ${pitchRadii(sketch, item).radii.map((radius) => rounded(radius)).join(" and ")}.`,
  }),
  belt: (name, { item, pair, check, number }) => ({
    fields: [
      ...item.centres.map((centre, side) => wheelField("belt", name, centre, side)),
      ...pair(item.centres.map((centre) => `${item.radii ? "Radius" : "Teeth"} at ${centre}`), item.radii && sketch.unit, item.radii ? "radii" : "teeth"),
      ...(item.teeth ? [number("Pitch of the teeth", sketch.unit, "pitch", "any")] : []),
      check("Crossed, so that the wheels turn opposite ways", "crossed"),
    ],
  }),
  rack(name, { item, number }) {
    const centre = sketch.points[item.centre];
    function set(radius) {
      if (!(radius > 0)) throw new Error("A radius is above 0.");
      edit((next) => moveRack(next, next.racks[name], towards(centre, degrees(centre, item.at), radius)));
    }
    return { fields: [wheelField("rack", name, item.centre, 0), { label: "Pitch radius", value: distance(centre, item.at), set }, number("Teeth of the pinion", "", "teeth", "any")] };
  },
  slot: (name, { item, choice, check, number }) => ({
    fields: [
      choice("Cut in link", "link", Object.keys(sketch.links).filter((link) => !sketch.links[link].includes(item.point))),
      number("Radius of the roller", sketch.unit, "radius", "none"), check("The curve is a closed loop", "closed"),
    ],
    actions: { "Open a curve…": () => askForCurve(name) },
  }),
};

export const isCoupling = (kind) => Object.hasOwn(FORMS, kind);
export const couplingForm = ({ kind, name }) => FORMS[kind](name, entryFields(`${kind}s`, name));

/** A click on a wheel selects its link, and its teeth are most likely what is wanted. */
export const couplingsOf = (link) => COUPLINGS.flatMap((section) => Object.keys(sketch[section]).filter((name) => linksOf(sketch[section][name]).includes(link)).map((name) => {
  const coupling = { kind: section.slice(0, -1), name };
  return { title: `${sentence(coupling.kind)} ${name}`, ...couplingForm(coupling), remove: () => edit((next) => remove(next, coupling)) };
}));
