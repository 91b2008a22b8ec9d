// Step 4: the target, the period, and the shifts that people will work.

import { button, h, modal, put, styled } from "../dom.js";
import { Draft } from "../draft.js";
import { Editor } from "../editor.js";
import { annotate } from "../form/annotate.js";
import { asList } from "../form/controls.js";
import { clock, hoursOf, number, percent } from "../format.js";
import { ruler } from "../timeline.js";
import { latestOnly } from "../latest.js";
import { inPageWords } from "../words.js";
import { dataOf, isSuggested, minimumOf, NO_STARTS, observedShare, plannedGroups, rulesOf, shareOf, targetOf, unpaidGroups, wantsIn, withWants } from "./department.js";
import { staleModel } from "./match.js";
import { assumed, heading, hint, sheet } from "./parts.js";
import { periodSheet } from "./period.js";

const LENGTHS = [6, 7, 8, 9, 10, 12, 12.5];
const BARE = /^\d+(\.\d+)?$/;

/** A bare number in a box means what the box is for. */
const UNITS = { share: (typed) => (BARE.test(typed) && typed > 1 ? `${typed}%` : typed), within: (typed) => (BARE.test(typed) && typed <= 24 ? `${typed} h` : typed) };
const placed = (element, from, to) => styled(element, { left: `${from}%`, width: to == null ? "" : `${to - from}%` });

export class WantsStep {
  static title = "What you want";
  static reachable = ({ model }) => Boolean(model);
  static summary = ({ plan }) => plan?.target ?? "";

  #gauge = h("div", { class: "gauge" });
  #starts = h("div", { class: "starts" });
  #boxes = {};
  #marks = [];
  /** Wants that the server has yet to accept. */
  #typed = {};
  #note = null;
  #pending = Promise.resolve();

