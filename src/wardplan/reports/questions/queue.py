"""The report of the calculator for one queue."""

from dataclasses import asdict
from typing import Any

from wardplan.model.queue import Queue
from wardplan.planners.queue import Pooling, QueueResult
from wardplan.reports import words
from wardplan.reports.document import Axis, Cell, Chart, Column, Document, Fact, Rule, Section, Series, Table
from wardplan.theory.erlang import least_stable
from wardplan.theory.queues import Waits

_MANY_LOST = 0.05


def data(result: QueueResult) -> dict[str, Any]:
    def figures(waits: Waits) -> dict[str, Any]:
        found = asdict(waits)
        share = None if result.problem.within is None else waits.share
        return {"staff": found.pop("servers"), **found, "share": share}

    pooling = result.pooling
    return figures(result.waits) | {
        "model": _model(result.problem),
        "load": result.load,
        "least_stable": least_stable(result.load),
        "fewest": result.fewest,
        "met": result.met,
        "nearby": [figures(waits) for waits in result.nearby],
        "priorities": [figures(waits) for waits in result.cases],
        "pooling": pooling
        and {
            "separate": [figures(waits) for waits in pooling.separate],
            "together": figures(pooling.together),
            "fewest": pooling.fewest,
            "saved": pooling.saved,
        },
    }


def document(result: QueueResult) -> Document:
    problem = result.problem
    summary = [_pooling_table(result, result.pooling)] if result.pooling else []
    if result.cases and result.waits.stable:
        labels = [
            f"{rank}: {words.share(share)}, taking {words.minutes(time)}"
            for rank, (share, time) in enumerate(problem.mix, 1)
        ]
        summary.append(
            _table("By priority", problem, "Priority", list(zip(labels, result.cases, strict=True)))
        )
    marks = {result.fewest: "fewest for the target"} if problem.has_target else {}
    marks |= {result.waits.servers: "as given"} if problem.staff else {}
    rows = [(marks.get(waits.servers, ""), waits) for waits in result.nearby]
    summary.append(_table("With more or fewer staff", problem, "", rows))
    rate = words.number(sum(problem.per_hour))
    return Document(
        title="One queue",
        subject=f"{rate} patients an hour, taking {words.minutes(problem.mean_time)} each",
        headline=" ".join(filter(None, [_headline(result), _saving(result)])),
        met=result.met,
        concern=not result.waits.stable,
        facts=_facts(result),
        summary=summary,
        sections=[Section("What each extra person buys", _charts(result))] if result.load else [],
        warnings=_warnings(result),
        assumptions=_assumptions(problem),
    )


def _headline(result: QueueResult) -> str:
    problem, waits = result.problem, result.waits
    staff = words.plural(waits.servers, "member of staff", "staff") + (
        " on one shared queue" if result.pooling else ""
    )
    least = least_stable(result.load)
    if not result.load:
        return "Nobody arrives, so nobody waits and no staff are needed."
    needs = f" The target needs {result.fewest:,}." if problem.has_target else ""
    if not waits.stable:
        return (
            f"Unstable: at least {least:,} {_are(least)} needed. With {staff} the queue never clears.{needs}"
        )
    if not problem.staff:
        aim = f"for {_target(problem)}" if problem.has_target else "just to keep up with the work"
        return f"{staff} {_are(waits.servers)} needed {aim}: {_outcome(problem, waits)}."
    verdict = "" if not problem.has_target else " The target is met." if result.met else needs
    return f"With {staff}, {_outcome(problem, waits)}.{verdict}"


def _are(count: int) -> str:
    return "is" if count == 1 else "are"


def _target(problem: Queue) -> str:
    parts = [
        problem.share and f"{words.share(problem.share)} seen within {words.minutes(problem.within or 0)}",
        problem.mean_wait and f"a mean wait of at most {words.minutes(problem.mean_wait)}",
        problem.delayed and f"at most {words.chance(problem.delayed)} delayed",
        problem.lost and f"at most {words.chance(problem.lost)} lost",
    ]
    return words.joined(str(part) for part in parts if part)


