"""A department's forecast, as every report shows it."""

from datetime import date
from typing import Any

import numpy as np

from wardplan.files.periods import recorded_volume
from wardplan.model.department import Department
from wardplan.model.forecast import Forecast, History
from wardplan.model.periods import YEAR
from wardplan.reports import words
from wardplan.reports.document import Axis, Block, Cell, Chart, Column, Fact, Series, Table
from wardplan.simulation.estimate import Estimate
from wardplan.theory.variation import FOUR_IN_FIVE, variance_of_mean

_WEEKS_SHOWN = 3 * 52
_NORMAL_95 = 1.96
_OWN_CHANGE = 0.005


def _period(forecast: Forecast) -> str:
    return words.period(forecast.first_day, forecast.last_day)


def _band(department: Department, per_day: float, days: int, errors: float) -> Estimate:
    """Where the mean of some days to come should fall, to so many standard errors."""
    arrivals, forecast = department.arrivals, department.forecast
    assert arrivals is not None and forecast is not None
    between_days = arrivals.daily_variation**2 * variance_of_mean(arrivals.runs, days)
    reach = np.exp(errors * (forecast.error**2 + between_days + 1 / (per_day * days)) ** 0.5)
    return Estimate(per_day, float(per_day / reach), float(per_day * reach))


def _per_day(department: Department, forecast: Forecast) -> Estimate:
    return _band(department, recorded_volume(department) or forecast.per_day, forecast.days, _NORMAL_95)


def _by_week(department: Department, forecast: Forecast) -> dict[date, Estimate]:
    first = forecast.first_day.toordinal()
    return {
        date.fromordinal(first + 7 * week): _band(department, level, 7, FOUR_IN_FIVE)
        for week, level in enumerate(forecast.by_week)
    }


def _recorded_weeks(history: History) -> dict[date, float | None]:
    """Arrivals a day in the latest weeks. One with a day missing has none."""
    weeks = min(len(history.counts) // 7, _WEEKS_SHOWN)
    means = np.array(history.counts[len(history.counts) - 7 * weeks :], float).reshape(-1, 7).mean(axis=1)
    first = history.last_day.toordinal() + 1 - 7 * weeks
    return {
        date.fromordinal(first + 7 * week): None if np.isnan(mean) else mean
        for week, mean in enumerate(means.tolist())
    }


def sentence(department: Department) -> str:
    """To follow a headline; empty without a forecast."""
    if (forecast := department.forecast) is None:
        return ""
    per_day = words.number(_per_day(department, forecast).estimate)
    return f"That is for {_period(forecast)}, with a forecast of {per_day} arrivals a day."


def facts(department: Department) -> list[Fact]:
    if (forecast := department.forecast) is None:
        return []
    per_day = _per_day(department, forecast)
    detail = f"{words.interval(per_day, 'number')}, for {_period(forecast)}"
    return [Fact("Forecast", f"{words.number(per_day.estimate)} a day", detail)]


def warnings(department: Department) -> list[str]:
    return list(department.forecast.warnings) if department.forecast else []


def assumptions(department: Department) -> list[str]:
    forecast, history = department.forecast, department.history
    if forecast is None:
        short = history is not None and len(history.counts) < YEAR
        why = ", which cover less than a year" if short else ""
        text = f"The arrivals come from the mean of the records{why}. For a forecast, give --for next."
        return [text] if history else []
    found = [
        f"The arrivals are a forecast for {_period(forecast)}. Each simulated week draws its level from the "
        f"period's weeks and from the forecast's error of {words.share(forecast.error)}. Public holidays are "
        "not planned for apart, and a new outbreak or a unit opening nearby is not foreseen."
    ]
    if abs(change := recorded_volume(department) / forecast.per_day - 1) > _OWN_CHANGE:
        found.append(f"The arrivals in use differ by {change:+.1%} from the forecast's.")
    return found


def blocks(department: Department) -> list[Block]:
    if (forecast := department.forecast) is None:
        return []
    history = department.history
    return [
        _account(department, forecast, history),
        _chart(department, forecast, history),
        *_back_test(forecast),
    ]


def _account(department: Department, forecast: Forecast, history: History | None) -> str:
    arrivals = department.arrivals
    assert arrivals is not None
    text = f"The forecast for {_period(forecast)} is {words.number(forecast.per_day)} arrivals a day"
    if history:
        growth = forecast.per_day / history.per_day / (1 + forecast.season) - 1
        text += (
            f": the records' mean of {words.number(history.per_day)}, {growth:+.1%} for how the level has "
            f"moved and {forecast.season:+.1%} for the season"
        )
    text += f". That level is uncertain by about {forecast.error:.1%}."
    if arrivals.daily_variation:
        text += (
            f" Single days vary by {arrivals.daily_variation:.1%} more than chance, trend and season explain"
        )
        text += ", and busy days come in runs." if arrivals.runs >= 0.2 else "."
    return text


def _chart(department: Department, forecast: Forecast, history: History | None) -> Chart:
    recorded, ahead = _recorded_weeks(history) if history else {}, _by_week(department, forecast)
    style: Any = "line" if len(ahead) > 1 else "points"
    series = [Series.of("Forecast", [day.toordinal() for day in ahead], list(ahead.values()), style)]
    if recorded:
        series.insert(0, Series("Records", [day.toordinal() for day in recorded], list(recorded.values())))
    return Chart(
        "The records and the forecast",
        Axis("Week", "date"),
        Axis("Arrivals a day", zero=False),
        series,
        note="Four weeks in five should fall within the band.",
    )


def _back_test(forecast: Forecast) -> list[Block]:
    if (test := forecast.back_test) is None:
        return [
            "The records are too short to try this forecast on their own past. Its error is what such "
            "records usually leave open."
        ]
    rows: list[list[Cell]] = [
        ["This forecast", test.error],
        ["The mean of the last 52 weeks", test.last_year],
        ["The mean of all earlier records", test.all_records],
    ]
    note = (
        f"A period as long and as far ahead was forecast from each of {test.origins:,} earlier weeks. "
        f"On average this one was {abs(test.bias):.1%} too {'low' if test.bias < 0 else 'high'}."
    )
    columns = [Column("Method"), Column("Mean error in volume", "share")]
    return [Table("How it would have done before", columns, rows, note)]


def data(department: Department) -> dict[str, Any] | None:
    arrivals, forecast, history = department.arrivals, department.forecast, department.history
    if arrivals is None or forecast is None:
        return None
    return {
        "from": forecast.first_day,
        "to": forecast.last_day,
        "per_day": _per_day(department, forecast),
        "error": forecast.error,
        "season": forecast.season,
        "daily_variation": arrivals.daily_variation,
        "runs": arrivals.runs,
        "within_day_variation": arrivals.within_day_variation,
        "back_test": forecast.back_test and dict(forecast.back_test),
        "by_week": [{"from": day, "per_day": level} for day, level in _by_week(department, forecast).items()],
        "records_by_week": [
            {"from": day, "per_day": level}
            for day, level in (_recorded_weeks(history) if history else {}).items()
        ],
    }
