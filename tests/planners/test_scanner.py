import math

import pytest

from tests.support import EXAMPLES, agrees
from wardplan import InputError, Scanner, Settings, load, scanner, to_json
from wardplan.reports.publish import to_document


def scan(gap, setup, time, **keys):
    return {"gap": f"{gap} min", "setup": {"fixed": f"{setup} min"}, "time": {"fixed": f"{time} min"}} | keys


def made(*scans, **keys):
    return Scanner.from_data({"scans": dict(zip("ab", scans, strict=False))} | keys)


@pytest.fixture(scope="module")
def mri():
    return scanner(load(EXAMPLES / "scanner.yaml"))


def test_the_example_gives_the_checked_values(mri):
    found = to_json(mri)
    assert list(found["current"]["lead_time"].values()) == pytest.approx(
        [739, 785, 673, 1087, 810, 607], abs=0.6
    )
    assert list(found["formula_best"]["groups"].values()) == [2, 2, 3, 1, 2, 2]
    assert found["formula_best"]["mean_lead_time"] == pytest.approx(483.8, abs=0.05)
    assert found["continuous"]["cervical spine"] == pytest.approx(2.32, abs=0.005)


def test_the_simulations_choice_is_recommended_and_the_report_says_so(mri):
    assert mri.best.simulated.estimate < mri.formula_best.simulated.estimate < mri.current.simulated.estimate
    assert mri.best.groups == min(mri.shortlist, key=lambda row: row.simulated.estimate).groups
    document = to_document(mri)
    assert "ranks the best few differently" in document.summary[-1]
    assert any("The formula is rough" in warning for warning in document.warnings)


def test_a_kind_that_pays_for_the_others_gain_is_named(mri):
    # Going from 1 to 2, it waits half of a five-hour gap for its partner.
    assert "these wait longer than today: other (" in to_document(mri).warnings[-1]


def test_the_parts_that_the_formula_has_exactly_agree_with_the_simulation(mri):
    for name, exact in mri.current.phases.items():
        found = mri.current.simulated_phases[name]
        assert (found.gathering, found.setup, found.scanning) == pytest.approx(
            (exact.gathering, exact.setup, exact.scanning), rel=0.01, abs=1e-6
        )


def test_without_groups_it_is_pollaczek_and_khinchines_queue():
    # At 80% availability the jobs take 10 and 20 min: the wait is (100/40 + 400/50) / (2 x 0.35) = 15.
    plan = scanner(made(scan(40, 2, 6), scan(50, 4, 12), availability="80%"), largest_group=1)
    assert plan.best.lead_time == pytest.approx({"a": 25, "b": 35})
    assert agrees(plan.best.simulated_lead_time["a"], 25)
    assert agrees(plan.best.simulated_lead_time["b"], 35)
    assert to_document(plan).headline.startswith("Keep today's")


def test_fixed_times_by_hand_where_todays_size_overloads():
    # A group of Q needs 5 + 8Q of its 10Q minutes, so 3 is the least that fits: 10 + 0 + 5 + 16.
    plan = scanner(made(scan(10, 5, 8) | {"gap": {"fixed": "10 min"}}))
    assert plan.best.groups == {"a": 3}
    assert (plan.best.mean_lead_time, plan.best.simulated.estimate) == pytest.approx((31, 31))
    assert plan.current.mean_lead_time == math.inf
    assert to_json(plan)["current"]["simulated"] is None
    assert "load the scanner to 130.0%" in to_document(plan).warnings[0]


def test_weights_and_limits_move_the_sizes():
    def sizes(**keys):
        return scanner(made(scan(30, 12, 9, **keys), scan(30, 12, 9))).best.groups

    weighted, limited = sizes(weight=20), sizes(largest_group=2)
    assert weighted["a"] < weighted["b"]
    assert limited["a"] == 2 < limited["b"]


def test_a_rare_kind_is_not_left_waiting_for_a_group():
    # The rare kind's groups would never fill within a run, so a run alone sees no harm in them.
    plan = scanner(made(scan(2, 1, 1), scan(400_000, 120, 10, group=4)))
    assert plan.best.groups["b"] == 1
    assert "b" not in plan.best.simulated_lead_time


def test_threads_do_not_change_the_answer():
    problem = made(scan(30, 5, 9), scan(50, 5, 9))
    assert scanner(problem, settings=Settings(threads=1)) == scanner(problem, settings=Settings(threads=3))


def test_a_load_near_the_limit_is_flagged():
    plan = scanner(made(scan(10, 3, 9.99)))
    assert plan.best == plan.formula_best
    assert "had not settled" in to_document(plan).warnings[1]


@pytest.mark.parametrize(
    ("scans", "keys", "message"),
    [
        ([scan(10, 1, 9)], {"availability": "75%"}, r"any group size: its load is 120\.0%.*over 90\.0%"),
        ([scan(10, 0, 10)], {}, r"its load is 100\.0%"),
        ([scan(10, 5, 8)], {"largest_group": 2}, r"largest groups allowed: its load is 105\.0%"),
        ([scan(0, 1, 9)], {}, "scans.a.gap: this time is zero"),
        ([scan(10, 1, 5)], {"availability": 0}, "never available"),
        ([], {}, "empty"),
    ],
)
def test_what_cannot_be_planned_is_explained(scans, keys, message):
    with pytest.raises(InputError, match=message):
        scanner(made(*scans, **keys))


def test_the_starter_is_the_published_case(cli, write):
    problem = load(write(cli("example", "scanner").out))
    assert problem == load(EXAMPLES / "scanner.yaml")


def test_the_report_draws_both_effects(cli, write, tmp_path):
    ran = cli("scanner", write(made(scan(30, 12, 15, group=6)).to_data()), "--report", "scanner.html")
    page = (tmp_path / "scanner.html").read_text(encoding="utf-8")
    assert ran.out.startswith("Book scans in groups of")
    assert "Grouping effect" in page
    assert "Saturation effect" in page
