"""Department files, changed at random, give an answer or a refusal."""

import _thread
import copy
import json
import random
import re
import threading
import time
from contextlib import contextmanager

import psutil
import pytest
from ruamel.yaml import YAML

from tests.departments import EVERY_KEY
from tests.support import EXAMPLES, FUZZ

_FILES = 120 * FUZZ
_EXTREMES = [
    *(0, 1, 2, -1, 0.5, 50, 5000, 1e-300, 1e15, "nan", "", None, True, [], {}, [[]], "__proto__", "<b>"),
    *("0 min", "1e-9 s", "0.01 s", "366 d", "0%", "99%", "100%", "00:00-24:00", "23:55-00:05", "24:00"),
]
_TIMES = [
    *("0 min", "1e-300 min", "0.01 s", "30 d", "366 d", {"fixed": "0 s"}, {"sample": ["0 s", "9 d"]}),
    *({"mean": m, "sd": s, "shape": shape} for shape in ("gamma", "normal", "lognormal")
      for m, s in (("1 min", "20 min"), ("1 h", "1e-200 s"), ("1e-200 s", "1e-200 s"))),
]  # fmt: skip


def _starting_points():
    emergency = YAML(typ="safe", pure=True).load(EXAMPLES / "emergency.yaml")
    busy = copy.deepcopy(EVERY_KEY)
    for group in emergency["staff"].values():
        group["on_duty"] = 4
    busy["staff"]["nurse"] = {"on_duty": 2, "at_shift_end": "hand over"}
    return [
        json.dumps(data) for data in (emergency, EVERY_KEY, busy, busy | {"open": None, "waiting_room": 2})
    ]


def _places(node):
    for key in node if isinstance(node, dict) else range(min(len(node), 7)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def mutated(text, rng):
    data = json.loads(text)
    for _ in range(rng.choice([1, 1, 2, 3])):
        places = list(_places(data))
        node, key = rng.choice(places)
        others = [other[at] for other, at in places if at == key or rng.random() < 0.02]
        if rng.random() < 0.15:
            del node[key]
        elif key in ("time", "leaves_after"):
            node[key] = copy.deepcopy(rng.choice(_TIMES))
        else:
            alike = [value for value in _EXTREMES if isinstance(value, str) == isinstance(node[key], str)]
            node[key] = copy.deepcopy(rng.choice(rng.choice([_EXTREMES, alike, others])))
    return data


@contextmanager
def capped():
    """Interrupts a command that runs away, which then exits with 130. The caps allow for compiling."""
    process, over = psutil.Process(), threading.Event()
    memory, cpu = process.memory_info().rss + 1.5e9, time.process_time() + 120

    def watch():
        while not over.wait(0.1):
            if process.memory_info().rss > memory or time.process_time() > cpu:
                return _thread.interrupt_main()
        return None

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        over.set()


@pytest.mark.parametrize("part", range(4))
def test_check_and_a_week_of_simulation_answer_or_refuse(cli, write, part):
    start, answered = _starting_points()[part], 0
    for seed in range(part, _FILES, 4):
        path = write(mutated(start, random.Random(seed)))
        with capped():
            checked = cli("check", path)
            ran = checked if checked.status else cli("simulate", path, "--weeks", 1, "--json")
        if ran.status == 0:
            answered += 1
            share = ran.json["share"]
            assert 0 <= share["low"] <= share["estimate"] <= share["high"] <= 1, seed
            assert ran.json["stay"]["estimate"] >= 0, seed
        else:
            assert ran.status == 2 and re.search(r"input\.yaml, line \d+", ran.err), (seed, ran.err)
    assert answered
