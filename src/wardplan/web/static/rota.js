// Changing a shift of the recommended rota, and seeing at once what that does.

import * as api from "./api.js";
import { hourChart } from "./chart.js";
import { button, download, h, iconButton, keepingFocus, put, select } from "./dom.js";
import { annotate } from "./form/annotate.js";
import { clock } from "./form/hourly.js";
import { DAYS } from "./form/layout.js";
import { recall, remember } from "./store.js";

const HOURS = Array.from({ length: 24 }, (_, hour) => clock(hour));
const MARKS = { met: "✓", missed: "✕", "too close to call": "?" };

/** A row for each start and length of a group, with the people on each day of the cycle. */
function rowsOf({ shifts, weekly }) {
  const rows = new Map();
  for (const { staff, start, hours, count, day } of shifts) {
    const key = JSON.stringify([staff, start, hours]);
    if (!rows.has(key)) rows.set(key, { staff, start, hours, people: Array(weekly ? 7 : 1).fill(0) });
    const row = rows.get(key);
    row.people = row.people.map((people, at) => people + (!day || DAYS[at] === day ? count : 0));
  }
  const ordered = [...rows.values()].sort((a, b) => a.start.localeCompare(b.start));
  return ordered.map((row) => ({ ...row, was: JSON.stringify([row.start, row.hours, row.people]) }));
}

export class RotaEditor {
  #table = h("div", { class: "scroll" });
  #figures = h("div", { class: "figures" });
  #charts = h("div");
  #fault = h("p", { class: "fault", role: "alert", hidden: true });
  #panel = h("div", { class: "outcome" }, this.#fault, h("div", { "aria-live": "polite" }, this.#figures), this.#charts);
  /** For each row, its boxes: the hours, then the people on each day. */
  #boxes = new WeakMap();
  #note = null;
  #busy = false;
  #edits = 0;

