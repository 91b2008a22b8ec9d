import math

import pytest

from tests.support import agrees
from wardplan import Department, InputError, Settings, compare, to_json
from wardplan.planners.compare import jobs
from wardplan.reports.publish import to_document


def stay(per_hour, minutes=10):
    """The mean stay in an M/M/1 queue, in which stays are exponential."""
    return 1 / (1 / minutes - per_hour / 60)


def by_name(comparison):
    return {row.name: row for row in comparison.results}


@pytest.fixture(scope="module")
def found(department, what_if):
    scenarios = what_if(
        busier={"arrivals": "+10%"},
        faster={"times": {"visit": "8 min"}},
        second={"staff": {"doctor": "+1"}},
        same={"arrivals": "0%"},
        swamped={"arrivals": "x2.5"},
        laxer={"set": {"target": {"within": "2 h"}}},
    )
    return compare(department, scenarios, weeks=600)


@pytest.mark.parametrize(("name", "new"), [("busier", stay(3.3)), ("faster", stay(3, 8))])
def test_differences_agree_with_the_single_server_queue(found, name, new):
    difference = by_name(found)[name].difference
    assert agrees(difference.stay, new - stay(3))
    assert agrees(difference.share, math.exp(-40 / stay(3)) - math.exp(-40 / new))


def test_a_second_doctor_agrees_with_erlang_c_and_costs_a_days_wages(found):
    difference = by_name(found)["second"].difference
    assert agrees(difference.stay, 10 / (1 - 0.25**2) - 20)
    assert (difference.hours, difference.cost) == (24, 24 * 50)


def test_no_change_makes_no_difference_at_all(found):
    difference = by_name(found)["same"].difference
    assert (difference.share.low, difference.share.high, difference.stay.high) == (0, 0, 0)


def test_pairing_narrows_the_interval(found):
    rows = by_name(found)
    alone = math.hypot(*(rows[name].stay.high - rows[name].stay.low for name in ("as it is", "busier")))
    paired = rows["busier"].difference.stay
    assert paired.high - paired.low < alone / 2


def test_verdicts_follow_the_target(found):
    verdicts = {name: row.verdict for name, row in by_name(found).items()}
    # 86.5% as it is and 83.5% when busier, against 85%.
    assert (verdicts["as it is"], verdicts["busier"], verdicts["swamped"]) == ("met", "missed", "overloaded")


def test_an_endless_queue_is_named_and_not_given_a_size(found):
    row, document = by_name(found)["swamped"], to_document(found)
    assert (row.difference.share, row.difference.stay, row.short_of) == (None, None, ("doctor",))
    assert "grows without end in 'swamped'" in document.headline


def test_shares_within_different_limits_are_not_subtracted(found):
    row = by_name(found)["laxer"]
    assert agrees(row.share, 1 - math.exp(-120 / 20))
    assert row.difference.share is None


def test_paired_intervals_hold_the_truth_nineteen_times_in_twenty(department, what_if):
    scenarios, truth, held = what_if(busier={"arrivals": "+10%"}), stay(3.3) - stay(3), 0
    for seed in range(60):
        result = compare(department, scenarios, weeks=32, settings=Settings(seed=seed, threads=1))
        interval = result.results[1].difference.stay
        held += interval.low <= truth <= interval.high
    assert held >= 52  # a true 95% falls short of this about 1 time in 100


def test_threads_do_not_change_the_answer(department, what_if):
    scenarios = what_if(grid={"arrivals": ["+5%", "+10%"], "times": {"visit": ["-10%", "-20%"]}})
    one, three = (compare(department, scenarios, weeks=16, settings=Settings(threads=n)) for n in (1, 3))
    assert to_json(one) == to_json(three)


def test_each_department_is_compared_with_itself(desk, department, what_if):
    quiet = Department.from_data(desk | {"name": "Quiet", "arrivals": {"per_day": 24}})
    scenarios = what_if(faster={"times": {"visit": "-20%"}}, own={"departments": "Quiet"})
    rows = compare([department, quiet], scenarios, weeks=300).results
    assert [row.department for row in rows] == ["Desk"] * 2 + ["Quiet"] * 3
    assert agrees(rows[3].difference.stay, stay(1, 8) - stay(1))


