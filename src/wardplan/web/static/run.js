// The latest run of one question. It goes on while the user looks elsewhere, and survives a reload.

import * as api from "./api.js";
import { recall, remember } from "./store.js";

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** A short stand-in for a run's inputs, by which to tell that they have changed since. */
export function fingerprint(value) {
  return [...JSON.stringify(value)].reduce((hash, letter) => (Math.imul(hash, 31) + letter.codePointAt(0)) | 0, 0);
}

export class Run {
  /** The run that is going on, as the server last described it. */
  current = null;
  /** The latest run to give an answer, with the fingerprint of its inputs. */
  answered = null;
  stopping = false;
  onchange = () => {};

  constructor(question) {
    this.key = `run ${question}`;
  }

  async resume() {
    const { current, answered } = recall(this.key) ?? {};
    const found = answered && (await api.status(answered.id).catch(() => null));
    if (found) this.answered = { ...found, inputs: answered.inputs };
    if (current) this.#follow({ ...current, state: "running", stage: "Starting", done: 0 }, true);
  }

  async start(asking, file, inputs) {
    this.current = { state: "running", stage: file ? "Sending the export" : "Starting", done: 0 };
    this.onchange();
    try {
      this.#follow({ ...(await api.start(asking, file)), inputs });
    } catch (error) {
      this.#end({ state: "failed", error });
    }
  }

  stop() {
    this.stopping = true;
    if (this.current.id) api.stop(this.current.id).catch(() => {});
    this.onchange();
  }

  async #follow(run, resumed = false) {
    this.current = run;
    this.#save();
    if (this.stopping) this.stop();
    const started = Date.now();
    let moved = false;
    for (let wait = 40; this.current.state === "running"; wait = Math.min(2 * wait, 300)) {
      this.onchange();
      await pause(wait);
      const lost = (error) => (resumed && error.status === 404 ? { state: "lost" } : { state: "failed", error });
      this.current = { ...run, ...(await api.status(run.id).catch(lost)) };
      moved ||= this.current.done > 0;
      this.current.slow = !moved && Date.now() - started > 5000;
    }
    this.#end(this.current);
  }

  #end(run) {
    [this.current, this.stopping] = [null, false];
    if (run.state === "answered") this.answered = run;
    this.#save();
    this.onchange(run);
  }

  #save() {
    const brief = (run) => run && { id: run.id, inputs: run.inputs };
    remember(this.key, { current: brief(this.current), answered: brief(this.answered) });
  }
}
