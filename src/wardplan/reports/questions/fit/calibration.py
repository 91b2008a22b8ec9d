"""The part of fit's report that says how near the calibrated model comes, and what staff cannot fix."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wardplan.model.department import Department
from wardplan.planners.basis.check import Check
from wardplan.planners.calibrate.result import STANDARDS, Calibrated, Parameter
from wardplan.planners.fit.delays import Part
from wardplan.planners.fit.result import Fit
from wardplan.reports import basis, words
from wardplan.reports import forecast as forecasts
from wardplan.reports.document import Axis, Bar, Bars, Block, Cell, Column, Document, Fact, Section, Table

_FIGURES = {
    "share": "Through in {}",
    "wait_to_be_seen": "Mean wait to be seen",
    "left_unseen": "Left before being seen",
    "stay": "Mean stay",
}
_PARAMETERS = {
    "tested": "share who have tests",
    "admitted": "share admitted",
    "weight": "weight in the queue",
    "patience": "mean patience",
    "caseload": "patients in hand, at most",
    "last_new": "no new patients in the last",
    "breaks": "break",
    "rush": "chance of being hurried out",
}


def said(result: Fit, found: Calibrated) -> str:
    """The verdict, as a sentence."""
    if found.verdict != "close":
        start = "The model is not close enough to plan on"
        start = (
            start if found.verdict == "not close" else "These records cannot tell whether the model is right"
        )
        return f"{start}: {found.reasons[0]}."
    observed, predicted = found.observed, found.predicted
    text = (
        f"The model is close enough to plan on: in {words.plural(found.weeks_left_out, 'week')} that it "
        f"was not fitted to, it gets {words.share(predicted.share)} through in "
        f"{words.minutes(result.within)} against {words.share(observed.share)} observed"
    )
    gaps = found.judgement.comparisons.values()
    wide = any(abs(one.simulated.estimate - one.observed) > one.tolerance for one in gaps)
    luck = " That is further out than is usually allowed, but chance can do as much in so few weeks." * wide
    if observed.wait_to_be_seen is None or predicted.wait_to_be_seen is None:
        return f"{text}.{luck} With no times of being seen, it is less sure of other rotas."
    waits = (words.minutes(figures.wait_to_be_seen or 0) for figures in (predicted, observed))
    return f"{text}, with a wait to be seen of {' against '.join(waits)}.{luck}"


def _out_of_reach(result: Fit, found: Calibrated) -> str:
    assert isinstance(result.problem, Department)
    target = result.share or max(STANDARDS[0], result.problem.target[0].share)
    if found.verdict == "not close" or found.ceiling.share >= target:
        return ""
    start = "As far as stays alone can show, no" if found.observed.wait_to_be_seen is None else "No"
    return (
        f"{start} number of staff can get {words.share(target)} through in {words.minutes(result.within)}: "
        f"the most is {words.share(found.ceiling.share)}. {basis.bed_text(found.ceiling)}"
    ).strip()


def _facts(result: Fit, found: Calibrated) -> list[Fact]:
    assert isinstance(result.problem, Department)
    if found.share_range is None:
        return []
    when = "at the forecast" if result.problem.forecast else "in the long run"
    facts = [
        Fact(
            f"Through in {words.minutes(result.within)} on today's rota",
            words.share(found.share),
            f"{when}; expect {basis.range_text(found.share_range)}",
        ),
        Fact("With any number of staff", basis.points(found.ceiling.share), "at the most"),
    ]
    if found.ceiling.half_bed_wait is not None:
        facts.append(
            Fact("And half the wait for a bed", basis.points(found.ceiling.half_bed_wait), "at the most")
        )
    return facts


def _checks(result: Fit, found: Calibrated) -> Table:
    judgement = found.judgement
    rows: list[list[Cell]] = []
    for name, label in _FIGURES.items():
        if one := judgement.comparisons.get(name):
            show = words.share if name in ("share", "left_unseen") else words.minutes
            allowed = f"{100 * one.tolerance:.1f} points" if show is words.share else show(one.tolerance)
            verdict = "within chance" if one.verdict == "cannot tell" else one.verdict
            both = [show(one.observed), show(one.simulated.estimate)]
            rows.append([label.format(words.minutes(result.within)), *both, allowed, verdict])
    near = "close" if judgement.hourly_error <= judgement.hourly_tolerance else "not close"
    hourly = f"{judgement.hourly_error:.0%} apart, beyond chance"
    rows.append(["Hour by hour, in all weeks", None, hourly, words.share(judgement.hourly_tolerance), near])
    labels = ("Check", "Observed", "Simulated", "Allowed miss", "Verdict")
    note = "As in every target, those who left before being seen do not count as through."
    return Table("The weeks left out of the fit", [Column(label) for label in labels], rows, note)


def _parameters(parameters: Sequence[Parameter]) -> Table:
    def row(one: Parameter) -> list[Cell]:
        value, low, high = (words.cell(it, one.unit) for it in (one.value, one.low, one.high))
        ends = "" if low == high else f"{low} to {high}"
        return [_PARAMETERS.get(one.name, one.name), one.patients or "all", value, ends, one.source]

    labels = ("Number", "Patients", "Value", "Range, 4 times in 5", "Source")
    note = (
        "Times are means. Calibrated numbers make the simulation behave as the records did, and may take in "
        "work that the model leaves out: they are no measure of anyone's performance."
    )
    return Table("The model's numbers", [Column(label) for label in labels], list(map(row, parameters)), note)


def _next_step(result: Fit, found: Calibrated) -> str:
    assert isinstance(result.problem, Department)
    if found.verdict == "not close":
        return (
            "Check that the rota is complete and was worked throughout the records, that --seen-by names "
            "all who see patients, and that the export has only their patients. --from, --to and --where "
            "choose rows."
        )
    kept = [group for group in result.problem.staff if group != found.seen_by[0]]
    text = f"Patients are seen by {words.joined(found.seen_by)}. "
    text += f"'wardplan staff' will plan the shifts of {found.seen_by[0]}"
    text += f", and keep those of {words.joined(kept)}" * bool(kept)
    target = words.share(result.problem.target[0].share)
    return f"{text}, for a target of {target}" + (
        "." if result.share else " unless you give another with --share."
    )


def time_goes(parts: Sequence[Part], within: float, *, modelled: bool = False) -> list[Block]:
    if not parts:
        return []
    late = f"Those over {words.minutes(within)}"
    bars = [Bar("All who were seen", one.minutes, one.part) for one in parts]
    bars += [Bar(late, one.late, one.part) for one in parts if one.late is not None]
    title = "Where the time goes" + ", in the model" * modelled
    columns = [Column("Part of the stay"), Column("All who were seen", "minutes"), Column(late, "minutes")]
    rows: list[list[Cell]] = [[one.part, one.minutes, one.late] for one in parts]
    note = "More staff shorten the wait to be seen. They do little for tests, and nothing for beds."
    return [Bars(title, Axis("Mean minutes"), bars), Table(f"{title}, in figures", columns, rows, note)]


def amended(document: Document, result: Fit) -> Document:
    """With the verdict first, and what the records say below it."""
    if (found := result.calibration) is None:
        return basis.qualified(document, result.grounds) if result.grounds else document
    assert isinstance(result.problem, Department)
    check = Check(found.verdict, found.observed, found.predicted, left_out=found.weeks_left_out > 0)
    modelled = [] if result.time_goes else time_goes(found.time_goes, result.within, modelled=True)
    people = (
        "Those who see patients keep their own, and review them. That did better than a plain head count"
        if found.per_person
        else "Staff are a plain head count, which did as well as people with their own patients and habits"
    )
    return replace(
        document,
        title="The model against the records",
        headline=" ".join(filter(None, [_out_of_reach(result, found), said(result, found)])),
        concern=found.verdict != "close" or bool(_out_of_reach(result, found)),
        facts=[*_facts(result, found), *document.facts[:1], *forecasts.facts(result.problem)],
        check=basis.charts(check),
        summary=[
            _checks(result, found),
            _next_step(result, found),
            *modelled,
            document.headline + " That takes in those who left unseen." * bool(found.observed.left_unseen),
            *document.summary,
        ],
        sections=[Section("The model", [_parameters(found.parameters)]), *document.sections],
        warnings=[*map(basis.sentence, found.reasons[1:]), *document.warnings],
        assumptions=[
            "The rota was worked throughout the records, and by people who spent it on these patients.",
            f"{people} in the weeks left out. The file is then fitted to all {found.weeks} weeks.",
            *found.notes,
            *document.assumptions,
        ],
    )


def data(result: Fit) -> dict[str, Any] | None:
    if (found := result.calibration) is None:
        return None
    sides = {"observed": found.observed, "predicted": found.predicted}
    return {
        "verdict": found.verdict,
        "said": said(result, found),
        "reasons": found.reasons,
        **{name: basis.figures_data(figures) for name, figures in sides.items()},
        "hourly_error": found.judgement.hourly_error,
        "weeks": found.weeks,
        "weeks_left_out": found.weeks_left_out,
        "seen_by": found.seen_by,
        "per_person": found.per_person,
        "parameters": found.parameters,
        "share": found.share,
        "share_range": found.share_range,
        "ceiling": found.ceiling,
        "time_goes": result.time_goes or found.time_goes,
    }
