name: Sample department
from: "2027-02-01"
weeks: 4
rota:
  doctor:
    - {start: "06:00", hours: 10, count: 2}
    - {start: "10:00", hours: 10, count: 1}
    - {start: "13:00", hours: 8, count: 1}
    - {start: "15:00", hours: 8, count: 1}
    - {start: "20:00", hours: 10, count: 2}
  nurse: [{start: "08:00", hours: 12, count: 4}, {start: "20:00", hours: 12, count: 3}]
groups: [doctor, nurse]
team:
  - {name: Doctor Alder, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Ash, staff: [doctor], hours_per_week: 40, leave: "2027-02-08 to 2027-02-14"}
  - {name: Doctor Aspen, staff: [doctor], hours_per_week: 40, prefers_off: "2027-02-14"}
  - {name: Doctor Beech, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Birch, staff: [doctor], hours_per_week: 32, prefers_off: Friday}
  - {name: Doctor Cedar, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Cherry, staff: [doctor], hours_per_week: 40, no_nights: true}
  - {name: Doctor Elm, staff: [doctor], hours_per_week: 40}
  - name: Doctor Fir
    staff: [doctor]
    hours_per_week: 40
    leave: "2027-02-15 to 2027-02-19; 2027-03-25 to 2027-03-28"
  - {name: Doctor Hazel, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Holly, staff: [doctor], hours_per_week: 24, prefers_off: "Monday; Tuesday"}
  - {name: Doctor Larch, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Lime, staff: [doctor], hours_per_week: 40}
  - name: Doctor Maple
    staff: [doctor]
    hours_per_week: 40
    leave: "2027-03-01 to 2027-03-07"
    prefers_off: "2027-02-20; 2027-02-21"
  - {name: Doctor Oak, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Pine, staff: [doctor], hours_per_week: 40}
  - {name: Doctor Rowan, staff: [doctor], hours_per_week: 32, no_nights: true, prefers_off: Wednesday}
  - {name: Doctor Willow, staff: [doctor], hours_per_week: 40}
  - {name: Nurse Amber, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Azure, staff: [nurse], hours_per_week: 37.5, leave: "2027-02-08 to 2027-02-14"}
  - {name: Nurse Blue, staff: [nurse], hours_per_week: 37.5, prefers_off: "2027-02-14"}
  - {name: Nurse Coral, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Cream, staff: [nurse], hours_per_week: 30, prefers_off: Friday}
  - {name: Nurse Denim, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Ebony, staff: [nurse], hours_per_week: 37.5, no_nights: true}
  - {name: Nurse Fawn, staff: [nurse], hours_per_week: 37.5}
  - name: Nurse Gold
    staff: [nurse]
    hours_per_week: 37.5
    leave: "2027-02-15 to 2027-02-19; 2027-03-25 to 2027-03-28"
  - {name: Nurse Green, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Indigo, staff: [nurse], hours_per_week: 22.5, prefers_off: "Monday; Tuesday"}
  - {name: Nurse Ivory, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Jade, staff: [nurse], hours_per_week: 37.5}
  - name: Nurse Lilac
    staff: [nurse]
    hours_per_week: 37.5
    leave: "2027-03-01 to 2027-03-07"
    prefers_off: "2027-02-20; 2027-02-21"
  - {name: Nurse Mauve, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Navy, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Ochre, staff: [nurse], hours_per_week: 30, no_nights: true, prefers_off: Wednesday}
  - {name: Nurse Olive, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Pearl, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Plum, staff: [nurse], hours_per_week: 37.5, leave: "2027-03-08 to 2027-03-14"}
  - {name: Nurse Ruby, staff: [nurse], hours_per_week: 37.5}
  - {name: Nurse Teal, staff: [nurse], hours_per_week: 37.5}
rules: {preset: UK working time}
