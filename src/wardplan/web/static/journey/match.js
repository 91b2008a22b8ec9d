// Step 3: a model fitted to the records, and whether it reproduces the weeks that were left out of the fit.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { button, h, put, styled } from "../dom.js";
import { capital, duration, number, percent, sum } from "../format.js";
import { Pathway } from "../pathway.js";
import { shiftsKey } from "../shifts.js";
import { fingerprint } from "../store.js";
import { verdict } from "../trial.js";
import { keyLabel } from "../words.js";
import { firstText } from "./department.js";
import { assumed, cautions, comparison, dropZone, fold, guesses, heading, hint, sheet, waiting } from "./parts.js";

const VERDICTS = { close: ["met", "Close enough"], "not close": ["missed", "Not close"], "cannot tell": ["too close to call", "Cannot tell"] };

const GO_ON = "Or go on. The plan will say that its model is not confirmed.";
const ADVICE = {
  "not close": ["Check in step 2 that this is the rota that was really worked, with its locums and its gaps.", "If the rota changed, choose in step 1 only the dates when this one was in force.", GO_ON],
  "cannot tell": ["Choose in step 1 an export with more weeks, and with the time at which each patient was seen.", GO_ON],
};
const SOURCES = { measured: "Read from your records", calibrated: "Fitted to your records" };

const sourceOf = ({ records, today, seenBy }) => fingerprint([records?.id, shiftsKey(today?.shifts ?? []), today?.dates, seenBy]);

async function adopt(page, journey, model, text) {
  const { wants, today } = journey.state;
  try {
    journey.change({ model: { ...model, text: await firstText(await text, { ...wants, wages: today?.wages ?? {} }) } });
  } catch (fault) {
    page.fault = fault;
  }
  await page.draw();
}

/** Go on with the records' arrivals, and an example's staff and task times. */
export async function useExample(page) {
  const { journey, state } = page;
  await adopt(page, journey, { result: null, example: true, from: sourceOf(state) }, state.records.file);
  await page.go(2);
}

export class MatchStep {
  static title = "Does the model match?";
  static reachable = ({ records, today, model }) => Boolean(model || (records && today?.shifts.length));
  static summary = ({ model }) => (model ? (VERDICTS[model.result?.calibration?.verdict]?.[1] ?? "Not checked") : "");
  static doubtful = ({ model }) => Boolean(model) && model.result?.calibration?.verdict !== "close";
  static stale = (state) => Boolean(state.model?.from) && state.model.from !== sourceOf(state);

  #asksWho = false;

  constructor(page) {
    this.page = page;
  }

