"""Which of a table's series of figures are staff, and not patients, totals or the like."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records.names import words
from wardplan.files.tables import Table
from wardplan.files.tables.totals import is_total
from wardplan.theory.arrays import Floats

_ROLE = re.compile(
    r"nurs|doctor|physician|consultant|registrar|resident|surgeon|midwi|sister|porter|clerk|reception|aide"
    r"|assistant|\btech|therapist|physio|radiographer|pharmacist|cashier|practitioner|coordinator|manager"
    r"|officer|worker|cleaner|escort|transport|phlebot|medic\b|\b(rn|hca|enp|anp|acp|gp|sho|md|cna|lpn)s?\b"
    r"|arzt|pflege|infirmi|medecin|enfermer|medico|verpleeg"
)
_PEOPLE = re.compile(r"staff|team|need|required|\b[fw]te\b|head ?count")
_PATIENTS = re.compile(
    r"arriv|patient|attendance|attender|visit|admission|admit|discharge|presentation|census|occupan|footfall"
    r"|referral|volume|\b(pts?|cases|calls|beds?|ambulances?)\b|\bin (dep|ed\b)|ankunfte|llegadas|paciente"
)
_OTHER = re.compile(
    r"\b(per|ratio|percent|pct|costs?|wages?|pay|rate|waits?|waiting|utili[sz]ation|actual|current|today"
    r"|rostered|on duty|gap|variance|diff|difference|shortfall|surplus|notes?|comments?|remarks?)\b"
)
_VAGUE = re.compile(r"\b(demand|(work)?load|forecast|expected|activity|average|mean)\b")
_ROW_NUMBER = re.compile(r"(row|index|no|nr|id|unnamed|column)?[\d ]*")
_ROUGHER = 3


def staff_among(table: Table, series: Mapping[str, Floats]) -> tuple[list[str], list[str]]:
    """The names that are staff groups, and a note on the others. NaN stands for a cell that is no number."""
    left_out = {name: reason for name, values in series.items() if (reason := _not_staff(name, values))}
    # A word that may mean staff too gives way only to a column that has none.
    for pattern, reason in ((_OTHER, "not a need"), (_VAGUE, "not staff"), (None, "a total")):
        kept = [name for name in series if name not in left_out]
        found = [name for name in kept if (_says(name, pattern) if pattern else is_total(name))]
        found = [name for name in found if pattern is not _VAGUE or not _is_named_staff(name)]
        if len(found) < len(kept):
            left_out |= dict.fromkeys(found, reason)
    kept = [name for name in series if name not in left_out]
    if total := _sum_of_the_rest(series, kept):
        left_out[total] = "a total"
        kept.remove(total)
    _check_doubt(table, series, kept)
    said = ", ".join(f"{quoted(name)} ({reason})" for name, reason in left_out.items())
    return kept, [f"Not taken as staff: {said}. To choose the groups yourself, use --staff."] * bool(said)


def _says(name: str, pattern: re.Pattern[str]) -> bool:
    return pattern.search(" ".join(words(name.replace("%", " percent ")))) is not None


def _is_named_staff(name: str) -> bool:
    return _says(name, _ROLE) or _says(name, _PEOPLE)


def _not_staff(name: str, values: Floats) -> str | None:
    known = np.isfinite(values)
    if 2 * known.sum() < len(values) and not (known.any() and _is_named_staff(name)):
        return "not figures"
    if _says(name, _PATIENTS) and not _is_named_staff(name):
        return "patients"
    counts_up = len(values) > 3 and (np.diff(values) == 1).all()
    return "row numbers" if counts_up and _ROW_NUMBER.fullmatch(" ".join(words(name))) else None


def _sum_of_the_rest(series: Mapping[str, Floats], kept: Sequence[str]) -> str | None:
    """Needs are small numbers, so a sum must be exact, and must vary: 2 = 1 + 1 all day proves nothing."""
    if len(kept) < 3 or len({len(series[name]) for name in kept}) > 1:
        return None
    everyone = np.sum([series[name] for name in kept], axis=0)
    for name in kept:
        telling = np.ptp(series[name]) or all(_says(other, _ROLE) for other in kept if other != name)
        if telling and np.allclose(2 * series[name], everyone, atol=0.011) and not _says(name, _ROLE):
            return name
    return None


def _check_doubt(table: Table, series: Mapping[str, Floats], kept: Sequence[str]) -> None:
    """Counts of patients jump from hour to hour far more than needs for staff do."""
    if min((len(series[name]) for name in kept), default=0) < 8:
        return
    rough = {name: np.abs(np.diff(series[name], 2)).mean() for name in kept}
    usual = [rough[name] for name in kept if _is_named_staff(name)]
    for name in kept if usual else ():
        if not _is_named_staff(name) and rough[name] > _ROUGHER * max(*usual, 0.5):
            others = ",".join(other for other in kept if other != name)
            raise table.error(
                f"{quoted(name)} could be a staff group, but its figures jump about like a count of patients",
                f"Name the groups, with or without it: --staff {quoted(others)}.",
            )
