import pytest

import wardplan
from tests.support import EXAMPLES, agrees
from wardplan.files.examples import example
from wardplan.planners.beds.chain import Chain
from wardplan.reports.publish import to_document
from wardplan.theory.erlang import erlang_b

WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def patients(*types):
    keys = ("per_day", "stay", "refuse_at_most", "days")
    names = ("critical", "urgent", "planned")[-len(types) :]
    return {"patients": {n: dict(zip(keys, t, strict=False)) for n, t in zip(names, types, strict=True)}}


def ward(*types):
    return wardplan.Ward.from_data(patients(*types))


def warnings(result):
    return " ".join(to_document(result).warnings)


CARDIOLOGY = ward((12, "2 d", 1e-5), (8, "3 d", 0.15))


@pytest.mark.parametrize(
    ("urgent", "planned", "formula", "exact"),
    [
        ((6, "2 d"), (3, "2 d"), (33, 10), (33, 10)),
        ((12, "2 d"), (8, "3 d"), (61, 11), (63, 12)),
        ((10, "2.5 d"), (7, "3.5 d"), (63, 11), (64, 12)),
    ],
)
def test_the_fewest_beds_for_the_papers_wards(urgent, planned, formula, exact):
    for method, expected in (("formula", formula), ("exact", exact)):
        result = wardplan.beds(ward((*urgent, 1e-5), (*planned, 0.15)), method=method, simulated=0)
        assert (result.beds, result.reserve) == (result.fewest.beds, result.fewest.reserve) == expected


def test_the_range_of_reserves_for_the_childrens_ward():
    # The paper's sample output: urgent refusals pass at 7, and planned ones fail at 14.
    result = wardplan.beds(ward((6, "2 d", 1e-5), (3, "2 d", 0.15)), beds=35, simulated=0)
    assert (result.met, result.reserve, result.safest.reserve) == (True, 7, 13)
    assert result.survey.curve.refused["planned"][13] == pytest.approx(0.123388, rel=1e-5)
    assert [(row.least, row.most) for row in result.survey.ranges if row.beds == 35] == [(7, 13)]
    assert "33 would do, so it has 2 to spare" in to_document(result).headline


def test_a_reserve_that_fails_is_judged_and_a_better_one_named():
    result = wardplan.beds(CARDIOLOGY, beds=63, reserve=3, simulated=0)
    assert not result.met
    assert "meets the limits with 12 reserved" in to_document(result).headline


def test_a_reserve_without_beds_gets_the_beds_that_it_needs():
    result = wardplan.beds(ward((10, "2.5 d", 1e-5), (7, "3.5 d", 0.15)), reserve=0, simulated=0)
    assert erlang_b(result.beds, 49.5) <= 1e-5 < erlang_b(result.beds - 1, 49.5)


def test_the_formula_comes_with_a_warning_where_it_understates():
    result = wardplan.beds(CARDIOLOGY, beds=61, method="formula", simulated=0)
    assert result.met
    assert "0.000709% against 0.00279%" in warnings(result)


@pytest.mark.parametrize("types", [[(0, "2 d", 1e-5), (8, "3 d", 0.15)], [(8, "3 d", 0.15)]])
def test_a_ward_with_no_urgent_patients_is_erlangs(types):
    result = wardplan.beds(ward(*types), simulated=50_000)
    assert erlang_b(result.beds, 24) <= 0.15 < erlang_b(result.beds - 1, 24)
    assert result.reserve == result.safest.reserve == 0
    assert result.refused["planned"] == pytest.approx(erlang_b(result.beds, 24))
    assert not warnings(result)


def test_three_levels_are_exact_and_no_plan_with_fewer_beds_works():
    problem = ward((0.3, "4 d", 0.005), (0.5, "3 d", 0.05), (1, "2 d", 0.3))
    result = wardplan.beds(problem, simulated=400_000)
    assert result.met
    assert result.plan.exact
    assert all(agrees(result.simulated.refused[name], chance) for name, chance in result.refused.items())
    chain, fewer = Chain(problem, "exact", wardplan.Settings()), result.beds - 1
    assert all(any(chain.misses((fewer, a, b))) for a in range(fewer + 1) for b in range(a + 1))


