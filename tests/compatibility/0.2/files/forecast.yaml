# A minor injuries unit with today's rota, for: wardplan simulate FILE
# All figures are illustrative: replace them with your own.
format: 1
name: Minor injuries unit
open: "08:00-22:00"

arrivals:
  # Arrivals in each hour, from midnight.
  by_hour: [
    0, 0, 0, 0, 0, 0, 0, 0, 3.7940306, 4.4920924, 4.3750096, 4.1838747,
    4.4098596, 3.8887104, 3.7887469, 4.0671839, 4.4641631, 4.230638, 4.2959515, 3.8745944, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.0969452, 4.2358465, 4.3523575, 4.1799205,
    4.6357581, 4.0773354, 4.3150174, 3.855448, 4.6727161, 4.0485919, 4.0899485, 4.5381589, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.2713491, 4.0297079, 4.026693, 3.9862115,
    3.9631647, 4.4571745, 3.98696, 4.4564418, 4.0751383, 4.030052, 4.2225119, 4.264216, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.1554309, 4.415764, 3.9917939, 4.1737077,
    4.2763752, 3.9480853, 4.3112794, 3.7938259, 4.141731, 3.564647, 4.2184009, 4.0732114, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.2824907, 4.4085409, 4.4251492, 3.7058031,
    4.308741, 4.3551631, 4.3113162, 4.5465082, 4.1835197, 4.42409, 4.1577837, 4.2446112, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.2208015, 4.4125925, 3.8426162, 4.1288102,
    4.7225125, 3.9162867, 3.6751238, 4.2740991, 4.022195, 4.5908202, 4.3060604, 3.9730401, 0, 0, 0, 0,
    0, 0, 0, 0, 0, 0, 0, 0, 4.1868993, 4.421949, 4.1261069, 4.4068852,
    3.9506076, 4.3559568, 4.1434693, 4.1341159, 4.2812353, 4.1496373, 4.5702282, 4.0566925, 0, 0, 0, 0]
  forecast:
    from: "2024-12-30"
    to: "2025-03-30"
    by_week: [51.47, 51.69, 51.7, 51.54, 51.38, 51.23, 50.97, 50.47, 49.77, 49.07, 48.52, 48.14, 47.8]
    error: 0.0207
    season: 2.9%
    back_test: {origins: 40, error: 1.77%, bias: 0.54%, last_year: 2.77%, all_records: 2.95%}
  records:
    source: "two-years.csv, 36,185 arrivals from 2023-01-02 to 2024-12-29"
    history:
      from: "2023-01-02"
      by_day: "50 56 62 54 65 51 66 63 51 48 64 47 52 51 54 56 55 54 47 45 54 53 50 45 52 50 58 43 48 47 45 53 46 58 54 54 57 62 47 47 66 48 49 67 64 45 59 54 53 59 45 49 50 60 62 49 43 48 49 43 53 43 50 49 53 40 48 53 44 52 63 45 37 49 52 47 44 35 60 45 47 43 61 56 46 55 32 38 55 38 56 50 45 40 50 45 47 57 52 51 40 47 32 39 44 47 60 45 51 43 46 58 52 55 54 44 55 48 44 53 50 53 46 46 50 59 57 44 53 42 44 45 49 56 40 50 47 48 59 53 33 46 58 47 46 76 44 54 42 40 48 53 38 56 55 46 52 42 48 53 57 53 52 33 51 49 44 57 45 50 44 44 53 50 44 40 39 43 48 62 41 46 52 43 47 40 67 40 45 44 53 38 52 48 56 46 47 58 61 47 57 48 49 58 49 49 53 43 44 49 34 48 55 44 40 46 50 47 52 36 37 46 36 48 64 57 53 55 57 43 61 55 47 43 46 45 56 51 42 57 37 55 57 67 48 49 39 58 47 56 57 53 44 38 46 55 43 60 52 39 50 58 37 61 47 49 60 51 53 39 54 49 61 48 51 41 44 37 40 46 49 51 38 48 42 42 39 47 48 51 55 47 60 43 51 47 38 34 53 67 47 49 48 63 59 47 42 53 62 64 45 51 53 48 53 57 51 52 42 57 49 43 59 48 49 53 37 52 44 52 56 49 41 50 66 52 57 52 50 76 46 59 46 48 49 62 49 56 51 52 57 46 59 55 47 51 49 45 43 56 67 53 42 59 42 60 69 36 49 49 56 49 40 52 55 66 58 50 68 63 50 53 59 54 60 56 57 36 45 65 47 58 64 56 49 43 52 62 50 49 56 55 53 64 60 56 46 59 55 49 52 64 34 56 47 52 44 67 50 66 45 82 63 51 47 37 42 41 45 53 49 49 46 54 47 38 40 40 51 49 53 40 55 57 47 50 46 60 44 47 42 52 50 51 56 55 44 48 52 47 40 53 54 46 53 37 52 47 40 45 56 41 52 54 36 58 46 43 40 55 50 42 57 33 44 43 48 39 48 43 55 45 46 57 45 46 42 42 35 47 52 55 49 44 43 49 51 50 40 42 46 42 53 48 40 51 56 44 45 40 61 56 51 50 49 49 29 46 49 47 58 52 39 49 47 50 47 44 51 56 55 49 49 40 56 48 33 46 42 46 32 61 50 58 50 45 66 48 40 49 47 46 59 45 50 53 38 47 49 36 56 43 49 56 53 56 44 48 44 51 39 49 43 46 56 67 43 41 51 50 27 47 49 64 41 64 46 49 60 44 40 56 40 57 47 47 52 48 54 43 45 58 42 54 41 46 53 57 58 57 54 46 49 59 40 42 50 43 53 43 54 58 54 49 51 54 49 47 51 56 49 46 42 62 45 54 46 46 49 38 49 48 48 57 54 50 58 47 50 51 49 47 39 41 42 40 55 60 42 58 59 49 49 45 49 38 52 47 43 52 40 62 48 45 50 46 45 56 58 48 50 51 52 59 50 51 47 56 41 60 62 52 54 59 47 44 55 53 54 52 38 54 54 50 45 56 45 64 48 47 49 48 43 44 49 47 51 46"
      per_day: 49.705

