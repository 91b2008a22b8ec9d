// The share within target by hour of arrival. Lines differ by dash and width, and never by colour alone.

import { h, svg } from "./dom.js";
import { clock } from "./form/hourly.js";
import { DAYS } from "./form/layout.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [520, 234, 54, 22, 10, 30];
const percent = (share) => `${+(100 * share).toFixed(1)}%`;

function steps(values, x, y) {
  return values.map((value, hour) => (value == null ? "" : `${values[hour - 1] == null ? "M" : "L"}${x(hour)},${y(value)}H${x(hour + 1)}`)).join("");
}

export function hourChart(target) {
  const hours = target.by_hour.length;
  const lows = [target.target, ...target.by_hour.map((found) => found?.low ?? 1), ...target.recommended_by_hour.map((share) => share ?? 1)];
  const step = [0.005, 0.01, 0.02, 0.05, 0.1, 0.2].find((size) => 1 - Math.min(...lows) <= 5 * size);
  const ticks = Math.max(Math.ceil((1 - Math.min(...lows)) / step + 0.01), 2);
  const floor = Math.max(1 - ticks * step, 0);
  const x = (hour) => (LEFT + (hour / hours) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y = (share) => (TOP + ((1 - share) / (1 - floor)) * (HEIGHT - TOP - BOTTOM)).toFixed(1);
  const level = (share, look) => svg("path", { class: look, d: `M${x(0)},${y(share)}H${x(hours)}` });

  const shares = Array.from({ length: ticks + 1 }, (_, at) => 1 - at * step).filter((share) => share > -1e-9);
  const gridLines = shares.map((share) => [level(share, "rule"), svg("text", { x: LEFT - 6, y: y(share), dy: 4, "text-anchor": "end" }, percent(Math.abs(share)))]);
  const marks = hours > 24 ? DAYS.map((day, at) => [24 * at + 12, day.slice(0, 3)]) : [0, 4, 8, 12, 16, 20, 24].map((hour) => [hour, clock(hour)]);
  const band = target.by_hour.map((found, hour) => (found ? `M${x(hour)},${y(found.low)}H${x(hour + 1)}V${y(found.high)}H${x(hour)}Z` : "")).join("");
  const estimates = target.by_hour.map((found) => found?.estimate);
  const worst = estimates.indexOf(Math.min(...estimates.filter((share) => share != null)));
  const summary = worst < 0 ? "Nobody arrives." : `Lowest for those who arrive ${hours > 24 ? `on ${DAYS[Math.floor(worst / 24)]} ` : ""}at ${clock(worst)}: ${percent(estimates[worst])}.`;

  const key = (look, text) => h("span", {}, svg("svg", { width: 26, height: 12, "aria-hidden": "true" }, svg("path", { class: look, d: look === "band" ? "M0,0H26V12H0Z" : "M0,6H26" })), text);
  return h("figure", { class: "chart" },
    h("h3", {}, target.label),
    h("p", { class: "legend" }, key("changed", "This rota"), key("band", "95% interval"), key("recommended", "Recommended"), key("target", `Target ${percent(target.target)}`)),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${target.label}. ${summary}` },
      gridLines,
      marks.map(([hour, text]) => svg("text", { x: x(hour), y: HEIGHT - 6, "text-anchor": "middle" }, text)),
      svg("path", { class: "band", d: band }),
      level(target.target, "target"),
      svg("path", { class: "changed", d: steps(estimates, x, y) }),
      svg("path", { class: "recommended", d: steps(target.recommended_by_hour, x, y) })),
    h("figcaption", { class: "hint" }, summary));
}
