// Lists and named things, as tables or cards whose rows can be added, moved and removed.

import { button, h, iconButton } from "../dom.js";
import { capital } from "../format.js";
import { entries } from "../store.js";
import { asList, textOnly } from "./controls.js";
import { control, fieldOf, fields, fieldSet, keysOf, summaryOf } from "./fields.js";
import { aim, AIMS } from "./forms-of.js";
import { hourly, isHourly } from "./hourly.js";
import { CARDS, NOUNS, SPELT_OUT, VALUES } from "./layout.js";

const ORDERED = ["Step", "Goal", "Admissions"];
const NESTED = ["together", "steps"];

/** A list or a mapping as [key, value] pairs, so that both are edited alike. */
class Rows {
  constructor(field, item) {
    const named = field.schema.type === "object";
    Object.assign(this, field, { item, named, noun: item.model === "Shift" ? "shift" : (NOUNS[field.ref.key] ?? "row") });
    this.refs = this.pairs().map(([key]) => field.ref.at(key, { named, blank: item.properties ? new Map() : null, read: SPELT_OUT[item.model] }));
  }

  pairs() {
    return this.named ? entries(this.ref.get()) : [...(this.ref.get() ?? []).entries()];
  }

  save(pairs, focusAt, mark) {
    const write = () => this.ref.set(this.named ? new Map(pairs) : pairs.map(([, value]) => value));
    const key = this.named ? pairs[focusAt]?.[0] : Math.min(focusAt, pairs.length - 1);
    this.form.restructure(write, [...this.ref.path(), key], mark);
  }

  add(value = this.item.properties ? new Map() : null) {
    const pairs = this.pairs();
    let name = `new ${this.noun}`;
    for (let copy = 2; pairs.some(([key]) => key === name); copy++) name = `new ${this.noun} ${copy}`;
    this.save([...pairs, [name, value]], pairs.length, this.named ? "name" : null);
  }

  buttons(at) {
    const ref = this.refs[at];
    const move = (step) => () => {
      const pairs = this.pairs();
      this.save(pairs.with(at, pairs[at + step]).with(at + step, pairs[at]), at + step, step);
    };
    const action = (icon, label, act, attributes) => this.form.labelled(iconButton(icon, label, act, attributes), ref, label);
    return [
      ORDERED.includes(this.item.model) && [
        action("↑", "Move up", move(-1), { disabled: at === 0, "data-mark": -1 }),
        action("↓", "Move down", move(1), { disabled: at === this.refs.length - 1, "data-mark": 1 }),
      ],
      action("✕", "Remove", () => this.#remove(at)),
    ];
  }

  #remove(at) {
    const name = this.named ? `“${this.refs[at].key}”` : `the ${this.noun}`;
    this.form.removed = { from: JSON.stringify(this.ref.path()), name, before: this.form.root.get() };
    this.save(this.pairs().toSpliced(at, 1), Math.max(at - 1, 0));
  }

  /** A button that puts back what was just removed from these rows. The next change withdraws it. */
  undoButton() {
    const { form } = this;
    const { removed } = form;
    if (removed?.from !== JSON.stringify(this.ref.path())) return null;
    removed.after ??= form.root.get();
    const undo = button(`Put back ${removed.name}`, () => form.restructure(() => form.root.set(removed.before), this.ref.path()));
    form.watch(() => (undo.hidden = form.root.get() !== removed.after));
    return undo;
  }

  /** A name is taken up as it is typed, except while it is blank or another row's. */
  nameBox(ref) {
    const oninput = () => {
      const name = input.value.trim();
      const clash = name !== ref.key && this.pairs().some(([key]) => key === name);
      this.form.hold(input, !name ? "A name is needed." : clash ? "Another row has this name." : "");
      if (name && !clash && name !== ref.key) this.form.rename(ref, name);
    };
    const input = h("input", { type: "text", class: "prose name", "data-mark": "name", value: ref.key, oninput, autocomplete: "off" });
    return this.form.labelled(input, ref, `Name of ${this.noun}`);
  }
}

export function collection(field, item) {
  const rows = new Rows(field, item);
  const adder = (label, value) => field.form.labelled(button(`+ ${label}`, () => rows.add(value), { class: "link" }), field.ref, label);
  const groups = item.model === "Step" && [
    adder("Add tasks side by side", new Map([["together", [new Map(), new Map()]]])),
    adder("Add tasks in a room", new Map([["steps", [new Map()]]])),
  ];
  const body = rows.refs.length > 0 && (CARDS.includes(item.model) ? rows.refs.map((_, at) => card(rows, at)) : table(rows));
  return h("div", { class: "collection" }, body, h("p", { class: "adders" }, adder(`Add a ${rows.noun}`), groups, rows.undoButton()));
}

