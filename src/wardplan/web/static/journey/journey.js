// One journey: its state, which is never changed in place, and the keeping of it in the workspace.

import * as api from "../api.js";
import { History } from "../history.js";
import { latestOnly } from "../latest.js";
import { EMPTY, reportsOf, stateOf, textsOf } from "./files.js";

const PAUSE = 400;

const differing = (now, before) => Object.fromEntries(Object.entries(now).filter(([name, value]) => String(value) !== String(before[name])));
const gone = (now, before) => Object.keys(before).filter((name) => !(name in now));

export class Journey {
  state = EMPTY;
  /** Its folder, once it has one: `{ name, revision, files }`. */
  kept = null;
  /** What its folder is to be called. */
  name = "New plan";
  /** Why it could not be saved. A `status` of 404 or 409 means that it was changed elsewhere. */
  fault = null;
  /** Called with whether the whole state was replaced. */
  onchange = () => {};
  #saved = { state: EMPTY, texts: {}, reports: {} };
  #queue = Promise.resolve();
  #timer;

  history = new History(() => this.state, (state) => this.#use(state, true));

  static async open(name) {
    const journey = new Journey();
    journey.#load(await api.work(name));
    return journey;
  }

  #load(work) {
    const state = stateOf(work);
    Object.assign(this, { state, kept: work, name: work.name, fault: null });
    this.#saved = { state, texts: textsOf(state), reports: Object.fromEntries(Object.entries(reportsOf(state)).filter(([file]) => work.files.includes(file))) };
    this.#keepReports();
  }

  get unsaved() {
    return this.state !== this.#saved.state;
  }

  /** Replace some parts of the state. Changes with one `gesture` are undone together. */
  change(parts, gesture = null) {
    this.history.note(gesture);
    this.#use({ ...this.state, ...parts }, false);
  }

  #use(state, replaced) {
    this.state = state;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), PAUSE);
    this.onchange(replaced);
  }

  /** Requests go one at a time, since each needs the revision that the last one left. */
  #inTurn(act) {
    const done = this.#queue.then(act).finally(() => this.onchange(false));
    this.#queue = done.catch(() => {});
    return done;
  }

  save() {
    clearTimeout(this.#timer);
    return this.#inTurn(() => this.#write().then(() => (this.fault = null), (fault) => (this.fault = fault)));
  }

  async #keep(change) {
    this.kept = await api.keep(this.kept?.name ?? this.name, { revision: this.kept?.revision, ...change });
    this.name = this.kept.name;
  }

  async #write() {
    const { state } = this;
    const before = this.#saved;
    if (!this.unsaved || (!this.kept && state === EMPTY)) return void (this.#saved = { ...before, state });
    const texts = textsOf(state);
    const outdated = differing(before.reports, reportsOf(state));
    await this.#keep({ texts: differing(texts, before.texts), remove: [...gone(texts, before.texts), ...Object.keys(outdated)] });
    this.#saved = { state, texts, reports: differing(before.reports, outdated) };
    this.#keepReports();
  }

  /** Reports take seconds to draw, so no save waits for them. Those of a run that the server has forgotten cannot be had. */
  #keepReports = latestOnly(async () => {
    const missing = () => differing(reportsOf(this.#saved.state), this.#saved.reports);
    for (const [file, source] of Object.entries(missing())) {
      const wanted = () => String(missing()[file]) === String(source);
      if (!wanted() || !(await api.fileText(...source).catch(() => null))) continue;
      const keep = async () => {
        if (!wanted() || this.fault || !this.kept) return;
        await this.#keep({ copies: { [file]: source } });
        this.#saved = { ...this.#saved, reports: { ...this.#saved.reports, [file]: source } };
      };
      await this.#inTurn(keep).catch(() => {});
    }
  });

  rename(name) {
    return this.#inTurn(async () => {
      if (this.kept) this.kept = await api.rename(this.kept, name);
      this.name = this.kept?.name ?? name;
    });
  }

  /** After a clash: keep this tab's version under a name of its own. */
  saveApart() {
    [this.kept, this.#saved] = [null, { state: EMPTY, texts: {}, reports: {} }];
    return this.save();
  }

  /** Take up what the folder holds, if that has changed. Undo brings back this tab's version. */
  reload() {
    return this.#inTurn(async () => {
      const work = await api.work(this.kept.name);
      if (work.revision === this.kept.revision) return;
      this.history.note(null);
      this.#load(work);
      this.onchange(true);
    });
  }
}
