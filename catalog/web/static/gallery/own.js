// The user's own chain or task, pasted or opened.
import { api, byId, counted, drawing, html, kept, opener, show, table } from "../page.js";
import { notice, query, results, takeOver } from "./results.js";

const [task, pasted] = [kept("task"), kept("pasted")];
const text = byId("own-text");

async function identify(name, file) {
  const heard = [];
  takeOver();
  notice(html("h2", {}, "Identifying the chain…"));
  results.scrollIntoView({ block: "nearest" });
  const { id, reason, mapping, maxcode, links, dof, svg } = await api(`identify?${new URLSearchParams({ name })}`, file, { heard });
  show(results, html("div", { class: "card" },
    html("h1", {}, id ? ["This is chain ", html("a", { href: `/chain?id=${id}` }, id)] : "This chain is not in the catalog"),
    html("p", { class: "muted" }, `${counted(links, "link")} · ${dof} dof · maxcode ${maxcode}`),
    [reason, ...heard].map((line) => line && html("p", { class: "notice lines" }, line)),
    html("div", { class: "pair" },
      html("div", { class: "drawing modest" }, drawing(svg)),
      id && html("div", {}, table(["Your link", "Catalog number"], Object.entries(mapping))))));
  results.scrollIntoView({ block: "nearest" });
}

/** The tab keeps the file, so that its pages have addresses like any other's. */
async function runTask(name, file) {
  const bytes = new Uint8Array(await file.slice(0, 2 ** 20 + 1).arrayBuffer());
  task.set({ name, bytes: Array.from(bytes, (byte) => String.fromCharCode(byte)).join("") });
  location.assign("/?own=task");
}

/** A task that runs is offered on the Design page too. */
export async function postOwnTask() {
  const { name, bytes } = task.get() ?? {};
  if (name === undefined) throw new Error("This tab has no task of your own. Paste one, or open its file.");
  const page = await api(`tasks?${new URLSearchParams([...query, ["name", name]])}`, new Blob([Uint8Array.from(bytes, (letter) => letter.charCodeAt())]));
  kept("own task").set({ title: page.task.title, dof: page.task.dof, text: page.text });
  return page;
}

export function connectOwnFiles(complain) {
  text.value = pasted.get() ?? "";
  byId("own").open = query.has("own");
  text.addEventListener("input", () => pasted.set(text.value));
  for (const [kind, button, act] of [["chain", "identify", identify], ["task", "run-task", runTask]]) {
    byId(button).addEventListener("click", () => act("Your text", new Blob([text.value])).catch(complain));
    opener(byId(`open-${kind}`), byId(`${kind}-file`), (file) => act(file.name, file).catch(complain));
  }
}
