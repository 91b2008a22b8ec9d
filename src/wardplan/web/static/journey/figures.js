// A plan's main figures, alike for the guide, the list of work and two plans side by side.

import { money, number, percent } from "../format.js";
import { hoursAWeek } from "../shifts.js";

export const BASES = {
  calibrated: "A model fitted to your records",
  measured: "Task times from your event log",
  assumed: "An example's task times",
  contradicted: "A model that does not reproduce your records",
  "as given": "The figures as they were typed",
};

/** One rota's figures. `year` is as the JSON of `staff` has it, and is rounded as shown, so that differences are the reports'. */
export const rotaFigures = (share, year, hours) =>
  ({ share: share.estimate, noise: share.high - share.estimate, range: null, cost: year?.total && Math.round(year.total), posts: year && Number(year.posts.toFixed(1)), hours });

/** From a run of `staff` or `simulate`. A simulation with no figures for `today` keeps those of its plan. */
export function figuresOf({ result, answer, today }) {
  const { share, share_range, year, year_today, basis } = result;
  const currency = answer.amount ?? result.currency;
  const before = result.today ? { ...rotaFigures(result.today.share, year_today, result.today.hours * (answer.weekly ? 1 : 7)), currency } : today;
  return { ...rotaFigures(share, year, hoursAWeek(answer.shifts)), range: share_range, currency, basis, today: before };
}

/** A kept plan's, with any changes by hand. */
export const latestFigures = (plan) => ({ ...figuresOf(plan), ...plan.tried });

const ROWS = [
  ["Within the target", ({ share }) => percent(share)],
  ["Likely range", ({ range }) => range && `${percent(range.low)} to ${percent(range.high)}`],
  ["Cost a year", ({ cost, currency }) => cost != null && money(cost, currency)],
  ["Staff hours a week", ({ hours }) => hours != null && number(hours, 1)],
  ["Whole-time posts", ({ posts }) => posts != null && number(posts, 1)],
];

/** A row for each figure that any of them has. */
export const figureRows = (all) => ROWS.map(([label, write]) => [label, ...all.map((figures) => (figures && write(figures)) || "–")]).filter(([, ...cells]) => cells.some((cell) => cell !== "–"));
