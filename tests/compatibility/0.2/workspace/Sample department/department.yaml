# Fitted to records, for: wardplan staff FILE
# From sample attendances.csv, 8,371 arrivals from 2025-01-06 to 2025-03-30.
format: 1
name: sample attendances   # the title of reports

# Beside each number is where it came from. MEASURED is read from the records. CALIBRATED makes the simulation
# agree with them, and should lie in its range 4 times in 5. ASSUMED is a guess that the records neither show
# nor rule out.
arrivals:
  # Arrivals an hour, from midnight. The records show no difference between weekdays.
  by_hour: [
    2.226, 1.869, 1.702, 1.357, 1.595, 1.202, 1.226, 1.917, 3.274, 5.036, 6.905, 6.976,
    6.405, 5.75, 5.798, 6.179, 5.738, 5.786, 6.155, 6.31, 5.036, 4.548, 3.667, 3,
    ]
  # Whole days are busier or quieter by this much, beyond chance and the weekday.
  daily_variation: 7.443%
  records:
    source: "sample attendances.csv, 8,371 arrivals from 2025-01-06 to 2025-03-30"
    daily_variation: 7.443%
    # Each day's arrivals, 13 weeks to a line, for --for and for the replay of a plan.
    history:
      from: 2025-01-06
      per_day: 99.655
      by_day: >-
        139 110 85 96 87 84 108 109 92 82 100 94 84 97 102 97 105 74 73 99 107 110 100 107 96 110 92 100 125 103 101 87 92 105 86 118 82 100 94 111 102 106 124 99 117 127 98 104 87 101 116 99 105 93 93 95 95 92 124 112 75 94 87 131 106 77 99 85 118 102 96 88 71 108 115 92 99 120 107 87 94 97 83 108

staff:
  doctor:
    cost_per_hour: GBP 80
    shifts:
      - {start: "08:00", hours: 8, count: 2}
      - {start: "12:00", hours: 10}
      - {start: "16:00", hours: 8, count: 2}
      - {start: "22:00", hours: 10, count: 2}
    # The records cannot show what less cover, or other lengths, would do. Widen with care.
    minimum: 2
    shift_rules: {hours: [8, 10], patterns: 6}
    caseload: 3   # CALIBRATED
    last_new: 43 min   # CALIBRATED 41.4 to 45.3 min
    breaks: {time: 20 min, after: 6 h}   # CALIBRATED 15.4 to 24.3 min; `after` is ASSUMED
    pace: [1.22, 1.12, 1.05, 1.02, 1, 0.97, 0.94, 0.92, 0.89, 0.87]   # CALIBRATED
  nurse:
    cost_per_hour: GBP 32
    shifts: [{start: "08:00", hours: 12, count: 4}, {start: "20:00", hours: 12, count: 3}]
    keep_rota: true   # not planned, as the records say nothing of their work

queue: weighted wait
patients:
  "2":
    share: 20.06%   # MEASURED
    weight: 4.59   # CALIBRATED 4.23 to 5.02
    pathway:
      - &triage {task: triage, time: {mean: 8.036 min, sd: 4.682 min, shape: gamma}}   # MEASURED
      - {task: assessment, by: doctor, time: {mean: 26 min, sd: 21.3 min}}   # CALIBRATED 24.3 to 28.1 min
      - {task: tests, time: {mean: 72.5 min, sd: 31.7 min}, chance: 87.9%}   # CALIBRATED 69.8 to 74.9 min; CALIBRATED 86% to 90%
      - &review {task: review, same_as: assessment, time: {mean: 6.4 min, sd: 3.9 min}, if_any: tests}   # CALIBRATED 5.53 to 7.46 min
      - chance: 58.7%   # admitted: MEASURED
        steps:
          - &referral {task: referral, time: {mean: 4.6 min, sd: 2.7 min}}   # CALIBRATED 2.41 to 9.42 min
          - &bed   # MEASURED
            task: wait for a bed
            time: {mean: 47.11 min, sd: 43.68 min, shape: gamma}
            by_hour: [
              1.45, 1.49, 1.53, 1.57, 1.58, 1.55, 1.45, 1.3, 1.12, 0.96, 0.84, 0.77,
              0.73, 0.7, 0.67, 0.63, 0.63, 0.67, 0.76, 0.91, 1.08, 1.23, 1.34, 1.41]
      - &discharge {task: discharge, time: {mean: 11.7 min, sd: 7 min}, unless: wait for a bed}   # CALIBRATED 10.6 to 13 min
  "3":
    share: 38.87%   # MEASURED
    weight: 2.05   # CALIBRATED 1.94 to 2.17
    leaves_after: {mean: 832 min, sd: 1033 min}   # CALIBRATED 798 to 870 min
    pathway:
      - *triage
      - {task: assessment, by: doctor, time: {mean: 29.1 min, sd: 23.9 min}}   # CALIBRATED 27.9 to 30.4 min
      - {task: tests, time: {mean: 61.3 min, sd: 26.8 min}, chance: 58.4%}   # CALIBRATED 58.9 to 63.8 min; CALIBRATED 57% to 60%
      - *review
      - chance: 29.1%   # admitted: MEASURED
        steps:
          - *referral
          - *bed
      - *discharge
  "4":
    share: 41.07%   # MEASURED
    weight: 1   # CALIBRATED
    leaves_after: {mean: 543 min, sd: 718 min}   # CALIBRATED 521 to 568 min
    pathway:
      - *triage
      - {task: assessment, by: doctor, time: {mean: 18 min, sd: 14.7 min}}   # CALIBRATED 17.1 to 18.7 min
      - {task: tests, time: {mean: 64.4 min, sd: 28.2 min}, chance: 22%}   # CALIBRATED 62 to 66.8 min; CALIBRATED 21% to 23%
      - *review
      - chance: 6.2%   # admitted: MEASURED
        steps:
          - *referral
          - *bed
      - *discharge

