// One Baranov truss: its assemblies, its Assur groups, and the mechanisms that have one. The address holds the family and the page.
import { api, byId, counted, drawing, html, show } from "./page.js";
import { term } from "./terms.js";

// The smallest family that can have the truss is built without asking up to this size.
const MOST_LINKS_AT_ONCE = 10;

const query = new URLSearchParams(location.search);
const route = `chains/${encodeURIComponent(query.get("id"))}`;

const warning = (error) => html("p", { class: "warning" }, error.message);
const address = (family, page = 1) => `?${new URLSearchParams({ id: query.get("id"), ...family, page })}`;

function groupCard({ orbits }, { frame, add_links: addLinks, class: groupClass }) {
  const equal = orbits.flatMap((orbit, place) => (orbit === frame ? [place + 1] : []));
  return html("div", { class: "card" }, html("img", { src: `/api/${route}/drawing?frame=${frame}`, alt: "", loading: "lazy" }),
    html("strong", {}, `Without link ${equal.join(" or ")}`),
    html("div", { class: "muted" }, term("class"), ` ${groupClass} · `, term("Add-link", counted(addLinks, "Add-link"))));
}

function mechanismCard({ chain, frame, actuators, assemblies, svg }) {
  const driven = actuators.map((pair) => pair.join("-"));
  return html("a", { class: "card", href: `/chain?${new URLSearchParams([["id", chain], ["frame", frame], ...driven.map((pair) => ["actuator", pair])])}` },
    drawing(svg), html("strong", {}, chain), html("div", { class: "muted" }, `frame ${frame}, driven at ${driven.join(", ")}`),
    assemblies && html("div", { class: "muted" }, `${assemblies.toLocaleString("en")} assemblies`));
}

async function showMechanisms(links) {
  const node = byId("mechanisms");
  const built = (await api("families")).filter((part) => !part.multiple_joints && !part.fractionated && part.dof && part.links >= links + part.dof);
  const least = { links: links + 1, dof: 1 };
  const family = query.has("links") ? { links: Number(query.get("links")), dof: Number(query.get("dof") ?? 1) } : least;
  const is = (one) => (other) => one.links === other.links && one.dof === other.dof;
  show(byId("families"), [least, ...built.filter((part) => !is(least)(part))].map(({ links, dof }) =>
    html("a", { class: "button", href: address({ links, dof }), "aria-current": is(family)({ links, dof }) }, `${links} links, ${dof} dof`)));
  show(node, html("p", { class: "muted" }, "Looking for them…"));
  if (!built.some(is(family))) {
    if (family.links > MOST_LINKS_AT_ONCE) {
      await new Promise((onclick) => { show(node, html("p", {}, html("button", { class: "primary", onclick }, `Build ${family.links} links, ${family.dof} dof`))); });
    }
    show(node, html("p", { class: "muted" }, "Building…"));
    await api("families", family);
  }
  const page = Number(query.get("page") ?? 1);
  const { items, more } = await api(`${route}/mechanisms?${new URLSearchParams({ ...family, page })}`);
  const step = (label, to) => html("a", { class: "button", href: address(family, to) }, label);
  show(node, items.length ? html("div", { class: "gallery" }, items.map(mechanismCard)) : html("p", { class: "muted" }, "This family has none with its actuators on the frame."),
    html("nav", { class: "bar", "aria-label": "Pages" }, page > 1 && step("Previous", page - 1), more && step("Next", page + 1)));
}

async function start() {
  const truss = await api(route);
  if (truss.dof) return location.replace(`/chain?id=${truss.id}`);
  document.title = `${truss.id} · mechanism-catalog`;
  byId("title").textContent = `Truss ${truss.id}`;
  show(byId("facts"), "This ", term("truss", "Baranov truss"), " has ", html("strong", {}, truss.assemblies.toLocaleString("en")), " ", term("assemblies"),
    ", and so has each of its groups. ", html("a", { href: `/?links=${truss.links}&dof=0` }, `All trusses of ${truss.links} links`));
  show(byId("groups"), truss.inversions.map((inversion) => groupCard(truss, inversion)));
  show(byId("drawing"), drawing(await api(`${route}/drawing`)));
  await showMechanisms(truss.links).catch((error) => show(byId("mechanisms"), warning(error)));
}

start().catch((error) => show(document.querySelector("main"), html("div", { class: "card" }, warning(error))));
