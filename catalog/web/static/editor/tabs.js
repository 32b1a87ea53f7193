// The tabs of the side panel.
import { byId, kept } from "../page.js";

const tabs = [...byId("tabs").children];
const stored = kept("tab");
const nameOf = (tab) => tab.getAttribute("aria-controls");

export let openTab = stored.get() ?? nameOf(tabs[0]);

export function connectTabs(redraw) {
  function open(name) {
    stored.set(openTab = name);
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", nameOf(tab) === name);
      byId(nameOf(tab)).hidden = nameOf(tab) !== name;
    }
  }
  for (const tab of tabs) tab.addEventListener("click", () => { open(nameOf(tab)); redraw(); });
  open(openTab);
}
