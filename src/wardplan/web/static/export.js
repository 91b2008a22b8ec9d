// Dropping in an export, and confirming how it is read. Its rows go to the server and are never stored here.

import * as api from "./api.js";
import { button, fileButton, h, keepingFocus, put, TABLES, takingDrops } from "./dom.js";
import { WITHOUT_EXPORT } from "./exports.js";
import { Form } from "./form/form.js";
import { COLUMNS, DATED_COLUMNS } from "./form/layout.js";
import { flagIn, inPageWords } from "./words.js";

/** The choices that bear on the guesses. A clinic's `column` is none of them. */
const GUIDING = ["sheet", "encoding", ...COLUMNS, ...DATED_COLUMNS].filter((key) => key !== "column");

export function tooBig(file, catalogue) {
  const most = catalogue.upload_bytes;
  return file.size > most && { path: [], message: `${file.name} is over the page's limit of ${most / 1e6} MB. Compress it with gzip, or use the command line.` };
}

/** The fields that say how to read an export. `onedit()` hears of each change. */
export class ReadingForm {
  #unsure = h("p", { class: "notice" }, "It is not clear which column holds the times of arrival. Please choose it.");
  #timer;
  #looks = 0;

  constructor(held, schema, layout, onedit, onfault) {
    Object.assign(this, { held, schema, layout, onedit, onfault });
  }

  draw() {
    const { held, schema } = this;
    const told = (key) => held.found?.guessed[key] || held.choices.get(key);
    const settings = { question: told("task") ? "log" : this.layout, ownWords: true, columns: () => held.found?.columns ?? [], guess: (key) => held.found?.guessed[key] };
    this.form = new Form(schema, () => held.choices, (choices) => this.#edit(choices), settings);
    this.form.watch(() => (this.#unsure.hidden = !held.found || !schema.properties.arrived || ["arrived", "start"].some(told)));
    return [this.#unsure, this.form.element];
  }

  /** Ask the server for the columns. Resolves to what went wrong, if anything. */
  async look() {
    const [file, look] = [this.held.file, ++this.#looks];
    const reading = Object.fromEntries(GUIDING.map((key) => [key, this.held.reading[key]]));
    const [found, fault] = await api.columns(file, reading).then((answer) => [answer], (error) => [null, error]);
    if (file !== this.held.file || look !== this.#looks) return null;
    this.held.found = found;
    return fault;
  }

  #edit(choices) {
    const reread = GUIDING.some((key) => choices.get(key) !== this.held.choices.get(key));
    this.held.change({ choices });
    this.onedit();
    if (!reread || !this.held.file) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const fault = await this.look();
      if (fault) this.onfault(fault);
      this.form.refresh();
    }, 600);
  }

  /** Put an error beside its field: the one in its path, or else the first that it names. */
  showError(error) {
    const key = error?.path?.[0] ?? (error && flagIn(error.message, (flag) => Object.hasOwn(this.schema.properties, flag)));
    return this.form?.showError(key ? { message: error.message, path: [key] } : null);
  }
}

export class ExportPanel {
  element = takingDrops(h("section", { class: "block top export" }), (file) => this.#choose(file));
  #note = h("p", { class: "fault", tabindex: -1, hidden: true });
  #shown = null;

  constructor(page, catalogue, question, held) {
    Object.assign(this, { page, catalogue, question, held });
    const edited = () => {
      page.edited();
      this.showError(null);
    };
    const { reading } = question.export;
    const general = { ...reading, properties: Object.fromEntries(WITHOUT_EXPORT.map((key) => [key, reading.properties[key]])) };
    this.columns = new ReadingForm(held, reading, question.name, edited, (fault) => this.showError(fault));
    this.general = reading.properties.growth && !question.export.needed && new ReadingForm(held, general, "general", edited);
  }

  get fault() {
    return this.held.fault ?? (this.question.export.needed && !this.held.file ? { input: "export", path: [], message: "Choose an export first." } : null);
  }

  async #choose(file) {
    if (tooBig(file, this.catalogue)) return this.showError(tooBig(file, this.catalogue));
    this.held.choose(file);
    this.page.edited();
    this.draw(true);
    const fault = await this.columns.look();
    this.draw();
    this.showError(fault);
  }

  draw(busy = false) {
    const { held } = this;
    const { label, hint, needed, example } = this.question.export;
    const then = (act) => () => {
      act();
      this.page.edited();
      this.draw();
    };
    const state = busy ? " Reading its columns…" : held.file ? "" : " is not kept after a reload. Choose it again.";
    const sample = () => this.#choose(new File([this.catalogue.examples[example].text], `example ${example}.csv`));
    const zone = h("div", { class: held.name ? "drop filled" : "drop" },
      h("span", {}, held.name ? [h("b", {}, held.name), state] : `Drop a ${needed ? "CSV, Excel or Parquet " : ""}file here, or`),
      fileButton("Choose an export…", TABLES, (file) => this.#choose(file)),
      example && !held.name && button("Try an example", sample, { class: "link", "data-focus": "Choose an export…" }),
      held.name && button("Remove", then(() => held.remove()), { class: "link", "aria-label": "Remove the export", "data-focus": "undo" }),
      held.removedName && button(`Put back ${held.removedName}`, then(() => held.putBack()), { class: "link", "data-focus": "undo" }));
    this.#shown = busy ? null : held.name ? this.columns : this.general || null;
    const title = h("div", {}, h("h2", {}, label), h("p", { class: "hint" }, hint));
    this.element.classList.toggle("slim", !needed && !held.name);
    keepingFocus(this.element, () => put(this.element, title, zone, this.#note, held.name && !busy && h("h3", {}, "Confirm the columns"), this.#shown?.draw()));
    this.showError(null);
  }

  showError(error) {
    const beside = this.#shown?.showError(error);
    put(this.#note, error && inPageWords(error.message)).hidden = !error || Boolean(beside);
    return beside ?? (error && this.#note);
  }
}
