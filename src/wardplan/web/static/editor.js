// One input of a question, as a form or as the file's text.

import * as api from "./api.js";
import { button, download, fileButton, h, keepingFocus, menu, put, switcher, TABLES } from "./dom.js";
import { draftOf } from "./draft.js";
import { standingAlone } from "./exports.js";
import { Form } from "./form/form.js";
import { Grid } from "./form/grid.js";
import { capital } from "./format.js";
import { Pathway } from "./pathway.js";
import { recall, remember } from "./store.js";
import { folderName, KEPT_KINDS } from "./work/kinds.js";
import { inPageWords } from "./words.js";

export class Editor {
  element = h("div", { class: "editor" });
  #form = null;
  #area = null;
  #gutter = h("div", { class: "gutter", "aria-hidden": "true" });
  #note = h("p", { class: "fault", hidden: true });
  #said = h("span", { class: "hint", "aria-live": "polite" });
  #reopen = null;
  #pathway = new Pathway();

  /** `page` is told of failures through `complain(fault)`. */
  constructor(page, catalogue, input, draft) {
    Object.assign(this, { page, catalogue, input, draft, view: recall("view") ?? "form" });
  }

  get showsKeys() {
    return Boolean(this.#area);
  }

  get heldBack() {
    return this.#form?.heldBack;
  }

  draw() {
    const { draft } = this;
    const canShowForm = draft.data != null;
    const view = canShowForm ? this.view : "text";
    [this.#form, this.#area] = [null, null];
    const views = switcher("View", [["form", "Form"], ["text", "Text"]], view, (chosen) => this.#switchTo(chosen), "segments");
    const body = view === "form" ? this.#drawForm() : this.#drawText();
    const undo = draft.history.buttons(() => this.draw());
    keepingFocus(this.element, () => put(this.element, h("div", { class: "toolbar" }, views, undo, this.#said, this.#fileTools()), this.#reopen, body));
    this.showError(draft.error);
  }

  async #switchTo(view) {
    if (!(await this.draft.settle())) return;
    remember("view", (this.view = view));
    this.draw();
    if (view === "form" && this.draft.data == null && this.draft.kind === "table")
      this.page.complain({ message: "Only a small table with commas between its cells can be shown as a form. It still runs." });
  }

  #fileTools() {
    const { draft, input } = this;
    const { kind, example } = input;
    const suits = ([name, found]) => found.kind === kind && (kind !== "table" || name === example);
    const sources = [
      ...this.#otherDrafts().map(([label, other]) => [`My file in “${label}”`, () => standingAlone(other())]),
      ...Object.entries(this.catalogue.examples).filter(suits).map(([, found]) => [`Example: ${found.title}`, async () => found.text]),
    ];
    const whole = (use) => () => standingAlone(draft).then(use).catch((fault) => this.page.complain(fault));
    const save = (text) => download(`${draft.fileName ?? input.name}.${kind === "table" ? "csv" : "yaml"}`, text);
    const keep = async (text) => {
      const kept = await api.keep(folderName(draft.data?.get("name") ?? draft.fileName ?? capital(kind)), { texts: { [`${kind}.yaml`]: text } });
      this.#said.textContent = `Kept as “${kept.name}”.`;
    };
    return draft.slot && h("span", { class: "tools" },
      menu("Start from…", sources.map(([label, getText]) => [label, () => this.#replace(getText)])),
      fileButton("Open a file…", kind === "table" ? TABLES : ".yaml,.yml,.json,.txt", (file) => this.#open(file)),
      button("Download the file", whole(save)),
      KEPT_KINDS.includes(kind) && button("Keep in my work", whole(keep)));
  }

  /** A table can be opened again, from another sheet or in another encoding. */
  async #open(file, choices = {}) {
    const { kind } = this.input;
    const box = (key) => h("label", {}, `${capital(key)} `,
      h("input", { type: "text", value: choices[key], placeholder: "guessed", "aria-label": capital(key), onchange: ({ target }) => this.#open(file, { ...choices, [key]: target.value.trim() }) }));
    if (kind === "table") this.#reopen = h("p", { class: "toolbar hint" }, `How to read ${file.name}:`, box("sheet"), box("encoding"));
    await this.#replace(async () => (await api.open(kind, file, choices)).text, file.name.replace(/\.[^.]*$/, ""));
  }

  /** The files of this kind that other questions hold, one for each draft. */
  #otherDrafts() {
    const all = this.catalogue.questions.flatMap(({ label, inputs }) => inputs.map((input) => ({ label, ...input })));
    const firsts = all.filter((input) => input === all.find(({ example }) => example === input.example));
    const others = firsts.filter(({ kind, example }) => kind === this.input.kind && kind !== "table" && example !== this.draft.slot);
    return others.map(({ label, kind, example }) => [label, () => draftOf(example, kind, this.catalogue.examples[example].text)]);
  }

  async #replace(getText, fileName) {
    try {
      await this.draft.replace(await getText(), fileName);
    } catch (fault) {
      this.page.complain(fault);
    }
    this.draw();
  }

  #drawForm() {
    const { draft } = this;
    const access = [() => draft.data, (data) => draft.setData(data)];
    const schema = this.catalogue.schemas[draft.kind];
    this.#form = schema ? new Form(schema, ...access, { question: this.page.question.name, pictures: { "Department.patients": this.#pathway.element } }) : new Grid(...access);
    return this.#form.element;
  }

  #drawText() {
    const oninput = () => {
      this.draft.setText(this.#area.value);
      this.#number();
    };
    this.#area = h("textarea", { "aria-label": "The file's text", spellcheck: "false", wrap: "off", oninput }, this.draft.text);
    return [this.#note, h("div", { class: "text" }, this.#gutter, this.#area)];
  }

  #number(faulty) {
    const lines = this.#area.value.split("\n").length;
    const numbers = (from, to) => Array.from({ length: Math.max(to - from + 1, 0) }, (_, at) => `${from + at}\n`).join("");
    this.#area.rows = lines + 1;
    put(this.#gutter, faulty ? [numbers(1, faulty - 1), h("mark", {}, `▶ ${faulty}`), "\n", numbers(faulty + 1, lines)] : numbers(1, lines));
  }

  /** Show an error in its place, and go there if `visit`. */
  showError(error, visit = false) {
    this.#said.textContent = this.draft.justReplaced ? "Your file was replaced." : "";
    if (this.#form && this.draft.kind === "department") this.#pathway.show(this.draft.text);
    let target = this.#form?.showError(error);
    if (this.#area) {
      this.#number(error?.line);
      put(this.#note, error?.line && `Line ${error.line}: `, error && inPageWords(error.message, true)).hidden = !error;
      this.#area.setAttribute("aria-invalid", Boolean(error));
      target = this.#gutter.querySelector("mark");
    }
    if (!visit || !target) return;
    if (this.#area) {
      const start = this.#area.value.split("\n").slice(0, error.line - 1).join("\n").length + (error.line > 1);
      this.#area.setSelectionRange(start, start);
    }
    (this.#area ?? target).focus({ preventScroll: true });
    target.scrollIntoView({ block: "center" });
  }
}
