"""The lines of a fitted file that hold its forecast, and the daily counts behind it."""

from collections.abc import Mapping
from typing import Any

from wardplan.files.yaml_text import comment, inline, keyed, listed, percent
from wardplan.model.forecast import History
from wardplan.model.periods import QUARTER

_VARIATION = {
    "daily_variation": "Whole days are busier or quieter by this much, beyond chance and the weekday.",
    "runs": "A busy day tends to follow a busy day: this is their correlation.",
    "within_day_variation": "And some hours of a day are busier than the rest of it, by this much.",
}


def forecast_lines(keys: Mapping[str, Any], indent: int) -> list[str]:
    """From those keys of `Arrivals` that say how days vary and what they are a forecast for."""
    margin, lines = " " * indent, []
    for key, meaning in _VARIATION.items():
        if value := keys.get(key):
            lines += [
                *comment(meaning, indent),
                f"{margin}{key}: {inline(value) if key == 'runs' else percent(value)}",
            ]
    if (forecast := keys.get("forecast")) is None:
        return lines
    data = forecast.to_data() | {"error": percent(forecast.error)}
    warnings = data.pop("warnings", ())
    return [
        *lines,
        *comment("The rates are a forecast for this period. To plan for another, give --for.", indent),
        f"{margin}forecast:",
        *(line for key, value in data.items() for line in keyed(key, value, indent + 2)),
        *listed("warnings", warnings, indent + 2),
    ]


def history_lines(history: History | None, indent: int) -> list[str]:
    if history is None:
        return []
    margin, days = " " * indent, history.by_day.split()
    return [
        *comment("Each day's arrivals, 13 weeks to a line, for --for and for the replay of a plan.", indent),
        f"{margin}history:",
        f"{margin}  from: {history.first_day}",
        f"{margin}  per_day: {history.per_day:g}",
        f"{margin}  by_day: >-",
        *(f"{margin}    {' '.join(days[at : at + QUARTER])}" for at in range(0, len(days), QUARTER)),
    ]
