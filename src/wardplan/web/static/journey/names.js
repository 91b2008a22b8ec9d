// Step 6: the team, their roster, and moves by hand with any broken rule shown at once.

import * as api from "../api.js";
import { button, h, keepingFocus, put, select, switcher } from "../dom.js";
import { asList } from "../form/controls.js";
import { daysAfter, daysBetween, plural, shortDay, sum } from "../format.js";
import { Run } from "../run.js";
import { groupsOf, shiftsKey, shiftsOf } from "../shifts.js";
import { fingerprint } from "../store.js";
import { latestOnly } from "../latest.js";
import { verdict } from "../trial.js";
import { moved, RosterGrid } from "./grid.js";
import { assumed, cautions, dropZone, fileLine, fold, heading, hint, outputs, sampleFile, sheet, waiting } from "./parts.js";
import { TableChoice } from "./table.js";

const SAMPLE_FROM = "2027-02-01";
const HANDED_ON = [
  ["report.xlsx", "roster.xlsx", "Workbook", "People by date, to print or edit."],
  ["calendars.zip", "calendars.zip", "Calendars", "One for each person's phone."],
  ["report.html", "roster.html", "Full report", "Fairness, gaps and the rules applied."],
  ["roster.csv", "roster.csv", "The shifts", "A row for each, as CSV."],
];

const sourceOf = ({ plan }) => fingerprint(shiftsKey(shiftsOf(plan?.rows ?? [])));
const groupKey = (name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "").replace(/s$/, "");
const inGroup = (person, group) => !asList(person.staff).length || asList(person.staff).some((own) => groupKey(own) === groupKey(group));
const quoted = (cell) => `"${String(cell).replaceAll('"', '""')}"`;
const COLUMNS = ["person", "date", "staff", "start", "hours"];

/** Values as a file holds them: every one as text, and mappings in order. */
const asData = (value) =>
  Array.isArray(value) ? value.map(asData) : typeof value === "object" ? new Map(Object.entries(value).filter(([, item]) => item != null).map(([key, item]) => [key, asData(item)])) : String(value);

function nextMonday() {
  const today = new Date();
  return daysAfter(today.toISOString(), 8 - (today.getUTCDay() || 7));
}

export class NamesStep {
  static title = "Names";
  static reachable = ({ plan }) => Boolean(plan);
  static summary = ({ roster }) => (roster ? plural(roster.result.people.length, "person", "people") : "");
  static stale = (state) => Boolean(state.roster) && state.roster.from !== sourceOf(state);

  #said = h("p", { class: "hint", role: "status" });
  #verdict = h("div", { class: "outcome", "aria-live": "polite" });
  #tools = h("div", { class: "toolbar" });
  #outputs = h("div", { class: "outputs" });
  #gaps = h("div");
  #firstShown = 0;

  constructor(page) {
    const { roster, plan, records } = page.state;
    const ahead = plan.result.forecast?.from > nextMonday() ? plan.result.forecast.from : nextMonday();
    this.page = page;
    this.team = roster?.team;
    this.usual = { from: records?.sample ? SAMPLE_FROM : ahead, weeks: "4", preset: "UK working time", ...roster?.usual };
    this.chosen = roster?.chosen ?? {};
    this.table = new TableChoice(page, (file, choices) => this.#read(file, choices));
    this.grid = new RosterGrid((shift, person) => this.#move(shift, person), (text) => this.#say(text));
    this.check = latestOnly(() => this.#check());
  }

  get #due() {
    const { roster } = this.page.state;
    return this.team && (!roster || NamesStep.stale(this.page.state) || this.team !== roster.team || this.chosen !== roster.chosen);
  }

  get next() {
    return this.#due ? { label: this.page.state.roster ? "Make the roster again" : "Make the roster", act: () => this.#make() } : null;
  }

  arrive() {
    if (!this.team && this.page.state.records?.sample) this.table.choose(sampleFile(this.page.catalogue, "team"));
  }

  async #read(file, choices) {
    this.team = { name: file.name, ...(await api.team(file, choices)) };
    await this.#make();
  }

  /** The plan's groups, less any with nobody in the team. */
  get #groups() {
    const all = groupsOf(shiftsOf(this.page.state.plan.rows));
    const staffed = all.filter((group) => this.team.people.some((person) => inGroup(person, group)));
    return staffed.length ? staffed : all;
  }

