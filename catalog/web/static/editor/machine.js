// What makes a mechanism a machine: its unit, the ranges of its inputs, and the point that does the work.
import { Form } from "../form.js";
import { byId } from "../page.js";
import { carriers } from "../paper/geometry.js";
import { complain } from "./panels.js";
import { edit, sketch } from "./sketch.js";
import { hand } from "./tools.js";

const UNITS = [["", "None"], ...["m", "cm", "mm", "in", "ft"].map((unit) => [unit, unit])];

const ranges = new Form(byId("ranges"), complain);

export const selected = (kind) => (hand.selected?.kind === kind && Object.hasOwn(sketch[`${kind}s`], hand.selected.name) ? hand.selected.name : undefined);
export const movingPoints = () => Object.keys(sketch.points).filter((point) => carriers(sketch, point).length && !sketch.links[sketch.frame].includes(point));

/** The point that a designer most likely means: the selected one, else one that is only traced, else the last that moves. */
export function pointOfInterest() {
  const points = movingPoints();
  return points.find((point) => point === selected("point")) ?? points.findLast((point) => carriers(sketch, point).length === 1) ?? points.at(-1);
}

/** `sweeps` give the other end of a range of which only one is typed. */
export function showRanges(sweeps) {
  ranges.show(sketch.inputs.map(({ joint, range }, number) => ({
    title: `Input at ${joint}`,
    fields: ["From", "To"].map((label, end) => ({
      label: `${label}, ${Object.hasOwn(sketch.sliders, joint) ? sketch.unit ?? "length" : "degrees"}`,
      value: range?.[end], optional: "its limit",
      set(value) {
        const travel = sweeps[number]?.values.filter((_, place, all) => !place || place === all.length - 1).map((each) => Number(each.toPrecision(4)));
        const ends = (range ?? [Math.min(travel?.[0] ?? -90, 0), Math.max(travel?.[1] ?? 90, 0)]).with(end, value);
        if (value !== null && !(ends[0] <= 0 && ends[1] >= 0 && ends[0] < ends[1])) {
          throw new Error("A range is counted from the sketch, so it goes from 0 or less to 0 or more, and is not empty.");
        }
        edit(({ inputs }) => { inputs[number].range = value === null ? undefined : ends; });
      },
    })),
  })));
}

export const unitField = () => ({ label: "Unit of length", choices: UNITS, value: sketch.unit, set: (unit) => edit((next) => { next.unit = unit || null; }) });
