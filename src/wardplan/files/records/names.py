"""What hospitals call their columns."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

import polars as pl

from wardplan.files.tables.pivots import weekday
from wardplan.files.tables.totals import is_total
from wardplan.model.periods import MONTHS

Owner = Literal["visit", "patient", "unknown"]

MEANINGS = {
    "arrived": "the time of arrival",
    "left": "the time of departure",
    "stay": "the length of stay",
    "count": "the number of arrivals",
    "type": "the type of patient",
    "case": "the visit that each row belongs to",
    "task": "the name of each task",
    "start": "the start of each task",
    "end": "the end of each task",
    "staff": "the staff group",
    "triaged": "the time of triage",
    "seen": "the time of being seen",
    "decided": "the time of the decision",
    "outcome": "the outcome",
}
MILESTONES = ("triaged", "seen", "decided")
MOMENTS = ("arrived", "left", "start", "end")
NOTHING = ("na", "n/a", "#n/a", "nan", "nat", "null", "\\n", "none", "-", ".", "?")
HIDDEN = (
    r"(?i)^((<=?|≤|less than|fewer than|under)\s*\d+|[01]\s*(-|–|to)\s*\d\d?|\*+|\[?[cxs]\]?"
    r"|supp\w*|redacted|masked|hidden|withheld)$"
)
"""How a count that is too small to publish is written."""
UNITS = {"s": 1 / 60, "min": 1.0, "h": 60.0, "d": 1440.0}
STARTS = ("start", "started", "begin", "began", "begun")
ENDS = ("complete", "completed", "end", "ended", "finish", "finished", "stop")
_OTHER_STAGES = ("schedule", "assign", "reassign", "suspend", "resume")
ACUITY = {
    "1064891000000107": "immediate",
    "1064911000000105": "very urgent",
    "1064901000000108": "urgent",
    "1077241000000103": "standard",
    "1077251000000100": "low acuity",
}
"""England's acuity codes, most urgent first."""

_CLOCK = r"time|hour|hr|hh|hhmm|period|slot|interval|tm|uhrzeit|zeit|stunde|heure|hora|tijd|uur"
_DATE = r"date|datetime|timestamp|stamp|day|dt|dttm|dtm|ts|ds|datum|fecha|data|when"
_NOISE = re.compile(rf"{_CLOCK}|{_DATE}|der|ec|ed|ae|of|at|the|local|utc|start|\d+h?")
_COUNT = (
    r"((n|num|no|number|total|count|mean|average|avg|hourly|daily|ed|ae|of|per|an|hour|h|hr) )*"
    r"(count|cnt|n|volume|freq|frequency|rate|total|demand|anzahl|arrivals?|attendances?|attends"
    r"|visits|patients|admissions|presentations|customers|calls|(patient|visit) (count|volume))"
    r"( (count|rate|total|per|an|hour|h|hr))*"
)
_UNIT = r"( (in )?(s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days|hh? mm( ss)?))?"
_RANKING = r".*\bacuity\b.*|triage( (cat|category|level|code|score))?|esi|ctas|urgency|priority"
_SCALE = (
    r"(.* )?(esi|ctas|ktas|mts|ats|manchester|triage|urgency|priority|severity|dringlichkeit)"
    r"( (cat|category|class|level|code|score|scale|index|group|colou?r|priority|grade|desc\w*))*"
)
_ID = r"( ?(id|no|number|key|ref|concept name))?"

