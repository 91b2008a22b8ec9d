"""Made-up hospitals whose true behaviour is known, to judge calibration by. Nothing here uses wardplan.

They break the fitted model's assumptions on purpose. The clock moves a minute at a time. Times are gamma or
Weibull. Triage is a queue of its own. Doctors differ in speed, tire, and may hurry when the queue is long.
Patients may be reviewed twice, and most rules for who goes first cannot be written in a department file.
Busy days come in runs, and ward beds are slower on some days than others.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np
import polars as pl
from numba import njit

Shifts = tuple[tuple[int, ...], ...]
"""The start hour, length and head count of each shift of the day, and perhaps the one weekday it is on."""

_NIGHT, _DAY = (24, 19, 16, 14, 13, 12, 13, 19), (34, 53, 63, 67, 65, 62, 60, 60)
_SHAPE = np.array([*_NIGHT, *_DAY, 61, 62, 63, 58, 52, 44, 36, 29])
_WEEKDAYS = np.array([1.1, 1.02, 0.99, 0.98, 0.99, 0.95, 0.97])
_FIRST_DAY = datetime(2025, 1, 6)
_WARM_UP, _COOL_DOWN = 7, 2
_MILESTONES = {"triage": "triaged", "seen": "seen", "decision": "decided"}


class Habits(NamedTuple):
    """How the doctors work. Times are minutes."""

    caseload: int = 4
    own_reviews: bool = True
    last_new: int = 45
    rest: int = 30
    """A break, in a shift of more than six hours."""
    tiring: float = 0.02
    """The speed lost in each hour of a shift."""
    hurrying: float = 0.0
    """The most speed that a long queue adds."""


@dataclass(frozen=True)
class Hospital:
    """Tuples have a value for each acuity, the most urgent first. Times are mean minutes."""

    per_day: float
    rota: Shifts
    order: Literal["strict", "first come", "head start", "weighted", "deadline"]
    load: float = 0.8
    """The doctors' work, if nobody left unseen, over their rostered hours."""
    habits: Habits = Habits()  # noqa: RUF009
    mix: tuple[float, ...] = (0.2, 0.4, 0.4)
    effort: tuple[float, ...] = (1.5, 1.1, 0.7)
    tested: tuple[float, ...] = (0.85, 0.6, 0.25)
    admitted: tuple[float, ...] = (0.55, 0.28, 0.06)
    patience: tuple[float, ...] = (5000, 480, 320)
    tests: float = 65
    review: float = 0.3
    """As a part of the first contact."""
    second_review: float = 0.15
    bed_wait: float = 80
    busy_days: float = 0.06
    rush: float = 0.0
    """The chance that a patient who would just miss four hours is hurried out."""


@njit
def _work(ready, gives_up, base, slope, deadline, times, shifts, habits):  # noqa: ANN001, ANN202
    """When each patient is first seen and when the doctors are done with them, or -1 if they leave first.

    `ready` is sorted. `times[patient]` alternates the doctor's work and the tests; zero ends it.
    `shifts[doctor]` is the start, the end and the speed, sorted by start.
    """
    seen, done = np.full(len(ready), -1), np.full(len(ready), -1)
    stage, due, owner = np.zeros(len(ready), np.int64), np.zeros(len(ready)), np.zeros(len(ready), np.int64)
    free, held, rested = np.zeros(len(shifts)), np.zeros(len(shifts), np.int64), np.zeros(len(shifts))
    waiting, testing, on_duty = [0][:0], [0][:0], [0][:0]
    patient = doctor = 0
    for now in range(int(shifts[-1, 0])):
        while patient < len(ready) and ready[patient] <= now:
            waiting.append(patient)
            patient += 1
        while shifts[doctor, 0] <= now:
            on_duty.insert(0, doctor)
            doctor += 1
        for at in range(len(on_duty) - 1, -1, -1):
            if shifts[on_duty[at], 1] <= now:
                on_duty.pop(at)
        for at in range(len(waiting) - 1, -1, -1):
            if gives_up[waiting[at]] <= now:
                waiting.pop(at)
        for who in on_duty:
            start, end, speed = shifts[who]
            if free[who] >= now + 1:
                continue
            begin = max(free[who], now)
            if end - start > 360 and not rested[who] and now >= start + (end - start) * (0.4 + who % 4 / 15):
                rested[who], free[who] = 1, begin + habits.rest
                continue
            chosen = -1
            for at, other in enumerate(testing):
                mine = owner[other] == who or shifts[owner[other], 1] <= now or not habits.own_reviews
                if mine and due[other] <= now:
                    chosen = testing.pop(at)
                    held[owner[chosen]] -= 1
                    break
            if chosen < 0 and waiting and held[who] < habits.caseload and now < end - habits.last_new:
                best, place = -1e18, 0
                for at, other in enumerate(waiting):
                    waited = now - ready[other]
                    claim = base[other] + slope[other] * waited + (1e6 if waited > deadline else 0)
                    if claim > best:
                        best, place = claim, at
                chosen = waiting.pop(place)
                seen[chosen] = now
            if chosen < 0:
                continue
            speed *= 1 - habits.tiring * ((now - start) / 60 - 4)
            speed *= 1 + habits.hurrying * min(len(waiting) / (3 * len(on_duty)), 1)
            free[who] = begin + times[chosen, stage[chosen]] / speed
            if times[chosen, stage[chosen] + 1]:
                due[chosen], owner[chosen] = free[who] + times[chosen, stage[chosen] + 1], who
                stage[chosen] += 2
                held[who] += 1
                testing.append(chosen)
            else:
                done[chosen] = int(free[who] + 0.5)
    return seen, done


