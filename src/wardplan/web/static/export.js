// Dropping in an export, and confirming how it is read. Its rows go to the server and are never stored here.

import * as api from "./api.js";
import { button, fileButton, h, keepingFocus, put } from "./dom.js";
import { Form } from "./form/form.js";
import { fieldOf } from "./form/fields.js";
import { COLUMNS, DATED_COLUMNS } from "./form/layout.js";
import { pack, plain, recall, remember, unpack } from "./store.js";

const ACCEPTED = ".csv,.tsv,.txt,.gz,.xlsx,.xls,.parquet";

/** The choices that bear on the guesses. A clinic's `column` is none of them. */
const GUIDING = ["sheet", "encoding", ...COLUMNS, ...DATED_COLUMNS].filter((key) => key !== "column");
const FLAG = /--([a-z][a-z-]*[a-z])/g;

export class ExportPanel {
  element = h("section", { class: "block top export" });
  file = null;
  #form = null;
  #note = h("p", { class: "fault", tabindex: -1, hidden: true });
  #unsure = h("p", { class: "notice" }, "It is not clear which column holds the times of arrival. Please choose it.");
  #timer;
  #looks = 0;

  constructor(page, catalogue, question) {
    const saved = recall(`export ${question.name}`) ?? {};
    Object.assign(this, { page, catalogue, question, name: saved.name, found: null, choices: unpack(saved.choices) ?? new Map() });
    this.element.addEventListener("dragover", () => this.element.classList.add("over"));
    this.element.addEventListener("dragleave", () => this.element.classList.remove("over"));
    this.element.addEventListener("drop", ({ dataTransfer }) => {
      this.element.classList.remove("over");
      if (dataTransfer.files[0]) this.#choose(dataTransfer.files[0]);
    });
    this.#draw();
  }

  get reading() {
    return plain(this.choices);
  }

  /** A reload keeps the choices but not the file, and running on without it would answer another question. */
  get fault() {
    if (this.file || !(this.name || this.question.export.needed)) return null;
    return { input: "export", path: [], message: this.name ? `Choose ${this.name} again, or remove it: the page keeps no records.` : "Choose an export first." };
  }

  remove() {
    this.#change({ file: null, name: null, found: null, choices: new Map() });
    this.#draw();
  }

  #change(changes) {
    Object.assign(this, changes);
    // Not the columns: in a file with no header, they are a patient's row.
    remember(`export ${this.question.name}`, { name: this.name, choices: pack(this.choices) });
    this.page.edited();
  }

  #choose(file) {
    const most = this.catalogue.upload_bytes;
    if (file.size > most) return this.showError({ path: [], message: `${file.name} is over the page's limit of ${most / 1e6} MB. Compress it with gzip, or use the command line.` });
    this.#change({ file, name: file.name, found: null, choices: file.name === this.name ? this.choices : new Map() });
    this.#draw(true);
    this.#look().then((fault) => {
      this.#draw();
      this.showError(fault && this.reworded(fault));
    });
  }

  /** Ask the server for the columns. Resolves to what went wrong, if anything. */
  async #look() {
    const [file, look] = [this.file, ++this.#looks];
    const reading = Object.fromEntries(GUIDING.map((key) => [key, this.reading[key]]));
    const [found, fault] = await api.columns(file, reading).then((answer) => [answer], (error) => [null, error]);
    if (file !== this.file || look !== this.#looks) return null;
    this.found = found;
    return fault;
  }

  /** The reader's messages name the command line's flags. Here they name fields, and go beside the first. */
  reworded(fault) {
    const { reading } = this.question.export;
    const keyOf = (flag) => flag.replaceAll("-", "_");
    const known = (flag) => this.#form && Object.hasOwn(reading.properties, keyOf(flag));
    const label = (flag) => fieldOf(this.#form, this.#form.root, { ...reading, model: reading.title }, keyOf(flag)).label;
    const first = [...fault.message.matchAll(FLAG)].map(([, flag]) => flag).find(known);
    const message = fault.message.replace(FLAG, (whole, flag) => (known(flag) ? `“${label(flag)}”` : whole));
    return { ...fault, message, path: fault.path.length || !first ? fault.path : [keyOf(first)] };
  }

  #isLog() {
    return Boolean(this.found?.guessed.task || this.choices.get("task"));
  }

  #edit(choices) {
    const reread = GUIDING.some((key) => choices.get(key) !== this.choices.get(key));
    this.#change({ choices });
    this.showError(null);
    if (!reread || !this.file) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const fault = await this.#look();
      if (fault) this.showError(this.reworded(fault));
      this.#form?.refresh();
    }, 600);
  }

  #draw(busy = false) {
    const { label, hint, reading, needed, example } = this.question.export;
    const state = busy ? " Reading its columns…" : this.file ? "" : " is not kept after a reload. Choose it again.";
    const sample = () => this.#choose(new File([this.catalogue.examples[example].text], `example ${example}.csv`));
    const zone = h("div", { class: this.name ? "drop filled" : "drop" },
      h("span", {}, this.name ? [h("b", {}, this.name), state] : `Drop a ${needed ? "CSV, Excel or Parquet " : ""}file here, or`),
      fileButton("Choose an export…", ACCEPTED, (file) => this.#choose(file)),
      example && !this.name && button("Try an example", sample, { class: "link", "data-focus": "Choose an export…" }),
      this.name && button("Remove", () => this.remove(), { class: "link", "aria-label": "Remove the export" }));
    const settings = { question: this.#isLog() ? "log" : this.question.name, ownWords: true, columns: () => this.found?.columns ?? [], guess: (key) => this.found?.guessed[key] };
    this.#form = this.name && !busy ? new Form(reading, () => this.choices, (choices) => this.#edit(choices), settings) : null;
    const told = (key) => this.found.guessed[key] || this.choices.get(key);
    this.#form?.watch(() => (this.#unsure.hidden = !this.found || !reading.properties.arrived || ["arrived", "start"].some(told)));
    const confirm = this.#form && [h("h3", {}, "Confirm the columns"), this.#unsure, this.#form.element];
    const title = h("div", {}, h("h2", {}, label), h("p", { class: "hint" }, hint));
    this.element.classList.toggle("slim", !needed && !this.name);
    keepingFocus(this.element, () => put(this.element, title, zone, this.#note, confirm));
    this.showError(null);
  }

  showError(error) {
    const beside = this.#form?.showError(error?.path.length ? error : null);
    put(this.#note, error?.message).hidden = !error || Boolean(beside);
    return beside ?? (error && this.#note);
  }
}
