# Ranked goals for a department on fixed shifts, for: wardplan budget FILE
# All figures are illustrative.
format: 1
name: Private emergency department

arrivals:  # patients an hour, from midnight
  by_hour: [4, 4, 4, 4, 4, 4, 4, 12, 12, 12, 12, 12, 12, 12, 12, 14, 14, 14, 14, 14, 14, 14, 14, 4]

staff:  # a group for each specialty; minimum and maximum are people on duty
  physician: {cost_per_hour: 90, minimum: 1, maximum: 7}
  surgeon: {cost_per_hour: 120, minimum: 1, maximum: 5}
  nurse: {cost_per_hour: 35, minimum: 1, maximum: 10}

patients:  # a time such as "10 min" is a mean, around which times vary widely
  medical, mild:
    share: 56%
    pathway: [{task: mild consultation, by: physician, time: 10 min}, {task: nursing, by: nurse, time: 15 min}]
  medical, severe:
    share: 14%
    pathway: [{task: severe consultation, by: physician, time: 50 min}, {task: nursing, by: nurse, time: 40 min}]
  surgical, mild:
    share: 24%
    pathway: [{task: mild consultation, by: surgeon, time: 15 min}, {task: nursing, by: nurse, time: 15 min}]
  surgical, severe:
    share: 6%
    pathway: [{task: severe consultation, by: surgeon, time: 60 min}, {task: nursing, by: nurse, time: 40 min}]

shifts: {fixed: ["07:00-15:00", "15:00-23:00", "23:00-07:00"]}
# premium: {"23:00-07:00": 30%}  # extra pay on some shifts

beds: 14  # no more of the doctors than this are on duty at once
doctors: [physician, surgeon]
# totals: [{staff: nurse, at_most: 15}]  # people a day, over all shifts

goals:  # the most important first; a lower goal never costs anything in a higher one
  - budget_per_day: 20000
  - mean_wait: 20 min  # at most, for each group on each shift
  - utilisation: 75%   # at least, for each group on each shift; add "overall: true" for one figure
  - efficiency         # as high as the goals above allow
