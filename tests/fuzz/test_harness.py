"""The fuzz tests can fail, in each way that they are meant to."""

import re
import sys

import pytest

from tests.fuzz.harness import fuzz
from wardplan import InputError

capped = pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")


def refuse(*words, **place):
    raise InputError(*words, **place)


def hoard():
    kept = []
    while True:
        kept.append(b"x" * 1_000_000)


@pytest.mark.parametrize(
    ("fault", "caps", "said"),
    [
        (lambda: 1 / 0, {}, "ZeroDivisionError"),
        (lambda: refuse("bad", file="f"), {}, "no cause, remedy or place"),
        (lambda: refuse("bad", "Mend it."), {}, "no cause, remedy or place"),
        (lambda: refuse("bad" * 1000, "Mend it.", file="f"), {}, "too long a message"),
        (lambda: refuse("bad", "Mend it.", file="f"), {}, "every case was refused"),
        pytest.param(lambda: re.match(r"(a+)+b", "a" * 99), {"seconds": 0.05}, "over 0.05 s", marks=capped),
        pytest.param(hoard, {"megabytes": 20}, "over 20 MB", marks=capped),
        pytest.param(lambda: bytearray(10**10), {}, "MemoryError", marks=capped),
    ],
)
def test_a_fault_is_found(monkeypatch, fault, caps, said):
    monkeypatch.setattr("tests.fuzz.harness.FUZZ", 1)
    with pytest.raises((pytest.fail.Exception, AssertionError), match=said):
        fuzz(lambda case: case(), lambda: None, lambda *_: fault, 1, **caps)