def test_exact_arrivals_are_worked_by_hand(desk, what_if):
    step = {"task": "visit", "by": "doctor", "time": {"fixed": "30 min"}}
    data = desk | {"arrivals": {"at": ["0 min", "0 min"]}, "patients": {"all": {"pathway": [step]}}}
    result = compare(Department.from_data(data), what_if(second={"staff": {"doctor": "+1"}}))
    difference = result.results[1].difference
    assert (difference.stay.estimate, difference.share.estimate) == (30 - 45, 1 - 0.5)


def test_a_scenario_that_adds_opening_hours_counts_only_its_own_days(department, what_if):
    row = compare(department, what_if(days={"set": {"open": "08:00-20:00"}}), weeks=100).results[1]
    assert row.patients == pytest.approx(72 * 700, abs=4 * math.sqrt(72 * 700))


def test_planning_afresh_buys_the_staff_that_the_old_rota_lacks(desk, what_if, tmp_path, monkeypatch):
    data = desk | {"staff": {"doctor": {"cost_per_hour": 50}}, "shifts": {"fixed": "00:00-24:00"}}
    scenarios = what_if(busier={"arrivals": "+50%", "plan": [False, True]})
    result = compare(Department.from_data(data), scenarios, effort="quick", save=tmp_path)
    base, kept, planned = result.results
    assert [row.rota for row in (base, kept, planned)] == ["planned", "baseline plan", "planned"]
    assert (base.hours, kept.hours, planned.hours) == (24, 24, 48)
    assert (kept.verdict, planned.verdict) == ("missed", "met")
    assert "'busier: planned afresh' costs 1,200 more a day." in to_document(result).headline
    monkeypatch.delattr(jobs, "staff")  # saved plans are enough
    assert compare(Department.from_data(data), scenarios, effort="quick", save=tmp_path) == result


def test_the_headline_says_that_the_department_is_overloaded_today(department, what_if):
    swamped = department.revised({"arrivals": {"per_day": 180}})
    result = compare(swamped, what_if(second={"staff": {"doctor": "+2"}}), weeks=16)
    assert to_document(result).headline.startswith("As it is, the queue grows without end. The target is met")


def test_the_headline_turns_to_the_stay_where_all_are_in_time(department, what_if):
    lax = department.revised({"target": {"within": "2 d", "share": "90%"}})
    result = compare(lax, what_if(faster={"times": {"visit": "-50%"}}), weeks=16)
    assert "'faster' shortens the mean stay by 13." in to_document(result).headline  # 20 less 6.67 min


def test_a_scenario_that_dwarfs_the_department_shortens_the_run(department, what_if):
    scenarios = what_if(region={"arrivals": "x100", "staff": {"doctor": "+99"}})
    assert compare(department, scenarios, effort="quick").results[1].patients < 4e6


def test_no_arrivals_give_no_difference_and_no_nan(department, what_if):
    result = compare(department, what_if(shut={"arrivals": "-100%"}), weeks=8)
    assert result.results[1].difference.stay is None
    assert "nan" not in to_document(result).headline


@pytest.mark.parametrize(
    ("options", "words"),
    [({"weeks": 0}, "0 weeks"), ({"effort": "quik"}, "'quick'"), ({"scheduler": ""}, "not a scheduler")],
)
def test_bad_options_are_refused(department, what_if, options, words):
    with pytest.raises(InputError, match=words):
        compare(department, what_if(a={}), **options)


def test_a_target_on_crowding_is_not_told_as_patients_in_time(department, what_if):
    crowded = department.revised({"target": {"staff": "doctor", "patients_each": 2, "share": "85%"}})
    report = to_document(compare(crowded, what_if(second={"staff": {"doctor": "+1"}}), weeks=8))
    assert "within target against" in report.headline
    assert "in time" not in repr([report.headline, report.summary]).lower()
