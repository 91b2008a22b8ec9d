// Step 2: today's rota, from a table or drawn, and the wages.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { button, h, iconButton, put } from "../dom.js";
import { annotate } from "../form/annotate.js";
import { day, DAYS, number, plural, sum } from "../format.js";
import { groupsOf, hoursAWeek, isWeekly, onDuty, rowsOf, sameShifts, shiftsOf } from "../shifts.js";
import { Timeline } from "../timeline.js";
import { latestOnly } from "../latest.js";
import { withWants } from "./department.js";
import { useExample } from "./match.js";
import { cautions, dropZone, fileLine, heading, hint, sampleFile, sheet } from "./parts.js";
import { TableChoice } from "./table.js";

const BLANK = { name: null, table: null, shifts: [], groups: ["doctor"], wages: {}, dates: null, notes: [] };

export class TodayStep {
  static title = "Your rota";
  static reachable = ({ records }) => records?.figures.model === "department";
  static summary = ({ today }) => (today?.shifts.length ? `${number(hoursAWeek(today.shifts))} hours a week` : "");

  #charts = h("div", { class: "pair" });
  #wageBoxes = new Map();
  #note = null;
  #faulty = false;
  #pending = Promise.resolve();

  constructor(page) {
    this.page = page;
    this.#take(page.state.today);
    this.table = new TableChoice(page, (file, choices) => this.#read(file, choices));
    this.keep = latestOnly((gesture) => this.#keep(gesture));
  }

  /** What is on screen. It joins the journey's state only once the server has checked it. */
  #take(today) {
    this.today = today;
    this.weekly = Boolean(today && isWeekly(today.shifts));
    this.rows = today && rowsOf(today.shifts, this.weekly);
  }

  get next() {
    if (!this.today) return null;
    const blocked = this.#faulty ? "Mend the rota first." : !shiftsOf(this.rows).length && "Add a shift first.";
    return { label: "Next: check the model", blocked, act: () => this.#pending.then(() => this.#faulty || this.page.go(2).then(() => this.page.view.bringUpToDate?.())) };
  }

  arrive() {
    if (!this.today && this.page.state.records.sample) this.table.choose(sampleFile(this.page.catalogue, "rota"));
  }

  async #read(file, choices) {
    const { page } = this;
    const read = await api.rota(file, choices);
    const groups = groupsOf(read.shifts);
    const known = { ...page.state.today?.wages, ...read.wages };
    const wages = Object.fromEntries(groups.filter((group) => Object.hasOwn(known, group)).map((group) => [group, known[group]]));
    await this.#commit({ ...read, name: file.name, groups, wages }, null);
    this.#take(page.state.today);
    this.#faulty = false;
  }

  /** Wages do not bear on the fit, so a model takes new ones as it is. */
  async #commit(today, gesture) {
    const { journey } = this.page;
    const { model } = journey.state;
    const repriced = model && JSON.stringify(today.wages) !== JSON.stringify(journey.state.today?.wages);
    journey.change({ today, ...(repriced && { model: { ...model, text: await withWants(model.text, { wages: today.wages }) } }) }, gesture);
  }

