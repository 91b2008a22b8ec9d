"""The shape of a calibrated department: from a value for each unknown to the keys of its file.

Everybody is triaged, queues for a first contact, may wait for tests and a review, and then goes home or
waits for a ward bed.
"""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from wardplan.files.yaml_text import duration, percent
from wardplan.model.calibration import BED_WAIT
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.planners.calibrate.history import History
from wardplan.planners.calibrate.measured import Measured
from wardplan.planners.calibrate.team import Team
from wardplan.planners.calibrate.unknowns import LOAD, stand_ins, unknowns
from wardplan.theory.arrays import Floats

TRIAGE, LEAD_IN, ASSESSMENT, TESTS, REVIEW = "triage", "wait to be called", "assessment", "tests", "review"
REFERRAL, OTHER_WAITS, LEAVING = "referral", "other waits", "discharge"

BREAK_AFTER = 360
_STEADY = 0.6  # the sd, over the mean, of the short tasks whose spread the records cannot show
_NEGLIGIBLE, _SHORT_HABIT, _EVEN_PACE = 1.0, 4.0, 0.025

Numbers = dict[tuple[str, str], float]
"""By what each is, and by the type of patient or nothing for all."""


def _time(mean: float, spread: float) -> dict[str, str]:
    return {"mean": duration(max(round(mean, 1), 0.1)), "sd": duration(max(round(mean * spread, 1), 0.1))}


def _chance(share: float) -> dict[str, str]:
    return {"chance": percent(round(share, 3))} if share < 0.9995 else {}


