import pytest

from wardplan import InputError
from wardplan.model.shifts import Shift, ShiftRules, cover, hours_worked


def test_a_long_day_from_half_past_seven():
    shift = Shift.from_data({"start": "07:30", "end": "20:00", "count": 2})
    assert shift == Shift.from_data(shift.to_data()) == Shift.of(7.5, 12.5, 2)
    assert cover([shift], 24) == (0,) * 8 + (2,) * 12 + (0,) * 4
    assert hours_worked([shift], 24)[6:9] == (0, 1, 2)


def test_sunday_night_covers_monday_morning():
    assert cover([Shift.of(22, 10, day=6)], 168) == (1,) * 8 + (0,) * 158 + (1,) * 2


def test_no_starts_bars_only_what_is_strictly_between():
    rules = ShiftRules.from_data({"no_starts": "22:00-06:00"})
    assert [start for start, _ in rules.allowed()] == list(range(6, 23))
    with pytest.raises(InputError, match="a start at 23:00 is allowed, but 'no_starts' bars it"):
        rules.revised({"starts": ["07:00", "23:00"]})


def test_a_group_may_name_a_start_that_the_department_bars():
    rules = ShiftRules.from_data({"no_starts": "00:00-06:00"})
    assert rules.overridden(ShiftRules.from_data({"starts": "02:00"})).allowed() == ((2, 8),)
    assert (2, 12) not in rules.overridden(ShiftRules.from_data({"hours": 12})).allowed()
