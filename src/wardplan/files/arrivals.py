"""A department's arrivals, taken from an export."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from wardplan.errors import InputError, KeyPath, quoted, suggest
from wardplan.files.forecast import ForecastDemand, history_of, latest_year, looking_ahead
from wardplan.files.observed import with_observed
from wardplan.files.records.demand import Demand, measure_demand
from wardplan.files.records.read import read_records
from wardplan.model.arrivals import INTERVALS, Arrivals, LatestYear
from wardplan.model.department import Department
from wardplan.model.reading import Reading

_FINE, _ENOUGH_IN_A_SLOT = 15, 100


def _read(path: str | PathLike[str], reading: Reading, name: str | None) -> Demand:
    records = read_records(path, reading, name, arrivals_only=True)
    if records.step >= 1440:
        raise InputError(
            "the arrivals have dates but no times of day",
            "Name both columns, as in --arrived DATE+TIME, or export the times too.",
            file=records.name,
        )
    return looking_ahead(measure_demand(records, reading))


def _finest(demand: Demand) -> int:
    """The interval of a table of counts. Visits give quarters of an hour if each holds enough of them."""
    every = max(_FINE, demand.records.step)
    if every not in INTERVALS or demand.records.step in (10, 20):
        every = min(demand.records.step, 60) if demand.records.step in INTERVALS else 60
    busy = demand.hourly.sum() / max(demand.measured().any(axis=0).sum(), 1) * every / 60
    return every if busy >= _ENOUGH_IN_A_SLOT or demand.records.counts is not None else 60


def _rates(demand: Demand, every: int, kind: int | None = None) -> dict[str, Any]:
    """The keys of `Arrivals` that hold an export's rates. A `kind` of -1 is a type that never comes."""
    by_type = demand.rates(every)
    rates = by_type.sum(axis=0) if kind is None else by_type[kind] * (kind >= 0)
    if every == 60:
        return {"by_hour": rates.tolist()}
    return {"every": f"{every} min", "counts": (rates * every / 60).tolist()}


def _about(demand: Demand) -> dict[str, Any]:
    """The other keys that an export settles."""
    variation = demand.daily_variation if demand.days_vary else None
    growth = f", scaled by {demand.reading.growth:+.1%}" if demand.reading.growth else ""
    records: dict[str, Any] = {
        "source": demand.source() + growth,
        "daily_variation": None if variation is None else min(variation, 1.0),
        "warnings": demand.warnings(),
    }
    if isinstance(demand, ForecastDemand):
        # The records' own daily variation holds their trend and season, which the forecast plans for apart.
        return demand.keys | {"records": records | {"history": history_of(demand), "daily_variation": None}}
    return {"records": records}


def _checked(keys: dict[str, Any], demand: Demand, latest: LatestYear | None = None) -> Arrivals:
    try:
        found = Arrivals.from_data(keys)
    except InputError as error:
        raise InputError(error.cause, error.remedy, file=demand.records.name) from None
    if latest and found.records:
        return found.model_copy(update={"records": found.records.with_latest(latest)})
    return found


def _replaced(department: Department, shared: Arrivals | None, own: dict[str, dict[str, Any]]) -> Department:
    return department.with_types(own).model_copy(update={"arrivals": shared})


def _daily_volumes(department: Department) -> dict[str, float]:
    """Each type's arrivals as the file has them. Exact times count as one day's."""
    if not department.exact_arrivals:
        return department.arrivals_a_day()
    shares, sources = department.shares(), dict(department.sources())
    return {
        name: len((kind.arrivals or sources["arrivals",]).at or ()) * shares.get(name, 1.0)
        for name, kind in department.patients.items()
    }


def match_types(department: Department, recorded: tuple[str, ...], file: str) -> list[str]:
    """The department's name for each type of patient in an export."""
    known = {name.casefold(): name for name in department.patients}
    for name in recorded:
        if name.casefold() not in known:
            raise InputError(
                f"the department has no type of patient called {quoted(name)}",
                f"{suggest(name, department.patients)} Or leave out --type, to use the department's shares.",
                file=file,
            )
    return [known[name.casefold()] for name in recorded]


def with_arrivals(
    department: Department,
    export: str | PathLike[str],
    *,
    reading: Reading | None = None,
    every: int | None = 60,
    name: str | None = None,
) -> Department:
    """The department with an export's arrival rates and volume in place of its own.

    With a year of records they are a forecast for the next 13 weeks, unless `for` in `reading` differs.
    The mix of patients stays, unless `reading.type` names a column that holds the department's types.
    `every` is the minutes for which each rate holds; `None` takes quarter hours where the records bear it.
    `name` is what messages call the export.
    """
    if every is not None and every not in INTERVALS:
        raise InputError("this interval cannot be used", "Use 5, 10, 15, 20, 30 or 60.", path=("every",))
    demand = _read(export, reading or Reading(), name)
    department = with_observed(department, export, reading, name)
    every, volumes = every or _finest(demand), _daily_volumes(department)
    about: dict[str, Any] = {
        "daily_variation": max(source.daily_variation for _, source in department.sources())
    }
    about |= _about(demand)
    if demand.records.type_names:
        return _with_own_arrivals(department, demand, every, about)
    keys, total, latest = _rates(demand, every) | about, sum(volumes.values()), latest_year(demand)
    if not demand.volume_known:
        keys["per_day"] = total * (1 + demand.reading.growth)
        keys["records"]["warnings"].append(f"The department's own volume is kept: {total:,.1f} a day.")
    if not any(kind.arrivals for kind in department.patients.values()):
        return _replaced(department, _checked(keys, demand, latest), {})
    shares = {kind: volume / total if total else 1 / len(volumes) for kind, volume in volumes.items()}
    mix: dict[str, Any] = {kind: {"share": share, "arrivals": None} for kind, share in shares.items()}
    return _replaced(department, _checked(keys, demand, latest), mix)


