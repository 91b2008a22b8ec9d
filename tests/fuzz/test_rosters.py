"""Rotas, teams, rosters, roster files and benchmark instances, each carried on into a planner."""

import pytest

from tests.departments import SMALL
from tests.fuzz import spoil
from tests.fuzz.harness import fuzz
from tests.rosters import INSTANCE, keys, on, problem, shift
from wardplan import (
    Department,
    Rostering,
    check_roster,
    load,
    read_assignments,
    read_instance,
    read_rota,
    read_team,
    to_json,
)
from wardplan.files.rota import rota_text
from wardplan.files.yaml_source import Source
from wardplan.planners.roster import check
from wardplan.planners.roster.search.tables import tables_of

ROTAS = {
    "daily": "staff,start,end,count,wage\nnurse,08:00,16:00,2,£40\nnurse,21:30,08:00,1,£55.50\n",
    "by day": "role,day,start,hours,count\nnurse,Mon to Fri,8am,12.5,3\nnurse,weekend,0730,7:20,1\n",
    "across": "staff,shift,Mon,Tue,Wed,Thu,Fri,weekend\nnurse,Early (8-4pm),3,3,3,3,3,1\n",
    "dated": "date,name,role,start,end\n" + "".join(f"{on(day)},A,nurse,08:00,16:00\n" for day in range(9)),
}
TEAM = (
    "name,staff,hours_per_week,no_nights,leave,unavailable,prefers_off\n"
    f"Zoë,doctor,37.5,yes,{on(1)} to {on(3)}; 1 March 2027,Sunday,Friday\nMary Ann,doctor,40,,,,{on(5)}\n"
)
ROSTERS = {
    "list": "person,date,staff,start,hours\n" + "".join(f"A,{on(day)},doctor,08:00,8\n" for day in range(4)),
    "grid": f"name,{on(0)},{on(1)},{on(2)},{on(3)},{on(4)}\nA,E,08:00-16:00,e,8am-4pm,off\nB,,AL,-,,\n",
}
RULES = {"preset": "England resident doctors"}
ASKED = problem([shift("08-16")], 2, rules=RULES)
ROSTER_FILE = keys(
    [shift("08-16"), shift("22-08", day="Friday")],
    [{"leave": f"{on(1)} to {on(2)}", "no_nights": True}, {"prefers_off": "Friday", "staff": "doctor"}],
    rules=RULES | {"rest": "12 h", "weekends": "1 in 3", "shortest_run": 2, "without": "hours_in_7_days"},
    pinned=[{"person": "B", "date": on(3), "start": "08:00", "hours": 8}],
    groups="doctor",
    previous="previous.csv",
    keep_until=on(1),
)


def planned(rostering, assignments=()):
    """As far as the tables that the search runs on, and through the checker to the report."""
    checked = check_roster(rostering, assignments)
    tables_of(checked.setup.problem)
    to_json(checked)


def somewhere(error):
    """A doubt that two files raise together may be laid at the roster file's key."""
    return error.file or error.path


@pytest.mark.parametrize("kind", ROTAS)
def test_rotas(write, kind):
    department, asked = Department.from_data(SMALL), problem({"nurse": [shift("08-16")]}, 2)

    def read(text):
        rota = read_rota(write(text, "rota.csv"))
        assert all(0 < shift.hours <= 24 for shifts in rota.values() for shift in shifts)
        assert read_rota(write(rota_text(rota), "again.csv")) == rota
        department.with_rota(rota).to_data()
        planned(asked.using(rota=rota))

    fuzz(read, ROTAS[kind], spoil.table, 25, placed=somewhere)


def test_teams(write):
    fuzz(lambda text: planned(ASKED.using(team=read_team(write(text, "team.csv")))), TEAM, spoil.table, 40)


@pytest.mark.parametrize("kind", ROSTERS)
def test_rosters(write, kind):
    def read(text):
        given = read_assignments(write(text, "roster.csv"))
        planned(ASKED.using(previous=given))
        planned(ASKED, given)

    fuzz(read, ROSTERS[kind], spoil.table, 30)


def test_roster_files(write):
    def read(data):
        with Source.read(path := write(data)).locating():
            planned(load(path, Rostering))

    write(f"person,date,start,hours\nA,{on(-1)},08:00,8\nA,{on(0)},08:00,8\n", "previous.csv")
    fuzz(read, ROSTER_FILE, spoil.keys, 50)


def test_benchmark_instances(write):
    def read(text):
        asked = read_instance(write(text, "instance.txt")).problem
        tables_of(asked)
        assert check.penalty(asked, [()] * len(asked.workers)) >= 0

    fuzz(read, INSTANCE, spoil.table, 150)
