from datetime import datetime

import numpy as np
import polars as pl
import pytest

from wardplan import InputError

# Of every ten patients, the first leaves unseen and the next three are admitted.
AT = np.arange(120)
UNSEEN, ADMITTED = AT % 10 == 0, np.isin(AT % 10, (1, 2, 3))
TRUTH = {
    "triaged": 3.0 + AT % 11,
    "seen": np.where(UNSEEN, np.nan, 20.0 + AT % 47),
    "decided": np.where(ADMITTED, 100.0 + AT % 31, np.nan),
    "left": 140.0 + AT % 97,
}
CAME = pl.Series([datetime(2025, 3, 10)] * len(AT)) + pl.Series(AT * 101 * 60_000).cast(pl.Duration("ms"))


def minutes(role):
    return pl.Series(TRUTH[role], nan_to_null=True).cast(pl.Int64)


def stamp(role, form="%Y-%m-%d %H:%M:%S"):
    return (CAME + (minutes(role) * 60_000).cast(pl.Duration("ms"))).dt.strftime(form)


def length(role):
    return pl.Series([None if one is None else f"{one // 60}:{one % 60:02}" for one in minutes(role)])


def outcome(unseen, admitted, other):
    return pl.Series(np.select([UNSEEN, ADMITTED], [unseen, admitted], other))


def export(**columns):
    return pl.DataFrame({"Arrival": CAME, "Departure": stamp("left")} | columns)


ENGLAND = {"triaged": "Initial_Assessment", "seen": "Seen_For_Treatment", "decided": "Decision_To_Admit"}
LAYOUTS = {
    "minutes": {f"EC_{name}_Time_Since_Arrival": minutes(role) for role, name in ENGLAND.items()}
    | {"Outcome": outcome("Left before being seen", "Admitted", "Discharged")},
    "halves": {
        f"attendance.{name.lower()}.{half}": stamp(role, form)
        for role, name in ENGLAND.items()
        for half, form in (("date", "%d/%m/%Y"), ("time", "%H:%M"))
    }
    | {
        "attendance.conclusion.time": stamp("left", "%H:%M"),
        "EC_Discharge_Status_SNOMED_CT": outcome("1.0663E+15", "182992009", "182992009"),
        "Discharge_Destination_SNOMED_CT": outcome("", "1066361000000100", "306689006"),
    },
    "mimic": {
        "triagetime": stamp("triaged"),
        "provider_time": stamp("seen"),
        "admit_decision_time": stamp("decided"),
        "disposition": outcome("LEFT WITHOUT BEING SEEN", "ADMITTED", "HOME"),
    },
    "clock times": {
        "Triage": pl.Series(AT % 5 + 1),
        "Triage time": stamp("triaged", "%H:%M"),
        "Seen by": outcome("", "Dr A", "Dr B"),
        "Time seen": stamp("seen", "%H%M"),
        "DTA": stamp("decided", "%H:%M"),
        "Admitted": outcome("N", "Y", "N"),
        "LWBS": outcome("1", "0", "0"),
    },
    "lengths": {
        "Triage time": length("triaged"),
        "Triage to doctor (min)": minutes("seen") - minutes("triaged"),
        "Door to doctor (hours)": minutes("seen") / 60,
        "Bed request": length("decided"),
        "Disposal": outcome("Self-discharge", "Ward 7", "Not admitted"),
    },
    "codes": {"Triaged": stamp("triaged"), "Seen": stamp("seen"), "Decided": stamp("decided")}
    | {"Outcome code": outcome("9", "2", "1")},
    "no outcome": {"Triaged": stamp("triaged"), "Seen": stamp("seen"), "Decided": stamp("decided")},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_milestones_under_each_kind_of_name(read, layout):
    records = read(export(**LAYOUTS[layout]), milestones=True)
    for role in ("triaged", "seen", "decided"):
        assert getattr(records.milestones, role) == pytest.approx(TRUTH[role], nan_ok=True), role
    assert records.milestones.admitted.tolist() == ADMITTED.tolist()
    assert records.milestones.unseen.tolist() == UNSEEN.tolist()
    assert (records.stays.tolist(), records.account.unusable) == (TRUTH["left"].tolist(), [])


def test_missing_and_impossible_times_are_counted(read):
    columns = LAYOUTS["minutes"].copy()
    triaged, seen, decided, _ = columns
    columns[triaged] = minutes("triaged").scatter([4, 5], [-30, 130])
    columns[seen] = minutes("seen").scatter([0, 6, 7], [15, None, 900])
    columns[decided] = minutes("decided").scatter(1, 5)
    records = read(export(**columns), milestones=True)
    assert {one.reason: one.rows for one in records.account.unusable} == {
        "one who left before being seen has a time of being seen": (2,),
        "the decision is before being seen": (3,),
        "the time of triage is before the arrival": (6,),
        "triage is after being seen": (7,),
        "the time of being seen is missing": (8,),
        "the time of being seen is after the departure": (9,),
    }
    found = records.milestones
    assert np.isnan([found.seen[0], found.decided[1], found.triaged[4], found.seen[7]]).all()
    assert not found.unseen[6]


def test_codes_that_cannot_be_told_are_asked_about(read):
    coded = export(exit_group=outcome("9", "2", "1"))
    records = read(coded, milestones=True)
    assert (records.milestones.admitted, records.milestones.unseen) == (None, None)
    assert "'exit_group' cannot be told ('1', '2', '9')" in records.account.warnings[0]
    assert read(coded).account.warnings == []
    told = read(coded, admitted=2, unseen="9", milestones=True)
    assert told.milestones.admitted.tolist() == ADMITTED.tolist()
    assert (told.milestones.unseen.tolist(), told.account.warnings) == (UNSEEN.tolist(), [])
    with pytest.raises(InputError, match="no outcome is '3'"):
        read(coded, admitted="2,3")


def test_times_that_the_admitted_lack_too_do_not_mean_unseen(read):
    patchy = minutes("seen").scatter(AT[AT % 7 == 0], None)
    records = read(export(wait_to_be_seen=patchy, admitted=outcome("0", "1", "0")), milestones=True)
    assert records.milestones.unseen is None
    assert "nothing tells those who left" in records.account.warnings[0]


def test_a_guessed_milestone_never_costs_the_whole_export(read):
    mixed = pl.DataFrame({"Arrival": CAME.dt.strftime("%d/%m/%Y %R"), "Seen": stamp("seen", "%m/%d/%Y %R")})
    records = read(mixed, milestones=True)
    assert (len(records.arrived), records.milestones.seen) == (len(AT), None)
    assert "not read, as day and month are mixed" in records.account.warnings[0]


def test_a_named_column_is_used_or_refused(read):
    odd = export(a=minutes("seen"), b=minutes("seen") + 5000)
    assert read(odd, seen="a").milestones.seen == pytest.approx(TRUTH["seen"], nan_ok=True)
    with pytest.raises(InputError, match=r"most cells of 'b'.*--seen"):
        read(odd, seen="b")


def test_acuity_is_found_beside_other_types_and_put_in_order(read):
    levels = pl.Series(["Standard", "Immediate", "Urgent", "Very urgent"] * 30)
    both = export(patient_type=outcome("child", "adult", "adult"), manchester_category=levels)
    records = read(both, milestones=True)
    assert records.type_names == ("adult", "child")
    assert records.milestones.acuity_names == ("Immediate", "Very urgent", "Urgent", "Standard")
    assert records.milestones.acuity[:4].tolist() == [3, 0, 2, 1]
    assert read(both, milestones=True, type="none").milestones.acuity is None
