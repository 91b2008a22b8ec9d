// Step 1: the export, and what it says about arrivals and stays.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { button, h } from "../dom.js";
import { ReadingForm, tooBig } from "../export.js";
import { clock, day, DAYS, duration, number, percent, sum } from "../format.js";
import { pack } from "../store.js";
import { facts } from "../trial.js";
import { folderName } from "../work/kinds.js";
import { recentWork } from "../work/list.js";
import { dataOf, observedShare } from "./department.js";
import { cautions, dropZone, fileLine, fold, heading, hint, sampleFile, sheet, waiting } from "./parts.js";

/** What is kept of `fit`'s answer. */
const FIGURES = ["arrivals", "per_day", "by_hour", "stay", "period", "model", "warnings", "notes", "volume_known"];
const ROLES = { arrived: "Arrived", triaged: "Triaged", seen: "Seen", decided: "Decision to admit", left: "Left", outcome: "Outcome", type: "Type of patient" };

const PROMISES = [
  ["It learns from your records.", "An export of visits and today's rota are enough. No task times are needed."],
  ["It checks itself.", "Before it plans, it shows whether its model reproduces weeks that it has not seen."],
  ["It says how sure it is.", "You get shifts, their cost against today's, and a roster with names."],
];

export class RecordsStep {
  static title = "Your records";
  static reachable = () => true;
  static summary = ({ records }) => (records ? `${number(records.figures.per_day)} patients a day` : "");

  #edited = false;
  #failed = false;

  constructor(page) {
    this.page = page;
    const schema = page.catalogue.questions.find(({ name }) => name === "fit").export.reading;
    const edited = () => {
      this.#edited = true;
      page.complain(null);
    };
    this.columns = new ReadingForm(page.held, schema, "journey", edited, (fault) => page.complain(fault));
  }

  get next() {
    const { records } = this.page.state;
    if (this.page.held.file && (this.#edited || this.#failed)) return { label: "Read it again", act: () => this.#read() };
    if (records?.figures.model === "ward") return { label: "Count the beds", act: () => this.page.carryTo("beds", records.file) };
    return records && { label: "Next: your rota" };
  }

  async choose(file, sample = false) {
    const { page } = this;
    if (page.busy) return;
    if (tooBig(file, page.catalogue)) return page.complain(tooBig(file, page.catalogue));
    page.held.choose(file);
    await this.#read(sample);
  }

  async #read(sample = this.page.state.records?.sample && this.page.held.name === this.page.state.records.name) {
    const { page } = this;
    const { held, journey } = page;
    this.#failed = false;
    const looked = this.columns.look();
    const found = await page.answer({ question: "fit", reading: held.reading }, { file: held.file });
    await looked;
    if (journey !== page.journey) return;
    if (!found) return this.#fail();
    const { id, result } = found;
    const file = await api.fileText(id, `${result.model}.yaml`);
    const figures = Object.fromEntries(FIGURES.map((key) => [key, result[key]]));
    if (!journey.kept) journey.name = sample ? "Sample department" : folderName(held.name.replace(/(\.\w{2,7})+$/, ""));
    page.files.set(id, held.file);
    this.#edited = false;
    figures.share = result.model === "department" ? observedShare(await dataOf(file)) : null;
    journey.change({ records: { id, name: held.name, reading: pack(held.choices), figures, file, sample } });
    await page.draw();
  }

  async #fail() {
    const { fault } = this.page;
    this.#failed = Boolean(fault);
    if (!fault) this.page.followRecords();
    await this.page.draw();
    this.page.complain(fault);
  }

  showError(fault) {
    return this.columns.showError(fault?.input === "export" ? fault : null);
  }

