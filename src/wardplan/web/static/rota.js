// Changing a shift of a run's rota, and seeing at once what that does.

import * as api from "./api.js";
import { button, download, h, put } from "./dom.js";
import { History } from "./history.js";
import { rowsOf, shiftsOf } from "./shifts.js";
import { recall, remember } from "./store.js";
import { Timeline } from "./timeline.js";
import { details, Effect, trier } from "./trial.js";

const RUNS_REMEMBERED = 6;

export class RotaEditor {
  #effect = new Effect();
  #below = h("div", { class: "after-shifts" });

  /** `simulate(text)` runs a department file in the question that simulates it in full. */
  constructor(run, simulate) {
    const { shifts, staff, weekly } = run.answer;
    const original = rowsOf(shifts, weekly);
    Object.assign(this, { run, rows: recall("rotas")?.find(({ id }) => id === run.id)?.rows ?? original });
    this.try = trier(() => run.id, this.#effect.element, (tried, fault) => this.#show(tried, fault));
    const restore = (rows) => {
      this.timeline.show(rows);
      this.#use(rows);
    };
    const history = new History(() => this.rows, restore);
    const edit = (rows, gesture) => {
      history.note(gesture);
      this.#use(rows);
    };
    const reset = () => {
      history.note(null);
      restore(original);
    };
    const use = (name, act) => () => api.trial(run.id, shiftsOf(this.rows), [name]).then(({ files }) => act(files[name]), (fault) => this.#show(null, fault));
    this.timeline = new Timeline(this.rows, edit, { groups: staff, weekly, original });
    this.element = h("div", {},
      h("div", { class: "toolbar" },
        h("span", { class: "hint" }, "Drag a shift or one of its ends, or change its figures."), history.buttons(),
        h("span", { class: "tools" },
          button("Start again", reset),
          button("Simulate it in full", use("department.yaml", simulate)),
          button("Download this rota", use("rota.csv", (text) => download("rota.csv", text))))),
      h("div", { class: "trial sheet" }, this.#effect.element, this.timeline.element, this.#below));
    this.#use(this.rows);
  }

  #use(rows) {
    this.rows = rows;
    const others = (recall("rotas") ?? []).filter(({ id }) => id !== this.run.id);
    remember("rotas", [...others.slice(1 - RUNS_REMEMBERED), { id: this.run.id, rows }]);
    this.try(shiftsOf(rows));
  }

  #show(tried, fault) {
    this.#effect.show(tried, this.timeline.showError(fault) ? null : fault);
    if (tried) put(this.#below, details(tried));
  }
}
