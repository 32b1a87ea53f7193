// The editor: every change to the sketch is drawn at once, and analysed by the server a moment later.
import { rounded } from "../numbers.js";
import { api, byId, html, menu, show, turns } from "../page.js";
import { extentOf } from "../paper/couplings.js";
import { distance, middleOf, poseAt, sizeOf } from "../paper/geometry.js";
import { listen } from "../paper/gestures.js";
import { reachOf } from "../paper/target.js";
import { canvas, fit, followSize } from "../paper/view.js";
import { say } from "../status.js";
import { Accuracy } from "./accuracy.js";
import { Feed } from "./feed.js";
import { connectFiles } from "./files.js";
import { Forces } from "./forces.js";
import { Goal } from "./goal.js";
import { setLengths, showInspector } from "./inspector.js";
import { pointOfInterest, showRanges } from "./machine.js";
import { complain, showAnalysis, showAssemblies, showNotices, showStrokes, worded } from "./panels.js";
import { Parts } from "./parts.js";
import { Player } from "./player.js";
import { Plots } from "./plots.js";
import { drawScene, isOn } from "./scene.js";
import { listenForShortcuts } from "./shortcuts.js";
import { canRedo, canUndo, edit, fileOf, onChange, redo, replace, sketch, undo } from "./sketch.js";
import { connectTabs, openTab } from "./tabs.js";
import { TOOLS, dragKnot, dragPoint, finish, hand, pickTool } from "./tools.js";

const QUIET_MILLISECONDS = 80;
// An instant centre that is more than so many sizes away is left out of the view.
const NEAR_SIZES = 2;
const KEYS_HINT = "Arrow keys move the cross-hair or a point, Tab goes from part to part, Space clicks, and + and − zoom.";

const player = new Player(redraw, complain, tellOfLocks);
const motion = new Plots("mechanisms/readings", byId("motion-choice"), byId("motion-plots"), player, () => layerArrived("centres"));
const forces = new Forces(player, redraw);
const workspace = new Feed("mechanisms/workspace", () => layerArrived("workspace"));
const strokes = new Feed("mechanisms/strokes", tellOfLocks);
const accuracy = new Accuracy(player, redraw);
const goal = new Goal(player, redraw, () => { showAll(); redraw(); });
const parts = new Parts(redraw, (kind) => save(kind));
const nextTurn = turns();
let [analysis, notices, assemblies, assembly, timer, fitWhenSolved, layerToFit] = [{}, [], [], 0, 0, true, null];

const shown = () => (assembly ? { ...sketch, ...assemblies[assembly] } : sketch);
const cycle = () => (assembly ? null : sketch.goal?.cycle);

function accelerationFields() {
  const set = (value) => { player.acceleration = value; redraw(); };
  return player.track?.isCycle === false ? [{ label: `Input's acceleration, ${player.track.unit}/s²`, value: player.acceleration, optional: "0", set, half: true }] : [];
}

function showTab() {
  const still = analysis.procedure ? null : "This appears once the mechanism moves.";
  if (openTab === "motion") {
    motion.show(player.track, still, accelerationFields());
    showRanges(player.sweeps);
  } else if (openTab === "forces") forces.show(still);
  else if (openTab === "accuracy") accuracy.show(still);
  else if (openTab === "goal") goal.show(still);
  else if (openTab === "parts") parts.show(player.sweep && fileOf(shown()), still);
}

function tellOfLocks() {
  if (!player.sweep) return;
  strokes.ask(sketch.inputs.filter(({ range }) => range).length > 1 ? { mechanism: fileOf(shown()) } : null);
  showStrokes(player, strokes.value);
}

