// The side of the editor: what the sketch is, and how it is solved.
import { byId, counted, html, matrix, sentence, show } from "../page.js";
import { carriers } from "../paper/geometry.js";
import { refuse, say } from "../status.js";
import { howSolved, term, trussOf } from "../terms.js";
import { sketch } from "./sketch.js";

// Below this transmission angle, friction and play may well jam a machine.
const POOR_ANGLE = 10;
const KINDS = {
  points: "Point", links: "Link", sliders: "Slider", contacts: "Contact", lengths: "Length", masses: "Mass of", loads: "Load", springs: "Spring",
  dampers: "Damper", friction: "Friction at", gears: "Gear", belts: "Belt", racks: "Rack", slots: "Slot",
};

/** A fault of the sketch, placed by the name of a part and not by the key of a file that the user never saw. */
export function worded({ cause, key, option, message, detail }) {
  if (option) return `${sentence(option)}: ${cause}`;
  if (!key) return sentence(cause ?? message ?? detail);
  const [section, ...rest] = key.split(".");
  const input = sketch.inputs.find((_, place) => section === `inputs[${place + 1}]`);
  if (input) return `Input at ${input.joint}: ${cause}`;
  return `${Object.hasOwn(KINDS, section) && rest.length ? `${KINDS[section]} ${rest.join(".")}` : sentence(key)}: ${cause}`;
}

export const complain = (error) => refuse(worded(error));

export const noticeLines = (notices) => [...new Set(notices)].map((text) => html("p", { class: "notice" }, text));

/** What the server `heard` as it analysed the sketch, and what the solver says of the motion, with what can be done about it. */
export function showNotices(heard, { sweeps, branch }, { nextBranch, makeExact }) {
  const solvers = new Map(sweeps.flatMap(({ notices }) => notices).map((notice) => [notice.kind, notice]));
  const offer = (label, onclick) => [" ", html("button", { class: "small", onclick }, label)];
  const [nearMiss, count] = [solvers.get("near-miss"), sweeps[0]?.branches ?? 1];
  const singular = solvers.get("dead-centre") ?? solvers.get("change-point");
  const branches = branch ? `This is branch ${branch + 1} of the ${count} that meet at the sketch. A saved file, its programs and its parts take the first.`
    : singular?.text ?? `${count} branches meet at the sketch. This is the one that its points show.`;
  show(byId("notices"), noticeLines([...heard, ...["slot-end", "no-repeat"].flatMap((kind) => solvers.get(kind)?.text ?? [])]),
    count > 1 && html("p", { class: "notice" }, branches, offer("Next branch", nextBranch)),
    nearMiss && html("p", { class: "notice" }, nearMiss.text, " Rounded numbers do that to a parallelogram or a kite.", Object.keys(nearMiss.lengths).length > 0 && offer("Make it exact", () => makeExact(nearMiss.lengths))));
}

/** The next thing to do, in the editor's own words, where the server would speak of a file's keys. */
function nextStep({ mobility, fault }) {
  const loose = Object.keys(sketch.points).find((point) => !carriers(sketch, point).length);
  const missing = mobility ? mobility.mobility - sketch.inputs.length : 0;
  if (Object.keys(sketch.links).length < 2) return "Nothing moves yet. Draw some links with the Link tool.";
  if (loose) return `Point ${loose} is on no link. Join it with the Link tool, or erase it.`;
  if (!mobility && !sketch.links[sketch.frame].length) return "Nothing holds it yet. Fix some points with the Frame tool.";
  if (mobility?.mobility === 0) return "It is locked: its mobility is 0. Remove a link, or free a point. A link of three or more points is one rigid plate.";
  if (missing > 0) return `It can move in ${counted(mobility.mobility, "way")}. Mark ${counted(missing, sketch.inputs.length ? "more input" : "input")} with the Input tool, or close more loops.`;
  if (missing < 0) return `It can move in ${counted(mobility.mobility, "way")}. Take away ${counted(-missing, "input")} with the Input tool.`;
  return worded(fault);
}

