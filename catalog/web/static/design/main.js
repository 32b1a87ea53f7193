// The Design page: a target on the paper, and the linkages that the server finds for it.
import { api, byId, counted, download, html, kept, menu, opener, sentence, show, svg } from "../page.js";
import { crossHair, cursor, listen } from "../paper/gestures.js";
import { grid } from "../paper/grid.js";
import { line } from "../paper/linkage.js";
import { boxesOf, kindOf, placesOf, rowsOf, targetShapes } from "../paper/target.js";
import { animate, wantsMotion } from "../paper/thumbnail.js";
import { canvas, fit, followSize, isInView, paint, toScreen } from "../paper/view.js";
import { plot } from "../plot.js";
import { refuse, say } from "../status.js";
import { Cards, figures, keyOf, moving, placesIn } from "./cards.js";
import { LIMITS, chooseTask, connectForms, offerTasks, order } from "./options.js";
import { Search } from "./search.js";
import { canUndo, edit, removeItem, replace, target, undo } from "./target.js";
import { TOOLS, dragItem, hand, placeOf, select } from "./tools.js";

const MOST_CYCLE_ROWS = 200;

const search = new Search(searchChanged, complain);
const cards = new Cards(byId("designs"), (key) => { picked = key; showAll(); redraw(); });
const showForms = connectForms(redraw, complain);
const designLayer = svg("g");
let [picked, fitted, phase, playing] = [null, null, 0, wantsMotion];

const isCurrent = () => target === search.target || JSON.stringify(target) === JSON.stringify(search.target);
/** The design on the paper: the one that was picked, or else the best. */
const chosen = () => (isCurrent() && !hand.stroke ? search.designs.find((design) => keyOf(design) === picked) ?? search.designs[0] : undefined);
const showNotices = (notices) => show(byId("notices"), notices.map((text) => html("p", { class: "notice lines" }, text)));

/** A fault of the target is placed by the label of its field, unless it is in a file. */
function complain({ message, detail, cause, key, file, status }) {
  const stop = () => search.stop().then(() => say("It is stopped.", "muted"), complain);
  const text = key && !file ? `${LIMITS[key] ?? sentence(key)}: ${cause}` : message ?? detail;
  refuse(file ? text : sentence(text), status === 429 && [" ", html("button", { class: "small", onclick: stop }, "Stop it")]);
}

function showAll() {
  fitted = chosen();
  const places = fitted ? placesIn(fitted, target) : placesOf(target);
  fit(places.length ? [...places, ...boxesOf(target).flatMap(([, corners]) => corners)] : [[-70, -50], [70, 50]]);
}

function move() {
  const design = chosen();
  show(designLayer, design && moving(design, phase, toScreen));
  cards.move(phase, design && keyOf(design));
}

/** With `hovering`, only the pointer has moved. */
function redraw(hovering) {
  if (hovering === true && !hand.corner) return;
  const design = chosen();
  paint(grid(), targetShapes(hand.stroke ? { limits: target.limits } : target, toScreen, { pickable: true, selected: hand.selected }), designLayer,
    hand.stroke && svg("g", { class: "target" }, line("curve", hand.stroke.map(toScreen))),
    hand.corner && line("pending", [toScreen(hand.corner), cursor]), crossHair());
  move();
  canvas.dataset.tool = hand.tool;
  const hint = design && hand.tool === "curve" ? "Click a design to see it here, or draw again to replace the curve." : TOOLS[hand.tool].hint();
  if (byId("hint").textContent !== hint) byId("hint").textContent = hint;
  for (const button of byId("tools").children) button.setAttribute("aria-pressed", button.value === hand.tool);
  byId("undo").disabled = !canUndo();
  byId("save").disabled = rowsOf(target).length < 2;
  Object.assign(byId("search"), { textContent: search.running ? "Stop" : "Find linkages", disabled: !search.running && rowsOf(target).length < 2 });
  byId("designs").setAttribute("aria-busy", !isCurrent());
  byId("chosen").hidden = !design;
  byId("pause").textContent = playing ? "Pause" : "Play";
  if (design) byId("about").textContent = [`Chain ${design.chain}`, ...Object.values(figures(design, target)).filter(Boolean)].join(" · ");
  showFunction();
  showForms();
}

