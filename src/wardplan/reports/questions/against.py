"""The report on a model set against what really happened."""

from collections.abc import Sequence
from typing import Any

from wardplan.model.clock import DAY, hour_text
from wardplan.planners.against import Replay
from wardplan.planners.basis.closeness import Comparison
from wardplan.reports import department as about
from wardplan.reports import words
from wardplan.reports.document import (
    Axis,
    Block,
    Cell,
    Chart,
    Column,
    Document,
    Fact,
    Rule,
    Section,
    Series,
    Table,
)
from wardplan.reports.outcome import hourly

_OPENINGS = {
    "close": "The model is close enough to plan on",
    "not close": "The model is not close enough to plan on",
    "cannot tell": "These records are too few to tell whether the model is close enough to plan on",
}


def _headline(result: Replay) -> str:
    stay, share = result.stay, result.share
    text = (
        f"{_OPENINGS[result.verdict]}: it gives a mean stay of {words.minutes(stay.simulated.estimate)} "
        f"against {words.minutes(stay.observed)} observed, and {words.share(share.simulated.estimate)} "
        f"within {words.minutes(result.within)} against {words.share(share.observed)}"
    )
    only_hours = result.verdict == "not close" and stay.verdict == share.verdict == "close"
    return text + (", but it misses the pattern through the day." if only_hours else ".")


def _advice(result: Replay) -> str:
    if result.verdict == "close":
        return (
            "The match is for today's rota. It supports plans near that rota better than plans far from it."
        )
    if result.verdict == "cannot tell":
        return "Replay a longer period, of eight weeks at the least, all worked on today's rota."
    if result.stay.verdict == "not close" and result.stay.difference.estimate < 0:
        return (
            "The model is too quick, so a plan made from it would fall short. Look for what it leaves "
            "out: waits for results or for a ward bed (a step with no 'by'), breaks, too few cubicles, or "
            "longer tasks."
        )
    if result.stay.verdict == "not close":
        return (
            "The model is too slow, so a plan made from it would ask for too many staff. Check that the "
            "rota is complete, that no task time includes waiting, and whether some tasks run side by side."
        )
    if result.share.verdict == "not close":
        return (
            "The mean is near, but the long stays differ. Check the spread of the task times and the "
            "priorities; real departments also hurry patients who are about to breach, which 'rush' models."
        )
    hours = {at: hour.difference.estimate for at, hour in enumerate(result.stay_by_hour) if hour}
    slowest, quickest = (hour_text(end(hours, key=hours.__getitem__)) for end in (max, min))
    return (
        f"The model is slowest against the records for arrivals at {slowest}, and quickest at {quickest}. "
        "Check the rota for the hours that follow."
    )


def _checks(result: Replay) -> Table:
    stay, share, limit = result.stay, result.share, words.minutes(result.within)
    hours_close = "close" if result.hourly_error <= result.hourly_tolerance else "not close"
    rows: list[list[Cell]] = [
        [
            "Mean stay",
            words.minutes(stay.observed),
            words.cell(stay.simulated, "minutes"),
            f"{stay.difference.estimate:+,.1f} min",
            words.minutes(stay.tolerance),
            stay.verdict,
        ],
        [
            f"Within {limit}",
            words.share(share.observed),
            words.cell(share.simulated, "share"),
            f"{share.difference.estimate * 100:+.1f} points",
            f"{share.tolerance * 100:.1f} points",
            share.verdict,
        ],
        [
            "Mean stay, hour by hour",
            None,
            None,
            words.share(result.hourly_error),
            words.share(result.hourly_tolerance),
            hours_close,
        ],
    ]
    labels = ("Check", "Observed", "Simulated", "Miss", "Allowed", "Verdict")
    return Table("Simulated beside observed", [Column(label) for label in labels], rows)


