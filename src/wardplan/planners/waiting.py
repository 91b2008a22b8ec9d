"""The length of a queue at any time in a simulated run."""

import numpy as np

from wardplan.simulation.department import kernel
from wardplan.simulation.department.runner import Runner
from wardplan.theory.arrays import Ints


class Waiting:
    """The tasks that wait for a group, as any of their choices or only as the `first`.

    Those of a patient who gives up wait until then.
    """

    def __init__(self, run: Runner, group: str, *, first: bool = False) -> None:
        network, ops = run.network, run.trace.ops
        place, states = network.resources.index(group), run.states[: len(ops)]
        serves = np.array([place in (groups[:1] if first else groups) for groups in network.step_groups])
        theirs = (serves & (network.steps["kind"] == kernel.TASK))[ops["step"]] & (states != kernel.UNREACHED)
        at = np.flatnonzero(theirs)
        ended = np.where(states[at] == kernel.DROPPED, run.left[ops["patient"][at]], run.jobs["started"][at])
        self._joined = np.sort(run.jobs["queued"][at])
        self._ended = np.sort(np.where(states[at] == kernel.WAITING, kernel.HORIZON, ended))

    def at(self, minutes: Ints) -> Ints:
        times = minutes * kernel.MINUTE
        return np.searchsorted(self._joined, times, "right") - np.searchsorted(self._ended, times, "right")
