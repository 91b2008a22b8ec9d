"""What the weeks to come hold for a rota, added to its report."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wardplan.files.periods import recorded_volume
from wardplan.model.clock import DAY, clock_text
from wardplan.model.department import Department
from wardplan.planners.prospects import Prospects
from wardplan.planners.prospects.on_call import OnCall
from wardplan.planners.prospects.price import Price, Spend
from wardplan.planners.prospects.quarters import Quarter, Quarters
from wardplan.planners.prospects.replay import Replay, Stretch
from wardplan.planners.prospects.risk import Risk
from wardplan.reports import forecast as forecasts
from wardplan.reports import words
from wardplan.reports.department import measure_text
from wardplan.reports.document import (
    Axis,
    Block,
    Cell,
    Chart,
    Column,
    Document,
    Fact,
    Section,
    Series,
    Table,
)
from wardplan.reports.outcome import target_line
from wardplan.reports.rota import shift_data
from wardplan.simulation.department.outcome import Attainment

MONTH_LABEL = "Chance that a month misses"
_DETAIL = {
    "visits": "Each patient comes at the recorded time",
    "counts": "The recorded counts come at random times within their intervals",
    "days": "Each day's recorded total is spread over its hours by chance (--arrivals gives the real ones)",
}


def amended(
    document: Document, department: Department, found: Prospects | None, first: Attainment
) -> Document:
    """`first` is how the rota fares on the first target."""
    found, wanted = found or Prospects(), first.target.share if department.target else None
    advice = [_on_call_text(department, found.on_call, first)] if found.on_call else []
    ahead = [
        *forecasts.blocks(department),
        *([_risk_table(found.risk, first)] if found.risk else []),
        *([_price_table(department, found.price)] if found.price else []),
    ]
    sections = [
        Section("The weeks to come", ahead),
        Section("A rota for each quarter", _quarters(department, found.quarters) if found.quarters else []),
        Section(
            "On the arrivals that really came",
            _replay(department, found.replay, wanted) if found.replay else [],
        ),
    ]
    summary = [
        *([_price_text(department, found.price)] if found.price else []),
        *([_saving_text(department, found.quarters)] if found.quarters else []),
        *advice,
    ]
    return replace(
        document,
        headline=f"{document.headline} {forecasts.sentence(department)}".strip(),
        facts=[*document.facts, *_facts(found)],
        summary=[*document.summary, *summary],
        sections=[*sections, *document.sections],
        warnings=[*document.warnings, *_warnings(department, found.replay, first)],
    )


def _period(stretch: Stretch) -> str:
    return words.period(stretch.first_day, stretch.last_day)


def _odds(chance: float) -> str:
    """No finer than some dozens of simulated periods can tell."""
    if not 0.05 <= chance < 0.95:
        return "under 1 in 20" if chance < 0.5 else "almost certain"
    return f"about {round(10 * chance) or 1} in 10"


def _facts(found: Prospects) -> list[Fact]:
    facts = []
    if (risk := found.risk) and risk.month_misses is not None:
        bad = f"a bad week, 1 in 10, has {risk.bad_week:.1%}"
        facts.append(Fact(MONTH_LABEL, _odds(risk.month_misses), bad))
    if replay := found.replay:
        whole = replay.whole
        detail = f"{_period(whole)}, at {words.number(whole.per_day)} a day"
        facts.append(Fact("On your real arrivals", words.share(whole.share.estimate), detail))
    return facts


def _warnings(department: Department, replay: Replay | None, first: Attainment) -> list[str]:
    if (
        replay is None
        or not (department.target and first.met)
        or replay.whole.share.high >= first.target.share
    ):
        return []
    remedy = (
        "It is made for its own period: plan again before a busier one."
        if department.forecast
        else "Real days vary more than these simulated ones; --for next plans for that."
    )
    return [
        f"On the real arrivals of {_period(replay.whole)}, this rota gives "
        f"{words.share(replay.whole.share.estimate)}, which misses the target. {remedy}"
    ]


def _risk_table(risk: Risk, first: Attainment) -> Table:
    rows: list[list[Cell]] = [
        ["Expected over the period", words.share(first.share.estimate)],
        ["The period's own share, 4 times in 5", f"{risk.low:.1%} to {risk.high:.1%}"],
        ["Chance that the period misses the target", _odds(risk.period_misses)],
        ["Chance that a given month misses", None if risk.month_misses is None else _odds(risk.month_misses)],
        ["A bad week, 1 in 10", f"{risk.bad_week:.1%}"],
    ]
    note = (
        f"From {risk.futures} simulated periods, each with one error in its level throughout. "
        "Doubt about the model itself is counted only if it is calibrated. A month is four weeks. "
        "A rota that only just meets its target misses it in many months; a higher --share buys fewer."
    )
    return Table(
        "The risk", [Column(f"Share of {measure_text(first.target)}"), Column("With this rota")], rows, note
    )


def _amount(department: Department, cost: float) -> str:
    """To two figures, as befits an estimate."""
    rounded = float(f"{cost:.2g}")
    return words.money(rounded) if department.priced else words.plural(rounded, "staff hour")


def _cost_column(department: Department) -> Column:
    cycle = words.cycle(department.cycle)
    return Column(f"Cost a {cycle}", "money") if department.priced else Column(f"Hours a {cycle}", "count")


def _price_text(department: Department, price: Price) -> str:
    def effect(cause: str, cost: float) -> str:
        return f"{cause} {'adds' if cost >= 0 else 'saves'} {_amount(department, abs(cost))}"

    level = "growth" if price.growth.arrivals >= 0 else "the fall in arrivals"
    parts = {level: price.growth, "the season": price.season, "uncertainty": price.uncertainty}
    effects = words.joined(effect(cause, part.adds.cost) for cause, part in parts.items() if part)
    return (
        f"Against a plan for the mean of the records, {effects} a {words.cycle(department.cycle)}, roughly."
    )


def _price_table(department: Department, price: Price) -> Table:
    def row(label: str, arrivals: float | None, spend: Spend) -> list[Cell]:
        return [label, arrivals and 100 * arrivals, round(spend.cost), round(spend.posts, 1)]

    parts = {"Growth": price.growth, "The season": price.season, "Uncertainty": price.uncertainty}
    rows = [
        row("For the mean of the records", None, price.records),
        *(row(label, part.arrivals, part.adds) for label, part in parts.items() if part),
        row("This plan", None, price.plan),
    ]
    columns = [
        Column("Planned for"),
        Column("Arrivals (%)", "change"),
        _cost_column(department),
        Column("Posts", "number"),
    ]
    note = "Estimated by scaling this plan, not by planning again. " + (
        "Uncertainty is days that vary and the forecast's own error, shown as the steady rise in arrivals "
        "that would be as hard to meet."
        if price.uncertainty
        else "The share moves too little with arrivals for uncertainty to be priced."
    )
    return Table("What looking ahead costs", columns, rows, note)


def _saving_text(department: Department, quarters: Quarters) -> str:
    def saving(spend: Spend) -> str:
        a_year = max(spend.cost, 0) * 365 * DAY / department.cycle
        return f"{_amount(department, a_year)} a year ({max(spend.posts, 0):.1f} posts)"

    return (
        f"A rota for each quarter would save about {saving(quarters.saving)} against this one, and "
        f"{saving(quarters.saving_on_peak)} against one rota that is enough for the busiest quarter."
    )


def _quarters(department: Department, quarters: Quarters) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            f"{quarter.first_day} to {quarter.last_day}",
            quarter.per_day,
            round(quarter.share, 3),
            round(quarter.own.cost),
            round(quarter.own.posts, 1),
        ]
        for quarter in quarters.each
    ]
    own = _cost_column(department)
    columns = [
        Column("Quarter"),
        Column("Arrivals a day", "number"),
        Column("Within target with this rota", "share"),
        replace(own, label=f"{own.label} of its own rota"),
        Column("Posts", "number"),
    ]
    note = "Each quarter's own rota is estimated by scaling this one. To get it, give its dates to --for."
    return [Table("The period at a glance", columns, rows, note)]


def _middles(blocks: Sequence[Stretch]) -> list[float]:
    return [(block.first_day.toordinal() + block.last_day.toordinal()) / 2 for block in blocks]


def _replay(department: Department, replay: Replay, wanted: float | None) -> list[Block]:
    whole, blocks = replay.whole, replay.blocks
    missed = sum(block.share.estimate < (wanted or 0) for block in blocks)
    verdict = f", and misses the target in {missed} of {words.plural(len(blocks), 'four-week block')}"
    text = (
        f"On the arrivals of {_period(whole)}, this rota gives {words.cell(whole.share, 'share')}"
        f"{verdict if wanted else ''}. Those were {words.number(whole.per_day)} a day, against "
        f"{words.number(recorded_volume(department))} in the rest of this report."
    )
    chart = Chart(
        "Each four weeks against the target",
        Axis("Four weeks", "date"),
        Axis("Within target", "share", zero=False),
        [Series.of("Within target", _middles(blocks), [block.share for block in blocks], "points")],
        [target_line(wanted)] if wanted else [],
        f"{_DETAIL[replay.detail]}. Tasks are the model's, so this is no record of what happened.",
    )
    table = Table(
        "The replay, four weeks at a time",
        [Column("Weeks"), Column("Arrivals a day", "number"), Column("Within target", "share")],
        [[_period(block), block.per_day, block.share] for block in blocks],
        folded=True,
    )
    return [text, chart, table]


def _on_call_text(department: Department, found: OnCall, first: Attainment) -> str:
    rule, gain = found.rule, found.gain * 100
    advice = (
        f"if the queue for the {rule.group} group is {rule.waiting} or more at "
        f"{clock_text(rule.call_minute)}, call in one more for {rule.shift.period}"
    )
    if gain.low <= 0:
        return f"On a bad day, no single on-call shift clearly helps. The best tried was: {advice}."
    days = words.plural(365 * found.days_called.estimate, "day")
    points = f"{gain.estimate:.2g} point" + "s" * (f"{gain.estimate:.2g}" != "1")
    saved = (
        ""
        if first.target.within is None
        else f", or {words.number(round(found.saved_a_call, 1))} fewer breaches for each call"
    )
    return (
        f"On a bad day: {advice}. That would be about {days} a year, at "
        f"{_amount(department, found.cost_a_call)} a call. In simulation it adds {points} "
        f"({gain.low:.2g} to {gain.high:.2g}){saved}. It is not counted in this plan's share or cost."
    )


def _stretch(one: Stretch | Quarter) -> dict[str, Any]:
    return {"from": one.first_day, "to": one.last_day, "per_day": one.per_day, "share": one.share}


def data(department: Department, found: Prospects | None) -> dict[str, Any]:
    """The keys that any rota has."""
    risk, replay = (found.risk, found.replay) if found else (None, None)
    return {
        "forecast": forecasts.data(department),
        "risk": risk
        and {
            "period": {"low": risk.low, "high": risk.high},
            "period_misses": risk.period_misses,
            "month_misses": risk.month_misses,
            "bad_week": risk.bad_week,
        },
        "replay": replay
        and _stretch(replay.whole) | {"detail": replay.detail, "blocks": list(map(_stretch, replay.blocks))},
    }


def plan_data(department: Department, found: Prospects | None) -> dict[str, Any]:
    found = found or Prospects()
    quarters, call = found.quarters, found.on_call
    return data(department, found) | {
        "price": found.price,
        "quarters": quarters
        and {
            "each": [_stretch(one) | vars(one.own) for one in quarters.each],
            "saving": quarters.saving,
            "saving_on_peak": quarters.saving_on_peak,
        },
        "on_call": call
        and shift_data({call.rule.group: [call.rule.shift]})[0]
        | {
            "call_at": clock_text(call.rule.call_minute),
            "waiting": call.rule.waiting,
            "days_called": call.days_called,
            "gain": call.gain,
            "saved_a_call": call.saved_a_call,
            "cost_a_call": call.cost_a_call,
        },
    }
