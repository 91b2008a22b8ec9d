# One doctor's morning clinic, for: wardplan clinic FILE
# Consultation times are the mean and spread of 6,637 at the Hangu clinic (Feng, Jia, Zhou, Chen and
# Huang, 2023). The rest is illustrative: replace it with your own.
format: 1
name: Morning clinic

session: "08:30-12:30"
patients: 14
# Add today's times, one for each patient, and the report compares with them:
#   appointments: ["08:30", "08:30", "08:45", ...]

consultation: {mean: 802 s, sd: 373 s}
# Or take the times from your records:
#   consultation: {file: visits.csv, column: Duration, unit: min}

no_show: 8%
punctuality: {early: 5 min, sd: 8 min}     # of patients; `late` works too
late_start: {mean: 10 min, sd: 12 min}     # of the doctor
interruptions:
  every: 45 min
  time: {mean: 4 min, sd: 3 min}
  nested: true                             # an interruption can itself be interrupted

# Only the ratios affect the times. `waiting` is an hour of one patient's wait.
cost_per_hour: {waiting: 20, idle: 120, overtime: 200}

waiting_list:
  referrals_per_week: 41
  sessions: [Monday, Wednesday, Friday]    # each like the one above
  rebooked: 0%                             # of no-shows
  target: {within: 14 d, share: 90%}
