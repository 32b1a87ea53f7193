// What every page shares. Elements are built node by node, so that no name is ever read as HTML.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const show = (node, ...children) => node.replaceChildren(...children.flat(2).filter(Boolean));

export const drawing = (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement;

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function table(headings, rows, attributes = {}) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", attributes, row("th", headings), rows.map((cells) => row("td", cells)));
}

/** A table of numbers with labelled rows and columns. `shade` gives a number's class. */
export function matrix(rowNames, columnNames, rows, shade) {
  const cells = (row) => row.map((value) => html("td", { class: shade(value) }, value || ""));
  return html("table", { class: "matrix" },
    html("tr", {}, html("th"), columnNames.map((name) => html("th", {}, name))),
    rows.map((row, place) => html("tr", {}, html("th", {}, rowNames[place]), cells(row))));
}

/** GET, or POST with a body. A failure throws the server's message, with its `status`. */
export async function api(path, body) {
  const raw = body instanceof Blob;
  const options = body && {
    method: "POST",
    body: raw ? body : JSON.stringify(body),
    headers: { "Content-Type": raw ? "application/octet-stream" : "application/json" },
  };
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error("The server does not answer. Is `catalog serve` still running?");
  });
  const value = await (response.headers.get("Content-Type")?.includes("json") ? response.json() : response.text());
  if (!response.ok) throw Object.assign(new Error(value.detail ?? value), { status: response.status });
  return value;
}

/** Each call returns a test of whether it is still the latest, so that a slow answer cannot replace a newer one. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

const here = location.pathname === "/chain" ? "/" : location.pathname;
document.body.prepend(html("header", {},
  html("a", { class: "brand", href: "/" }, html("img", { src: "/static/icon.svg", alt: "", width: 24 }), "mechanism-catalog"),
  Object.entries({ "/": "Catalog", "/editor": "Editor", "/docs": "API" }).map(([href, label]) =>
    html("a", { href, "aria-current": href === here ? "page" : null }, label))));