def _outcome(problem: Queue, waits: Waits) -> str:
    about, parts = "" if waits.exact else "about ", []
    if problem.waiting_room != 0:
        parts.append(f"the mean wait is {about}{words.minutes(waits.wait)}")
        if problem.within is not None:
            parts.append(f"{about}{words.share(waits.share)} are seen within {words.minutes(problem.within)}")
        elif not problem.loses_patients:
            parts.append(f"{about}{words.chance(waits.delayed)} have to wait")
    if problem.waiting_room is not None:
        parts.append(f"{about}{words.chance(waits.turned_away)} are turned away")
    if problem.patience and problem.waiting_room != 0:
        parts.append(f"{about}{words.chance(waits.left_unseen)} leave unseen")
    return words.joined(parts)


def _saving(result: QueueResult) -> str:
    pooling, problem = result.pooling, result.problem
    if pooling is None or not result.load:
        return ""
    apart, saved = pooling.together, f"so pooling saves {max(pooling.saved, 0) or 'nobody'}"
    if not problem.staff:
        return f"Separate queues need {apart.servers:,}, {saved}."
    if not apart.stable:
        return "Kept separate, at least one of the queues is unstable."
    kept = f"Kept separate, {_outcome(problem, apart)}."
    return kept if problem.has_target else f"{kept} {pooling.fewest:,} pooled would do as well, {saved}."


def _facts(result: QueueResult) -> list[Fact]:
    problem, waits = result.problem, result.waits
    work = Fact("Work", f"{result.load:,.2f}".rstrip("0").rstrip("."), "people kept busy all the time")
    if not waits.stable:
        return [work]
    exact = all(part.exact for part in (waits, *result.cases))
    return [
        work,
        Fact("Staff busy", words.share(waits.utilisation), "of their time"),
        Fact("Find nobody free", words.chance(waits.delayed), "of patients"),
        Fact("Formula", "exact" if exact else "approximate", _model(problem)),
    ]


def _model(problem: Queue) -> str:
    if problem.waiting_room == 0:
        return "M/G/c/c"
    if problem.loses_patients:
        return "M/M/c" + ("/K" if problem.waiting_room else "") + ("+M" if problem.patience else "")
    shape = "H" if len({time for _, time in problem.mix}) > 1 else "M" if problem.sd is None else "G"
    return f"M/{shape}/c" + (" with priorities" if problem.priorities else "")


def _table(title: str, problem: Queue, label: str, rows: list[tuple[str, Waits]]) -> Table:
    shown = {"utilisation": Column("Busy", "share")}
    if problem.waiting_room != 0:
        shown |= {"delayed": Column("Delayed", "chance"), "wait": Column("Mean wait", "minutes")}
    if problem.within is not None:
        shown["share"] = Column(f"Seen within {words.minutes(problem.within)}", "share")
    if problem.waiting_room is not None:
        shown["turned_away"] = Column("Turned away", "chance")
    if problem.patience:
        shown["left_unseen"] = Column("Leave unseen", "chance")

    def figures(waits: Waits) -> list[Cell]:
        if not waits.stable:
            return [waits.servers, "unstable", *[None] * (len(shown) - 1)]
        return [waits.servers, *(getattr(waits, key) for key in shown)]

    columns = [Column("Staff", "count"), *shown.values()]
    if label:
        return Table(title, [Column(label), *columns], [[name, *figures(waits)] for name, waits in rows])
    if not any(name for name, _ in rows):
        return Table(title, columns, [figures(waits) for _, waits in rows])
    return Table(title, [*columns, Column("Note")], [[*figures(waits), name] for name, waits in rows])


