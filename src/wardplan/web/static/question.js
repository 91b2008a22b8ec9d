// One question's page: describe, run, and read the answer.

import * as api from "./api.js";
import { button, confirmed, h, keepingFocus, put, switcher } from "./dom.js";
import { Inputs } from "./inputs.js";
import { report } from "./report.js";
import { RotaEditor } from "./rota.js";
import { Run } from "./run.js";
import { fingerprint, recall, remember } from "./store.js";
import { inPageWords } from "./words.js";
import { keepAnswer } from "./work/kinds.js";

/** For `fit`: the question that each file that it writes is for. */
const CARRIES_TO = { "department.yaml": ["staff", "Plan a rota from this"], "ward.yaml": ["beds", "Count the beds from this"] };

const SLOW = " The first run after installing can take a minute to start.";

export class QuestionPage {
  #tabs = h("div");
  #stale = h("p", { class: "notice", hidden: true }, "You have changed something since this answer. Run it again to bring it up to date.");
  #body = h("div");
  #button = button("Run", () => (this.run.current ? this.run.stop() : this.#start()), { class: "primary" });
  #progress = h("progress", { max: 1, "aria-label": "Progress", hidden: true });
  #status = h("span", { role: "status" });
  #visit = button("Show me", () => this.#visitFault(), { class: "link", hidden: true });
  #options = button("Options", () => this.inputs.visitOptions(), { class: "link last", "aria-label": "Go to the options" });
  #views = {};
  #fault = null;
  #remark = "";
  #runOnShow = false;

