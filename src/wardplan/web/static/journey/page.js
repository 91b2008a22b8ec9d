// The guide: six steps from an export to a roster, one at a time.

import * as api from "../api.js";
import { button, h, keepingFocus, put } from "../dom.js";
import { HeldExport } from "../exports.js";
import { Run } from "../run.js";
import { unpack } from "../store.js";
import { inPageWords } from "../words.js";
import { Journey } from "./journey.js";
import { MatchStep } from "./match.js";
import { NamesStep } from "./names.js";
import { sampleFile } from "./parts.js";
import { PlanStep } from "./plan.js";
import { RecordsStep } from "./records.js";
import { TodayStep } from "./today.js";
import { WantsStep } from "./wants.js";

/**
 * Each has a `title`, and static `reachable(state)` and `summary(state)`, which is blank until it is done.
 * It may also say that it is `stale(state)` or `doubtful(state)`.
 * An instance has `draw()`, and perhaps `next` (`{ label, act, blocked }`), `arrive()` and `showError(fault)`.
 */
const STEPS = [RecordsStep, TodayStep, MatchStep, WantsStep, PlanStep, NamesStep];
const SLOW = " The first run after installing can take a minute to start.";

export class JourneyPage {
  #head = h("div", { class: "journey-head" });
  #saved = h("span", { class: "hint saved" });
  #clash = h("div", { class: "notice clash", role: "alert", hidden: true });
  #steps = h("nav", { "aria-label": "Steps" });
  #body = h("div", { class: "step" });
  #bar = h("div", { class: "run" });
  #status = h("span", { role: "status" });
  #progress = h("progress", { max: 1, "aria-label": "Progress" });
  #at = 0;
  view = null;
  fault = null;
  #running = null;
  #draws = 0;
  #drawn = {};
  /** Each export of this tab, by the id of its records, so that an undo finds its rows again. */
  files = new Map();
  element = h("div", { class: "journey" }, h("div", { class: "within" }, this.#head, this.#clash, this.#steps, this.#body), this.#bar);

  constructor(catalogue, carryTo) {
    Object.assign(this, { catalogue, carryTo });
    this.#adopt(new Journey());
    addEventListener("beforeunload", (event) => this.journey.unsaved && event.preventDefault());
    // Nobody could ever see its answer, and it would hold one of the server's few places.
    addEventListener("pagehide", () => this.#running?.current?.id && navigator.sendBeacon(`api/runs/${this.#running.current.id}/stop`));
  }

  get state() {
    return this.journey.state;
  }

  get title() {
    return STEPS[this.#at].title;
  }

  get busy() {
    return Boolean(this.#running);
  }

  #adopt(journey) {
    this.#running?.stop();
    if (this.journey) this.journey.onchange = () => {};
    [this.journey, this.held, this.#running, this.fault] = [journey, new HeldExport(null), null, null];
    this.followRecords();
    journey.onchange = (replaced) => (replaced ? (this.followRecords(), this.go(this.#at, false)) : this.drawFrame());
  }

  /** Hold the export that the state's records came from, if this tab has it. */
  followRecords() {
    const { records } = this.state;
    const file = this.files.get(records?.id) ?? (records?.sample ? sampleFile(this.catalogue, "attendances") : null);
    this.held.change({ file, name: records?.name, choices: unpack(records?.reading) ?? new Map(), found: file === this.held.file ? this.held.found : null });
  }

  /** The address is `#guide/STEP/NAME`, or `#guide/new`. */
  async show(step, name) {
    const { journey } = this;
    await journey.save();
    let fault = null;
    if (journey.fault && (step === "new" || (name && name !== journey.name))) step = this.#at + 1;
    else if (step === "new") this.#adopt(new Journey());
    else if (name && name !== journey.kept?.name) await Journey.open(name).then((found) => this.#adopt(found), (error) => (fault = error));
    else if (journey.kept && !journey.fault && !this.busy) await journey.reload().catch((error) => (error.status === 404 ? this.#adopt(new Journey()) : (fault = error)));
    const furthest = STEPS.findLastIndex((one, at) => !at || (one.reachable(this.state) && (one.summary(this.state) || one === WantsStep)));
    await this.go(Number(step) ? Number(step) - 1 : this.journey === journey ? this.#at : furthest, false);
    if (fault) this.complain(fault);
  }

  async go(wanted, visiting = true) {
    const at = this.busy ? this.#at : STEPS.findLastIndex((step, place) => !place || (place <= wanted && step.reachable(this.state)));
    const moved = at !== this.#at;
    if (visiting && moved) history.pushState(null, "", location.hash);
    [this.#at, this.fault, this.view] = [at, null, new STEPS[at](this)];
    const view = this.view;
    await this.draw();
    if (!visiting || view !== this.view) return;
    scrollTo(0, 0);
    this.#body.querySelector("h1").focus({ preventScroll: true });
    if (!this.busy) view.arrive?.();
  }

  async draw() {
    const draw = ++this.#draws;
    const content = await Promise.resolve().then(() => this.view.draw()).catch((fault) => {
      if (!(fault instanceof api.Fault)) throw fault;
      this.fault = fault;
      return h("h1", { tabindex: -1 }, this.title);
    });
    if (draw !== this.#draws) return;
    const onHeading = document.activeElement === this.#body.querySelector("h1");
    keepingFocus(this.#body, () => put(this.#body, content));
    if (onHeading) this.#body.querySelector("h1").focus({ preventScroll: true });
    this.drawFrame();
  }

  complain(fault) {
    this.fault = fault;
    const target = this.view.showError?.(fault);
    if (fault && target?.scrollIntoView) target.scrollIntoView({ block: "center" });
    this.drawFrame();
  }

  /** Run a question while the step shows its progress. Resolves to `{ id, answer, result }`, or to nothing if it fails or is cancelled. */
  async answer(asking, files) {
    if (this.busy) return null;
    const run = (this.#running = new Run(null));
    this.fault = null;
    const answered = run.toEnd(asking, files, () => this.#drawBar());
    this.draw();
    const [found, fault] = await answered.then((value) => [value], (error) => [null, error]);
    if (run !== this.#running) return null;
    this.#running = null;
    if (found) return found;
    this.fault = fault;
    await this.draw();
    this.complain(fault);
    return null;
  }

  /** A part is redrawn only when what it shows has changed, or a click that began on it would be lost. */
  #redraw(element, shown, draw) {
    const mark = JSON.stringify([shown]);
    const key = element.className || element.tagName;
    if (this.#drawn[key]?.mark === mark && this.#drawn[key].journey === this.journey) return;
    this.#drawn[key] = { mark, journey: this.journey };
    keepingFocus(element, () => put(element, draw()));
  }

  drawFrame() {
    const { journey, state } = this;
    const begun = Boolean(journey.kept || journey.unsaved || journey.history.past.length);
    if (this.element.isConnected) {
      history.replaceState(null, "", `#guide/${this.#at + 1}${journey.kept ? `/${encodeURIComponent(journey.name)}` : ""}`);
      document.title = `${this.title} · wardplan`;
    }
    this.#head.hidden = !begun;
    this.#saved.textContent = journey.fault ? "Not saved" : journey.unsaved ? "Saving…" : "Saved in My work";
    this.#redraw(this.#head, journey.name, () => this.#drawHead());
    this.#clash.hidden = !journey.fault;
    this.#redraw(this.#clash, journey.fault?.message, () => journey.fault && this.#drawClash());
    const marks = STEPS.map((step) => [step.reachable(state), step.summary(state), step.stale?.(state), step.doubtful?.(state)]);
    this.#redraw(this.#steps, [this.#at, this.busy, marks], () => h("ol", { class: "steps" }, marks.map((mark, at) => this.#drawStep(at, ...mark))));
    this.#drawBar();
  }

  #drawHead() {
    const { journey } = this;
    const onchange = () => journey.rename(name.value.trim()).then(() => this.complain(null), (fault) => ((name.value = journey.name), this.complain({ message: fault.message })));
    const name = h("input", { type: "text", class: "plan-name", value: journey.name, "aria-label": "Name of this plan", "data-focus": "name", onchange });
    return [name, this.#saved, h("span", { class: "tools" }, journey.history.buttons(), h("a", { class: "button", href: "#guide/new" }, "New plan"))];
  }

  #drawClash() {
    const { journey } = this;
    const { status, message } = journey.fault;
    const elsewhere = [404, 409].includes(status);
    return [
      h("span", {}, h("b", {}, "Your latest changes are not saved. "), message),
      h("span", { class: "tools" },
        status === 409 && button("Load the other version", () => journey.reload().catch((fault) => this.complain(fault))),
        button(elsewhere ? "Keep mine as a copy" : "Try again", () => (elsewhere ? journey.saveApart() : journey.save()), { class: "primary" })),
    ];
  }

  #drawStep(at, reachable, summary, stale, doubtful) {
    const look = stale || doubtful ? "stale" : summary ? "done" : "";
    const content = [
      h("span", { class: "number", "aria-hidden": "true" }, at === this.#at || !summary ? at + 1 : stale || doubtful ? "!" : "✓"),
      h("span", {}, h("b", {}, STEPS[at].title), h("small", {}, stale ? "Out of date" : summary)),
    ];
    return h("li", { class: look }, button(content, () => this.go(at), { disabled: !reachable || (this.busy && at !== this.#at), "aria-current": at === this.#at && "step", "data-focus": `step ${at}` }));
  }

  #drawBar() {
    const run = this.#running;
    const current = run?.current;
    const next = this.view?.next;
    const said = run ? (run.stopping ? "Stopping…" : `${current?.stage ?? "Finishing"}…${current?.slow ? SLOW : ""}`) : this.fault ? inPageWords(this.fault.message) : next?.blocked || "";
    if (said !== this.#status.textContent) this.#status.textContent = said;
    this.#status.className = !run && this.fault ? "fault" : "";
    if (current?.done) this.#progress.value = current.done;
    else this.#progress.removeAttribute("value");
    this.#bar.hidden = !run && !next && !said && !this.#at;
    const back = STEPS.findLastIndex((step, at) => at < this.#at && step.reachable(this.state));
    const onward = () => this.view.next.blocked || (this.view.next.act ?? (() => this.go(this.#at + 1)))();
    this.#redraw(this.#bar, [this.busy, back, next?.label, Boolean(next?.blocked)], () => h("div", { class: "within" },
      back >= 0 && !run && button("Back", () => this.go(back), { "data-focus": "back" }),
      run && this.#progress, this.#status,
      run ? button("Cancel", () => this.#running?.current && this.#running.stop(), { class: "onward", "data-focus": "onward" })
        : next && button(next.label, onward, { class: "primary onward", "aria-disabled": String(Boolean(next.blocked)), "data-focus": "onward" })));
  }
}
