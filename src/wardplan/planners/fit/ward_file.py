"""The ward file that admissions give."""

import re
from collections.abc import Mapping

import numpy as np

from wardplan.files import yaml_text
from wardplan.files.examples import example
from wardplan.files.records.demand import Demand
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import comment, inline
from wardplan.model.clock import DAY, WEEK
from wardplan.planners.fit.heading import heading
from wardplan.theory.arrays import Floats

_PLANNED = re.compile(
    r"(?<!non-)(?<!non )\b(elective|planned|scheduled|booked|routine|eletiv)", re.IGNORECASE
)
_URGENT = re.compile(r"emerg|urgen|acute|unplanned|unscheduled|non.?elective", re.IGNORECASE)
_QUIET_WEEKEND = 0.5
_ENOUGH_FOR_A_SHAPE = 100


def _by_weekday(rates: Floats) -> Floats:
    return np.resize(rates, WEEK).reshape(7, DAY).sum(axis=1)


def _is_planned(name: str, rates: Floats) -> bool:
    """By its name, or else because few come at the weekend."""
    if _PLANNED.search(name) or _URGENT.search(name):
        return bool(_PLANNED.search(name))
    days = _by_weekday(rates)
    return bool(days[5:].mean() < _QUIET_WEEKEND * days[:5].mean())


def ward_text(
    demand: Demand, types: Mapping[str, Floats], stays: Mapping[str, object], peak: int | None
) -> str:
    """`types` has each type's measured rates, and `stays` its stay as a file writes it."""
    urgent_example, *_, planned_example = Source(example("ward"), "the example").data["patients"].values()
    planned = [name for name, rates in types.items() if _is_planned(name, rates)]
    planned = planned if len(planned) < len(types) else []
    urgent = [name for name in types if name not in planned]
    limits = {
        name: (planned_example if name in planned else urgent_example)["refuse_at_most"] for name in types
    }
    assumed = [
        f"at most {limits[urgent[0]]} of urgent patients"
        + (f" and {limits[planned[0]]} of planned ones" if planned else "")
        + " may be refused, as in the example",
        "nobody was refused while the records were kept: they show only those who got a bed",
    ]
    if len(types) > 1:
        which = (
            f"planned patients are those of type {', '.join(planned)}" if planned else "no type is planned"
        )
        assumed.insert(
            0, f"{which}, judged by names and by admissions at weekends; the rest are equally urgent"
        )
    if not demand.volume_known:
        assumed.append("one admission a day, as the records give no volume")
    most = "" if peak is None else f" The records show up to {peak:,} in use."
    lines = [
        *heading(demand, "beds", assumed),
        *comment(f"Add `beds:` with the number that you have, to learn whether it is enough.{most}"),
        "patients:",
    ]
    for name in [*urgent, *planned]:
        rates = types[name] * demand.scale
        lines += [
            f"  {yaml_text.key(name)}:",
            f"    priority: {1 + (name in planned)}   # ASSUMED",
            f"    refuse_at_most: {limits[name]}   # ASSUMED",
            f"    per_day: {inline(float(rates.mean() * DAY))}",
            *yaml_text.keyed("stay", stays[name], 4),
        ]
        admitted = types[name] @ demand.observed
        if demand.cycle == WEEK and admitted and (admitted >= _ENOUGH_FOR_A_SHAPE or name in planned):
            lines.append(f"    by_weekday: {inline(_by_weekday(rates).tolist())}   # from Monday")
        if demand.records.step < 1440 and admitted >= _ENOUGH_FOR_A_SHAPE:
            lines += yaml_text.in_rows(
                "by_hour", rates.reshape(-1, DAY).mean(axis=0).round(4).tolist(), (), 4
            )
    return "\n".join(lines) + "\n"
