import math
from fractions import Fraction

import pytest

from wardplan.theory import erlang


def by_factorials(servers, load):
    terms = [Fraction(load) ** n / math.factorial(n) for n in range(servers + 1)]
    return float(terms[-1] / sum(terms))


@pytest.mark.parametrize(
    ("servers", "load"), [(0, 2), (1, 1), (5, 3), (90, 400), (101, 101), (400, 380), (300, 120), (500, 2000)]
)
def test_erlang_b_agrees_with_exact_fractions(servers, load):
    assert erlang.erlang_b(servers, load) == pytest.approx(by_factorials(servers, load), rel=1e-12)


def test_large_systems_do_not_overflow():
    assert erlang.erlang_c(500, 487) == pytest.approx(0.446475, abs=5e-7)
    assert erlang.erlang_b(1000, 950) == pytest.approx(0.00364929, abs=5e-9)
    assert erlang.erlang_b(1_000_000, 3) == 0


def test_a_million_servers_reach_the_halfin_whitt_limit():
    load = 990_000
    assert erlang.erlang_c(load + round(0.221 * load**0.5), load) == pytest.approx(0.7499, abs=1e-3)


def test_one_server_by_hand():
    assert erlang.erlang_c(1, 0.8) == pytest.approx(0.8)
    assert erlang.mean_wait(1, 0.8, 10) == pytest.approx(40)
    assert erlang.share_within(1, 0.8, 10, 50) == pytest.approx(1 - 0.8 / math.e)


def test_an_overloaded_queue_has_no_finite_wait():
    assert erlang.least_stable(15.9) == 16
    assert erlang.mean_wait(14, 15.9, 10) == math.inf
    assert (erlang.erlang_c(14, 15.9), erlang.share_within(14, 15.9, 10, 60)) == (1, 0)


def test_rounding_does_not_make_a_full_load_stable():
    assert not erlang.is_stable(3, math.nextafter(3, 0))


def test_no_load_needs_nobody():
    assert erlang.least_stable(0) == 0
    assert (erlang.mean_wait(0, 0, 10), erlang.share_within(0, 0, 10, 0)) == (0, 1)


@pytest.mark.parametrize("needed", [0, 3, 4, 5, 17, 99, 100, 101])
def test_fewest_finds_the_threshold(needed):
    assert erlang.fewest(lambda n: n >= needed, 3, 100) == (max(needed, 3) if needed <= 100 else None)
