// Step 5: the plan beside today's rota, with shifts that can be dragged.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { button, download, h, keepingFocus, put, switcher } from "../dom.js";
import { money, number, percent, plural, points, signed } from "../format.js";
import { Run } from "../run.js";
import { changes, hoursAWeek, onDuty, rowsOf, sameShifts, shiftsOf } from "../shifts.js";
import { Timeline } from "../timeline.js";
import { details, Effect, facts, trier, verdict } from "../trial.js";
import { inPageWords } from "../words.js";
import { planSource } from "../work/kinds.js";
import { dataOf, guessesIn, targetOf, withWants } from "./department.js";
import { BASES, figureRows, figuresOf, latestFigures, rotaFigures } from "./figures.js";
import { staleModel } from "./match.js";
import { cautions, comparison, fold, guesses, heading, hint, outputs, sheet, waiting } from "./parts.js";

const HANDED_ON = [
  ["summary.html", "summary.html", "Board summary", "The decision, cost and risk."],
  ["wall.html", "wall.html", "Rota for the wall", "One page, to print."],
  ["report.html", "plan.html", "Full report", "All the evidence."],
  ["report.xlsx", "plan.xlsx", "Workbook", "Every table, for Excel."],
];

const readingOf = ({ wants }) => (wants.period ? { for: wants.period } : {});
const rotaFile = (table) => new File([table], "plan.csv");

const beforeAndAfter = ({ today, shifts }, group) => [today, shifts].map((all) => all.filter(({ staff }) => staff === group));

function changeText(answer, group) {
  const [before, after] = beforeAndAfter(answer, group);
  if (!before.length) return `${plural(hoursAWeek(after), "hour")} a week.`;
  if (sameShifts(before, after)) return "as today.";
  const stretches = changes(before, after).map(({ from, to, change }) =>
    [h("span", { class: change > 0 ? "more-on" : "fewer-on" }, h("b", {}, `${Math.abs(change)} ${change > 0 ? "more" : "fewer"}`), ` ${from}–${to}`), " "]);
  return stretches.length ? [stretches, answer.weekly && "roughly, on the average day."] : "about as many on duty, on other shifts or days.";
}

export class PlanStep {
  static title = "The plan";
  static reachable = ({ model }) => Boolean(model);
  static doubtful = ({ plan }) => Boolean(plan) && (!plan.answer.met || plan.answer.concern);
  static stale = (state) => Boolean(state.plan) && state.plan.from !== planSource(state);
  static summary({ plan }) {
    const figures = plan && latestFigures(plan);
    return figures ? (figures.cost == null ? `${percent(figures.share)} in time` : `${money(figures.cost, figures.currency)} a year`) : "";
  }

  #top = h("div", { class: "stack" });
  #beside = h("div", { class: "pair" });
  #table = h("div");
  #cover = h("section", { class: "sheet" });
  #below = h("div", { class: "after-shifts" });
  #outputs = h("div", { class: "outputs" });
  #effect = new Effect();
  #inFull = button("Simulate it in full", () => this.page.state.plan.tried && this.#simulateInFull());
  #live = null;
  #edits = [];

  constructor(page) {
    this.page = page;
    this.try = trier(() => this.#runId(), this.#effect.element, (tried, fault, shifts) => this.#showTrial(tried, fault, shifts), ["rota.csv"]);
  }

  get next() {
    const { state } = this.page;
    if (!state.plan || PlanStep.stale(state)) return { label: state.plan ? "Make the plan again" : "Make the plan", act: () => this.bringUpToDate() };
    return { label: "Next: names" };
  }

  #named() {
    const { model } = this.page.state;
    return withWants(model.text, { name: this.page.journey.name });
  }

  async bringUpToDate() {
    const { page } = this;
    const { state, journey } = page;
    if (state.plan && !PlanStep.stale(state)) return;
    const department = await this.#named().catch((fault) => page.complain(fault));
    const found = department && (await page.answer({ question: "staff", inputs: { department }, reading: readingOf(state) }));
    if (!found) return;
    const data = await dataOf(department);
    const [target, guessed] = [targetOf(data), guessesIn(data, state, page.catalogue.schemas.department)];
    await this.#adopt(journey, found, await api.fileText(found.id, "rota.csv"), { from: planSource(state), guessed, target: [target.get("share"), target.get("within")].filter(Boolean).join(" in ") });
  }

