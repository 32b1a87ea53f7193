// The Design page: a target on the paper, and the linkages that the server finds for it.
import { api, byId, counted, download, html, kept, menu, opener, sentence, show, svg } from "../page.js";
import { crossHair, cursor, listen } from "../paper/gestures.js";
import { grid } from "../paper/grid.js";
import { line, linkage } from "../paper/linkage.js";
import { cycleOf, kindOf, movesWithPose, reachOf, rowsOf, targetShapes } from "../paper/target.js";
import { animate, wantsMotion } from "../paper/thumbnail.js";
import { canvas, fit, followSize, isInView, paint, toScreen } from "../paper/view.js";
import { plot } from "../plot.js";
import { refuse, say } from "../status.js";
import { term } from "../terms.js";
import { Cards, figures, keyOf, moving, placesIn } from "./cards.js";
import { chooseTask, completed, connectForms, labelOf, offerTasks, order, partSizes } from "./options.js";
import { Search } from "./search.js";
import { canUndo, edit, limits, removeItem, replace, target, undo } from "./target.js";
import { TOOLS, dragItem, finishRegion, hand, placeOf, select } from "./tools.js";

/** The editor's sketch, if the target is being drawn for it. */
const backdrop = new URLSearchParams(location.search).has("backdrop") ? kept("backdrop").get() : null;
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
  const text = key && !file ? `${labelOf(key) ?? sentence(key)}: ${cause}` : message ?? detail;
  refuse(file ? text : sentence(text), status === 429 && [" ", html("button", { class: "small", onclick: stop }, "Stop it")]);
}

function showAll() {
  fitted = chosen();
  const places = [...(fitted ? placesIn(fitted, target) : []), ...reachOf(target), ...Object.values(backdrop?.sketch.points ?? {}), ...Object.values(backdrop?.traces ?? {}).flat()];
  fit(places.length ? places : [[-70, -50], [70, 50]]);
}

function move() {
  const design = chosen();
  show(designLayer, design && moving(design, phase, toScreen));
  cards.move(phase, design && keyOf(design));
}

/** With `hovering`, only the pointer has moved. */
function redraw(hovering) {
  if (hovering === true && !hand.corners.length) return;
  const design = chosen();
  if (movesWithPose(hand.tool) && kindOf(target) !== "poses") hand.tool = "move";
  paint(grid(backdrop?.sketch.unit), backdrop && svg("g", { class: "ghost" }, linkage(backdrop.sketch, toScreen, { traces: backdrop.traces })),
    targetShapes(hand.stroke ? { limits: target.limits } : target, toScreen, { pickable: true, selected: hand.selected }), designLayer,
    hand.stroke && svg("g", { class: "target" }, line("curve", hand.stroke.map(toScreen))),
    hand.corners.length > 0 && line("pending", [...hand.corners.map(toScreen), cursor]), crossHair());
  move();
  canvas.dataset.tool = hand.tool;
  const hint = design && hand.tool === "curve" ? "Click a design to see it here, or draw again to replace the curve." : TOOLS[hand.tool].hint();
  if (byId("hint").textContent !== hint) byId("hint").textContent = hint;
  for (const button of byId("tools").children) button.setAttribute("aria-pressed", button.value === hand.tool);
  byId("regions").classList.toggle("active", Boolean(TOOLS[hand.tool].region));
  for (const option of byId("regions").options) option.disabled = movesWithPose(option.value) && kindOf(target) !== "poses";
  byId("undo").disabled = !canUndo();
  byId("save").disabled = byId("back").disabled = rowsOf(target).length < 2;
  Object.assign(byId("search"), { textContent: search.running ? "Stop" : "Find linkages", disabled: !search.running && rowsOf(target).length < 2 });
  byId("designs").setAttribute("aria-busy", !isCurrent());
  byId("chosen").hidden = !design;
  byId("pause").textContent = playing ? "Pause" : "Play";
  if (design) describe(design);
  showFunction();
  showForms(Boolean(backdrop));
}

function describe(design) {
  const { error, onPaper, magnification, transmission, capacity, outline, locks } = figures(design, target);
  const facts = [`Chain ${design.chain}`, `${error} ${onPaper || ""}`, magnification && [term("magnification"), ` ${magnification}`], [term("transmission"), ` ${transmission}`], capacity, outline, locks];
  show(byId("about"), facts.filter(Boolean).map((fact, place) => [place > 0 && " · ", fact]));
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
  const { running, stopped, tried, fault, notices, wait } = search.state;
  const { share } = wait ?? search.state;
  if (hasNewDesigns) cards.show(search.designs, search.target);
  byId("progress").hidden = !running;
  share ? byId("progress").setAttribute("value", share) : byId("progress").removeAttribute("value");
  showNotices(notices);
  const tally = `${counted(search.designs.length, "design")} from ${tried.toLocaleString("en")} tried.`;
  if (fault) complain(fault);
  else if (!running) say(`${stopped ? "Stopped" : "Done"}: ${tally}`, "muted");
  else say(stopped ? "Stopping…" : wait ? `${wait.words}…` : tried ? tally : "Starting…", "muted");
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
  Object.assign(hand, { selected: null, corners: [], tool: kindOf(data) ? "move" : "curve" });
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
  kept("design").set({ ...chosen().mechanism, unit: partSizes() ? "mm" : null, goal: { target: completed(), cycle: cycleOf(chosen()), parts: partSizes() } });
  location.assign("/editor?design");
}

function backToEditor() {
  kept("design").set({ ...backdrop.sketch, goal: { ...backdrop.sketch.goal, target: completed(), cycle: undefined } });
  location.assign("/editor?design");
}

function takeTool(tool) {
  finishRegion();
  Object.assign(hand, { tool, selected: null });
  redraw();
}

function onKey(event) {
  if (event.target.matches("input[type=text], select")) return;
  if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z") undo();
  else if (event.key === "Escape") Object.assign(hand, { selected: null, corners: [] });
  else if (event.key === "Enter" && hand.corners.length) finishRegion();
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

/** A region may begin or have a corner where something else is. */
function click(item, at) {
  if (item && !TOOLS[hand.tool].region) select(item);
  else TOOLS[hand.tool].click((item && placeOf(item)) ?? at);
}

function grab(item, at, exact) {
  if (!item || (TOOLS[hand.tool].region && item.kind !== hand.selected?.kind)) return TOOLS[hand.tool].grab((item && placeOf(item)) ?? at, exact);
  select(item);
  return dragItem(item);
}

for (const [tool, { label, region }] of Object.entries(TOOLS)) {
  if (region) byId("regions").append(html("option", { value: tool }, label));
  else byId("tools").append(html("button", { value: tool, onclick: () => takeTool(tool) }, label));
}
menu(byId("regions"), takeTool);
listen({ click, grab, placeOf, redraw, enter: () => hand.corners.length > 1 && finishRegion() });
const clicks = {
  undo, fit: showAll, new: () => open({}), edit: openInEditor, back: backToEditor, search: () => startOrStop().catch(complain), pause: () => { playing = !playing; },
  save: () => download("target.toml", "targets/file", { target: completed() }).catch(complain),
};
for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", () => { act(); redraw(); });
opener(byId("open"), byId("file"), read);
document.addEventListener("keydown", onKey);
[byId("search").hidden, byId("back").hidden] = [Boolean(backdrop), !backdrop];
if (backdrop) open(backdrop.sketch.goal?.target ?? {});
followSize(redraw);
showAll();
animate(advance);

try {
  const [tasks, targets, known] = await Promise.all([api("tasks"), api("targets"), api("limits"), search.resume()]);
  limits.push(...known);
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
