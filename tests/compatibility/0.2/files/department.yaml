# A department with rooms, patience and today's rota, for: wardplan simulate FILE
# Every figure is illustrative: replace them with your own. `wardplan staff` reads this file too.
format: 1
name: District emergency department
assumed: [every figure in this starter file]      # reports repeat this until you remove it

arrivals:
  per_day: 150           # with this, by_hour gives only the shape
  by_hour: [4, 3, 3, 2, 2, 2, 2, 3, 5, 9, 10, 11, 11, 10, 10, 10, 10, 10, 10, 9, 8, 7, 6, 5]
  daily_variation: 5%    # whole days are busier or quieter, beyond chance

# Today's rota: as shifts, or as `on_duty` (one number, 24 from midnight, or 168 from Monday 00:00).
staff:
  triage nurse: {cost_per_hour: 34, on_duty: 1}
  doctor:
    cost_per_hour: 80
    at_shift_end: hand over      # or `finish`, which counts as overtime
    shifts:
      - {start: "00:00", hours: 8, count: 2}
      - {start: "08:00", hours: 8, count: 4}
      - {start: "16:00", hours: 8, count: 4}
      - {start: "18:00", hours: 8, count: 1}
    # Any of these simulates each doctor in person, so that the start and end of each shift matter:
    # breaks: {time: 30 min, after: 6 h}
    # last_new: 45 min           # no new patients this near the end of a shift
    # pace: [1.3, 1.1, 1, 0.9]   # speed by hour of the shift
  nurse:
    cost_per_hour: 32
    shifts:
      - {start: "08:00", hours: 12, count: 4}
      - {start: "20:00", hours: 12, count: 3}
  radiographer: {cost_per_hour: 40, on_duty: 1}

rooms: {cubicle: 16}

# Waiting makes work: five minutes of a nurse for each hour that a patient waits.
while_waiting: {by: nurse, time: {fixed: 5 min}, every: 1 h}

# "10 min" is a time that varies a lot round that mean (exponential). {mean, sd}, {low, mode, high},
# {fixed} and {sample: [...]} say more. A step with no `by` is a plain delay.
patients:
  minor:
    share: 60%
    priority: 2
    leaves_after: {mean: 2 h, sd: 1 h}      # patience, until staff first start with them
    pathway:
      - {task: triage, by: triage nurse, time: {mean: 4 min, sd: 2 min}}
      - {task: assessment, by: doctor, time: {mean: 14 min, sd: 8 min}}
      - {task: X-ray, by: radiographer, time: {low: 5 min, mode: 8 min, high: 15 min}, chance: 30%}
      - {task: review, by: doctor, time: 5 min, if_any: X-ray}
      - {task: treatment, by: nurse, time: 12 min, chance: 70%}
  major:
    share: 40%
    priority: 1          # 1 goes first
    pathway:
      - {task: triage, by: triage nurse, time: {mean: 4 min, sd: 2 min}}
      - in: cubicle      # held through all of these steps, waits included
        steps:
          - {task: assessment, by: doctor, time: {mean: 25 min, sd: 12 min}}
          - together:    # side by side: the patient goes on when both are done
              - {task: X-ray, by: radiographer, time: {low: 5 min, mode: 8 min, high: 15 min}, chance: 50%}
              - steps:
                  - {task: take blood, by: nurse, time: 8 min}
                  - {task: laboratory, time: {mean: 40 min, sd: 15 min}}
          - {task: treatment, by: nurse, time: {mean: 20 min, sd: 12 min}}
          # One in ten goes back for more treatment.
          - {task: review, by: doctor, time: 8 min, again: {task: treatment, chance: 10%}}
          - {task: wait for a ward bed, time: 60 min, chance: 45%}

target:
  - {within: 4 h, share: 85%}
  - {task: triage, within: 15 min, share: 90%}

shifts: {hours: [8, 10, 12], patterns: 4, no_starts: "00:00-06:00"}   # what `wardplan staff` may choose from