def _with_own_arrivals(
    department: Department, demand: Demand, every: int, about: dict[str, Any]
) -> Department:
    names = match_types(department, demand.records.type_names, demand.records.name)
    if not demand.volume_known:
        raise InputError("shifted dates give no volume", "Add --per-year.", file=demand.records.name)
    shared, latest = None, latest_year(demand, names)
    if isinstance(demand, ForecastDemand):  # all types have their busy days together
        shared, about = _checked({"per_day": 0} | about, demand, latest), {}
    kinds = {kind: at for at, kind in enumerate(names)}
    own = {kind: _rates(demand, every, kinds.get(kind, -1)) | about for kind in department.patients}
    changes = {
        kind: {"share": None, "arrivals": _checked(keys, demand, latest)} for kind, keys in own.items()
    }
    return _replaced(department, shared, changes)


def _as_keys(text: str) -> str:
    """A message that names flags, for someone who writes keys in a file."""
    return re.sub(r"--([a-z][-a-z]+)", lambda flag: f"reading.{flag[1].replace('-', '_')}", text)


def _demand_of(source: Arrivals, folder: Path, path: KeyPath) -> Demand:
    assert source.file is not None
    if source.by_hour is not None or source.counts is not None:
        raise InputError(
            "the rates are given, and a file to take them from", "Keep one.", path=(*path, "file")
        )
    reading = source.reading or Reading()
    if source.volume and reading.ahead:
        raise InputError(
            "a forecast sets the volume itself, but one is given too",
            "Keep one of them.",
            path=(*path, "reading", "for"),
        )
    reading = reading.revised({"for": reading.period or "records"})
    if source.volume:
        reading = reading.revised({"per_year": source.volume * 365})
    try:
        demand = _read(folder / source.file, reading, None)
        if not demand.volume_known:
            raise InputError(
                "the dates seem to have been shifted for privacy, so they give only the shape of the day",
                "Add 'per_year' beside 'file'.",
                file=demand.records.name,
            )
    except InputError as error:
        error.remedy, error.place = _as_keys(error.remedy), _as_keys(error.place)
        error.path = (*path, "reading", "for") if error.path == ("for",) else error.path
        raise
    return demand


def _given_and_measured(source: Arrivals, demand: Demand) -> tuple[int, dict[str, Any]]:
    """The interval of the rates, and every key but the rates."""
    keys = _about(demand)
    keys["records"]["warnings"] = list(map(_as_keys, keys["records"]["warnings"]))
    given = {key: value for key, value in source.to_data().items() if key != "every"}
    for key in {"per_day", "per_year"} & set(given):
        given[key] *= 1 + demand.reading.growth
    # What the user says of the days stands before what was measured.
    keys |= {key: given[key] for key in ("daily_variation", "runs", "within_day_variation") if key in given}
    return int(source.every or (60 if demand.records.counts is None else _finest(demand))), given | keys


def _own_type(demand: Demand, name: str) -> int | None:
    """Where `reading.type` is given under one type of patient, that type's place in the export."""
    recorded = [one.casefold() for one in demand.records.type_names]
    if recorded and name.casefold() not in recorded:
        raise InputError(
            f"the export has no type of patient called {quoted(name)}",
            f"{suggest(name, demand.records.type_names)} Or choose its rows with reading.where.",
            path=("patients", name, "arrivals", "reading", "type"),
        )
    return recorded.index(name.casefold()) if recorded else None


def _shared_by_type(department: Department, demand: Demand, every: int, keys: dict[str, Any]) -> Department:
    place = ("arrivals", "reading", "type")
    for name in (name for name, kind in department.patients.items() if kind.arrivals):
        raise InputError(
            f"this gives every type its arrivals, but {quoted(name)} has its own", "Keep one.", path=place
        )
    try:
        shape = {key: value for key, value in keys.items() if key not in ("per_day", "per_year")}
        return _with_own_arrivals(department, demand, every, shape)
    except InputError as error:
        raise InputError(error.cause, _as_keys(error.remedy), path=place) from None


def read_named_files(department: Department, folder: Path) -> Department:
    """The department with every `arrivals.file` read. A volume beside it rescales the export's shape."""
    read = dict(department.sources())
    for path, source in department.sources():
        if source.file is None or source.records is not None:
            continue
        demand = _demand_of(source, folder, path)
        every, keys = _given_and_measured(source, demand)
        if len(path) > 1:
            read[path] = _checked(keys | _rates(demand, every, _own_type(demand, str(path[1]))), demand)
            continue
        department = with_observed(department, folder / source.file, source.reading)
        if demand.records.type_names:
            return _shared_by_type(department, demand, every, keys)
        read[path] = _checked(keys | _rates(demand, every), demand, latest_year(demand))
    own = {str(path[1]): {"arrivals": source} for path, source in read.items() if len(path) > 1}
    return _replaced(department, read.get(("arrivals",)), own)