class Form:
    def __init__(self, history: History, team: Team, measured: Measured, *, personal: bool) -> None:
        self.history, self.team, self.measured, self.personal = history, team, measured, personal
        self._unknowns = unknowns(history, measured, personal=personal)
        self.names = list(self._unknowns)
        self.centres, self.spreads, self.steps, self.lows, self.highs = (
            np.array([getattr(one, key) for one in self._unknowns.values()], float)
            for key in ("centre", "spread", "step", "low", "high")
        )
        self._lengths, self._shifts = np.unique(history.shift_lengths, return_counts=True)
        if personal:
            self.highs[self.names.index("last_new")] = min(120, np.median(history.shift_lengths) / 2)
        self._whole = np.array([one.scale == "whole" for one in self._unknowns.values()])
        self._mix = np.bincount(history.kinds, minlength=len(history.types)) / len(history.kinds)
        self._stand_ins = stand_ins(history)

    def remeasured(self, fuller: Measured) -> "Form":
        """With the figures of more weeks, for the parts that it has already."""
        own, other = self.measured, copy(self)
        other.measured = replace(
            own,
            triage=own.triage and (fuller.triage or own.triage),
            admitted=fuller.admitted,
            bed_wait=own.bed_wait and (fuller.bed_wait or own.bed_wait),
        )
        return other

    def whole(self, point: Floats) -> Floats:
        return np.where(self._whole, point.round(), point)

    def changed(self, point: Floats, changes: Mapping[str, float]) -> Floats:
        values = [changes.get(name, value) for name, value in zip(self.names, point, strict=True)]
        return np.clip(values, self.lows, self.highs)

    def nudged(self, point: Floats, at: int, sign: int) -> Floats:
        """One unknown a step away, the other way if that would pass a bound."""
        moved, step = point.copy(), sign * self.steps[at]
        moved[at] += step if self.lows[at] <= point[at] + step <= self.highs[at] else -step
        return moved

    def _values(self, point: Floats) -> dict[str, float]:
        return {name: one.value(at) for (name, one), at in zip(self._unknowns.items(), point, strict=True)}

    def _pace(self, values: Mapping[str, float]) -> Floats:
        hours = np.arange(int(np.ceil(min(self._lengths.max() / 60, 12))))
        fresh = np.select([hours == 0, hours == 1], [1, 1 / 3])
        logs = values.get("fresh", 0) * fresh - values.get("tiring", 0) * hours
        pace = np.exp(logs) / np.exp(logs).mean()
        return pace.round(2) if np.abs(pace - 1).max() > _EVEN_PACE else np.ones(1)

    def _capacity(self, values: Mapping[str, float]) -> float:
        """Roughly, the minutes of work that the staff can give each patient.

        Task times are set against this, so that a change of habits leaves the queue about as long.
        """
        pace = self._pace(values)
        done = np.append(0, np.cumsum(np.append(pace, [pace[-1]] * DAY)))
        minutes = 60 * np.interp(self._lengths / 60, np.arange(len(done)), done)
        minutes -= 0.6 * values.get("last_new", 0) + values.get("breaks", 0) * (self._lengths > BREAK_AFTER)
        return float(np.maximum(minutes, 1) @ self._shifts) / len(self.history.kinds)

    def numbers(self, point: Floats) -> Numbers:
        """Means in minutes, chances and weights, as the file will have them."""
        values, types, measured = self._values(point), self.history.types, self.measured

        def own(name: str) -> Floats:
            return np.array([values.get(f"{name} {kind}", 0.0) for kind in self._stand_ins])

        tested, effort = expit(logit(values["tested"]) + own("tested")), np.exp(own("effort"))
        first = values[LOAD] * self._capacity(values) / (1 + values.get("review", 0) * self._mix @ tested)
        by_type = {
            ASSESSMENT: first * effort / (self._mix @ effort),
            "tested": tested,
            TESTS: values["tests"] * np.exp(own("tests")),
        }
        if measured.priorities is None and len(types) > 1:
            by_type["weight"] = np.exp(own("weight") - own("weight").min())
        found = {
            (name, kind): float(each[at]) for name, each in by_type.items() for at, kind in enumerate(types)
        }
        for kind, patience in zip(types, measured.patience, strict=True):
            found |= {("patience", kind): patience.moments(values["patience"])[0]} if patience else {}
        shared = {
            LEAD_IN if measured.triage else TRIAGE: values.get("lead-in"),
            REVIEW: first * values["review"] if self.personal else None,
            REFERRAL: values.get("referral"),
            OTHER_WAITS if measured.admitted is None else BED_WAIT: values.get("bed"),
            LEAVING: values["leaving"],
            **{name: values.get(name) for name in ("caseload", "last_new", "breaks", "handover", "rush")},
        }
        return found | {(name, ""): value for name, value in shared.items() if value is not None}

    def _wait_for_bed(self, values: Mapping[str, float]) -> dict[str, Any]:
        if self.measured.bed_wait:
            return self.measured.bed_wait.keys
        angles = 2 * np.pi * np.arange(DAY) / DAY
        by_hour = np.exp(values["bed at night"] * np.cos(angles) + values["bed at dawn"] * np.sin(angles))
        return {"time": _time(values["bed"], values["bed spread"]), "by_hour": by_hour.round(2).tolist()}

    def _pathway(self, at: int, values: Mapping[str, float], numbers: Numbers) -> list[dict[str, Any]]:
        kind, measured, seen_by = self.history.types[at], self.measured, self.team.seen_by

        def short(task: str, **keys: Any) -> list[dict[str, Any]]:
            mean = numbers.get((task, ""), 0.0)
            return [{"task": task, "time": _time(mean, _STEADY), **keys}] if mean >= _NEGLIGIBLE else []

        steps = (
            [{"task": TRIAGE, **measured.triage.keys}, *short(LEAD_IN)] if measured.triage else short(TRIAGE)
        )
        first = _time(numbers[ASSESSMENT, kind], values["assessment spread"])
        tests = _time(numbers[TESTS, kind], values["tests spread"])
        steps += [
            {"task": ASSESSMENT, "by": seen_by[0] if len(seen_by) == 1 else list(seen_by), "time": first},
            {"task": TESTS, "time": tests, **_chance(numbers["tested", kind])},
        ]
        if self.personal:
            review = _time(numbers[REVIEW, ""], _STEADY)
            steps.append({"task": REVIEW, "same_as": ASSESSMENT, "time": review, "if_any": TESTS})
        if measured.admitted is None:
            waits = {"task": OTHER_WAITS, **_chance(values["delayed"]), **self._wait_for_bed(values)}
            return [*steps, waits, *short(LEAVING)]
        if measured.admitted[at] < 0.0005 or not (measured.bed_wait or "bed" in values):
            return [*steps, *short(LEAVING)]
        admission = [*short(REFERRAL), {"task": BED_WAIT, **self._wait_for_bed(values)}]
        return [
            *steps,
            _chance(measured.admitted[at]) | {"steps": admission},
            *short(LEAVING, unless=BED_WAIT),
        ]

    def patients(self, point: Floats) -> dict[str, dict[str, Any]]:
        """Each type's keys, but for its arrivals."""
        values, numbers, measured = self._values(point), self.numbers(point), self.measured
        found: dict[str, dict[str, Any]] = {}
        for at, kind in enumerate(self.history.types):
            keys = found[kind] = {"priority": measured.priorities[at]} if measured.priorities else {}
            if weight := numbers.get(("weight", kind)):
                keys["weight"] = float(f"{weight:.3g}")
            if patience := measured.patience[at]:
                mean, sd = patience.moments(values["patience"])
                keys["leaves_after"] = {"mean": duration(round(mean)), "sd": duration(round(sd))}
            keys["pathway"] = self._pathway(at, values, numbers)
        return found

    def habits(self, point: Floats) -> dict[str, Any]:
        """The keys of those who see patients. A habit too slight to matter is left out."""
        values = self._values(point)
        if not self.personal:
            return {}
        keys: dict[str, Any] = {"caseload": round(values["caseload"])}
        if values["last_new"] >= _SHORT_HABIT:
            keys["last_new"] = duration(round(values["last_new"]))
        if values["breaks"] >= _SHORT_HABIT:
            keys["breaks"] = {"time": duration(round(values["breaks"])), "after": duration(BREAK_AFTER)}
        if values["handover"] >= _NEGLIGIBLE:
            keys["handover"] = duration(round(values["handover"], 1))
        return keys | ({"pace": pace.tolist()} if len(pace := self._pace(values)) > 1 else {})

    def rules(self, point: Floats) -> dict[str, Any]:
        """The top-level keys."""
        values, measured = self._values(point), self.measured
        keys: dict[str, Any] = {"open": measured.opening} if measured.opening else {}
        if measured.priorities is None and len(self.history.types) > 1:
            keys["queue"] = "weighted wait"
        if measured.rush:
            keys["rush"] = {
                "before": duration(measured.rush.limit),
                "window": duration(measured.rush.window),
                "chance": percent(round(values["rush"], 2)),
                "reach": duration(round(values["rush reach"])),
            }
        return keys

    def department(self, point: Floats) -> Department:
        """Enough of it to replay the records on: flat arrivals, and only those who see patients."""
        patients = zip(self.patients(point).items(), self._mix, strict=True)
        return Department.from_data(
            {
                "arrivals": {"per_day": self.history.per_day},
                "staff": dict.fromkeys(self.team.seen_by, self.habits(point)),
                "patients": {kind: keys | {"share": float(share)} for (kind, keys), share in patients},
                **self.rules(point),
            }
        )
