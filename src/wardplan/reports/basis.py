"""What an answer rests on, in the words, figures and charts that every report on a department shares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wardplan.model.calibration import Figures
from wardplan.model.clock import DAY
from wardplan.planners.basis import Grounds
from wardplan.planners.basis.ceiling import Ceiling
from wardplan.planners.basis.check import Check
from wardplan.planners.basis.spread import Range
from wardplan.reports import words
from wardplan.reports.document import Axis, Chart, Document, Fact, Series

RANGE_LABEL = "In the real department"
_UNCHECKED = {
    "as given": "This rests on the file's figures as given",
    "measured": "This rests on task times measured from an event log",
}
_CHECKED = {
    None: "not checked against recorded stays",
    "close": "which reproduce the recorded stays",
    "cannot tell": "which the records are too few to confirm",
}


def points(share: float) -> str:
    """To the whole percent, which is as fine as a range deserves; finer near 100%."""
    return f"{share:.1%}" if 0.97 < share < 1 else f"{share:.0%}"


def range_text(found: Range) -> str:
    return f"{points(found.low)} to {points(found.high)}"


def sentence(clause: str) -> str:
    return f"{words.capitalised(clause)}."


def gap_text(check: Check) -> str:
    """How the model and the records differ."""
    observed, predicted = check.observed, check.predicted
    text = (
        f"on the rota that was worked it gets {words.share(predicted.share)} through in "
        f"{words.minutes(observed.within)}, where they show {words.share(observed.share)}"
    )
    if check.endless:
        return f"{text}, and its queue grows without end"
    return (
        f"{text}, with a mean stay of {words.minutes(predicted.stay)} against {words.minutes(observed.stay)}"
    )


def _calibrated(grounds: Grounds) -> str:
    confirmed = grounds.check and grounds.check.verdict == "close"
    text = "The model is calibrated to the records" + (
        "" if confirmed else ", but they are too few to confirm it"
    )
    if found := grounds.share_range:
        return f"{text}: expect {range_text(found)} in the real department."
    return f"{text}."


def in_words(grounds: Grounds) -> tuple[str, str]:
    """What a headline says before its answer, and after it. Bad news goes before."""
    check = grounds.check
    if grounds.basis == "contradicted":
        assert check is not None
        why = check.reasons[0] if check.reasons else gap_text(check)
        return f"Do not plan on this. The records contradict the model: {why}. In the model alone:", ""
    if grounds.basis == "assumed":
        return "This is only an illustration, as its task times are assumed and not measured:", ""
    if grounds.basis == "calibrated":
        return "", _calibrated(grounds)
    start = "This rests on figures edited since calibration" if grounds.edited else _UNCHECKED[grounds.basis]
    return "", f"{start}, {_CHECKED[check.verdict if check else None]}."


def is_doubtful(grounds: Grounds) -> bool:
    """Whether the answer must not be shown as good news."""
    unconfirmed = grounds.basis == "calibrated" and not (grounds.check and grounds.check.verdict == "close")
    return unconfirmed or grounds.basis in ("assumed", "contradicted")


def bed_text(ceiling: Ceiling) -> str:
    if ceiling.half_bed_wait is None or ceiling.no_bed_wait is None:
        return ""
    return (
        f"With half the wait for a ward bed, staff could reach {points(ceiling.half_bed_wait)}, and "
        f"with none {points(ceiling.no_bed_wait)}."
    )


def charts(check: Check) -> list[Chart]:
    """Observed beside simulated, by hour of arrival."""
    observed, predicted = check.observed, check.predicted
    where = "in the weeks left out of the fit" if check.left_out else "in the records"

    def chart(title: str, axis: Axis, key: str) -> Chart:
        def line(name: str, figures: Figures) -> Series:
            hours = zip(getattr(figures, key), observed.stay_by_hour, strict=True)
            return Series(name, range(DAY), [value if stay else None for value, stay in hours], "step")

        both = [line("Observed", observed), line("Simulated", predicted)]
        return Chart(f"Check: {title}", Axis(f"Hour of arrival, {where}", "hour"), axis, both, small=True)

    limit = words.minutes(observed.within)
    found = [
        chart(f"through in {limit} on the rota worked", Axis("Share", "share", zero=False), "share_by_hour")
    ]
    if observed.wait_by_hour and predicted.wait_by_hour:
        found.append(chart("wait to be seen on the rota worked", Axis("Minutes"), "wait_by_hour"))
    elif not check.endless:
        found.append(chart("mean stay on the rota worked", Axis("Minutes"), "stay_by_hour"))
    return found


def advice(grounds: Grounds) -> list[str]:
    check, remedy = grounds.check, "Run 'wardplan fit EXPORT --rota ROTA --out FILE' for a calibrated model."
    if check and check.left_out:
        return list(map(sentence, check.reasons[check.verdict == "not close" :]))
    if grounds.basis == "contradicted":
        return [f"Check that the rota given as today's was worked throughout the records. {remedy}"]
    return [remedy] if grounds.basis == "assumed" else []


def headline(answer: str, grounds: Grounds) -> str:
    before, after = in_words(grounds)
    if before and answer[:1].isupper() and not answer[1:2].isupper():
        answer = answer[0].lower() + answer[1:]
    return " ".join(filter(None, [before, answer, after]))


def qualified(document: Document, grounds: Grounds, *, says_ceiling: bool = False) -> Document:
    """A report with its basis in the headline, and the check before all else.

    `says_ceiling` is for a report that already says how far any number of staff would get.
    """
    answer, facts, ceiling = document.headline, list(document.facts), grounds.ceiling
    if ceiling and says_ceiling:
        answer += f" {bed_text(ceiling)}"
    elif ceiling:
        answer = (
            f"No number of staff can meet the target: the most is {words.share(ceiling.share)}. "
            f"{bed_text(ceiling)} {answer}"
        )
    if found := grounds.share_range:
        facts.insert(1, Fact(RANGE_LABEL, range_text(found), "4 times in 5"))
    return replace(
        document,
        headline=headline(answer, grounds),
        concern=document.concern or is_doubtful(grounds),
        facts=facts,
        check=charts(grounds.check) if grounds.check else (),
        warnings=[*advice(grounds), *document.warnings],
    )


def weakest(departments: Mapping[str, Grounds]) -> tuple[str, Grounds]:
    """The department whose answers are least to be trusted."""
    order = ("contradicted", "assumed", "as given", "measured", "calibrated")
    return min(
        departments.items(),
        key=lambda pair: (not is_doubtful(pair[1]), order.index(pair[1].basis)),
        default=("", Grounds()),
    )


def qualified_by_weakest(document: Document, departments: Mapping[str, Grounds]) -> Document:
    """As `qualified`, for a report on one department or several."""
    name, grounds = weakest(departments)
    found = qualified(document, grounds)
    if len({in_words(one) for one in departments.values()}) <= 1:
        return found
    each = [f"{site}: {one.basis}" for site, one in departments.items()]
    note = f"The headline and any check are for {name}. Each department's basis is: {'; '.join(each)}."
    return replace(found, warnings=[note, *found.warnings])


def figures_data(figures: Figures) -> dict[str, Any]:
    return {key: getattr(figures, key) for key in Figures.model_fields}


def data(grounds: Grounds) -> dict[str, Any]:
    check = grounds.check
    return {
        "basis": grounds.basis,
        "share_range": grounds.share_range,
        "check": check
        and {
            "verdict": check.verdict,
            "within": check.observed.within,
            "observed": figures_data(check.observed),
            "predicted": figures_data(check.predicted),
        },
        "ceiling": grounds.ceiling,
    }
