"""What do my records say about arrivals, stays and pathways?"""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, quoted, under
from wardplan.files.department import edited_text
from wardplan.files.forecast import looking_ahead
from wardplan.files.records.demand import Demand, measure_demand
from wardplan.files.records.observed import recorded_visits
from wardplan.files.records.read import read_records
from wardplan.files.records.records import Records, day_of
from wardplan.files.rota import read_rota
from wardplan.files.yaml_source import Source
from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.reading import Reading
from wardplan.model.rota import Rota, group_key
from wardplan.model.units import parse_duration, parse_share
from wardplan.model.ward import Ward
from wardplan.planners.basis import grounds
from wardplan.planners.calibrate.team import Team
from wardplan.planners.fit import measure
from wardplan.planners.fit.delays import rush, time_goes
from wardplan.planners.fit.department_file import department_text
from wardplan.planners.fit.log import study_log
from wardplan.planners.fit.measure import EVERYONE, OTHERS
from wardplan.planners.fit.occupancy import observed_occupancy, predicted_occupancy
from wardplan.planners.fit.result import Calendar, Fit, Occupancy, Stays, TimeFit
from wardplan.planners.fit.times import fit_time
from wardplan.planners.fit.ward_file import ward_text
from wardplan.simulation.settings import DEFAULT, Settings, report_progress
from wardplan.theory.arrays import Floats

__all__ = ["Fit", "fit"]


_OWN_STAY = 10  # a type with fewer stays takes those of everybody
_MOVED = 0.02
_NOTHING_MORE: dict[str, Any] = {"tasks": (), "routes": (), "stay_fits": {}, "occupancy": None}


