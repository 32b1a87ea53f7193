// One chain, and the choice of its frame, end-effector and actuators. The address holds the choice.
import { api, byId, counted, drawing, html, matrix, show, table, turns } from "./page.js";

const choice = new URLSearchParams(location.search);
const route = `chains/${encodeURIComponent(choice.get("id"))}`;
const nextTurn = turns();
let chain, links;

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

const kindOf = (pair) => ["actuator", "cylinder"].find((kind) => choice.getAll(kind).map(pairOf).includes(pair.join("-")));

function clickJoint(pair, canSlide) {
  const [name, kind] = [pair.join("-"), kindOf(pair)];
  if (kind) {
    const others = choice.getAll(kind).filter((text) => pairOf(text) !== name);
    choice.delete(kind);
    others.forEach((text) => choice.append(kind, text));
  }
  if (!kind) choice.append("actuator", name);
  else if (kind === "actuator" && canSlide) choice.append("cylinder", name);
  update();
}

function showChoices() {
  for (const role of ["frame", "effector"]) byId(role).value = chosen(role) ?? "";
  show(byId("styles"), Object.entries({ sketch: "Sketch", graph: "Graph" }).map(([style, label]) =>
    html("button", { "aria-pressed": (choice.get("style") ?? "sketch") === style, onclick: () => choose("style", style) }, label)));
  show(byId("joints"), chain.joints.flatMap((joint) => joint.flatMap((first, place) => joint.slice(place + 1).map((second) => {
    const [pair, kind] = [[first, second], kindOf([first, second])];
    const canSlide = joint.length === 2 && pair.every((link) => degree(link) === 2);
    return html("button", { "aria-pressed": Boolean(kind), onclick: () => clickJoint(pair, canSlide) },
      pair.join("-"), { actuator: " motor", cylinder: " cylinder" }[kind]);
  }))));
  byId("matrix").querySelectorAll("tr").forEach((row, link) => row.classList.toggle("chosen", link === chosen("frame")));
  byId("legend").hidden = !chosen("frame");
  const [frame, effector] = [chosen("frame"), chosen("effector")];
  byId("hint").textContent = !frame ? "Click a link to make it the frame."
    : !effector ? "Click another link for the end-effector, or the frame to let it go."
    : `End-effector ${effector} has ${chain.connectivity[frame - 1][effector - 1]} dof relative to frame ${frame}.`;
}

async function paintedDrawing() {
  const picture = drawing(await api(`${route}/drawing?${choice}`));
  const row = chain.connectivity[chosen("frame") - 1];
  for (const shape of picture.querySelectorAll("[data-link]")) {
    const link = Number(shape.dataset.link);
    if (row) shape.classList.add(`c${row[link - 1]}`);
    shape.classList.toggle("effector", link === chosen("effector"));
    shape.addEventListener("click", () => clickLink(link));
  }
  return picture;
}

async function verdict() {
  const count = choice.getAll("actuator").length + choice.getAll("cylinder").length;
  byId("actuator-count").textContent = `${count} of ${chain.dof}`;
  if (!chosen("frame") || count !== chain.dof) {
    const wanted = chosen("frame") ? `exactly ${counted(chain.dof, "actuator")}` : "a frame";
    return html("p", { class: "muted" }, `Choose ${wanted} to see how it is solved.`);
  }
  const driven = await api(`${route}/drive?${choice}`);
  return [
    html("p", { class: "good" }, driven.add_links ? `Needs ${counted(driven.add_links, "Add-link")}.` : "Needs no Add-link: dyads alone solve it."),
    html("p", {}, "Assur groups in order: ", driven.groups.map((group) => `${group.links.join(" ")} (class ${group.class})`).join(" → ")),
    html("a", { class: "button primary", href: `/editor?${choice}` }, "Open in the editor"),
  ];
}

const warning = (error) => html("p", { class: "warning" }, error.message);

async function update() {
  const isLatest = nextTurn();
  history.replaceState(null, "", `?${choice}`);
  showChoices();
  const [picture, outcome] = await Promise.all([paintedDrawing().catch(warning), verdict().catch(warning)]);
  if (!isLatest()) return;
  show(byId("drawing"), picture);
  show(byId("verdict"), outcome);
}

async function start() {
  if (!choice.has("id")) return location.replace("/");
  chain = await api(route);
  links = chain.orbits.map((_, place) => place + 1);
  document.title = `${chain.id} · mechanism-catalog`;
  byId("title").textContent = `Chain ${chain.id}`;
  byId("facts").textContent = [
    `assortment ${chain.assortment}`, `${chain.mobility_type} mobility`, chain.planar ? "planar graph" : "non-planar graph",
    counted(chain.automorphisms, "automorphism"), `maxcode ${chain.maxcode}`,
  ].join(" · ");
  for (const role of ["frame", "effector"]) {
    if (!links.includes(chosen(role))) choice.delete(role);
    show(byId(role), html("option", { value: "" }, "None"), links.map((link) => html("option", { value: link }, `Link ${link}`)));
    byId(role).addEventListener("change", (event) => choose(role, event.target.value));
  }
  byId("legend").querySelectorAll("span").forEach((swatch, place) => { swatch.hidden = place >= chain.dof; });
  show(byId("matrix"), matrix(links, links, chain.connectivity, (value) => `c${value}`));
  show(byId("inversions"), table(["Frame", "Add-links", "With actuators on the frame"], chain.inversions.map((inversion) => [
    html("a", { href: "#", onclick: (event) => { event.preventDefault(); choose("frame", inversion.frame); } },
      links.filter((link) => chain.orbits[link - 1] === inversion.frame).join(" = ")),
    inversion.add_links, inversion.add_links_grounded ?? "–",
  ])));
  await update();
}

start().catch((error) => show(document.querySelector("main"), html("div", { class: "card" }, warning(error))));