  constructor(page) {
    this.page = page;
    this.keep = latestOnly((gesture) => this.#keep(gesture));
  }

  get next() {
    const plan = () => Object.keys(this.#typed).length || this.page.go(4).then(() => this.page.view.bringUpToDate());
    return { label: "Make the plan", act: () => this.#pending.then(plan) };
  }

  #want(wants, gesture = null) {
    this.#typed = { ...this.#typed, ...wants };
    return (this.#pending = this.keep(gesture));
  }

  async #keep(gesture) {
    const { journey } = this.page;
    const typed = this.#typed;
    try {
      const text = await withWants(journey.state.model.text, typed);
      const others = Object.entries(journey.state.wants).filter(([key]) => !(key in typed) && !("unfixed" in typed && key === "fixed"));
      journey.change({ model: { ...journey.state.model, text }, wants: { ...Object.fromEntries(others), ...typed } }, gesture);
      if (typed === this.#typed) this.#typed = {};
      this.data = await dataOf(text);
      this.#refresh();
      this.page.complain(null);
    } catch (fault) {
      this.page.complain(fault);
    }
  }

  showError(fault) {
    this.#note?.remove();
    const box = this.#boxes[fault?.path?.findLast((key) => key in this.#boxes)];
    this.#note = box ? annotate(box.closest(".field"), [box], fault.message) : null;
  }

  /** Marks a value until the user has chosen it. */
  #mark(key) {
    const mark = assumed("Suggested");
    this.#marks.push(() => (mark.hidden = !isSuggested(this.page.state, key)));
    return mark;
  }

  #field(key, label, value, help) {
    const oninput = ({ target }) => this.#want({ [key]: (UNITS[key] ?? String)(target.value.trim()) }, target);
    this.#boxes[key] = h("input", { type: "text", value: value ?? "", "aria-label": label, "data-focus": key, oninput, autocomplete: "off" });
    return h("div", { class: "field" }, h("span", { class: "caption" }, label, " ", value && this.#mark(key)), this.#boxes[key], help && hint(help));
  }

  #refresh() {
    for (const update of this.#marks) update();
    this.#drawGauge();
    this.#drawStarts();
  }

  async draw() {
    this.data = await dataOf(this.page.state.model.text);
    [this.#marks, this.#boxes, this.#typed] = [[], {}, {}];
    const more = h("p", { class: "adders" }, button("Open every setting of the model", () => this.#openForms(), { class: "link", "data-focus": "forms" }), h("span", { class: "hint" }, "Breaks, the fewest on duty, night pay, leave, pathways and more."));
    const title = heading(WantsStep.title, "The plan will be the cheapest that is found to meet your target with these shifts.");
    if (!this.data) return [title, h("p", { class: "fault" }, "The model's file cannot be read."), more];
    const unpaid = unpaidGroups(this.data);
    const content = [
      title,
      staleModel(this.page.state),
      unpaid.length > 0 && h("p", { class: "notice" }, `No wage is given for ${unpaid.join(" or ")}, so they will be counted in hours and left out of the cost a year. Wages go in step 2.`),
      h("div", { class: "pair" }, this.#drawTarget(), periodSheet(this.page.journey, this.data)), this.#drawShifts(), more,
    ];
    this.#refresh();
    return content;
  }

  #drawTarget() {
    const target = targetOf(this.data);
    const what = target.get("task") ? `Wait for ${target.get("task")} at most` : "Leave within";
    return sheet("The target",
      h("div", { class: "fields three" }, this.#field("share", "Share of patients", target.get("share")), !target.has("patients_each") && this.#field("within", what, target.get("within"))),
      this.#gauge);
  }

  #drawGauge() {
    const { calibration } = this.page.state.model.result ?? {};
    const target = targetOf(this.data);
    const [today, wanted, ceiling] = [this.page.state.records?.figures.share ?? observedShare(this.data), shareOf(target.get("share")), calibration?.ceiling?.share];
    const comparable = !target.has("task") && /^(4 ?h|240 ?min)[a-z]*$/.test(target.get("within"));
    if (!comparable || !(today > 0) || !(wanted > 0)) return put(this.#gauge);
    const floor = Math.max(Math.floor(10 * (Math.min(today, wanted) - 0.05)) / 10, 0);
    const at = (share) => (100 * (share - floor)) / (1 - floor);
    const gap = 100 * (wanted - today);
    const marker = (look, text, share) => placed(h("span", { class: look }, h("b", {}, `${text} ${percent(share)}`)), at(share));
    put(this.#gauge,
      h("div", { class: "scale", "aria-hidden": "true" }, placed(h("i"), 0, at(today)), ceiling && placed(h("s"), at(ceiling), 100), marker("today", "Today", today), marker("wanted", "Target", wanted)),
      hint(`Today ${percent(today)} are seen and leave within 4 hours. `, Math.abs(gap) < 0.5 ? "Your target keeps to that." : `Your target is ${number(Math.abs(gap), 1)} points ${gap > 0 ? "above" : "below"} that.`),
      ceiling && h("p", { class: wanted > ceiling ? "fault" : "hint" }, `No number of staff would get more than ${percent(ceiling)}: the rest wait for tests or a bed.`));
  }

  #drawShifts() {
    const rules = rulesOf(this.data);
    const groups = plannedGroups(this.data);
    const todays = [...new Set((this.page.state.today?.shifts ?? []).filter(({ staff }) => groups.includes(staff)).map(({ start, hours }) => `${start}-${clock(hoursOf(start) + hours)}`))];
    const chosen = rules.has("hours") ? asList(rules.get("hours")) : ["8"];
    const lengths = [...new Set([...LENGTHS.map(String), ...chosen])].sort((a, b) => parseFloat(a) - parseFloat(b));
    const chips = lengths.map((length) => h("input", { type: "checkbox", value: length, checked: chosen.includes(length), "data-focus": length, onchange: (event) => pick(event) }));
    const pick = ({ target }) => {
      if (!chips.some(({ checked }) => checked)) target.checked = true;
      this.#want({ hours: chips.filter(({ checked }) => checked).map(({ value }) => value) });
    };
    const { wants } = this.page.state;
    const asTheyAre = Object.fromEntries(["hours", "starts", "no_starts", "patterns"].map((key) => [key, rules.get(key)]));
    const mode = (fixed) => () => this.#want(fixed ? { fixed: todays, setAside: asTheyAre } : { unfixed: wants.setAside ?? { no_starts: NO_STARTS } }).then(() => this.page.draw());
    const radio = (fixed, text) => h("label", { class: "chip" }, h("input", { type: "radio", name: "shifts", checked: rules.has("fixed") === fixed, onchange: mode(fixed), "data-focus": text }), text);
    const free = !rules.has("fixed") && [
      h("div", { class: "field wide" }, h("span", { class: "caption" }, "Lengths of shift ", this.#mark("hours")),
        h("span", { class: "chips", role: "group", "aria-label": "Lengths of shift" }, chips.map((chip) => h("label", { class: "chip" }, chip, BARE.test(chip.value) ? `${chip.value} h` : chip.value)))),
      this.#field("no_starts", "No starts between", rules.get("no_starts")),
      this.#field("patterns", "Most different shifts", rules.get("patterns")),
    ];
    const fewest = minimumOf(this.data);
    return sheet(`The shifts that people will work: ${groups.join(", ")}`,
      (todays.length > 0 || rules.has("fixed")) && h("p", { class: "chips", role: "radiogroup", "aria-label": "Which shifts" }, radio(false, "Find the best start times"), radio(true, rules.has("fixed") && !wants.fixed ? "Only the shifts listed" : "Keep today's shift times")),
      h("div", { class: "fields roomier" }, free, !Array.isArray(fewest) && this.#field("minimum", "Fewest on duty", fewest)), this.#starts);
  }

  #drawStarts() {
    const rules = rulesOf(this.data);
    const [from, to] = (rules.get("no_starts") ?? "").split("-").map(hoursOf);
    const since = (hour) => (hour - from + 24) % 24;
    const named = rules.has("fixed") ? asList(rules.get("fixed")).map((period) => period.split("-")[0]) : asList(rules.get("starts"));
    const starts = named.length ? [...new Set(named.map(hoursOf))] : [...Array(24).keys()].filter((hour) => !(since(hour) > 0 && since(hour) < since(to)));
    put(this.#starts,
      h("span", { class: "track", "aria-hidden": "true" }, starts.map((hour) => placed(h("i"), hour / 0.24))), ruler(),
      hint(rules.has("fixed") ? `Only these shifts: ${asList(rules.get("fixed")).join(", ")}.` : `Each dot is a time at which a shift may start: ${starts.length} in all.`));
  }

  /** The whole file in the forms. Closing the box keeps what was typed, which Undo takes back. */
  async #openForms() {
    const { page } = this;
    const draft = new Draft(null, "department", page.state.model.text);
    const said = h("p", { class: "fault", role: "alert", hidden: true });
    const complain = (fault) => (put(said, fault && inPageWords(fault.message)).hidden = !fault);
    const editor = new Editor({ question: { name: "staff" }, complain }, page.catalogue, { name: "department", kind: "department" }, draft);
    await draft.settle();
    draft.onchecked = () => (editor.showError(draft.error), complain(draft.error));
    editor.draw();
    const done = async () => {
      if (!(await draft.settle()) || draft.error) return editor.showError(draft.error, true);
      const { model, wants } = page.state;
      if (draft.text !== model.text) page.journey.change({ model: { ...model, text: draft.text }, wants: wantsIn(draft.data, this.data, wants) });
      box.close();
      page.draw();
    };
    const box = modal("Every setting of the model", "forms", editor.element,
      h("div", { class: "toolbar closing" }, said, h("span", { class: "tools" }, button("Discard these changes", () => box.close()), button("Done", done, { class: "primary" }))));
    box.addEventListener("cancel", (event) => (event.preventDefault(), done()));
  }
}
