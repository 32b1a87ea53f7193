// What every page shares. Elements are built node by node, so that no name is ever read as HTML.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const show = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(Boolean));

export const drawing = (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement;

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function table(headings, rows, attributes = {}) {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("table", attributes, headings && row("th", headings), rows.map((cells) => row("td", cells)));
}

/** A table of numbers with labelled rows and columns. `shade` gives a number's class. */
export function matrix(rowNames, columnNames, rows, shade) {
  const cells = (row) => row.map((value) => html("td", { class: shade(value) }, value || ""));
  return html("table", { class: "matrix" },
    html("tr", {}, html("th"), columnNames.map((name) => html("th", {}, name))),
    rows.map((row, place) => html("tr", {}, html("th", {}, rowNames[place]), cells(row))));
}

const WAIT_MILLISECONDS = 1000;
const waitLine = html("span", { id: "wait", class: "notice", role: "status", hidden: "" });
let [pending, watching] = [0, false];

/** One message for all the answers that are late, if the server knows why. */
async function watchWait() {
  if (watching) return;
  for (watching = true; pending;) {
    const { words } = await fetch("/api/wait").then((answer) => answer.json()).catch(() => ({}));
    if (words && pending) Object.assign(waitLine, { textContent: `${words}…`, hidden: false });
    await new Promise((done) => { setTimeout(done, WAIT_MILLISECONDS); });
  }
  watching = false;
}

async function awaited(answer) {
  let late = false;
  const timer = setTimeout(() => {
    late = ++pending;
    watchWait();
  }, WAIT_MILLISECONDS);
  try {
    return await answer;
  } finally {
    clearTimeout(timer);
    if (late && !--pending) waitLine.hidden = true;
  }
}

async function request(path, body, { heard, method = body ? "POST" : "GET" }) {
  const raw = body instanceof Blob;
  const headers = body ? { "Content-Type": raw ? "application/octet-stream" : "application/json" } : {};
  const response = await awaited(fetch(`/api/${path}`, { method, headers, body: raw ? body : JSON.stringify(body) })).catch(() => {
    throw new Error("The server does not answer. Is “catalog serve” still running?");
  });
  heard?.push(...JSON.parse(response.headers.get("Catalog-Notices") ?? "[]"));
  if (response.ok) return response;
  const fault = await response.json().catch(() => ({ detail: `The server failed: ${response.statusText}.` }));
  throw Object.assign(new Error(fault.detail), fault, { status: response.status });
}

/**
 * GET, or POST with a body. The server's notices are added to the list `heard`.
 * A failure throws the server's message, with its `status`, and its `cause`, `file`, `line`, `key` and `option`.
 */
export async function api(path, body, options = {}) {
  const response = await request(path, body, options);
  return response.headers.get("Content-Type")?.includes("json") ? response.json() : response.text();
}

/** Save what the server answers as a file. */
export async function download(name, path, body, options = {}) {
  const href = URL.createObjectURL(await (await request(path, body, options)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A select that acts as a menu. Keys that step through a closed select only look, and Enter chooses. */
export function menu(select, act) {
  let browsing = false;
  function choose() {
    const { value } = select;
    select.value = "";
    if (value) act(value);
  }
  select.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && select.value) {
      event.preventDefault();
      return choose();
    }
    browsing = true;
    setTimeout(() => { browsing = false; });
  });
  select.addEventListener("change", () => browsing || choose());
  for (const event of ["blur", "pointerdown"]) select.addEventListener(event, () => { select.value = ""; });
}

/** A button that asks for a file through a hidden field. */
export function opener(button, field, act) {
  button.addEventListener("click", () => field.click());
  field.addEventListener("change", async () => {
    if (field.files.length) await act(field.files[0]);
    field.value = "";
  });
}

/** What this tab keeps under a name over a reload. Without storage the pages still work. */
export const kept = (name, storage = () => sessionStorage) => ({
  get() {
    try {
      return JSON.parse(storage().getItem(`mechanism-catalog ${name}`));
    } catch {
      return null;
    }
  },
  set(value) {
    try {
      storage().setItem(`mechanism-catalog ${name}`, JSON.stringify(value));
    } catch {
      // It is full, or switched off.
    }
  },
});

/** Each call returns a test of whether it is still the latest, so that a slow answer cannot replace a newer one. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

const here = ["/chain", "/truss"].includes(location.pathname) ? "/" : location.pathname;
document.body.prepend(html("header", {},
  html("a", { class: "brand", href: "/", "aria-label": "Home" }, html("img", { src: "/static/icon.svg", alt: "", width: 24 }), html("span", {}, "mechanism-catalog")),
  Object.entries({ "/": "Catalog", "/design": "Design", "/editor": "Editor", "/docs": "API" }).map(([href, label]) =>
    html("a", { href, "aria-current": href === here ? "page" : null }, label)),
  waitLine));
