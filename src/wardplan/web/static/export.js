// Dropping in an export, and confirming how it is read. Its rows go to the server and are never stored here.

import * as api from "./api.js";
import { button, fileButton, h, keepingFocus, put } from "./dom.js";
import { Form } from "./form/form.js";
import { pack, recall, remember, unpack } from "./store.js";

const ACCEPTED = ".csv,.tsv,.txt,.gz,.xlsx,.xls,.parquet";

const toJson = (value) => (value instanceof Map ? Object.fromEntries([...value].filter(([, item]) => item != null).map(([key, item]) => [key, toJson(item)])) : value);

export class ExportPanel {
  element = h("section", { class: "block top export" });
  file = null;
  #form = null;
  #note = h("p", { class: "fault", tabindex: -1, hidden: true });
  #timer;

  constructor(page, catalogue, question) {
    const saved = recall(`export ${question.name}`) ?? {};
    Object.assign(this, { page, catalogue, question, name: saved.name, found: saved.found, choices: unpack(saved.choices) ?? new Map() });
    this.element.addEventListener("dragover", () => this.element.classList.add("over"));
    this.element.addEventListener("dragleave", () => this.element.classList.remove("over"));
    this.element.addEventListener("drop", ({ dataTransfer }) => {
      this.element.classList.remove("over");
      if (dataTransfer.files[0]) this.#choose(dataTransfer.files[0]);
    });
    this.#draw();
  }

  get reading() {
    return toJson(this.choices);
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
    remember(`export ${this.question.name}`, { name: this.name, found: this.found, choices: pack(this.choices) });
    this.page.edited();
  }

  #choose(file) {
    const most = this.catalogue.upload_bytes;
    if (file.size > most) return this.showError({ path: [], message: `${file.name} is over the page's limit of ${most / 1e6} MB. Compress it with gzip, or use the command line.` });
    this.#change({ file, name: file.name, found: null, choices: file.name === this.name ? this.choices : new Map() });
    this.#draw(true);
    this.#look().then((fault) => {
      this.#draw();
      this.showError(fault);
    });
  }

  /** Ask the server for the columns. Resolves to what went wrong, if anything. */
  async #look() {
    const { file } = this;
    const { sheet, encoding } = this.reading;
    const [found, fault] = await api.columns(file, { sheet, encoding }).then((answer) => [answer], (error) => [null, error]);
    if (file === this.file) this.#change({ found });
    return file === this.file ? fault : null;
  }

  #isLog() {
    return Boolean(this.found?.guessed.task || this.choices.get("task"));
  }

  #edit(choices) {
    const reread = ["sheet", "encoding"].some((key) => choices.get(key) !== this.choices.get(key));
    this.#change({ choices });
    if (!reread || !this.file) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      this.showError(await this.#look());
      this.#form?.refresh();
    }, 600);
  }

  #draw(busy = false) {
    const { label, hint, reading, needed } = this.question.export;
    const state = busy ? " Reading its columns…" : this.file ? "" : " is not kept after a reload. Choose it again.";
    const zone = h("div", { class: this.name ? "drop filled" : "drop" },
      h("span", {}, this.name ? [h("b", {}, this.name), state] : `Drop a ${needed ? "CSV, Excel or Parquet " : ""}file here, or`),
      fileButton("Choose an export…", ACCEPTED, (file) => this.#choose(file)),
      this.name && button("Remove", () => this.remove(), { class: "link", "aria-label": "Remove the export" }));
    const settings = { question: this.#isLog() ? "log" : this.question.name, ownWords: true, columns: () => this.found?.columns ?? [], guess: (key) => this.found?.guessed[key] };
    this.#form = this.name && !busy ? new Form(reading, () => this.choices, (choices) => this.#edit(choices), settings) : null;
    const confirm = this.#form && [h("h3", {}, "Confirm the columns"), this.#form.element];
    const title = h("div", {}, h("h2", {}, label), h("p", { class: "hint" }, hint));
    this.element.classList.toggle("slim", !needed && !this.name);
    keepingFocus(this.element, () => put(this.element, title, zone, this.#note, confirm));
    this.showError(null);
  }

  showError(error) {
    const beside = this.#form?.showError(error);
    put(this.#note, error?.message).hidden = !error || Boolean(beside);
    return beside ?? (error && this.#note);
  }
}
