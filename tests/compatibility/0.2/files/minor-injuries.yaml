# A minor injuries unit with today's rota, for: wardplan simulate FILE
# All figures are illustrative: replace them with your own.
format: 1
name: Minor injuries unit
open: "08:00-22:00"

arrivals:
  # Arrivals in each hour, from midnight.
  by_hour: [0, 0, 0, 0, 0, 0, 0, 0, 5, 8, 9, 8, 7, 7, 6, 6, 7, 8, 8, 6, 4, 2, 0, 0]

# Today's rota: a list of shifts, or `on_duty` as one number (whenever it is open),
# 24 from midnight or 168 from Monday 00:00.
staff:
  nurse:
    cost_per_hour: 32
    on_duty: 2
  nurse practitioner:
    cost_per_hour: 45
    shifts:
      - {start: "08:00", hours: 7, count: 3}
      - {start: "15:00", hours: 7, count: 3}
  radiographer:
    cost_per_hour: 38
    on_duty: 1

patients:
  injury:
    pathway:
      - {task: triage, by: nurse, time: {mean: 5 min, sd: 2 min}}
      - {task: assessment, by: nurse practitioner, time: {mean: 18 min, sd: 10 min}}
      - {task: X-ray, by: radiographer, time: 12 min, chance: 40%}
      - {task: review, by: nurse practitioner, time: 8 min, if_any: X-ray}
      - {task: dressing, by: nurse, time: 14 min, chance: 45%}

target: {within: 2 h, share: 85%}

shifts: {hours: [7, 8], no_starts: "00:00-06:00"}   # what `wardplan staff` may choose from
