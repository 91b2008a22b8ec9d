// A journey's state as the files of its folder, and back. The files have the last word, so the command line may change them.

import { groupsOf, isWeekly, rowsOf } from "../shifts.js";
import { copiesOf, PLAN_FILES } from "../work/kinds.js";

export const EMPTY = { records: null, today: null, seenBy: [], model: null, wants: {}, plan: null, roster: null };

const ROSTER_FILES = { "roster.csv": "roster.csv", "roster.html": "report.html", "roster.xlsx": "report.xlsx", "calendars.zip": "calendars.zip" };

const without = (part, ...keys) => part && Object.fromEntries(Object.entries(part).filter(([key]) => !keys.includes(key)));
const json = (value) => value && `${JSON.stringify(value)}\n`;
const given = (files) => Object.fromEntries(Object.entries(files).filter(([, content]) => content));

/** The text of each file. */
export function textsOf({ records, today, seenBy, model, wants, plan, roster }) {
  const choices = {
    format: 1, records, seenBy, wants,
    today: without(today, "table", "shifts"),
    model: without(model, "text", "result"),
    plan: without(plan, "table", "rows", "result"),
    roster: without(roster, "text", "result"),
  };
  return given({
    "journey.json": json(choices),
    "today.csv": today?.table,
    "department.yaml": model?.text,
    "fit.json": json(model?.result),
    "plan.csv": plan?.table,
    "plan.json": json(plan?.result),
    "roster.yaml": roster?.text,
    "roster.json": json(roster?.result),
  });
}

/** For each report, the run that has it and its name there. */
export function reportsOf({ model, plan, roster }) {
  const from = (part, names) => part?.id && copiesOf(part, names);
  return { ...from(model, { "fit.html": "report.html" }), ...from(plan, without(PLAN_FILES, "plan.json")), ...from(roster, ROSTER_FILES) };
}

function parsed(texts, name) {
  try {
    return texts[name] ? JSON.parse(texts[name]) : null;
  } catch {
    throw new Error(`${name} in this folder is damaged. Remove that file, and the rest will open.`);
  }
}

export function stateOf({ texts, rotas }) {
  const choices = parsed(texts, "journey.json") ?? {};
  const [today, plan] = [rotas["today.csv"], rotas["plan.csv"]];
  const [planned, roster] = [parsed(texts, "plan.json"), parsed(texts, "roster.json")];
  return {
    ...EMPTY,
    ...without(choices, "format"),
    today: today ? { wages: today.wages, ...choices.today, table: today.table, shifts: today.shifts, groups: groupsOf(today.shifts) } : null,
    model: texts["department.yaml"] ? { ...choices.model, text: texts["department.yaml"], result: parsed(texts, "fit.json") } : null,
    plan: plan && planned && choices.plan
      ? { ...choices.plan, result: planned, table: plan.table, rows: rowsOf(plan.shifts, choices.plan.answer.weekly || isWeekly(plan.shifts)) }
      : null,
    roster: roster && choices.roster && texts["roster.yaml"] ? { ...choices.roster, text: texts["roster.yaml"], result: roster } : null,
  };
}
