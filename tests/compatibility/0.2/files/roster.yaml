# Who works which shift: four weeks for a made-up team. Run: wardplan roster FILE
format: 1
name: February (a made-up team)
from: "2027-02-01"
weeks: 4

# The shifts to cover. Or name a table, such as the one that 'wardplan staff --rota-out' writes:
#   rota: plan.csv
rota:
  nurse:
    - {start: "07:30", end: "15:30", count: 2}
    - {start: "14:00", end: "22:00", count: 2}
    - {start: "21:30", end: "08:00", count: 1}

# The people. Or name a table with these columns, like 'wardplan example team':
#   team: team.csv
team:
  - {name: Nurse Amber, hours_per_week: 37.5, leave: 2027-02-08 to 2027-02-14}
  - {name: Nurse Blue, hours_per_week: 37.5, prefers_off: "2027-02-14"}
  - {name: Nurse Coral, hours_per_week: 37.5}
  - {name: Nurse Denim, hours_per_week: 37.5, no_nights: true}
  - {name: Nurse Ebony, hours_per_week: 37.5, leave: 2027-02-18 to 2027-02-22}
  - {name: Nurse Fawn, hours_per_week: 37.5, prefers_off: 2027-02-06; 2027-02-07}
  - {name: Nurse Green, hours_per_week: 37.5}
  - {name: Nurse Hazel, hours_per_week: 30, prefers_off: Friday}
  - {name: Nurse Indigo, hours_per_week: 30}
  - {name: Nurse Jade, hours_per_week: 22.5, unavailable: Monday; Tuesday}

# A preset is a starting point, not legal advice. The others are 'England resident doctors' and
# 'ACGME emergency medicine'. A rule given here replaces the preset's.
rules:
  preset: UK working time
  nights_in_a_row: 4
  rest_after_nights: 46 h

# pinned:                      # shifts that must be worked
#   - {person: Nurse Coral, date: "2027-02-03", start: "07:30"}
# previous: january.csv        # an earlier roster: rest carries over, and shared days change least
# department: mine.yaml        # simulate the roster, and rank its gaps by their harm to patients
