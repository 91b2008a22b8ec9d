// One input of a question, as a form or as the file's text.

import * as api from "./api.js";
import { button, download, fileButton, h, keepingFocus, put, select, switcher } from "./dom.js";
import { draftOf } from "./draft.js";
import { Form } from "./form/form.js";
import { Grid } from "./form/grid.js";
import { recall, remember } from "./store.js";

export class Editor {
  element = h("div", { class: "editor" });
  #form = null;
  #area = null;
  #gutter = h("div", { class: "gutter", "aria-hidden": "true" });
  #note = h("p", { class: "fault", hidden: true });
  #undo = h("span", { class: "undo" });

  /** `page` is told of failures through `complain(fault)`. */
  constructor(page, catalogue, input, draft) {
    Object.assign(this, { page, catalogue, input, draft, view: recall("view") ?? "form" });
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
    keepingFocus(this.element, () => put(this.element, h("div", { class: "toolbar" }, views, this.#undo, this.#fileTools()), body));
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
    const { kind, example } = this.input;
    const suits = ([name, found]) => found.kind === kind && (kind !== "table" || name === example);
    const sources = [
      ...this.#otherDrafts().map(([label, draft]) => [`My file in “${label}”`, () => draft().settle().then(() => draft().text)]),
      ...Object.entries(this.catalogue.examples).filter(suits).map(([, found]) => [`Example: ${found.title}`, async () => found.text]),
    ];
    const startFrom = (at) => at && this.#replace(sources[at][1]);
    const open = (file) => this.#replace(async () => (await api.open(kind, file)).text, file.name.replace(/\.[^.]*$/, ""));
    const save = async () => {
      if (await this.draft.settle()) download(`${this.draft.fileName ?? this.input.name}.${kind === "table" ? "csv" : "yaml"}`, this.draft.text);
    };
    return h("span", { class: "tools" },
      select([["", "Start from…"], ...sources.map(([label], at) => [at, label])], "", startFrom, { "aria-label": "Start from", "data-focus": "example" }),
      fileButton("Open a file…", kind === "table" ? ".csv,.tsv,.txt,.xlsx,.parquet,.gz" : ".yaml,.yml,.json,.txt", open),
      button("Download the file", save));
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
      this.draw();
    } catch (fault) {
      this.page.complain(fault);
    }
  }

  #drawForm() {
    const { draft } = this;
    const access = [() => draft.data, (data) => draft.setData(data)];
    const schema = this.catalogue.schemas[draft.kind];
    this.#form = schema ? new Form(schema, ...access, { question: this.page.question.name }) : new Grid(...access);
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
    const undo = () => this.draft.undo().then(() => this.draw());
    if (Boolean(this.draft.replaced) !== this.#undo.hasChildNodes())
      put(this.#undo, this.draft.replaced && ["Your file was replaced. ", button("Undo", undo, { class: "link" })]);
    let target = this.#form?.showError(error);
    if (this.#area) {
      this.#number(error?.line);
      put(this.#note, error?.line && `Line ${error.line}: `, error?.message).hidden = !error;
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
