"""A department as the flat tables that the compiled code reads."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, KeyPath
from wardplan.model.clock import WEEK, repeated
from wardplan.model.department import Department
from wardplan.model.pathway import PatientType, Step, return_point, walk
from wardplan.model.times import Time
from wardplan.simulation.department import draw
from wardplan.simulation.department.kernel import layout
from wardplan.simulation.department.resources import Request, Resources, Row, table
from wardplan.simulation.times import gamma_parameters, lognormal_parameters

_ANY_TASK, _NAMED_TASK = 1, 2  # how surely a step counts as being seen


class Network:
    """Each pathway becomes *nodes*, from which a patient's ops are drawn, and *steps*, which say how to run
    an op. A task has more than one step where its place in the queue depends on the patient's other tasks."""

    def __init__(self, department: Department) -> None:
        self.department = department
        self.resources = [*department.staff, *department.rooms]
        self.step_names: list[str] = []
        """The task or room of each row of `steps`, or nothing for a step that only steers."""
        self.step_groups: list[tuple[int, ...]] = []
        self.step_helpers: list[tuple[tuple[int, int], ...]] = []
        """The rest of a mixed team, as groups and counts"""
        self._requests: dict[int, Request] = {}
        self._minutes: dict[int, float] = {}
        self._steps: list[Row] = []
        self._nodes: list[Row] = []
        self._times: list[Row] = []
        self._samples: list[float] = []
        self._time_rows: dict[Time, int] = {}
        self._hourly: dict[tuple[float, ...], int] = {}
        followed = dict.fromkeys(step.same_as for _, step in department.steps() if step.same_as)
        self.labels = {task: label for label, task in enumerate(followed)}
        """The tasks that are named in `same_as`"""
        self._steering = {
            kind: self._step(kind)
            for kind in (layout.END, layout.FORK, layout.MERGE, layout.JOIN, layout.VACATE)
        }

        self.types = table(draw.TYPE, [self._type(name, kind) for name, kind in department.patients.items()])
        self.outages = table(draw.OUTAGE, self._outages())
        self.nodes, self.times = table(draw.NODE, self._nodes), table(draw.TIME, self._times)
        self.samples = np.array(self._samples or [0.0])
        self._place_steps()
        for field in ("kind", "group"):
            self.nodes[field] = self.steps[field][self.nodes["step"]]
        self.least_minutes = np.array([self._minutes.get(row, 0.0) for row in range(len(self.steps))])
        """The mean time of each task, in the quickest hands and at the quickest hour."""
        interrupted = any(group.interruptions for group in department.staff.values())
        self.stretch_width = max(1, *map(len, self.step_groups)) if interrupted else 0
        self.steps["stretched"] = interrupted & (self.steps["kind"] == layout.TASK)
        self.shaped = any(time.kind not in draw.PLAIN_SHAPES for time in self._time_rows)
        self.checks = bool((self.types["check_time"] >= 0).any())
        self.detailed = bool(
            department.per_person
            or department.queue == "weighted wait"
            or self._hourly
            or any(self.step_helpers)
            or (self.nodes["action"] == draw.TURNOVER).any()
        )
        """The kernel's switches. `detailed` brings `watching` too, so that there are only three kernels."""
        impatient = bool((self.types["patience"] >= 0).any())
        self.watching = self.detailed or self.checks or impatient or department.waiting_room is not None

    def _time(self, time: Time) -> int:
        if time not in self._time_rows:
            values = [value * layout.MINUTE for value in time.parameters]
            if time.kind == "lognormal":
                values = list(lognormal_parameters(*values))
            elif time.kind == "gamma":
                values = list(gamma_parameters(*values))
            elif time.kind == "sample":
                self._samples += values
                values = [len(self._samples) - len(values), len(values)]
            self._time_rows[time] = len(self._times)
            self._times.append(
                {"shape": draw.SHAPES.index(time.kind)} | dict(zip("abc", values, strict=False))
            )
        return self._time_rows[time]

    def _step(self, kind: int, name: str = "", request: Request | None = None, **fields: float) -> int:
        room = kind == layout.ROOM
        row: Row = {"kind": kind, "team": 1, "label": -1, "follows": -1, "otherwise": -1, "by_hour": -1}
        if request:
            row |= {"frees": 0 if room else request.team, "ends_as": layout.HOLDING if room else layout.DONE}
            self._requests[len(self._steps)] = request
        self._steps.append(row | fields)
        self.step_names.append(name)
        self.step_groups.append(request.choices if request and kind != layout.DELAY else ())
        self.step_helpers.append(request.helpers if request else ())
        return len(self._steps) - 1

    def _groups(self, names: Sequence[str]) -> tuple[int, ...]:
        return tuple(self.resources.index(name) for name in names)

    def _request(self, resources: Sequence[int]) -> Request:
        """For one of them, on the ordinary terms of the present type of patient."""
        return Request(layout.ORDINARY + self._rank, tuple(resources), weight=self._weight)

    def _node(self, action: int, step: int = 0, **fields: float) -> int:
        self._nodes.append({"action": action, "step": step, "chance": 1.0} | fields)
        return len(self._nodes) - 1

    def _type(self, name: str, kind: PatientType) -> Row:
        given = sorted({other.priority for other in self.department.patients.values()} - {None})  # type: ignore[type-var]
        self._rank = given.index(kind.priority) if kind.priority is not None else len(given)
        self._weight = (kind.weight or 1.0) * (self.department.queue == "weighted wait")
        steps = [step for _, step in walk(kind.pathway)]
        asked = sorted({task for step in steps for task in (*step.if_any, *step.unless)})
        if len(asked) > limits.CONDITIONS:
            raise InputError(
                "too many tasks are named in 'if_any' and 'unless'",
                f"The limit is {limits.CONDITIONS} for one pathway.",
                path=("patients", name),
            )
        self._bits = {task: 1 << bit for bit, task in enumerate(asked)}
        self._mentions: Counter[str] = Counter()
        row: Row = {"first_node": len(self._nodes), "patience": -1, "check_time": -1}
        self._row_of_steps(kind.pathway)
        self._node(draw.FINISH, self._steering[layout.END])
        if kind.leaves_after:
            row["patience"] = self._time(kind.leaves_after)
        if check := kind.while_waiting or self.department.while_waiting:
            request = replace(self._request(self._groups(check.by)), check=True)
            step = self._step(
                layout.CHECK, check.task, request, every=max(round(check.every * layout.MINUTE), 1)
            )
            row |= {"check_time": self._time(check.time), "check_step": step}
        return row

    def _row_of_steps(self, steps: Sequence[Step]) -> None:
        starts = []
        for index, step in enumerate(steps):
            # A random stream is named after its task, so scenarios that differ elsewhere stay paired.
            label = step.task or step.room or "steps"
            self._mentions[label] += 1
            salt = zlib.crc32(f"{label} {self._mentions[label]}".encode("utf-8", "replace")) << 16
            starts.append(len(self._nodes))
            self._held(step, salt)
            if step.again:
                back = starts[return_point(steps, index) or 0]
                self._node(draw.AGAIN, link=back, repeat=step.again.chance, salt=salt + 0x8000)
            self._nodes[starts[-1]] |= {
                "salt": salt,
                "skip": len(self._nodes),
                "chance": step.chance,
                "if_any": sum(self._bits[task] for task in set(step.if_any)),
                "unless": sum(self._bits[task] for task in set(step.unless)),
                "optional": bool(step.chance < 1 or step.if_any or step.unless),
            }

    def _task(self, step: Step, task: str, salt: int) -> None:
        assert step.time is not None
        first, groups = len(self._steps), [self.department.staff[name] for name in step.by]
        fields = {"by_hour": self._hourly.setdefault(step.by_hour, len(self._hourly))} if step.by_hour else {}
        if step.by:
            fields["sees"] = _NAMED_TASK if task == self.department.seen else _ANY_TASK
            self._staffed(step, task, fields | {"label": self.labels.get(task, -1)})
        else:
            self._step(layout.DELAY, task, Request(layout.ORDINARY, (len(self.resources),)), **fields)
        stretches = (
            (it.interruptions.stretch if it.interruptions else 1.0) / max(it.speeds) for it in groups
        )
        least = step.time.average * min(stretches, default=1.0) * min(step.by_hour or [1.0])
        self._minutes |= dict.fromkeys(range(first, len(self._steps)), least)
        time, bit = self._time(step.time), self._bits.get(task, 0)
        self._node(draw.WORK, first, time=time, bit=bit, salt=salt, sees=fields.get("sees", 0))

    def _staffed(self, step: Step, task: str, fields: dict[str, int]) -> None:
        """A step for each way in which it can queue. Each names the next as its `otherwise`."""
        helpers = tuple((self.resources.index(name), count) for name, count in (step.helpers or {}).items())
        request = replace(self._request(self._groups(step.by)), team=step.team, helpers=helpers)
        if step.interrupts:
            request = replace(request, rank=layout.INTERRUPTING + self._rank)
        if step.same_as:
            ahead = replace(request, rank=layout.FOLLOW_UP + self._rank, searched=True)
            follows, following = self.labels[step.same_as], len(self._steps) + 1
            self._step(layout.TASK, task, ahead, **fields, follows=follows, otherwise=following)
        row = self._step(layout.TASK, task, request, **fields)
        if any(self.department.staff[name].caseload for name in step.groups):
            self._steps[row]["otherwise"] = self._step(
                layout.TASK, task, replace(request, searched=True), **fields
            )

    def _held(self, step: Step, salt: int) -> None:
        """The nodes of one step, inside its room if it has one. The first node is the step's own."""
        if step.room:
            room = len(self.department.staff) + list(self.department.rooms).index(step.room)
            row = self._step(layout.ROOM, step.room, self._request([room]))
            turnover = self.department.room(step.room).turnover
            entry = (
                self._node(draw.TURNOVER, row, time=self._time(turnover))
                if turnover
                else self._node(draw.MARK, row)
            )
        if step.task:
            self._task(step, step.task, salt)
        else:
            self._node(draw.PASS)
            (self._side_by_side if step.together else self._row_of_steps)(step.inner)
        if step.room:
            self._node(draw.POINT_BACK, self._steering[layout.VACATE], link=entry)

    def _side_by_side(self, branches: Sequence[Step]) -> None:
        """Each branch but the last is forked off, and joined again once those after it are done."""
        merges = []
        for branch in branches[:-1]:
            fork = self._node(draw.MARK, self._steering[layout.FORK])
            self._row_of_steps([branch])
            merges.append(self._node(draw.CLOSE_BRANCH, self._steering[layout.MERGE], link=fork))
        self._row_of_steps(branches[-1:])
        for merge in reversed(merges):
            self._node(draw.JOIN_BRANCH, self._steering[layout.JOIN], link=merge)

    def _outages(self) -> list[Row]:
        rows: list[Row] = [{} for _ in range(len(self.resources) + 1)]
        for index, (name, group) in enumerate(self.department.staff.items()):
            if outage := group.interruptions:
                longest = max(
                    (s.time.average for _, s in self.department.steps() if s.time and name in s.by), default=0
                )
                if longest * outage.stretch / outage.every > limits.INTERRUPTIONS_IN_A_TASK:
                    path: KeyPath = ("staff", name, "interruptions")
                    raise InputError("one task would be interrupted endlessly", "Check 'every'.", path=path)
                rows[index] = {
                    "every": outage.every * layout.MINUTE,
                    "time": self._time(outage.time),
                    "nested": outage.nested,
                }
        return rows

    def _place_steps(self) -> None:
        # Where one person takes a patient over, the other may then have room for a new one.
        sharing: dict[int, list[int]] = defaultdict(list)
        for row, request in self._requests.items():
            for label in {self._steps[row]["label"], self._steps[row]["follows"]} - {-1}:
                sharing[label] += request.choices
        resources = Resources(self.department, list(self._requests.values()), list(sharing.values()))
        choices: list[int] = []
        helpers: list[tuple[int, int]] = []
        for row, request in self._requests.items():
            step = self._steps[row]
            step |= resources.place(request) | {"first_choice": len(choices), "first_helper": len(helpers)}
            choices += request.choices
            helpers += request.helpers
            step |= {"last_choice": len(choices), "last_helper": len(helpers)}
            step["in_detail"] |= step["kind"] == layout.ROOM or max(step["by_hour"], step["label"]) >= 0
            if step["by_hour"] >= 0:
                step["by_hour"] = len(resources.paces) + WEEK * step["by_hour"]
        self.steps, self.lines, self.groups = (
            table(layout.STEP, self._steps),
            resources.lines,
            resources.groups,
        )
        self.choices, self.helpers = np.array(choices, np.int8), np.array(helpers, layout.HELPER)
        self.factors = np.concatenate([resources.paces, *(repeated(hourly, WEEK) for hourly in self._hourly)])
        self.pool_of = resources.pool_of[:-1]
