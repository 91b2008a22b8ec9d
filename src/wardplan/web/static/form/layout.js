// How each part of a file is laid out and worded. A key that is not named here still appears, under "More".

import { hoursOf } from "../format.js";

const DEPARTMENT = ["arrivals", "staff", "patients"];

/** The keys in view, for a model or for `Model in question`. */
export const IN_VIEW = {
  Department: ["name", "target", ...DEPARTMENT, "shifts"],
  "Department in simulate": ["name", "target", ...DEPARTMENT],
  "Department in counters": ["name", "open", "waiting_cost_per_hour", ...DEPARTMENT],
  "Department in budget": ["name", "beds", "goals", "shifts", ...DEPARTMENT],
  Arrivals: ["per_year", "per_day", "by_hour"],
  StaffGroup: ["cost_per_hour", "minimum", "maximum", "on_duty"],
  PatientType: ["share", "priority", "pathway"],
  Step: ["task", "by", "time", "chance"],
  Target: ["share", "within", "task", "patients"],
  Shift: ["start", "hours", "count", "day"],
  ShiftRules: ["hours", "patterns", "starts", "no_starts", "fixed"],
  Goal: ["staff"],
  Ward: ["name", "beds", "patients"],
  Rostering: ["name", "from", "weeks", "rota", "team", "rules"],
  Person: ["name", "staff", "hours_per_week", "no_nights", "leave"],
  Rules: ["preset"],
  Admissions: ["per_day", "stay", "refuse_at_most"],
  Clinic: ["name", "session", "patients", "consultation", "late_start", "no_show", "punctuality", "interruptions", "cost_per_hour", "waiting_list"],
  Scanner: ["name", "availability", "scans"],
  Scan: ["gap", "setup", "time", "group"],
  Scenarios: ["name", "plan", "scenarios"],
  Scenario: ["arrivals", "plan"],
  Queue: ["per_hour", "time", "staff", "within", "share"],
  Reading: ["arrived", "count", "from", "to", "growth", "for"],
  "Reading in general": ["growth", "for"],
  "Reading in journey": ["arrived", "triaged", "seen", "decided", "left", "outcome", "type", "from", "to"],
  "Reading in simulate": ["arrived", "left", "count", "from", "to", "growth", "for"],
  "Reading in fit": ["arrived", "seen", "left", "type", "count", "from", "to", "growth", "for"],
  "Reading in log": ["case", "task", "start", "end", "staff", "type"],
};

/** Keys that name another file, which the page never opens. They appear only if a file has them. */
export const NOT_OFFERED = ["file", "reading", "department", "previous"];

/** Keys that wardplan writes for itself. They stay in the file. */
export const NEVER_SHOWN = ["Department.calibration", "Department.observed", "Department.measured_from", "Arrivals.forecast", "Records.history"];

/** Keys that name an export's column, and those that may name two: a date and a time. */
export const COLUMNS = ["stay", "count", "type", "case", "task", "staff", "outcome", "column"];
export const DATED_COLUMNS = ["arrived", "triaged", "seen", "decided", "left", "start", "end"];

/** Keys that come into view once they have a value. */
export const IN_VIEW_IF_SET = {
  Department: ["open", "rooms", "assumed"],
  Arrivals: ["every", "counts", "at"],
  PatientType: ["arrivals", "leaves_after", "weight"],
  Ward: ["wards", "assumed"],
  Scenario: ["queue", "patients", "times", "staff", "rooms", "priorities", "set"],
};

/** Models whose entries are cards, since a table's row could not hold them. */
export const CARDS = ["PatientType", "Member", "Scenario"];

/** The button that shows a model's other keys, where "More" would say too little. */
export const MORE = { Scenario: "Change task times, staff, rooms or the queue" };

/** What "Add" adds, by the key of the list. */
export const NOUNS = {
  staff: "staff group", patients: "type of patient", rooms: "room", target: "target", shifts: "shift",
  pathway: "task", steps: "task", together: "task", goals: "goal", totals: "total", premium: "premium",
  scans: "kind of scan", wards: "ward", scenarios: "scenario", minimum: "staff group", maximum: "staff group", times: "task", priorities: "type of patient",
  team: "person", rota: "staff group", pinned: "shift", open: "span of days", with: "staff group",
};

/** The heading of a list's values, where they are not numbers of something. */
export const VALUES = { rota: "Shifts", open: "Hours", with: "People" };

