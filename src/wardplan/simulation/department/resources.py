"""Staff groups and rooms as the kernel's tables.

Both are *resources*, and delays take one more, which never runs out. Resources that can stand in for each
other, or that work together, form a *pool*. Steps that ask for the same on the same terms share a *line*.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wardplan.model.department import Department
from wardplan.model.staff import StaffGroup
from wardplan.simulation.department.kernel import layout
from wardplan.simulation.department.kernel.layout import MINUTE

Table = NDArray[np.void]
Row = dict[str, Any]


def table(dtype: np.dtype[np.void], rows: Sequence[Row]) -> Table:
    """Fields that a row leaves out are 0."""
    return np.array([tuple(row.get(name, 0) for name in dtype.names or ()) for row in rows], dtype)


@dataclass(frozen=True, order=True)
class Request:
    """What a step asks for. Resources are given by their positions."""

    rank: int
    choices: tuple[int, ...]
    team: int = 1
    helpers: tuple[tuple[int, int], ...] = ()
    weight: float = 0.0
    searched: bool = False
    check: bool = False

    @property
    def keeps(self) -> bool:
        return self.team > 1 or bool(self.helpers)

    @property
    def resources(self) -> tuple[int, ...]:
        return (*self.choices, *(group for group, _ in self.helpers))


def bits(resources: Sequence[int]) -> int:
    return sum(1 << resource for resource in set(resources))


class Resources:
    """`together` lists more sets of resources that must share a pool."""

    def __init__(
        self, department: Department, requests: Sequence[Request], together: Sequence[Sequence[int]]
    ) -> None:
        self.pool_of = list(range(len(department.staff) + len(department.rooms) + 1))
        for resources in (*(request.resources for request in requests), *together):
            joined = {self.pool_of[resource] for resource in resources}
            self.pool_of = [min(joined) if pool in joined else pool for pool in self.pool_of]
        lines = sorted(set(requests), key=lambda request: (self._pool(request), request))
        self._line_of = {request: line for line, request in enumerate(lines)}
        per_person = department.per_person
        self._personal = bits([at for at, name in enumerate(department.staff) if name in per_person])
        self.lines = table(layout.LINE, [*map(_line, lines), {}, {}])  # the kernel looks past the last
        self.paces: list[float] = [1.0]
        """The first rows of the kernel's factors"""
        rows = [self._staff(group) for group in department.staff.values()]
        rows += [{"best_pace": 1.0}] * (len(self.pool_of) - len(rows))
        pools = [(self._pool(request), request.rank) for request in lines]
        self.groups = table(layout.GROUP, [row | self._pooled(at, pools) for at, row in enumerate(rows)])

    def _pool(self, request: Request) -> int:
        return self.pool_of[request.choices[0]]

    def _pooled(self, resource: int, lines: Sequence[tuple[int, int]]) -> Row:
        """`lines` has the pool and rank of each, in order."""
        return {
            "pool": self.pool_of[resource],
            "first_line": bisect_left(lines, (resource, 0)),
            "last_interrupting": bisect_left(lines, (resource, layout.FOLLOW_UP)),
            "last_line": bisect_left(lines, (resource + 1, 0)),
            "members": bits([other for other, pool in enumerate(self.pool_of) if pool == resource]),
        }

    def _staff(self, group: StaffGroup) -> Row:
        first = len(self.paces)
        self.paces += [1 / speed for speed in group.speeds]
        return {
            "hand_over": group.at_shift_end == "hand over",
            "first_pace": first,
            "last_pace": len(self.paces),
            "best_pace": min(self.paces[first:]),
            "caseload": group.caseload or layout.NEVER,
            "last_new": round((group.last_new or 0) * MINUTE),
            "handover": round((group.handover or 0) * MINUTE),
            "break_time": round(group.breaks.time * MINUTE) if group.breaks else 0,
            "break_after": round(group.breaks.after * MINUTE) if group.breaks else layout.NEVER,
        }

    def place(self, request: Request) -> Row:
        """The fields of a step that say where and how it waits."""
        personal = bool(bits(request.resources) & self._personal)
        return {
            "line": self._line_of[request],
            "pool": self._pool(request),
            "group": request.choices[0],
            "stand_in": request.choices[:2][-1],
            "team": request.team,
            "rank": request.rank,
            "order": request.rank << layout.RANK_SHIFT | layout.NOT_RESUMED,
            "leads": bits(request.choices),
            "keeps": request.keeps,
            "in_detail": personal or bool(request.helpers),
            "intricate": request.keeps or personal or request.weight > 0 or request.rank < layout.ORDINARY,
        }


def _line(request: Request) -> Row:
    return {
        "groups": bits(request.resources),
        "weight": request.weight,
        "interrupts": request.rank < layout.FOLLOW_UP,
        "searched": request.searched,
        "for_anyone": not (request.searched or request.check or request.keeps),
    }
