// What a piece of kept work may hold, and where in the page it opens.

import * as api from "../api.js";

/** The question that opens each kind of file. A department opens in the guide. */
export const OPENS_IN = { roster: "roster", ward: "beds", clinic: "clinic", scanner: "scanner", scenarios: "compare" };
export const KEPT_KINDS = ["department", ...Object.keys(OPENS_IN)];

/** The files of a `staff` run that are kept, under their names in the folder. */
export const PLAN_FILES = { "plan.json": "result.json", "plan.html": "report.html", "plan.xlsx": "report.xlsx", "summary.html": "summary.html", "wall.html": "wall.html" };

/** As much of a title as a folder's name can hold. */
export const folderName = (title) => [...String(title).replace(/[/\\:*?"<>|\p{C}\s]+/gu, " ")].slice(0, 55).join("").replace(/^[ .]+|[ .]+$/g, "") || "Plan";

export const copiesOf = (run, names) =>
  Object.fromEntries(Object.entries(names).filter(([, source]) => run.answer.files.includes(source)).map(([name, source]) => [name, [run.id, source]]));

/** Keep a `staff` run's answer, with the department that it was planned for. */
export function keepAnswer(run) {
  const texts = { "journey.json": JSON.stringify({ step: 5, plan: { answer: run.answer } }) };
  return api.keep(folderName(run.answer.subject), { texts, copies: copiesOf(run, { ...PLAN_FILES, "plan.csv": "rota.csv", "department.yaml": "today.yaml" }) });
}