  async #keep(gesture) {
    const { today, page } = this;
    const shifts = shiftsOf(this.rows);
    const wages = Object.fromEntries(Object.entries(today.wages).filter(([group, wage]) => wage && today.groups.includes(group)));
    let fault = null;
    try {
      const read = shifts.length ? await api.rotaTable(shifts, wages) : { shifts, table: null };
      // A rota with dates is replayed as it was worked, so its own table stays until a shift is changed.
      const same = today.dates && sameShifts(read.shifts, today.shifts);
      if (!same) this.today = { ...this.today, table: read.table, shifts: read.shifts, dates: null, notes: [] };
      await this.#commit(this.today, gesture);
      this.#drawCharts();
    } catch (error) {
      fault = error;
    }
    this.#faulty = Boolean(fault);
    page.complain(fault);
  }

  #edit(changes, gesture, redraw = false) {
    const { rows = this.rows, ...rest } = changes;
    [this.rows, this.today] = [rows, { ...this.today, ...rest }];
    this.#pending = this.keep(gesture);
    return redraw && this.page.draw();
  }

  showError(fault) {
    this.#note?.remove();
    const box = fault?.path?.[0] === "wages" && this.#wageBoxes.get(fault.path[1]);
    this.#note = box ? annotate(box.closest("th"), [box], fault.message) : null;
    this.timeline?.showError(fault);
  }

  draw() {
    const { today, page } = this;
    const choose = (file) => this.table.choose(file);
    if (!today) {
      const start = () => (this.#take(BLANK), page.draw());
      return [
        heading("Your rota", "The shifts that were worked while these records were made. They tell the model how fast your staff work."),
        dropZone("Drop today's rota here", "CSV or Excel: a row for each shift with its staff group, start, end and number of people, or a dated export from your rostering system. Names are left behind.",
          "Choose a rota…", choose, button("Draw it instead", start)),
        this.table.draw(),
        hint("No rota to hand? You can ", button("go on with an example's staff and task times", () => useExample(page), { class: "link inline" }), ". The plan will be marked as assumed."),
      ];
    }
    const detail = today.dates ? `The typical week of ${day(today.dates[0])} to ${day(today.dates[1])}.` : "";
    this.timeline = new Timeline(this.rows, (rows, gesture) => this.#edit({ rows }, gesture), { groups: today.groups, weekly: this.weekly, heading: (group) => this.#drawGroup(group) });
    this.#drawCharts();
    return [
      heading("Your rota", "Check the shifts, and give each group's wage with its currency. Drag a shift, or one of its ends, to change it."),
      fileLine(today.name ?? "Drawn here", detail, today.name ? "Choose another rota…" : "Choose a rota…", choose),
      this.table.draw(),
      cautions("Worth knowing", today.notes ?? []),
      sheet(null, this.timeline.element, h("p", { class: "adders" }, this.#adder(), this.#dayToggle())),
      this.#charts,
    ];
  }

  #adder() {
    const add = () => {
      const { groups } = this.today;
      this.#edit({ groups: [...groups, ["nurse", ...groups.map((_, at) => `group ${groups.length + at}`), "group"].find((name) => !groups.includes(name))] }, null, true);
    };
    return button("+ Add a staff group", add, { class: "link", "data-focus": "add group" });
  }

  #dayToggle() {
    const toggle = () => {
      this.weekly = !this.weekly;
      this.#edit({ rows: this.rows.map((row) => ({ ...row, people: Array(this.weekly ? 7 : 1).fill(row.people[0]) })) }, null, true);
    };
    return button(this.weekly ? "Use Monday's numbers for every day" : "Give each day its own numbers", toggle, { class: "link", "data-focus": "days" });
  }

  #drawGroup(group) {
    const place = this.today.groups.indexOf(group);
    const rename = ({ target }) => {
      const [name, { groups, wages }] = [target.value.trim(), this.today];
      if (!name || groups.includes(name)) return void (target.value = group);
      const rows = this.rows.map((row) => (row.staff === group ? { ...row, staff: name } : row));
      // Later, so that the keyboard has reached its next box and is given back to it.
      setTimeout(() => this.#edit({ rows, groups: groups.with(place, name), wages: { ...wages, [name]: wages[group] } }, null, true));
    };
    const remove = () => this.#edit({ rows: this.rows.filter(({ staff }) => staff !== group), groups: this.today.groups.toSpliced(place, 1) }, null, true);
    const oninput = ({ target }) => this.#edit({ wages: { ...this.today.wages, [group]: target.value.trim() } }, target);
    const wage = h("input", { type: "text", value: this.today.wages[group] ?? "", placeholder: "e.g. £45", "aria-label": `Wage an hour, ${group}`, "data-focus": `wage ${place}`, oninput });
    this.#wageBoxes.set(group, wage);
    return h("span", { class: "group-head" },
      h("input", { type: "text", class: "name", value: group, "aria-label": `Name of staff group, ${group}`, "data-focus": `group ${place}`, onchange: rename }),
      h("label", {}, "Wage an hour ", wage),
      this.today.groups.length > 1 && iconButton("✕", `Remove the group ${group}`, remove));
  }

  #drawCharts() {
    const { shifts, groups } = this.today;
    const { by_hour } = this.page.state.records.figures;
    const arrivals = Array.from({ length: 24 }, (_, hour) => sum(DAYS.map((_, at) => by_hour[24 * at + hour])));
    const chart = (group) => {
      const own = shifts.filter(({ staff }) => staff === group);
      const people = onDuty(own);
      const scale = sum(people) / people.length / (sum(arrivals) / 24);
      const series = [{ name: "On duty", look: "area", values: people }, { name: "The shape of arrivals", look: "recommended", values: arrivals.map((count) => count * scale) }];
      const said = `${plural(hoursAWeek(own), "hour")} a week${isWeekly(own) ? ". This is the average day" : ""}.`;
      return own.length > 0 && sheet(`On duty: ${group}`, hourChart({ series, said, write: number, smallest: 1 }));
    };
    put(this.#charts, groups.map(chart));
  }
}
