from itertools import product

import numpy as np
import pytest

import wardplan
from tests.support import EXAMPLES
from wardplan.model.shifts import Shift, ShiftRules, cover, on_duty
from wardplan.planners.shifts import fit_group, fit_shifts, fitting
from wardplan.planners.staff.rules import square_root_needs
from wardplan.planners.workload import workload
from wardplan.theory.posts import people_to_employ, whole_time_equivalents
from wardplan.theory.shifts import Cover, solve

PAPER = ShiftRules(hours=(7, 8, 9, 10)).allowed()
EIGHTS = ShiftRules().allowed()
TABLE_4 = {
    "doctors": [(1, 8, 2), (9, 8, 3), (12, 8, 1), (17, 8, 3)],
    "ECG": [(3, 9, 1), (11, 7, 1), (12, 8, 1), (18, 9, 1)],
    "lab": [(6, 9, 1), (10, 10, 1), (15, 7, 1), (20, 10, 1)],
}


def patterns(fit):
    return {(shift.start, shift.hours) for shift in fit.shifts}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("cycle", [24, 168])
@pytest.mark.parametrize("group", TABLE_4)
def test_the_papers_shifts_come_back_with_no_penalty(group, cycle, exact):
    needs = cover([Shift.model_construct(start=s, hours=h, count=n) for s, h, n in TABLE_4[group]], cycle)
    fit = fit_shifts(needs, PAPER, 4, exact=exact)
    assert (fit.penalty, fit.levels, fit.proven) == (0, needs, True)
    assert cover(fit.shifts, cycle) == needs
    assert len(patterns(fit)) <= 4


def test_the_checked_rota_of_the_example():
    department = wardplan.load(EXAMPLES / "emergency.yaml")
    needs = square_root_needs(department, workload(department), 0.325)
    levels = {group: fit_group(department, group, counts).levels for group, counts in needs.items()}
    assert (sum(map(sum, levels.values())), department.cost(levels)) == (335, 14_862)


def test_shifts_pass_midnight_and_sunday_night_covers_monday():
    allowed = [(9, 12), (21, 12)]
    assert [shift.count for shift in fit_shifts([2] * 24, allowed, None).shifts] == [2, 2]
    (shift,) = fit_shifts([3] * 9 + [0] * 156 + [3] * 3, allowed, 1).shifts
    assert (shift.day, shift.start, shift.count) == (6, 21, 3)


def test_hours_that_no_shift_covers_are_named():
    fit = fit_shifts([1] * 24, [(8, 8), (16, 8)], None, floor=1)
    assert (fit.uncovered, fit.levels) == (tuple(range(8)), (0,) * 8 + (1,) * 16)


def test_too_few_patterns_give_the_best_partial_plan():
    fit = fit_shifts([1] * 24, PAPER, 2, floor=1)
    assert (len(fit.uncovered), sum(fit.levels)) == (4, 20)


def test_the_floor_and_the_ceiling_are_hard():
    needs = [0] * 12 + [5] * 12
    fit = fit_shifts(needs, EIGHTS, 4, floor=1, ceiling=3)
    assert (min(fit.levels), max(fit.levels), fit.uncovered) == (1, 3, ())


def test_ties_go_to_the_cheaper_hours():
    needs = [0] * 9 + [1] * 7 + [0] * 8
    for dear, start in ((8, 9), (16, 8)):
        wages = np.where(np.arange(24) == dear, 13, 10)
        assert patterns(fit_shifts(needs, EIGHTS, 2, wages=wages)) == {(start, 8)}


def test_shifts_keep_inside_opening_hours_where_they_can():
    is_open = (np.arange(24) >= 8) & (np.arange(24) < 18)
    fit = fit_shifts(np.r_[[0] * 8, 4, 4, [1] * 8, [0] * 6], EIGHTS, 4, floor=is_open * 1, is_open=is_open)
    assert not np.array(fit.levels)[~is_open].any()
    morning = (np.arange(24) >= 9) & (np.arange(24) < 11)
    assert fit_shifts(morning * 3, EIGHTS, 4, is_open=morning).levels[9:11] == (3, 3)


@pytest.mark.parametrize("seed", range(12))
def test_branch_and_bound_agrees_with_the_plain_integer_programme(seed):
    rng = np.random.default_rng(seed)
    needs = np.repeat(rng.integers(0, 6, 12), 2) + rng.integers(0, 2, 24)
    allowed = np.c_[rng.integers(0, 24, 14), rng.integers(3, 15, 14)]
    problem = Cover(
        needs=needs,
        allowed=allowed,
        over=np.full(24, 0.5),
        under=np.ones(24),
        floor=np.full(24, seed % 2),
        ceiling=rng.integers(3, 9, 24),
        wages=rng.integers(10, 14, 24) * 1.0,
    )
    nobody, slots = np.zeros((1, 14), np.int64), 2 + seed % 3
    found, proven = fitting._proved(problem, nobody, slots)
    assert proven
    assert problem.rank(found) == problem.rank(solve(problem, nobody, patterns=slots, nodes=10**6).plan)