/** A label, or a label and a hint, for a key or for `Model.key`. */
export const WORDS = {
  name: ["Name", ""],
  open: ["Opening hours", "Leave blank if it never shuts."],
  assumed: "Guesses, not measurements",
  per_year: ["Patients a year", "With this, the hourly figures give only the shape of the day."],
  "Arrivals.per_day": ["Or patients a day", "Leave both blank if the hourly figures are real arrivals."],
  "Arrivals.by_hour": ["Arrivals in each hour", "You can paste a row or a column from a spreadsheet."],
  "Department.staff": ["Staff", "Today's rota is a number on duty, the same all day or by the hour, or a list of shifts under More."],
  "Department.patients": ["Patients and their pathways", "Each type of patient goes through its tasks in order. A task that nobody does is a plain delay."],
  "Department.target": ["Target", "The share of patients whose whole stay, or whose wait for one task, is within a time."],
  "Department.shifts": "Rules for shifts",
  "Department.waiting_cost_per_hour": ["Cost of an hour's wait", "What an hour of one patient's time is worth, in the same money as wages."],
  "Department.beds": ["Beds", "No shift has more doctors than this."],
  "Department.goals": ["Goals", "The most important first."],
  cost_per_hour: "Cost an hour",
  minimum: "Fewest on duty",
  maximum: "Most on duty",
  on_duty: "On duty today",
  "StaffGroup.shifts": ["Today's shifts", "In place of a number on duty."],
  "Shift.count": "People",
  "PatientType.share": ["Share of arrivals", ""],
  "PatientType.priority": ["Priority (1 goes first)", ""],
  by: "Done by",
  time: "Time",
  "Step.chance": "Needed by",
  if_any: "Only after",
  unless: "Not after",
  in: "Room held",
  again: "Going back",
  with: ["Together with", "People of other groups that the task takes at the same time."],
  same_as: ["Same person as", "Whoever did that earlier task does this too, ahead of new patients."],
  "Step.by_hour": ["Slower or faster by the hour", "A factor on the time, by the hour in which the task starts: 2 is twice as long."],
  "Department.seen": "Counts as being seen",
  "Department.queue": "Order of the queue",
  leaves_after: "Leaves unseen after",
  "PatientType.weight": "Weight in the queue",
  last_new: "No new patients in the last",
  caseload: "Most patients each",
  pace: "Pace by hour of the shift",
  handover: "Time for a handover",
  keep_rota: "Keep today's rota",
  "Breaks.time": "Length of the break",
  "Breaks.after": ["In shifts longer than", ""],
  "Room.count": "How many",
  turnover: "Out of use after each patient",
  patients_each: "Or most patients each",
  "Target.from": "Timed from",
  "Target.staff": "For this staff group",
  "Target.in": "Counting those in",
  no_starts: ["No starts between", "Such as 00:00-06:00."],
  "Target.share": "Share of patients",
  "Target.task": "Stay, or wait for",
  "Target.patients": "Which patients",
  "ShiftRules.hours": ["Lengths in hours", "Such as 8, 10, 12."],
  "ShiftRules.patterns": ["Most different shifts", "For each staff group."],
  "ShiftRules.starts": ["Start times", "Any hour, unless given."],
  "ShiftRules.fixed": ["Or only these shifts", "In place of lengths and start times."],
  "Goal.staff": "For",
  "Ward.beds": ["Beds today", "Leave blank to find the fewest."],
  "Admissions.per_day": "Admissions a day",
  refuse_at_most: "Refuse at most",
  "Clinic.patients": "Appointments",
  no_show: "Do not come",
  late_start: "Doctor's late start",
  sd: "Spread (standard deviation)",
  "Rostering.from": "First day",
  "Rostering.rota": ["Shifts to cover", ""],
  "Rostering.team": ["Team", ""],
  "Person.staff": "Group",
  "Person.hours_per_week": "Hours a week",
  gap: "Between requests",
  setup: "Set-up",
  "Scan.time": "Each scan",
  "Scan.group": "Group today",
  plan: "Plan a new rota",
  "Scenarios.scenarios": ["Scenarios", "Each is compared with the department as it is. Several values, such as +5%, +10%, give a scenario for each."],
  "Scenario.arrivals": ["Change in arrivals", ""],
  "Scenario.plan": ["Plan a new rota", ""],
  "Scenario.queue": ["Queue order", ""],
  "Scenario.patients": "Arrivals of one type",
  "Scenario.times": "Task times",
  "Reading.arrived": ["Arrived", "If the date and the time are apart, choose both."],
  "Reading.left": ["Left", ""],
  "Reading.type": ["Type of patient", ""],
  "Reading.count": ["Number of arrivals", "Only where a row is an hour, not a visit."],
  "Reading.triaged": ["Triaged", ""],
  "Reading.seen": ["Seen", ""],
  "Reading.decided": ["Decision to admit", ""],
  "Reading.outcome": ["Outcome", ""],
  "Reading.growth": ["Growth in arrivals", ""],
  "Reading.for": ["Period to plan for", "Such as next, records, or Dec to Feb."],
  "Reading.from": "First day",
  "Reading.to": "Last day",
  "Reading.where": "Only these rows",
  "Reading.timezone": "Time zone",
  per_hour: ["Arrivals an hour", "Several values are separate queues, to compare with a shared one."],
  "Queue.time": "Time with staff",
  "Queue.staff": "Staff on duty",
  "Queue.within": "Seen within",
  "Queue.share": "Share to see in that time",
};

