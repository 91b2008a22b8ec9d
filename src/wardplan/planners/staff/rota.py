"""The shifts of every group, with what follows from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wardplan.model.department import Department
from wardplan.model.shifts import Shift, cover

Shifts = Mapping[str, tuple[Shift, ...]]


@dataclass(frozen=True)
class Rota:
    """`levels` are the people on duty in each hour, and `cost` the wages, of one day or one week."""

    shifts: Shifts
    levels: Mapping[str, tuple[int, ...]]
    cost: float

    @property
    def hours(self) -> int:
        return sum(map(sum, self.levels.values()))

    @property
    def key(self) -> tuple[tuple[int, ...], ...]:
        """Rotas with one key differ only on paper."""
        return tuple(self.levels.values())


def rota_of(department: Department, shifts: Mapping[str, Sequence[Shift]]) -> Rota:
    levels = {name: cover(shifts[name], department.cycle) for name in department.staff}
    return Rota({name: tuple(shifts[name]) for name in department.staff}, levels, department.cost(levels))
