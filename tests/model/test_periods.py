from datetime import date

import pytest

from wardplan import InputError, Reading
from wardplan.model.periods import parse_ahead

END = date(2026, 10, 31)


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("next", "2026-11-01", "2027-01-30"),
        (" Next  26 weeks", "2026-11-01", "2027-05-01"),
        ("next year", "2026-11-01", "2027-10-30"),
        ("2027-02-01 to 2027-04-25", "2027-02-01", "2027-04-25"),
        ("from 1 Feb until 25 April 2027", "2027-02-01", "2027-04-25"),
        ("1 Dec – 29 Feb 2028", "2027-12-01", "2028-02-29"),
        ("Dec to Feb", "2026-12-01", "2027-02-28"),
        ("October", "2027-10-01", "2027-10-31"),
        ("2027", "2027-01-01", "2027-12-31"),
        ("2028-10-31", "2028-10-31", "2028-10-31"),
    ],
)
def test_periods(text, first, last):
    assert parse_ahead(text).dates(END) == (date.fromisoformat(first), date.fromisoformat(last))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"for": "soon"}, "is not a period"),
        ({"for": ""}, "is not a period"),
        ({"for": "01/02/2027 to 25/04/2027"}, "is not a period"),
        ({"for": "2027-02-30 to 2027-04-25"}, "is not a period"),
        ({"for": "2027-04-25 to 2027-02-01"}, "ends before it starts"),
        ({"for": "next 3 years"}, "cannot be forecast"),
        ({"for": "2028-10-01 to 2028-11-01"}, "more than two years after"),
        ({"for": "next", "from": "1 Dec", "to": "28 Feb"}, "a season is given too"),
        ({"for": "next", "per_year": 50_000}, "a yearly volume is given too"),
    ],
)
def test_refusals(keys, cause):
    with pytest.raises(InputError, match=cause) as refused:
        Reading.from_data(keys).ahead.dates(END)
    assert refused.value.path == ("for",)
