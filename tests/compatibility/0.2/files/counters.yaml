# An outpatient cashier and pharmacy, for: wardplan counters FILE
# Every figure is illustrative: replace it with your own. Use one currency throughout.
format: 1
name: Outpatient pharmacy

open: "08:00-18:00"            # each day starts empty, and the last hour's staff stay until all have left
waiting_cost_per_hour: 20      # what an hour of a patient's time is worth

arrivals:
  by_hour: [0, 0, 0, 0, 0, 0, 0, 0, 25, 70, 110, 120, 80, 50, 85, 95, 60, 20, 0, 0, 0, 0, 0, 0]
  # For finer counts, replace by_hour with 'every: 15 min' and 'counts: [96 values from midnight]'.

staff:
  # on_duty is today's rota: one number, or 24 from midnight. It is only for comparison, and may be left out.
  cashier:
    cost_per_hour: 16
    maximum: 4                 # the windows that there are
    on_duty: [0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 0, 0, 0, 0, 0, 0]
  technician:
    cost_per_hour: 22
    maximum: 12
    on_duty: [0, 0, 0, 0, 0, 0, 0, 0, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 0, 0, 0, 0, 0, 0]
  pharmacist:
    cost_per_hour: 38
    minimum: 1
    maximum: 5
    on_duty: [0, 0, 0, 0, 0, 0, 0, 0, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 0, 0, 0, 0, 0, 0]

patients:
  with a prescription:
    share: 80%
    pathway:
      - together:              # side by side: the patient goes on when both are done
          - {task: pay, by: cashier, time: 1 min}
          - {task: dispense, by: technician, time: {mean: 4 min, sd: 2 min}}
      - {task: collect, by: pharmacist, time: {mean: 90 s, sd: 60 s}}
  paying only:
    share: 20%
    pathway:
      - {task: pay, by: cashier, time: 1 min}

# To get whole shifts in place of a number for each hour:
# shifts: {hours: [4, 6, 8], patterns: 3}
