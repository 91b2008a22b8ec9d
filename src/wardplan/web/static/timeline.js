// A rota on a timeline. A shift can be dragged, stretched or drawn, and its boxes do the same by keyboard.

import { button, h, iconButton, keepingFocus, put, styled } from "./dom.js";
import { annotate } from "./form/annotate.js";
import { clock, DAYS, hoursOf } from "./format.js";
import { worked } from "./shifts.js";

const SNAP = 0.5;
const FINE = 5 / 60;
/** The pixels by which a click may slip without becoming a drag. */
const SHAKE = 3;
const MARKS = [0, 3, 6, 9, 12, 15, 18, 21];

const across = (hours) => `${hours / 0.24}%`;
const exact = (hours) => +hours.toFixed(3);

export const ruler = () => h("span", { class: "ruler", "aria-hidden": "true" }, MARKS.map((hour) => styled(h("span", {}, clock(hour).slice(0, 2)), { left: across(hour) })));

/** A shift's bar: two pieces, of which the second shows any part after midnight. */
function bar(track, { start, hours }) {
  const text = `${start}–${clock(hoursOf(start) + Number(hours))}`;
  const from = hoursOf(start) % 24;
  const to = from + Math.min(Number(hours), 24);
  const spans = to > from ? [[from, Math.min(to, 24)], [0, to - 24]].filter(([first, last]) => last > first) : [];
  const widest = spans.toSorted((a, b) => b[1] - b[0] - (a[1] - a[0]))[0];
  const piece = (span, at) =>
    styled(h("span", { class: `piece ${at ? "" : "first"} ${at === spans.length - 1 ? "last" : ""}` },
      !at && h("i", { "data-grip": "start" }), h("b", {}, span === widest && text), at === spans.length - 1 && h("i", { "data-grip": "end" })),
    { left: across(span[0]), width: across(span[1] - span[0]) });
  return put(track, spans.map(piece));
}

/**
 * Follow drags along a track. `begin(target)` gives nothing, or `{ move(from, to, snap, gesture), end() }`,
 * in which `from` and `to` are hours of the day.
 */
function dragging(track, begin) {
  track.addEventListener("pointerdown", (down) => {
    const drag = down.button === 0 && begin(down.target);
    if (!drag) return;
    const { left, width } = track.getBoundingClientRect();
    const hourAt = (event) => (24 * (event.clientX - left)) / width;
    const listening = new AbortController();
    let moving = false;
    const onmove = (event) => {
      const step = event.shiftKey ? FINE : SNAP;
      moving ||= Math.abs(event.clientX - down.clientX) > SHAKE;
      if (moving) drag.move(hourAt(down), hourAt(event), (hours) => Math.round(hours / step) * step, down);
    };
    const onend = () => {
      listening.abort();
      drag.end?.();
    };
    track.setPointerCapture(down.pointerId);
    track.addEventListener("pointermove", onmove, { signal: listening.signal });
    track.addEventListener("lostpointercapture", onend, { once: true });
  });
  return track;
}

export class Timeline {
  element = h("div", { class: "scroll timeline" });
  #lines = [];
  #note = null;

  /**
   * `onchange(rows, gesture)` hears of every edit. `settings` has `groups`, `weekly`, and perhaps `original`, the rows
   * against which changes are marked, and `heading(group)`, what to show in place of a group's name.
   */
  constructor(rows, onchange, settings) {
    Object.assign(this, settings, { onchange });
    this.show(rows);
  }

