"""Every size limit, so that a slip of the finger is refused at once and never fills the memory."""

# Input files in YAML
YAML_BYTES = 1_000_000
YAML_VALUES = 200_000  # after aliases are expanded
YAML_DEPTH = 40
NAME_LENGTH = 200

# Any quantity
MINUTES = 366 * 1440
MONEY = 1e12

# Departments
ARRIVALS_AN_HOUR = 10_000
EXACT_ARRIVALS = 100_000
STAFF_GROUPS = 50
ROOM_KINDS = 12  # with the groups, one bit each of a 64-bit mask
ON_DUTY = 5_000
TEAM = 50
PATIENT_TYPES = 200
STEPS = 5_000  # over all pathways
CONDITIONS = 62  # tasks named in one pathway's if_any and unless
INTERRUPTIONS_IN_A_TASK = 1_000
LONGEST_TASK = 790 * 1440  # minutes, as a task's mean and five sds; the simulator cuts off longer draws
CHANCE_OF_REPEAT = 0.99
TARGETS = 20
LEVELS_TO_WEIGH = 20_000  # for ranked goals, over all groups and shifts
SAMPLE_VALUES = 100_000
ROTA_ROWS = 200_000

# Simulation
WEEKS = 1_000_000
TASKS_IN_A_RUN = 20_000_000_000
TASKS_IN_A_BLOCK = 8_000_000  # one stretch of days, held in memory together
LOG_WEEKS = 520
THREADS = 256

# Tables and exports
TABLE_BYTES = 4_000_000_000  # as stored, or unpacked from gzip
XLSX_UNPACKED_BYTES = 1_000_000_000
XLSX_TEXT_BYTES = 2_000_000_000  # in all cells, counting each use of a shared text
XLSX_CELLS = 60_000_000  # the rectangle that a sheet spans
XES_EVENTS = 5_000_000
XES_CELLS = 100_000_000  # events times attributes
TABLE_ROWS = 50_000_000
TABLE_COLUMNS = 2_000
LONGEST_HISTORY = 5 * 364  # the days of counts that a department file keeps
DAYS_AHEAD = 731  # from the end of the records to the end of a forecast

# Wards
BEDS = 20_000
URGENCY_LEVELS = 8
LONGEST_STAY = 36_525 * 1440  # minutes
WARDS = 50
WARD_PATIENT_TYPES = 20
ADMISSIONS_A_DAY = 20_000
SMALLEST_CHANCE = 1e-15
WARD_PATIENTS_IN_A_RUN = 200_000_000
EXACT_BEDS = 2_000  # the exact chain, with two mean stays
EXACT_STATES = 100_000  # and with more

# One queue, and efficiency between units
SERVERS = 1_000_000
UNITS = 20_000
MEASURES = 50

# Clinics and scanners
APPOINTMENTS = 200
INTERRUPTIONS_IN_A_SESSION = 5_000
REFERRALS_A_WEEK = 100_000
SESSIONS_A_WEEK = 1_000
KINDS_OF_SCAN = 200
SCAN_GROUP = 500

# Comparisons and the web page
SCENARIOS = 10_000  # over all departments
SAVED_RESULT_BYTES = 10_000_000
UPLOAD_BYTES = 200_000_000
RUNS_AT_ONCE = 2
RUNS_KEPT = 20  # answers that the page can still show and download
ROWS_IN_A_GRID = 500  # larger tables are edited as text

# Named rosters
ROSTER_PEOPLE = 500
ROSTER_WEEKS = 53
ROSTER_SHIFTS = 200  # kinds, over all groups; the kernel holds a shift in a byte
ROSTER_RUN = 28  # days, in any rule about days in a row
ROSTER_WEEKENDS_RUNNING = 8
ROSTER_MOVES = 1_000_000  # of one automaton: its states times its shifts
ROSTER_TEAM_MOVES = 5_000_000  # of all of them
ROSTER_SHIFTS_A_DAY = 10  # of one person, in a roster that is checked
ROSTER_INSTANCE_BYTES = 5_000_000
ROSTER_WEIGHT = 10_000
ROSTER_STRETCHES = 1_000  # of dates, in one cell of a team