const fits = (ref) => ref.get() === undefined || ref.get() instanceof Map;

function card(rows, at) {
  const { form, item } = rows;
  const ref = rows.refs[at];
  const name = h("div", { class: "field" }, h("span", { class: "caption" }, capital(rows.noun)), rows.nameBox(ref));
  const body = fits(ref) ? fields(form, ref, item, name) : [name, textOnly({ form, ref, label: rows.noun })];
  return form.place(ref, h("div", { class: "card" }, body, h("span", { class: "actions" }, rows.buttons(at))));
}

function table(rows) {
  const { form, item, named } = rows;
  const nowhere = rows.ref.at(named ? "" : -1);
  const columns = item.properties ? keysOf(form, nowhere, item).inView.map((key) => fieldOf(form, nowhere, item, key)) : [{ label: rows.ref.path()[0] === "scenarios" ? "Change" : (VALUES[rows.ref.key] ?? "Number") }];
  const lead = named ? capital(rows.noun) : item.model === "Goal" && "Goal";
  const heads = [...(lead ? [{ label: lead }] : []), ...columns];
  const head = h("tr", {}, heads.map(({ label, help }) => h("th", { scope: "col", title: help || null }, label)), h("td"));
  const bodies = rows.refs.map((ref, at) => form.place(ref, h("tbody", {}, row(rows, at, columns, heads.length + 1))));
  return h("div", { class: "scroll" }, h("table", { class: `rows ${item.model ?? "plain"}` }, h("thead", {}, head), bodies));
}

function row(rows, at, columns, width) {
  const { form, item } = rows;
  const ref = rows.refs[at];
  const line = (cells, toggle) => h("tr", {}, rows.named && h("td", {}, rows.nameBox(ref)), cells, h("td", { class: "actions" }, toggle, rows.buttons(at)));
  const across = (content, span = width) => h("td", { colspan: span }, content);
  const below = [];
  const cell = (field) => (field.id === "StaffGroup.on_duty" ? onDuty(field, below) : form.place(field.ref, h("td", {}, control(field).element)));
  if (!item.properties) return line(cell({ form, ref, schema: item, label: columns[0].label }));
  if (!fits(ref)) return line(across(textOnly({ form, ref, label: rows.noun }), width - 1 - rows.named));

  const keys = keysOf(form, ref, item);
  const nested = item.model === "Step" && NESTED.find((key) => ref.get()?.has(key));
  const apart = item.model === "Goal" ? AIMS : item.model === "Step" ? [...NESTED, "in", ...(nested ? ["team", "interrupts"] : [])] : [];
  if (item.model === "StaffGroup" && Array.isArray(ref.at("shifts").get())) {
    apart.push("shifts");
    below.push(h("div", { class: "inner" }, fieldSet(form, ref, item, ["shifts"])));
  }
  const rest = [...(nested ? ["chance"] : []), ...keys.rest].filter((key) => !apart.includes(key));
  const cells = nested ? across(innerSteps(form, ref, item, nested), width - 1) : keys.inView.map((key) => cell(fieldOf(form, ref, item, key)));
  const goal = item.model === "Goal" && h("td", {}, aim({ form, ref, label: "Goal" }));
  if (!rest.length) return line([goal, cells]);
  const { toggle, panel } = form.fold(ref, rest, "More", () => fieldSet(form, ref, item, rest));
  return [line([goal, cells], toggle), h("tr", { class: "under" }, across([below, summaryOf(form, ref, item, rest), panel]))];
}

/** The cell for the people on duty. Figures for each hour would not fit in it, so they go `below` the row. */
function onDuty(field, below) {
  const { form, ref } = field;
  const switchTo = (label, value) => form.labelled(button(label, () => form.restructure(() => ref.set(value()), ref.path()), { class: "link" }), ref, label);
  if (!isHourly(ref.get())) {
    const spread = () => (isHourly(ref.get()) ? ref.get() : Array(24).fill(asList(ref.get())[0] ?? "0"));
    return form.place(ref, h("td", {}, h("span", { class: "parts" }, control(field).element, switchTo("By the hour", spread))));
  }
  below.push(form.place(ref, h("div", {}, hourly(field, true))));
  return h("td", {}, switchTo("Use one number", () => asList(ref.get()).toSorted((a, b) => b - a)[0]));
}

function innerSteps(form, ref, item, key) {
  const room = fieldOf(form, ref, item, "in");
  const title = h("b", {}, key === "together" ? "Side by side" : "One after another");
  const inner = fieldOf(form, ref, item, key);
  return h("div", { class: "inner" },
    form.place(room.ref, h("p", {}, title, " in ", control(room).element)),
    form.place(inner.ref, h("div", {}, control(inner).element)));
}
