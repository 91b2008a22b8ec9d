"""The rounds of the search: measure, propose, race, step."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from wardplan.planners.staff.judge import Trial
from wardplan.planners.staff.rota import Rota
from wardplan.planners.staff.search import response
from wardplan.planners.staff.search.choose import fair_price, shortlist
from wardplan.planners.staff.search.options import Option, Proposer, combined
from wardplan.planners.staff.search.standing import Standing
from wardplan.simulation.settings import in_threads, stream


class _Run(NamedTuple):
    """One annealing run: a multiple of the going price, with a `Proposer`'s caution and reach."""

    price: float
    caution: float = 0.25
    reach: float = np.inf


# Bold and careful runs, for cheaper and for safer rotas, and small steps for the last adjustments.
_RUNS = (
    _Run(1, 0.3), _Run(1, 0.1, 8), _Run(1, 0.18), _Run(1, 0.03, 3), _Run(0.6),
    _Run(1.7), _Run(1, 0.15, 16), _Run(0.5, 0.05, 2), _Run(2, 0.05, 2),
)  # fmt: skip
# The response is soon wrong far from where it was measured, so most of these keep near.
_FRONTIER = (
    _Run(0.4), _Run(0.2, reach=10), _Run(0.4, reach=5), _Run(0.6, reach=2),
    _Run(2, reach=4), _Run(3, reach=12), _Run(6),
)  # fmt: skip
_HEAT, _FINAL = 12, 5  # options for each group in the two stages of a race
_TRIALS = 3  # whole rotas tried in a round
_GROWTH = 1.25  # each round gets this much more work than the last
_PROBING = 0.45  # of a round's work; the race gets the rest


