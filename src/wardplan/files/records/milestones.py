"""The moments within a visit, and how it ended. Whatever is missing or out of order is counted."""

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.moments import Moments
from wardplan.files.records.outcomes import read_outcomes
from wardplan.files.records.records import Account, Milestones
from wardplan.files.tables import Table
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats

_ROUNDING = 1.0  # minutes by which two times may cross, when only one of them has seconds
_MOST_UNSEEN, _MOST_ADMITTED = 0.2, 0.8
_NOT_USED = "that time is not used"


class _Reader:
    def __init__(
        self, table: Table, columns: Columns, chosen: Flags, reading: Reading, account: Account
    ) -> None:
        self.table, self.columns, self.chosen = table, columns, chosen
        self.reading, self.account = reading, account

    def count(self, rows: Flags, reason: str, effect: str = _NOT_USED) -> None:
        self.account.set_aside(self.table.rows[rows & self.chosen], reason, effect)

    def minutes(self, role: str, moments: Moments, arrived: Moments, stays: Floats | None) -> Floats | None:
        """Since arrival, for the times that lie within their visits. `None` if most do not."""
        minutes, what = moments.since(arrived) / 60_000, names.MEANINGS[role]
        longest = np.inf if stays is None else np.where(np.isnan(stays), np.inf, stays)
        faults = {
            f"{what} cannot be read": np.isnan(minutes) & ~moments.blank,
            f"{what} is before the arrival": minutes < -_ROUNDING,
            f"{what} is after the departure": minutes > longest + _ROUNDING,
        }
        wrong = np.any(list(faults.values()), axis=0)
        if not moments.timed or 2 * wrong[self.chosen].sum() >= (~moments.blank)[self.chosen].sum():
            column = self.columns.roles.pop(role)[0]
            cause = f"most cells of {quoted(column)} are not times within their visits"
            remedy = f"Name a column of times, DATE+TIME or minutes since arrival with --{role}."
            if getattr(self.reading, role):
                raise self.table.error(cause, remedy)
            self.account.warnings.append(f"It is not used as {what}, since {cause}. {remedy}")
            return None
        for reason, rows in faults.items():
            self.count(rows, reason)
        return np.where(wrong, np.nan, np.clip(minutes, 0, longest))

    def unseen_by_blanks(self, blank: Flags, admitted: Flags | None) -> Flags | None:
        """No time of being seen means not seen, unless the admitted, who surely were, often lack it too."""
        column = quoted(self.columns.roles["seen"][0])
        unseen = blank if admitted is None else blank & ~admitted
        share = unseen[self.chosen].mean()
        if not share:
            return unseen
        if share > _MOST_UNSEEN or (admitted is not None and blank[admitted].mean() > share / 3):
            self.account.warnings.append(
                f"{column} is empty for {blank[self.chosen].mean():.1%} of visits, and nothing tells those "
                "who left before being seen from those whose time was not recorded. Name a column that "
                "does with --outcome."
            )
            return None
        self.account.warnings.append(
            f"The {share:.1%} of visits with nothing in {column} are taken to have left before being seen. "
            "If a column says who did, name it with --outcome."
        )
        return unseen


def read_milestones(
    table: Table,
    columns: Columns,
    moments: dict[str, Moments],
    stays: Floats | None,
    chosen: Flags,
    reading: Reading,
    account: Account,
) -> Milestones:
    """For every row of the table. Only the faults of `chosen` rows are counted."""
    reader = _Reader(table, columns, chosen, reading, account)
    triaged, seen, decided = (
        reader.minutes(role, moments[role], moments["arrived"], stays) if role in moments else None
        for role in names.MILESTONES
    )
    was_seen = None if seen is None else ~moments["seen"].blank
    to_admit = None if decided is None else ~moments["decided"].blank
    if to_admit is not None and to_admit[chosen].mean() > _MOST_ADMITTED:
        to_admit = None  # nearly everyone has it, so it is the end of treatment
    outcomes = read_outcomes(table, columns.roles.get("outcome", ()), reading, was_seen, to_admit)
    admitted, unseen = outcomes.admitted, outcomes.unseen
    if columns.detailed or reading.outcome:
        account.warnings += outcomes.doubts
    elif unseen is None:
        columns.roles.pop("outcome", None)
    if admitted is None and to_admit is not None:
        admitted = to_admit if unseen is None else to_admit & ~unseen
        account.notes.append(f"Those with a time in {quoted(columns.roles['decided'][0])} count as admitted.")
    if unseen is None and was_seen is not None:
        gone = True if stays is None else ~np.isnan(stays)
        unseen = reader.unseen_by_blanks(~was_seen & gone, admitted)
    stayed = np.ones(len(table), bool) if unseen is None else ~unseen
    if gave_up := (~stayed & chosen).sum():
        account.notes.append(
            f"{gave_up:,} visits ({gave_up / chosen.sum():.1%}) ended before the patient was seen. The stays "
            "as recorded include them, but a model counts them as missing every target."
        )
    for role, minutes, due in (
        ("triaged", triaged, stayed),
        ("seen", seen, stayed),
        ("decided", decided, admitted),
    ):
        if minutes is not None and due is not None:
            reader.count(moments[role].blank & due, f"{names.MEANINGS[role]} is missing", "the rest is used")
    if seen is not None:
        reader.count(~stayed & ~np.isnan(seen), "one who left before being seen has a time of being seen")
        seen[~stayed] = np.nan
        if triaged is not None:
            reader.count(triaged > seen + _ROUNDING, "triage is after being seen", "both times are used")
        if decided is not None:
            reader.count(early := decided < seen - _ROUNDING, "the decision is before being seen")
            decided = np.where(early, np.nan, np.fmax(decided, np.where(np.isnan(decided), np.nan, seen)))
    return Milestones(triaged, seen, decided, admitted, unseen)