  /** A roster file that stands alone, with the plan's shifts and the team in it. */
  async #file() {
    const { from, weeks, preset } = { ...this.usual, ...this.chosen };
    const shifts = shiftsOf(this.page.state.plan.rows);
    const rota = Object.fromEntries(groupsOf(shifts).map((group) => [group, shifts.filter(({ staff }) => staff === group).map(({ staff, ...shift }) => shift)]));
    const data = asData({ name: this.page.journey.name, from, weeks, rota, groups: this.#groups, team: this.team.people });
    const { roster } = this.page.state;
    const before = roster && (await api.check("roster", roster.text)).data;
    for (const [key, value] of before ?? []) if (!data.has(key)) data.set(key, value);
    data.set("rules", new Map(data.get("rules")).set("preset", preset));
    return (await api.check("roster", roster?.text ?? "format: 1\n", data)).text;
  }

  async #make() {
    const { page, team, chosen, usual } = this;
    const { journey, state } = page;
    const text = await this.#file().catch((fault) => page.complain(fault));
    const found = text && (await page.answer({ question: "roster", inputs: { roster: text } }));
    if (!found) return;
    journey.change({ roster: { ...found, text, team, chosen, usual, from: sourceOf(state) } });
    await page.draw();
  }

  #move(shift, person) {
    this.assignments = moved(this.assignments, shift, person);
    this.#drawGrid();
    this.#verdict.setAttribute("aria-busy", "true");
    this.check().then(() => this.#verdict.setAttribute("aria-busy", "false"));
  }

