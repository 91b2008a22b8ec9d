// What a piece of kept work may hold, and where in the page it opens.

import * as api from "../api.js";
import { fingerprint } from "../store.js";

/** The question that opens each kind of file. A department opens in the guide. */
export const OPENS_IN = { roster: "roster", ward: "beds", clinic: "clinic", scanner: "scanner", scenarios: "compare" };
export const KEPT_KINDS = ["department", ...Object.keys(OPENS_IN)];

/** The files of a `staff` run that are kept, under their names in the folder. */
export const PLAN_FILES = { "plan.json": "result.json", "plan.html": "report.html", "plan.xlsx": "report.xlsx", "summary.html": "summary.html", "wall.html": "wall.html" };

/** As much of a title as a folder's name can hold. */
export const folderName = (title) => [...String(title).replace(/[/\\:*?"<>|\p{C}\s]+/gu, " ")].slice(0, 55).join("").replace(/^[ .]+|[ .]+$/g, "") || "My plan";

export const copiesOf = (run, names) =>
  Object.fromEntries(Object.entries(names).filter(([, source]) => run.answer.files.includes(source)).map(([name, source]) => [name, [run.id, source]]));

/** What a plan was made from. It is out of date once this changes. */
export const planSource = ({ model, wants }) => fingerprint([model?.text, wants.period ?? ""]);

/** Keep a `staff` run's answer, with the department that it was planned for. */
export async function keepAnswer(run) {
  const text = await api.fileText(run.id, "today.yaml");
  const plan = { id: run.id, answer: run.answer, from: planSource({ model: { text }, wants: {} }) };
  const texts = { "department.yaml": text, "journey.json": JSON.stringify({ format: 1, plan }) };
  return api.keep(folderName(run.answer.subject), { texts, copies: copiesOf(run, { ...PLAN_FILES, "plan.csv": "rota.csv" }) });
}
