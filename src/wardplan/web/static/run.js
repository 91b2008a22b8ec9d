// The latest run of one question. It goes on while the user looks elsewhere, and survives a reload.

import * as api from "./api.js";
import { recall, remember } from "./store.js";

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Run {
  /** The run that is going on, as the server last described it. */
  current = null;
  /** The latest run to give an answer, with the fingerprint of its inputs. */
  answered = null;
  /** One more answer: the one before, or the best so far of a run that was cancelled. */
  other = null;
  stopping = false;
  onchange = () => {};

  constructor(question) {
    this.key = question && `run ${question}`;
  }

  async resume() {
    const { current, answered, other } = recall(this.key) ?? {};
    const fetched = (run) => run && api.status(run.id).then((found) => ({ ...run, ...found }), () => null);
    [this.answered, this.other] = await Promise.all([fetched(answered), fetched(other)]);
    if (current) this.#follow({ ...current, state: "running", stage: "Starting", done: 0 }, true);
  }

  async start(asking, files, inputs) {
    this.current = { state: "running", stage: files.file ? "Sending the export" : "Starting", done: 0 };
    this.onchange();
    try {
      this.#follow({ ...(await api.start(asking, files)), inputs });
    } catch (error) {
      this.#end({ state: "failed", error });
    }
  }

  /** Start, and resolve to `{ id, answer, result }`, or to nothing if it is cancelled. Its fault is thrown. */
  async toEnd(asking, files = {}, onprogress = () => {}) {
    const ended = new Promise((resolve) => (this.onchange = (end) => (end ? resolve(end) : onprogress())));
    this.start(asking, files);
    const { id, answer, error, cancelled } = await ended;
    if (error) throw error instanceof api.Fault ? error : new api.Fault(error);
    return answer && !cancelled ? { id, answer, result: await api.result(id) } : null;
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
    run.cancelled = this.stopping;
    [this.current, this.stopping] = [null, false];
    if (run.state === "answered") [this.answered, this.other] = run.cancelled && this.answered ? [this.answered, run] : [run, this.answered];
    this.#save();
    this.onchange(run);
  }

  swap() {
    [this.answered, this.other] = [this.other, this.answered];
    this.#save();
  }

  #save() {
    const brief = (run) => run && { id: run.id, inputs: run.inputs, cancelled: run.cancelled };
    if (this.key) remember(this.key, { current: brief(this.current), answered: brief(this.answered), other: brief(this.other) });
  }
}
