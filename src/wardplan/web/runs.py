"""Runs in the background: a few at a time, each of which can be watched and stopped."""

import logging
import secrets
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

from starlette.exceptions import HTTPException

from wardplan import limits
from wardplan.errors import InputError
from wardplan.web.answers import Answer
from wardplan.web.messages import Fault, RunStatus

Progress = Callable[[str, float], None]

_SECONDS_TO_STOP = 2


@dataclass
class Run:
    status: RunStatus
    held: ExitStack
    """What must be let go when the run ends: its upload."""
    answer: Answer | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    abandoned: bool = False
    """Set as the server shuts down, when not even the best so far is wanted."""
    ended: threading.Event = field(default_factory=threading.Event)
    trying: threading.Lock = field(default_factory=threading.Lock)
    """Held for each trial of a rota, so that a burst of them cannot take every core."""

    def progress(self, stage: str, done: float) -> None:
        self.status = self.status.model_copy(update={"stage": stage or self.status.stage, "done": done})
        if self.stop.is_set() or self.abandoned:
            # Once for each request, like Ctrl-C: a search may catch it, and go on to check its best rota.
            self.stop.clear()
            raise KeyboardInterrupt

    def file(self, name: str) -> bytes:
        if self.answer is None or name not in self.answer.files:
            raise HTTPException(404, "This run has no such file.")
        return self.answer.files[name]()

    def carry_out(self, work: Callable[[Progress], Answer]) -> None:
        ending: dict[str, object]
        try:
            with self.held:
                self.answer = work(self.progress)
            ending = {"state": "answered", "done": 1.0, "answer": self.answer.summary}
        except InputError as error:
            ending = {"state": "failed", "error": Fault.of(error)}
        except KeyboardInterrupt:
            ending = {"state": "stopped"}
        except BaseException as error:  # a panic in a Rust library is no Exception
            logging.getLogger("wardplan").exception("A run failed")
            message = f"wardplan failed ({type(error).__name__}). The terminal that runs it has the details."
            ending = {"state": "failed", "error": Fault(message=message)}
        self.status = self.status.model_copy(update=ending)
        self.ended.set()


class Runs:
    """The latest runs, in memory only. An id cannot be guessed, and no route lists them."""

    def __init__(self) -> None:
        self._runs: dict[str, Run] = {}
        self._lock = threading.Lock()

    def start(self, question: str, work: Callable[[Progress], Answer], held: ExitStack) -> Run:
        run = Run(RunStatus(id=secrets.token_urlsafe(16), question=question), held)
        with self._lock:
            ended = [key for key, other in self._runs.items() if other.status.state != "running"]
            if len(self._runs) - len(ended) >= limits.RUNS_AT_ONCE:
                held.close()
                raise HTTPException(
                    429, f"{limits.RUNS_AT_ONCE} runs are going already. Wait for one to end, or cancel it."
                )
            for key in ended[: -limits.RUNS_KEPT]:
                del self._runs[key]
            self._runs[run.status.id] = run
        threading.Thread(target=run.carry_out, args=(work,), name="wardplan run", daemon=True).start()
        return run

    def __getitem__(self, key: str) -> Run:
        if run := self._runs.get(key):
            return run
        raise HTTPException(404, "This run is no longer held. Run the question again.")

    def close(self) -> None:
        """Stop every run, and delete its upload even if it is slow to stop."""
        with self._lock:
            runs = list(self._runs.values())
        for run in runs:
            run.abandoned = True
        for run in runs:
            run.ended.wait(_SECONDS_TO_STOP)
            run.held.close()
