import pytest

from wardplan import InputError, Scenarios
from wardplan.model.changes import parse_factor


def one(**scenario):
    return Scenarios.from_data({"scenarios": {"s": scenario}})


def test_lists_expand_to_a_grid_named_by_what_varies():
    scenarios = one(arrivals=["+5%", "+10%"], times={"lab": "-20%"}, staff={"nurse": [0, "+1"]})
    assert [variant.name for variant in scenarios.variants()] == [
        "s: arrivals +5%, nurse +0",
        "s: arrivals +5%, nurse +1",
        "s: arrivals +10%, nurse +0",
        "s: arrivals +10%, nurse +1",
    ]


def test_a_scenario_overrides_the_files_choice_of_planning():
    scenarios = Scenarios.from_data({"plan": True, "scenarios": {"a": {}, "b": {"plan": False}}})
    assert [variant.plan for variant in scenarios.variants()] == [True, False]


@pytest.mark.parametrize(
    ("text", "factor"), [("+10%", 1.1), ("-25 %", 0.75), ("0%", 1), ("x2", 2), ("1.5×", 1.5), ("-100%", 0)]
)
def test_factors(text, factor):
    assert parse_factor(text) == factor


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"arrivals": "10%"}, "up or down"),
        ({"arrivals": 1.1}, "not a change"),
        ({"arrivals": "-120%"}, "less than nothing"),
        ({"arrivals": []}, "empty"),
        ({"times": {"lab": "12"}}, "no unit"),
        ({"times": {"lab": ""}}, "not a duration"),
        ({"rooms": {"bay": "20"}}, "with its sign"),
        ({"staff": {"nurse": "2"}}, "with the sign"),
        ({"staff": {"nurse": "+1 16:32-24:00"}}, "five minutes"),
        ({"staff": {"nurse": "+1 evenings"}}, "not a day"),
        ({"arivals": "+5%"}, "Did you mean 'arrivals'"),
        ({"times": {f"task {n}": ["-1%", "-2%"] for n in range(200)}}, "too many scenarios"),
    ],
)
def test_unclear_changes_are_refused(scenario, words):
    with pytest.raises(InputError, match=words):
        one(**scenario)
