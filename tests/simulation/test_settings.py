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
