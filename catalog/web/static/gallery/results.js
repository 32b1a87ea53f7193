// Pages of drawings. The address holds the whole query.
import { byId, counted, drawing, html, show } from "../page.js";

export const query = new URLSearchParams(location.search);
export const results = byId("results");

export function address(changes) {
  const changed = new URLSearchParams(query);
  for (const [name, value] of Object.entries(changes)) value === "" ? changed.delete(name) : changed.set(name, value);
  return `/?${changed}`;
}

let taken = false;

/** The user has asked for something else here, which a page that is still loading must not replace. */
export function takeOver() {
  taken = byId("welcome").hidden = true;
}

export const isTakenOver = () => taken;

export const notice = (...children) => show(results, html("div", { class: "card empty lines" }, ...children));

function pager({ page, pages }) {
  const step = (label, to) =>
    to < 1 || to > pages || to === page
      ? html("button", { disabled: "" }, label)
      : html("a", { class: "button", href: address({ page: to }) }, label);
  return pages > 1 && html("nav", { class: "bar", "aria-label": "Pages" },
    html("span", { class: "muted" }, `Page ${page.toLocaleString("en")} of ${pages.toLocaleString("en")}`),
    html("div", { class: "segments" }, step("First", 1), step("Previous", page - 1), step("Next", page + 1), step("Last", pages)));
}

export function showPage(title, noun, page, card, ...before) {
  if (taken) return;
  document.title = `${title} · mechanism-catalog`;
  show(results,
    html("div", { class: "bar" }, html("h1", {}, title, html("span", { class: "muted" }, ` · ${counted(page.total, noun)}`)), pager(page)),
    before,
    page.items.length
      ? html("div", { class: "gallery" }, page.items.map(card))
      : html("div", { class: "card empty" }, page.total ? "There is no such page." : "Nothing here. Loosen a filter."),
    pager(page));
}

/** `sliders` are those of the item that are not driven. */
function card(parameters, item, sliders, lines) {
  const matched = [...new Set((item.matches ?? []).flatMap(Object.values))].sort((a, b) => a - b);
  const choice = [...parameters, ...sliders.map((pair) => ["slider", pair.join("-")]), ...matched.map((link) => ["match", link])];
  const more = [sliders.length && `slides at ${sliders.map((pair) => pair.join("-")).join(", ")}`, matched.length && `matched by links ${matched.join(" ")}`];
  return html("a", { class: "card", href: `/${item.dof === 0 ? "truss" : "chain"}?${new URLSearchParams(choice)}` },
    drawing(item.svg), html("strong", {}, item.id ?? item.chain), [...lines, ...more].filter(Boolean).map((line) => html("div", { class: "muted" }, line)),
    item.idle_links?.length > 0 && html("div", { class: "idle" }, `idle links ${item.idle_links.join(" ")}`));
}

export const chainCard = (chain) => card([["id", chain.id]], chain, chain.sliders ?? [], [
  `assortment ${chain.assortment}`, `${counted(chain.add_links, "Add-link")}${chain.planar ? "" : ", not planar"}`,
  chain.assemblies && `${chain.assemblies.toLocaleString("en")} assemblies`,
]);

export function candidateCard(candidate) {
  const { chain, frame, effector, actuations, sliders = [], add_links: addLinks } = candidate;
  const { actuators = [], cylinders = [] } = actuations?.find((each) => !each.idle_links.length) ?? actuations?.[0] ?? {};
  const isCylinder = (pair) => cylinders.some((each) => each.every((link) => pair.includes(link)));
  const joints = actuators.map((pair) => [isCylinder(pair) ? "cylinder" : "actuator", pair.join("-")]);
  return card([["id", chain], ["frame", frame], ["effector", effector], ...joints], candidate, sliders.filter((pair) => !isCylinder(pair)),
    [`frame ${frame}, end-effector ${effector}`, addLinks === null ? "no valid actuators" : counted(addLinks, "Add-link")]);
}