def _pooling_table(result: QueueResult, pooling: Pooling) -> Table:
    pairs = enumerate(zip(result.problem.per_hour, pooling.separate, strict=True), 1)
    rows = [(f"{number}: {words.number(rate)} an hour", waits) for number, (rate, waits) in pairs]
    rows += [("All, kept separate", pooling.together), ("All, pooled", result.waits)]
    return _table("Separate or pooled", result.problem, "Queue", rows)


def _charts(result: QueueResult) -> list[Chart]:
    problem = result.problem
    stable = [waits for waits in result.nearby if waits.stable]

    def chart(title: str, axis: Axis, figure: str, target: float | None) -> Chart:
        x, y = [waits.servers for waits in stable], [getattr(waits, figure) for waits in stable]
        series = [Series(title, x, y)]
        rules = [Rule("Target", target)] if target else []
        return Chart(title, Axis("Staff on duty", "count", zero=False), axis, series, rules, small=True)

    patients = Axis("Share of patients", "share")
    charts = []
    if problem.waiting_room != 0:
        charts.append(chart("Mean wait", Axis("Minutes"), "wait", problem.mean_wait))
    if problem.within is not None:
        charts.append(chart(f"Seen within {words.minutes(problem.within)}", patients, "share", problem.share))
    else:
        charts.append(chart("Find nobody free", patients, "delayed", problem.delayed))
    if problem.loses_patients and problem.waiting_room != 0:
        charts.append(chart("Turned away or leave unseen", patients, "lost", problem.lost))
    return charts


def _warnings(result: QueueResult) -> list[str]:
    problem, waits, warnings = result.problem, result.waits, list(result.warnings)
    if not problem.staff and not problem.has_target and result.load:
        warnings.append("No target was given. Add one, such as a mean wait, for the staff to meet it.")
    if problem.mean_wait and problem.lost is None and waits.lost > _MANY_LOST:
        warnings.append(
            f"The mean wait is kept down by losing {words.share(waits.lost)} of patients. Add a target for "
            "the share who are lost."
        )
    if not waits.exact:
        if problem.loses_patients:
            reason = "with patience or a waiting room, times are taken as exponential with the same mean"
        elif problem.sd is not None:
            reason = "no exact formula covers times of any shape, and the share is the roughest figure"
        elif problem.priorities:
            reason = "with priorities between cases of different lengths, a case's wait may be out by half"
        else:
            reason = "this mix is too large to solve exactly, so only its mean and spread are used"
        warnings.append(f"These figures are an approximation: {reason}. Confirm with 'wardplan simulate'.")
    if waits.stable and waits.utilisation > 0.95 and not problem.loses_patients and waits.delayed > 0.8:
        warnings.append(
            "So close to full load, a queue takes far longer than a shift to settle, and a small error in "
            "the arrivals or the time changes the wait greatly."
        )
    return warnings


def _assumptions(problem: Queue) -> list[str]:
    if problem.sd is not None:
        times = f"mean {words.minutes(problem.mean_time)}, standard deviation {words.minutes(problem.sd)}"
    elif len(problem.mix) == 1:
        times = f"exponential, with a mean of {words.minutes(problem.mean_time)}"
    else:
        cases = (f"{words.minutes(time)} for {words.share(share)}" for share, time in problem.mix)
        times = f"exponential, with a mean of {words.joined(cases)} of patients"
    order = "by priority, and nobody is interrupted" if problem.priorities else "in order of arrival"
    lines = [
        "Patients arrive by chance (Poisson) at a steady rate, for long enough that the queue settles. "
        "For a rate that changes through the day, use 'wardplan staff'.",
        f"Time with staff: {times}.",
        f"Any of the staff can see any patient. Patients are seen {order}.",
        "The mean wait counts everyone who is let in, including those who do not wait at all.",
    ]
    if problem.waiting_room is not None:
        lines.append(f"At most {problem.waiting_room:,} can wait. Those turned away do not come back.")
    if problem.patience:
        lines.append(
            f"Patience is exponential, mean {words.minutes(problem.patience)}. Those who leave count in the "
            "mean wait until they go, and never count as seen in time."
        )
    return lines
