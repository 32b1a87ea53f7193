// One chain, and the choice of its frame, end-effector and actuators. The address holds the choice.
import { api, byId, counted, drawing, html, matrix, show, table, turns } from "./page.js";
import { howSolved, term, trussOf } from "./terms.js";

const choice = new URLSearchParams(location.search);
const route = `chains/${encodeURIComponent(choice.get("id"))}`;
const nextTurn = turns();
let pinned, chain, links;

const chosen = (role) => Number(choice.get(role)) || null;
const degree = (link) => chain.joints.filter((joint) => joint.includes(link)).length;
const pairOf = (text) => text.split("-").sort((a, b) => a - b).join("-");

function choose(role, value) {
  const other = role === "frame" ? "effector" : "frame";
  if (role !== "style" && chosen(other) === Number(value)) choice.delete(other);
  value ? choice.set(role, value) : choice.delete(role);
  update();
}

function clickLink(link) {
  if (link === chosen("frame")) choose("frame", null);
  else if (!chosen("frame")) choose("frame", link);
  else choose("effector", link === chosen("effector") ? null : link);
}

const kindOf = (pair) => ["actuator", "cylinder", "slider"].find((kind) => choice.getAll(kind).map(pairOf).includes(pair.join("-")));

/** `kinds` are what the joint can be, in the order in which clicks go through them. */
function clickJoint(pair, kinds) {
  const [name, kind] = [pair.join("-"), kindOf(pair)];
  if (kind) {
    const others = choice.getAll(kind).filter((text) => pairOf(text) !== name);
    choice.delete(kind);
    others.forEach((text) => choice.append(kind, text));
  }
  const next = kinds[kinds.indexOf(kind) + 1];
  if (next) choice.append(next, name);
  update();
}

function showChoices() {
  for (const role of ["frame", "effector"]) byId(role).value = chosen(role) ?? "";
  show(byId("styles"), Object.entries({ sketch: "Sketch", graph: "Graph" }).map(([style, label]) =>
    html("button", { "aria-pressed": (choice.get("style") ?? "sketch") === style, onclick: () => choose("style", style) }, label)));
  show(byId("joints"), chain.joints.flatMap((joint) => joint.flatMap((first, place) => joint.slice(place + 1).map((second) => {
    const [pair, kind] = [[first, second], kindOf([first, second])];
    const simple = joint.length === 2;
    const kinds = ["actuator", (kind === "cylinder" || (simple && pair.every((link) => degree(link) === 2))) && "cylinder", simple && "slider"].filter(Boolean);
    return html("button", { "aria-pressed": Boolean(kind), onclick: () => clickJoint(pair, kinds) },
      pair.join("-"), { actuator: " motor", cylinder: " cylinder", slider: " slider" }[kind]);
  }))));
  byId("legend").hidden = !chosen("frame");
  const [frame, effector] = [chosen("frame"), chosen("effector")];
  byId("hint").textContent = !frame ? "Click a link to make it the frame."
    : !effector ? "Click another link for the end-effector, or the frame to let it go."
    : `End-effector ${effector} has ${chain.connectivity[frame - 1][effector - 1]} dof relative to frame ${frame}.`;
}

function showTables() {
  show(byId("matrix"), matrix(links, links, chain.connectivity, (value) => `c${value}`));
  show(byId("inversions"), table(["Frame", term("Add-link", "Add-links"), "With actuators on the frame"], chain.inversions.map((inversion) => [
    html("a", { href: "#", onclick: (event) => { event.preventDefault(); choose("frame", inversion.frame); } },
      links.filter((link) => chain.orbits[link - 1] === inversion.frame).join(" = ")),
    inversion.add_links, inversion.add_links_grounded ?? "–",
  ])));
  byId("matrix").querySelectorAll("tr").forEach((row, link) => row.classList.toggle("chosen", link === chosen("frame")));
}

/** Idle links keep the grey that the server gives them. */
async function paintedDrawing(idle) {
  const picture = drawing(await api(`${route}/drawing?${choice}`));
  const row = chain.connectivity[chosen("frame") - 1];
  for (const shape of picture.querySelectorAll("[data-link]")) {
    const link = Number(shape.dataset.link);
    if (row && !idle.includes(link)) shape.classList.add(`c${row[link - 1]}`);
    shape.classList.toggle("match", !row && choice.getAll("match").includes(String(link)));
    shape.classList.toggle("effector", link === chosen("effector"));
    shape.addEventListener("click", () => clickLink(link));
  }
  return picture;
}

const actuatorCount = () => choice.getAll("actuator").length + choice.getAll("cylinder").length;

