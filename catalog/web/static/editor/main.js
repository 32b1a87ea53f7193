// The editor: every change to the sketch is drawn at once, and analysed by the server a moment later.
import { api, byId, html, show, turns } from "../page.js";
import { draw } from "./canvas.js";
import { connectFiles } from "./files.js";
import { cursor, listen, pickTool } from "./gestures.js";
import { showInspector } from "./inspector.js";
import { say, showAnalysis, showAssemblies } from "./panels.js";
import { Player } from "./player.js";
import { canRedo, canUndo, edit, onChange, redo, replace, sketch, undo } from "./sketch.js";
import { TOOLS, hand } from "./tools.js";
import { canvas, fit, toScreen } from "./view.js";

const QUIET_MILLISECONDS = 80;

const complain = (error) => say(error.message);
const player = new Player(redraw, complain);
const nextTurn = turns();
let [addLinks, assemblies, assembly, timer, fitWhenSolved] = [[], [], 0, 0, true];

const shown = () => (assembly ? { ...sketch, ...assemblies[assembly] } : sketch);

function redraw() {
  if (fitWhenSolved && player.sweeps.length) showAll();
  const pending = hand.points.map((point) => toScreen(sketch.points[point]));
  if (cursor && pending.length) pending.push(cursor);
  const traces = Object.fromEntries(Object.entries(player.traces).filter(([point]) => !sketch.links[sketch.frame].includes(point)));
  draw(shown(), { pose: player.pose, traces, addLinks, selected: hand.selected, pending });
  canvas.dataset.tool = hand.tool;
  byId("hint").textContent = hand.note || TOOLS[hand.tool].hint();
  for (const button of byId("tools").children) button.setAttribute("aria-pressed", button.value === hand.tool);
  [byId("undo").disabled, byId("redo").disabled] = [!canUndo(), !canRedo()];
  showInspector();
}

function showAll() {
  fitWhenSolved = false;
  fit([...Object.values(shown().points), ...Object.values(player.traces).flat()]);
}

function goToAssembly(number) {
  assembly = number;
  showAssemblies(assemblies.length, assembly, goToAssembly, () => replace(shown()));
  player.load(shown());
  showAll();
  fitWhenSolved = true;
  redraw();
}

/** Tools work on the sketch, so it must be what is on show. */
function rest() {
  const posed = Boolean(assembly || player.pose);
  if (assembly) goToAssembly(0);
  else if (player.pose) player.load(sketch);
  if (posed) hand.note = "Back at the sketch, which is what the tools change.";
  return posed;
}

async function analyse(isLatest) {
  const analysis = await api("mechanisms/analysis", { mechanism: sketch });
  if (!isLatest()) return;
  showAnalysis(analysis);
  addLinks = analysis.procedure?.add_links ?? [];
  fitWhenSolved &&= Boolean(analysis.procedure);
  await player.load(analysis.procedure && sketch);
  redraw();
  const found = analysis.procedure ? await api("mechanisms/assemblies", { mechanism: sketch }).catch(() => []) : [];
  if (!isLatest()) return;
  assemblies = found;
  showAssemblies(assemblies.length, assembly, goToAssembly);
}

function changed() {
  const isLatest = nextTurn();
  [assemblies, assembly] = [[], 0];
  showAssemblies(0);
  player.clear();
  if (!hand.points.every((point) => Object.hasOwn(sketch.points, point))) hand.points = [];
  byId("name").value = sketch.name;
  clearTimeout(timer);
  timer = setTimeout(() => analyse(isLatest).catch(complain), QUIET_MILLISECONDS);
  redraw();
}

function open(mechanism) {
  hand.points = [];
  pickTool("move", rest);
  replace(mechanism);
  changed();
  showAll();
  fitWhenSolved = true;
  redraw();
}

show(byId("tools"), Object.entries(TOOLS).map(([tool, { label, key }]) =>
  html("button", { value: tool, title: `Key: ${key.toUpperCase()}`, onclick: () => { pickTool(tool, rest); redraw(); } }, label)));
byId("undo").addEventListener("click", undo);
byId("redo").addEventListener("click", redo);
byId("fit").addEventListener("click", () => { showAll(); redraw(); });
byId("name").addEventListener("change", ({ target }) => edit((next) => { next.name = target.value; }));
new ResizeObserver(redraw).observe(canvas);
listen(redraw, rest);
onChange(changed);
open(sketch);
connectFiles(open, shown);
