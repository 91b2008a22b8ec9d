"""Simulated annealing over whole rosters, by moves that keep every rule."""

from collections.abc import Iterator

import numpy as np

from wardplan.model.roster.problem import OFF
from wardplan.planners.roster.search.moves import Annealing, anneal
from wardplan.planners.roster.search.tables import RECENT, Lines, Tables

_MOVES_AT_ONE_HEAT = 100_000


def _running_totals(t: Tables, lines: Lines) -> Annealing:
    people, days = lines.shape
    states = np.empty((people, days + 1), np.int32)
    states[:, 0] = t.first_state
    for day in range(days):
        states[:, day + 1] = t.next[states[:, day], lines[:, day]]
    totals = [t.minutes[lines], t.night[lines], t.weekend[states[:, :-1], lines]]
    usable = t.allowed[:, :, OFF + 1 :].max(axis=1).astype(np.int64)
    sharing = (usable @ usable.T > 0) & ~np.eye(people, dtype=bool)
    sharing |= np.diag(~sharing.any(axis=1))  # a swap with oneself changes nothing
    return Annealing(
        lines=np.hstack([t.before, lines]),
        states=states,
        totals=np.column_stack([total.sum(axis=1) for total in totals]),
        counts=np.array([np.bincount(line, minlength=len(t.minutes)) for line in lines]),
        on_shift=t.on_shift(lines),
        trial=np.zeros((2, RECENT + days), np.int16),
        trial_totals=np.zeros((2, 3), np.int64),
        peers=np.column_stack([np.argsort(~sharing, axis=1, kind="stable"), sharing.sum(axis=1)]),
    )


def annealed(
    t: Tables, lines: Lines, moves: int, hot: float, cold: float, alone: int, rng: np.random.Generator
) -> Iterator[tuple[Lines, int, float]]:
    """After each temperature: the lines, what their penalty has gained, and the share of the moves done."""
    roster, gained = _running_totals(t, lines), 0
    heats = np.geomspace(hot, cold, max(moves // _MOVES_AT_ONE_HEAT, 10))
    for done, heat in enumerate(heats, 1):
        seed = int(rng.integers(1 << 62))
        gained += anneal(t, roster, moves // len(heats), float(heat), alone, seed)
        yield roster.lines[:, RECENT:].copy(), gained, done / len(heats)
