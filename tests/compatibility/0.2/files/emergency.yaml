# An emergency department, for: wardplan staff FILE
# The shape of the day is the mean of 644,900 arrivals at a large UK department (Rostami-Tabar, Browell
# and Svetunkov). Pathways and patient mix follow Izady and Worthington (2012).
# Task times and wages are illustrative: replace them with your own.
format: 1
name: Typical A&E department

arrivals:
  per_year: 87000        # with this, by_hour gives only the shape
  # 24 values from midnight give a daily rota; 168 from Monday 00:00 give a weekly one.
  by_hour: [8.5, 6.7, 6.0, 5.2, 4.5, 3.9, 3.6, 6.7, 11.2, 19.6, 22.5, 24.7,
            23.9, 22.6, 21.7, 21.7, 22.5, 21.9, 23.5, 20.4, 18.5, 15.6, 13.0, 10.8]

# Add today's rota to every group, and the report compares with it (and `wardplan simulate` runs it):
#   on_duty: 3     or     shifts: [{start: "08:00", hours: 8, count: 2}, ...]
staff:
  nurse practitioner: {cost_per_hour: 45}
  doctor: {cost_per_hour: 80, minimum: 2}     # `maximum` works too
  ECG technician: {cost_per_hour: 25, minimum: 1}
  lab technician: {cost_per_hour: 28, minimum: 1}
  radiologist: {cost_per_hour: 40, minimum: 1}
  nurse: {cost_per_hour: 32, minimum: 1}

# "10 min" is a time that varies a lot round that mean (exponential). If you know the spread, write
# {mean: 10 min, sd: 4 min}. A step with no `by` is a plain delay. `priority: 1` puts a type first.
patients:
  minor:
    share: 57%
    pathway:
      # A practitioner if one is free, otherwise a doctor.
      - {task: first assessment, by: [nurse practitioner, doctor], time: 10 min}
      - {task: ECG, by: ECG technician, time: 20 min, chance: 4%}
      - {task: lab test, by: lab technician, time: 15 min, chance: 10%}
      - {task: radiology, by: radiologist, time: 25 min, chance: 25%}
      - {task: second assessment, by: [nurse practitioner, doctor], time: 5 min, if_any: [ECG, lab test, radiology]}
      - {task: treatment, by: nurse, time: 12 min}
  major:
    share: 19%
    pathway: &major      # names this pathway, to use it again below
      # Two doctors drop whatever they are doing.
      - {task: resuscitation, by: doctor, team: 2, interrupts: true, time: 30 min, chance: 2.3%}
      - {task: first assessment, by: doctor, time: 20 min, unless: resuscitation}
      - {task: ECG, by: ECG technician, time: 20 min, chance: 32%}
      - {task: lab test, by: lab technician, time: 15 min, chance: 50%}
      - {task: radiology, by: radiologist, time: 25 min, chance: 34%}
      - {task: second assessment, by: doctor, time: 10 min, if_any: [ECG, lab test, radiology]}
      - {task: treatment, by: nurse, time: 23 min}
  admitted:
    share: 24%
    pathway: *major

target: {within: 4 h, share: 98%}

# Shifts of these lengths, and at most four different shifts for each group. As in the paper, they may
# start at any hour: for shifts that people will work, add no_starts: "00:00-06:00".
shifts: {hours: [7, 8, 9, 10], patterns: 4}
