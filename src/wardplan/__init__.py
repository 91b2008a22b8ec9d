"""How many staff and beds a hospital needs, and when. A formula proposes, a simulation confirms.

The names in `__all__` are the public interface. Each is imported on first use, which keeps the command
line quick to start.
"""

import pkgutil
from typing import TYPE_CHECKING, Any

_HOMES = {
    "InputError": "errors",
    "Department": "model.department",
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
