import threading

import pytest

from wardplan import InputError, Settings
from wardplan.simulation.settings import in_threads, stream


def test_streams_differ_by_seed_name_and_index_alone():
    keys = [(1, "a", 0), (2, "a", 0), (1, "b", 0), (1, "a", 1), (1, "a", 0)]
    draws = [stream(Settings(seed=seed), name, index).random() for seed, name, index in keys]
    assert len(set(draws)) == 4
    assert draws[0] == draws[-1]


def test_results_keep_their_order_and_progress_stays_on_the_calling_thread():
    heard = []
    settings = Settings(threads=4, progress=lambda stage, done: heard.append((threading.get_ident(), done)))
    assert list(in_threads(lambda n: n * n, range(50), settings, "Squaring")) == [n * n for n in range(50)]
    assert heard == [(threading.get_ident(), n / 50) for n in range(51)]


def test_stopping_leaves_the_rest_undone():
    def stop(stage, done):
        if done:
            raise KeyboardInterrupt

    begun = []
    with pytest.raises(KeyboardInterrupt):
        list(in_threads(begun.append, range(1000), Settings(threads=2, progress=stop), "Working"))
    assert len(begun) < 20


@pytest.mark.parametrize("given", [{"seed": 1.5}, {"seed": 2**63}, {"threads": 2.5}, {"threads": 10**6}])
def test_bad_settings_are_refused(given):
    with pytest.raises(InputError):
        Settings(**given)


def test_work_within_work_shares_the_same_threads():
    """The inner items of the first outer one can only finish in pairs, so the idle thread must take some."""
    settings, pairs, threads = Settings(threads=2), threading.Barrier(2, timeout=20), set()

    def inner(item):
        threads.add(threading.get_ident())
        pairs.wait()
        return item

    def outer(count):
        return list(in_threads(inner, range(count), settings, ""))

    assert list(in_threads(outer, [4, 0], settings, "")) == [[0, 1, 2, 3], []]
    assert len(threads) == 2 and threading.get_ident() not in threads


def test_work_within_work_neither_waits_for_ever_nor_reports_progress():
    heard = set()
    settings = Settings(threads=3, progress=lambda *_: heard.add(threading.get_ident()))

    def count(depth):
        return sum(in_threads(count, [depth - 1] * 5, settings, "")) if depth else 1

    assert count(4) == 5**4
    assert heard == {threading.get_ident()}


def test_an_error_in_inner_work_reaches_the_caller():
    settings = Settings(threads=2)
    with pytest.raises(ZeroDivisionError):
        list(
            in_threads(
                lambda n: list(in_threads(lambda m: 1 / m, range(n, 9), settings, "")), [1, 0], settings, ""
            )
        )
