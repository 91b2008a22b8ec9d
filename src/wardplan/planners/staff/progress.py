"""One progress bar for a plan, which is made of many short simulations."""

from wardplan.simulation.settings import Settings, report_progress


class Progress:
    """Passed to the simulator as its `progress`. Each run closes part of the gap to the stage's end."""

    def __init__(self, settings: Settings) -> None:
        self._settings: Settings | None = settings
        self.stage("", 0, 0)

    def stage(self, name: str, start: float, end: float) -> None:
        """Name the work that follows, and the stretch of the bar that it fills."""
        self._name, self._start, self._end, self._reached = name, start, end, start

    def silence(self) -> None:
        self._settings = None

    def __call__(self, _: str, done: float) -> None:
        closer = self._reached + (self._end - self._reached) * 0.1 * (done == 1)
        self._reached = max(closer, self._start + (self._end - self._start) * done / 2)
        if self._settings:
            report_progress(self._settings, self._name, self._reached)
