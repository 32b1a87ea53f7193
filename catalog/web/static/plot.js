// A plot of some series against one variable, with a play head that can be dragged.
import { multiples, roundStep, rounded } from "./numbers.js";
import { html, svg } from "./page.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [350, 132, 50, 344, 6, 114];
const COLOURS = 8;
// Near a lock a rate or a force grows without bound, and would flatten the rest.
const [TAIL, RUNAWAY] = [0.05, 4];

/** The span that is shown, and whether it cuts some values off. Samples count by the stretch of `xs` that they stand for. */
function spanOf(xs, series) {
  const samples = series.flatMap(({ values }) => values.map((y, n) => [y, Math.abs((xs[n + 1] ?? xs[n]) - (xs[n - 1] ?? xs[n]))]))
    .filter(([y]) => y !== null).sort((a, b) => a[0] - b[0]);
  if (!samples.length) return [-1, 1, false];
  const total = samples.reduce((sum, [, weight]) => sum + weight, 0);
  const tail = (sorted, sum = 0) => (sorted.find(([, weight]) => (sum += weight) >= (TAIL * total) / series.length) ?? sorted[0])[0];
  const [least, most, low, high] = [samples[0][0], samples.at(-1)[0], tail(samples), tail(samples.toReversed())];
  const room = high - low;
  const [from, to] = [room && low - least > RUNAWAY * room ? low - room : least, room && most - high > RUNAWAY * room ? high + room : most];
  const margin = to - from > 1e-7 * Math.abs(to) ? 0.06 * (to - from) : 0.1 * Math.abs(to) || 1;
  return [from - margin, to + margin, from > least || to < most];
}

const tick = (value) => (Math.abs(value) >= 1e6 ? `${rounded(value / 1e6)}M` : Math.abs(value) >= 1e4 ? `${rounded(value / 1e3)}k` : rounded(value, 6));

/** `xs` rise. A value of null is a gap. `seek` hears where the plot is pressed. Returns the figure, and a function that moves its play head. */
export function plot(xs, { title, unit, series, note }, seek) {
  const [first, last, [low, high, cut]] = [xs[0], xs.at(-1) > xs[0] ? xs.at(-1) : xs[0] + 1, spanOf(xs, series)];
  const across = (x) => LEFT + ((RIGHT - LEFT) * (x - first)) / (last - first);
  const up = (y) => BOTTOM - (BOTTOM - TOP) * Math.min(Math.max((y - low) / (high - low), -50), 50);
  const xTicks = multiples(Math.abs(last - first - 360) < 1e-6 ? 90 : roundStep((last - first) / 6), first, last);
  const yTicks = multiples(roundStep((high - low) / 6.5), low, high);
  const curve = ({ values }, number) => svg("path", {
    class: `series s${number % COLOURS}`,
    d: values.map((y, n) => (y === null ? "" : `${n && values[n - 1] !== null ? "L" : "M"}${across(xs[n]).toFixed(1)} ${up(y).toFixed(1)}`)).join(""),
  });
  const head = svg("path", { class: "head", d: `M0 ${TOP}V${BOTTOM}`, visibility: "hidden" });
  const outputs = series.map(() => html("output", { "aria-live": "off" }));

  function onpointer(event) {
    if (!event.buttons) return;
    const box = event.currentTarget.getBoundingClientRect();
    const part = (((event.clientX - box.left) * WIDTH) / box.width - LEFT) / (RIGHT - LEFT);
    seek?.(first + (last - first) * Math.min(Math.max(part, 0), 1));
  }

  const area = `${LEFT} ${TOP} ${RIGHT - LEFT} ${BOTTOM - TOP}`;
  const figure = html("figure", { class: "plot" },
    html("figcaption", {}, html("strong", {}, title), html("span", { class: "muted" }, unit && ` ${unit}`, cut && " · the peaks go off the plot")),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `Plot of ${title}`, onpointerdown: onpointer, onpointermove: onpointer },
      svg("path", { class: "grid", d: [...xTicks.map((x) => `M${across(x)} ${TOP}V${BOTTOM}`), ...yTicks.map((y) => `M${LEFT} ${up(y)}H${RIGHT}`)].join("") }),
      svg("path", { class: "axes", d: `M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}${low < 0 && high > 0 ? `M${LEFT} ${up(0)}H${RIGHT}` : ""}` }),
      xTicks.map((x) => svg("text", { x: Math.min(across(x), WIDTH - 3.2 * tick(x).length), y: HEIGHT - 4, "text-anchor": "middle" }, tick(x))),
      yTicks.map((y) => svg("text", { x: LEFT - 5, y: up(y) + 3.5, "text-anchor": "end" }, tick(y))),
      svg("svg", { x: LEFT, y: TOP, width: RIGHT - LEFT, height: BOTTOM - TOP, viewBox: area }, series.map(curve)),
      head),
    html("div", { class: "keys" }, series.map(({ name }, number) => html("span", { class: `s${number % COLOURS}` }, `${name} `, outputs[number]))),
    html("p", { class: "muted small" }, note));

  function follow(x) {
    const before = Math.max(Math.min(xs.findLastIndex((each) => each <= x), xs.length - 2), 0);
    const part = (x - xs[before]) / (xs[before + 1] - xs[before] || 1);
    head.setAttribute("transform", `translate(${across(x)})`);
    head.setAttribute("visibility", "visible");
    series.forEach(({ values }, number) => {
      const [from, to = from] = values.slice(before, before + 2);
      const value = from + (to - from) * part;
      outputs[number].textContent = from === null || to === null ? "–" : rounded(Math.abs(value) < 1e-6 * (high - low) ? 0 : value);
    });
  }
  return [figure, follow];
}