function showWorkspace() {
  const point = pointOfInterest();
  const wanted = isOn("workspace", sketch.inputs.length > 1);
  const transmission = isOn("transmission", wanted);
  workspace.ask(wanted && player.sweep ? { mechanism: fileOf(shown()), point, transmission } : null);
  const { value, error } = workspace;
  const span = (axis) => `${axis} ${value[axis].map((end) => rounded(end)).join(" to ")}`;
  const area = () => `${value.area.toLocaleString("en", { maximumSignificantDigits: 3 })}${sketch.unit ? ` ${sketch.unit}²` : ""}`;
  const key = value?.transmission?.map(({ least }) => html("span", { class: `grade from-${least}` }, `${least}°`));
  const text = error ? worded(error) : !value ? (wanted ? "Working it out…" : "") : key ? "At least" : `${point} reaches ${span("x")}, ${span("y")}. Area ${area()}`;
  if (byId("reach").firstChild?.textContent !== text) show(byId("reach"), text, key, value?.locks?.length > 0 && " Dots are locks.");
}

/** With `hovering`, only the pointer has moved. */
function redraw(hovering) {
  if (hovering === true && !hand.points.length && !hand.places.length) return;
  if (fitWhenSolved && player.sweep) showAll();
  const wantsForces = isOn("forces", forces.isLoaded) || openTab === "forces";
  forces.plots.feed.ask(wantsForces && forces.isLoaded ? forces.track?.request : null);
  const wantsCentres = isOn("centres", analysis.procedure);
  motion.feed.ask(wantsCentres || openTab === "motion" ? player.track?.request : null);
  showWorkspace();
  goal.showError(player.sweep && fileOf(shown()), !analysis.procedure);
  showTab();
  // A cycle begins away from the sketch, so its forces wait until it is played.
  const pose = player.pose ?? (player.sweep && !player.track.isCycle ? poseAt(player.sweep, 0) : null);
  drawScene(shown(), {
    pose: player.pose, sweep: player.sweep, addLinks: (openTab === "procedure" && analysis.procedure?.add_links) || [],
    forces: pose && forces.plots.feed.value, blend: pose?.blend, workspace: workspace.value, centres: wantsCentres && pose && motion.feed.value?.centres,
    accuracy: openTab === "accuracy" && accuracy.plots.feed.value,
    before: goal.before, held: openTab === "goal" ? sketch.goal?.hold : [], outline: goal.feed.value?.outline,
  });
  const keys = canvas.matches(":focus-visible, :has(:focus-visible)") && !hand.points.length && hand.tool === "move";
  const hint = hand.note || (keys ? KEYS_HINT : TOOLS[hand.tool].hint());
  if (byId("hint").textContent !== hint) Object.assign(byId("hint"), { textContent: hint, className: hand.note ? "notice" : "hint" });
  for (const button of byId("tools").children) button.setAttribute("aria-pressed", button.value === hand.tool);
  byId("couplings").classList.toggle("active", Boolean(TOOLS[hand.tool].coupling));
  byId("couplings").options[0].textContent = TOOLS[hand.tool].coupling ? TOOLS[hand.tool].label : "Gears…";
  [byId("undo").disabled, byId("redo").disabled] = [!canUndo(), !canRedo()];
  showInspector(redraw);
}

function showAll() {
  [fitWhenSolved, layerToFit] = [false, null];
  const points = Object.values(shown().points);
  const centres = byId("show-centres").checked ? Object.values(motion.feed.value?.centres ?? {}).flat() : [];
  const paths = [extentOf(shown()), ...Object.values(player.sweep?.points ?? {}), ...(workspace.value?.boundary ?? [])];
  const near = centres.filter((place) => place && distance(place, middleOf(points)) < NEAR_SIZES * sizeOf(points));
  fit([...points, ...paths.flat(), ...near, ...reachOf(sketch.goal?.target)]);
}

/** The view widens to a layer that has just been switched on. */
function layerArrived(layer) {
  if (layerToFit === layer) showAll();
  redraw();
}

async function loadPlayer() {
  await player.load(analysis.procedure && fileOf(shown()), cycle());
  showNotices(notices, player, { nextBranch, makeExact: (lengths) => setLengths(lengths).catch(complain) });
}

function nextBranch() {
  player.branch = (player.branch + 1) % player.sweep.branches;
  loadPlayer();
}

function goToAssembly(number) {
  [assembly, player.branch] = [number, 0];
  showAssemblies(assemblies.length, assembly, goToAssembly, () => replace(shown()));
  loadPlayer();
  showAll();
  fitWhenSolved = true;
  redraw();
}