  #adopt(journey, found, table, more) {
    journey.change({ plan: { ...found, table, rows: rowsOf(found.answer.shifts, found.answer.weekly), ...more } });
    this.#live = null;
    return this.page.draw();
  }

  async #simulation(table) {
    return [{ question: "simulate", inputs: { department: await this.#named() }, reading: readingOf(this.page.state) }, { rota: rotaFile(table) }];
  }

  /** The changed rota becomes the plan, with figures and reports of its own. */
  async #simulateInFull() {
    const { journey, state } = this.page;
    const { plan } = state;
    const found = await this.#simulation(plan.table).then((run) => this.page.answer(...run), (fault) => this.page.complain(fault));
    if (!found) return;
    found.answer.today = plan.answer.today;
    await this.#adopt(journey, found, plan.table, { from: plan.from, guessed: plan.guessed, target: plan.target, today: latestFigures(plan).today });
  }

  /** Changes are tried on the plan's own run. After a restart, its rota is simulated again to stand in for that. */
  #runId() {
    const { plan } = this.page.state;
    const again = async () => (await new Run(null).toEnd(...(await this.#simulation((await api.rotaTable(plan.answer.shifts)).table)))).id;
    return (this.#live ??= api.status(plan.id).then(({ id }) => id, again));
  }

  #edit(rows, gesture) {
    const shifts = shiftsOf(rows);
    this.#edits.push({ shifts, rows, gesture });
    this.try(shifts);
  }

  #showTrial(tried, fault, shifts) {
    const { journey, state } = this.page;
    if (journey !== this.journey || state.plan?.id !== this.planId) return;
    const edit = this.#edits.find((one) => one.shifts === shifts);
    this.#edits = this.#edits.slice(this.#edits.indexOf(edit) + 1);
    if (fault && fault.status !== 422) this.#live = null;
    this.#effect.element.hidden = false;
    this.#effect.show(tried, this.timeline.showError(fault) ? null : fault);
    if (!tried) return;
    const unchanged = sameShifts(shifts, state.plan.answer.shifts);
    const figures = unchanged ? null : rotaFigures(tried.targets[0].share, tried.year, hoursAWeek(shifts));
    // With no edit, the shifts can still be new: their file may have been changed by another program.
    if (edit || (this.page.view === this && Boolean(figures) !== Boolean(state.plan.tried))) journey.change({ plan: { ...state.plan, rows: edit?.rows ?? state.plan.rows, table: tried.files["rota.csv"], tried: figures } }, edit?.gesture);
    put(this.#below, details(tried));
    this.#drawTable();
    this.#drawOutputs();
  }

  async draw() {
    const { page } = this;
    const { plan } = page.state;
    const title = heading("The plan, beside today's");
    if (page.busy) return [title, waiting("Working on the plan", "Rotas are being tried on simulated patients. The best is then confirmed on fresh ones.")];
    if (!plan) return [title, sheet("There is no plan yet", hint("It takes a few seconds to a few minutes."))];
    const { answer, result } = plan;
    [this.journey, this.planId] = [page.journey, plan.id];
    const original = rowsOf(answer.shifts, plan.rows[0]?.people.length > 1);
    const stale = PlanStep.stale(page.state);
    const reset = () => (this.timeline.show(original), this.#edit(original, null));
    this.timeline = new Timeline(plan.rows, (rows, gesture) => this.#edit(rows, gesture), { groups: answer.staff, weekly: answer.weekly, original });
    this.timeline.element.inert = stale;
    this.#drawAnswer(plan);
    await this.#drawOutputs();
    if (stale) this.#effect.element.hidden = true;
    else this.try(shiftsOf(plan.rows));
    return [
      title,
      stale && h("p", { class: "notice" }, "You have changed the model or what you want since this plan was made. Make it again to bring it up to date."),
      staleModel(page.state), this.#top, this.#beside,
      h("section", { class: "sheet trial" },
        h("div", { class: "toolbar" }, h("h2", {}, "The shifts"), h("span", { class: "hint" }, "Drag a shift or one of its ends, and see the effect at once."),
          !stale && h("span", { class: "tools" }, button("Back to the plan", reset), this.#inFull)),
        this.#effect.element, this.timeline.element, this.#below),
      cautions("Before you rely on this", result.warnings, 3),
      sheet("Hand it on", this.#outputs),
      sheet("What it rests on", h("p", {}, `${BASES[result.basis] ?? BASES["as given"]}.`), guesses(plan.guessed ?? []),
        answer.assumptions.length > 0 && fold("All the assumptions", h("ul", {}, answer.assumptions.map((text) => h("li", {}, inPageWords(text)))))),
    ];
  }

  #drawAnswer(plan) {
    const { answer } = plan;
    const figures = figuresOf(plan);
    const { today, range, currency } = figures;
    const against = (key, write, noise = figures[key] / 2000) =>
      today?.[key] == null ? "" : Math.abs(figures[key] - today[key]) <= noise ? "about the same as today" : `${write(figures[key] - today[key])} against today`;
    const fact = (label, key, write) => figures[key] != null && { label, value: write(figures[key]), detail: against(key, (change) => signed(change, write)) };
    const sure = range
      ? { label: "How sure", value: `${number(100 * range.low)}–${number(100 * range.high)}%`, detail: "the real share, 4 times in 5" }
      : { label: "How sure", value: "Not known", detail: "only a fitted model gives a range" };
    put(this.#top,
      verdict(!answer.met ? "missed" : answer.concern ? "doubtful" : "met", answer.headline),
      sheet(null, facts([
        { label: "Within the target", value: percent(figures.share), detail: against("share", points, Math.hypot(figures.noise, today?.noise ?? 0)) },
        fact("Cost a year", "cost", (amount) => money(amount, currency)) || fact("Staff hours a week", "hours", number),
        fact("Whole-time posts", "posts", (posts) => number(posts, 1)),
        sure,
      ].filter(Boolean))));
    put(this.#beside, sheet("What changes", h("ul", { class: "changes" }, answer.staff.map((group) => h("li", {}, h("b", {}, `${group}: `), changeText(answer, group)))), this.#table), this.#cover);
    this.#drawTable();
    this.#drawCover(answer, answer.staff.find((group) => !sameShifts(...beforeAndAfter(answer, group))) ?? answer.staff[0]);
  }

  #drawTable() {
    const { plan } = this.page.state;
    const figures = figuresOf(plan);
    const columns = [["Today", figures.today], ["The plan", figures], ["As changed", plan.tried && latestFigures(plan)]].filter(([, found]) => found);
    put(this.#table, comparison(columns.map(([head]) => head), figureRows(columns.map(([, found]) => ({ ...found, range: null })))));
  }

  #drawCover(answer, group) {
    const [before, after] = beforeAndAfter(answer, group);
    const series = [{ name: "The plan", look: "area", values: onDuty(after) }, before.length > 0 && { name: "Today", look: "observed", values: onDuty(before) }].filter(Boolean);
    keepingFocus(this.#cover, () => put(this.#cover,
      h("div", { class: "toolbar" }, h("h2", {}, "On duty"), switcher("Staff group", answer.staff.map((name) => [name, name]), group, (name) => this.#drawCover(answer, name), "pills tools")),
      hourChart({ series, write: number, smallest: 1, height: 200, said: answer.weekly ? "People on duty, on the average day." : "People on duty. Every day is the same." })));
  }

  async #drawOutputs() {
    const { page } = this;
    const { plan } = page.state;
    this.#inFull.setAttribute("aria-disabled", !plan.tried);
    put(this.#outputs,
      plan.tried ? h("p", { class: "notice" }, "You have changed the shifts. Press “Simulate it in full” for reports on them.") : await outputs(page, plan, HANDED_ON),
      button([h("b", {}, "The shifts"), h("small", {}, "A table, as CSV.")], () => download(`${page.journey.name}.csv`, page.state.plan.table), { class: "output", "data-focus": "table" }));
  }
}
