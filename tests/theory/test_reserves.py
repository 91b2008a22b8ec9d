import itertools
from decimal import Decimal

import numpy as np
import pytest

from wardplan.theory.erlang import erlang_b
from wardplan.theory.reserves.formula import Traffic, by_formula, by_mean_mix, refusals
from wardplan.theory.reserves.large_wards import LargeWard
from wardplan.theory.reserves.many_stays import by_iteration
from wardplan.theory.reserves.search import first_true, highest, lowest, safest
from wardplan.theory.reserves.two_stays import TwoStays

CARDIOLOGY = [(12, 2), (8, 3)]

# Abolnikov and Zachariah's tables: beds, (a day, days) for urgent and planned, then planned and urgent
# refusals from a reserve of 0. Three misprints are corrected (Table 1 at 4, Table 3 at 15, Table 4 at 8),
# and Tables 4 and 5 have the stays that they were computed with, not those of their captions.
TABLES = [
    (
        35,
        [(6, 2), (3, 2)],
        "0.000126782 0.000331055 0.000686448 0.00131175 0.0023938 0.00421514 0.00718351 0.0118571 0.0189566",
        "0.000126782 0.0000845248 0.0000563561 0.0000375793 2.50638e-5 0.0000167226 0.0000111641 "
        "7.46057e-6 4.99345e-6",
    ),
    (
        40,
        CARDIOLOGY,
        "0.224392 0.336999 0.408457 0.4613925 0.505033 0.54367 0.579445 0.613467 0.646304 0.678226 "
        "0.709335 0.739623 0.769015 0.797383 0.824564 0.850364",
        "0.224392 0.126375 0.0759919 0.0477473 0.0310328 0.0207582 0.0142538 0.0100339 0.00723672 "
        "0.00534589 0.00404448 0.00313364 0.00248628 0.00201974 0.00167946 0.0014288",
    ),
    (
        61,
        CARDIOLOGY,
        "0.0104001 0.0185131 0.0261056 0.0341019 0.04301 0.0531225 0.0646132 0.0775838 0.0920877 "
        "0.108142 0.125735 0.144832 0.165378 0.187305 0.210531 0.234967",
        "0.0104001 0.00522724 0.00263804 0.00133646 0.000679823 0.000347382 0.00017843 0.0000921937 "
        "0.0000479572 0.0000251359 0.0000132864 7.08885e-6 3.82113e-6 2.08279e-6 1.149e-6 6.42091e-7",
    ),
    (
        85,
        [(10, 2.5), (7, 3.5)],
        "1.24183e-6 2.75963e-6 5.01244e-6 8.59926e-6 1.43947e-5 2.37183e-5 3.85624e-5 6.19030e-5 "
        "9.81213e-5 0.000154 0.000237 0.000362 0.000545 0.000809 0.001185 0.001714",
        "1.24183e-6 6.27188e-7 3.16762e-7 1.59981e-7 8.0799e-8 4.08079e-8 2.06103e-8 1.04094e-8 "
        "5.25745e-9 2.65541e-9 1.34122e-9 6.77461e-10 3.42213e-10 1.72882e-10 8.73489e-11 4.41415e-11",
    ),
    (
        71,
        [(10, 2.5), (7, 3.5)],
        "0.000776988 0.00150747 0.00233971 0.00338495 0.00474236 0.00651151 0.008798 0.011715 0.0153823 "
        "0.0199238 0.0254634 0.0321205 0.0400052 0.0492138 0.059825 0.0718969",
        "0.000776988 0.000392569 0.000198415 0.000100326 0.0000507547 0.000025694 0.0000130187 "
        "6.60387e-6 3.35474e-6 1.70731e-6 8.70867e-7 4.45446e-7 2.28607e-7 1.1779e-7 6.09754e-8 "
        "3.17353e-8",
    ),
]


def traffic(streams):
    return Traffic.of((level, *stream) for level, stream in enumerate(streams))


