import os
import stat
from pathlib import Path

import pytest

import wardplan
from wardplan.files import text

FILE = """# My comment
arrivals: {per_day: 96}
staff:
  doctor: {cost_per_hour: 80, shifts: {hours: 12, starts: ["08:00", "20:00"]}}   # agreed in May
patients:
  all: {pathway: [{task: see, by: doctor, time: 20 min}]}
target: {within: 4 h, share: 98%}
"""
PLAN = ("--method", "square-root", "--effort", "quick", "--json")


def test_a_saved_plan_simulates_as_it_was_planned(cli, write):
    Path("plans").mkdir()
    flags = ("--share", "80%", "--within", "1 h", "--rota-out", "plan.xlsx", "--out", "plans/new.yaml")
    plan = cli("staff", write(FILE), *PLAN, *flags).json
    saved = Path("plans/new.yaml").read_text(encoding="utf-8")
    assert "# My comment" in saved and "# agreed in May" in saved
    department = wardplan.load("plans/new.yaml")
    assert (department.target[0].share, department.target[0].within) == (0.8, 60)
    assert department.rota == wardplan.read_rota("plan.xlsx")
    assert department.shift_rules("doctor").hours == (12,)
    wardplan.save_department(wardplan.load("input.yaml").with_target(share=0.8, within=60), "same.yaml")
    again = cli("simulate", "same.yaml", "--rota", "plan.xlsx", "--weeks", 300, "--json").json
    assert again["share"]["estimate"] == pytest.approx(plan["share"]["estimate"], abs=0.02)
    assert again["cost"] == plan["cost"]


def test_a_saved_file_still_finds_its_export(cli, write):
    write(wardplan.example("visits"), "visits.csv")
    Path("plans").mkdir()
    cli("staff", write(FILE.replace("per_day: 96", "file: visits.csv")), *PLAN, "--out", "plans/new.yaml")
    assert wardplan.load("plans/new.yaml").arrival_rates() == wardplan.load("input.yaml").arrival_rates()


def test_a_rota_replaces_only_the_groups_that_it_names(cli, write):
    file = write(FILE.replace("patients:", "  nurse: {cost_per_hour: 10, on_duty: 1}\npatients:"))
    rota = write("Role;Shift;People;Site\nDoctors;00:00-24:00;2;north", "rota.csv")
    found = cli("simulate", file, "--rota", rota, "--weeks", 8, "--json").json
    assert found["cost"] == 24 * (2 * 80 + 10)
    assert "rota.csv: Columns not used: 'Site'." in found["warnings"]
    scenarios = write("scenarios:\n  busier: {arrivals: +10%}", "what-if.yaml")
    compared = cli("compare", file, scenarios, "--rota", rota, "--weeks", 8, "--json").json
    assert {one["cost"] for one in compared["scenarios"]} == {found["cost"]}


@pytest.mark.parametrize(
    ("flag", "value", "said"),
    [
        ("--share", "82", "--share: '82' is more than 100%"),
        ("--within", "4", "--within: '4' has no unit"),
        ("--rota-out", "plan.pdf", "End the name in .csv or .xlsx"),
        ("--out", "plan.csv", "use --rota-out"),
        ("--out", "input.yaml", "is an input, and would be lost"),
    ],
)
def test_a_bad_flag_is_refused_before_any_work(cli, write, flag, value, said):
    ran = cli("staff", write(FILE), flag, value)
    assert ran.status == 2 and said in ran.err


def test_an_output_held_open_is_saved_under_another_name(cli, write, monkeypatch):
    replace = Path.replace

    def held(self, target):
        if target.name == "plan.csv":
            raise PermissionError(13, "Permission denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", held)
    ran = cli("staff", write(FILE), *PLAN, "--rota-out", "plan.csv", "--out", "new.yaml")
    assert ran.status == 2 and ran.json["met"] and "plan-2.csv" in ran.err
    assert wardplan.read_rota("plan-2.csv") == wardplan.load("new.yaml").rota


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o400])
def test_replacing_a_file_keeps_its_permissions(write, mode):
    path = write("old")
    path.chmod(mode)
    text.write_whole(path, "new")
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text(encoding="utf-8")) == (mode, "new")
