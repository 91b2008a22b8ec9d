"""The course of one calibration: fit two forms, keep the better on the weeks left out, and finish on all."""

from dataclasses import dataclass

import numpy as np

from wardplan.files.records.observed import Visits
from wardplan.planners.calibrate.form import Form
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.measured import measure
from wardplan.planners.calibrate.replay import Replayer
from wardplan.planners.calibrate.solve import Solver, State
from wardplan.planners.calibrate.summaries import Summaries, Sums
from wardplan.planners.calibrate.team import Team
from wardplan.planners.fit.delays import Rush
from wardplan.simulation.settings import Settings, in_threads, within_stage
from wardplan.theory.arrays import Flags, Floats

STAGE = "Calibrating"
_SHORT_STEP = 0.5


@dataclass(frozen=True)
class Work:
    """How hard to try. A round takes one run for each unknown, and three more."""

    plain_rounds: int = 3
    personal_rounds: int = 5
    runs: int = 6
    """For each judgement, and each last step."""
    last_steps: int = 2
    other_fits: int = 300


WORK = Work()


@dataclass(frozen=True, eq=False)
class Found:
    form: Form
    point: Floats
    weeks_judged: Flags
    replays: list[Visits]
    """By the model as it was before it saw those weeks."""
    others: Floats
    """Steps from the point to others that fit about as well."""
    slope: Floats
    """Of the share in time, on each unknown."""


def search(
    history: History, team: Team, within: float, opening: str | None, rush: Rush | None, settings: Settings
) -> Found:
    replayer, summaries, every = (
        Replayer(settings),
        Summaries(history, within),
        np.ones(len(history.days), bool),
    )
    fitted, judged = ~history.left_out, history.left_out if history.left_out.any() else every
    measured = measure(history, fitted, opening, rush)

    def simulate(form: Form, point: Floats, draw: int) -> Sums:
        return summaries.of(replayer.visits(form, point, draw))

    def fit(start: dict[str, float], rounds: int, stage: tuple[float, float]) -> tuple[Solver, State]:
        form = Form(history, team, measured, personal=bool(start))
        solver = Solver(form, summaries, simulate, within_stage(settings, STAGE, *stage), rounds)
        point = solver.levelled(form.changed(form.centres, start), fitted)
        return solver, solver.at(solver.descend(point, fitted), WORK.runs)

    plain = fit({}, WORK.plain_rounds, (0.0, 0.25))
    start = dict(zip(plain[0].form.names, plain[1].point, strict=True))
    personal = fit(start, WORK.personal_rounds, (0.25, 0.85))
    errors = np.hypot(*(solver.errors(state, judged) for solver, state in (plain, personal))) / 2**0.5
    solver, state = min(plain, personal, key=lambda pair: pair[0].misfit(pair[1], judged, errors))

    form, point = solver.form, solver.settle(state, fitted, _SHORT_STEP)
    last = within_stage(settings, STAGE, 0.85, 0.9)
    draws = range(1_000_000, 1_000_000 + WORK.runs)
    replays = list(in_threads(lambda draw: replayer.visits(form, point, draw, triaged=True), draws, last, ""))
    solver.settings = within_stage(settings, STAGE, 0.9, 0.9)
    solver.form = form.remeasured(measure(history, every, opening, rush))
    final = point
    for done in range(WORK.last_steps):
        final = solver.settle(state := solver.at(final, WORK.runs * 2**done), every, _SHORT_STEP / 2**done)
    others = solver.others(state, every, WORK.other_fits)
    return Found(solver.form, final, judged, replays, others, solver.slope_of("share"))
