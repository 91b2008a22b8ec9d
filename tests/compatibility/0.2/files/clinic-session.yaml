# One session with no waiting list, for: wardplan clinic FILE
# Consultation times are the mean and spread of 6,637 at the Hangu clinic (Feng, Jia, Zhou, Chen and
# Huang, 2023); the rest is illustrative.
format: 1
name: Morning clinic
session: "08:30-12:30"
patients: 14
consultation: {mean: 802 s, sd: 373 s}
no_show: 8%
late_start: {mean: 10 min, sd: 12 min}
interruptions: {every: 45 min, time: {mean: 4 min, sd: 3 min}, nested: true}
cost_per_hour: {waiting: 20, idle: 120, overtime: 200}
