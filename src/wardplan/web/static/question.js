// One question's page: describe, run, and read the answer.

import * as api from "./api.js";
import { button, h, keepingFocus, put, switcher } from "./dom.js";
import { Inputs } from "./inputs.js";
import { report } from "./report.js";
import { RotaEditor } from "./rota.js";
import { fingerprint, Run } from "./run.js";
import { recall, remember } from "./store.js";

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

  /** `carryTo(question, text)` opens a file in another question. */
  constructor(catalogue, question, carryTo) {
    Object.assign(this, { question, carryTo, tab: recall(`tab ${question.name}`) ?? "describe" });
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
  }

  /** Take a file from another question's page. It holds its own arrivals, so no export goes with it. */
  async take(text) {
    await this.inputs.editors[0].draft.replace(text);
    this.inputs.export?.remove();
    this.tab = "describe";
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
    return fingerprint([this.inputs.asking, this.inputs.export?.name]);
  }

  async #start() {
    if (this.run.current) return;
    await this.inputs.settle();
    this.edited();
    this.#fault = this.inputs.heldBack ?? this.inputs.fault ?? this.inputs.export?.fault;
    if (this.#fault) this.#visitFault();
    else if (!this.run.current) this.run.start(this.inputs.asking, this.inputs.export?.file, this.#fingerprint);
  }

  #ended(run) {
    this.#remark = { stopped: "Cancelled.", answered: "Done." }[run.state] ?? "";
    this.#fault = run.error && { message: run.error.message, ...run.error };
    if (this.#fault?.input === "export") this.#fault = this.inputs.export.reworded(this.#fault);
    if (this.#fault) return this.#visitFault();
    if (run.state !== "answered") return this.#drawBar();
    this.#views = {};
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
    if (this.question.name === "staff") tabs.push(["rota", "3  Change a shift", !answer?.shifts]);
    this.tab = tabs.some(([name, , disabled]) => name === wanted && !disabled) ? wanted : "describe";
    remember(`tab ${this.question.name}`, this.tab);
    keepingFocus(this.#tabs, () => put(this.#tabs, switcher("Step", tabs, this.tab, (chosen) => this.#goTo(chosen))));
    const view = this.tab === "describe" ? this.inputs.element : (this.#views[this.tab] ??= this.#answerView());
    if (view !== this.#body.firstChild) put(this.#body, view);
    this.#drawBar();
  }

  #answerView() {
    const run = this.run.answered;
    if (this.tab === "rota") return new RotaEditor(run, (text) => this.carryTo("simulate", text)).element;
    const change = () => {
      this.#goTo("rota");
      this.#tabs.querySelector('[aria-pressed="true"]').focus();
    };
    const carry = (name) => () => api.fileText(run.id, name).then((text) => this.carryTo(CARRIES_TO[name][0], text), (fault) => this.complain(fault));
    const written = run.answer.files.filter((name) => run.question === "fit" && CARRIES_TO[name]);
    return report(run, [
      run.answer.shifts && button("Change a shift", change, { class: "primary" }),
      written.map((name) => button(CARRIES_TO[name][1], carry(name), { class: "primary" })),
    ]);
  }

  #drawBar() {
    const { current, answered, stopping } = this.run;
    const fault = !current && (this.#fault ?? this.inputs.fault);
    const said = current ? (stopping ? "Stopping…" : `${current.stage}…${current.slow ? SLOW : ""}`) : (fault?.message ?? this.#remark);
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
