# Nelson's treatment centre, open by day, for: wardplan simulate FILE
# From Nelson, Foundations and Methods of Stochastic Simulation (2013), as published with the treat-sim model
# (pythonhealthdatascience/stars-treat-sim, MIT licence). Each sd is the root of the variance given there.
# The centre is short of cubicles on purpose: the last patients leave long after it shuts.
format: 1
name: Nelson's treatment centre

open: "06:00-24:00"      # each day starts empty, and runs until all have left
arrivals:
  by_hour: [0, 0, 0, 0, 0, 0, 2.3667, 2.8, 8.8333, 10.4333, 14.8, 26.2667,
            31.4, 18.0667, 16.4667, 12.0333, 11.6, 28.8667, 18.0333, 11.5, 5.3, 4.0667, 2.2, 2.1]

# A bay or room that is needed for one task alone is simplest to write as a staff group.
staff:
  triage bay: {on_duty: 1}
  registration clerk: {on_duty: 1}
  examination room: {on_duty: 3}
  treatment cubicle: {on_duty: 1}
  trauma bay: {on_duty: 2}
  trauma cubicle: {on_duty: 1}

patients:
  non-trauma:
    share: 88%
    pathway:
      - {task: triage, by: triage bay, time: 3 min}
      - {task: registration, by: registration clerk, time: {mean: 5 min, sd: 1.4142 min}}
      - {task: examination, by: examination room, time: {mean: 16 min, sd: 1.7321 min, shape: normal}}
      - {task: treatment, by: treatment cubicle, time: {mean: 13.3 min, sd: 1.4142 min}, chance: 60%}
  trauma:
    share: 12%
    pathway:
      - {task: triage, by: triage bay, time: 3 min}
      - {task: stabilisation, by: trauma bay, time: 90 min}
      - {task: trauma treatment, by: trauma cubicle, time: {mean: 30 min, sd: 2 min}}
