"""What every answer shares: it prints as a few lines, and shows its report's first screen in a notebook."""

import importlib
from typing import Any, ClassVar


def _shown() -> Any:
    """Reports are the layer above, and slow to import, so they are reached by name and only on use."""
    return importlib.import_module("wardplan.reports.notebook")


class Result:
    """The answer to one question. The module of that name in `reports/questions` describes it."""

    question: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]  # or `dataclass` would write its own

    def __repr__(self) -> str:
        return _shown().short_text(self)

    def _repr_html_(self) -> str:
        return _shown().html(self)
