import pytest

from wardplan.errors import InputError
from wardplan.model.ward import Ward

KIND = {"per_day": 7, "stay": "2 d", "refuse_at_most": "1%"}


def one(**changes):
    return {"patients": {"urgent": KIND | changes}}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (one(per_day=-1), "per_day: '-1' is out of range"),
        (one(per_day=0), "no patients"),
        (one(refuse_at_most=0), "refuse_at_most: no number of beds"),
        (one(stay="0 d"), "stay: the mean stay is under a minute"),
        (one(by_weekday=[1, 2]), "Give 7 from Monday"),
        (one(days="Mon-Fry"), "'Fry' is not a day"),
        (one(by_hour=[0] * 24), "every value is zero"),
        (one(days="Mon", by_weekday=[1] * 7), "clash"),
        (one(per_day=5000, stay="300 d"), "1,500,000 beds"),
        (one() | {"beds": 0}, "beds: '0' is out of range"),
        (one() | {"wards": {"a": one()}}, "clash"),
        ({"patients": {"a": KIND | {"priority": 1}, "b": KIND}}, "'b' has no priority"),
        ({"patients": dict.fromkeys("abcdefghi", KIND)}, "over 8 levels"),
        ({"wards": {name: {"patients": dict.fromkeys(name, KIND)} for name in ("ab", "ba")}}, "disagree"),
    ],
)
def test_faults_are_named(data, message):
    with pytest.raises(InputError, match=message):
        Ward.from_data(data)


def test_a_shape_keeps_the_weeks_volume():
    hourly = (
        Ward.from_data(one(days=["Mon", "Wed"], by_hour=[0] * 8 + [1] + [0] * 15)).patients["urgent"].hourly()
    )
    assert {hour: rate for hour, rate in enumerate(hourly) if rate} == {8: 24.5, 56: 24.5}


@pytest.mark.parametrize(
    ("written", "days"),
    [
        ("Mon-Fri", (0, 1, 2, 3, 4)),
        ("weekend", (5, 6)),
        ("Sun - Tue", (6, 0, 1)),
        (["Mon-Tue", "Fri"], (0, 1, 4)),
    ],
)
def test_days_may_be_a_span(written, days):
    assert Ward.from_data(one(days=written)).patients["urgent"].days == days


def test_priorities_order_and_join_levels():
    patients = {name: KIND | {"priority": rank} for name, rank in zip("abc", (5, 1, 5), strict=True)}
    assert Ward.from_data({"patients": patients}).levels == (("b",), ("a", "c"))


def test_a_pool_matches_levels_by_name_and_round_trips():
    wards = {
        "day": {"beds": 5, "patients": {"planned": KIND | {"days": "Mon"}}},
        "acute": {"beds": 20, "patients": {"urgent": KIND, "planned": KIND}},
    }
    ward = Ward.from_data({"wards": wards})
    assert ward.pooled().levels == (("acute: urgent",), ("day: planned", "acute: planned"))
    assert ward.pooled().beds == 25
    assert Ward.from_data(ward.to_data()) == ward
