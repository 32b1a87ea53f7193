// The catalog's first page: a family or a task, beside the forms that choose them.
import { api, byId, html, show } from "../page.js";
import { term } from "../terms.js";
import { connectOwnFiles, postOwnTask } from "./own.js";
import { address, chainCard, isTakenOver, notice, query, results, showPage } from "./results.js";
import { showTask } from "./task.js";
import { showWelcome } from "./welcome.js";

// What a catalog with nothing in it opens on. It is built in a moment.
const FIRST_FAMILY = { links: 8, dof: 1 };

const form = byId("family");
// A field named "contains" would hide the form's own method of that name.
const fields = new Map([...form.querySelectorAll("input, select")].map((field) => [field.dataset.key ?? field.name, field]));
const isHome = !query.size;
const isFamily = !query.has("task") && !query.has("own");

/** A fault of a filter is placed by the label of its field. A family that cannot be has links to the nearest. */
function complain({ message, cause, option, nearest = [] }) {
  const label = isFamily && fields.get(option?.split(".")[0])?.labels[0].firstChild.textContent.trim();
  const offers = nearest.map(([links, dof]) => html("a", { class: "button", href: address({ links, dof }) }, `${links} links, ${dof} dof`));
  notice(html("p", { class: "warning" }, offers.length ? cause : label ? `${label}: ${cause}` : message), offers.length > 0 && html("p", { class: "bar offers" }, offers));
  results.scrollIntoView({ block: "nearest" });
}

function offerBuild(message) {
  const family = Object.fromEntries(["links", "dof", "fractionated", "multiple_joints"].filter((name) => query.has(name)).map((name) => [name, query.get(name)]));
  async function build() {
    notice(html("h2", {}, "Building…"), "This takes a few seconds.");
    await api("families", family).then(() => location.reload(), complain);
  }
  notice(html("h2", {}, message), html("button", { class: "primary", onclick: build }, `Build ${family.links} links, ${family.dof} dof`));
}

/** The form works before the server has answered, so nothing that is typed early is lost. */
function connectForm(filters) {
  for (const [key, field] of fields) {
    if (field.type === "checkbox") field.checked = filters.has(key);
    else if (filters.has(key)) field.value = filters.get(key);
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    form.elements.fractionated.checked ||= form.elements.mobility_type.value === "fractionated";
    for (const name of ["assortment", "binary_paths"]) form.elements[name].value = form.elements[name].value.match(/\d+/g)?.join() ?? "";
    const values = [...fields].map(([key, field]) => [key, field.type === "checkbox" ? field.checked : field.value.trim()]);
    location.assign(`/?${new URLSearchParams(values.filter(([, value]) => value))}`);
  });
}

function fillSidebar(families, tasks, usual) {
  for (const [key, value] of usual) fields.get(key).value ||= value;
  show(byId("built"), families.length > 0 && html("span", { class: "muted" }, "Built:"),
    families.map(({ links, dof }) => html("a", { class: "button", href: `/?links=${links}&dof=${dof}` }, `${links}-${dof}`)));
  show(byId("tasks"), tasks.map(({ name, title, description }) =>
    html("li", {}, html("a", { href: `/?task=${name}` }, title), html("div", { class: "muted" }, description))));
}

const legend = (ofTrusses) => html("p", { class: "muted" },
  ofTrusses ? ["Every ", term("truss", "Baranov truss"), " of so many links. Click one for its ", term("group", "Assur groups"), "."]
    : ["Every way to join so many links with so many ", term("dof", "degrees of freedom"), ". Click one to make it a mechanism."],
  " Each has its ", term("assortment"), " and the fewest ", term("Add-link", "Add-links"), " that solve it.");

async function start() {
  const [built, tasks] = await Promise.all([api("families"), api("tasks")]);
  const families = built.filter((part) => !part.multiple_joints && !part.fractionated);
  const builds = isHome && !families.length;
  if (builds) families.push(FIRST_FAMILY);
  const { links, dof } = families.filter((part) => part.links <= 10 && part.dof).sort((a, b) => b.chains - a.chains)[0] ?? families[0] ?? FIRST_FAMILY;
  const usual = new URLSearchParams({ links, dof });
  fillSidebar(families, tasks, usual);
  if (!isFamily) return showTask(query.has("own") ? postOwnTask : () => api(`tasks/${encodeURIComponent(query.get("task"))}?${query}`));
  for (const [name, value] of usual) if (!query.has(name)) query.set(name, value);
  if (builds) await api("families", FIRST_FAMILY);
  const page = await api(`chains?${query}`).catch((error) => {
    if (error.status !== 409) throw error;
    if (!isTakenOver()) offerBuild(error.message);
  });
  if (page) showPage(`${query.get("links")} links, ${query.get("dof")} dof`, "chain", page, chainCard, legend(Number(query.get("dof")) === 0));
}

connectForm(isFamily ? query : new URLSearchParams());
connectOwnFiles(complain);
const started = start().catch((error) => isTakenOver() || complain(error));
if (isHome) showWelcome(started);