# For each role, patterns on a name's words: the earlier, the surer.
_PATTERNS = {
    "arrived": (
        r".*\b(arriv\w*|arr|intime|time in|in time|check(ed)? ?in|ankunft\w*|llegada|aankomst)\b.*",
        r".*\b(present\w*|regist\w*|entry|enter\w*|entrada|book(ed|ing)? ?in|sign(ed)? in|reception)\b.*",
        r".*\b(admit\w*|admis\w*|adm|aufnahme\w*|ingreso|opname\w*)\b.*",
        r".*\b(attend\w*|start\w*|begin\w*)\b.*|(date )?in",
    ),
    "left": (
        r".*\b(depart(?!ment)\w*|dep|outtime|time out|out time|check(ed)? ?out|left|leav\w*|exit\w*)\b.*",
        r".*\b(disch\w*|entlass\w*|sortie|salida|saida|vertrek\w*|ontslag\w*)\b.*",
        r".*\b(end|ended|endtime|finish\w*)\b.*|(date )?out",
    ),
    "stay": (
        r"der ec duration|(.* )?departure time since arrival",
        rf"(total |ed |icu )?(los|length of stay|stay|stay length|time in (ed|ae|dept|department)){_UNIT}",
        rf"(minutes|mins|hours) in (ed|ae|dept|department)|(visit |stay )?duration{_UNIT}",
        rf"(total time( in \w+)?|time (spent|on unit|in (clinic|unit))|elapsed( time)?|turnaround){_UNIT}",
    ),
    "count": (_COUNT,),
    "type": (
        r"(patient|admission|visit|attendance) ?(type|class|group|category)\b.*|type",
        _RANKING,
    ),
    "case": (
        rf"(case|visit|attendance|encounter|stay|episode|spell|csn){_ID}",
        rf"(patient|subject|mrn){_ID}|id",
    ),
    "task": (r"(task|activity|handling|concept)( name)?", r"(event|step|process)( (name|type))?"),
    "start": (r"(task |activity )?(start\w*|begin|began)\b.*|(time|date) start\w*",),
    "end": (r"(task |activity )?(end|ended|endtime|finish\w*|complet\w*|stop\w*)\b.*|(time|date) end\w*",),
    "staff": (r"(staff|org) (group|role|type)|role", r"staff|by|done by|employee|(org )?resource"),
    "lasted": (rf"(task |activity |service )?(duration|length|time taken|time spent){_UNIT}|minutes|mins",),
    "worked": (r"minutes( worked)?",),
    "team": (r"team( size)?",),
}
_MILESTONES = {
    "triaged": (r"triag\w*|(initial|first|nurse) assess\w*|ersteinsch\w*",),
    "seen": (
        r"seen|(provider|doctor|physician|clinician|md|dr|doc|arzt\w*)|(first|medical) contact|pia",
        r"treat\w*( (start\w*|beg\w*))?|assess\w*|consult\w*|exam\w*|waittime|wait(ing)?( time)?$",
    ),
    "decided": (
        r"dta|(decision|decided) to admit|admi\w* (decision|order\w*|request\w*)|bed (request|order)\w*",
        r"decision|decided|dispo(sition)?|conclu\w*|treatment (complet|end|finish)\w*",
        r"ready to proceed|crtp|ready",
    ),
}
_FROM_ELSEWHERE = r"(triage\w*|seen|dta|decision|doctor|provider|assessment|request) (to|until)(?! admit)"
_OUTCOME = (
    r"(.* )?(outcome|dispo|disposition|disposal|destination|(discharge|departure|exit|end) "
    r"(status|method|type|group|code|mode|reason))( .*)?|discharged to"
)
_LENGTH = (
    r"since|wait\w*|delay|elapsed|duration|mins?|minutes|secs?|seconds|(time|door|arrival|hours|days) to"
)
_FLAG = r"( (flag|ind|indicator|yn|y n))?"
FLAGS = {
    "admitted": rf"(is |was |patient )?(admit(ted)?|admission|hospitali[sz]ed){_FLAG}",
    "unseen": rf"(is )?(lwbs|dnw|did not wait|left (unseen|(without|before) being seen)){_FLAG}",
}
"""The names of columns that say yes or no to one outcome."""
_PLACES = {
    "emergency": r"ed|ae|a e|er|ec|emergency|dept|department",
    "icu": r"icu|itu|critical care",
    "hospital": r"hospital|hosp|inpatient|ip|spell",
    "ward": r"ward|unit",
}
_OWNERS: dict[Owner, str] = {
    "visit": r"visit|attendance|encounter|enc|stay|spell|admission|hadm|csn|fin|account|acct|fall(nummer)?",
    "patient": r"patient|pat|pt|subject|person|client|mrn|nhs|chi|hospital|case|episode"
    r"|^id|^ref(erence)?|^name",
}
_SHARED = (
    r"session|clinic|shift|list|batch|day|date|week|month|year|period|hour|time|room|bed|bay|ward|cubicle"
    r"|doctor|nurse|staff|consultant|provider|clinician|gp|practice|postcode|zip|lsoa|age|diagnosis|icd\w*"
    r"|drg|hrg|cost|charges?|score|weight|count|type|mode|reason|complaint|source|method|status|census"
    r"|occupancy|queue"
)


