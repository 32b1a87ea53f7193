// Opening and downloading.
import { api, byId, download, html, kept, menu, opener, show } from "../page.js";
import { refuse, say } from "../status.js";
import { complain, noticeLines } from "./panels.js";
import { inOrder } from "./sketch.js";

// The end of each kind of file's name.
const ENDINGS = {
  toml: ".toml", json: ".json", pyslvs: "_expression.pyslvs", "pyslvs-project": ".pyslvs", csv: ".csv", forces: "_forces.csv", python: ".py", matlab: ".m",
  dxf: ".dxf", "parts-dxf": "_parts.dxf", "parts-svg": "_parts.svg", "parts-csv": "_parts.csv", bolts: "_bolts.csv", stl: ".stl", mjcf: ".xml",
};

/** `open` takes a mechanism in the structure of its file. `request` gives what the server needs for a kind of file. Returns what saves one. */
export function connectFiles(open, request) {
  async function save(kind) {
    const [body, heard] = [await inOrder(() => request(kind)), []];
    // MATLAB takes a file's name for a function's, so it must be an identifier.
    const stem = body.mechanism.name.replace(/\W+/g, "_").replace(/^_+|_$/g, "").replace(/^(?=\d)/, "linkage_").slice(0, 60) || "mechanism";
    await download(stem + ENDINGS[kind], `mechanisms/files/${kind}`, body, { heard }).catch(complain);
    show(byId("file-notices"), noticeLines(heard));
  }

  const openFrom = (...asked) => inOrder(() => api(...asked).then(open));

  async function read(file) {
    const heard = [];
    // A fault in a file is placed by the file's own line and key.
    await openFrom(`mechanisms/read?${new URLSearchParams({ name: file.name })}`, file, { heard }).catch((error) => refuse(error.message));
    show(byId("file-notices"), noticeLines(heard));
  }

  opener(byId("open"), byId("file"), read);
  menu(byId("examples"), (name) => openFrom(`examples/${name}`).catch(complain));
  menu(byId("download"), save);
  byId("new").addEventListener("click", () => open({}));
  byId("save").addEventListener("click", () => save("toml"));
  openWhatWasChosen(open).catch(complain);
  return save;
}

/** An example, a design from the Design page, or a chain from its own. */
async function openWhatWasChosen(open) {
  const choice = new URLSearchParams(location.search);
  if (choice.has("design") && kept("design").get()) open(kept("design").get());
  if (choice.has("example")) open(await api(`examples/${encodeURIComponent(choice.get("example"))}`));
  if (choice.has("id")) {
    say("Sketching the mechanism…", "hint");
    open(await api(`chains/${encodeURIComponent(choice.get("id"))}/mechanism?${choice}`));
  }
  // A reload should keep the edits, and not open it again.
  history.replaceState(null, "", "/editor");
  byId("examples").append(...(await api("examples")).map(({ name }) => html("option", { value: name }, name)));
}