def test_a_large_ward_with_two_stays_is_exact():
    """The figures are from a sparse solution of the whole chain. The approximation passes this plan."""
    problem = ward((50, "8 d", 1e-5), (60, "1.5 d", 0.15))
    result = wardplan.beds(problem, beds=499, reserve=13, simulated=0)
    assert result.refused == pytest.approx({"urgent": 2.72e-5, "planned": 0.1584}, rel=2e-3)
    assert (result.met, result.plan.exact, result.fewest.exact) == (False, True, True)
    assert result.fewest.beds > 499


@pytest.mark.parametrize(
    ("limit", "simulated", "met"), [(1e-2, 0, False), (1e-8, 200_000, False), (1e-2, 400_000, True)]
)
def test_an_approximate_plan_is_recommended_only_once_it_is_checked(limit, simulated, met):
    problem = ward((20, "4 d", limit), (20, "2 d", 0.05), (20, "1 d", 0.3))
    result = wardplan.beds(problem, simulated=simulated)
    assert (result.plan.exact, result.plan.checked, result.met) == (False, met, met)
    assert "approximate" in warnings(result)
    assert to_document(result).headline.startswith("The ward needs" if met else "No plan can be recommended")
    assert erlang_b(result.unreserved, 140) <= limit < erlang_b(result.unreserved - 1, 140)


@pytest.mark.parametrize("stay", ["800 d", {"mean": "800 d", "sd": "2 years"}, {"sample": ["1 d", "1599 d"]}])
def test_stays_may_last_years(stay):
    result = wardplan.beds(ward((0.05, stay, 0.01)), simulated=100_000)
    assert erlang_b(result.beds, 40) <= 0.01 < erlang_b(result.beds - 1, 40)
    assert agrees(result.simulated.refused["planned"], erlang_b(result.beds, 40))


def test_weekday_admissions_need_more_beds_than_the_calculation_says():
    problem = ward((3, "2 d", 0.01), (10, "1 d", 0.05, WEEKDAYS))
    result = wardplan.beds(problem, simulated=300_000)
    calculated = result.fewest_by["exact"]
    assert (result.basis, result.met) == ("simulation", True)
    assert result.beds > calculated.beds
    assert result.simulated.refused["planned"].low <= 0.05
    assert "pattern of admissions changes the answer" in to_document(result).summary[1]
    assert not wardplan.beds(problem, beds=calculated.beds, simulated=300_000).met
    assert "ignores the pattern of admissions" in warnings(wardplan.beds(problem, simulated=0))


def test_the_safest_reserve_keeps_the_limit_of_weekday_admissions():
    # The calculation gets the fewest beds right here, but spreads planned patients over the weekend too.
    problem = ward((4, "3 d", 0.01), (4, "2 d", 0.25, WEEKDAYS))
    calculated = wardplan.beds(problem, beds=32, simulated=0)
    result = wardplan.beds(problem, beds=32, simulated=400_000)
    assert result.fewest.beds == calculated.fewest.beds
    assert result.safest.reserve < calculated.safest.reserve
    assert result.safest.simulated.refused["planned"].estimate < 0.25
    assert [row.most for row in result.survey.ranges if row.beds == 32] == [result.safest.reserve]


def test_a_calculated_plan_near_its_limit_is_not_overruled_by_noise():
    # With no reserve the shape of the stays has no effect, and Erlang B is 5.02% at 25 beds.
    problem = ward((5, {"mean": "4 d", "sd": "8 d"}, 0.0503))
    answers = [
        wardplan.beds(problem, simulated=100_000, settings=wardplan.Settings(seed=n)) for n in range(5)
    ]
    assert [result.beds for result in answers].count(25) >= 4


