// A rota as rows that can be edited: one for each start and length of a group, with its people on each day.

import { clock, DAYS, hoursOf, sum } from "./format.js";

const STEPS = 12;

export function rowsOf(shifts, weekly) {
  const rows = new Map();
  for (const { staff, start, hours, count, day } of shifts) {
    const key = JSON.stringify([staff, start, hours]);
    const people = rows.get(key)?.people ?? Array(weekly ? 7 : 1).fill(0);
    rows.set(key, { staff, start, hours, people: people.map((before, at) => before + (!day || DAYS[at] === day ? count : 0)) });
  }
  return [...rows.values()].sort((a, b) => a.start.localeCompare(b.start) || a.hours - b.hours);
}

/** Each shift that somebody works, with the places of its row and its day. */
export function worked(rows) {
  return rows.flatMap(({ staff, start, hours, people }, row) =>
    people.flatMap((count, day) => (count === 0 ? [] : [{ row, day, shift: { staff, start, hours, count, ...(people.length > 1 && { day: DAYS[day] }) } }])));
}

export const shiftsOf = (rows) => worked(rows).map(({ shift }) => shift);
export const isWeekly = (shifts) => shifts.some(({ day }) => day);
export const groupsOf = (shifts) => [...new Set(shifts.map(({ staff }) => staff))];
export const hoursAWeek = (shifts) => sum(shifts.map(({ hours, count, day }) => hours * count * (day ? 1 : 7)));

/** The same for two rotas with the same shifts, in whatever order or form. */
export const shiftsKey = (shifts) => rowsOf(shifts, true).filter(({ people }) => sum(people)).map((row) => JSON.stringify(row)).sort().join();
export const sameShifts = (one, other) => shiftsKey(one) === shiftsKey(other);

/** People on duty in each five minutes of one `day` from 0, or of the average day. */
export function onDuty(shifts, day = null) {
  const week = Array(7 * 24 * STEPS).fill(0);
  for (const shift of shifts)
    for (const at of shift.day ? [DAYS.indexOf(shift.day)] : DAYS.keys()) {
      const first = Math.round((24 * at + hoursOf(shift.start)) * STEPS);
      for (let step = 0; step < Math.round(Math.min(shift.hours, 24) * STEPS); step++) week[(first + step) % week.length] += Number(shift.count) || 0;
    }
  const days = day === null ? [...DAYS.keys()] : [day];
  return Array.from({ length: 24 * STEPS }, (_, step) => sum(days.map((at) => week[at * 24 * STEPS + step])) / days.length);
}

/** The stretches of the average day with more or fewer on duty, as `{ from, to, change }`, to the nearest person. */
export function changes(before, after) {
  const was = onDuty(before);
  const change = onDuty(after).map((now, step) => Math.sign(now - was[step]) * Math.round(Math.abs(now - was[step])));
  const edges = [...change.keys()].filter((step) => change[step] !== change.at(step - 1));
  const stretches = edges.map((step, at) => ({ from: clock(step / STEPS), to: clock(edges[(at + 1) % edges.length] / STEPS), change: change[step] }));
  return (edges.length ? stretches : [{ from: "00:00", to: "24:00", change: change[0] }]).filter((stretch) => stretch.change);
}
