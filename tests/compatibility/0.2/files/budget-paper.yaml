# Budget, then busy staff, then efficiency, as first published, for: wardplan budget FILE
# The order of goals and the limits are the paper's. It prints no figures, so these are illustrative.
# No goal protects the waits, and the report shows what that costs: add "mean_wait" to see the difference.
format: 1
name: Private emergency department, with doctors kept for one kind of case

arrivals:  # patients an hour, from midnight
  by_hour: [4, 4, 4, 4, 4, 4, 4, 12, 12, 12, 12, 12, 12, 12, 12, 14, 14, 14, 14, 14, 14, 14, 14, 4]

staff:  # on_duty is today's rota
  mild physician: {cost_per_hour: 80, on_duty: 2}
  severe physician: {cost_per_hour: 100, on_duty: 2}
  mild surgeon: {cost_per_hour: 110, on_duty: 1}
  severe surgeon: {cost_per_hour: 130, on_duty: 1}
  nurse: {cost_per_hour: 35, on_duty: 5}

patients:
  medical, mild:
    share: 56%
    pathway: [{task: consultation, by: mild physician, time: 10 min}, {task: nursing, by: nurse, time: 15 min}]
  medical, severe:
    share: 14%
    admitted: 80%  # go on to a ward bed
    pathway: [{task: consultation, by: severe physician, time: 50 min}, {task: nursing, by: nurse, time: 40 min}]
  surgical, mild:
    share: 24%
    pathway: [{task: consultation, by: mild surgeon, time: 15 min}, {task: nursing, by: nurse, time: 15 min}]
  surgical, severe:
    share: 6%
    admitted: 90%
    pathway: [{task: consultation, by: severe surgeon, time: 60 min}, {task: nursing, by: nurse, time: 40 min}]

shifts: {fixed: ["07:00-15:00", "15:00-23:00", "23:00-07:00"]}
premium: {"23:00-07:00": 25%}

beds: 14
doctors: [mild physician, severe physician, mild surgeon, severe surgeon]
totals:  # people a day, over all shifts
  - {staff: [mild physician, severe physician, mild surgeon, severe surgeon], at_most: today}
  - {staff: nurse, at_least: today}

goals:  # the paper asks for 100% utilisation, which no stable queue reaches
  - budget_per_day: 20000
  - {rank: 2, utilisation: 60%, overall: true, staff: [mild physician, mild surgeon]}
  - {rank: 2, utilisation: 60%, overall: true, staff: [severe physician, severe surgeon]}
  - {rank: 2, utilisation: 75%, overall: true, staff: nurse}
  - efficiency