  async #check() {
    const { page, assignments } = this;
    const { journey } = page;
    const { roster } = journey.state;
    const table = [COLUMNS, ...assignments.map((shift) => COLUMNS.map((key) => quoted(shift[key])))].join("\n");
    const found = await new Run(null).toEnd({ question: "roster", inputs: { roster: roster.text } }, { check: new File([table], "roster.csv") }).catch((fault) => page.complain(fault));
    if (journey.state.roster !== roster) return;
    if (found) journey.change({ roster: { ...roster, ...found } });
    if (assignments === this.assignments) await this.#drawAnswer();
  }

  #say(text) {
    this.#said.textContent = text || "To move a shift, choose it and then somebody else on that date, or drag it. Two shifts swap.";
  }

  async draw() {
    const { page, team } = this;
    const { roster } = page.state;
    const title = heading("Names on the shifts", "Nights, weekends and hours are shared fairly, within the rules of working time.");
    const choose = (file) => this.table.choose(file);
    if (page.busy) return [title, waiting("Putting names to the shifts", "No rule is broken: a shift that nobody may work is left as a gap.")];
    if (!team)
      return [title, dropZone("Drop your team here", "CSV or Excel, with a row for each person: their name and staff group, and if you have them their hours a week, leave and days that they would like off.",
        "Choose a team…", choose, button("Use a sample team", () => choose(sampleFile(page.catalogue, "team")))), this.table.draw(), this.#drawSettings()];
    const left = groupsOf(shiftsOf(page.state.plan.rows)).filter((group) => !this.#groups.includes(group));
    if (roster) await this.#drawAnswer();
    return [
      title,
      fileLine(team.name, plural(team.people.length, "person", "people"), "Choose another team…", choose), this.table.draw(), this.#drawSettings(),
      NamesStep.stale(page.state) && h("p", { class: "notice" }, "The plan has changed since this roster was made. Make it again to bring it up to date."),
      roster && [
        h("section", { class: "sheet" }, this.#verdict, this.#tools, this.grid.element, this.#gaps),
        cautions("Worth knowing", [...left.map((group) => `Nobody in the team is in the group ${group}, so its shifts are not rostered.`), ...team.notes, ...roster.result.warnings]),
        sheet("Hand it on", this.#outputs, fold("The rules that were applied", h("ul", {}, roster.result.rules.map(({ text }) => h("li", {}, text))))),
      ],
    ];
  }

  #drawSettings() {
    const values = { ...this.usual, ...this.chosen };
    const presets = this.page.catalogue.schemas.roster.$defs.Rules.properties.preset.anyOf[0].enum;
    const field = (key, label, control, help) => {
      const mark = assumed("Suggested");
      mark.hidden = key in this.chosen;
      const set = (value) => {
        [this.chosen, mark.hidden] = [{ ...this.chosen, [key]: value }, true];
        this.page.drawFrame();
      };
      return h("div", { class: "field" }, h("span", { class: "caption" }, label, " ", mark), control(set, { "aria-label": label, "data-focus": key }), help && hint(help));
    };
    const box = (key, more) => (set, attributes) => h("input", { value: values[key], oninput: ({ target }) => set(target.value), ...more, ...attributes });
    return sheet(null, h("div", { class: "fields three" },
      field("from", "First day", box("from", { type: "date" })),
      field("weeks", "Weeks", box("weeks", { type: "number", min: 1 })),
      field("preset", "Rules", (set, attributes) => select(presets.map((name) => [name, name]), values.preset, set, attributes), "A starting point, not legal advice.")));
  }

  async #drawAnswer() {
    const { page } = this;
    const { roster } = page.state;
    const { broken, assignments, gaps } = roster.result;
    const rule = ({ person, date, text }) => h("li", {}, h("b", {}, `${person}${date ? `, ${shortDay(date)}` : ""}: `), text);
    this.assignments = assignments;
    put(this.#verdict, verdict(broken.length ? "missed" : gaps.length ? "doubtful" : "met", roster.answer.headline), broken.length > 0 && h("ul", { class: "broken-rules", tabindex: 0, "aria-label": "Broken rules" }, broken.map(rule)));
    const gap = ({ date, staff, start, cause }) => h("li", {}, h("b", {}, `${shortDay(date)}, ${staff} at ${start}: `), cause);
    put(this.#gaps, gaps.length > 0 && fold("Why those shifts are not covered", h("ul", {}, gaps.map(gap))));
    this.#say(null);
    this.#drawGrid();
    put(this.#outputs, await outputs(page, roster, HANDED_ON));
  }

  #drawGrid() {
    const { result, team } = this.page.state.roster;
    const groups = groupsOf([...result.assignments, ...result.gaps]);
    const staff = (this.staff = groups.includes(this.staff) ? this.staff : groups[0]);
    const days = daysBetween(result.from, result.to) + 1;
    const shown = innerWidth < 1100 ? 7 : 14;
    const first = this.#firstShown < days ? this.#firstShown : 0;
    const dates = Array.from({ length: Math.min(shown, days - first) }, (_, at) => daysAfter(result.from, first + at));
    const people = result.people.map((totals) => ({ ...team.people.find(({ name }) => name === totals.name), ...totals }));
    const withGaps = (group) => {
      const missing = sum(result.gaps.filter((gap) => gap.staff === group).map((gap) => gap.missing));
      return missing ? `${group}: ${plural(missing, "gap")}` : group;
    };
    const turn = (text, by) => {
      const within = first + by >= 0 && first + by < days;
      return button(text, () => within && ((this.#firstShown = first + by), this.#drawGrid()), { "aria-disabled": String(!within), "data-focus": text });
    };
    keepingFocus(this.#tools, () => put(this.#tools,
      groups.length > 1 && switcher("Staff group", groups.map((group) => [group, withGaps(group)]), staff, (group) => ((this.staff = group), this.#drawGrid()), "pills"),
      this.#said, days > shown && h("span", { class: "tools" }, turn("Earlier", -shown), turn("Later", shown))));
    this.grid.show({ ...result, assignments: this.assignments, dates, staff, people: people.filter((person) => !staff || inGroup(person, staff)) });
  }
}
