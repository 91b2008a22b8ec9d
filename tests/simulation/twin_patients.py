"""The twin's patients, and the jobs that they need, as read from a trace."""

from collections.abc import Callable
from dataclasses import dataclass, field

from wardplan.simulation.department import kernel


@dataclass(eq=False)
class Patient:
    number: int
    arrival: int
    priority: float
    weight: float
    gives_up_after: int | None
    check: object
    check_time: int
    plan: list = field(default_factory=list)
    jobs: list = field(default_factory=list)
    entered: int | None = None
    seen: int | None = None
    left: int | None = None
    fate: str = "inside"
    placed: bool = False
    waited: int = 0
    check_due: int = 0
    open_check: "Job | None" = None

    def carried_by(self, person):
        """Whether they have a `same_as` task to come from this person."""
        to_come = (job for job in self.jobs if job.follows and job.started is None)
        return self.left is None and any(job.case.owner is person for job in to_come)


@dataclass(eq=False)
class Case:
    """Shared by a task and those that follow it. Its owner is whoever last started one of them."""

    owner: object = None


@dataclass(eq=False)
class Job:
    patient: Patient
    kind: str
    name: str
    by: tuple
    times: dict
    """How long it takes each group, or `None` for nobody, as their interruptions differ."""
    place: tuple
    """Settles ties between completions: earlier patients, steps in the order written, and checks last."""
    then: Callable = lambda: None
    team: int = 1
    helpers: dict = field(default_factory=dict)
    interrupts: bool = False
    by_hour: tuple = (1.0,)
    follows: bool = False
    case: Case | None = None
    sees: bool = False
    inner: list = field(default_factory=list)
    turnover: int = 0
    ticket: int = 0
    since: int = 0
    queued: int = 0
    started: int | None = None
    ends: int = 0
    to_do: int | None = None
    group: str | None = None
    people: list = field(default_factory=list)

    def parts(self, group=None):
        """How many it takes of each group, when led by this one or else by the one that is doing it."""
        return {group or self.group: self.team} | self.helpers


def _read_plan(network, trace, patient, at):
    """A patient's jobs, from op `at` to the end of their room, branch or pathway. Branches are tuples."""
    steps, plan = {step.task: step for _, step in network.department.steps()}, []
    while True:
        row, work = trace.ops["step"][at], int(trace.ops["work"][at])
        kind, name = network.steps["kind"][row], network.step_names[row]
        if kind == kernel.FORK:
            first, at = _read_plan(network, trace, patient, at + 1)
            others, at = _read_plan(network, trace, patient, at + 1)
            plan.append((first, others))
        elif kind == kernel.ROOM:
            plan.append(Job(patient, "room", name, (name,), {name: 0}, (0, at), turnover=work))
            plan[-1].inner, at = _read_plan(network, trace, patient, at + 1)
        elif kind in (kernel.TASK, kernel.DELAY):
            step = steps[name]
            lengths = trace.stretched[at].tolist() or [work] * len(step.by)
            times = dict(zip(step.by, lengths, strict=False)) or {None: work}
            job = Job(patient, "task" if step.by else "delay", name, step.by, times, (0, at), team=step.team)
            job.helpers, job.interrupts, job.by_hour = (
                step.helpers or {},
                step.interrupts,
                step.by_hour or (1.0,),
            )
            if earlier := [other for other in patient.jobs if other.name == step.same_as]:
                job.follows = True
                job.case = earlier[-1].case = earlier[-1].case or Case()
            patient.jobs.append(job)
            plan.append(job)
        else:
            return plan, at
        at += 1


def read_patients(network, trace):
    department, patients = network.department, []
    for number, drawn in enumerate(trace.patients):
        kind = list(department.patients.values())[drawn["kind"]]
        patient = Patient(
            number,
            int(drawn["arrival"]),
            float("inf") if kind.priority is None else kind.priority,
            kind.weight or 1.0,
            int(drawn["patience"]) if drawn["patience"] >= 0 else None,
            kind.while_waiting or department.while_waiting,
            int(drawn["check"]),
        )
        patient.plan, _ = _read_plan(network, trace, patient, int(drawn["first_op"]))
        staffed = [job for job in patient.jobs if job.by]
        for job in [job for job in staffed if job.name == department.seen] or staffed:
            job.sees = True
        patients.append(patient)
    return patients