  /** `carryTo(question, text, run)` opens a file in another question, and perhaps runs it. */
  constructor(catalogue, question, carryTo) {
    Object.assign(this, { question, carryTo, title: question.label, tab: recall(`tab ${question.name}`) ?? "describe" });
    this.inputs = new Inputs(this, catalogue, question);
    this.run = new Run(question.name);
    this.run.onchange = (ended) => (ended ? this.#ended(ended) : this.#drawBar());
    const bar = h("div", { class: "run" }, this.#button, this.#progress, this.#status, this.#visit, this.#options);
    this.element = h("div", { class: "question" }, h("header", {}, h("h1", {}, question.label), h("p", {}, question.asks)), this.#tabs, this.#stale, this.#body, bar);
    this.element.addEventListener("keydown", (event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && this.#start());
    this.resumed = this.run.resume();
  }

  async show() {
    await Promise.all([this.resumed, this.inputs.draw()]);
    this.#goTo(this.tab);
    if (this.#runOnShow) this.#start();
    this.#runOnShow = false;
  }

  /** Take a file from elsewhere in the page. It holds its own arrivals and rota, so no other file goes with it. */
  async take(text, run = false) {
    const { draft } = this.inputs.editors[0];
    await draft.settle();
    const asking = `“${this.question.label}” holds a file that you have worked on. If you replace it, Undo will bring it back.`;
    if (!draft.untouched && draft.text !== text && !(await confirmed("Replace your file?", asking, "Replace it", "Keep mine"))) return false;
    await draft.replace(text, undefined, true);
    this.inputs.export?.held.remove();
    for (const upload of this.inputs.uploads) upload.choose(null);
    [this.tab, this.#runOnShow] = ["describe", run];
    return true;
  }

  edited() {
    if (this.#fault) this.inputs.showError(null);
    [this.#fault, this.#remark] = [null, ""];
    this.#drawBar();
  }

  complain(fault) {
    this.#fault = { message: fault.message };
    this.#drawBar();
  }

  get #fingerprint() {
    return fingerprint([this.inputs.asking, this.inputs.fileNames]);
  }

  async #start() {
    if (this.run.current) return;
    await this.inputs.settle();
    this.edited();
    this.#fault = this.inputs.heldBack ?? this.inputs.fault ?? this.inputs.missing;
    if (this.#fault) this.#visitFault();
    else if (!this.run.current) this.run.start(this.inputs.asking, this.inputs.files, this.#fingerprint);
  }

  #ended(run) {
    this.#remark = run.cancelled ? "Cancelled." : run.state === "answered" ? "Done." : "";
    this.#fault = run.error && { message: run.error.message, ...run.error };
    if (this.#fault) return this.#visitFault();
    if (run.state !== "answered") return this.#drawBar();
    this.#views = {};
    if (run !== this.run.answered) return this.#goTo(this.tab);
    this.#goTo("report");
    if (this.element.isConnected) scrollTo(0, 0);
  }

  #visitFault() {
    const fault = this.#fault ?? this.inputs.fault;
    this.#goTo(fault.input ? "describe" : this.tab);
    this.inputs.showError(fault, true);
  }

  #goTo(wanted) {
    const answer = this.run.answered?.answer;
    const tabs = [["describe", "1  Describe"], ["report", "2  Report", !answer]];
    if (this.question.name === "staff" || answer?.shifts) tabs.push(["rota", "3  Change a shift", !answer?.shifts]);
    this.tab = tabs.some(([name, , disabled]) => name === wanted && !disabled) ? wanted : "describe";
    remember(`tab ${this.question.name}`, this.tab);
    keepingFocus(this.#tabs, () => put(this.#tabs, switcher("Step", tabs, this.tab, (chosen) => this.#goTo(chosen))));
    const view = this.tab === "describe" ? this.inputs.element : (this.#views[this.tab] ??= this.#answerView());
    if (view !== this.#body.firstChild) put(this.#body, view);
    this.#drawBar();
  }

  #answerView() {
    const run = this.run.answered;
    if (this.tab === "rota") return new RotaEditor(run, (text) => this.carryTo("simulate", text, true)).element;
    const change = () => {
      this.#goTo("rota");
      this.#tabs.querySelector('[aria-pressed="true"]').focus();
    };
    const carry = (name) => () => api.fileText(run.id, name).then((text) => this.carryTo(CARRIES_TO[name][0], text), (fault) => this.complain(fault));
    const written = run.answer.files.filter((name) => run.question === "fit" && CARRIES_TO[name]);
    const { other } = this.run;
    const swap = () => {
      this.run.swap();
      this.#views = {};
      this.#goTo("report");
      this.#body.querySelector("[data-focus=other]").focus();
    };
    const keep = ({ target }) => keepAnswer(run).then(({ name }) => target.replaceWith(h("span", { class: "hint", role: "status" }, `Kept as “${name}”.`)), (fault) => this.complain(fault));
    return report(run, [
      run.answer.shifts && button("Change a shift", change, { class: "primary" }),
      written.map((name) => button(CARRIES_TO[name][1], carry(name), { class: "primary" })),
      run.question === "staff" && button("Keep in my work", keep),
      other && button(other.cancelled ? "Show the best found before you cancelled" : "Show your other answer", swap, { class: "link", "data-focus": "other" }),
    ]);
  }

  #drawBar() {
    const { current, answered, stopping } = this.run;
    const fault = !current && (this.#fault ?? this.inputs.fault);
    const said = current ? (stopping ? "Stopping…" : `${current.stage}…${current.slow ? SLOW : ""}`) : fault ? inPageWords(fault.message, this.inputs.editors.some((editor) => editor.showsKeys)) : this.#remark;
    if (said !== this.#status.textContent) this.#status.textContent = said;
    this.#status.className = fault ? "fault" : "";
    this.#visit.hidden = !fault?.input;
    this.#options.hidden = this.tab !== "describe" || !this.inputs.optionsForm;
    Object.assign(this.#button, { textContent: current ? "Cancel" : "Run", className: current ? "" : "primary" });
    this.#progress.hidden = !current;
    if (current?.done) this.#progress.value = current.done;
    else this.#progress.removeAttribute("value");
    this.#stale.hidden = this.tab === "describe" || answered?.inputs === this.#fingerprint;
    this.#button.parentElement.hidden = this.tab !== "describe" && this.#stale.hidden && !current && !fault;
  }
}
