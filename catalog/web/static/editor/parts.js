// The Parts tab: the links as parts to cut, and the order in which they stack.
import { THREADS } from "../bolts.js";
import { Form } from "../form.js";
import { byId, drawing, html, sentence, table } from "../page.js";
import { Feed } from "./feed.js";
import { same } from "./fields.js";
import { unitField } from "./machine.js";
import { complain, noticeLines } from "./panels.js";
import { edit, sketch } from "./sketch.js";

const SIZES = { width: "Width of a link", hole: "Hole size", thickness: "Thickness" };
const FINER_SIZES = { clearance: "Clearance", head: "Head, across", head_height: "Head, high", nut_height: "Nut, high" };
const MILLIMETRES = { m: 1000, cm: 10, in: 25.4, ft: 304.8 };
const TABLES = ["Dimensions", "Stacking order, from the bottom", "Pins", "What to buy"];
const DOWNLOADS = { "parts-dxf": "DXF", "parts-svg": "SVG", stl: "STL", "parts-csv": "Table", bolts: "Bolts" };

/** A line may end between the items of a list, but not inside a length or a name. */
const unbroken = (cell) => (typeof cell === "string" ? cell.split(/(?<=,) /).map((item) => [html("span", { class: "unbroken" }, item), " "]) : cell);

export class Parts {
  /** Those that the user has typed. The server chooses the rest. */
  options = {};

  constructor(redraw, save) {
    const [form, finer] = ["part-options", "finer-part-options"].map((id) => new Form(byId(id), complain));
    Object.assign(this, { feed: new Feed("mechanisms/parts", redraw), form, finer, redraw, save });
  }

  /** A bolt has a real size, so lengths that had no unit are now millimetres. */
  #chooseThread(thread) {
    const [width, hole] = Object.values(THREADS[thread] ?? {}).map((size) => Number((size / (MILLIMETRES[sketch.unit] ?? 1)).toPrecision(4)));
    Object.assign(this.options, { width, hole });
    if (thread) edit((next) => { next.unit ??= "mm"; });
    this.redraw();
  }

  show(mechanism, instead) {
    this.feed.ask(mechanism && { mechanism, options: this.options });
    const fields = (sizes) => Object.entries(sizes).map(([key, label]) => ({
      label, value: this.options[key], optional: String(this.feed.value?.[key] ?? ""),
      set: (value) => {
        this.options[key] = value ?? undefined;
        this.redraw();
      },
    }));
    const thread = Object.keys(THREADS).find((each) => Math.abs((this.options.hole * (MILLIMETRES[sketch.unit] ?? 1)) / THREADS[each].hole - 1) < 1e-3);
    const bolts = { label: "Bolts", choices: [["", "By the hole"], ...same(Object.keys(THREADS))], value: thread, set: (chosen) => this.#chooseThread(chosen) };
    this.form.show([{ fields: [unitField(), bolts, ...fields(SIZES)] }]);
    this.finer.show([{ fields: fields(FINER_SIZES) }]);
    this.feed.show(byId("part-sheet"), ({ svg, problem, tables, notices = [] }) => [
      noticeLines(notices.filter((text) => !this.feed.notices.includes(text))),
      html("div", { class: "sheet" }, drawing(svg)),
      html("div", { class: "bar downloads" }, html("span", { class: "spacer" }, "Download"),
        html("div", { class: "segments" }, Object.entries(DOWNLOADS).map(([kind, label]) => html("button", { onclick: () => this.save(kind) }, label)))),
      problem && html("p", { class: "warning lines" }, problem),
      tables.map(({ headings, rows }, place) => [html("h3", {}, TABLES[place]),
        html("div", { class: "scroll" }, table(headings.map(sentence), rows.map((row) => row.map(unbroken)), { class: "small" }))]).toReversed(),
    ], { instead });
  }
}
