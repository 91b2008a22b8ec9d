// An answer: its downloads, and the very report that the command line writes.

import * as api from "./api.js";
import { h } from "./dom.js";
import { capital } from "./format.js";
import { inPageWords } from "./words.js";

const DOWNLOADS = {
  "rota.csv": "Rota (CSV)",
  "roster.csv": "Roster (CSV)",
  "summary.html": "Board summary",
  "wall.html": "Wall rota",
  "calendars.zip": "Calendars",
  "report.html": "Report (HTML)",
  "report.xlsx": "Tables (Excel)",
  "department.yaml": "Department file",
  "ward.yaml": "Ward file",
  "log.csv": "Task log (CSV)",
  "result.json": "JSON",
};

/** The department as it was before the plan. */
const ONLY_FOR_KEEPING = "today.yaml";

const labelOf = (name) => DOWNLOADS[name] ?? capital(name.replace(/\.(\w+)$/, (_, suffix) => ` (${suffix.toUpperCase()})`).replaceAll("-", " "));

/** No scripts may run in the frame. It shares our origin so that its height can be read, and its advice reworded. */
function reportFrame(address) {
  const frame = h("iframe", { title: "Report", class: "report", sandbox: "allow-same-origin", src: address });
  frame.addEventListener("load", () => {
    const body = frame.contentDocument?.body;
    if (!body) return;
    for (const advice of body.querySelectorAll("p, li"))
      for (const part of advice.childNodes) if (part.nodeType === Node.TEXT_NODE) part.data = inPageWords(part.data);
    new ResizeObserver(() => (frame.style.height = `${body.offsetHeight + 4}px`)).observe(body);
  });
  return frame;
}

export function report(run, nextSteps) {
  const files = [...new Set([...Object.keys(DOWNLOADS), ...run.answer.files])].filter((name) => run.answer.files.includes(name) && name !== ONLY_FOR_KEEPING);
  const link = (name) => h("a", { class: "button", href: api.fileAddress(run.id, name), download: `${run.question}-${name}` }, labelOf(name));
  const downloads = h("span", { class: "tools", role: "group", "aria-label": "Download" }, h("span", { class: "hint" }, "Download"), files.map(link));
  return h("div", {}, h("div", { class: "toolbar" }, nextSteps, downloads), reportFrame(api.fileAddress(run.id, "report.html")));
}