target: {within: 4 h, share: 90%}   # ASSUMED: change it here, or with --share
shifts: {no_starts: "00:00-06:00"}

# The check on the weeks left out, and other models that fit about as well. Leave it as it is.
calibration:
  verdict: close
  seen_by: [doctor]
  recorded: [triaged, seen, decided, admitted, unseen]
  per_day: 99.7
  fingerprint: "2005c264b210"
  observed:
    share: 0.8228
    stay: 148 min
    wait_to_be_seen: 56.4 min
    left_unseen: 0.0504
    share_by_hour: [
      0.865, 0.867, 0.972, 0.964, 0.944, 0.926, 0.958, 0.93, 0.985, 0.868, 0.826, 0.879,
      0.82, 0.78, 0.835, 0.803, 0.813, 0.743, 0.736, 0.676, 0.737, 0.832, 0.864, 0.879]
    stay_by_hour: [
      130.6, 112.1, 96.4, 97.8, 110.2, 102.9, 107.4, 119.4, 88, 109.6, 149.3, 152.6,
      157.7, 154.5, 139.2, 167.8, 146.5, 172.5, 173.7, 181.7, 185.9, 152.9, 141.7, 133.7]
    wait_by_hour: [
      31.7, 17.3, 21.8, 16.1, 21.9, 18.2, 12.5, 31.7, 12.8, 22.5, 48.4, 61.9,
      78.5, 63, 54.3, 71.5, 60.7, 74, 81.2, 79.1, 86.9, 62.5, 50.5, 30.6]
    source: "sample attendances.csv, 8,371 arrivals from 2025-01-06 to 2025-03-30"
    visits: 2082
    days: 21
    daily_variation: 0.0744
    share_error: 0.0324
    stay_error: 7.3 min
    rota:
      doctor:
        - {start: "08:00", hours: 8, count: 2}
        - {start: "12:00", hours: 10}
        - {start: "16:00", hours: 8, count: 2}
        - {start: "22:00", hours: 10, count: 2}
  predicted:
    share: 0.8366
    stay: 142 min
    wait_to_be_seen: 53.1 min
    left_unseen: 0.0525
    share_by_hour: [
      0.888, 0.894, 0.935, 0.946, 0.949, 0.944, 0.958, 0.961, 0.983, 0.916, 0.867, 0.842,
      0.815, 0.803, 0.836, 0.813, 0.797, 0.774, 0.72, 0.727, 0.771, 0.876, 0.891, 0.914]
    stay_by_hour: [
      120.2, 121.5, 104.1, 104.3, 106.4, 104.7, 105.3, 110.4, 89.2, 118.6, 136.1, 148,
      156.6, 154.1, 140, 165.2, 146.3, 156.7, 164.3, 173.9, 170.4, 139.8, 121.7, 115.9]
    wait_by_hour: [
      24, 17.5, 18.1, 15.2, 14.6, 15.5, 10.2, 30.9, 12.9, 23.3, 49.8, 60.7,
      74.1, 67.7, 55.9, 72.7, 59.1, 61.5, 70.9, 79, 80.7, 54.5, 35.9, 25.7]
  alternatives:
    - arrivals: 0.9788
      times: {assessment: 0.971, tests: 1.002, review: 0.996, discharge: 1.089}
      patience: 0.983
      breaks: 1.272
      last_new: 1.005
    - arrivals: 0.9935
      times: {assessment: 1.008, tests: 1.021, review: 0.923, discharge: 0.969}
      patience: 0.99
      breaks: 0.642
      last_new: 1.026
    - arrivals: 1.002
      times: {assessment: 0.976, tests: 1.035, review: 1.232, discharge: 1.061}
      patience: 1.037
      breaks: 0.855
      last_new: 1.006
    - arrivals: 0.9829
      times: {assessment: 1.038, tests: 0.957, review: 0.991, discharge: 0.963}
      patience: 0.985
      breaks: 0.953
      last_new: 0.956
    - arrivals: 1.001
      times: {assessment: 1.018, tests: 1.009, review: 0.807, discharge: 0.907}
      patience: 1.065
      breaks: 1.231
      last_new: 1.023
    - arrivals: 1.025
      times: {assessment: 1.005, tests: 0.973, review: 0.971, discharge: 1.01}
      patience: 0.958
      breaks: 1.162
      last_new: 1.036
    - arrivals: 0.996
      times: {assessment: 0.976, tests: 0.978, review: 1.2, discharge: 0.896}
      patience: 0.99
      breaks: 0.969
      last_new: 1.027
    - arrivals: 0.9986
      times: {assessment: 1.006, tests: 1.045, review: 0.924, discharge: 1.052}
      patience: 0.97
      breaks: 1.064
      last_new: 1.014
    - arrivals: 1.014
      times: {assessment: 0.986, tests: 1.022, review: 1.024, discharge: 0.946}
      patience: 0.983
      breaks: 1.007
      last_new: 0.915
    - arrivals: 1.008
      times: {assessment: 1.01, tests: 0.961, review: 0.991, discharge: 1.135}
      patience: 1.043
      breaks: 0.845
      last_new: 0.992
