"""A scanner as plain numbers, and the formula's lead times by name."""

from collections.abc import Sequence

import numpy as np

from wardplan.model.scanner import Scanner
from wardplan.model.times import Time
from wardplan.planners.moments import moments_of
from wardplan.planners.scanner.result import Phases
from wardplan.theory import batches
from wardplan.theory.outages import Moments, stretched


def kinds_of(scanner: Scanner) -> batches.Kinds:
    def effective(time: Time) -> Moments:
        return stretched(moments_of(time), scanner.availability)

    rows = []
    for scan in scanner.scans.values():
        gap = moments_of(scan.gap)
        rows.append([1 / gap.mean, gap.scv, *effective(scan.setup), *effective(scan.time), scan.weight])
    return batches.Kinds(*np.array(rows).T)


def phases_of(kinds: batches.Kinds, groups: Sequence[int]) -> list[Phases]:
    wait = float(batches.queueing(kinds, groups))
    parts = np.array([batches.gathering(kinds, groups), kinds.setup, batches.serving(kinds, groups)])
    return [Phases(gathering, wait, setup, scanning) for gathering, setup, scanning in parts.T.tolist()]
