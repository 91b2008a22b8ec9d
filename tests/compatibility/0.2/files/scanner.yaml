# An MRI scanner, for: wardplan scanner FILE
# The times were observed for several weeks in a Belgian hospital (Creemers, Lambrecht and Vandaele).
format: 1
name: MRI scanner

availability: 82.084%    # the share of open hours left after breaks, meetings and faults
# largest_group: 4       # recommend no larger group; a kind of scan may have its own

scans:
  skull, foot or ankle:
    gap: {mean: 14400 s, sd: 16982 s}      # between requests, counting open hours only
    setup: {mean: 46.7 s, sd: 18.4 s}      # once for each group
    time: {mean: 1525.0 s, sd: 494.4 s}    # for each patient
    group: 2                               # today's group size
    # weight: 2                            # these patients' time counts double
  lumbar spine:
    gap: {mean: 6120 s, sd: 5041 s}
    setup: {mean: 89.4 s, sd: 41.8 s}
    time: {mean: 1163.6 s, sd: 336.4 s}
    group: 4
  cervical spine:
    gap: {mean: 7971 s, sd: 12033 s}
    setup: {mean: 77.9 s, sd: 29.7 s}
    time: {mean: 1102.5 s, sd: 254.4 s}
    group: 2
  shoulder or hip:
    gap: {mean: 27390 s, sd: 18795 s}
    setup: {mean: 80.0 s, sd: 56.6 s}
    time: {mean: 1428.0 s, sd: 186.9 s}
    group: 3
  knee, wrist or elbow:
    gap: {mean: 5375 s, sd: 4026 s}
    setup: {mean: 91.0 s, sd: 48.2 s}
    time: {mean: 947.6 s, sd: 232.0 s}
    group: 5
  other:
    gap: {mean: 17850 s, sd: 21850 s}
    setup: {mean: 110.0 s, sd: 87.9 s}
    time: {mean: 1640.0 s, sd: 192.9 s}
    group: 1
