// The period to plan for, with a picture of the weeks recorded and the weeks forecast.

import * as api from "../api.js";
import { hourChart } from "../chart.js";
import { h, put } from "../dom.js";
import { asList } from "../form/controls.js";
import { day, daysAfter, daysBetween, number, sum } from "../format.js";
import { latestOnly } from "../latest.js";
import { inPageWords } from "../words.js";
import { hint, sheet } from "./parts.js";

const WEEKS_SHOWN = 60;
const QUARTER = 91;

const isDates = (period) => period.includes(" to ");

function recordedWeeks(history) {
  const counts = history.get("by_day").trim().split(/\s+/).map(Number);
  const weeks = Math.min(Math.floor(counts.length / 7), WEEKS_SHOWN);
  const skipped = counts.length - 7 * weeks;
  const mean = (at) => {
    const known = counts.slice(skipped + 7 * at, skipped + 7 * at + 7).filter(Number.isFinite);
    return known.length ? sum(known) / known.length : null;
  };
  return { from: daysAfter(history.get("from"), skipped), to: daysAfter(history.get("from"), counts.length - 1), means: Array.from({ length: weeks }, (_, at) => mean(at)) };
}

function picture(history, forecast) {
  const { from, means } = recordedWeeks(history);
  const ahead = asList(forecast?.get("by_week")).map(Number);
  const first = forecast ? Math.max(Math.round(daysBetween(from, forecast.get("from")) / 7), 0) : 0;
  const weeks = Math.max(means.length, first + ahead.length);
  const along = (values, start) => Array.from({ length: weeks }, (_, at) => values[at - start] ?? null);
  const series = [{ name: "Recorded", look: "pale", values: along(means, 0) }, forecast && { name: "Forecast", look: "changed", values: along(ahead, first) }].filter(Boolean);
  const marks = [0.1, 0.5, 0.9].map((part) => [part, day(daysAfter(from, Math.round(7 * weeks * part)), { month: "short", year: "numeric" })]);
  const perDay = forecast ? sum(ahead) / ahead.length : Number(history.get("per_day"));
  const said = `Patients a day, week by week. The plan is for about ${number(perDay)} a day${forecast ? `, from ${day(forecast.get("from"))} to ${day(forecast.get("to"))}` : ""}.`;
  return weeks > 0 && hourChart({ series, marks, said, write: number, smallest: 1, height: 130 });
}

/** `wants.period` is as `--for` takes it, or blank for what the model's file has. */
export function periodSheet(journey, data) {
  const arrivals = data.get("arrivals");
  const [history, forecast] = [arrivals?.get?.("records")?.get?.("history"), arrivals?.get?.("forecast")];
  if (!history) return sheet("The period", h("p", {}, h("b", {}, "The arrivals as they stand")), hint("A forecast needs some weeks of dated records."));

  const shown = h("div", { "aria-live": "polite" });
  const show = latestOnly(async (period) => {
    try {
      const planned = period ? (await api.arrivals(journey.state.model.text, null, { for: period })).data : data;
      put(shown, picture(history, planned.get("arrivals").get("forecast")));
    } catch (fault) {
      put(shown, h("p", { class: "fault" }, inPageWords(fault.message)));
    }
  });
  const set = (period, gesture = null) => {
    journey.change({ wants: { ...journey.state.wants, period } }, gesture);
    span.hidden = !isDates(period);
    show(period);
  };
  const { period = "" } = journey.state.wants;
  const ends = isDates(period) ? period.split(" to ") : [1, QUARTER].map((days) => daysAfter(recordedWeeks(history).to, days));
  const setDates = (gesture) => dates.every(({ value }) => value) && set(dates.map(({ value }) => value).join(" to "), gesture);
  const dates = ["First day", "Last day"].map((label, at) => h("input", { type: "date", value: ends[at], "aria-label": label, "data-focus": label, oninput: ({ target }) => setDates(target) }));
  const span = h("p", { hidden: !isDates(period) }, dates[0], " to ", dates[1]);
  const choice = (text, checked, onchange) => h("label", { class: "chip" }, h("input", { type: "radio", name: "period", checked, onchange, "data-focus": text }), text);
  const asRecorded = forecast ? "records" : "";
  show(period);
  return sheet("The period",
    h("p", { class: "chips", role: "radiogroup", "aria-label": "The period" },
      forecast && choice("The weeks to come", !period, () => set("")),
      choice("As recorded", period === asRecorded, () => set(asRecorded)),
      choice("Other dates", isDates(period), () => setDates(null))),
    span, shown);
}
