"""Small departments, written briefly."""

from wardplan.model.department import Department


def task(name, by, time, **keys):
    """A number is a fixed time in minutes."""
    time = {"fixed": f"{time} min"} if isinstance(time, int | float) else time
    return {"task": name, "time": time, **({"by": by} if by else {}), **keys}


def at(*minutes):
    return {"at": [f"{minute} min" for minute in minutes]}


def an_hour(rate):
    return {"by_hour": [rate] * 24}


def levels(*first_hours):
    """The last level holds for the rest of the day."""
    return [*first_hours, *[first_hours[-1]] * (24 - len(first_hours))]


def department(arrivals, staff, *pathway, patient=None, **keys):
    """One type of patient, unless `patients` is given. A group is its keys, or just its `on_duty`."""
    groups = {name: group if isinstance(group, dict) else {"on_duty": group} for name, group in staff.items()}
    data = {
        "arrivals": arrivals,
        "staff": groups,
        "patients": {"all": {"pathway": pathway, **(patient or {})}},
    }
    return Department.from_data(data | keys)


def kind(arrivals, *pathway, **keys):
    return {"arrivals": arrivals, "pathway": pathway, **keys}


def shift(start, hours, count=1):
    return {"start": start, "hours": hours, "count": count}
