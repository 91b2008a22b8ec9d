"""When patients come: through the week, and through the year."""

import numpy as np

from wardplan.files.records.names import ACUITY
from wardplan.model.clock import DAY, WEEK, WEEKDAYS, hour_text
from wardplan.model.periods import MONTHS
from wardplan.planners.fit.result import Fit, Group
from wardplan.reports.document import Axis, Bar, Bars, Block, Cell, Chart, Column, Rule, Series, Table

_TYPES_DRAWN = 6


def type_label(name: str) -> str:
    if name in ACUITY:
        return f"{name} ({ACUITY[name]})"
    return f"Type {name}" if name.isdigit() else name


def busiest(result: Fit) -> str:
    day, hour = divmod(int(np.argmax(result.by_hour)), DAY)
    if result.weekdays_differ and (result.kind == "profile" or result.arrivals >= 20 * WEEK):
        return f"on {WEEKDAYS[day]}s at {hour_text(hour)}"
    return f"at {hour_text(int(_days(result.everyone).sum(axis=0).argmax()))}"


def _days(group: Group) -> np.ndarray:
    return np.array([rate.estimate for rate in group.rates]).reshape(7, DAY)


def _rate_table(title: str, group: Group, weekly: bool) -> Table:
    days = WEEKDAYS if weekly else ("Every day",)
    rows: list[list[Cell]] = [[hour_text(hour), *group.rates[hour::DAY][: len(days)]] for hour in range(DAY)]
    return Table(title, [Column("Hour"), *(Column(day, "number") for day in days)], rows, folded=True)


def through_the_week(result: Fit) -> list[Block]:
    label = "Arrivals an hour" if result.volume_known else "Share of the day's arrivals"
    hours, per_hour = (
        Axis("Hour of arrival", "hour"),
        Axis(label, "number" if result.volume_known else "share"),
    )
    blocks: list[Block] = []
    if result.timed:
        rates = result.everyone.rates[: WEEK if result.weekly else DAY]
        series = Series.of(label, range(len(rates)), rates, "step")
        note = "" if result.kind == "profile" else "The band is the 95% interval of each hour's mean."
        blocks.append(
            Chart(f"Through the {'week' if result.weekly else 'day'}", hours, per_hour, [series], note=note)
        )
    if result.timed and len(result.types) > 1:
        largest = sorted(result.types, key=lambda name: -result.types[name].arrivals)[:_TYPES_DRAWN]
        lines = [
            Series(type_label(name), range(DAY), _days(group).mean(axis=0).tolist(), "step")
            for name, group in result.types.items()
            if name in largest
        ]
        blocks.append(Chart("The average day, by type of patient", hours, per_hour, lines))
    if result.weekly:
        bars = [
            Bar(day, total) for day, total in zip(WEEKDAYS, _days(result.everyone).sum(axis=1), strict=True)
        ]
        blocks.append(Bars("By day of the week", Axis("Arrivals a day"), bars))
    if result.timed:
        blocks.append(_rate_table(label, result.everyone, result.weekly))
        blocks += [
            _rate_table(f"{label}: {type_label(name)}", group, result.weekly)
            for name, group in list(result.types.items())[:20]
        ]
    return blocks


def through_the_year(result: Fit) -> list[Block]:
    calendar = result.calendar
    if not calendar.season:
        return []
    peak, trough = (end(calendar.season, key=calendar.season.__getitem__) for end in (max, min))
    text = (
        f"{MONTHS[peak - 1]} is the busiest month ({calendar.season[peak] - 1:+.1%} against the average) and "
        f"{MONTHS[trough - 1]} the quietest ({calendar.season[trough] - 1:+.1%}). "
    )
    if trend := calendar.trend:
        text += f"Arrivals change by {trend.estimate:+.1%} a year ({trend.low:+.1%} to {trend.high:+.1%})."
    else:
        text += "It takes eighteen months of records to tell a trend from the season."
    first, mean = min(calendar.months), float(np.mean(list(calendar.months.values())))
    if len(calendar.months) > 12:
        numbers = [12 * (month.year - first.year) + month.month - first.month for month in calendar.months]
        by_number = dict(zip(numbers, calendar.months.values(), strict=True))
        every = range(numbers[-1] + 1)
        line = Series("Arrivals a day", every, [by_number.get(number) for number in every])
        months = Axis(f"Months from {MONTHS[first.month - 1]} {first.year}", "count")
        bars = [Bar(MONTHS[month - 1], mean * factor) for month, factor in calendar.season.items()]
        chart = [
            Chart("Month by month", months, Axis("Arrivals a day", zero=False), [line], [Rule("Mean", mean)])
        ]
    else:
        bars = [
            Bar(f"{MONTHS[month.month - 1]} {month.year}", level) for month, level in calendar.months.items()
        ]
        chart = []
    title = "The season, without the trend" if calendar.trend else "By month"
    return [text, *chart, Bars(title, Axis("Arrivals a day"), bars, [Rule("Mean", mean, "x")])]
