"""Small rostering problems, written briefly."""

from datetime import date, timedelta

from wardplan import Rostering

MONDAY = date(2027, 2, 1)

INSTANCE = """# Made up
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,480,E

SECTION_STAFF
A,E=7|L=7,2400,2400,5,2,2,1
B,E=7|L=0,1440,-0,5,1,1,0

SECTION_DAYS_OFF
A,0

SECTION_SHIFT_ON_REQUESTS
B,0,L,3

SECTION_SHIFT_OFF_REQUESTS
B,0,E,2

SECTION_COVER
""" + "".join(f"{day},E,1,100,1\n{day},L,0,100,1\n" for day in range(7))


def on(day):
    return str(MONDAY + timedelta(day))


def shift(times, count=1, **more):
    start, end = times.split("-")
    return {"start": f"{start}:00", "end": f"{end}:00", "count": count, **more}


def keys(shifts, team, weeks=1, **more):
    """`team` is a number of people on 40 hours, or each one's own keys. They are called A, B and so on."""
    people = [{}] * team if isinstance(team, int) else team
    named = [{"name": chr(65 + at), "hours_per_week": 40} | person for at, person in enumerate(people)]
    rota = shifts if isinstance(shifts, dict) else {"doctor": shifts}
    return {"from": on(0), "weeks": weeks, "rota": rota, "team": named, **more}


def problem(*arguments, **more):
    return Rostering.from_data(keys(*arguments, **more))


def worked(line, person="A", first=0):
    """Assignments, from a shift's times or a dot for each day: `08-16 . 22-08`."""
    found = [(day, shift(times)) for day, times in enumerate(line.split(), first) if times != "."]
    return [{"person": person, "date": on(day), "start": it["start"], "end": it["end"]} for day, it in found]
