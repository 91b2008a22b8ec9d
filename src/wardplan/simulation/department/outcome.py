"""What a rota achieves, as estimates with intervals. Times are minutes, and hours are those of the cycle."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.targets import Target
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.capacity import Loads, overloaded
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.totals import Counter, Score, Totals, stay_limit
from wardplan.simulation.estimate import Estimate, ratio, ratio_bounds, ratios, share, shares
from wardplan.theory.arrays import Floats


@dataclass(frozen=True)
class Attainment:
    """How one target fares. `by_hour` is `None` for hours in which nobody arrives."""

    target: Target
    share: Estimate
    by_hour: tuple[Estimate | None, ...]

    @property
    def worst_hour(self) -> int | None:
        hours = [(found.estimate, hour) for hour, found in enumerate(self.by_hour) if found]
        return min(hours)[1] if hours else None

    @property
    def deciding(self) -> Estimate:
        """The estimate that the target is judged by: the overall one, or the weakest hour's."""
        hourly = [found for found in self.by_hour if found and self.target.every_hour]
        return min(hourly or [self.share], key=lambda found: found.low)

    @property
    def met(self) -> bool:
        return self.deciding.low >= self.target.share


@dataclass(frozen=True)
class Waits:
    """`delayed` is the chance of having to wait at all. Waits that end in leaving unseen do not count."""

    count: int
    wait: Estimate
    delayed: Estimate


@dataclass(frozen=True)
class Stays:
    """`within` is the share who leave within the limit on stays; the unseen never do."""

    count: int
    stay: Estimate
    within: Estimate
    to_be_seen: Estimate
    """The wait from the door, of those who were seen"""


@dataclass(frozen=True)
class Use:
    """A staff group or a kind of room. Waits count to a task's first choice, by the hour of queueing."""

    utilisation: Estimate
    """Time busy, over time on duty plus overtime. Breaks are left out"""
    overtime: Estimate
    """Minutes a day"""
    waits: Waits
    busy_by_hour: tuple[float, ...]
    """The mean number busy"""
    utilisation_by_hour: tuple[float | None, ...]
    """`None` where nobody is on duty"""
    waits_by_hour: tuple[Waits, ...]


@dataclass(frozen=True)
class Lateness:
    """The mean minutes that a patient who breached spent on one thing."""

    name: str
    kind: Literal["task", "room"]
    by: tuple[str, ...]
    waiting: float
    busy: float


@dataclass(frozen=True)
class Outcome:
    patients: int
    days: float
    warm_up_days: int
    targets: tuple[Attainment, ...]
    stay_limit: float
    stays: Stays
    stays_by_type: Mapping[str, Stays]
    stays_by_hour: tuple[Stays, ...]
    stay_percentiles: tuple[float, ...]
    """The stay that 0%, 0.1%, 0.2%, ... 100% of those seen are within"""
    present_by_hour: tuple[float, ...]
    tasks: Mapping[str, Waits]
    staff: Mapping[str, Use]
    rooms: Mapping[str, Use]
    gave_up: Estimate
    turned_away: Estimate
    unfinished: int
    """Patients who never leave, for want of staff or because rooms deadlock"""
    lateness: tuple[Lateness, ...]
    """The longest wait first"""
    growing: bool
    """Whether a queue grows without end, so that a longer run would look worse"""
    overloaded: Mapping[tuple[str, ...], float]
    """Sets of groups with more work than hours, and the ratio of the two"""

    @property
    def share(self) -> Estimate:
        return self.targets[0].share

    @property
    def wait_to_be_seen(self) -> Estimate:
        return self.stays.to_be_seen

    @property
    def endless(self) -> bool:
        """Whether a queue grows or never clears, so that stays measure only the length of the run."""
        return self.growing or self.unfinished > 0

    @property
    def met(self) -> bool:
        return not self.endless and all(found.met for found in self.targets)


def attainment(target: Target, judged: Floats) -> Attainment:
    """From `judged[batch, hour, ...]`. A target with no patients to judge is met."""
    count = judged[..., tally.JUDGED]
    hits = count - judged[..., tally.MISSED]
    hourly = zip(shares(hits, count), count.sum(axis=0) > 0, strict=True)
    by_hour = tuple(found if anyone else None for found, anyone in hourly)
    return Attainment(target, share(hits.sum(axis=1), count.sum(axis=1), empty=1.0), by_hour)


def is_rising(score: Score, patients: float) -> bool:
    """Whether batches end with clearly more patients inside than they start with."""
    rise, half = map(float, ratio_bounds(score.rise, 1.0))
    return bool(len(score.rise) > 1 and rise > 2.5 * half and score.rise.sum() > max(0.002 * patients, 20))


def _waits(counts: Floats) -> tuple[Waits, ...]:
    """From `counts[batch, column, ...]`, for each column."""
    reached = counts[..., tally.REACHED]
    waits, delayed = ratios(counts[..., tally.WAITED], reached), shares(counts[..., tally.DELAYED], reached)
    return tuple(map(Waits, map(int, reached.sum(axis=0)), waits, delayed))


def _stays(counts: Floats) -> tuple[Stays, ...]:
    """From `counts[batch, column, ...]`, for each column."""
    everyone, seen = counts[..., : tally.STAYED].sum(axis=2), counts[..., : kernel.FINISHED + 1].sum(axis=2)
    stays, within = (
        ratios(counts[..., tally.STAYED], seen),
        shares(counts[..., tally.WITHIN], everyone, 1.0),
    )
    waits = ratios(counts[..., tally.UNTIL_SEEN], counts[..., tally.SEEN])
    return tuple(map(Stays, map(int, everyone.sum(axis=0)), stays, within, waits))


