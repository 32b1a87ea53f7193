// The words of the field, explained where they appear.
import { counted, html } from "./page.js";

const MEANINGS = {
  "Add-link": "A bar that the solver imagines, to place links that cannot be placed two at a time. It is no part of the machine.",
  assemblies: "The ways to put the same links together, complex solutions counted. No dimensions give more real ones.",
  assembly: "One way to put the same links together, such as with a knee bent the other way.",
  assortment: "How many links have 2 joints, how many have 3, and so on.",
  automorphism: "A way to renumber the links that leaves the chain as it is.",
  chain: "Which links are joined to which, without any dimensions.",
  class: "The most joints between its own links that lie on one link or in one loop of the group. A dyad is of class 2.",
  connectivity: "In how many independent ways one link can move against another.",
  dof: "Degrees of freedom: in how many independent ways it can move. Each needs a motor or a cylinder.",
  dyad: "Two links that are joined to each other, like an upper arm and a forearm.",
  group: "An Assur group: the fewest links whose places follow from those of the links before them.",
  Grübler: "The mobility that follows from counting links and joints. Special dimensions can give more.",
  inversion: "A choice of the link that is fixed.",
  magnification: "How far the point strays, over how far the holes are off. A plain crank has 1.7.",
  maxcode: "A number that is the same for two chains only if they are the same chain.",
  mobility: "In how many independent ways it can move. Each needs an input.",
  transmission: "The transmission angle says how well a force is passed on. 90° is best, and at 0° the mechanism locks.",
  truss: "A Baranov truss: a chain that is rigid, though no smaller part of it is.",
};

const bubble = document.body.appendChild(html("div", { class: "meaning", popover: "auto", role: "tooltip" }));

function explain(event) {
  const { left, bottom } = event.target.getBoundingClientRect();
  event.preventDefault();
  bubble.textContent = event.target.title;
  bubble.showPopover();
  bubble.style.left = `${Math.max(Math.min(left, innerWidth - bubble.offsetWidth - 8), 8)}px`;
  bubble.style.top = `${Math.min(bottom + 4, innerHeight - bubble.offsetHeight - 8)}px`;
}

/** A word that tells its meaning to the pointer, to a finger and to the keyboard. */
export const term = (key, text = key) =>
  html("abbr", { title: MEANINGS[key], tabindex: 0, onclick: explain, onkeydown: (event) => event.key === "Enter" && explain(event) }, text);

/** What a number of Add-links means for the solver. */
export const howSolved = (addLinks) => (addLinks
  ? ["Some of its links can only be placed all together, by trying lengths for ", term("Add-link", counted(addLinks, "Add-link")), "."]
  : ["Its links can be placed two at a time, as ", term("dyad", "dyads"), ", so a formula gives each pose."]);

/** An Assur group's truss, as a link to its page, and its assemblies. Either may be unknown. */
export const trussOf = ({ truss, assemblies }) => [
  truss && [", ", term("truss"), " ", html("a", { href: `/truss?id=${truss}` }, truss)], assemblies > 1 && [`, ${assemblies.toLocaleString("en")} `, term("assemblies")],
];

for (const node of document.querySelectorAll("[data-term]")) node.replaceWith(term(node.dataset.term, node.textContent));