def fit(
    export: str | PathLike[str],
    *,
    rota: Rota | str | PathLike[str] | None = None,
    seen_by: str | Sequence[str] | None = None,
    reading: Reading | None = None,
    model: Literal["auto", "department", "ward"] = "auto",
    within: float | str = 240.0,
    share: float | str | None = None,
    name: str | None = None,
    settings: Settings = DEFAULT,
) -> Fit:
    """Measure an export of visits, hourly counts or tasks, and make a model from it.

    With the `rota` that was worked, the model is calibrated to behave as the records did; `seen_by` names
    the groups who see patients, where their names leave doubt. `reading` names columns and chooses rows. The
    `model` is a ward if stays last days, unless told otherwise. The target is a `share` of stays `within`
    some minutes, and `name` is what reports call the export. Arrivals are forecast as in `with_arrivals`.
    """
    with under("within"):
        within = parse_duration(within) if isinstance(within, str) else within
    with under("share"):
        share = parse_share(share) if isinstance(share, str) else share
    _check(model, within, share, rota is not None, seen_by)
    reading = reading or Reading()
    if rota is not None and not isinstance(rota, Rota):
        rota = read_rota(rota, dates=reading.dates)
    report_progress(settings, "Reading the records", 0.0)
    demand = measure_demand(read_records(export, reading, name, milestones=model != "ward"), reading)
    report_progress(settings, "Reading the records", 0.7)
    if demand.records.whole_days:
        model = "ward" if model == "auto" and measure.are_admissions(demand.records) else model
        demand = demand if model == "ward" else measure.without_stays(demand)
    records, calendar = demand.records, measure.calendar(demand)
    everyone, types = measure.groups(demand, within)
    if model == "auto":
        lasts_days = everyone.stay and everyone.stay.mean >= 1440 and everyone.stay.median >= 720
        model = "ward" if lasts_days and records.kind == "visits" else "department"
    if model == "ward" and reading.ahead:
        raise InputError("a ward's admissions are not forecast", "Use --from or --growth.", path=("for",))
    planned = demand if model == "ward" else looking_ahead(demand)
    doubts = demand.warnings() + (_trend_warnings(calendar, reading) if planned is demand else [])
    if model == "ward" and (rota is not None or share):
        raise InputError(
            "these stays last days, so they make a ward, which has no rota or target share",
            "Leave those out, or add --model department.",
            file=records.name,
        )
    visits = recorded_visits(demand) if model == "department" else None
    visits = visits and visits.of(records.chosen)
    hurried = rush(visits.full_stay, within) if visits else None
    doubts += [str(hurried)] if hurried else []
    logged = rota is not None and not seen_by and _names_the_logged_staff(rota, records)
    team = None if rota is None or logged else Team.of(rota, seen_by)
    try:
        if team:
            parts = _calibrated(planned, team, within, share, doubts, settings)
        else:
            parts = _ward(demand) if model == "ward" else _department(planned, within, share, doubts)
        if rota is not None and logged:
            parts |= _on_rota(parts["problem"], parts["file_text"], rota, settings)
    except InputError as error:
        raise InputError(error.cause, error.remedy, file=records.name) from None
    first, last = (day_of(end(records.arrived[records.chosen]) // 1440) for end in (np.min, np.max))
    return Fit(
        name=records.short_name,
        kind=records.kind,
        columns=records.columns,
        period=(first, last) if demand.dated else None,
        days=float(demand.coverage.exposure.sum() / DAY),
        everyone=everyone,
        types=types,
        weekly=demand.cycle == WEEK,
        weekdays_differ=measure.varies_by_weekday(demand),
        timed=records.step < 1440,
        volume_known=demand.volume_known,
        growth=reading.growth,
        daily_variation=demand.daily_variation,
        days_vary=demand.days_vary,
        calendar=calendar,
        gaps=demand.coverage.gaps,
        within=within,
        stay_by_hour=measure.stays_by_hour(demand, within),
        unusable=tuple(records.account.unusable),
        notes=tuple(records.account.notes),
        warnings=(*doubts, *_stay_warnings(demand, everyone.stay), *parts.pop("warnings", ())),
        share=share,
        time_goes=time_goes(visits, within) if visits else (),
        rush=hurried,
        **_NOTHING_MORE | parts,
    )


def _check(model: str, within: float, share: float | None, has_rota: bool, seen_by: object) -> None:
    if model not in ("auto", "department", "ward"):
        raise InputError(
            f"{quoted(model)} is not a kind of model", "Use department or ward.", path=("model",)
        )
    if not 0 < within <= limits.MINUTES:
        raise InputError("the target stay is out of range", "Use a time such as 4 h.", path=("within",))
    if share is not None and not 0 < share <= 1:
        raise InputError("the target share is out of range", "Use a share such as 82%.", path=("share",))
    if seen_by and not has_rota:
        raise InputError("this names groups of a rota, but none is given", "Add --rota.", path=("seen_by",))
    if model == "ward" and (has_rota or share):
        raise InputError("a ward has no rota or target share", "Leave those out.", path=("model",))


def _trend_warnings(calendar: Calendar, reading: Reading) -> list[str]:
    if calendar.latest_year is None or abs(calendar.latest_year - 1) < _MOVED or reading.per_year:
        return []
    change = calendar.latest_year - 1
    return [
        f"The last twelve months were {abs(change):.1%} {'busier' if change > 0 else 'quieter'} than the "
        "whole period, whose average the rates are. To plan for today, use --from or --growth."
    ]


def _stay_warnings(demand: Demand, stays: Stays | None) -> list[str]:
    records = demand.records
    if records.stays is None:
        return []
    known = records.stays[records.chosen & ~np.isnan(records.stays)]
    found = []
    if (missing := 1 - len(known) / records.chosen.sum()) > 0.02:
        found.append(
            f"{missing:.0%} of the visits have no usable stay. Stays that are still open tend to be long "
            "ones, so the true figures may be worse."
        )
    extreme = known[known > 20 * stays.percentile_95] if stays and stays.percentile_95 else known[:0]
    if extreme.sum() > 0.05 * known.sum():
        found.append(
            f"{extreme.sum() / known.sum():.0%} of all the time stayed comes from {len(extreme):,} extremely "
            "long stays, which may be slips in the dates. The median is not affected."
        )
    return found


def _model_types(demand: Demand) -> tuple[list[str], dict[str, Floats]]:
    """The model's name for each recorded type, and the rates of each. The rarest of many become one."""
    records, rates = demand.records, demand.measured()
    counts = np.bincount(records.types, records.weights, len(rates))
    ranks = np.argsort(np.argsort(-counts, kind="stable"))
    kept = limits.WARD_PATIENT_TYPES - (np.count_nonzero(counts) > limits.WARD_PATIENT_TYPES)
    names = [
        name if rank < kept else OTHERS
        for name, rank in zip(records.type_names or [EVERYONE], ranks, strict=True)
    ]
    types: dict[str, Floats] = {}
    for name, count, own in zip(names, counts, rates, strict=True):
        if count or not counts.any():
            types[name] = types.get(name, 0.0) + own
    return names, types


def _calibrated(
    demand: Demand, team: Team, within: float, share: float | None, doubts: list[str], settings: Settings
) -> dict[str, Any]:
    from wardplan.planners.calibrate.department import calibrate  # the simulator is slow to import

    made = calibrate(demand, team, within=within, share=share, warnings=doubts, settings=settings)
    return {
        "problem": made.department,
        "file_text": made.text,
        "calibration": made.calibration,
        "warnings": made.warnings,
    }


def _names_the_logged_staff(rota: Rota, records: Records) -> bool:
    """If so, the log's measured task times are kept, and are checked on the rota and not fitted to it."""
    logged = () if records.events is None else records.events["staff"].drop_nulls().unique().to_list()
    return bool(logged) and set(map(group_key, rota)) <= {group_key(str(name)) for name in logged}


def _on_rota(department: Department, text: str, rota: Rota, settings: Settings) -> dict[str, Any]:
    changed = department.with_rota(rota)
    found = grounds(changed, settings=settings)
    return {"problem": changed, "file_text": edited_text(text, department, changed), "grounds": found}


def _department(demand: Demand, within: float, share: float | None, doubts: list[str]) -> dict[str, Any]:
    names, types = _model_types(demand)
    log = study_log(demand.records, names) if demand.records.events is not None else None
    text = department_text(demand, types, log, within, share, doubts)
    return {
        "problem": Department.from_data(Source(text, demand.records.name).data),
        "file_text": text,
        "tasks": tuple(log.tasks) if log else (),
        "routes": tuple(log.routes) if log else (),
        "warnings": log.warnings if log else (),
    }


def _ward(demand: Demand) -> dict[str, Any]:
    records = demand.records
    if records.stays is None or not (known := records.chosen & ~np.isnan(records.stays)).any():
        raise InputError(
            "a ward needs lengths of stay", "Name the column of discharges with --left, or use --stay."
        )
    names, types = _model_types(demand)
    fits: dict[str, TimeFit] = {}
    stays = {}
    for name in types:
        own = records.stays[known & np.isin(records.types, np.flatnonzero(np.array(names) == name))]
        usable = len(own) >= _OWN_STAY and own.mean() >= 1
        fits[name], stays[name] = fit_time(own if usable else records.stays[known])
    observed = observed_occupancy(demand)
    text = ward_text(demand, types, stays, None if observed is None else len(observed) - 1)
    ward = Ward.from_data(Source(text, records.name).data)
    occupancy = None
    if observed is not None:  # predicted for the demand that was recorded, before any growth
        unscaled = {
            name: kind.model_copy(update={"per_day": kind.per_day / demand.scale})
            for name, kind in ward.patients.items()
        }
        predicted = predicted_occupancy(ward.model_copy(update={"patients": unscaled}))
        occupancy = Occupancy(tuple(observed.tolist()), tuple(predicted.tolist()))
    return {
        "problem": ward,
        "file_text": text,
        "stay_fits": fits,
        "occupancy": occupancy,
    }
