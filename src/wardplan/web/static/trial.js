// What a changed rota would do, asked at every edit.

import * as api from "./api.js";
import { targetChart } from "./chart.js";
import { h, put } from "./dom.js";
import { number } from "./format.js";
import { latestOnly } from "./latest.js";
import { inPageWords } from "./words.js";

const MARKS = { met: "✓", missed: "✕", "too close to call": "?" };

/** A function that tries shifts on the run that `runId()` resolves to. `show(tried, fault, shifts)` gets each answer. */
export function trier(runId, busyElement, show, files = []) {
  const attempt = latestOnly((shifts) => Promise.resolve(runId()).then((id) => api.trial(id, shifts, files))
    .then((tried) => show(tried, null, shifts), (fault) => show(null, fault, shifts)));
  return (shifts) => {
    busyElement.setAttribute("aria-busy", "true");
    return attempt(shifts).then(() => busyElement.setAttribute("aria-busy", "false"));
  };
}

export const verdict = (kind, text) => h("p", { class: "verdict", "data-verdict": kind }, h("span", { "aria-hidden": "true" }, MARKS[kind] ?? "!"), inPageWords(text));

export const facts = (all) =>
  h("dl", { class: "facts" }, all.map(({ label, value, detail }) => h("div", {}, h("dt", {}, label), h("dd", {}, h("b", {}, value), h("small", {}, detail)))));

const notices = (warnings) => warnings.length > 0 && h("ul", { class: "notice" }, warnings.map((warning) => h("li", {}, inPageWords(warning))));

/** A trial's warnings, and its shares by the hour. */
export const details = ({ warnings, targets, patients }) =>
  h("div", { class: "pair" }, targets.map(targetChart),
    h("div", { class: "stack" }, notices(warnings),
      h("p", { class: "hint" }, `Your changes are tried on the same ${number(patients)} simulated patients as the rota before them. Try enough, and one may pass by luck: simulate a change in full before you adopt it.`)));

/** The verdict and the figures of the latest trial. They stay in view above the shifts. */
export class Effect {
  #fault = h("p", { class: "fault", role: "alert", hidden: true });
  #figures = h("div", { class: "figures", "aria-live": "polite" }, h("p", { class: "hint" }, "Getting ready to try your changes…"));
  element = h("div", { class: "outcome" }, this.#fault, this.#figures);

  show(tried, fault) {
    put(this.#fault, fault && inPageWords(fault.message)).hidden = !fault;
    this.element.classList.toggle("stale", !tried);
    if (tried) put(this.#figures, verdict(tried.concern && tried.verdict === "met" ? "doubtful" : tried.verdict, tried.headline), facts(tried.facts));
  }
}
