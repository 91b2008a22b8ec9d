"""From records and a rota to a calibrated department, its file, and an account of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.files.records.demand import Demand
from wardplan.files.records.observed import Visits, figures, observed
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import comment
from wardplan.model.calibration import Calibration, Milestone, Observed
from wardplan.model.department import Department
from wardplan.planners.basis.ceiling import Ceiling, best_share, ceiling
from wardplan.planners.basis.check import fingerprint
from wardplan.planners.basis.spread import share_range
from wardplan.planners.basis.variants import quick_run
from wardplan.planners.calibrate import ranges, text
from wardplan.planners.calibrate.history import History, by_acuity, read_history
from wardplan.planners.calibrate.result import STANDARDS, Calibrated
from wardplan.planners.calibrate.search import STAGE, Found, search
from wardplan.planners.calibrate.team import Team
from wardplan.planners.calibrate.verdict import judge, rota_warnings
from wardplan.planners.fit.arrivals_text import arrivals_text, opening_hours
from wardplan.planners.fit.delays import rush, time_goes
from wardplan.planners.fit.heading import heading
from wardplan.simulation.settings import Settings, report_progress, stream

_MILESTONES: tuple[Milestone, ...] = ("triaged", "seen", "decided", "admitted", "unseen")
_EASE = 0.25  # the part of the allowed breaches that must be left for waits for staff
_PATIENTS = 300_000


@dataclass(frozen=True)
class Made:
    department: Department
    text: str
    calibration: Calibrated
    warnings: list[str]


def next_target(today: float, most: float) -> float:
    """The next standard above today's share, if staff can reach it with ease; else today's share."""
    within_reach = (share for share in STANDARDS if today < share <= most - _EASE * (1 - share))
    return next(within_reach, max(math.floor(100 * today), 1) / 100)


def _assumed(team: Team, history: History) -> list[str]:
    found, visits = [], history.visits
    if len(team.seen_by) > 1:
        found.append(f"{', '.join(team.seen_by)} all see every kind of patient, equally fast")
    if team.planned in team.rota.wages and (free := [it for it in team.rota if it not in team.rota.wages]):
        found.append(f"{', '.join(free)} cost nothing, as the rota gives no wage")
    if visits.seen is None:
        found.append("how much of a stay is a wait for staff, as the records have no times of being seen")
    if visits.unseen is None:
        found.append("nobody leaves before being seen, as the records do not say who did")
    return found


def _left_out(demand: Demand, history: History, found: Found, team: Team, within: float) -> Observed:
    visits = history.visits.of(found.weeks_judged[history.weeks])
    days, variation = (
        history.days[found.weeks_judged].sum(),
        demand.daily_variation if demand.days_vary else 0,
    )
    seen = observed(visits, within, demand.source(), float(days), variation)
    return seen.model_copy(update={"rota": {group: team.rota[group] for group in team.seen_by}})


def _as_recorded(replays: Sequence[Visits], recorded: Visits) -> Visits:
    """All the replays as one, with only what the records could show."""
    kept = [name for name, values in vars(recorded).items() if values is not None]
    return Visits(**{name: np.concatenate([getattr(run, name) for run in replays]) for name in kept})


def calibrate(
    demand: Demand,
    team: Team,
    *,
    within: float,
    share: float | None,
    warnings: list[str],
    settings: Settings,
) -> Made:
    """`share` is the target for the file, and `warnings` are the doubts about the records that it keeps."""
    demand, ranked = by_acuity(demand)
    history = read_history(demand, ranked, team, settings)
    found = search(
        history, team, within, opening_hours(demand), rush(history.visits.full_stay, within), settings
    )
    judgement, chance = judge(history, found.replays, found.weeks_judged, within), stream(settings, "ranges")
    parameters = ranges.parameters(found.form, found.point, found.others, chance)

    assumed, writer = _assumed(team, history), text.Writer(found.form, found.point, parameters)
    rates = dict(zip(history.types, demand.measured(), strict=True))
    arrivals, parts = arrivals_text(demand, rates, [*warnings, *rota_warnings(history)], assumed)
    model = [*arrivals, "", *writer.staff(), "", *writer.rules(), *writer.patients(parts), ""]
    lines = [*heading(demand, "staff", assumed), *comment(text.KEY), *model]

    def read(*more: str) -> Department:
        return Department.from_data(Source("\n".join([*lines, *more]), demand.records.name).data)

    report_progress(settings, STAGE, 0.95)
    department = read(*text.goal(within, 1.0, given=True))
    today = quick_run(department, department.rota, _PATIENTS, settings).share
    most = ceiling(department, settings) or Ceiling(best_share(department, settings))
    chosen = found.weeks_judged[history.weeks]
    calibration = Calibration(
        verdict=judgement.verdict,
        reasons=judgement.reasons,
        seen_by=team.seen_by,
        recorded=tuple(name for name in _MILESTONES if getattr(history.visits, name) is not None),
        per_day=round(history.per_day, 1) or 0.1,
        fingerprint=fingerprint(department),
        observed=_left_out(demand, history, found, team, within),
        predicted=figures(_as_recorded([run.of(chosen) for run in found.replays], history.visits), within),
        alternatives=ranges.alternatives(found.form, found.point, found.others, found.slope, chance),
    )
    target = next_target(today.estimate, most.share) if share is None else share
    lines += [*text.goal(within, target, given=share is not None), "", *text.evidence(calibration), ""]
    department = read()
    result = Calibrated(
        judgement=judgement,
        observed=calibration.observed,
        predicted=calibration.predicted,
        weeks=len(history.days),
        weeks_left_out=int(history.left_out.sum()),
        seen_by=team.seen_by,
        per_person=found.form.personal,
        parameters=parameters,
        share=today.estimate,
        share_range=None
        if judgement.verdict == "not close"
        else share_range(department, department.rota, today, settings),
        ceiling=most,
        time_goes=time_goes(found.replays[0], within),
        notes=history.notes,
    )
    report_progress(settings, STAGE, 1.0)
    return Made(department, "\n".join(lines), result, rota_warnings(history))