  show(rows, focus) {
    this.rows = rows;
    this.#lines = [];
    const days = this.weekly ? DAYS.map((day) => day.slice(0, 3)) : ["People"];
    const heads = ["Starts", "Hours", ...days].map((text) => h("th", { scope: "col" }, text));
    const head = h("tr", {}, heads, h("th", { scope: "col" }, h("span", { class: "unseen" }, "Across the day"), ruler()), h("td"));
    const table = h("table", { class: this.weekly ? "rota weekly" : "rota" }, h("thead", {}, head), this.groups.map((staff, place) => this.#drawGroup(staff, place, days.length)));
    keepingFocus(this.element, () => put(this.element, table));
    if (focus) this.element.querySelector(`[data-focus="${focus}"]`)?.focus();
  }

  #restructure(rows, focus) {
    this.show(rows, focus);
    this.onchange(rows, null);
  }

  #drawGroup(staff, place, days) {
    const add = (start, hours) => this.#restructure([...this.rows, { staff, start, hours, people: Array(days).fill(1) }], `start ${this.rows.length}`);
    const blank = h("span", { class: "track blank", "aria-hidden": "true" });
    let drawn = null;
    const move = (from, to, snap) => {
      const [first, last] = [from, to].map((hour) => Math.min(Math.max(snap(hour), 0), 24)).sort((a, b) => a - b);
      drawn = last > first && { start: clock(first), hours: exact(last - first) };
      bar(blank, drawn || { start: "00:00", hours: 0 });
    };
    const adder = button("+ Add a shift", () => add("08:00", 8), { class: "link", "aria-label": `Add a shift for ${staff}`, "data-focus": `add ${place}` });
    return h("tbody", {},
      h("tr", { class: "group" }, h("th", { scope: "rowgroup", colspan: days + 4 }, this.heading?.(staff) ?? staff)),
      [...this.rows.keys()].filter((at) => this.rows[at].staff === staff).map((at, count) => this.#drawRow(at, `${staff}, shift ${count + 1}`, place)),
      h("tr", {}, h("td", { colspan: days + 2 }, adder),
        h("td", { class: "span" }, dragging(blank, () => ({ move, end: () => drawn && add(drawn.start, drawn.hours) }))), h("td")));
  }

  #drawRow(at, name, place) {
    const row = () => this.rows[at];
    const track = h("span", { class: "track", "aria-hidden": "true" });
    const refresh = () => {
      bar(track, row());
      line.classList.toggle("edited", Boolean(this.original) && !this.original.some((was) => JSON.stringify(was) === JSON.stringify(row())));
    };
    const change = (changes, gesture) => {
      if (Object.keys(changes).every((key) => row()[key] === changes[key])) return;
      this.rows = this.rows.with(at, { ...row(), ...changes });
      refresh();
      this.onchange(this.rows, gesture);
    };
    const box = (label, value, attributes, apply) =>
      h("input", { value, required: true, "aria-label": `${label}, ${name}`, "data-focus": `${label.toLowerCase()} ${at}`, oninput: ({ target }) => change(apply(target.value), target), ...attributes });
    const nudge = (event) => {
      const step = { ArrowUp: SNAP, ArrowDown: -SNAP }[event.key];
      if (!step || Number.isNaN(hoursOf(start.value))) return;
      event.preventDefault();
      change({ start: (start.value = clock(hoursOf(start.value) + step)) }, start);
    };
    const start = box("Start", row().start, { type: "text", onkeydown: nudge, onchange: () => (start.value = row().start) }, (typed) => ({ start: Number.isNaN(hoursOf(typed)) ? typed : clock(hoursOf(typed)) }));
    const hours = box("Hours", exact(Number(row().hours)), { type: "number", step: "any", min: 0, max: 24 }, (typed) => ({ hours: typed && Number(typed) }));
    const people = row().people.map((count, day) =>
      box(this.weekly ? `People on ${DAYS[day]}` : "People", count, { type: "number", min: 0 }, (typed) => ({ people: row().people.with(day, typed && Number(typed)) })));
    dragging(track, (target) => {
      const [first, length, { grip }] = [hoursOf(row().start), Number(row().hours), target.dataset];
      const move = (from, to, snap, gesture) => {
        const within = (size) => Math.min(Math.max(size, SNAP), 24);
        const size = grip === "end" ? within(snap(first + length + to - from) - first) : grip ? within(first + length - snap(first + to - from)) : length;
        const moved = { start: clock(grip === "end" ? first : grip ? first + length - size : snap(first + to - from)), hours: exact(size) };
        [start.value, hours.value] = [moved.start, moved.hours];
        change(moved, gesture);
      };
      return target !== track && { move };
    });
    const remove = () => this.#restructure(this.rows.toSpliced(at, 1), `add ${place}`);
    const line = h("tr", {}, [start, hours, ...people].map((input) => h("td", {}, input)), h("td", { class: "span" }, track), h("td", { class: "actions" }, iconButton("✕", `Remove ${name}`, remove)));
    this.#lines[at] = { start, hours, people };
    refresh();
    return line;
  }

  /** Put an error about one of the shifts beside its box. Returns whether it had one. */
  showError(fault) {
    this.#note?.remove();
    const found = worked(this.rows)[fault?.path?.[0]];
    const boxes = found && this.#lines[found.row];
    const box = boxes && ({ start: boxes.start, count: boxes.people[found.day] }[fault.path[1]] ?? boxes.hours);
    this.#note = box ? annotate(box.parentElement, [box], box.value ? fault.message : "Fill this in.") : null;
    return Boolean(box);
  }
}
