// The Parts tab: the links as parts to cut, and the order in which they stack.
import { Form } from "../form.js";
import { byId, drawing, html, sentence, table } from "../page.js";
import { Feed } from "./feed.js";
import { unitField } from "./machine.js";
import { complain } from "./panels.js";

const OPTIONS = { width: "Width of a link", hole: "Hole size", clearance: "Clearance", thickness: "Thickness" };
const TABLES = ["Dimensions", "Stacking order, from the bottom", "Pins"];
const DOWNLOADS = { "parts-dxf": "DXF", "parts-svg": "SVG", stl: "STL", "parts-csv": "Table" };

/** A line may end between the items of a list, but not inside a length or a name. */
const unbroken = (cell) => (typeof cell === "string" ? cell.split(/(?<=,) /).map((item) => [html("span", { class: "unbroken" }, item), " "]) : cell);

export class Parts {
  /** Those that the user has typed. The server chooses the rest. */
  options = {};

  constructor(redraw, save) {
    Object.assign(this, { feed: new Feed("mechanisms/parts", redraw), form: new Form(byId("part-options"), complain), redraw, save });
  }

  show(mechanism, instead) {
    this.feed.ask(mechanism && { mechanism, options: this.options });
    this.form.show([{ fields: [unitField(), ...Object.entries(OPTIONS).map(([key, label]) => ({
      label, value: this.options[key], optional: String(this.feed.value?.[key] ?? ""),
      set: (value) => {
        this.options[key] = value ?? undefined;
        this.redraw();
      },
    }))] }]);
    this.feed.show(byId("part-sheet"), ({ svg, problem, tables }) => [
      html("div", { class: "sheet" }, drawing(svg)),
      html("div", { class: "bar downloads" }, html("span", { class: "spacer" }, "Download"),
        html("div", { class: "segments" }, Object.entries(DOWNLOADS).map(([kind, label]) => html("button", { onclick: () => this.save(kind) }, label)))),
      problem && html("p", { class: "warning lines" }, problem),
      tables.map(({ headings, rows }, place) => [html("h3", {}, TABLES[place]),
        html("div", { class: "scroll" }, table(headings.map(sentence), rows.map((row) => row.map(unbroken)), { class: "small" }))]),
    ], { instead });
  }
}
