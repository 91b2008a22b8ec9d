import pytest

from wardplan import InputError, Reading


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [
        ("2024-02-03", "2024-02", ((2024, 2, 3), (2024, 2, 29))),
        ("2023", "2023", ((2023, 1, 1), (2023, 12, 31))),
        ("1 Dec", "February", ((None, 12, 1), (None, 2, 29))),
        ("3 March 2024", "Apr 2024", ((2024, 3, 3), (2024, 4, 30))),
    ],
)
def test_days(first, last, days):
    assert Reading.from_data({"from": first, "to": last}).days == days


@pytest.mark.parametrize(("text", "change"), [("5%", 0.05), ("-5%", -0.05), ("0.05", 0.05), ("1.05", 0.05)])
def test_growth(text, change):
    assert Reading(growth=text).growth == change


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"from": "03/04/2024"}, "is not a day"),
        ({"from": "2024-02-30"}, "is not a day"),
        ({"from": "2024", "to": "2023"}, "before the first"),
        ({"from": "1 Dec"}, "a season needs"),
        ({"growth": "5"}, "factor or a percentage"),
        ({"growth": "-100%"}, "cannot be used"),
        ({"timezone": "Europe/Londn"}, "Did you mean 'Europe/London'"),
        ({"where": "site"}, "not a condition"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(InputError, match=cause):
        Reading.from_data(keys)
