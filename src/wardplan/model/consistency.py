"""Whether the parts of a department file agree with one another. Each part has checked itself already."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from wardplan import limits
from wardplan.errors import InputError, check_known, quoted
from wardplan.model.goals import named_groups
from wardplan.model.times import within_reach

if TYPE_CHECKING:
    from wardplan.model.department import Department


def check_consistent(department: Department) -> None:
    _check_names(department)
    _check_shares(department)
    for path, source in department.sources():
        if len(path) > 1:
            source.check_for_one_type(path)
    if sum(1 for _ in department.steps()) > limits.STEPS:
        raise InputError("there are too many steps", f"The limit is {limits.STEPS:,}.", path=("patients",))
    _check_people(department)
    _check_slowed_times(department)
    for name, kind in department.patients.items():
        if kind.weight is not None and department.queue != "weighted wait":
            remedy = "Add 'queue: weighted wait', or remove the weights."
            raise InputError("a weight does nothing in this queue", remedy, path=("patients", name, "weight"))
    if len({source.at is None for _, source in department.sources()}) > 1:
        raise InputError(
            "exact arrival times are mixed with rates",
            "Use 'at' for all arrivals or none.",
            path=("patients",),
        )


def _check_names(department: Department) -> None:
    def known(names: Iterable[str | None], among: Collection[str], what: str, *path: str | int) -> None:
        for name in filter(None, names):
            parts = re.split(r" or |, ?|/", name)
            if name not in among and set(parts) <= set(among):
                raise InputError(f"{quoted(name)} is not {what}", f"Write [{', '.join(parts)}].", path=path)
            check_known(name, among, what, *path)

    group = "a group under 'staff'"
    for path, step in department.steps():
        known(step.groups, department.staff, group, *path, "by")
        known([step.room], department.rooms, "a room under 'rooms'", *path, "in")
    known(
        department.while_waiting.by if department.while_waiting else (),
        department.staff,
        group,
        "while_waiting",
        "by",
    )
    for name, kind in department.patients.items():
        by = kind.while_waiting.by if kind.while_waiting else ()
        known(by, department.staff, group, "patients", name, "while_waiting", "by")
    for index, premium in enumerate(department.premium):
        known(premium.staff, department.staff, group, "premium", index, "staff")
    for index, target in enumerate(department.target):
        known(target.patients, department.patients, "a type under 'patients'", "target", index, "patients")
        tasks = department.task_names(target.patients)
        known([target.task], tasks, "a task of these patients", "target", index, "task")
        known([target.staff], department.staff, group, "target", index, "staff")
        held = {step.room for _, step in department.steps() if step.room}
        known([target.room], held, "a room that any step is in", "target", index, "in")
    staffed = dict.fromkeys(step.task for _, step in department.steps() if step.task and step.by)
    known([department.seen], staffed, "a task that staff do", "seen")
    for keys, names in named_groups(department.goals, department.totals, department.doctors):
        known(names, department.staff, group, *keys)


def _check_people(department: Department) -> None:
    for name, group in department.staff.items():
        for key in ("caseload", "handover"):
            if getattr(group, key) is not None and name not in department.following_up:
                raise InputError(
                    f"'{key}' does nothing, as no task of {quoted(name)} has 'same_as'",
                    "Add 'same_as' to the task that they come back for, such as a review; or remove it.",
                    path=("staff", name, key),
                )
        if group.on_duty is not None and name in department.per_person:
            raise department.needs_shifts(name, "staff", name, "on_duty")


def _check_slowed_times(department: Department) -> None:
    for path, step in department.steps():
        speeds = [speed for name in step.by for speed in department.staff[name].speeds]
        if step.time and (factor := max(step.by_hour or [1.0]) / min(speeds, default=1.0)) > 1:
            try:
                within_reach(step.time.scaled(factor))
            except InputError as error:
                cause = f"at its slowest, {factor:g} times as long, {error.cause}"
                raise InputError(cause, error.remedy, path=(*path, "time")) from None


def _check_shares(department: Department) -> None:
    sharing = {name: kind for name, kind in department.patients.items() if kind.arrivals is None}
    if sharing and department.arrivals is None:
        raise InputError("'arrivals' is missing", "Add it, with 24 values in 'by_hour'.", path=("arrivals",))
    if department.arrivals and not sharing and (department.arrivals.at or any(department.arrivals.rates())):
        raise InputError(
            "no type of patient takes a share of these arrivals",
            "Remove them, or give a type a 'share' in place of its own arrivals.",
            path=("arrivals",),
        )
    for name, kind in sharing.items():
        if kind.share is None and len(sharing) > 1:
            raise InputError(
                "this type has no share", "Add one, such as 'share: 40%'.", path=("patients", name)
            )
    total = sum(1.0 if kind.share is None else kind.share for kind in sharing.values())
    if sharing and abs(total - 1) > 0.0011:  # three thirds written as 33.3% pass
        raise InputError(
            f"the shares add up to {total * 100:g}%",
            "Make them add up to 100%.",
            path=("patients", list(sharing)[-1], "share"),
        )