# Today's rota: a list of shifts, or `on_duty` as one number (whenever it is open),
# 24 from midnight or 168 from Monday 00:00.
staff:
  nurse:
    cost_per_hour: 32
    shifts:
      - {start: "08:00", hours: 8, day: Monday}
      - {start: "15:00", hours: 7, day: Monday}
      - {start: "08:00", hours: 8, day: Tuesday}
      - {start: "14:00", hours: 8, day: Tuesday}
      - {start: "08:00", hours: 8, day: Wednesday}
      - {start: "14:00", hours: 8, day: Wednesday}
      - {start: "08:00", hours: 8, day: Thursday}
      - {start: "14:00", hours: 8, day: Thursday}
      - {start: "08:00", hours: 8, day: Friday}
      - {start: "14:00", hours: 8, day: Friday}
      - {start: "08:00", hours: 8, day: Saturday}
      - {start: "14:00", hours: 8, day: Saturday}
      - {start: "08:00", hours: 8, day: Sunday}
      - {start: "14:00", hours: 8, day: Sunday}
  nurse practitioner:
    cost_per_hour: 45
    shifts:
      - {start: "08:00", hours: 7, day: Monday}
      - {start: "09:00", hours: 7, day: Monday}
      - {start: "15:00", hours: 7, count: 2, day: Monday}
      - {start: "08:00", hours: 7, day: Tuesday}
      - {start: "09:00", hours: 7, day: Tuesday}
      - {start: "14:00", hours: 7, day: Tuesday}
      - {start: "15:00", hours: 7, day: Tuesday}
      - {start: "08:00", hours: 7, day: Wednesday}
      - {start: "09:00", hours: 7, day: Wednesday}
      - {start: "14:00", hours: 7, day: Wednesday}
      - {start: "15:00", hours: 7, day: Wednesday}
      - {start: "08:00", hours: 7, day: Thursday}
      - {start: "09:00", hours: 7, day: Thursday}
      - {start: "14:00", hours: 7, day: Thursday}
      - {start: "15:00", hours: 7, day: Thursday}
      - {start: "08:00", hours: 7, day: Friday}
      - {start: "09:00", hours: 7, day: Friday}
      - {start: "14:00", hours: 7, day: Friday}
      - {start: "15:00", hours: 7, day: Friday}
      - {start: "08:00", hours: 7, day: Saturday}
      - {start: "09:00", hours: 7, day: Saturday}
      - {start: "14:00", hours: 7, day: Saturday}
      - {start: "15:00", hours: 7, day: Saturday}
      - {start: "08:00", hours: 7, day: Sunday}
      - {start: "09:00", hours: 7, day: Sunday}
      - {start: "14:00", hours: 7, day: Sunday}
      - {start: "15:00", hours: 7, day: Sunday}
  radiographer:
    cost_per_hour: 38
    shifts:
      - {start: "08:00", hours: 7, day: Monday}
      - {start: "15:00", hours: 7, day: Monday}
      - {start: "08:00", hours: 7, day: Tuesday}
      - {start: "15:00", hours: 7, day: Tuesday}
      - {start: "08:00", hours: 7, day: Wednesday}
      - {start: "15:00", hours: 7, day: Wednesday}
      - {start: "08:00", hours: 7, day: Thursday}
      - {start: "15:00", hours: 7, day: Thursday}
      - {start: "08:00", hours: 7, day: Friday}
      - {start: "15:00", hours: 7, day: Friday}
      - {start: "08:00", hours: 7, day: Saturday}
      - {start: "15:00", hours: 7, day: Saturday}
      - {start: "08:00", hours: 7, day: Sunday}
      - {start: "15:00", hours: 7, day: Sunday}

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