/** A function has no place on the paper, so it is plotted beside it. */
function showFunction() {
  byId("function").hidden = kindOf(target) !== "function";
  if (byId("function").hidden) return;
  const rows = target.function.toSorted((a, b) => a[0] - b[0]);
  const series = [{ name: "The output's turn, against the input's", values: rows.map(([, output]) => output) }];
  show(byId("function"), plot(rows.map(([input]) => input), { title: "The target is a function", unit: "°", series })[0]);
}

function searchChanged(hasNewDesigns) {
  const { running, stopped, share, tried, fault, notices } = search.state;
  if (hasNewDesigns) cards.show(search.designs, search.target);
  byId("progress").hidden = !running;
  share ? byId("progress").setAttribute("value", share) : byId("progress").removeAttribute("value");
  showNotices(notices);
  const tally = `${counted(search.designs.length, "design")} from ${tried.toLocaleString("en")} tried.`;
  if (fault) complain(fault);
  else if (!running) say(`${stopped ? "Stopped" : "Done"}: ${tally}`, "muted");
  else say(stopped ? "Stopping…" : tried ? tally : "Starting. The very first search also compiles, which takes about a minute.", "muted");
  redraw();
  if (!chosen() || chosen() === fitted) return;
  // While the search runs, the view moves only for a design that leaves it, so that it does not jump about.
  if (fitted && running && placesIn(chosen(), target).every(isInView)) return;
  showAll();
  redraw();
}

function open(data, notices = []) {
  search.forget();
  cards.show([], data);
  replace(data);
  Object.assign(hand, { selected: null, corner: null, tool: kindOf(data) ? "move" : "curve" });
  say("", "muted");
  showNotices(notices);
  byId("progress").hidden = true;
  showAll();
  redraw();
}

function read(file) {
  const heard = [];
  return api(`targets/read?${new URLSearchParams({ name: file.name })}`, file, { heard }).then((data) => open(data, heard), complain);
}

async function startOrStop() {
  if (search.running) {
    say("Stopping…", "muted");
    return search.stop();
  }
  [picked, fitted, hand.selected] = [null, null, null];
  return search.start(target, order());
}

function openInEditor() {
  const { mechanism, inputs } = chosen();
  const cycle = mechanism.inputs.length > 1 && inputs.length <= MOST_CYCLE_ROWS ? inputs : undefined;
  kept("design").set({ ...mechanism, goal: { target, cycle } });
  location.assign("/editor?design");
}

function onKey(event) {
  if (event.target.matches("input[type=text], select")) return;
  if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z") undo();
  else if (event.key === "Escape") Object.assign(hand, { selected: null, corner: null });
  else if (["Delete", "Backspace"].includes(event.key) && !byId("inspector").hidden) edit((next) => removeItem(next, hand.selected));
  else return;
  event.preventDefault();
  redraw();
}

function advance(part) {
  if (!playing || !search.designs.length) return;
  phase += part;
  move();
}

function grab(item, at, exact) {
  if (item) select(item);
  return item ? dragItem(item) : TOOLS[hand.tool].grab(at, exact);
}

show(byId("tools"), Object.entries(TOOLS).map(([tool, { label }]) =>
  html("button", { value: tool, onclick: () => { Object.assign(hand, { tool, selected: null, corner: null }); redraw(); } }, label)));
listen({ click: (item, at) => (item ? select(item) : TOOLS[hand.tool].click(at)), grab, placeOf, redraw });
const clicks = {
  undo, fit: showAll, new: () => open({}), edit: openInEditor, search: () => startOrStop().catch(complain), pause: () => { playing = !playing; },
  save: () => download("target.toml", "targets/file", { target }).catch(complain),
};
for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", () => { act(); redraw(); });
opener(byId("open"), byId("file"), read);
document.addEventListener("keydown", onKey);
followSize(redraw);
showAll();
animate(advance);

try {
  const [tasks, targets] = await Promise.all([api("tasks"), api("targets"), search.resume()]);
  offerTasks(tasks);
  byId("examples").append(...targets.map(({ name, description }) => html("option", { value: name, title: description }, name)));
  menu(byId("examples"), (name) => {
    chooseTask(targets.find((each) => each.name === name).task);
    api(`targets/${name}`).then(open, complain);
  });
  redraw();
} catch (error) {
  complain(error);
}
