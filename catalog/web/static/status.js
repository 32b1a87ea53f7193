// The status line of the editor and of the Design page.
import { byId, show } from "./page.js";

let [refusing, waiting] = [false, null];

function write(message, tone, more) {
  if (more.length || byId("status").textContent !== message) show(byId("status"), message, more);
  byId("status").className = `${tone} lines`;
}

/** How things stand. The server answers in its own time, so this waits while a refusal is still being read. */
export function say(message, tone = "warning", ...more) {
  if (refusing) waiting = [message, tone, more];
  else write(message, tone, more);
}

/** Why the user's last step was not taken. It stays until their next. */
export function refuse(message, ...more) {
  refusing = true;
  write(message, "warning", more);
}

function moveOn({ target }) {
  // A refusal may offer a button, which must outlast the press on it.
  if (waiting && !byId("status").contains(target)) write(...waiting);
  [refusing, waiting] = [false, null];
}

for (const step of ["pointerdown", "keydown", "input"]) document.addEventListener(step, moveOn, true);
