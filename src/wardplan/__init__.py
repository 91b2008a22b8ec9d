"""How many staff and beds a hospital needs, and when. A formula proposes, a simulation confirms.

The names in `__all__` are the public interface. Each is imported on first use, which keeps the command
line quick to start.
"""

import pkgutil
from typing import TYPE_CHECKING, Any

_HOMES = {
    "InputError": "errors",
    "Department": "model.department",
    "staff": "planners.staff",
    "simulate": "planners.simulate",
    "shifts": "planners.shifts",
    "fit": "planners.fit",
    "beds": "planners.beds",
    "counters": "planners.counters",
    "budget": "planners.budget",
    "efficiency": "planners.efficiency",
    "clinic": "planners.clinic",
    "scanner": "planners.scanner",
    "queue": "planners.queue",
    "compare": "planners.compare",
    "Ward": "model.ward",
    "Queue": "model.queue",
    "Units": "model.peers",
    "Clinic": "model.clinic",
    "Scanner": "model.scanner",
    "Scenarios": "model.scenarios",
    "Needs": "model.needs",
    "read_units": "files.peers",
    "read_needs": "files.needs",
    "Reading": "model.reading",
    "load": "files.load",
    "Estimate": "simulation.estimate",
    "Settings": "simulation.settings",
    "save_report": "reports.publish",
    "to_json": "reports.publish",
}
__all__ = list(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'wardplan' has no attribute {name!r}")
        return pkgutil.resolve_name(f"wardplan.{_HOMES[name]}:{name}")
