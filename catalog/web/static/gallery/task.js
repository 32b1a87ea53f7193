// A task's candidates, under its funnel.
import { html, table } from "../page.js";
import { term } from "../terms.js";
import { address, candidateCard, notice, query, showPage } from "./results.js";

/** `run` asks the server for the page that the address names. */
export async function showTask(run) {
  notice(html("h2", {}, "Running the task…"), "Its families are built first if they are missing.");
  const page = await run();
  const { task } = page;
  const most = Math.log1p(Math.max(...page.funnel.map((step) => step.candidates ?? 0)));
  const funnel = page.funnel.map(({ rule, chains, candidates }) => [
    rule, chains.toLocaleString("en"), candidates?.toLocaleString("en") ?? "", candidates !== null && html("progress", { value: Math.log1p(candidates), max: most, "aria-hidden": true }),
  ]);
  const choices = (name, present, options) => html("div", { class: "segments" }, options.map(([value, label]) =>
    html("button", { "aria-pressed": String(present) === String(value), onclick: () => location.assign(address({ [name]: value, page: "" })) }, label)));
  const mayIdle = task.actuated && (query.has("idle_links") || task.idle_links === null);
  showPage(task.title, "candidate", page, candidateCard,
    html("div", { class: "card" },
      html("p", {}, task.description),
      html("p", { class: "muted" }, "A candidate is a ", term("chain"), " with a frame and the link that does the work. Fewer ", term("Add-link", "Add-links"), " make it easier to solve."),
      html("div", { class: "bar" },
        task.links.length > 1 && choices("links", query.get("links") ?? "", [["", "All sizes"], ...task.links.map((links) => [links, `${links} links`])]),
        choices("multiple_joints", task.multiple_joints, [[0, "Simple joints"], ["all", "Any joints"]]),
        choices("sliders", task.sliders, [[0, "No sliders"], [1, "Up to 1"], [2, "Up to 2"]]),
        mayIdle && choices("idle_links", task.idle_links ?? "", [["", "With idle links"], [false, "No idle links"]])),
      html("h3", {}, "What each rule left"),
      table(["Rule", "Chains", "Candidates", "On a log scale"], funnel, { class: "funnel" }),
      task.idle > 0 && html("p", { class: "muted" }, `${task.idle.toLocaleString("en")} of these have idle links, drawn grey: the end-effector moves just the same without them.`)));
}
