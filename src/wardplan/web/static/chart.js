// Figures by the hour, for a day or a week. Series differ by dash, width or fill, and never by colour alone.

import { h, svg } from "./dom.js";
import { clock, DAYS, percent } from "./format.js";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [540, 62, 22, 10, 28];
const FILLED = ["bars", "pale", "area", "band"];

/** Round figures that take in `low` and `high`. */
function ticksFor(low, high, smallest, most) {
  const rough = Math.max((high - low) / most, smallest);
  const size = [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((step) => step >= rough * 0.999);
  const first = Math.floor(low / size + 1e-9);
  return Array.from({ length: Math.max(Math.ceil(high / size - 1e-9) - first, 1) + 1 }, (_, at) => (first + at) * size);
}

function path({ look, values, lows }, x, y, floor) {
  const edge = (at) => x(at / values.length);
  const part = (value, at) => {
    if (value == null) return "";
    if (["bars", "pale"].includes(look)) return `M${x((at + 0.1) / values.length)},${y(floor)}V${y(value)}H${x((at + 0.9) / values.length)}V${y(floor)}Z`;
    if (FILLED.includes(look)) return `M${edge(at)},${y(lows?.[at] ?? floor)}V${y(value)}H${edge(at + 1)}V${y(lows?.[at] ?? floor)}Z`;
    return `${values[at - 1] == null ? "M" : "L"}${edge(at)},${y(value)}H${edge(at + 1)}`;
  };
  return svg("path", { class: look, d: values.map(part).join("") });
}

const hourMarks = (weekly) => (weekly ? DAYS.map((day, at) => [(at + 0.5) / 7, day.slice(0, 3)]) : [0, 4, 8, 12, 16, 20, 24].map((hour) => [hour / 24, clock(hour)]));

const key = ({ look, name }) =>
  h("span", {}, svg("svg", { width: 26, height: 12, "aria-hidden": "true" }, svg("path", { class: look, d: FILLED.includes(look) ? "M0,0H26V12H0Z" : "M0,6H26" })), name);

/**
 * Each of `series` has a `name`, a `look` and `values` that span the day, or the week if `weekly`, unless `marks` label the axis.
 * `said` is the chart in a sentence. `shares` ends the axis at 100%, and `smallest` is its least step.
 */
export function hourChart({ title, series, said, write, weekly = false, shares = false, smallest = 0.1, height = 220, marks = hourMarks(weekly) }) {
  const all = series.flatMap(({ values, lows }) => [...values, ...(lows ?? [])]).filter((value) => value != null);
  const ticks = shares ? ticksFor(Math.max(Math.min(...all, 1) - 0.001, 0), 1, 0.005, 5) : ticksFor(0, Math.max(...all, 0), smallest, Math.floor(height / 42));
  const x = (part) => (LEFT + part * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y = (value) => (TOP + ((ticks.at(-1) - value) / (ticks.at(-1) - ticks[0])) * (height - TOP - BOTTOM)).toFixed(1);
  return h("figure", { class: "chart" },
    title && h("h3", {}, title),
    series.length > 1 && h("p", { class: "legend" }, series.map(key)),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": [title, said].filter(Boolean).join(". ") },
      ticks.map((tick) => [svg("path", { class: "rule", d: `M${x(0)},${y(tick)}H${x(1)}` }), svg("text", { x: LEFT - 7, y: y(tick), dy: 4, "text-anchor": "end" }, write(tick))]),
      marks.map(([part, text]) => svg("text", { x: x(part), y: height - 6, "text-anchor": "middle" }, text)),
      series.toSorted((a, b) => FILLED.includes(b.look) - FILLED.includes(a.look)).map((one) => path(one, x, y, ticks[0]))),
    said && h("figcaption", { class: "hint" }, said));
}

/** A trial's share within one target. */
export function targetChart(target) {
  const [estimates, lows, highs] = ["estimate", "low", "high"].map((end) => target.by_hour.map((found) => found?.[end]));
  const weekly = estimates.length > 24;
  const worst = estimates.indexOf(Math.min(...estimates.filter((share) => share != null)));
  const said = worst < 0 ? "Nobody arrives." : `Lowest ${weekly ? `on ${DAYS[Math.floor(worst / 24)]} ` : ""}at ${clock(worst)}: ${percent(estimates[worst])}.`;
  const series = [
    { name: "This rota", look: "changed", values: estimates },
    { name: "95% interval", look: "band", values: highs, lows },
    { name: "Before your changes", look: "recommended", values: target.recommended_by_hour },
    { name: `Target ${percent(target.target)}`, look: "target", values: [target.target] },
  ];
  return hourChart({ title: target.label, series, said, write: percent, weekly, shares: true });
}