def _use(totals: Totals, resource: int) -> Use:
    busy, overtime, on_duty = np.moveaxis(totals.worked[..., resource], 1, 0)
    there, waits = overtime + on_duty, totals.by_resource[:, :, resource]
    cycles = max(totals.days.sum() * DAY / busy.shape[1], 1.0)
    return Use(
        utilisation=ratio(busy.sum(axis=1), there.sum(axis=1), ceiling=1.0),
        overtime=ratio(overtime.sum(axis=1), totals.days),
        waits=_waits(waits.sum(axis=1, keepdims=True))[0],
        busy_by_hour=tuple((busy.sum(axis=0) / 60 / cycles).tolist()),
        utilisation_by_hour=tuple(
            float(used / had) if anyone else None
            for used, had, anyone in zip(
                busy.sum(axis=0), there.sum(axis=0), on_duty.any(axis=0), strict=True
            )
        ),
        waits_by_hour=_waits(waits),
    )


def _percentiles(bins: Floats) -> tuple[float, ...]:
    used = np.flatnonzero(bins)
    if not len(used):
        return ()
    edges, above = tally.stay_edges(), np.cumsum(bins[used])
    reached = np.column_stack([above - bins[used], above]).ravel() / above[-1]
    minutes = np.column_stack([edges[used], edges[used + 1]]).ravel()
    return tuple(np.interp(np.linspace(0, 1, 1001), reached, minutes).tolist())


def _present(presence: Floats, days: float) -> tuple[float, ...]:
    area = 60 * np.cumsum(presence[:-1, 0]) + presence[:-1, 1]
    area += (presence[-1, 1] - area.sum()) / len(area)  # those inside as each cycle starts
    return tuple((np.maximum(area, 0) / 60 / max(days * DAY / len(area), 1.0)).tolist())


def _lateness(network: Network, late: Floats, breaches: float) -> tuple[Lateness, ...]:
    sums: dict[tuple[str, bool, tuple[int, ...]], Floats] = defaultdict(lambda: np.zeros(2))
    for index, kind in enumerate(network.steps["kind"]):
        if kind != kernel.CHECK and late[index].any():
            by = (*network.step_groups[index], *(group for group, _ in network.step_helpers[index]))
            sums[network.step_names[index], kind == kernel.ROOM, by] += late[index]
    found = [
        Lateness(
            name,
            "room" if room else "task",
            tuple(network.resources[g] for g in by),
            *(spent / breaches).tolist(),
        )
        for (name, room, by), spent in sums.items()
    ]
    return tuple(sorted(found, key=lambda item: -item.waiting))


def _overloaded(network: Network, totals: Totals, sure_work: Floats, rising: bool) -> Loads:
    """The work that turned up in a run is a matter of chance, so it only explains a queue known to rise."""
    _, overtime, on_duty = np.moveaxis(totals.worked.sum(axis=2), 1, 0)
    extra, half = ratio_bounds(overtime, totals.days[:, None])
    minutes = on_duty.sum(axis=0) / totals.days.sum() + extra + 2 * half
    found = overloaded(network, sure_work, minutes)
    return found or (overloaded(network, totals.demand / totals.days[:, None], minutes) if rising else {})


def summarise(
    network: Network, counter: Counter, totals: Totals, warm_up: int, sure_work: Floats | None
) -> Outcome:
    """`sure_work` is that of `Typical`, or `None` where days start empty and no queue carries over."""
    department, days = network.department, totals.days
    people = totals.by_type.sum(axis=1)
    everyone, stays = people[:, : tally.STAYED].sum(axis=1), _stays(people[:, None])[0]
    unseen = people[:, kernel.GAVE_UP].sum() + people[:, kernel.TURNED_AWAY].sum()
    rising = sure_work is not None and is_rising(totals, stays.count)
    loads = {} if sure_work is None else _overloaded(network, totals, sure_work, rising)
    return Outcome(
        patients=stays.count,
        days=float(days.sum()),
        warm_up_days=warm_up,
        targets=tuple(attainment(target, totals.judged[:, at]) for at, target in enumerate(counter.targets)),
        stay_limit=stay_limit(counter.targets),
        stays=stays,
        stays_by_type=dict(zip(department.patients, _stays(totals.by_type), strict=True)),
        stays_by_hour=_stays(totals.by_hour),
        stay_percentiles=_percentiles(totals.bins.sum(axis=0)),
        present_by_hour=_present(totals.presence.sum(axis=0), float(days.sum())),
        tasks=dict(zip(counter.tasks, _waits(totals.by_task), strict=True)),
        staff={name: _use(totals, at) for at, name in enumerate(department.staff)},
        rooms={name: _use(totals, len(department.staff) + at) for at, name in enumerate(department.rooms)},
        gave_up=share(people[:, kernel.GAVE_UP], everyone),
        turned_away=share(people[:, kernel.TURNED_AWAY], everyone),
        unfinished=int(people[:, kernel.INSIDE].sum()),
        lateness=_lateness(
            network, totals.late.sum(axis=0), max(stays.count - people[:, tally.WITHIN].sum() - unseen, 1)
        ),
        growing=rising or bool(loads),
        overloaded=loads,
    )
