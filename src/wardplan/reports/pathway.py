"""A department's pathways as a diagram, with the wait at each step where a simulation gives it."""

from collections import defaultdict

from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.reports import words
from wardplan.reports.document import Flow, Route, Stage
from wardplan.simulation.department.outcome import Outcome, Waits

_MOST_ROUTES, _MOST_STEPS = 8, 40


def _who(step: Step) -> str:
    if step.same_as:
        return f"whoever did {step.same_as}"
    parts = [f"{f'{count} × ' * (count > 1)}{' or '.join(groups)}" for groups, count in step.needs]
    return " + ".join(parts)


def _conditions(step: Step) -> list[str]:
    found = [f"for {words.share(step.chance)}"] if step.chance < 1 else []
    found += [f"after {words.joined(step.if_any, 'or')}"] if step.if_any else []
    found += [f"unless {words.joined(step.unless, 'or')}"] if step.unless else []
    if again := step.again:
        found.append(f"{words.share(again.chance)} " + (f"back to {again.task}" if again.task else "repeat"))
    return found


def _mean(waits: Waits | None) -> float | None:
    return waits.wait.estimate if waits and waits.count else None


def _stage(step: Step, outcome: Outcome | None) -> Stage:
    room = [f"in {step.room}"] if step.room else []
    if step.task and step.time:
        lines = [_who(step), ", ".join([words.minutes(step.time.average), *room]), *_conditions(step)]
        wait = _mean(outcome.tasks.get(step.task)) if outcome and (step.by or step.room) else None
        return Stage(step.task, list(filter(None, lines)), wait, staffed=bool(step.by))
    held = outcome.rooms.get(step.room) if outcome and step.room else None
    return Stage(
        ", ".join([*room, *["side by side"] * bool(step.together), *_conditions(step)]),
        wait=_mean(held.waits) if held else None,
        inner=[_stage(inner, outcome) for inner in step.inner[:_MOST_STEPS]],
        side_by_side=bool(step.together),
    )


def pathways(department: Department, outcome: Outcome | None = None) -> Flow:
    """Types of patient with one pathway share a route."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, kind in department.patients.items():
        names[repr(kind.pathway)].append(name)
    shares = department.shares() if len(department.patients) > 1 else {}
    routes, cut = [], len(names) > _MOST_ROUTES
    for alike in list(names.values())[:_MOST_ROUTES]:
        labels = [
            words.patient_type(name) + (f" ({words.share(shares[name])})" if name in shares else "")
            for name in alike
        ]
        steps = department.patients[alike[0]].pathway
        stages = [_stage(step, outcome) for step in steps[:_MOST_STEPS]]
        routes.append(Route(words.joined(words.shortened(labels, 6)), stages))
        cut |= len(steps) > _MOST_STEPS
    note = "Each box has a task's mean time. Grey ones need no staff."
    note += " A wait is the mean over every task of that name; the longest are orange." if outcome else ""
    note += f" Only the first {_MOST_ROUTES} pathways, to {_MOST_STEPS} steps each, are drawn." if cut else ""
    return Flow("The patients' pathways", routes, note)


def pathway_svg(department: Department) -> str:
    from wardplan.reports.render.flow import flow_svg

    return flow_svg(pathways(department))
