"""What a report says of the staff in a department file: how they work, and rules that may not do as meant."""

from collections.abc import Iterator

from wardplan.model.department import Department
from wardplan.model.pathway import Step, walk
from wardplan.model.staff import StaffGroup
from wardplan.reports import words

_ENDS = {"finish": "work in hand is finished as overtime", "hand over": "work in hand is handed over"}


def team_text(step: Step) -> str:
    """`doctor or nurse`, or for a mixed team `doctor with 2 × nurse`."""
    helpers = [name if count == 1 else f"{count} × {name}" for name, count in (step.helpers or {}).items()]
    return words.joined(step.by, "or") + (f" with {words.joined(helpers)}" if helpers else "")


def assumptions(department: Department) -> list[str]:
    staff, per_person = department.staff, department.per_person
    unbroken = [name for name, group in staff.items() if not group.breaks]

    def which(names: list[str]) -> str:
        return "" if len(names) == len(staff) else f" ({words.joined(names)})"

    found = []
    if unbroken or not staff:
        everyone = f"Everyone on duty{which(unbroken)}"
        found.append(f"{everyone} is free for patients: breaks and other duties are not taken out.")
    for rule, text in _ENDS.items():
        if names := [
            name for name, it in staff.items() if it.at_shift_end == rule and name not in per_person
        ]:
            found.append(f"When the number on duty falls, {text}{which(names)}.")
    found += [" ".join(_person_by_person(department, name, staff[name])) for name in per_person]
    for name, group in staff.items():
        if outage := group.interruptions:
            found.append(
                f"Each {name} is interrupted once in {words.minutes(outage.every)} of work "
                f"({words.time(outage.time)}), which makes tasks {words.share(outage.stretch - 1)} longer."
            )
    if department.open:
        found.append(
            f"It is open {department.open}. Each day starts empty, and those on duty at closing stay until "
            "all have left."
        )
    return found


def _person_by_person(department: Department, name: str, group: StaffGroup) -> Iterator[str]:
    yield f"Each {name} works their own shift, and at its end {_ENDS[group.at_shift_end]}."
    if own := [str(step.task) for _, step in department.steps() if step.same_as and name in step.by]:
        extra = f", which takes {words.minutes(group.handover)} more" if group.handover else ""
        yield f"They come back to their own patients for {words.joined(dict.fromkeys(own))}, before new ones."
        yield f"Once they have gone, a colleague takes over{extra}."
    if group.caseload:
        yield f"They take nobody new with {words.plural(group.caseload, 'patient')} to come back to."
    if group.last_new:
        yield f"They take nobody new in their last {words.minutes(group.last_new)}."
    if breaks := group.breaks:
        kind = "a paid" if breaks.paid else "an unpaid"
        yield (
            f"In a shift of over {words.minutes(breaks.after)} they take {kind} break of "
            f"{words.minutes(breaks.time)}, once free after mid-shift."
        )
    speeds = words.joined(f"{speed:.0%}" for speed in group.speeds)
    if len(group.speeds) > 1:
        yield f"Hour by hour of the shift, their speed is {speeds}."
    elif group.speeds[0] != 1:
        yield f"They work at {speeds} of the speed that the task times assume."


def warnings(department: Department) -> Iterator[str]:
    ranks = {(kind.priority, kind.weight or 1.0) for kind in department.patients.values()}
    if len({weight for _, weight in ranks}) > 1 and len(ranks) == len({priority for priority, _ in ranks}):
        yield (
            "The weights change nothing: they order patients of equal priority, and the types that differ in "
            "weight also differ in priority. Remove 'priority' where the weights should decide."
        )
    yield from caseload_locks(department)


def caseload_locks(department: Department) -> Iterator[str]:
    for name, group in department.staff.items():
        for room in _locking_rooms(department, name) if group.caseload else ():
            yield (
                f"The caseload of {name} and the rooms can lock: new patients may hold every {room} while "
                f"each {name} is full with patients who wait for one. Only the next shift frees them. Keep "
                f"patients in their {room} until the 'same_as' task, or raise 'caseload'."
            )


def _locking_rooms(department: Department, group: str) -> list[str]:
    """Rooms in which new patients wait for a group, and which its own must enter to see it again."""
    held, entered = set(), set()
    for kind in department.patients.values():
        steps = [step for _, step in walk(kind.pathway)]
        for at, step in enumerate(steps):
            if any(group in inner.groups and not inner.same_as for _, inner in walk([step])):
                held.add(step.room)
            if step.same_as and group in step.by:
                first = max(before for before in range(at) if steps[before].task == step.same_as)
                entered |= {between.room for between in steps[first + 1 : at + 1]}
    return [room for room in department.rooms if room in held & entered]