def test_a_limit_of_one_and_a_type_coded_as_a_number_are_spelt_out():
    problem = wardplan.Ward.from_data({"patients": {"3": {"per_day": 5, "stay": "2 d", "refuse_at_most": 1}}})
    assert "limit for type 3 patients is 100%" in warnings(wardplan.beds(problem, simulated=0))


def test_long_tails_change_nothing_without_a_reserve():
    result = wardplan.beds(ward((5, {"mean": "4 d", "sd": "8 d"}, 0.06)), simulated=300_000)
    assert (result.basis, result.beds) == ("calculation", 25)  # Erlang B: 6.6% at 24 and 5.0% at 25
    assert "long tail of the stays makes no clear difference" in to_document(result).summary[1]


def test_a_limit_too_small_for_the_run_is_not_called_confirmed():
    result = wardplan.beds(CARDIOLOGY, simulated=100_000)
    assert result.plan.verdicts == {"urgent": "too rare to confirm", "planned": "confirmed"}
    assert "too small for this run to confirm" in warnings(result)


def test_pooling_saves_what_erlangs_formula_says():
    # At 1%, a load of 10 needs 18 beds and a load of 20 needs 30.
    wards = {name: patients((5, "2 d", 0.01)) | {"beds": 16} for name in ("east", "west")}
    found = wardplan.to_json(wardplan.beds(wardplan.Ward.from_data({"wards": wards}), simulated=0))
    assert [found[key] for key in ("apart", "pooled", "saved", "beds", "met")] == [36, 30, 6, 32, True]
    assert not found["wards"]["east"]["met"]


def test_the_cardiology_case_from_the_command_line(cli):
    ran = cli("beds", EXAMPLES / "ward-paper.yaml", "--json", "--simulated", 100_000)
    found = ran.json
    assert (ran.status, found["met"], found["beds"], found["reserve"]) == (1, False, 40, 0)
    assert (found["fewest"]["beds"], found["fewest"]["reserve"]) == (63, 12)
    assert found["refused"] == pytest.approx({"urgent": 0.224392, "planned": 0.224392}, rel=1e-5)
    assert found["occupancy"] == pytest.approx(48 * (1 - 0.224392) / 40, rel=1e-5)
    assert found["refused_a_year"]["urgent"] == pytest.approx(365 * 12 * 0.224392, rel=1e-5)
    assert agrees(wardplan.Estimate(**found["simulated"]["refused"]["urgent"]), 0.224392)
    assert "23 beds short" in ran.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--reserve", 41], "a reserve of 41 is more than the 40 beds"),
        (["--reserve", -1], "cannot be reserved"),
        (["--reserve", "1,2"], "2 levels of urgency"),
        (["--reserve", "some"], "--reserve: 'some' is not a reserve"),
        (["--beds", 0], "cannot have 0 beds"),
        (["--simulated", 5], "cannot be run"),
    ],
)
def test_bad_flags_are_explained(cli, flags, message):
    ran = cli("beds", EXAMPLES / "ward-paper.yaml", *flags)
    assert ran.status == 2
    assert message in ran.err


def test_a_reserve_in_the_file_above_the_beds_names_its_line(cli, write):
    path = write("beds: 5\nreserve: 6\n" + example("ward").partition("will do\n")[2])
    assert "line 2, reserve: a reserve of 6" in cli("beds", path).err


def test_the_starter_for_several_wards_gives_a_full_report(cli, write, tmp_path):
    ran = cli("beds", write(example("wards")), "--simulated", 100_000, "--report", "report.html")
    assert ran.out.startswith("Apart, the wards need")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for title in ("against the reserve", "Which beds and reserves work", "Beds taken", "refused a year"):
        assert title in page


def test_types_in_the_wrong_order_and_stays_in_the_wrong_unit_are_queried():
    assert warnings(wardplan.beds(ward((1, "2 d", 0.01), (1, "2 d", 0.15)), simulated=0)) == ""
    assert "looser limit" in warnings(wardplan.beds(ward((1, "2 d", 0.15), (1, "2 d", 0.01)), simulated=0))
    assert "only 3 min" in warnings(wardplan.beds(ward((1, "3 m", 0.01)), simulated=0))
