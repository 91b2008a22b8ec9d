"""Judge lists of appointments on sessions that the search never saw."""

from collections.abc import Sequence

import numpy as np

from wardplan.model.clinic import Clinic
from wardplan.planners.clinic.booking import sessions_for
from wardplan.planners.clinic.result import Schedule
from wardplan.simulation import estimate
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.session import Sessions, draw_sessions, run_sessions
from wardplan.simulation.settings import Settings, in_threads
from wardplan.theory.arrays import Floats

_BLOCKS = 25
_CONSULTATIONS = 60_000  # in a block


def judge(clinic: Clinic, lists: Sequence[Floats], settings: Settings, effort: float = 1.0) -> list[Schedule]:
    """Lists of one length, all on the same sessions."""
    patients = len(lists[0])
    count = sessions_for(clinic, patients, _CONSULTATIONS * effort)

    def block(index: int) -> list[dict[str, Floats]]:
        sessions = draw_sessions(clinic, patients, count, settings, "check", index)
        return [_totals(clinic, sessions, times) for times in lists]

    by_list = zip(*in_threads(block, range(_BLOCKS), settings, "Confirming on new sessions"), strict=True)
    return [_schedule(clinic, times, blocks, count) for times, blocks in zip(lists, by_list, strict=True)]


def _totals(clinic: Clinic, sessions: Sessions, times: Floats) -> dict[str, Floats]:
    outcome = run_sessions(sessions, times, clinic.session.length)
    by_session = {
        "came": sessions.came,
        "waits": outcome.waits,
        "long": outcome.long_waits,
        "idle": outcome.idle,
        "overtime": outcome.overtime,
        "ran over": outcome.overtime > 0,
        "finish": outcome.finish,
    }
    return {name: values.sum(axis=-1) for name, values in by_session.items()}


def _schedule(clinic: Clinic, times: Floats, blocks: Sequence[dict[str, Floats]], count: int) -> Schedule:
    total = {name: np.array([block[name] for block in blocks]) for name in blocks[0]}
    waited, came, rates = total["waits"].sum(axis=1), total["came"].sum(axis=1), clinic.rates
    cost = (rates.waiting * waited + rates.idle * total["idle"] + rates.overtime * total["overtime"]) / 60
    return Schedule(
        appointments=tuple(times.tolist()),
        wait=_mean(waited, came),
        wait_by_place=tuple(map(_mean, total["waits"].T, total["came"].T)),
        long_wait=estimate.share(total["long"], came),
        idle=_mean(total["idle"], count),
        overtime=_mean(total["overtime"], count),
        overtime_chance=estimate.share(total["ran over"], np.full(len(blocks), count)),
        finish=_mean(total["finish"], count),
        cost=_mean(cost, count),
    )


def _mean(totals: Floats, counts: Floats | int) -> Estimate:
    """Where nothing is random, rounding must not pass for an interval."""
    found = estimate.ratio(totals, counts)
    return estimate.exactly(round(found.estimate, 9)) if found.high - found.low < 1e-9 else found