def by_elimination(streams, thresholds):
    """The whole chain, one state at a time and with no subtraction (Grassmann, Taksar and Heyman)."""
    every = itertools.product(*(range(threshold + 1) for threshold in thresholds))
    index = {state: at for at, state in enumerate(s for s in every if sum(s) <= thresholds[0])}
    rates = np.zeros((len(index), len(index)))
    for (state, at), (kind, (rate, stay)) in itertools.product(index.items(), enumerate(streams)):
        for step, speed in ((1, rate * (sum(state) < thresholds[kind])), (-1, state[kind] / stay)):
            if speed:
                rates[at, index[(*state[:kind], state[kind] + step, *state[kind + 1 :])]] = speed
    for last in range(len(index) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    chances = np.ones(len(index))
    for state in range(1, len(index)):
        chances[state] = chances[:state] @ rates[:state, state]
    return refusals(np.bincount([sum(state) for state in index], chances / chances.sum()), thresholds)


def close(expected, digits):
    return pytest.approx(expected, rel=10.0**-digits, abs=0)


@pytest.mark.parametrize(("beds", "streams", "planned", "urgent"), TABLES)
def test_the_formula_gives_the_papers_tables(beds, streams, planned, urgent):
    for reserve, printed in enumerate(zip(urgent.split(), planned.split(), strict=True)):
        plan = (beds, beds - reserve)
        for found, text in zip(refusals(by_formula(traffic(streams), plan), plan), printed, strict=True):
            last_digit = 10.0 ** Decimal(text).as_tuple().exponent
            assert abs(found - float(text)) <= max(last_digit, 2e-6 * found), (reserve, text)


@pytest.mark.parametrize("solve", [by_iteration, lambda load, plan: TwoStays(load).occupancy(plan)])
@pytest.mark.parametrize(
    ("plan", "expected"), [((40, 39), (0.136195, 0.331298)), ((61, 50), (2.79271e-5, 0.149559))]
)
def test_exact_values_for_the_cardiology_ward(solve, plan, expected):
    assert refusals(solve(traffic(CARDIOLOGY), plan), plan) == close(expected, 5)


@pytest.mark.parametrize(
    "streams", [[(1, 1), (2, 3)], [(0.02, 40), (20, 0.25)], [(6, 0.1), (0.1, 60)], [(1e-4, 2), (500, 1)]]
)
def test_two_stays_keep_their_digits_in_tiny_chances(streams):
    expected = by_elimination(streams, (26, 8))
    assert expected[0] < 1e-12
    solver = TwoStays(traffic(streams))
    assert refusals(solver.occupancy((26, 8)), (26, 8)) == close(expected, 9)
    assert list(solver.every_reserve(26))[18] == close(expected, 9)


@pytest.mark.parametrize("streams", [[(20, 8), (24, 1.5)], [(110, 1), (7, 12)], [(2, 60), (400, 0.2)]])
def test_a_large_wards_likely_states_give_the_whole_chains_chances(streams):
    whole, large = TwoStays(traffic(streams)), LargeWard(traffic(streams))
    for plan in (215, 190), (215, 205), (170, 160), (215, 120):
        expected = refusals(whole.occupancy(plan), plan)
        assert refusals(large.occupancy(plan), plan) == pytest.approx(expected, rel=1e-5, abs=1e-18)
    swept = np.array(list(large.every_reserve(215, 30)))
    assert swept == pytest.approx(np.array(list(whole.every_reserve(215, 30))), rel=1e-5, abs=1e-18)


def test_every_reserve_starts_and_ends_at_erlangs_formula():
    curve = list(TwoStays(traffic(CARDIOLOGY)).every_reserve(40))
    assert curve[0] == close((0.224392, 0.224392), 5)
    assert curve[40] == close((erlang_b(40, 24), 1), 9)


@pytest.mark.parametrize(
    ("streams", "plan"),
    [
        ([(0.02, 5), (1, 1), (2, 2)], (14, 6, 4)),
        ([(1, 1), (1, 2), (1, 3), (0.2, 9)], (6, 5, 4, 3)),
        ([(1, 1), (1, 2), (1, 3)], (6, 4, 0)),
    ],
)
def test_iteration_solves_three_stays_or_more(streams, plan):
    assert refusals(by_iteration(traffic(streams), plan), plan) == close(by_elimination(streams, plan), 7)


def test_three_levels_may_share_two_stays():
    streams, plan = [(1, 2), (1, 5), (2, 2)], (9, 7, 5)
    found = refusals(TwoStays(traffic(streams)).occupancy(plan), plan)
    assert found == close(by_elimination(streams, plan), 9)


def test_the_approximation_is_within_two_percent_where_the_formula_is_out_fourfold():
    found = refusals(by_mean_mix(traffic(CARDIOLOGY), (61, 50)), (61, 50))
    assert found == pytest.approx((2.79271e-5, 0.149559), rel=0.02)


@pytest.mark.parametrize("solve", [by_formula, by_mean_mix])
def test_thousands_of_beds_do_not_overflow(solve):
    assert solve(traffic([(225, 2), (100, 5)]), (1000, 1000))[-1] == close(0.00364929, 5)
    assert solve(traffic([(1200, 2), (800, 3)]), (5000, 5000))[-1] == close(erlang_b(5000, 4800), 6)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_finds_what_trying_every_plan_finds(seed):
    rng = np.random.default_rng(seed)
    load = traffic(zip(rng.uniform(0.2, 1.2, 3), rng.uniform(1, 4, 3), strict=True))
    limits = np.sort(10 ** rng.uniform(-3, -0.4, 3))

    def misses(plan):
        return list(np.array(refusals(by_formula(load, plan), plan)) > limits)

    def working(beds):
        plans = ((beds, middle, last) for middle in range(beds + 1) for last in range(middle + 1))
        return [plan for plan in plans if not any(misses(plan))]

    beds = next(beds for beds in itertools.count(1) if working(beds))
    for guess in ((0, 0, 0), (40, 30, 20)):
        assert lowest(misses, guess, 100) == min(working(beds))
    roomy = working(beds + 3)
    safe = safest(misses, (beds + 3,) * 3)
    assert safe == min(roomy, key=lambda plan: by_formula(load, plan)[-1])
    assert highest(misses, safe, safe) == max(roomy, key=lambda plan: plan[::-1])


def test_a_boundary_is_found_from_any_guess():
    for answer, guess in itertools.product(range(8), range(-1, 9)):
        assert first_true(lambda count, answer=answer: count >= answer, guess, 0, 6) == answer
