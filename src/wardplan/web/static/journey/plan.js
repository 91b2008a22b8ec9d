// Step 5: the plan beside today's rota, with shifts that can be dragged.

import * as api from "../api.js";
import { hourChart, targetChart } from "../chart.js";
import { button, download, h, put } from "../dom.js";
import { money, number, percent, plural, points, signed } from "../format.js";
import { Run } from "../run.js";
import { changes, groupsOf, hoursAWeek, onDuty, rowsOf, sameShifts, shiftsOf } from "../shifts.js";
import { fingerprint } from "../store.js";
import { Timeline } from "../timeline.js";
import { Effect, facts, notices, trier, verdict } from "../trial.js";
import { inPageWords } from "../words.js";
import { dataOf, guessesIn, targetOf, withWants } from "./department.js";
import { BASES, figureRows, figuresOf, latestFigures, rotaFigures } from "./figures.js";
import { cautions, comparison, fold, guesses, heading, hint, outputs, sheet, waiting } from "./parts.js";

const HANDED_ON = [
  ["summary.html", "summary.html", "Summary for the board", "One page: the decision, the cost and the risk."],
  ["wall.html", "wall.html", "Rota for the wall", "One page, to print."],
  ["report.html", "plan.html", "Full report", "The evidence, and what was assumed."],
  ["report.xlsx", "plan.xlsx", "Workbook", "Every table, for Excel."],
];

const sourceOf = ({ model, wants }) => fingerprint([model?.text, wants.period ?? ""]);
const readingOf = ({ wants }) => (wants.period ? { for: wants.period } : {});
const rotaFile = (table) => new File([table], "plan.csv");

export class PlanStep {
  static title = "The plan";
  static reachable = ({ model }) => Boolean(model);
  static stale = (state) => Boolean(state.plan?.from) && state.plan.from !== sourceOf(state);
  static summary({ plan }) {
    const figures = plan && latestFigures(plan);
    return figures ? (figures.cost == null ? `${percent(figures.share)} in time` : `${money(figures.cost, figures.currency)} a year`) : "";
  }

  #top = h("div", { class: "stack" });
  #beside = h("div", { class: "pair" });
  #below = h("div", { class: "after-shifts" });
  #outputs = h("div", { class: "outputs" });
  #effect = new Effect();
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
    await this.#adopt(journey, found, await api.fileText(found.id, "rota.csv"), { from: sourceOf(state), guessed, target: [target.get("share"), target.get("within")].filter(Boolean).join(" in ") });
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
    const edit = this.#edits.find((one) => one.shifts === shifts);
    this.#edits = this.#edits.slice(this.#edits.indexOf(edit) + 1);
    if (fault && fault.status !== 422) this.#live = null;
    this.#effect.element.hidden = false;
    this.#effect.show(tried, this.timeline.showError(fault) ? null : fault);
    if (!tried) return;
    const unchanged = sameShifts(shifts, state.plan.answer.shifts);
    const figures = unchanged ? null : rotaFigures(tried.targets[0].share, tried.year, shifts);
    if (edit && this.page.view === this) journey.change({ plan: { ...state.plan, rows: edit.rows, table: tried.files["rota.csv"], tried: figures } }, edit.gesture);
    put(this.#below, notices(tried.warnings), h("div", { class: "pair" }, tried.targets.map(targetChart)));
    this.#drawOutputs();
  }

