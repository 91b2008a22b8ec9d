// A small table of figures, edited like a spreadsheet. Its first row names the columns.

import { button, h, iconButton, put } from "../dom.js";
import { annotate } from "./annotate.js";

export class Grid {
  element = h("div", { class: "form block top" });
  #note = null;

  constructor(get, set) {
    Object.assign(this, { get, set });
    this.draw();
  }

  /** Show one error under its row, or none. Returns the element to bring into view. */
  showError(error) {
    this.#note?.remove();
    const [row, column] = error?.path ?? [];
    const cells = [...(this.element.querySelectorAll("tr")[row]?.querySelectorAll("input") ?? [])];
    this.#note = cells.length ? annotate(cells[0].closest("td, th"), cells[column] ? [cells[column]] : cells, error.message) : null;
    return this.#note?.target;
  }

  #reshape(rows, row, column) {
    this.set(rows);
    this.draw();
    this.element.querySelectorAll("tr")[row]?.querySelectorAll("input")[column]?.focus();
  }

  #paste(event, row, column) {
    const block = event.clipboardData.getData("text").replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t"));
    if (block.flat().length < 2) return;
    event.preventDefault();
    const old = this.get();
    const width = Math.max(old[0].length, ...block.map((cells) => column + cells.length));
    const cell = (down, across) => block[down - row]?.[across - column] ?? old[down]?.[across] ?? "";
    const rows = Array.from({ length: Math.max(old.length, row + block.length) }, (_, down) => Array.from({ length: width }, (_, across) => cell(down, across)));
    this.#reshape(rows, row, column);
  }

  #cell(row, column) {
    const rows = this.get();
    const oninput = (event) => this.set(this.get().with(row, this.get()[row].with(column, event.target.value)));
    const label = row ? `${rows[0][column]}, row ${row}` : `Name of column ${column + 1}`;
    const input = h("input", { type: "text", value: rows[row][column], "aria-label": label, oninput, onpaste: (event) => this.#paste(event, row, column) });
    const remove = () => this.#reshape(this.get().map((cells) => cells.toSpliced(column, 1)), 0, column - 1);
    if (row) return h("td", {}, input);
    return h("th", { scope: "col" }, h("span", {}, input, column > 0 && rows[0].length > 2 && iconButton("✕", `Remove column ${column + 1}`, remove)));
  }

  draw() {
    const rows = this.get();
    const remove = (row) => iconButton("✕", `Remove row ${row}`, () => this.#reshape(this.get().toSpliced(row, 1), row - 1, 0));
    const line = (cells, row) => h("tr", {}, cells.map((_, column) => this.#cell(row, column)), h("td", { class: "actions" }, row > 0 && remove(row)));
    const addRow = () => this.#reshape([...this.get(), rows[0].map(() => "")], rows.length, 0);
    const addColumn = () => this.#reshape(this.get().map((cells) => [...cells, ""]), 0, rows[0].length);
    put(this.element,
      h("p", { class: "hint" }, "You can paste a block of cells from a spreadsheet."),
      h("div", { class: "scroll" }, h("table", { class: "grid" }, rows.map(line))),
      h("p", { class: "adders" }, button("+ Add a row", addRow, { class: "link" }), button("+ Add a column", addColumn, { class: "link" })));
  }
}