def words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:200])
    bare = "".join(mark for mark in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(mark))
    joined = re.sub(
        r"(?<=[a-z]{3})(?<!date)(datetime|date|time)\b", r" \1", bare.casefold().replace("_", " ")
    )
    return re.findall(r"[^\W_]+", joined)


def stem(name: str) -> tuple[str, ...]:
    """A name without the words that say only that it is a date or a time."""
    return tuple(word for word in words(name) if not _NOISE.fullmatch(word))


def _has(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(name))


def best(role: str, columns: Iterable[str]) -> list[str]:
    """The columns whose names suit a role best. A plain name beats one with more to it."""
    spelt = {column: plain(column) for column in columns}
    if role in MOMENTS:
        other = {"arrived": _PATTERNS["left"][:2], "left": _PATTERNS["arrived"][:1]}.get(role, ())
        if role == "left":
            spelt = {
                column: re.sub(r"^arrival to | (after|since|from) arrival", "", text)
                for column, text in spelt.items()
            }
        spelt = {
            column: text
            for column, text in spelt.items()
            if not any(re.fullmatch(pattern, text) for pattern in other) and not is_milestone(column)
        }
    for pattern in _PATTERNS[role]:
        if found := [column for column, text in spelt.items() if re.fullmatch(pattern, text)]:
            return [column for column in found if len(stem(column)) <= 1] or found
    return []


def plain(name: str) -> str:
    return " ".join(words(name))


def milestones(role: str, columns: Iterable[str]) -> list[str]:
    """The columns whose names suit a milestone best. Where a step has a start and an end, its start."""
    others = (*_MILESTONES["triaged"], *_MILESTONES["decided"], r"bed|special\w*") if role == "seen" else ()
    barred = "|".join([_FROM_ELSEWHERE, "duration|length|id|code|name|category|level|score", *others])
    spelt = {column: plain(column) for column in columns if not re.search(rf"\b({barred})\b", plain(column))}
    for pattern in _MILESTONES[role]:
        if found := [column for column, text in spelt.items() if re.search(rf"\b({pattern})\b", text)]:
            return [column for column in found if not _has(column, "|".join(ENDS))] or found
    return []


def is_outcome(name: str) -> bool:
    named = any(re.fullmatch(pattern, plain(name)) for pattern in (_OUTCOME, *FLAGS.values()))
    return named and not _has(name, f"{_CLOCK}|{_DATE}|mins?|minutes")


def is_length(name: str) -> bool:
    """Whether the name says that its cells are lengths of time, and not times of day."""
    return re.search(rf"\b({_LENGTH})\b", plain(name)) is not None or bool(best("stay", [name]))


def unit(name: str) -> str | None:
    """The unit of time that a name gives. England's data set counts in minutes."""
    spellings = {"s": "s|secs?|seconds", "min": "mins?|minutes|ec", "h": "h|hrs?|hours", "d": "d|days"}
    return next((unit for unit, pattern in spellings.items() if _has(name, pattern)), None)


def is_clock(name: str) -> bool:
    amount = re.search(r"\b(per|an|(?!12|24)\d+|four) (hour|hr)\b|\b(per|an)\b", plain(name))
    return _has(name, _CLOCK) and not amount and not is_length(name)


def says_when(name: str) -> bool:
    return _has(name, f"{_CLOCK}|{_DATE}")


def is_temporal(name: str) -> bool:
    """Whether numbers under this name may stand for dates."""
    dated = says_when(name) or any(best(role, [name]) for role in MOMENTS)
    counted = _has(name, "arrivals|attendances|admissions|patients|count|n|number|total")
    return dated and not (is_label(name) or counted or is_length(name))


def is_ranking(name: str) -> bool:
    """Whether numbers under this name are levels of urgency."""
    return re.fullmatch(f"{_RANKING}|{_SCALE}", plain(name)) is not None


def is_birth(name: str) -> bool:
    return _has(name, "dob|birth.*|born|geburt.*|naissance|extract.*|export.*|updated|modified|created")


