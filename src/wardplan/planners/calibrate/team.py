"""Which of a rota's groups see patients, and the shifts that they worked."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.errors import InputError, quoted, suggest
from wardplan.model.clock import WEEK
from wardplan.model.rota import Rota, group_named
from wardplan.theory.arrays import Ints

_CLINICIAN = re.compile(
    r"doctor|physician|consultant|registrar|resident|attending|intern\b|practitioner|clinician|medic(?:al|s)?\b"
    r"|middle.grade|fellow|\b(?:drs?|gps?|md|shos?|sprs?|sas|fy? ?[12]|[cs]t ?[1-8]|[ae]?nps?|acps?)\b"
)
_SUPPORT = re.compile(
    r"nurs|\brns?\b|\bhcas?\b|sister|porter|reception|clerk|admin|clean|secur|radiograph|phlebot|pharmac"
    r"|student|secretar|assistant|support|technician|housekeep|triage"
)
_USUAL = 0.05  # the share of the shifts that makes a length one that is worked


def _named(rota: Rota, names: Sequence[str]) -> list[str]:
    groups = []
    for name in (part for text in names for part in ([text] if group_named(text, rota) else text.split(","))):
        if (group := group_named(name, rota)) is None:
            cause = f"{quoted(name.strip())} is not a group in the rota"
            raise InputError(cause, suggest(name.strip(), rota), path=("seen_by",))
        groups.append(group)
    return list(dict.fromkeys(groups))


def _guessed(rota: Rota) -> list[str]:
    if len(rota) == 1:
        return list(rota)
    words = {group: re.sub(r"[\W_]+", " ", group.casefold()) for group in rota}
    helping = {group for group, text in words.items() if _SUPPORT.search(text) and "practitioner" not in text}
    seeing = [group for group, text in words.items() if _CLINICIAN.search(text) and group not in helping]
    rest = [group for group in rota if group not in helping and group not in seeing]
    if seeing and not rest:
        return seeing
    if len(rest) == 1 and not seeing:
        return rest
    raise InputError(
        "the rota does not make clear who sees patients",
        f"Name each group that does with --seen-by, from: {', '.join(map(quoted, rota))}.",
        path=("seen_by",),
    )


@dataclass(frozen=True)
class Team:
    rota: Rota
    seen_by: tuple[str, ...]
    """The one with the most hours first. Records cannot tell grades apart, so only that one is planned."""

    @classmethod
    def of(cls, rota: Rota, seen_by: str | Sequence[str] | None) -> "Team":
        names = [seen_by] if isinstance(seen_by, str) else seen_by
        groups = _named(rota, names) if names else _guessed(rota)
        hours = {group: sum(worked) for group, worked in rota.hours_worked().items()}
        if not any(hours[group] for group in groups):
            raise InputError("nobody who sees patients has a shift", "Check the counts.", file=rota.file)
        return cls(
            rota, tuple(sorted((group for group in groups if hours[group]), key=lambda it: -hours[it]))
        )

    @property
    def planned(self) -> str:
        return self.seen_by[0]

    def lengths(self) -> list[float]:
        """Of the planned group's shifts, in hours, leaving out any that is hardly ever worked."""
        counts: Counter[float] = Counter()
        for shift in self.rota[self.planned]:
            counts[shift.hours] += shift.count * len(list(shift.starts_in(WEEK)))
        least = min(_USUAL * counts.total(), max(counts.values()))
        return sorted(hours for hours, count in counts.items() if count >= least)

    def lowest_cover(self) -> list[int]:
        """The fewest that the planned group had on duty, for each hour in which it had anyone."""
        levels = self.rota.levels()[self.planned]
        fewest = min(filter(None, levels), default=0)
        return [fewest] if all(levels) else [min(level, fewest) for level in levels]

    def repeating(self, weeks: int) -> Ints:
        """Each person's start and length, in minutes, over some weeks and the one before them."""
        week = [
            (start, shift.minutes)
            for group in self.seen_by
            for shift in self.rota[group]
            for start in shift.starts_in(WEEK)
            for _ in range(shift.count)
        ]
        return np.concatenate([np.array(week) + np.array([60 * WEEK * at, 0]) for at in range(-1, weeks + 1)])
