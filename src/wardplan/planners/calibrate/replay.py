"""The recorded arrivals, run through a model on the rota that was worked."""

import numpy as np

from wardplan.files.records.observed import Visits
from wardplan.model.calibration import BED_WAIT
from wardplan.planners.calibrate.form import TRIAGE, Form
from wardplan.simulation.department import kernel
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.schedule import Schedule
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.settings import Settings
from wardplan.theory.arrays import Floats


def _moment(run: Runner, task: str, moment: str) -> Floats:
    """When each patient's task started or ended, in minutes since they came. NaN if they did not have it."""
    ops, found = run.trace.ops, np.full(len(run.left), np.nan)
    steps = np.array([name == task for name in run.network.step_names])
    done = np.flatnonzero(steps[ops["step"]] & (run.states[: len(ops)] == kernel.DONE))
    found[ops["patient"][done]] = run.jobs[moment][done]
    return (found - run.trace.patients["arrival"]) / kernel.MINUTE


class Replayer:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._schedules: dict[bool, Schedule] = {}

    def visits(self, form: Form, point: Floats, draw: int, *, triaged: bool = False) -> Visits:
        """The same `draw` gives the same patients, whatever the point."""
        history, team = form.history, form.team
        simulator = Simulator(form.department(point), self._settings)
        if form.personal not in self._schedules:
            staffing = {group: team.rota[group] for group in team.seen_by}
            self._schedules[form.personal] = simulator.schedule(staffing, worked=history.worked)
        run = simulator.replay(self._schedules[form.personal], history.visits.arrived, history.kinds, draw)
        came, seen = run.trace.patients["arrival"], run.seen()
        stay, decided = (run.left - came) / kernel.MINUTE, _moment(run, BED_WAIT, "started")
        return Visits(
            arrived=history.visits.arrived,
            stay=stay,
            triaged=_moment(run, TRIAGE, "ended") if triaged else None,
            seen=np.where(seen < 0, np.nan, (seen - came) / kernel.MINUTE),
            decided=np.minimum(decided, stay),
            admitted=~np.isnan(decided),
            unseen=run.fates == kernel.GAVE_UP,
        )