def _by_hour(title: str, axis: Axis, hours: Sequence[Comparison | None]) -> Chart:
    observed = Series("Observed", range(DAY), [hour.observed if hour else None for hour in hours], "step")
    simulated = hourly("Simulated", [hour.simulated if hour else None for hour in hours])
    return Chart(title, Axis("Hour of arrival", "hour"), axis, [observed, simulated])


def _hour_table(result: Replay) -> Table:
    rows: list[list[Cell]] = [
        [hour_text(at), stay.observed, stay.simulated, share.observed, share.simulated]
        for at, (stay, share) in enumerate(zip(result.stay_by_hour, result.share_by_hour, strict=True))
        if stay and share
    ]
    limit = words.minutes(result.within)
    columns = [Column(f"{which} stay", "minutes") for which in ("Observed", "Simulated")]
    columns += [Column(f"{which} within {limit}", "share") for which in ("Observed", "Simulated")]
    return Table("By hour of arrival", [Column("Hour"), *columns], rows, folded=True)


def _spread(result: Replay) -> Chart:
    shares, observed, simulated = zip(*result.percentiles, strict=True)
    return Chart(
        "Patients who have left by each time",
        Axis("Minutes since arrival"),
        Axis("Share who have left", "share"),
        [Series("Observed", observed, shares), Series("Simulated", simulated, shares)],
        [Rule(words.minutes(result.within), result.within, "x")],
    )


def document(result: Replay) -> Document:
    department, limit = result.department, words.minutes(result.within)
    types = "comes from the records" if result.recorded_types else "is drawn by the model's shares"
    by_hour: list[Block] = [
        _by_hour("Mean stay", Axis("Minutes"), result.stay_by_hour),
        _by_hour(f"Leaving within {limit}", Axis("Share", "share", zero=False), result.share_by_hour),
        _hour_table(result),
    ]
    middle, high = (result.percentiles[at] for at in (49, 89))
    return Document(
        title="The model against the records",
        subject=about.subject(department),
        headline=_headline(result),
        concern=result.verdict != "close",
        facts=[
            Fact("Visits compared", words.count(result.patients), f"replayed {result.runs} times"),
            Fact("Median stay", words.minutes(middle[2]), f"simulated; {words.minutes(middle[1])} observed"),
            Fact(
                "1 in 10 stays over", words.minutes(high[2]), f"simulated; {words.minutes(high[1])} observed"
            ),
        ],
        summary=[_checks(result), _advice(result)],
        sections=[Section("By hour of arrival", by_hour), Section("The spread of stays", [_spread(result)])],
        warnings=[*words.assumed(department), *result.warnings],
        assumptions=[
            f"Patients come at the recorded times ({result.source}), to a department that starts empty. "
            f"Each one's type {types}.",
            "Today's rota was worked throughout the records.",
            "Those who leave unseen count as misses, in the records and in the model."
            if result.unseen_miss
            else "The records do not say who left unseen, so they count with the time that they spent.",
            "The allowed misses are wardplan's own rule of thumb: a tenth of the mean stay; a fifth of the "
            "breaches, but from 1 to 5 points; and 15% hour by hour, beyond chance.",
            *about.assumptions(department)[len(list(department.sources())) :],
        ],
    )


def _side(result: Replay, side: str) -> dict[str, Any]:
    return {
        "stay": getattr(result.stay, side),
        "share": getattr(result.share, side),
        "stay_by_hour": [hour and getattr(hour, side) for hour in result.stay_by_hour],
        "share_by_hour": [hour and getattr(hour, side) for hour in result.share_by_hour],
    }


def data(result: Replay) -> dict[str, Any]:
    return {
        "close": result.verdict == "close",
        "verdict": result.verdict,
        "basis": result.basis,
        "share_range": None,
        "patients": result.patients,
        "within": result.within,
        "share": result.share.simulated,
        "stay": result.stay.simulated,
        **{side: _side(result, side) for side in ("observed", "simulated", "difference")},
        "hourly_error": result.hourly_error,
    }
