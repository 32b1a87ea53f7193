// Opening and downloading.
import { api, byId, html } from "../page.js";
import { say } from "./panels.js";

const SUFFIXES = { toml: "toml", json: "json", pyslvs: "pyslvs", csv: "csv", python: "py", matlab: "m" };

async function download(kind, mechanism) {
  const text = await api(`mechanisms/files/${kind}`, { mechanism });
  // MATLAB takes a file's name for a function's, so it must be an identifier.
  const stem = mechanism.name.replace(/\W+/g, "_").replace(/^_+|_$/g, "").replace(/^(?=\d)/, "linkage_").slice(0, 60) || "mechanism";
  const href = URL.createObjectURL(new Blob([text]));
  html("a", { href, download: `${stem}.${SUFFIXES[kind]}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** `open` takes a mechanism in the structure of its file, and `shown` gives the assembly on show. */
export async function connectFiles(open, shown) {
  const complain = (error) => say(error.message);
  function onPick(id, act) {
    byId(id).addEventListener("change", ({ target }) => {
      act(target.files?.[0] ?? target.value).catch(complain).finally(() => { target.value = ""; });
      target.blur();
    });
  }
  onPick("file", async (file) => open(await api("mechanisms/read", file)));
  onPick("examples", async (name) => open(await api(`examples/${name}`)));
  onPick("download", (kind) => download(kind, shown()));
  byId("new").addEventListener("click", () => open({}));
  byId("open").addEventListener("click", () => byId("file").click());
  byId("save").addEventListener("click", () => download("toml", shown()).catch(complain));

  const choice = new URLSearchParams(location.search);
  try {
    if (choice.has("id")) {
      say("Sketching the mechanism…", "hint");
      open(await api(`chains/${encodeURIComponent(choice.get("id"))}/mechanism?${choice}`));
      // A reload should keep the edits, and not sketch the chain again.
      history.replaceState(null, "", "/editor");
    }
    byId("examples").append(...(await api("examples")).map(({ name }) => html("option", { value: name }, name)));
  } catch (error) {
    complain(error);
  }
}