/** Whether it moves freely. The player has the locks of each input from the pose on show, and `worst` is the worst pose in all the strokes. */
export function showStrokes(player, worst) {
  const locks = player?.locks ?? [];
  const onclick = () => (player.locks.length ? player.seek(player.locks[0].value, player.locks[0].number) : player.goTo(worst.inputs));
  const offer = [" ", html("button", { class: "small", onclick }, "Show where")];
  if (locks.length) say(`It locks before the end of a stroke: ${locks.map(({ joint, text }) => `${joint} at ${text}`).join(", ")}.`, "warning", offer);
  else if (worst?.locks) say("It can lock when several inputs are moved, each within its stroke.", "warning", offer);
  else if (worst) say(`It moves, and nowhere in its strokes is the transmission angle below ${Math.floor(worst.angle)}°.`, worst.angle < POOR_ANGLE ? "notice" : "good", offer);
  else say("It moves. Press Play to see it.", "good");
}

export function showAnalysis(analysis) {
  const { mobility, identity, procedure } = analysis;
  const addLinks = procedure?.add_links.length;
  if (procedure) showStrokes();
  else say(nextStep(analysis));
  const row = (name, ...value) => html("tr", {}, html("th", {}, name), html("td", {}, value));
  const extras = ["redundant", "passive"].filter((name) => mobility?.[name]).map((name) => `, ${mobility[name]} ${name}`);
  show(byId("summary"), mobility && html("table", {},
    row(term("mobility", "Mobility"), html("strong", {}, mobility.mobility),
      mobility.gruebler !== mobility.mobility && html("span", { class: "muted" }, " (", term("Grübler"), ` ${mobility.gruebler}`, extras, ")")),
    identity && row(term("chain", "Chain"), identity.id ? html("a", { href: `/chain?id=${identity.id}` }, identity.id) : html("span", { class: "muted", title: identity.reason }, "not in the catalog"))));

  if (!procedure) return show(byId("procedure"), html("p", { class: "muted" }, "The steps that solve it appear here once it moves."));
  const bars = procedure.bars.map(({ link, input }) => link ?? `input at ${input}`);
  const span = (bar) => [...new Set([bars.indexOf(bar) + 1, bars.lastIndexOf(bar) + 1])].join("–");
  const columns = bars.map((bar, place) => html("span", { title: bar }, place + 1));
  show(byId("procedure"),
    html("p", {}, howSolved(addLinks)),
    procedure.groups.length > 0 && [html("h3", {}, term("group", "Assur groups")),
      html("ol", { id: "groups" }, procedure.groups.map((group) => html("li", {}, html("strong", {}, sentence(group.name)), ` of ${group.links.join(", ")}`, trussOf(group))))],
    html("h3", {}, "Steps"),
    html("ol", {}, procedure.steps.map(({ text }) => html("li", {}, text))),
    html("h3", {}, "LJ-matrix ", html("span", { class: "muted" }, "1 pin, 2 slider, negative if known")),
    html("div", { class: "scroll" }, matrix(procedure.joints, columns, procedure.lj_matrix, (value) => (value < 0 ? "c1" : value ? "c2" : null))),
    html("p", { class: "muted" }, [...new Set(bars)].map((bar) => `${span(bar)}: ${bar}`).join(" · ")));
}

export function showAssemblies(count, current, go, keep) {
  show(byId("assemblies"), count > 0 && [
    html("span", { class: "spacer" }, term("assembly", "Assembly"), ` ${current + 1} of ${count}`),
    current > 0 && html("button", { onclick: keep, title: "Make this assembly the sketch" }, "Keep"),
    count > 1 && html("div", { class: "segments" },
      html("button", { "aria-label": "Previous assembly", onclick: () => go((current + count - 1) % count) }, "‹"),
      html("button", { "aria-label": "Next assembly", onclick: () => go((current + 1) % count) }, "›")),
  ]);
}
