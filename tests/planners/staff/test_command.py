import math

import openpyxl
import pytest


@pytest.fixture
def staff(cli, write, desk):
    return lambda *flags, **changes: cli("staff", write(desk(**changes).to_data(), "mine.yaml"), *flags)


def test_json_has_the_promised_keys_and_writes_no_report(staff, tmp_path):
    ran = staff("--json", "--method", "square-root")
    answer = ran.json
    assert ran.status == 0 and answer["met"] is True
    assert answer["shifts"] == [{"staff": "nurse", "start": "00:00", "hours": 24, "count": 4}]
    assert (answer["hours"], answer["cost"], answer["levels"]) == (96, 2880, {"nurse": [4] * 24})
    assert answer["offered_load"]["nurse"] == pytest.approx([2.5] * 24, rel=1e-3)
    assert math.ceil(2.5 + answer["beta"] * 2.5**0.5) == 4
    assert answer["whole_time_equivalents"]["nurse"] == pytest.approx(96 * 7 / (37.5 * 0.8))
    assert not list(tmp_path.glob("*.html"))


def test_the_report_is_written_by_default_and_opens_with_the_answer(staff, tmp_path):
    ran = staff("--xlsx", "plan.xlsx", name="<script>Ward")
    assert ran.status == 0
    assert ran.out.startswith("96 staff hours a day, costing 2,880, get") and "mine-staff.html" in ran.out
    page = (tmp_path / "mine-staff.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;Ward" in page and "<script" not in page
    for part in ("Who works when", "On duty against workload", "against β", "one more shift", "exponential"):
        assert part in page
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Shifts"].values)
    assert rows[1][:4] == ("nurse", "00:00-24:00", 24, 4)


def test_a_target_beyond_unlimited_staff_says_what_is_attainable(staff):
    ran = staff("--json", target={"within": "30 min", "share": "98%"})
    assert ran.status == 1 and ran.json["met"] is False
    assert ran.json["attainable"]["estimate"] == pytest.approx(1 - math.exp(-2), abs=0.005)
    assert "Even unlimited staff" in ran.err and "tasks themselves take too long" in ran.err
    assert max(ran.json["levels"]["nurse"]) <= 7


@pytest.mark.parametrize("most", [2, 3])
def test_a_maximum_that_binds_is_named_with_its_hours(staff, most):
    ran = staff("--json", staff={"nurse": {"cost_per_hour": 30, "maximum": most}})
    assert ran.status == 1
    assert ran.json["levels"] == {"nurse": [most] * 24}
    assert f"The maximum of {most} for nurse is too few (every hour)" in ran.err
    assert ("grows without end" in ran.err) == (most == 2)


def test_hours_that_no_shift_covers_are_named(staff):
    ran = staff("--json", shifts={"fixed": ["08:00-16:00", "16:00-24:00"]})
    assert ran.status == 1 and "00:00-08:00" in ran.err
    assert ran.json["levels"]["nurse"][:8] == [0] * 8 and min(ran.json["levels"]["nurse"][8:]) >= 4


def test_a_target_of_everyone_cannot_be_confirmed(staff):
    ran = staff("--json", "--method", "square-root", target={"within": "9 d", "share": "100%"})
    assert ran.status == 1 and "No simulation can confirm 100%" in ran.err


def test_a_groups_own_beta_is_kept_even_if_it_misses(staff):
    ran = staff("--json", "--method", "square-root", staff={"nurse": {"cost_per_hour": 30, "beta": 0.1}})
    assert ran.status == 1 and "The beta set for nurse" in ran.err
    assert ran.json["levels"] == {"nurse": [3] * 24}


def test_a_budget_is_answered_even_below_the_target(staff):
    ran = staff("--json", "--budget", "2500")
    assert ran.status == 0
    assert (ran.json["met"], ran.json["cost"]) == (False, 2160)


def test_an_export_gives_a_weekly_rota(staff, write):
    rows = [
        f"2024-01-{day:02d} {hour:02d}:00,{12 if day % 7 == 1 else 5}"
        for day in range(1, 29)
        for hour in range(24)
    ]
    export = write("\n".join(["hour,arrivals", *rows]), "arrivals.csv")
    answer = staff("--json", "--method", "square-root", "--arrivals", export).json
    counts = {shift["day"]: shift["count"] for shift in answer["shifts"]}
    assert len(answer["levels"]["nurse"]) == 168 and counts["Monday"] > counts["Thursday"]


def test_a_file_with_no_target_is_refused_with_its_name(staff):
    ran = staff(target=[])
    assert ran.status == 2 and "mine.yaml" in ran.err and "no target" in ran.err


def test_a_plan_dearer_than_a_good_rota_of_today_says_so(staff):
    """Three eight-hour shifts cannot tile a 14-hour day, which today's people work whole."""
    nurse = {"nurse": {"cost_per_hour": 30, "on_duty": 5, "minimum": 5}}
    ran = staff(
        staff=nurse, open="08:00-22:00", shifts=None, arrivals={"by_hour": [0] * 8 + [10] * 14 + [0] * 2}
    )
    assert "Today's rota already meets the target, for 300 less" in ran.err


def test_an_extra_shift_is_found_where_the_maximum_forbids_those_in_use(staff):
    nurse = {"nurse": {"cost_per_hour": 30, "minimum": 4, "maximum": [4] * 12 + [5] * 12}}
    ran = staff(
        "--json", "--method", "square-root", staff=nurse, shifts={"fixed": ["00:00-24:00", "12:00-18:00"]}
    )
    assert [(extra["start"], extra["hours"]) for extra in ran.json["extra_shifts"]] == [("12:00", 6)]


def test_work_left_at_closing_is_costed_and_warned_of(staff):
    """All ten stay for the last patient, who came an exponential 15 minutes before closing and takes 30."""
    patients = {"all": {"pathway": [{"task": "see", "by": "nurse", "time": {"fixed": "30 min"}}]}}
    changes = {"open": "08:00-09:00", "arrivals": {"per_day": 4}, "shifts": {"fixed": ["08:00-09:00"]}}
    nurse = {"nurse": {"cost_per_hour": 60, "minimum": 10}}
    ran = staff("--json", "--method", "square-root", staff=nurse, patients=patients, **changes)
    assert ran.json["overtime_cost"] == pytest.approx(10 * (30 - 15 * (1 - math.exp(-2))), rel=0.03)
    assert "not in the wages" in ran.err


def test_a_target_on_crowding_has_no_breaches_to_count(staff, tmp_path):
    """Its share is of time, so a gain in it is no number of patients."""
    staff(target={"staff": "nurse", "patients_each": 2, "share": "80%"})
    page = (tmp_path / "mine-staff.html").read_text(encoding="utf-8")
    assert "Points of share gained" in page and "Fewer breaches a year" not in page


def test_unpaid_breaks_are_left_out_of_every_count_of_posts(staff):
    nurse = {"cost_per_hour": 30, "breaks": {"time": "1 h", "paid": False}, "minimum": 8}
    answer = staff("--json", "--method", "erlang", staff={"nurse": nurse}).json
    posts = pytest.approx(8 * 23 * 7 / (37.5 * 0.8))
    assert answer["whole_time_equivalents"]["nurse"] == posts == answer["year"]["posts"]
