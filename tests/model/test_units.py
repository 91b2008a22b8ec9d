"""Durations, shares and clock times: what people write, and then anything at all."""

import contextlib
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wardplan import InputError, limits
from wardplan.model import changes, clock, units


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("90 s", 1.5),
        ("1.5 Hours", 90),
        ("1h30min", 90),
        (" 2 d ", 2880),
        (".5\u00a0h", 30),
        ("1e1 mins", 10),
        ("1 week", 10_080),
        (timedelta(seconds=30), 0.5),
    ],
)
def test_durations(text, minutes):
    assert units.parse_duration(text) == minutes


@pytest.mark.parametrize(("text", "share"), [("57%", 0.57), ("57 %", 0.57), (0.57, 0.57), ("2.3%", 0.023)])
def test_shares(text, share):
    assert units.parse_share(text) == share


@pytest.mark.parametrize(
    ("parse", "text", "words"),
    [
        (units.parse_duration, 10, "no unit"),
        (units.parse_duration, "10 mni", "Did you mean 'min'"),
        (units.parse_duration, "1,5 h", "comma"),
        (units.parse_duration, "-5 min", "negative"),
        (units.parse_duration, "10-20 min", "not a duration"),
        (units.parse_duration, "10 min 20 min", "not one duration"),
        (units.parse_duration, "1e999 s", "too long"),
        (units.parse_duration, "nan min", "not a duration"),
        (units.parse_share, "57", "Did you mean 57%"),
        (units.parse_share, "-1%", "out of range"),
        (units.parse_share, float("nan"), "not a share"),
        (clock.parse_clock, "24:01", "not a clock time"),
        (clock.parse_clock, "8", "not a clock time"),
        (clock.parse_hours, "08:30-16:00", "not on the hour"),
        (clock.parse_period, "08:00", "not a period"),
        (clock.parse_weekday, "S", "not a day"),
    ],
)
def test_what_is_unclear_is_refused(parse, text, words):
    with pytest.raises(InputError, match=words):
        parse(text)


def test_a_period_runs_past_midnight():
    night = clock.parse_period("21:30 to 2:00")
    assert (night.start, night.length, list(night.hours)) == (1290, 270, [21, 22, 23, 24, 25])
    assert [night.holds(minute) for minute in (1289, 1290, 119, 120)] == [False, True, True, False]
    assert clock.parse_period("00:00-24:00").length == 1440


def test_hours_are_worded_as_runs():
    assert clock.hours_text([22, 23, 0, 1, 5]) == "05:00-06:00, 22:00-02:00"
    assert clock.hours_text([167, 0], 168) == "Sun 23:00-Mon 01:00"
    assert clock.hours_text(range(8, 168, 24), 168) == "08:00-09:00 every day"


@given(st.floats(0, limits.MINUTES) | st.integers(0, 9999).map(lambda seconds: seconds / 60))
def test_a_duration_reads_back_exactly(minutes):
    assert units.parse_duration(units.duration_text(minutes)) == minutes


_PIECES = [
    "0",
    "1",
    "9",
    "24",
    "59",
    "999",
    ".",
    ",",
    ":",
    "-",
    "+",
    "–",
    "e",
    "%",
    "x",
    " ",
    "min",
    "h",
    "s",
    "d",
    " and ",
    " to ",
    "Sun",
    "nan",
    "inf",
    "٣",
    "²",
    "\x00",
    "\n",
    "_",
]
nearly_right = st.lists(st.sampled_from(_PIECES), max_size=8).map("".join)
anything = nearly_right | st.text() | st.floats() | st.integers() | st.none() | st.lists(st.integers())


@pytest.mark.parametrize(
    ("parse", "most"),
    [
        (units.parse_duration, limits.MINUTES),
        (units.parse_share, 1),
        (units.parse_ratio, 1e6),
        (clock.parse_clock, 1440),
        (lambda value: clock.parse_hours(value).length, 1440),
        (units.parse_hours_long, limits.MINUTES),
        (clock.parse_weekday, 6),
        (lambda value: clock.parse_period(value).length, 1440),
        (lambda value: changes.parse_factor(str(value)), 1e6),
        (lambda value: getattr(changes.parse_rota_changes(str(value))[0].period, "length", 1440), 1440),
    ],
)
@given(value=anything)
def test_any_value_gives_a_figure_in_range_or_a_refusal(parse, most, value):
    with contextlib.suppress(InputError):
        assert 0 <= parse(value) <= most