def is_milestone(name: str) -> bool:
    """Whether it names a moment within a visit, which is neither its start nor its end."""
    return _has(
        name,
        "triage.*|seen|assess.*|treat.*|decision|decided|dta|doctor|provider|physician|clinician|consult.*"
        "|conclusion|request.*|order.*|death|ready|appoint.*",
    )


def is_label(name: str) -> bool:
    """Whether numbers under this name are codes or parts of a date, and so not amounts."""
    coded = _has(name, r".*id|key|code|ref|index|mrn|csn|age|year|month|week|weekday|dow|unnamed|column")
    return (coded and not _has(name, "per|a")) or (
        len(spelt := words(name)) > 1 and spelt[-1] in ("no", "number")
    )


def is_amount(name: str) -> bool:
    """Whether numbers under this name could be counts of patients."""
    return not (is_label(name) or is_ranking(name) or is_length(name) or plain(name) == "no")


def is_volume(name: str) -> bool:
    """Whether it names all those who came, and not some of them."""
    came = (
        r"attend\w*|arriv(als|ing)|visits|patients|pts|admissions|presentations|presenting|count|volume|total"
    )
    some = (
        r"within|over|under|breach\w*|percent\w*|pct|admitted|left|prev\w*|prior|mode|cost\w*|charge\w*|\d+"
        r"|cum\w*|running|ytd"
    )
    return _has(name, came) and not _has(name, some) and "%" not in name and is_amount(name)


def is_measure(name: str) -> bool:
    """Whether its cells say what each row counts."""
    return re.fullmatch(r"(measure|metric|indicator|statistic)( (name|type))?", plain(name)) is not None


def is_age(name: str) -> bool:
    return _has(name, "age|ages|alter")


def is_arrival(name: str) -> bool:
    """Whether it says so outright, unlike 'registration' or 'start'."""
    return re.fullmatch(_PATTERNS["arrived"][0], plain(name)) is not None


def is_admission(name: str) -> bool:
    return _has(name, r"admit\w*|admis\w*|adm|admi|spell|ward|aufnahme\w*|ingreso|opname\w*")


def place(name: str) -> str | None:
    """The part of a hospital that a moment belongs to, where its name says."""
    return next((where for where, said in _PLACES.items() if re.search(rf"\b({said})\b", plain(name))), None)


def identifies(name: str) -> Owner | None:
    """What a column of ids may tell apart. `None` if it is something that patients share, or an amount."""
    numbered = re.search(rf"\b({'|'.join(_OWNERS.values())}) ?(id|no|number|key|ref)$", plain(name))
    if (_has(name, _SHARED) and not numbered) or is_length(name):
        return None
    owners = (
        owner for owner, said in _OWNERS.items() if re.fullmatch(rf"(.* )?({said}){_ID}( .*)?", plain(name))
    )
    return next(owners, "unknown")


def statuses(values: Iterable[str]) -> dict[str, list[str]]:
    """Of the events of a tracking log, those that mark each moment of a visit."""
    values = sorted(values)[:200]
    ends = [value for value in values if not re.search(r"\b(without|before)\b", plain(value))]
    found = {"arrived": best("arrived", values), "left": best("left", ends)}
    if found["left"]:
        found["left"] += [value for value in values if value not in ends and _has(value, "left")]
    found |= {role: milestones(role, ends) for role in MILESTONES}
    return {role: named for role, named in found.items() if named}


def are_weekdays(cells: pl.Series) -> bool:
    distinct = [cell for cell in cells.drop_nulls().unique().head(30) if not is_total(cell)]
    return 0 < len(distinct) <= 21 and all(weekday(cell) is not None for cell in distinct)


def are_months(cells: pl.Series) -> bool:
    """Whether a column holds `2024-01`, `01/2024`, `Jan-24` or `January`, with no day."""
    year, month = r"(19|20)\d\d", "(0[1-9]|1[0-2])"
    named = "|".join(f"{name[:3]}({name[3:]})?" for name in MONTHS)
    pattern = rf"(?i)^({year}[-/]{month}|{month}[-/]{year}|({named})([- ]({year}|\d\d))?)$"
    return 2 * cells.str.contains(pattern).sum() > len(cells)


def are_stages(cells: pl.Series) -> bool:
    """Whether a column says of each row that it is the start of a task, or its end."""
    return 2 * cells.str.to_lowercase().is_in([*STARTS, *ENDS, *_OTHER_STAGES]).sum() > len(cells)
