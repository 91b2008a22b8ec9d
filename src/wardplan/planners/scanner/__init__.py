"""In what group sizes should scans be booked?"""

from collections.abc import Mapping

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, check_kind
from wardplan.model.scanner import Scanner
from wardplan.planners.scanner.formula import kinds_of, phases_of
from wardplan.planners.scanner.result import Candidate, Grouping, Phases, ScannerPlan
from wardplan.planners.scanner.runs import GroupingRun, GroupingRunner, Groups, block_size, explore
from wardplan.simulation import estimate
from wardplan.simulation.scanner import GATHERING, PATIENTS
from wardplan.simulation.settings import DEFAULT, Settings
from wardplan.theory import batches
from wardplan.theory.batch_sizes import Sizes, best_fractional, best_whole

_FEW = 10
_LEAST_GROUPS = 5  # of one kind in a block, for that kind's own simulated figures


def scanner(
    problem: Scanner, *, largest_group: int | None = None, settings: Settings = DEFAULT
) -> ScannerPlan:
    """Find the group sizes that give the least mean time from request to the end of the scan.

    A formula ranks the sizes, and a simulation chooses among the best few. `largest_group` replaces the
    file's limit for all kinds. Raises `InputError` if the scanner is overloaded at every size allowed.
    """
    check_kind(problem, Scanner, "wardplan.load(path)")
    kinds, largest = kinds_of(problem), _largest(problem, largest_group)
    _check_load(problem, kinds, largest)
    fractional = best_fractional(kinds, largest)
    ranking = best_whole(kinds, largest, fractional, _FEW)
    first, today = ranking.groups[0], tuple(scan.group for scan in problem.scans.values())

    runner = GroupingRunner(problem, kinds, block_size(kinds, first), settings)
    fallbacks = [first, today] if (today <= largest).all() else [first]
    few = runner.run([*ranking.groups, *fallbacks], "Simulating the best few")
    choice = explore(runner, min(few, key=lambda groups: few[groups].means.mean()), largest)
    uniform = {size: (size,) * len(first) for size in _sizes_to_draw(max(choice))}
    checked = runner.run([first, choice, today, *uniform.values()], "Confirming on new patients")
    choice = _confirmed(runner, checked, choice, fallbacks)
    return ScannerPlan(
        scanner=problem,
        current=_describe(runner, today, checked),
        best=_describe(runner, choice, checked),
        formula_best=_describe(runner, first, checked),
        proven=ranking.proven,
        continuous=dict(zip(problem.scans, fractional.tolist(), strict=True)),
        shortlist=tuple(_candidate(runner, groups, few, first) for groups in few),
        same_size={
            size: checked[groups].lead_time
            for size, groups in uniform.items()
            if groups in checked and runner.settles(groups)
        },
        saving=checked[choice].gain_on(checked[today]) if today in checked else None,
        largest=dict(zip(problem.scans, largest.tolist(), strict=True)),
        settled=all(runner.settles(groups) for groups in (choice, today) if groups in checked),
    )


def _sizes_to_draw(best: int) -> range:
    step = -(-best // 3)
    return range(step, 6 * step + 1, step)


def _confirmed(
    runner: GroupingRunner, checked: Mapping[Groups, GroupingRun], choice: Groups, fallbacks: list[Groups]
) -> Groups:
    """The simulation's choice must clearly beat the formula's, and not be clearly worse than today's."""
    first, *today = (groups for groups in fallbacks if groups in checked)

    def beats(groups: Groups, other: Groups) -> bool:
        # A queue that has not settled looks too short, and the more so the higher its load.
        fair = runner.settles(groups) or batches.load(runner.kinds, groups) <= batches.load(
            runner.kinds, other
        )
        return bool(fair) and checked[groups].gain_on(checked[other]).low > 0

    choice = choice if beats(choice, first) else first
    return today[0] if today and beats(today[0], choice) else choice


def _candidate(
    runner: GroupingRunner, groups: Groups, few: Mapping[Groups, GroupingRun], first: Groups
) -> Candidate:
    return Candidate(
        groups=dict(zip(runner.scanner.scans, groups, strict=True)),
        load=float(batches.load(runner.kinds, groups)),
        mean_lead_time=float(batches.mean_lead_time(runner.kinds, groups)),
        simulated=few[groups].lead_time,
        gain=few[groups].gain_on(few[first]),
    )


def _largest(problem: Scanner, given: int | None) -> Sizes:
    if given is not None and given not in range(1, limits.SCAN_GROUP + 1):
        raise InputError(
            f"the largest group cannot be {given}", f"Use a whole number from 1 to {limits.SCAN_GROUP}."
        )
    common = given or problem.largest_group or limits.SCAN_GROUP
    return np.array([min(scan.largest_group or common, common) for scan in problem.scans.values()], np.int64)


def _check_load(problem: Scanner, kinds: batches.Kinds, largest: Sizes) -> None:
    if kinds.bare_load >= batches.FULL:
        needed = kinds.bare_load * problem.availability
        raise InputError(
            f"the scanner is overloaded at any group size: its load is {kinds.bare_load:.1%} before set-ups",
            "Check the units of each 'gap' and 'time'. If they are right, it needs "
            + (f"an availability over {needed:.1%}, " if needed < batches.FULL else "")
            + "longer hours or fewer requests.",
            path=("scans",),
        )
    if (load := float(batches.load(kinds, largest))) >= batches.FULL:
        raise InputError(
            f"the scanner is overloaded even with the largest groups allowed: its load is {load:.1%}, "
            f"or {kinds.bare_load:.1%} without set-ups",
            "Allow larger groups, or shorten the set-ups.",
            path=("scans",),
        )


def _describe(runner: GroupingRunner, groups: Groups, checked: Mapping[Groups, GroupingRun]) -> Grouping:
    names, run = list(runner.scanner.scans), checked.get(groups)
    sizes = dict(zip(names, groups, strict=True))
    by_kind = {} if run is None else dict(zip(names, run.totals.swapaxes(0, 1), strict=True))
    seen = {
        name: (blocks[:, GATHERING:], blocks[:, PATIENTS])
        for name, blocks in by_kind.items()
        if blocks[:, PATIENTS].mean() >= _LEAST_GROUPS * sizes[name]
    }
    return Grouping(
        groups=sizes,
        load=float(batches.load(runner.kinds, groups)),
        phases=dict(zip(names, phases_of(runner.kinds, groups), strict=True)),
        mean_lead_time=float(batches.mean_lead_time(runner.kinds, groups)),
        simulated=None if run is None else run.lead_time,
        simulated_lead_time={
            name: estimate.ratio(minutes.sum(axis=1), patients) for name, (minutes, patients) in seen.items()
        },
        simulated_phases={
            name: Phases(*(minutes.sum(axis=0) / patients.sum()).tolist())
            for name, (minutes, patients) in seen.items()
        },
    )