  get #due() {
    const { state } = this.page;
    return Boolean(state.records && state.today?.shifts.length) && (!state.model || MatchStep.stale(state));
  }

  get #hasStays() {
    return Boolean(this.page.state.records.figures.stay);
  }

  get next() {
    const { held, state } = this.page;
    if (this.#due && !this.#hasStays) return { label: "Go on with an example's staff", act: () => useExample(this.page) };
    if (this.#due && held.file) return { label: state.model ? "Check the model again" : "Check the model", act: () => this.#fit() };
    return state.model && { label: "Next: what you want" };
  }

  /** A model that is only out of date waits to be asked: it may hold the user's own changes. */
  arrive() {
    if (!this.page.state.model) this.bringUpToDate();
  }

  bringUpToDate() {
    if (this.#due && this.#hasStays && this.page.held.file && !this.page.busy) this.#fit();
  }

  async #fit() {
    const { page } = this;
    const { state, held, journey } = page;
    const seenBy = state.seenBy.filter((group) => state.today.groups.includes(group));
    const options = seenBy.length ? { seen_by: seenBy } : {};
    const rota = new File([state.today.table], `${(state.today.name ?? "rota").replace(/(\.\w{2,7})+$/, "")}.csv`);
    const found = await page.answer({ question: "fit", options: { model: "department", ...options }, reading: held.reading }, { file: held.file, rota });
    this.#asksWho = false;
    if (found) return adopt(page, journey, { ...found, from: sourceOf(state) }, api.fileText(found.id, "department.yaml"));
    const { fault } = page;
    if (fault?.path?.[0] !== "seen_by") return;
    this.#asksWho = true;
    await page.draw();
    page.complain(null);
  }

  draw() {
    const { page } = this;
    const { model } = page.state;
    const title = heading(MatchStep.title, "The model is fitted to some of your weeks, and then tested on the others.");
    if (page.busy) return [title, waiting("Finding how fast your staff work", "Your patients are being replayed on today's rota, many times over, until the waits agree with your records.")];
    if (this.#due && !this.#hasStays)
      return [heading(MatchStep.title), verdict("doubtful", "These records do not say when patients left, so no model can be fitted to them."),
        hint("Choose in step 1 an export with a row for each visit, and its time of leaving. Or go on with your arrivals, and an example's staff and task times in place of your rota: the plan will be marked as assumed.")];
    if (this.#due && !page.held.file) return [title, this.#askForExport(), model && this.#drawModel(model)];
    if (this.#asksWho) return [title, this.#drawWho()];
    if (this.#due) return [title, h("div", { class: "notice" }, "The model has yet to be fitted to these records and this rota.", this.#exampleOffer()), model && this.#drawModel(model)];
    return [model.result?.calibration ? title : heading(MatchStep.title), this.#drawModel(model)];
  }

  #exampleOffer() {
    return this.page.fault && hint("If the records cannot show it, you can ", button("go on with an example's staff and task times", () => useExample(this.page), { class: "link inline" }), ". The plan will be marked as assumed.");
  }

  #askForExport() {
    const { page } = this;
    const { records } = page.state;
    const choose = (file) => {
      if (file.name !== records.name) return page.go(0).then(() => page.view.choose(file));
      page.files.set(records.id, file);
      page.followRecords();
      this.#fit();
    };
    return dropZone(`Drop ${records.name} here again`, "The model must be fitted to this rota, and patients' rows are never kept.", "Choose an export…", choose);
  }

  #drawWho() {
    const { journey, state } = this.page;
    const chosen = () => (journey.state.seenBy.length ? journey.state.seenBy : (state.model?.result?.calibration?.seen_by ?? []));
    const toggle = (group) => ({ target }) => journey.change({ seenBy: state.today.groups.filter((name) => (name === group ? target.checked : chosen().includes(name))) });
    const chip = (group) => h("label", { class: "chip" }, h("input", { type: "checkbox", checked: chosen().includes(group), onchange: toggle(group) }), group);
    return sheet("Who sees the patients?",
      hint("The records do not say. Tick each group that assesses and discharges patients. The one with the most hours is planned, and the others keep today's rota."),
      h("p", { class: "chips", role: "group", "aria-label": "Who sees the patients" }, state.today.groups.map(chip)));
  }

  #drawModel({ result, answer, example, text }) {
    const calibration = result?.calibration;
    const pathway = new Pathway();
    pathway.show(text);
    if (!calibration) {
      const said = example ? "This model has your arrivals, but an example's staff and task times. Nothing shows that it behaves like your department." : "This model has not been fitted to records. Its answers are as good as the figures that were typed into it.";
      return [verdict("doubtful", said), sheet("The model's pathway", pathway.element), example && hint("With today's rota, and records of when each patient came and left, the model is fitted to your department and checked.")];
    }
    const who = h("div");
    const change = button("Change who sees patients", () => put(who, this.#drawWho()).querySelector("input").focus(), { class: "link" });
    return [
      verdict(VERDICTS[calibration.verdict][0], calibration.said),
      h("div", { class: "pair" }, this.#drawChart(calibration), sheet("In the weeks left out of the fit", this.#drawFigures(calibration), cautions("What you can do", ADVICE[calibration.verdict] ?? [], 3))),
      h("div", { class: "pair" },
        calibration.time_goes?.length > 0 && sheet(["Where the time goes ", !calibration.observed.wait_by_hour && assumed()], timeGoes(calibration.time_goes)),
        sheet("What the model takes on trust",
          guesses([`patients are seen by: ${calibration.seen_by.join(", ")}`, ...result.assumed, ...answer.assumptions.slice(0, 1)]),
          this.page.state.today?.groups.length > 1 && h("p", { class: "adders" }, change))),
      who,
      sheet(null, fold("The model's pathway", pathway.element), fold("Every number in the model, and where it came from", parameterTable(calibration.parameters))),
      cautions("Worth knowing", result.warnings.filter((warning) => !this.page.state.records?.figures.warnings.includes(warning))),
    ];
  }

  #drawChart({ observed, predicted }) {
    const [key, title] = observed.wait_by_hour ? ["wait_by_hour", "Wait to be seen"] : ["stay_by_hour", "Length of stay"];
    const series = [{ name: "Your records", look: "pale", values: observed[key] }, { name: "The model", look: "changed", values: predicted[key] }];
    return sheet(`${title}, by hour of arrival`, hourChart({ series, write: (minutes) => `${number(minutes)} min`, smallest: 1, said: "The mean of those who came in each hour." }));
  }

  #drawFigures({ observed, predicted }) {
    const row = (label, key, write) => observed[key] != null && [label, ...[observed, predicted].map((figures) => write(figures[key]))];
    return comparison(["Your records", "The model"], [
      row("Seen, and left within 4 hours", "share", percent),
      row("Mean wait to be seen", "wait_to_be_seen", duration),
      row("Mean stay", "stay", duration),
      row("Left without being seen", "left_unseen", percent),
    ]);
  }
}

export const staleModel = (state) =>
  MatchStep.stale(state) && h("p", { class: "notice" }, "Your records or your rota have changed since the model was made. Check it again in step 3.");

function parameterTable(parameters) {
  const row = ({ name, patients, unit, value, low, high, source }) => {
    const write = { minutes: (minutes) => `${number(minutes, minutes < 20 ? 1 : 0)} min`, share: percent }[unit] ?? ((size) => number(size, 2));
    return [`${capital(keyLabel(name))}${patients ? `, type ${patients}` : ""}`, write(value), low < high ? `${write(low)} to ${write(high)}` : "", SOURCES[source] ?? assumed()];
  };
  return comparison(["Value", "Likely range", "Source"], parameters.map(row));
}

function timeGoes(parts) {
  const longest = Math.max(...parts.map(({ minutes }) => minutes));
  const row = ({ part, minutes }) => {
    const bar = styled(h("i"), { width: `${(100 * minutes) / longest}%` });
    return h("div", {}, h("dt", {}, capital(part)), h("dd", {}, h("span", {}, bar), duration(minutes)));
  };
  return [h("dl", { class: "time-goes" }, parts.map(row)), hint(`The mean stay is ${duration(sum(parts.map(({ minutes }) => minutes)))}. More staff shorten only the waits for staff.`)];
}