function verdict(driven) {
  if (driven instanceof Error) return warning(driven);
  if (!driven) return html("p", { class: "muted" }, `Choose ${chosen("frame") ? `exactly ${counted(chain.dof, "actuator")}` : "a frame"} to see how it is solved.`);
  return [
    html("p", { class: "good" }, "It can be driven so. ", howSolved(driven.add_links)),
    driven.idle_links?.length > 0 && html("p", { class: "notice" }, `Links ${driven.idle_links.join(", ")} are idle: the end-effector moves just the same without them.`),
    html("p", {}, term("group", "Assur groups"), " in order", driven.assemblies && [`, with ${driven.assemblies.toLocaleString("en")} `, term("assemblies"), " in all"], ":"),
    html("ol", {}, driven.groups.map((group) => html("li", {}, `${group.links.length > 1 ? "Links" : "Link"} ${group.links.join(" ")}: `, term("class"), ` ${group.class}`, trussOf(group)))),
    html("a", { class: "button primary", href: `/editor?${choice}` }, "Open in the editor"),
  ];
}

const warning = (error) => html("p", { class: "warning" }, error.message);

async function update() {
  const isLatest = nextTurn();
  history.replaceState(null, "", `?${choice}`);
  // Sliders change the connectivity, the Add-links and the symmetry. The drawing tells of a placing that cannot be.
  const placed = choice.has("slider") ? await api(`${route}?${choice}`).catch(() => pinned) : pinned;
  if (!isLatest()) return;
  chain = { ...placed, id: pinned.id };
  showTables();
  const focused = [...byId("joints").children].indexOf(document.activeElement);
  showChoices();
  byId("joints").children[focused]?.focus();
  byId("actuator-count").textContent = `${actuatorCount()} of ${chain.dof}`;
  const driven = chosen("frame") && actuatorCount() === chain.dof ? await api(`${route}/drive?${choice}`).catch((error) => error) : null;
  const picture = await paintedDrawing(driven?.idle_links ?? []).catch(warning);
  if (!isLatest()) return;
  show(byId("drawing"), picture);
  show(byId("verdict"), verdict(driven));
}

async function showRelatives() {
  const heading = html("h2", {}, "Relatives");
  show(byId("relatives"), heading, html("p", { class: "muted" }, "Looking for them. Their families are built first if they are small."));
  const { smaller, larger } = await api(`${route}/relatives`);
  function group(title, found, how) {
    const known = found.filter(({ id }) => id);
    return [
      html("h3", {}, title, html("span", { class: "muted" }, ` · ${counted(found.length, "chain")}`)),
      html("div", { class: "gallery relatives" }, known.map(({ id, links: ends }) => html("a", { class: "card", href: `/chain?id=${id}` },
        html("img", { src: `/api/chains/${id}/drawing`, alt: "", loading: "lazy" }), html("strong", {}, id), html("div", { class: "muted" }, `${how} ${ends.join(" and ")}`)))),
      known.length < found.length && html("p", { class: "muted" }, `In a family that is not built: ${how} links `,
        found.filter(({ id }) => !id).map(({ links: ends }) => ends.join(" and ")).join(", "), "."),
    ];
  }
  show(byId("relatives"), heading, group(["With a ", term("dyad"), " fewer"], smaller, "without"), group("With a dyad more", larger, "between"));
}

async function start() {
  if (!choice.has("id")) return location.replace("/");
  chain = pinned = await api(route);
  if (!chain.dof) return location.replace(`/truss?id=${chain.id}`);
  links = chain.orbits.map((_, place) => place + 1);
  document.title = `${chain.id} · mechanism-catalog`;
  byId("title").textContent = `Chain ${chain.id}`;
  const facts = [
    [term("assortment"), ` ${chain.assortment}`], `${chain.mobility_type} mobility`, chain.planar ? "planar graph" : "non-planar graph",
    term("automorphism", counted(chain.automorphisms, "automorphism")), [term("maxcode"), ` ${chain.maxcode}`],
  ];
  show(byId("facts"), facts.map((fact, place) => [place > 0 && " · ", fact]));
  for (const role of ["frame", "effector"]) {
    if (!links.includes(chosen(role))) choice.delete(role);
    show(byId(role), html("option", { value: "" }, "None"), links.map((link) => html("option", { value: link }, `Link ${link}`)));
    byId(role).addEventListener("change", (event) => choose(role, event.target.value));
  }
  byId("legend").querySelectorAll("span").forEach((swatch, place) => { swatch.hidden = place >= chain.dof; });
  await update();
  await showRelatives().catch((error) => show(byId("relatives"), warning(error)));
}

start().catch((error) => show(document.querySelector("main"), html("div", { class: "card" }, warning(error))));
