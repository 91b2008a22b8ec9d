"""A department as the flat tables that the compiled code reads."""

import zlib
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wardplan import limits
from wardplan.errors import InputError, KeyPath
from wardplan.model.department import Department
from wardplan.model.pathway import PatientType, Step, return_point, walk
from wardplan.model.times import Time
from wardplan.simulation.department import draw, kernel
from wardplan.simulation.times import gamma_parameters, lognormal_parameters

Table = NDArray[np.void]


def _table(dtype: np.dtype[np.void], rows: Sequence[dict[str, float]]) -> Table:
    table = np.zeros(len(rows), dtype)
    for index, row in enumerate(rows):
        for field, value in row.items():
            table[field][index] = value
    return table


class Network:
    """Staff groups and rooms are both *resources*. Resources that can stand in for each other form a
    *pool*, and the patients who wait for the same resources with the same urgency form a *line*."""

    def __init__(self, department: Department) -> None:
        self.department = department
        self.resources = [*department.staff, *department.rooms]
        self.step_names: list[str] = []
        """The task or room of each row of `steps`, or nothing for a step that only steers."""
        self.step_groups: list[tuple[int, ...]] = []
        self._minutes: dict[int, float] = {}
        self._steps: list[dict[str, float]] = []
        self._nodes: list[dict[str, float]] = []
        self._times: list[dict[str, float]] = []
        self._samples: list[float] = []
        self._time_rows: dict[Time, int] = {}
        self._steering = {
            kind: self._step(kind)
            for kind in (kernel.END, kernel.FORK, kernel.MERGE, kernel.JOIN, kernel.VACATE)
        }

        self.types = _table(draw.TYPE, [self._type(name, kind) for name, kind in department.patients.items()])
        self.outages = _table(draw.OUTAGE, self._outages())
        self.nodes, self.times = _table(draw.NODE, self._nodes), _table(draw.TIME, self._times)
        self.samples = np.array(self._samples or [0.0])
        self.choices = np.array([group for groups in self.step_groups for group in groups] or [0], np.uint8)
        self._form_lines()
        self.least_minutes = np.array([self._minutes.get(row, 0.0) for row in range(len(self.steps))])
        """The mean time of each task, in the hands of its least interrupted group."""
        interrupted = any(group.interruptions for group in department.staff.values())
        self.stretch_width = max(1, *map(len, self.step_groups)) if interrupted else 0

    def _time(self, time: Time) -> int:
        if time not in self._time_rows:
            values = [value * kernel.MINUTE for value in time.parameters]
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

    def _step(
        self, kind: int, name: str = "", groups: Sequence[int] = (), team: int = 1, rank: int = 0
    ) -> int:
        first = self._steps[-1]["last_choice"] if self._steps else 0
        self._steps.append(
            {
                "kind": kind,
                "team": team,
                "rank": rank,
                "first_choice": first,
                "last_choice": first + len(groups),
            }
        )
        self.step_names.append(name)
        self.step_groups.append(tuple(groups))
        return len(self._steps) - 1

    def _groups(self, names: Sequence[str]) -> list[int]:
        return [self.resources.index(name) for name in names]

    def _node(self, action: int, step: int = 0, **fields: float) -> int:
        self._nodes.append({"action": action, "step": step, "chance": 1.0} | fields)
        return len(self._nodes) - 1

    def _type(self, name: str, kind: PatientType) -> dict[str, float]:
        given = sorted({other.priority for other in self.department.patients.values()} - {None})  # type: ignore[type-var]
        self._rank = given.index(kind.priority) if kind.priority is not None else len(given)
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
        row: dict[str, float] = {"first_node": len(self._nodes), "patience": -1, "check_time": -1}
        self._row_of_steps(kind.pathway)
        self._node(draw.FINISH, self._steering[kernel.END])
        if kind.leaves_after:
            row["patience"] = self._time(kind.leaves_after)
        if check := kind.while_waiting or self.department.while_waiting:
            step = self._step(
                kernel.CHECK, check.task, self._groups(check.by), rank=kernel.ORDINARY + self._rank
            )
            self._steps[step]["every"] = max(round(check.every * kernel.MINUTE), 1)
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
        rank = self._rank + (0 if step.interrupts else kernel.ORDINARY)
        row = self._step(
            kernel.TASK if step.by else kernel.DELAY, task, self._groups(step.by), step.team, rank
        )
        outages = [self.department.staff[name].interruptions for name in step.by]
        stretch = min((outage.stretch if outage else 1.0 for outage in outages), default=1.0)
        self._minutes[row] = step.time.average * stretch
        time, bit = self._time(step.time), self._bits.get(task, 0)
        self._node(draw.WORK, row, time=time, bit=bit, salt=salt, staffed=bool(step.by))

    def _held(self, step: Step, salt: int) -> None:
        """The nodes of one step, inside its room if it has one. The first node is the step's own."""
        if step.room:
            room = [len(self.department.staff) + list(self.department.rooms).index(step.room)]
            entry = self._node(
                draw.MARK, self._step(kernel.ROOM, step.room, room, rank=kernel.ORDINARY + self._rank)
            )
        if step.task:
            self._task(step, step.task, salt)
        else:
            self._node(draw.PASS)
            (self._side_by_side if step.together else self._row_of_steps)(step.inner)
        if step.room:
            self._node(draw.POINT_BACK, self._steering[kernel.VACATE], link=entry)

    def _side_by_side(self, branches: Sequence[Step]) -> None:
        """Each branch but the last is forked off, and joined again once those after it are done."""
        merges = []
        for branch in branches[:-1]:
            fork = self._node(draw.MARK, self._steering[kernel.FORK])
            self._row_of_steps([branch])
            merges.append(self._node(draw.CLOSE_BRANCH, self._steering[kernel.MERGE], link=fork))
        self._row_of_steps(branches[-1:])
        for merge in reversed(merges):
            self._node(draw.JOIN_BRANCH, self._steering[kernel.JOIN], link=merge)

    def _outages(self) -> list[dict[str, float]]:
        rows: list[dict[str, float]] = [{} for _ in range(len(self.resources) + 1)]
        for index, (name, group) in enumerate(self.department.staff.items()):
            if outage := group.interruptions:
                longest = max(
                    (s.time.average for _, s in self.department.steps() if s.time and name in s.by), default=0
                )
                if longest * outage.stretch / outage.every > limits.INTERRUPTIONS_IN_A_TASK:
                    path: KeyPath = ("staff", name, "interruptions")
                    raise InputError("one task would be interrupted endlessly", "Check 'every'.", path=path)
                rows[index] = {
                    "every": outage.every * kernel.MINUTE,
                    "time": self._time(outage.time),
                    "nested": outage.nested,
                }
        return rows

    def _form_lines(self) -> None:
        pool_of = list(range(len(self.resources)))
        for groups in self.step_groups:
            joined = {pool_of[group] for group in groups}
            pool_of = [min(joined) if pool in joined else pool for pool in pool_of]
        self.pool_of = pool_of
        wanted = {
            index: (pool_of[groups[0]], step["rank"], groups)
            for index, (step, groups) in enumerate(zip(self._steps, self.step_groups, strict=True))
            if groups
        }
        lines = sorted(set(wanted.values()))
        for index, line in wanted.items():
            self._steps[index] |= {"line": lines.index(line), "pool": line[0], "group": line[2][0]}
        self.steps = _table(kernel.STEP, self._steps)
        self.lines = _table(kernel.LINE, [{"groups": sum(1 << group for group in line[2])} for line in lines])
        hand_over = [group.at_shift_end == "hand over" for group in self.department.staff.values()]
        self.groups = _table(
            kernel.GROUP,
            [
                {
                    "pool": pool_of[index],
                    "hand_over": index < len(hand_over) and hand_over[index],
                    "first_line": sum(line[0] < index for line in lines),
                    "last_line": sum(line[0] <= index for line in lines),
                    "members": sum(1 << other for other, pool in enumerate(pool_of) if pool == index),
                }
                for index in range(len(self.resources))
            ],
        )
