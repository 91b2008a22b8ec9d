"""Whose patient is whose. A person's `load` counts their patients who have a `same_as` task to come."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.layout import NOBODY


@helper
def person(run: Any, number: int) -> Any:
    return run.people[number & run.rules.ring]


@helper
def on_duty(run: Any, number: int) -> bool:
    """A record is used again once its person has gone."""
    return (person(run, number).number == number) & (not person(run, number).gone)


@helper
def has_patient(run: Any, number: int, patient: int) -> bool:
    found = False
    for at in range(run.first_cases[patient], run.first_cases[patient + 1]):
        found |= (run.cases[at].owner == number) & (run.cases[at].to_come > 0)
    return found


@helper
def _revise(run: Any, case: Any, patient: int, owner: int, to_come: int) -> None:
    before, was_open = case.owner, case.to_come > 0
    case.to_come = 0
    lost, gained = was_open & on_duty(run, before), (to_come > 0) & (owner != NOBODY)
    if run.first_cases[patient + 1] - run.first_cases[patient] > 1:  # a patient counts once
        lost, gained = (
            lost and not has_patient(run, before, patient),
            gained and not has_patient(run, owner, patient),
        )
    person(run, before).load -= lost
    person(run, owner).load += gained
    case.owner, case.to_come = owner, to_come


@helper
def take_on(run: Any, index: int, resuming: bool) -> bool:
    """Whoever starts a job of a case owns it from then on. Returns whether that takes a handover."""
    job, case = run.jobs[index], run.cases[run.case_of[index]]
    following = index != case.first_op
    handed_over = following & (case.owner != job.person)
    _revise(run, case, job.patient, job.person, case.to_come - (following & (not resuming)))
    return handed_over


@branchy
def close_cases(run: Any, patient: int) -> int:
    """For a patient who leaves early. Returns the pools to serve, as their people may have room again."""
    pools = 0
    for at in range(run.first_cases[patient], run.first_cases[patient + 1]):
        case = run.cases[at]
        pools |= 1 << run.steps[run.ops[case.first_op].step].pool
        _revise(run, case, patient, NOBODY, 0)
    return pools