  /** `simulate(text)` opens a department file in the question that simulates it in full. */
  constructor(run, simulate) {
    const saved = recall("rota");
    Object.assign(this, { run, weekly: run.answer.weekly, rows: saved?.id === run.id ? saved.rows : rowsOf(run.answer) });
    const reset = () => this.#restructure(rowsOf(run.answer));
    const use = (name, act) => () =>
      api.trial(run.id, this.#shifts(), [name]).then(({ files }) => act(files[name]), (fault) => this.#show(null, fault));
    this.element = h("div", {},
      h("div", { class: "toolbar" },
        h("span", { class: "hint" }, "Change a start, a length or the number of people."),
        h("span", { class: "tools" },
          button("Back to recommended", reset),
          button("Simulate it in full", use("department.yaml", simulate)),
          button("Download this rota", use("rota.csv", (text) => download("rota.csv", text))))),
      h("div", { class: this.weekly ? "trial weekly" : "trial" }, this.#table, this.#panel));
    this.#drawTable();
    this.#try();
  }

  /** The row and the day of each shift that somebody works. */
  #worked() {
    return this.rows.flatMap((row) => row.people.map((count, day) => ({ row, day, count }))).filter(({ count }) => count !== 0);
  }

  #shifts() {
    return this.#worked().map(({ row: { staff, start, hours }, day, count }) => ({ staff, start, hours, count, ...(this.weekly && { day: DAYS[day] }) }));
  }

  #restructure(rows, focus) {
    this.rows = rows;
    keepingFocus(this.#table, () => this.#drawTable());
    if (focus) this.#table.querySelector(`[data-focus="${focus}"]`)?.focus();
    this.#try();
  }

  #drawTable() {
    const days = this.weekly ? DAYS.map((day) => day.slice(0, 3)) : ["People"];
    const group = (staff, place) => {
      const add = () => this.#restructure([...this.rows, { staff, start: "08:00", hours: 8, people: days.map(() => 1) }], `start ${this.rows.length}`);
      const title = h("tr", { class: "group" },
        h("th", { scope: "rowgroup", colspan: days.length + 2 }, staff),
        h("td", { colspan: 2, class: "actions" }, button("+ Add a shift", add, { class: "link", "aria-label": `Add a shift for ${staff}`, "data-focus": `add ${place}` })));
      return h("tbody", {}, title, this.rows.filter((row) => row.staff === staff).map((row, at) => this.#drawRow(row, at, place)));
    };
    const heads = ["Starts", "Hours", ...days, "Across the day"].map((text) => h("th", { scope: "col" }, text));
    put(this.#table, h("table", { class: "rota" }, h("thead", {}, h("tr", {}, heads, h("td"))), this.run.answer.staff.map(group)));
  }

  #drawRow(row, at, place) {
    const name = `${row.staff}, shift ${at + 1}`;
    const strip = h("span", { class: "strip", "aria-hidden": "true" }, h("i"), h("i"));
    const refresh = () => {
      const [start, end] = [parseInt(row.start, 10), parseInt(row.start, 10) + Number(row.hours)];
      [[start, Math.min(end, 24)], [0, Math.max(end - 24, 0)]].forEach(([from, to], part) =>
        Object.assign(strip.children[part].style, { left: `${from / 0.24}%`, width: `${(to - from) / 0.24}%` }));
      line.classList.toggle("edited", row.was !== JSON.stringify([row.start, row.hours, row.people]));
    };
    const change = (apply) => (value) => {
      apply(value);
      refresh();
      this.#try();
    };
    const number = (label, value, min, max, apply) =>
      h("td", {}, h("input", { type: "number", required: true, value, min, max, "aria-label": `${label}, ${name}`, oninput: ({ target }) => change(apply)(target.value && Number(target.value)) }));
    const starts = select(HOURS.map((hour) => [hour, hour]), row.start, change((value) => (row.start = value)), { "aria-label": `Start, ${name}`, "data-focus": `start ${this.rows.indexOf(row)}` });
    const remove = () => this.#restructure(this.rows.filter((other) => other !== row), `add ${place}`);
    const line = h("tr", {},
      h("td", {}, starts),
      number("Hours", row.hours, 1, 24, (value) => (row.hours = value)),
      row.people.map((count, day) => number(this.weekly ? `People on ${DAYS[day]}` : "People", count, 0, null, (value) => (row.people[day] = value))),
      h("td", { class: "span" }, strip),
      h("td", { class: "actions" }, iconButton("✕", `Remove ${name}`, remove)));
    this.#boxes.set(row, line.querySelectorAll("input"));
    refresh();
    return line;
  }

  /** One request at a time: edits made meanwhile are sent together when it returns. */
  async #try() {
    remember("rota", { id: this.run.id, rows: this.rows });
    this.#edits++;
    if (this.#busy) return;
    this.#busy = true;
    this.#panel.setAttribute("aria-busy", "true");
    let edits, tried, fault;
    while (edits !== this.#edits) {
      edits = this.#edits;
      [tried, fault] = await api.trial(this.run.id, this.#shifts()).then((found) => [found], (error) => [null, error]);
    }
    this.#busy = false;
    this.#show(tried, fault);
    this.#panel.setAttribute("aria-busy", "false");
  }

  #show(tried, fault) {
    this.#note?.remove();
    const shift = this.#worked()[fault?.path?.[0]];
    const box = shift && this.#boxes.get(shift.row)[fault.path[1] === "count" ? shift.day + 1 : 0];
    this.#note = box ? annotate(box.parentElement, [box], box.value ? fault.message : "Give a number.") : null;
    put(this.#fault, fault?.message).hidden = !fault || Boolean(box);
    this.#panel.classList.toggle("stale", !tried);
    if (!tried) return;
    const fact = ({ label, value, detail }) => h("div", {}, h("dt", {}, label), h("dd", {}, h("b", {}, value), h("small", {}, detail)));
    put(this.#figures,
      h("p", { class: "verdict", "data-verdict": tried.verdict }, h("span", { "aria-hidden": "true" }, MARKS[tried.verdict]), tried.headline),
      h("dl", { class: "facts" }, tried.facts.map(fact)),
      tried.warnings.length > 0 && h("ul", { class: "notice" }, tried.warnings.map((warning) => h("li", {}, warning))));
    put(this.#charts, tried.targets.map(hourChart),
      h("p", { class: "hint" }, `Both rotas ran on the same ${tried.patients.toLocaleString("en-GB")} simulated patients. Before you adopt a change, simulate it in full.`));
  }
}
