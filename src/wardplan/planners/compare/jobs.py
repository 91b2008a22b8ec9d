"""The three kinds of work in a comparison. Each depends on its own fields alone, so it gives the same
result on any thread or machine, and its result can be saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from wardplan.model.department import Department
from wardplan.model.rota import Staffing, are_shifts
from wardplan.model.shifts import Shift
from wardplan.planners.effort import Effort
from wardplan.planners.staff import staff
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.department.totals import Totals, gather
from wardplan.simulation.estimate import Estimate, share
from wardplan.simulation.settings import Settings

R_co = TypeVar("R_co", covariant=True)

Batches = tuple[tuple[float, ...], tuple[float, ...]]
"""A total and a count for each independent batch of days."""


class Job(Protocol[R_co]):
    @property
    def gives(self) -> type[R_co]: ...

    def describe(self) -> list[Any]:
        """Everything but the seed that the result depends on, in JSON's types."""

    def perform(self, settings: Settings) -> R_co: ...


@dataclass(frozen=True)
class Planned:
    levels: Mapping[str, tuple[int, ...]]
    shifts: Mapping[str, tuple[Shift, ...]]
    met: bool

    @property
    def rota(self) -> Staffing:
        """A group that keeps today's head counts has no shifts."""
        return {
            name: self.shifts.get(name) or (counts if any(counts) else ())
            for name, counts in self.levels.items()
        }


def _described(rota: Staffing) -> dict[str, Any]:
    return {
        name: [it.to_data() for it in given] if are_shifts(given) else given for name, given in rota.items()
    }


@dataclass(frozen=True)
class Plan:
    """Find the cheapest rota that meets a department's targets."""

    department: Department
    effort: Effort
    gives = Planned

    def describe(self) -> list[Any]:
        return ["plan", self.department.to_data(), self.effort]

    def perform(self, settings: Settings) -> Planned:
        plan = staff(self.department, effort=self.effort, evidence=False, settings=settings)
        if plan.stopped:  # the best so far must never pass for a finished plan
            raise KeyboardInterrupt
        return Planned(plan.levels, plan.shifts, plan.met)


@dataclass(frozen=True)
class Piloted:
    warm_up_days: int
    work_a_day: float


@dataclass(frozen=True)
class Pilot:
    """Find what a case asks of the sample that all the cases of its department will share."""

    department: Department
    rota: Staffing
    gives = Piloted

    def describe(self) -> list[Any]:
        return ["pilot", self.department.to_data(), _described(self.rota)]

    def perform(self, settings: Settings) -> Piloted:
        simulator = Simulator(self.department, settings)
        return Piloted(simulator.warm_up(self.rota), simulator.ops_a_day)


@dataclass(frozen=True)
class Measured:
    """What is kept of a simulation. The batches of two cases hold the same days, so they pair off."""

    share: Batches
    stay: Batches
    patients: int
    unseen: Estimate
    met: bool
    missed: bool
    """Whether some target is clearly missed. Neither `met` nor `missed` is too close to call."""
    overloaded: bool
    """Whether a queue grows without end, or some patients never leave."""
    short_of: tuple[str, ...]
    waits: Mapping[str, Estimate]
    utilisation: Mapping[str, Estimate]


@dataclass(frozen=True)
class Run:
    """Simulate a rota on a sample, or on the department's exact arrivals if there is none."""

    department: Department
    rota: Staffing
    sample: Sample | None
    gives = Measured

    def describe(self) -> list[Any]:
        blocks = self.sample and [self.sample.stream, *(tuple(vars(b).values()) for b in self.sample.blocks)]
        return ["run", self.department.to_data(), _described(self.rota), blocks]

    def perform(self, settings: Settings) -> Measured:
        simulator = Simulator(self.department, settings)
        if self.sample is None:
            totals = gather([simulator.counter.totals(simulator.exact_run(self.rota))], 1)
        else:
            totals = simulator.totals(self.rota, self.sample)
        outcome = simulator.summarise(totals, self.sample.blocks[0].warm_up if self.sample else 0)
        return _measured(totals, outcome)


def _measured(totals: Totals, outcome: Outcome) -> Measured:
    judged, people = totals.judged[:, 0].sum(axis=1), totals.by_type.sum(axis=1)
    count = judged[:, tally.JUDGED]
    seen = people[:, : kernel.FINISHED + 1].sum(axis=1)
    everyone = people[:, : tally.STAYED].sum(axis=1)
    return Measured(
        share=(tuple((count - judged[:, tally.MISSED]).tolist()), tuple(count.tolist())),
        stay=(tuple(people[:, tally.STAYED].tolist()), tuple(seen.tolist())),
        patients=outcome.patients,
        unseen=share(everyone - seen, everyone),
        met=outcome.met,
        missed=any(found.deciding.high < found.target.share for found in outcome.targets),
        overloaded=outcome.endless,
        short_of=tuple(dict.fromkeys(group for groups in outcome.overloaded for group in groups)),
        waits={task: found.wait for task, found in outcome.tasks.items() if found.count},
        utilisation={name: use.utilisation for name, use in outcome.staff.items()},
    )