@njit
def _triage(arrived, lasts, nurses):  # noqa: ANN001, ANN202
    free, ended = np.zeros(nurses), np.empty(len(arrived))
    for patient in range(len(arrived)):
        nurse = free.argmin()
        free[nurse] = ended[patient] = max(free[nurse], arrived[patient]) + lasts[patient]
    return ended


def _arrivals(hospital: Hospital, days: int, chance: np.random.Generator) -> np.ndarray:
    shocks = chance.normal(0, hospital.busy_days, days)
    for day in range(1, days):
        shocks[day] = 0.3 * shocks[day - 1] + 0.954 * shocks[day]
    volumes = hospital.per_day * np.resize(_WEEKDAYS, days) * np.maximum(1 + shocks, 0.1)
    counts = chance.poisson(np.outer(volumes, _SHAPE / _SHAPE.sum())).ravel()
    return np.sort(60 * (np.repeat(np.arange(len(counts)), counts) + chance.random(counts.sum())))


def _claims(order: str, kinds: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """A waiting patient's claim is a start and a rate; past the deadline, it goes ahead of all others."""
    rank, ones = (kinds.max() - kinds).astype(float), np.ones(len(kinds))
    return {
        "strict": (1e4 * rank, ones, np.inf),
        "first come": (0 * rank, ones, np.inf),
        "head start": (45 * rank, ones, np.inf),
        "weighted": (0 * rank, 2.2**rank, np.inf),
        "deadline": (1e4 * rank, ones, 150.0),
    }[order]


def visits(hospital: Hospital, weeks: int, seed: int, rota: Shifts | None = None) -> pl.DataFrame:
    """Minutes from the first midnight (`arrived`) and from arrival (the rest), on today's rota or another."""
    chance, days = np.random.default_rng(seed), _WARM_UP + 7 * weeks + _COOL_DOWN
    arrived = _arrivals(hospital, days, chance)
    count = len(arrived)
    ready = _triage(arrived, chance.gamma(3, 2.5, count), 1 + int(hospital.per_day / 75))
    order = np.argsort(ready)
    arrived, ready, kinds = (
        arrived[order],
        ready[order],
        chance.choice(len(hospital.mix), count, p=hospital.mix),
    )
    effort, tested = np.array(hospital.effort), np.array(hospital.tested)
    each = hospital.mix @ (effort * (1 + tested * hospital.review * (1 + hospital.second_review)))
    minutes = hospital.load * 60 * hours(hospital.rota) / hospital.per_day / each * effort[kinds]
    first = chance.random(count) < tested[kinds]
    second = first & (chance.random(count) < hospital.second_review)
    times = np.zeros((count, 6))
    times[:, 0] = minutes * chance.gamma(3, 1 / 3, count)
    times[:, 1] = first * (15 + (hospital.tests - 15) * chance.gamma(3, 1 / 3, count))
    times[:, 3] = second * hospital.tests * chance.gamma(2, 0.3, count)
    times[:, 2::2] = hospital.review * minutes[:, None] * chance.gamma(2, 0.5, (count, 2))
    gives_up = np.maximum(arrived + np.array(hospital.patience)[kinds] * chance.weibull(2, count), ready + 1)
    admitted = chance.random(count) < np.array(hospital.admitted)[kinds] * np.where(first, 1.1, 0.85)
    bed, leaving, hurried = chance.gamma(1.5, 1 / 1.5, count), chance.gamma(2, 6, count), chance.random(count)
    bed_days = chance.gamma(16, 1 / 16, days + 1)
    spans = sorted(
        (1440 * day + 60 * start, 1440 * day + 60 * (start + length))
        for day in range(days)
        for start, length, people, *weekday in rota or hospital.rota
        for _ in range(people * (weekday in ([], [None], [day % 7])))
    )
    shifts = np.column_stack([spans, chance.uniform(0.82, 1.18, len(spans))])
    seen, done = _work(ready, gives_up, *_claims(hospital.order, kinds), times, shifts, hospital.habits)
    unseen = seen < 0
    admitted &= ~unseen
    bed *= hospital.bed_wait * bed_days[done // 1440] * (1 + 0.45 * np.cos((done / 60 - 3) * np.pi / 12))
    stay = np.where(unseen, gives_up, done + np.where(admitted, bed, leaving)) - arrived
    saved = (
        ~unseen & (stay > 240) & (seen - arrived < 225) & (hurried < hospital.rush * (1 - (stay - 240) / 90))
    )
    stay = np.where(saved, 240 - 9 * (leaving % 1), stay)
    table = pl.DataFrame(
        {
            "arrived": arrived - 1440 * _WARM_UP,
            "triaged": ready - arrived,
            "seen": np.where(unseen, np.nan, seen - arrived),
            "decided": np.where(admitted, np.minimum(done - arrived, stay), np.nan),
            "stay": stay,
            "acuity": kinds + (2 if len(hospital.mix) < 5 else 1),
            "admitted": admitted,
            "unseen": unseen,
        }
    )
    return table.filter(pl.col("arrived").is_between(0, 10080 * weeks, closed="left")).sort("arrived")


def true_share(hospital: Hospital, rota: Shifts, patients: int = 400_000) -> float:
    """The long-run share who are seen, and leave within four hours."""
    table = visits(hospital, round(patients / hospital.per_day / 7), 999, rota)
    return ((table["stay"] <= 240) & ~table["unseen"]).mean()


def export(table: pl.DataFrame, *, milestones: bool = True) -> str:
    """Visits as a hospital's system would write them."""

    def stamp(minutes: pl.Expr) -> pl.Expr:
        return pl.lit(_FIRST_DAY) + pl.duration(minutes=minutes.floor().cast(pl.Int64))

    def since_arrival(name: str) -> pl.Expr:
        return ((start + pl.col(name)).floor() - start.floor()).fill_nan(None).cast(pl.Int64)

    start = pl.col("arrived")
    times = {f"minutes_to_{word}": name for word, name in _MILESTONES.items() if milestones}
    return table.select(
        arrival=stamp(start),
        **{column: since_arrival(name) for column, name in times.items()},
        departure=stamp(start + pl.col("stay")),
        acuity="acuity",
        outcome=pl.when("unseen")
        .then(pl.lit("left unseen"))
        .when("admitted")
        .then(pl.lit("admitted"))
        .otherwise(pl.lit("home")),
    ).write_csv(datetime_format="%Y-%m-%d %H:%M")


def hours(rota: Shifts) -> int:
    return sum(length * people for _, length, people in rota)


def rota_table(rota: Shifts) -> str:
    rows = (f"doctor,{start:02}:00,{(start + length) % 24:02}:00,{people}" for start, length, people in rota)
    return "\n".join(["staff,start,end,count", *rows, ""])


def other_rotas(rota: Shifts) -> dict[str, Shifts]:
    """Five that were never worked. A step is about a twelfth of the people, and at least one."""
    step = max(round(sum(people for *_, people in rota) / 12), 1)
    (start, length, people), *rest = rota
    fewer = ((start, length, people - step), *rest)
    halves = [shift for shift in rota if shift[1] <= 8]
    for at, long, many in set(rota) - set(halves):
        halves += [(at, long // 2, many), ((at + long // 2) % 24, long - long // 2, many)]
    return {
        "more in the evening": (*rota, (18, 8, step)),
        "many more": (*rota, (9, 8, step), (14, 8, step), (20, 10, step)),
        "fewer by day": fewer,
        "day moved to evening": (*fewer, (17, 8, step)),
        "long shifts cut in two": tuple(sorted(halves)),
    }


_SMALL: Shifts = ((8, 8, 2), (11, 10, 1), (16, 8, 2), (22, 10, 1))
_MIDDLING: Shifts = ((8, 9, 4), (11, 10, 2), (15, 9, 4), (22, 10, 2))
_LARGE: Shifts = ((8, 8, 7), (10, 12, 3), (13, 10, 2), (16, 8, 6), (22, 10, 4))
_TWELVES: Shifts = ((8, 12, 4), (12, 12, 2), (20, 12, 3))
_POOLED = Habits(caseload=99, own_reviews=False, last_new=0, rest=0, tiring=0)
_FIVE = {
    "mix": (0.02, 0.16, 0.42, 0.32, 0.08),
    "effort": (2.5, 1.5, 1.1, 0.7, 0.5),
    "tested": (0.95, 0.85, 0.6, 0.25, 0.1),
    "admitted": (0.8, 0.5, 0.25, 0.06, 0.02),
    "patience": (9000, 5000, 500, 330, 250),
}

HOSPITALS = {
    "small, strict": Hospital(95, _SMALL, "strict", 0.74),
    "small, pooled": Hospital(110, _SMALL, "first come", 0.88, _POOLED, bed_wait=50),
    "middling, head start": Hospital(210, _MIDDLING, "head start", 0.82, Habits(3, last_new=60)),
    "middling, hurrying": Hospital(180, _MIDDLING, "weighted", 0.92, Habits(6, hurrying=0.15), tests=80),
    "long shifts, deadline": Hospital(200, _TWELVES, "deadline", 0.8, Habits(5, rest=45), bed_wait=150),
    "large, strict": Hospital(380, _LARGE, "strict", 0.86, Habits(5, last_new=30), review=0.45, **_FIVE),
    "large, patient": Hospital(330, _LARGE, "weighted", 0.78, patience=(9000, 1500, 900), busy_days=0.09),
}
HOSPITALS["middling, rush"] = replace(HOSPITALS["middling, head start"], order="weighted", rush=0.7)
