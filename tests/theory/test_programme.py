from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from wardplan.theory.programme import Programme


def knapsack(room=10):
    programme = Programme()
    taken = programme.variables(3, high=1, whole=True)
    programme.constrain(taken, [6, 5, 5], high=room)
    return programme.minimise(taken, [-9, -6, -6])


def test_whole_numbers_beat_the_greedy_choice():
    solution = knapsack()
    assert (solution.status, solution.objective, solution.bound) == ("optimal", -12, pytest.approx(-12))
    assert solution.values.tolist() == [0, 1, 1]


def test_says_when_nothing_is_feasible():
    solution = knapsack(room=-1)
    assert (solution.status, solution.found) == ("infeasible", False)


def test_a_node_limit_keeps_the_best_so_far_with_its_bound():
    weights = np.random.default_rng(1).integers(0, 100, (4, 30))
    programme = Programme()
    taken, miss = programme.variables(30, high=1, whole=True), programme.variables(8)
    half = weights.sum(axis=1) // 2
    programme.constrain_rows([*taken, *miss], np.c_[weights, np.eye(4), -np.eye(4)], low=half, high=half)
    solution = programme.minimise(miss, nodes=1, start=[*[0] * 30, *half, *[0] * 4])
    assert solution.status == "node limit"
    assert solution.bound < solution.objective <= half.sum()


def test_other_code_may_use_highs_with_any_number_of_threads():
    def theirs():
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 3)
        solver.addVar(0, 1)
        return solver.run() == highspy.HighsStatus.kOk

    with ThreadPoolExecutor(1) as pool:  # a new thread has no pool of HiGHS's yet
        found = pool.submit(lambda: [knapsack(10).objective, theirs(), knapsack(10).objective, theirs()])
    assert found.result() == [-12, True, -12, True]


def test_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(4) as pool:
        found = [solution.objective for solution in pool.map(knapsack, [4, 5, 6, 10, 11, 16] * 3)]
    assert found == [0, -6, -9, -12, -15, -21] * 3
