// Choosing a small table, such as a rota or a team. If its reader has a doubt, the fields that settle it appear.

import { h } from "../dom.js";
import { flagIn } from "../words.js";
import { sheet } from "./parts.js";

const CHOICES = { sheet: ["Sheet"], encoding: ["Encoding"], dates: ["Dates", "day-first", "month-first"] };

export class TableChoice {
  #unread = null;

  /** `read(file, choices)` takes the table up, or throws its fault. */
  constructor(page, read) {
    Object.assign(this, { page, read });
  }

  async choose(file, choices = {}) {
    this.page.complain(null);
    const fault = await this.read(file, choices).then(() => null, (error) => error);
    const inDoubt = fault && (Object.keys(choices).length > 0 || flagIn(fault.message, (flag) => flag in CHOICES));
    this.#unread = inDoubt && { file, choices };
    await this.page.draw();
    if (fault) this.page.complain({ message: `${file.name}: ${fault.message}` });
  }

  draw() {
    if (!this.#unread) return null;
    const { file, choices } = this.#unread;
    const field = ([key, [label, ...values]]) => {
      const attributes = { "aria-label": label, "data-focus": key, onchange: ({ target }) => this.choose(file, { ...choices, [key]: target.value.trim() }) };
      const options = ["", ...values].map((value) => h("option", { selected: value === choices[key] }, value));
      return h("label", { class: "field" }, h("span", { class: "caption" }, label), values.length ? h("select", attributes, options) : h("input", { type: "text", value: choices[key], ...attributes }));
    };
    return sheet(`How to read ${file.name}`, h("div", { class: "fields" }, Object.entries(CHOICES).map(field)));
  }
}
