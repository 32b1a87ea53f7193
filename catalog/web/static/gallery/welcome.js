// What the first page opens on: the jobs that the pages do, each with a mechanism that moves.
import { api, byId, html, show, svg } from "../page.js";
import { poseAt, valueAt } from "../paper/geometry.js";
import { linkage } from "../paper/linkage.js";
import { THUMBNAIL, animate, fitted, wantsMotion } from "../paper/thumbnail.js";

const JOBS = [
  { example: "four-bar", point: "P", href: "/design", title: "Design for a curve", text: "Draw a path, and get the linkages that follow it." },
  { example: "jansen", point: "Foot", title: "Analyse a linkage", text: "Sketch your own, see it move, and cut its parts." },
  { example: "backhoe", point: "Tooth", title: "Size a machine", text: "Find its reach, and the force in each cylinder." },
];

/** The card stands still until the server has solved it. Returns it, and what draws it at a phase of its motion. */
function card({ example, point, href = `/editor?example=${example}`, title, text }, turn) {
  const picture = svg("svg", THUMBNAIL);
  let draw = () => {};
  api(`examples/${example}`).then(async (mechanism) => {
    show(picture, linkage(mechanism, fitted(Object.values(mechanism.points)), { names: false }));
    await turn;
    const track = (await api("mechanisms/motion", { mechanism })).at(-1);
    const toScreen = fitted(Object.values(track.points).flat());
    draw = (phase) => show(picture, linkage(mechanism, toScreen, { pose: poseAt(track, valueAt(track, phase)), traces: { [point]: track.points[point] }, names: false }));
    draw(0);
  }).catch(() => {});
  return [html("a", { class: "card", href }, picture, html("strong", {}, title), html("div", { class: "muted" }, text)), (phase) => draw(phase)];
}

/** The motions wait their `turn`, since on a first use they would hold up the rest of the page. */
export function showWelcome(turn) {
  const [node, cards] = [byId("welcome"), JOBS.map((job) => card(job, turn))];
  let phase = 0;
  node.hidden = false;
  show(node, cards.map(([link]) => link));
  if (!wantsMotion) return;
  animate((part) => {
    phase += part;
    if (!node.hidden) for (const [, draw] of cards) draw(phase);
  });
}