/** Tools work on the sketch, so it must be what is on show. Says whether it was not. */
function rest() {
  const posed = Boolean(assembly || player.pose);
  if (assembly) goToAssembly(0);
  else if (player.pose) loadPlayer();
  if (posed) hand.note = "Back at the sketch, which is what the tools change.";
  return posed;
}

async function analyse(isLatest) {
  const [subject, heard] = [{ mechanism: fileOf(sketch) }, []];
  const answer = await api("mechanisms/analysis", subject, { heard });
  if (!isLatest()) return;
  [analysis, notices] = [answer, heard];
  showAnalysis(analysis);
  fitWhenSolved &&= Boolean(analysis.procedure);
  await loadPlayer();
  redraw();
  const found = analysis.procedure ? await api("mechanisms/assemblies", subject).catch(() => []) : [];
  if (!isLatest()) return;
  assemblies = found;
  showAssemblies(assemblies.length, assembly, goToAssembly);
}

function changed() {
  const isLatest = nextTurn();
  [assemblies, assembly, player.branch] = [[], 0, 0];
  showAssemblies(0);
  show(byId("file-notices"));
  player.clear();
  if (!hand.points.every((point) => Object.hasOwn(sketch.points, point))) hand.points = [];
  byId("name").value = sketch.name;
  clearTimeout(timer);
  timer = setTimeout(() => analyse(isLatest).catch((error) => isLatest() && say(worded(error))), QUIET_MILLISECONDS);
  redraw();
}

function open(mechanism) {
  Object.assign(hand, { points: [], places: [] });
  for (const tab of [forces, accuracy, parts]) tab.options = {};
  Object.assign(parts.options, mechanism.goal?.parts);
  player.forgetSpeeds();
  pickTool("move", rest);
  replace(mechanism);
  changed();
  showAll();
  fitWhenSolved = true;
  redraw();
}

function click(item, at) {
  hand.note = "";
  if (item?.kind === "knot") return;
  // A click on bare paper means nothing in the sketch if another pose was on show.
  if (hand.tool === "move" || !rest() || item) TOOLS[hand.tool].click(item, at);
}

function grab(item) {
  if (item?.kind !== "knot" && (hand.tool !== "move" || item?.kind !== "point")) return null;
  if (rest()) return { move() {}, end() {} };
  return item.kind === "knot" ? dragKnot(hand.selected.name, item.name) : dragPoint(item.name);
}

const enter = () => ((hand.tool === "link" && hand.points.length > 1) || hand.places.length > 1) && finish();
const placeOf = ({ kind, name }) => (kind === "knot" ? sketch.slots[hand.selected.name].curve[name] : kind === "point" && sketch.points[name]);

function takeTool(tool) {
  pickTool(tool, rest);
  redraw();
}

/** What a kind of file is made from. */
function fileRequest(kind) {
  const subject = { mechanism: fileOf(shown()), options: parts.options };
  if (!player.track) return subject;
  if (kind === "forces") return forces.track.request;
  return kind === "csv" ? player.track.request : { ...subject, route: player.routeHere };
}

for (const [tool, { label, key, coupling }] of Object.entries(TOOLS)) {
  const attributes = { value: tool, title: `Key: ${key.toUpperCase()}` };
  if (coupling) byId("couplings").append(html("option", attributes, label));
  else byId("tools").append(html("button", { ...attributes, onclick: () => takeTool(tool) }, label));
}
menu(byId("couplings"), takeTool);
for (const [id, travel] of Object.entries({ undo, redo })) byId(id).addEventListener("click", () => { hand.note = ""; travel(); });
byId("fit").addEventListener("click", () => { showAll(); redraw(); });
byId("name").addEventListener("change", ({ target }) => edit((next) => { next.name = target.value; }));
byId("layers").addEventListener("change", ({ target }) => {
  layerToFit = target.checked ? target.id.replace("show-", "").replace("transmission", "workspace") : null;
  layerArrived(motion.feed.value ? "centres" : undefined);
});
followSize(redraw);
connectTabs(redraw);
listen({ click, grab, enter, redraw, placeOf });
listenForShortcuts(redraw, rest);
onChange(changed);
open(sketch);
const save = connectFiles(open, fileRequest);
