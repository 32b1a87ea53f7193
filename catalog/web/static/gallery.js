// A family or a task as pages of drawings. The address holds the whole query.
import { api, byId, counted, drawing, html, show, table } from "./page.js";

const query = new URLSearchParams(location.search);
const results = byId("results");
const form = byId("family");

function address(changes) {
  const changed = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) value ? changed.set(name, value) : changed.delete(name);
  return `/?${changed}`;
}

const notice = (...children) => show(results, html("div", { class: "card empty" }, ...children));

function pager({ page, pages }) {
  const step = (label, to) =>
    to < 1 || to > pages || to === page
      ? html("button", { disabled: "" }, label)
      : html("a", { class: "button", href: address({ page: to }) }, label);
  return pages > 1 && html("nav", { class: "bar", "aria-label": "Pages" },
    html("span", { class: "muted" }, `Page ${page.toLocaleString("en")} of ${pages.toLocaleString("en")}`),
    html("div", { class: "segments" }, step("First", 1), step("Previous", page - 1), step("Next", page + 1), step("Last", pages)));
}

function showPage(title, noun, page, card, ...before) {
  document.title = `${title} · mechanism-catalog`;
  show(results,
    html("div", { class: "bar" }, html("h1", {}, title, html("span", { class: "muted" }, ` · ${counted(page.total, noun)}`)), pager(page)),
    before,
    page.items.length
      ? html("div", { class: "gallery" }, page.items.map(card))
      : html("div", { class: "card empty" }, page.total ? "There is no such page." : "Nothing here. Loosen a filter."),
    pager(page));
}

const card = (parameters, item, ...lines) =>
  html("a", { class: "card", href: `/chain?${new URLSearchParams(parameters)}` },
    drawing(item.svg), html("strong", {}, item.id ?? item.chain), lines.map((line) => html("div", { class: "muted" }, line)));

const chainCard = (chain) =>
  card({ id: chain.id }, chain, `assortment ${chain.assortment}`, `${counted(chain.add_links, "Add-link")}${chain.planar ? "" : ", not planar"}`);

function candidateCard(candidate) {
  const { chain, frame, effector, actuations, add_links: addLinks } = candidate;
  const { actuators = [], cylinders = [] } = actuations?.[0] ?? {};
  const sliding = cylinders.map(String);
  const joints = actuators.map((pair) => [sliding.includes(String(pair)) ? "cylinder" : "actuator", pair.join("-")]);
  return card([["id", chain], ["frame", frame], ["effector", effector], ...joints], candidate,
    `frame ${frame}, end-effector ${effector}`, addLinks === null ? "no valid actuators" : counted(addLinks, "Add-link"));
}

function offerBuild(message) {
  const family = Object.fromEntries(["links", "dof", "fractionated", "multiple_joints"].filter((name) => query.has(name)).map((name) => [name, query.get(name)]));
  async function build() {
    notice(html("h2", {}, "Building…"), "This takes a few seconds. The first build also compiles.");
    await api("families", family).then(() => location.reload(), (error) => notice(error.message));
  }
  notice(html("h2", {}, message), html("button", { class: "primary", onclick: build }, `Build ${family.links} links, ${family.dof} dof`));
}

async function showTask(task) {
  notice(html("h2", {}, "Running the task…"), "Its families are built first if they are missing.");
  const page = await api(`tasks/${encodeURIComponent(task.name)}?${query}`);
  const most = Math.log1p(Math.max(...page.funnel.map((step) => step.candidates ?? 0)));
  const funnel = page.funnel.map(({ rule, chains, candidates }) => [
    rule, chains.toLocaleString("en"), candidates?.toLocaleString("en") ?? "", candidates !== null && html("progress", { value: Math.log1p(candidates), max: most, "aria-hidden": true }),
  ]);
  const choice = (name, value, label) =>
    html("button", { "aria-pressed": (query.get(name) ?? "") === String(value), onclick: () => location.assign(address({ [name]: value, page: "" })) }, label);
  showPage(task.title, "candidate", page, candidateCard,
    html("div", { class: "card" },
      html("div", { class: "bar" },
        html("span", { class: "spacer" }, task.description),
        html("div", { class: "segments" }, choice("links", "", "All sizes"), task.links.map((links) => choice("links", links, `${links} links`))),
        html("div", { class: "segments" }, choice("multiple_joints", "", "Simple joints"), choice("multiple_joints", "all", "Any joints"))),
      html("h3", {}, "What each rule left"),
      table(["Rule", "Chains", "Candidates", "On a log scale"], funnel, { class: "funnel" })));
}

function fillSidebar(families, tasks, filters) {
  for (const field of form.elements) {
    if (field.type === "checkbox") field.checked = filters.has(field.name);
    else if (filters.has(field.name)) field.value = filters.get(field.name);
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    form.elements.fractionated.checked ||= form.elements.mobility_type.value === "fractionated";
    for (const name of ["assortment", "binary_paths"]) form.elements[name].value = form.elements[name].value.match(/\d+/g)?.join() ?? "";
    location.assign(`/?${new URLSearchParams([...new FormData(form)].filter(([, value]) => value))}`);
  });
  show(byId("built"), families.length > 0 && html("span", { class: "muted" }, "Built:"),
    families.map(({ links, dof }) => html("a", { class: "button", href: `/?links=${links}&dof=${dof}` }, `${links}-${dof}`)));
  show(byId("tasks"), tasks.map(({ name, title, description }) =>
    html("li", {}, html("a", { href: `/?task=${name}` }, title), html("div", { class: "muted" }, description))));
}

async function start() {
  const [built, tasks] = await Promise.all([api("families"), api("tasks")]);
  const families = built.filter((part) => !part.multiple_joints && !part.fractionated);
  const { links, dof } = families.filter((part) => part.links <= 10).sort((a, b) => b.chains - a.chains)[0] ?? families[0] ?? { links: 10, dof: 1 };
  const usual = new URLSearchParams({ links, dof });
  if (query.has("task")) {
    fillSidebar(families, tasks, usual);
    return showTask(tasks.find(({ name }) => name === query.get("task")) ?? { name: query.get("task") });
  }
  for (const [name, value] of usual) if (!query.has(name)) query.set(name, value);
  fillSidebar(families, tasks, query);
  if (!built.length) return offerBuild("The catalog is empty.");
  showPage(`${query.get("links")} links, ${query.get("dof")} dof`, "chain", await api(`chains?${query}`), chainCard);
}

start().catch((error) => (error.status === 409 && !query.has("task") ? offerBuild(error.message) : notice(error.message.replace(/--links (\d+) --dof (\d+)/g, "$1 links with $2 dof"))));
