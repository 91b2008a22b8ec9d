// An answer: its downloads, and the very report that the command line writes.

import * as api from "./api.js";
import { h } from "./dom.js";

const DOWNLOADS = {
  "rota.csv": "Rota (CSV)",
  "report.html": "Report (HTML)",
  "report.xlsx": "Tables (Excel)",
  "department.yaml": "Department file",
  "ward.yaml": "Ward file",
  "log.csv": "Task log (CSV)",
  "result.json": "JSON",
};

export function report(run, nextSteps) {
  const files = Object.keys(DOWNLOADS).filter((name) => run.answer.files.includes(name));
  const link = (name) => h("a", { class: "button", href: api.fileAddress(run.id, name), download: `${run.question}-${name}` }, DOWNLOADS[name]);
  // No scripts may run in the frame. It shares our origin only so that its height can be read.
  const frame = h("iframe", { title: "Report", class: "report", sandbox: "allow-same-origin", src: api.fileAddress(run.id, "report.html") });
  frame.addEventListener("load", () => {
    const body = frame.contentDocument?.body;
    if (body) new ResizeObserver(() => (frame.style.height = `${body.offsetHeight + 4}px`)).observe(body);
  });
  const downloads = h("span", { class: "tools", role: "group", "aria-label": "Download" }, h("span", { class: "hint" }, "Download"), files.map(link));
  return h("div", {}, h("div", { class: "toolbar" }, nextSteps, downloads), frame);
}