  async draw() {
    const { page } = this;
    const { plan } = page.state;
    const title = heading("The plan, beside today's");
    if (page.busy) return [title, waiting("Working on the plan", "Rotas are being tried on simulated patients. The best is then confirmed on fresh ones.")];
    if (!plan) return [title, sheet("There is no plan yet", hint("It takes a few seconds to a few minutes."))];
    const { answer, result } = plan;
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
      this.#top, this.#beside,
      h("section", { class: "sheet trial" },
        h("div", { class: "toolbar" }, h("h2", {}, "The shifts"), h("span", { class: "hint" }, "Drag a shift or one of its ends, and see the effect at once."),
          !stale && h("span", { class: "tools" }, button("Back to the plan", reset), button("Simulate it in full", () => this.#simulateInFull()))),
        this.#effect.element, this.timeline.element, this.#below),
      cautions("Before you rely on this", result.warnings, 3),
      sheet("What it rests on", h("p", {}, `${BASES[result.basis] ?? BASES["as given"]}.`), guesses(plan.guessed ?? []),
        answer.assumptions.length > 0 && fold("All the assumptions", h("ul", {}, answer.assumptions.map((text) => h("li", {}, inPageWords(text)))))),
      sheet("Hand it on", this.#outputs),
    ];
  }

  #drawAnswer(plan) {
    const { answer } = plan;
    const figures = figuresOf(plan);
    const { today, range, currency } = figures;
    const against = (key, write) => (today?.[key] == null ? "" : Math.abs(figures[key] - today[key]) < 0.05 ? "the same as today" : `${signed(figures[key] - today[key], write)} against today`);
    const cost = figures.cost != null && { label: "Cost a year", value: money(figures.cost, currency), detail: against("cost", (amount) => money(amount, currency)) };
    put(this.#top,
      verdict(!answer.met ? "missed" : answer.concern ? "doubtful" : "met", answer.headline),
      sheet(null, facts([
        { label: "Within the target", value: percent(figures.share), detail: today ? `${points(figures.share - today.share)} against today` : "" },
        cost || { label: "Staff hours a week", value: number(figures.hours), detail: against("hours", number) },
        figures.posts != null && { label: "Whole-time posts", value: number(figures.posts, 1), detail: against("posts", (posts) => number(posts, 1)) },
        { label: "How sure", value: range ? `${number(100 * range.low)}–${number(100 * range.high)}%` : "Unchecked", detail: range ? "the real share should fall here 4 times in 5" : "no records show how far out it may be" },
      ].filter(Boolean))));
    const before = (group) => answer.today.filter(({ staff }) => staff === group);
    const after = (group) => answer.shifts.filter(({ staff }) => staff === group);
    const known = groupsOf(answer.today);
    const changed = answer.staff.filter((group) => !known.includes(group) || !sameShifts(before(group), after(group)));
    const chart = (group) => {
      const series = [{ name: "The plan", look: "area", values: onDuty(after(group)) }, known.includes(group) && { name: "Today", look: "observed", values: onDuty(before(group)) }].filter(Boolean);
      return sheet(`On duty: ${group}`, hourChart({ series, write: number, smallest: 1, said: answer.weekly ? "On the average day." : "Every day." }));
    };
    const said = (group) => {
      if (!known.includes(group)) return h("li", {}, h("b", {}, `${group}: `), `${plural(hoursAWeek(after(group)), "hour")} a week. Today's shifts are not known.`);
      const stretches = changes(before(group), after(group)).map(({ from, to, change }) => `${Math.abs(change)} ${change > 0 ? "more" : "fewer"} from ${from} to ${to}`);
      return h("li", {}, h("b", {}, `${group}: `), !changed.includes(group) ? "as today." : stretches.length ? `${stretches.join("; ")}.` : "about as many on duty, on other shifts or days.");
    };
    put(this.#beside,
      sheet("What changes", h("ul", { class: "changes" }, answer.staff.map(said)), today && comparison(["Today", "The plan"], figureRows([today, figures]))),
      changed.map(chart));
  }

  async #drawOutputs() {
    const { page } = this;
    const { plan } = page.state;
    put(this.#outputs,
      plan.tried ? h("p", { class: "notice" }, "You have changed the shifts. Press “Simulate it in full” for reports on them.") : await outputs(page, plan, HANDED_ON),
      button([h("b", {}, "The shifts"), h("small", {}, "A table, as CSV.")], () => download(`${page.journey.name}.csv`, page.state.plan.table), { class: "output", "data-focus": "table" }));
  }
}
