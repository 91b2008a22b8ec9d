// Two pieces of work side by side: their figures, who is on duty, and where their files differ.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { h, put } from "../dom.js";
import { inBrief } from "../form/controls.js";
import { NEVER_SHOWN } from "../form/layout.js";
import { number, plural } from "../format.js";
import { BASES, figureRows, latestFigures } from "../journey/figures.js";
import { stateOf } from "../journey/files.js";
import { comparison, hint, sheet } from "../journey/parts.js";
import { groupsOf, onDuty, shiftsOf } from "../shifts.js";
import { entries } from "../store.js";
import { keyLabel } from "../words.js";
import { KEPT_KINDS } from "./kinds.js";

const MOST_DIFFERENCES = 16;
const OURS = ["name", "task", ...NEVER_SHOWN.map((id) => id.split(".")[1])];

const shiftText = (shift) => [`${shift.get("count") ?? 1} at ${shift.get("start")}`, shift.has("end") ? `to ${shift.get("end")}` : `for ${shift.get("hours")} h`, shift.get("day")].filter(Boolean).join(" ");

/** Each value of a file, by the words for its place. */
function* values(value, place = []) {
  const inner = value instanceof Map ? entries(value).filter(([key]) => !OURS.includes(key)).map(([key, item]) => [keyLabel(key), item])
    : Array.isArray(value) && value.some((item) => item instanceof Map && !item.has("start")) ? value.map((item, at) => [item?.get?.("task") ?? at + 1, item]) : null;
  if (!inner) yield [place.join(" › "), [value].flat().map((item) => (item?.has?.("start") ? shiftText(item) : inBrief(item))).join(", ")];
  for (const [key, item] of inner ?? []) yield* values(item, [...place, key]);
}

async function opened(name) {
  const work = await api.work(name);
  const state = stateOf(work);
  const kind = KEPT_KINDS.find((one) => work.texts[`${one}.yaml`]);
  const data = kind && (await api.check(kind, work.texts[`${kind}.yaml`])).data;
  return { name, state, settings: new Map(data ? values(data) : []), shifts: state.plan ? shiftsOf(state.plan.rows) : (state.today?.shifts ?? []) };
}

export class ComparePage {
  title = "Side by side";
  element = h("div", { class: "within work" });

  async show(...names) {
    const top = h("header", { class: "toolbar" }, h("h1", {}, this.title), h("a", { class: "button tools", href: "#work" }, "Back to my work"));
    try {
      const two = await Promise.all([names[0], names[1]].map(opened));
      put(this.element, top, this.#figures(two), h("div", { class: "pair" }, groupsOf(two.flatMap(({ shifts }) => shifts)).map((group) => this.#chart(two, group))), this.#differences(two));
    } catch (fault) {
      put(this.element, top, h("p", { class: "fault", role: "alert" }, fault.message));
    }
  }

  #figures(two) {
    const figures = two.map(({ state }) => state.plan && latestFigures(state.plan));
    const row = (label, write) => two.some(({ state }) => write(state)) && [label, ...two.map(({ state }) => write(state) || "–")];
    const rows = [
      row("Target", ({ plan }) => plan?.target),
      ...figureRows(figures),
      row("Rests on", ({ plan }) => plan && `${BASES[plan.result.basis] ?? BASES["as given"]}${plan.tried ? ", with a quick trial of changes by hand" : ""}`),
      row("Roster", ({ roster }) => roster && `${plural(roster.result.people.length, "person", "people")}, ${plural(roster.result.gaps.length, "gap")}`),
    ].filter(Boolean);
    return sheet("The answers", rows.length ? comparison(two.map(({ name }) => name), rows) : hint("Neither has a plan yet."));
  }

  #chart(two, group) {
    const series = two.map(({ name, shifts }, at) => ({ name, look: ["area", "observed"][at], values: onDuty(shifts.filter(({ staff }) => staff === group)) }));
    return sheet(`On duty: ${group}`, hourChart({ series, write: number, smallest: 1, said: "On the average day: the plan, or today's rota where there is none." }));
  }

  #differences(two) {
    const places = [...new Set(two.flatMap(({ settings }) => [...settings.keys()]))].filter((place) => two[0].settings.get(place) !== two[1].settings.get(place));
    const brief = (text = "–") => (text.length > 120 ? `${text.slice(0, 119)}…` : text);
    const rows = places.slice(0, MOST_DIFFERENCES).map((place) => [place, ...two.map(({ settings }) => brief(settings.get(place)))]);
    return sheet("Where their settings differ", rows.length ? comparison(two.map(({ name }) => name), rows) : hint("Nowhere."), places.length > rows.length && hint(`And in ${plural(places.length - rows.length, "more place")}.`));
  }
}