  async draw() {
    const { held, state, busy } = this.page;
    if (busy) return [heading("Your records"), waiting(`Reading ${held.name}`, "Its rows stay on this computer, and are deleted once they have been read.")];
    const line = held.name && fileLine(held.name, state.records?.sample && !this.#failed ? "Made up, to show how this works." : held.file ? "" : "Its rows are not kept, only these totals.", "Choose another export…", (file) => this.choose(file));
    if (this.#failed) return [heading("Your records", "The export could not be read as it stands. The message below says why."), line, sheet("How to read it", this.columns.draw())];
    if (!state.records) return this.#welcome();
    return [heading("Your records", "This is what was read. If it looks like your department, go on."), line, this.#picture(state.records.figures), await this.#how()];
  }

  async #welcome() {
    const { page } = this;
    const sample = button("Try it with sample data", () => this.choose(sampleFile(page.catalogue, "attendances"), true));
    return [
      h("div", { class: "welcome" },
        h("div", {},
          h("h1", { tabindex: -1 }, "How many staff do you need, and when?"),
          h("ul", { class: "promises" }, PROMISES.map(([lead, rest]) => h("li", {}, h("b", {}, lead), " ", rest))),
          hint("No export, or another question, such as beds or clinics? ", h("a", { href: "#staff" }, "Use the forms"), ".")),
        dropZone("Drop your export of visits here", "CSV, Excel or Parquet, with a row for each visit: when the patient came, was seen and left. Three months or more is best.",
          "Choose an export…", (file) => this.choose(file), sample)),
      !page.journey.kept && (await recentWork()),
    ];
  }

  #picture({ arrivals, per_day, by_hour, stay, share, period, model, warnings, notes }) {
    const daily = Array.from({ length: 24 }, (_, hour) => sum(DAYS.map((_, at) => by_hour[24 * at + hour])) / 7);
    const weekly = DAYS.map((_, at) => sum(by_hour.slice(24 * at, 24 * at + 24)));
    const [peak, busiest] = [daily, weekly].map((values) => values.indexOf(Math.max(...values)));
    const bars = (values) => [{ look: "bars", values }];
    const write = (value) => number(value, 1);
    return [
      model === "ward" && h("p", { class: "notice" }, "These stays last days, so they look like a ward's. The question for a ward is how many beds it needs."),
      sheet(null, facts([
        { label: "Visits", value: number(arrivals), detail: period ? `${day(period[0])} to ${day(period[1])}` : "" },
        { label: "Patients a day", value: number(per_day), detail: "on average" },
        share && stay && percent(share) !== percent(stay.within_4h)
          ? { label: "Seen, and left within 4 hours", value: percent(share), detail: `${percent(stay.within_4h)} with those who left unseen` }
          : { label: "Left within 4 hours", value: stay ? percent(stay.within_4h) : "Unknown", detail: stay ? "as recorded" : "the export has no times of leaving" },
        ...(stay ? [{ label: "Typical stay", value: duration(stay.median), detail: `1 in 10 stay over ${duration(stay.percentile_90)}` }] : []),
      ])),
      h("div", { class: "pair" },
        sheet("Arrivals in each hour", hourChart({ series: bars(daily), write, said: `Busiest from ${clock(peak)} to ${clock(peak + 1)}, with ${write(daily[peak])} on average.` })),
        sheet("Arrivals on each day", hourChart({ series: bars(weekly), write, weekly: true, said: `Busiest on ${DAYS[busiest]}, with ${number(weekly[busiest])} on average.` }))),
      cautions("Worth knowing", [...warnings, ...notes]),
    ];
  }

  async #how() {
    const { held } = this.page;
    if (held.file && !held.found) await this.columns.look();
    if (!held.found) return null;
    const used = Object.entries(ROLES).map(([key, label]) => [label, held.choices.get(key) ?? held.found.guessed[key]]).filter(([, column]) => column && column !== "none");
    return sheet("Columns used",
      h("dl", { class: "columns" }, used.map(([label, column]) => h("div", {}, h("dt", {}, label), h("dd", {}, column)))),
      fold("Change the columns, or choose rows and dates", this.columns.draw()));
  }
}
