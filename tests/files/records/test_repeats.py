"""Visits with several rows are joined, and patients who come back are not."""

import numpy as np
import polars as pl
import pytest

from tests.files.records.truth import AT, CAME, LEFT, STAY, VISITS, after, assert_read_back
from wardplan import InputError

NUMBERED = VISITS.with_columns(visit=AT + 70_000, patient=AT % 400 + 500)
MOMENTS = (CAME, after(5), after(30), LEFT)
WORDS = ("Checked in", "Triage", "Seen by doctor", "Discharged")


def tracked(words=WORDS, key="visit", name="Encounter", label="State"):
    return pl.concat(
        NUMBERED.select(pl.col(key).alias(name), pl.lit(word).alias(label), When=moment)
        for word, moment in zip(words, MOMENTS, strict=True)
    )


def tasks(key="visit", names=("case", "task", "start", "end")):
    steps = (("Triage", CAME, after(5)), ("Review", after(10), after(30)), ("Dressing", after(33), LEFT))
    rows = (NUMBERED.select(key, task=pl.lit(task), start=start, end=end) for task, start, end in steps)
    return pl.concat(rows).sort("start").rename(dict(zip((key, "task", "start", "end"), names, strict=True)))


LOGS = {
    "in order of time": tracked().sort("When"),
    "in order of status": pl.concat([tracked(), tracked().head(0)]),
    "shuffled": tracked().sample(fraction=1, shuffle=True, seed=1),
    "by patient": tracked(key="patient", name="MRN"),
    "by place": tracked(("Waiting room", "Triage 1", "Majors", "Exit"), key="patient", name="Episode"),
    "under an unknown name": tracked(name="PAS_X"),
    "with statuses as types": tracked(label="Type"),
    "ending in two ways": tracked().with_columns(
        State=pl.when(pl.col("Encounter") % 4 == 0)
        .then(pl.col("State").replace("Discharged", "To ward"))
        .otherwise("State")
    ),
    "tasks under unknown names": tasks(names=("Attendance no", "What", "Began", "Finished")),
    "a row for each diagnosis": pl.concat([NUMBERED, NUMBERED.head(90)]).drop("patient"),
}


@pytest.mark.parametrize("layout", LOGS)
def test_a_log_gives_each_visit_once(read, layout):
    records = read(LOGS[layout])
    assert_read_back(records)
    assert (records.type_names, records.account.unusable) == ((), [])


@pytest.mark.parametrize("label", ["State", "Event"])
def test_a_tracking_log_gives_milestones(read, label):
    found = read(tracked(label=label), milestones=True).milestones
    assert (set(found.triaged), set(found.seen)) == ({5}, {30})


def test_a_log_whose_words_are_unknown(read):
    assert_read_back(read(tracked("ABCD")), stays=False)
    strange = tracked("ABCD", name="PAS_X")
    with pytest.raises(InputError, match=r"--case 'PAS_X'.*--case none"):
        read(strange)
    assert_read_back(read(strange, case="PAS_X"), stays=False)
    assert len(read(strange, case="none").arrived) == len(strange)


def test_a_log_with_no_ids_is_refused(read):
    with pytest.raises(InputError, match=r"log of events.*--where 'State=Checked in'"):
        read(tracked().drop("Encounter"))
    assert_read_back(read(tracked().drop("Encounter"), where="State=Checked in"), stays=False)


SPELLS = NUMBERED.with_columns(departure=after(STAY * 20), moved=after(STAY * 7))


def moves(key, name, *, gap=0, whole=False):
    moved = pl.when(AT % 3 > 0).then("moved")
    first = SPELLS.select(
        pl.col(key).alias(name), Admitted=CAME, Discharged=LEFT if whole else moved.fill_null(LEFT)
    )
    second = SPELLS.select(
        pl.col(key).alias(name), Admitted=CAME if whole else after(gap, moved), Discharged=LEFT
    )
    return pl.concat([first, second.drop_nulls()]).sort("Admitted")


