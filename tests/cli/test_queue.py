import math
import shlex

import pytest


@pytest.fixture
def queue(cli):
    return lambda flags: cli("queue", *shlex.split(flags))


def test_three_staff_by_hand(queue):
    found = queue("--per-hour 10 --time 15min --staff 3 --within 20min --json").json
    delayed = 15.625 / (6.625 + 15.625)
    assert (found["stable"], found["utilisation"]) == (True, pytest.approx(2.5 / 3))
    assert (found["delayed"], found["wait"]) == pytest.approx((delayed, delayed * 30))
    assert found["share"] == pytest.approx(1 - delayed * math.exp(-20 / 30))


def test_a_mix_is_solved_exactly(queue):
    found = queue("--per-hour 10 --time '80%: 10 min' --time '20%: 50 min' --staff 4 --json").json
    assert (found["wait"], found["exact"], found["share"]) == (pytest.approx(15.3809, abs=5e-5), True, None)


def test_an_overloaded_queue_names_the_least_staff(queue):
    assert queue("--per-hour 15.9 --time 1h --staff 14").out.startswith("Unstable: at least 16 are needed")
    found = queue("--per-hour 15.9 --time 1h --staff 14 --json").json
    assert (found["stable"], found["wait"], found["least_stable"]) == (False, None, 16)


@pytest.mark.parametrize(
    ("flags", "staff"),
    [
        ("--per-hour 10 --time 15min", 3),
        ("--per-hour 10 --time 15min --mean-wait 21min", 4),  # three give 21.07 min
        ("--per-hour 10 --time 15min --within 20min --share 63%", 3),
        ("--per-hour 10 --time 15min --within 20min", 4),
        ("--per-hour 487 --time 1h --delayed 44.65%", 500),
        ("--per-hour 950 --time 1h --waiting-room 0 --lost 0.365%", 1000),
        ("--per-hour 2 --time 1h --waiting-room 0 --lost 40%", 2),  # met exactly: 2 / (1 + 2 + 2)
        ("--per-hour 0 --time 15min --mean-wait 1min", 0),
    ],
)
def test_the_fewest_staff_for_a_target(queue, flags, staff):
    assert queue(f"{flags} --json").json["staff"] == staff


def test_a_missed_target_exits_with_one(queue):
    ran = queue("--per-hour 10 --time 15min --staff 3 --mean-wait 5min")
    assert ran.status == 1
    assert "The target needs 4" in ran.out


def test_pooling_by_hand(queue):
    # Apart, each M/M/1 at half load waits 10 min; pooled, M/M/2 waits a third of that.
    found = queue("--per-hour 3 --per-hour 3 --time 10min --staff 1 --staff 1 --json").json
    assert (found["pooling"]["together"]["wait"], found["wait"]) == pytest.approx((10, 10 / 3))
    found = queue("--per-hour 3 --per-hour 3 --time 10min --mean-wait 5min --json").json
    assert (found["staff"], found["pooling"]["saved"]) == (2, 2)


def test_priorities_share_out_the_same_mean_wait(queue):
    found = queue("--per-hour 3 --time 50%:10min --time 50%:10min --staff 1 --priorities --json").json
    assert [case["wait"] for case in found["priorities"]] == pytest.approx([20 / 3, 40 / 3])
    assert found["wait"] == pytest.approx(10)


def test_a_wait_that_is_short_because_patients_leave_is_pointed_out(queue):
    flags = "--per-hour 10 --time 15min --patience 10min --mean-wait 15min --json"
    assert "kept down by losing" in queue(flags).json["warnings"][0]
    assert not queue(f"{flags} --lost 10%").json["warnings"]


@pytest.mark.parametrize("extra", ["--sd 5min", "--sd 5min --patience 1h"])
def test_an_approximation_says_so(queue, extra):
    ran = queue(f"--per-hour 10 --time 15min --staff 3 {extra}")
    assert "about" in ran.out.splitlines()[0]
    assert "approximation" in ran.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--per-hour -1 --time 1h", "--per-hour"),
        ("--per-hour nan --time 1h", "--per-hour"),
        ("--per-hour 1e9 --time 1h", "limit"),
        ("--per-hour 1 --time 15", "no unit"),
        ("--per-hour 1 --time 0min", "zero"),
        ("--per-hour 1 --time 80%:1h --time 10%:2h", "90%"),
        ("--per-hour 1 --time 1h --time 2h", "needs a share"),
        ("--per-hour 1 --time 1h --share 90%", "--within"),
        ("--per-hour 1 --time 1h --within 1h --share 100%", "--share"),
        ("--per-hour 1 --time 1h --lost 1%", "nobody is lost"),
        ("--per-hour 1 --time 1h --waiting-room 0 --mean-wait 5min", "nobody waits"),
        ("--per-hour 1 --time 1h --priorities", "two kinds"),
        ("--per-hour 1 --per-hour 2 --time 1h --staff 3", "each queue"),
        ("--per-hour 9000 --time 1h --staff 1 --patience 300d", "--patience"),
    ],
)
def test_bad_flags_are_explained(queue, flags, message):
    ran = queue(flags)
    assert ran.status == 2
    assert message in ran.err