const key = (name, label = name) => ({ name, label });
const SPREAD = [key("mean"), key("sd", "spread")];

/** Values that take one of several forms, each with its own keys. */
export const TIME_FORMS = [
  { label: "on average", keys: [key("mean")], title: "Varies a lot round this mean (exponential)" },
  { label: "mean, spread", keys: SPREAD, title: "The mean and the standard deviation (lognormal)" },
  { label: "exactly", keys: [key("fixed")] },
  { label: "low, usual, high", keys: [key("low"), key("mode", "usual"), key("high")] },
  { label: "gamma", keys: SPREAD, shape: "gamma" },
  { label: "normal", keys: SPREAD, shape: "normal" },
  { label: "observed times", keys: [key("sample", "10 min, 14 min")] },
];
export const GOAL_FORMS = [
  { label: "Wages a day at most", keys: [key("budget_per_day", "20000")] },
  { label: "Mean wait at most", keys: [key("mean_wait", "20 min")] },
  { label: "Busy at least", keys: [key("utilisation", "75%")] },
  { label: "Efficiency", keys: [key("efficiency", "highest")] },
];

const map = (pairs) => new Map(Object.entries(pairs));
const isMap = (value) => value instanceof Map;

/** The short ways in which a file may write a model or a list, spelt out for the form. */
export const SPELT_OUT = {
  Goal: (value) => (value === "efficiency" ? map({ efficiency: "highest" }) : value),
  Room: (value) => (isMap(value) ? value : map({ count: value })),
  Step(value) {
    const [lead, ...others] = isMap(value) && isMap(value.get("by")) ? value.get("by") : [];
    return lead ? new Map([...value, ["by", lead[0]], ["team", lead[1]], ["with", others.length ? new Map(others) : undefined]]) : value;
  },
  Shift(value) {
    const hours = isMap(value) && !value.has("hours") ? (hoursOf(value.get("end")) - hoursOf(value.get("start")) + 24) % 24 : NaN;
    return Number.isNaN(hours) ? value : new Map([...value, ["end", undefined], ["hours", String(+(hours || 24).toFixed(3))]]);
  },
  Again(value) {
    if (!isMap(value)) return map({ chance: value });
    const [task, chance] = [...value][0] ?? [];
    return value.size === 1 && !["task", "chance"].includes(task) ? map({ task, chance }) : value;
  },
  premium: (value) =>
    isMap(value) && !value.has("extra")
      ? [...value].map(([when, extra]) => map({ [when.includes(":") ? "hours" : "days"]: when, extra }))
      : value,
};

/** Keys that name something else in a department: where the names are, and what none at all means. */
export const NAMES = {
  "Step.by": ["staff", "nobody"],
  "WaitingCheck.by": ["staff", ""],
  "Premium.staff": ["staff", "all staff"],
  "Goal.staff": ["staff", "all staff"],
  "Total.staff": ["staff", "all staff"],
  "Department.doctors": ["staff", ""],
  "Target.patients": ["patients", "everyone"],
  "Target.task": ["tasks", "the whole stay"],
  "Step.if_any": ["tasks", ""],
  "Step.unless": ["tasks", ""],
  "Again.task": ["tasks", "this task"],
  "Step.same_as": ["tasks", "anyone"],
  "Department.seen": ["tasks", "the first staffed task"],
  "Target.staff": ["staff", ""],
  "Target.in": ["rooms", "any room"],
  "Step.in": ["rooms", "no room"],
};