class Rounds:
    def __init__(self, standing: Standing) -> None:
        self._at, self._judge = standing, standing.judge
        self._responses: list[response.Response] = []
        self._random = stream(self._judge.settings, "annealing")
        self._raced: set[tuple[int, bytes]] = set()

    def descend(self, start: float, end: float) -> None:
        """Run rounds until the work is spent or nothing new turns up, filling part of the progress bar."""
        work, at = self._judge.work, self._at
        parts = _GROWTH ** np.arange(work.rounds)
        parts /= parts.sum()
        marks = start + (end - start) * np.append(0, np.cumsum(parts))
        for number, part in enumerate(parts):
            self._judge.stage("Searching for a cheaper rota", marks[number], marks[number + 1])
            before = at.position.rota.key, len(self._raced)
            self.refill(f"round {number}", part * work.searching)
            self._step()
            if (at.position.rota.key, len(self._raced)) == before:
                return

    def refill(self, name: str, ops: float) -> None:
        """Give every pool a fresh menu of options, each measured by simulation."""
        at = self._at
        at.warm_up = max(at.warm_up, self._judge.simulator.warm_up(at.position.rota.levels))
        self._measure(f"probe {name}", _PROBING * ops)
        self._propose()
        self._race(f"race {name}", (1 - _PROBING) * ops)
        at.price = fair_price(at.menus, at.position, at.budget, at.price)

    def frontier(self) -> list[Rota]:
        """Good rotas at lower and higher costs, from the response alone."""
        self._measure("frontier", self._judge.work.searching / 50)
        found = self._anneal(_FRONTIER)
        return [self._at.rota_with(run[0] for run in runs if run) for runs in zip(*found, strict=True)]

    def _measure(self, name: str, ops: float) -> None:
        at, levels = self._at, self._at.position.rota.levels
        count = sum(len(response.probes(pool, levels)) + 1 for pool in at.pools)
        sample = at.sample_for_changes(name, min(ops / count, self._judge.work.searching / 1500))
        measured = response.measure(self._judge.simulator, at.pools, levels, sample)
        updated = [old.updated(new) for old, new in zip(self._responses, measured, strict=False)]
        self._responses = updated or measured

    def _proposer(self, pool: int, run: _Run) -> Proposer:
        return Proposer(self._at.pools[pool], self._responses[pool], self._at.position, run.caution)

    def _anneal(self, runs: Sequence[_Run]) -> list[list[list[Option]]]:
        """For each pool and run, the options found."""
        pools = self._at.pools

        def anneal(job: tuple[int, _Run, int]) -> list[Option]:
            pool, run, seed = job
            moves = self._judge.work.annealing * len(pools[pool].groups) // (4 if run.reach <= 3 else 1)
            return self._proposer(pool, run).anneal(self._at.price * run.price, run.reach, moves, seed)

        jobs = [(pool, run, int(self._random.integers(2**62))) for pool in range(len(pools)) for run in runs]
        found = in_threads(anneal, jobs, self._judge.simulator.settings, "")
        return [list(islice(found, len(runs))) for _ in pools]

    def _propose(self) -> None:
        """Fill each menu with the last round's best, and then the best of each annealing run in turn."""
        at = self._at
        for pool, runs in enumerate(self._anneal(_RUNS)):
            length, proposer = _HEAT * len(at.pools[pool].groups), self._proposer(pool, _Run(1))
            earlier = shortlist(at.menus[pool], at.position, at.price, length // 4)
            options = [proposer.predicted(option.shifts) for option in earlier]
            options += [option for rank in zip_longest(*runs) for option in rank if option]
            distinct = {option.key: option for option in options}
            distinct.pop(at.staying(pool).key, None)
            at.menus[pool] = list(distinct.values())[:length]
            self._raced.update((pool, option.key) for option in at.menus[pool])

    def _race(self, name: str, ops: float) -> None:
        """Simulate every option on the same patients, and the better ones on more."""
        at = self._at
        days = self._heat(name, 0.35 * ops, 0)
        for pool, menu in enumerate(at.menus):
            menu[:] = shortlist(menu, at.position, at.price, _FINAL * len(at.pools[pool].groups))
        self._heat(name, 0.65 * ops, days)
        for pool, menu in enumerate(at.menus):
            menu.append(at.staying(pool))

    def _heat(self, name: str, ops: float, days_so_far: int) -> int:
        """Add more days to what is known of each option on the menus. Returns how many."""
        at = self._at
        rotas = [at.position.rota, *(at.rota_with([option]) for menu in at.menus for option in menu)]
        sample = at.sample_for_changes(name, ops / max(len(rotas), 25), days_so_far)
        scores = self._judge.simulator.scores([rota.levels for rota in rotas], sample, batches=1)
        misses, weight = map(response.soft_misses, scores), sample.days / (days_so_far + sample.days)
        base = next(misses)
        for menu in at.menus:
            for index, option in enumerate(menu):
                change = at.position.change(next(misses) - base)
                menu[index] = replace(option, strains=(1 - weight) * option.strains + weight * change)
        return sample.days

    def _step(self) -> None:
        """Try the best few combinations whole, since effects do not quite add up, and move to the best."""
        at = self._at
        tried = {at.position.rota.key: at.trial(at.position.rota, at.yardstick)}
        while len(tried) <= _TRIALS and (rota := at.best_on_paper(tried)):
            trial = tried[rota.key] = at.trial(rota, at.yardstick)
            if not trial.reading.rising:
                at.move_to(trial)
        at.move_to(min(tried.values(), key=self._promise))

    def _promise(self, trial: Trial) -> float:
        """What a rota would cost once brought onto the target, or the like for a budget.

        Coming onto it is never quite as cheap as the going price, from either side.
        """
        if trial.reading.rising:
            return np.inf
        at, strains = self._at, self._at.position_of(trial).strains
        worst = float(strains.max())
        price = at.price * combined(strains) / max(worst, 1e-9)
        if at.budget is None:
            return trial.rota.cost + price * (worst - 1) * (1.15 if worst > 1 else 0.85)
        over = trial.rota.cost - at.budget
        return price * worst + over * (1.3 if over > 0 else 0.7)