@pytest.mark.parametrize(
    "rows",
    [
        moves("visit", "hadm_id"),
        moves("visit", "Spell no", gap=50),
        moves("visit", "NHS number", gap=1),
        moves("visit", "Spell", whole=True),
    ],
)
def test_moves_between_wards_are_one_admission(read, rows):
    assert_read_back(read(rows), SPELLS)


def test_a_last_row_for_the_discharge_is_no_open_stay(read):
    last = SPELLS.select(hadm_id="visit", Admitted=LEFT, Discharged=None)
    assert_read_back(read(pl.concat([moves("visit", "hadm_id"), last])), SPELLS)


def test_moves_with_only_their_starts(read):
    assert_read_back(read(moves("visit", "Spell ID").drop("Discharged")), SPELLS, stays=False)


@pytest.mark.parametrize(
    "column",
    [
        {"Patient ID": pl.col("patient")},
        {"Attendance number": AT.over(CAME.dt.date()) + 1},
        {"Visit ID": pl.when(AT % 2 == 0).then("visit").otherwise(0)},
        {"Pulse": pl.Series(np.random.default_rng(1).integers(50, 150, len(VISITS)))},
        {"Shift ID": AT // 8},
        {"Outcome": pl.Series(np.resize(["Admitted", "Discharged"], len(VISITS)))},
    ],
    ids=lambda column: next(iter(column)),
)
def test_values_that_repeat_for_other_reasons(read, column):
    assert_read_back(read(NUMBERED.select(CAME, LEFT, **column)))


def staged(rows):
    return rows.unpivot(["start", "end"], index=["case", "task"], variable_name="stage", value_name="time")


@pytest.mark.parametrize(
    "rows", [tasks("patient"), staged(tasks("patient"))], ids=["a row a task", "two rows"]
)
def test_a_patient_who_comes_back_makes_a_new_visit(read, rows):
    assert_read_back(read(rows))


def test_a_long_wait_within_a_visit_is_no_return(read):
    late = pl.when((pl.col("task") == "Dressing") & (pl.col("case") % 9 == 0)).then(900).otherwise(0)
    rows = tasks().with_columns(start=after(late, pl.col("start")), end=after(late, pl.col("end")))
    assert_read_back(read(rows), stays=False)


def test_days_between_ward_rounds_are_no_return(read):
    rounds = [
        NUMBERED.select(
            case="visit", task=pl.lit("Round"), start=after(1500 * day), end=after(1500 * day + 9)
        )
        for day in (1, 2)
    ]
    assert_read_back(read(pl.concat([tasks(), *rounds])), stays=False)


def test_a_task_with_no_start_was_still_done(read):
    rows = tasks().with_columns(
        start=pl.when((pl.col("task") != "Review") | (pl.col("case") % 2 == 0)).then("start")
    )
    for log in (rows, staged(rows).drop_nulls()):
        records = read(log)
        reviews = records.events.filter(task="Review")["minutes"]
        assert (len(reviews), reviews.count(), reviews.mean()) == (len(VISITS), (len(VISITS) + 1) // 2, 20)
        assert_read_back(records)


START, END = pl.col("start"), pl.col("end")
ENDS = {
    "an odd name": {"start": START, "Closed": END},
    "a time of day": {"start": START, "Handed over": END.dt.strftime("%H:%M")},
    "both odd": {"Put down": END, "Picked up": START},
    "one date": {"Date": START.dt.date(), "From": START.dt.strftime("%H:%M"), "To": END.dt.strftime("%H:%M")},
    "two dates": {
        f"{name} {part}": moment.dt.strftime(form)
        for name, moment in (("Start", START), ("Sign-off", END))
        for part, form in (("date", "%F"), ("time", "%R"))
    },
    "a length": {"start": START, "Duration (min)": (END - START).dt.total_minutes()},
    "beside the visit's own times": {
        "start": START,
        "Closed": END,
        "Coded": after(99, END.max().over("case")),
    },
}


@pytest.mark.parametrize("layout", ENDS)
def test_the_end_of_each_task_is_found(read, layout):
    records = read(tasks().select("case", "task", **ENDS[layout]))
    assert set(records.events.filter(task="Review")["minutes"]) == {20}
    assert_read_back(records)
