// A roster as people by date. A shift is moved by choosing it and then another place on its date, or by dragging it there.

import { h, keepingFocus, put } from "../dom.js";
import { clock, day, hoursOf, number, shortDay } from "../format.js";

const NOBODY = "";
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

const unseen = (text) => h("span", { class: "unseen" }, text);
const times = ({ start, hours }) => `${start}–${clock(hoursOf(start) + hours)}`;
const brief = (shift) => times(shift).replaceAll(":00", "");
const partOfDay = ({ start }) => (hoursOf(start) >= 19 || hoursOf(start) < 5 ? "night" : hoursOf(start) >= 11 ? "late" : "early");
const isWeekend = (date) => [0, 6].includes(new Date(date).getUTCDay());
const onLeave = (leave = "", date) => leave.split("; ").map((stretch) => stretch.split(" to ")).some((ends) => ends[0] && ends[0] <= date && date <= ends.at(-1));

/** The assignments with `shift` given to `person`, or to nobody. Whatever that person had that day goes the other way. */
export function moved(assignments, shift, person) {
  const theirs = assignments.find((one) => one.person === person && one.date === shift.date);
  const swapped = [{ ...shift, person }, theirs && { ...theirs, person: shift.person }];
  return [...assignments.filter((one) => one !== shift && one !== theirs), ...swapped.filter((one) => one?.person)];
}

export class RosterGrid {
  element = h("div", { class: "scroll" });
  /** The shift in hand. A gap is a shift whose `person` is nobody. */
  #picked = null;
  #focus = null;

  /** `onmove(shift, person)` hears of each move, and `say(text)` of what is in hand. */
  constructor(onmove, say) {
    Object.assign(this, { onmove, say });
    this.element.addEventListener("keydown", (event) => this.#onkey(event));
  }

  /** `people` have their totals, and their `leave`. */
  show(shown = this.shown) {
    this.shown = shown;
    const { dates, people, staff } = shown;
    const head = (date) => h("th", { scope: "col", class: isWeekend(date) && "weekend" }, day(date, { weekday: "short" }), h("b", {}, day(date, { day: "numeric", month: "short" })));
    const totals = ["Hours", "Nights"].map((text) => h("th", { scope: "col" }, "In all", h("b", {}, text)));
    const line = (person) => {
      const broken = shown.broken.some((rule) => rule.person === person.name);
      return h("tr", {}, h("th", { scope: "row", class: broken && "broken" }, person.name, broken && unseen(", with a broken rule")),
        dates.map((date) => h("td", { class: isWeekend(date) && "weekend" }, this.#cell(person, date, shown.assignments.find((one) => one.person === person.name && one.date === date)))),
        h("td", { class: "total" }, number(person.hours, 1)), h("td", { class: "total" }, person.nights));
    };
    const gaps = (date) => shown.gaps.filter((gap) => gap.date === date && gap.staff === staff);
    const open = h("tr", { class: "gaps" }, h("th", { scope: "row" }, "Not covered"),
      dates.map((date) => h("td", {}, (gaps(date).length ? gaps(date) : [null]).map((gap) => this.#cell({ name: NOBODY }, date, gap && { ...gap, person: NOBODY })))), h("td", { colspan: 2 }));
    const table = h("table", { class: "roster" }, h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Name"), dates.map(head), totals)), h("tbody", {}, open, people.map(line)));
    keepingFocus(this.element, () => put(this.element, table));
    const cells = [...table.querySelectorAll("button")];
    (cells.find((cell) => cell.dataset.focus === this.#focus) ?? cells[0]).tabIndex = 0;
  }

  #cell({ name, leave }, date, shift) {
    const picked = this.#picked;
    const isPicked = Boolean(picked && shift) && ["person", "date", "start", "hours"].every((key) => picked[key] === shift[key]);
    const away = onLeave(leave, date);
    const broken = this.shown.broken.some((rule) => rule.person === name && rule.date === date);
    const takes = () => this.#picked?.date === date && this.#picked.person !== name;
    const drop = () => {
      const held = this.#picked;
      this.#pick(null);
      this.onmove(held, name);
    };
    const cell = h("button", {
      type: "button", tabindex: -1, draggable: Boolean(shift) && "true", title: shift?.cause,
      class: ["cell", shift ? partOfDay(shift) : away ? "leave" : "off", broken && "broken", takes() && "takes"].filter(Boolean).join(" "),
      "aria-pressed": shift && String(isPicked), "data-focus": [name, date, !name && shift?.start].join(),
      onclick: () => (takes() ? drop() : this.#pick(isPicked ? null : shift)),
      onfocus: () => {
        for (const other of this.element.querySelectorAll("[tabindex='0']")) other.tabIndex = -1;
        [cell.tabIndex, this.#focus] = [0, cell.dataset.focus];
      },
      ondragstart: ({ dataTransfer }) => ((this.#picked = shift), dataTransfer.setData("text/plain", times(shift))),
      ondragend: () => this.#picked && this.#pick(null),
      ondragover: (event) => takes() && event.preventDefault(),
      ondrop: (event) => (event.preventDefault(), drop()),
    }, unseen(`${name || "Not covered"}, ${shortDay(date)}:`),
    shift ? [broken && "! ", brief(shift), shift.missing > 1 && ` ×${shift.missing}`] : away ? "Leave" : unseen(name ? "off" : "nothing"), broken && unseen(", breaks a rule"));
    return cell;
  }

  #pick(shift) {
    this.#picked = shift;
    this.say(shift && `${times(shift)} on ${day(shift.date, { weekday: "long", day: "numeric", month: "long" })} is in hand. Choose who is to work it, or press Escape.`);
    this.show();
  }

  #onkey(event) {
    if (event.key === "Escape") return this.#pick(null);
    const [move, place] = [MOVES[event.key], event.target.closest("td")];
    if (!move || !place) return;
    event.preventDefault();
    const beside = move[0] && event.target[move[0] > 0 ? "nextElementSibling" : "previousElementSibling"];
    (beside || place.closest("table").rows[place.parentElement.rowIndex + move[0]]?.cells[place.cellIndex + move[1]]?.querySelector("button"))?.focus();
  }
}