def test_a_week_with_few_allowed_shifts_is_proven():
    """Of three shifts that tile the day only two may be used, so the quietest goes bare, at 2 an hour."""
    fit = fit_shifts(([1] * 8 + [3] * 8 + [2] * 8) * 7, [(0, 8), (8, 8), (16, 8)], 2, exact=True)
    assert (fit.penalty, fit.proven) == (7 * 8 * 2, True)


def test_a_proof_that_runs_out_of_work_claims_nothing(monkeypatch):
    monkeypatch.setattr(fitting, "_PROOF_WORK", 100)
    fit = fit_shifts([2, 3, 5, 4, 7, 1] * 4, PAPER, 3, exact=True)
    assert fit.penalty > 0
    assert not fit.proven


def test_posts_are_rounded_once():
    assert people_to_employ(whole_time_equivalents(21 * 37.5, 37.5, 0.3)) == 30
    assert people_to_employ(21 / 0.7) == 30
    assert people_to_employ(30.01) == 31


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("days", [1, 7])
@pytest.mark.parametrize("later", [0, 3, 11])
def test_ties_go_to_the_hours_that_have_a_need(later, days, exact):
    """Three must work 06:00-14:00, and the fourth may start at any hour from 10:00 to 14:00."""
    needs = np.roll(([0] * 6 + [3] * 4 + [1] * 8 + [0] * 6) * days, later)
    fit = fit_shifts(needs, EIGHTS, 4, floor=needs, exact=exact)
    assert patterns(fit) == {(6 + later, 8), (10 + later, 8)}


def test_long_days_and_nights_overlap_by_their_handovers():
    needs = wardplan.Needs.from_data({"staff": {"nurse": [4] * 24}})
    plan = wardplan.shifts(needs, hours=[12.5], starts=["07:30", "19:30"], cover=True)
    nurses = plan.groups["nurse"]
    assert plan.rota["nurse"] == (Shift.of(7.5, 12.5, 4), Shift.of(19.5, 12.5, 4))
    assert (nurses.hours, nurses.spare, nurses.short, plan.penalty, plan.proven) == (100, 4, 0, 4, True)
    assert nurses.whole_time_equivalents == pytest.approx(700 / 37.5 / 0.8)


@pytest.mark.parametrize("seed", range(8))
def test_shifts_off_the_hour_are_the_best_of_all_counts(seed):
    rng = np.random.default_rng(seed)
    needs = np.repeat(rng.integers(0, 4, 8), 3)
    allowed = [(rng.integers(288) / 12, rng.integers(48, 160) / 12) for _ in range(6)]
    steps = np.array([on_duty([Shift.of(*pattern)], 24) for pattern in allowed])
    counts = np.array([each for each in product(range(4), repeat=6) if np.count_nonzero(each) <= 3])
    gaps = counts @ steps - needs.repeat(12)
    fit = fit_shifts(needs, allowed, 3, exact=True)
    assert fit.proven
    assert fit.penalty == pytest.approx(np.maximum(gaps, -2 * gaps).sum(axis=1).min() / 12)
    assert fit.levels == cover(fit.shifts, 24)


def test_no_shift_starts_in_barred_hours():
    needs = wardplan.Needs.from_data({"staff": {"porter": [0] * 3 + [1] * 8 + [0] * 13}})
    assert wardplan.shifts(needs, hours=[8]).rota["porter"] == (Shift.of(3, 8),)
    plan = wardplan.shifts(needs, hours=[8], no_starts="00:00-06:00", cover=True)
    assert plan.met
    assert not any(0 < shift.start < 6 for shift in plan.rota["porter"])


def test_a_short_saturday_does_not_loosen_the_week():
    """On Saturday an eight-hour shift must stray. The weekday peak at closing must still not."""
    hours = np.arange(24)
    weekday, saturday = (hours >= 8) & (hours < 18), (hours >= 8) & (hours < 12)
    is_open = np.r_[np.tile(weekday, 5), saturday, hours < 0]
    needs = is_open * np.tile(np.where(hours >= 14, 3, 1), 7)
    fit = fit_shifts(needs, EIGHTS, 4, floor=is_open * 1, is_open=is_open)
    worked = np.reshape(fit.levels, (7, 24))
    assert not worked[:5, ~weekday].any()
    assert (worked[5].sum(), worked[6].sum(), fit.uncovered) == (8, 0, ())


def test_an_opening_at_half_past_needs_nobody_before_it():
    minutes = np.arange(0, 1440, 5)
    needs = [0] * 8 + [2] * 9 + [0] * 7
    fit = fit_shifts(needs, [(8.5, 8), (8, 9)], 2, floor=needs, is_open=(minutes >= 510) & (minutes < 990))
    assert (fit.shifts, fit.penalty, fit.uncovered) == ((Shift.of(8.5, 8, 2),), 0, ())
