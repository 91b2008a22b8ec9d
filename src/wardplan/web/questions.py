"""The questions that the page offers, and what each one takes."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.files.examples import example, example_file_name, example_names
from wardplan.files.load import guess_kind
from wardplan.files.yaml_source import Source
from wardplan.model.base import Frozen
from wardplan.model.reading import Reading
from wardplan.simulation.settings import Settings
from wardplan.web import calls, options
from wardplan.web.answers import Answer
from wardplan.web.asked import Asked
from wardplan.web.drafts import model_of
from wardplan.web.messages import Asking, Catalogue, Example, ExportInfo, InputInfo, Kind, QuestionInfo
from wardplan.web.runs import Progress

Model = TypeVar("Model", bound=Frozen)


@dataclass(frozen=True)
class Export:
    label: str
    hint: str
    reading: type[Frozen] = Reading
    needed: bool = False
    example: str | None = None

    def info(self) -> ExportInfo:
        schema = self.reading.model_json_schema()
        return ExportInfo(
            label=self.label, hint=self.hint, needed=self.needed, reading=schema, example=self.example
        )


@dataclass(frozen=True)
class Question:
    label: str
    asks: str
    inputs: tuple[InputInfo, ...]
    options: type[options.NoOptions]
    answer: Callable[[Asked], Answer]
    export: Export | None = None
    starting_options: Mapping[str, Any] = field(default_factory=dict)


def _file(kind: Kind, starter: str = "", *, several: bool = False) -> InputInfo:
    return InputInfo(name=kind, kind=kind, example=starter or kind, several=several)


def _table(name: str, starter: str) -> InputInfo:
    return InputInfo(name=name, kind="table", example=starter)


_ARRIVALS = Export(
    "Arrivals from your records", "Optional: visits or hourly counts, in place of the arrivals below."
)
_RECORDS = Export(
    "Your records",
    "A row for each visit or admission, counts by the hour, or an event log. "
    "The copy is deleted when the run ends.",
    needed=True,
    example="visits",
)

QUESTIONS = {
    "staff": Question(
        "Plan a rota",
        "Who must work when, to meet the target at the least cost?",
        (_file("department", "emergency"),),
        options.StaffOptions,
        calls.staff,
        _ARRIVALS,
    ),
    "simulate": Question(
        "Test a rota",
        "What happens with the rota that I have?",
        (_file("department", "minor-injuries"),),
        options.SimulateOptions,
        calls.simulate,
        _ARRIVALS,
    ),
    "compare": Question(
        "What if",
        "What if demand grows, or a task gets faster?",
        (_file("scenarios"), _file("department", "emergency", several=True)),
        options.CompareOptions,
        calls.compare,
    ),
    "fit": Question(
        "Read my records",
        "What do my records say about arrivals, stays and pathways?",
        (),
        options.FitOptions,
        calls.fit,
        _RECORDS,
    ),
    "shifts": Question(
        "Shifts from needs",
        "Which few shifts follow these hourly needs best?",
        (_table("needs", "needs"),),
        options.ShiftsOptions,
        calls.shifts,
    ),
    "beds": Question(
        "Beds",
        "How many beds, and how many kept for urgent patients?",
        (_file("ward"),),
        options.BedsOptions,
        calls.beds,
    ),
    "counters": Question(
        "Counters",
        "How many cashiers and pharmacists in each hour, weighing waits against wages?",
        (_file("department", "counters"),),
        options.CountersOptions,
        calls.counters,
        _ARRIVALS,
    ),
    "budget": Question(
        "Ranked goals",
        "Which doctors and nurses on each fixed shift, given ranked goals?",
        (_file("department", "budget"),),
        options.Simulating,
        calls.budget,
        _ARRIVALS,
    ),
    "clinic": Question(
        "Clinic appointments",
        "How many appointments, how far apart, given lateness and interruptions?",
        (_file("clinic"),),
        options.Simulating,
        calls.clinic,
        Export(
            "Consultation times from your records",
            "Optional: a row for each consultation, in place of the time below.",
            options.ConsultationReading,
        ),
    ),
    "scanner": Question(
        "Scanner groups",
        "In what group sizes should scans be booked?",
        (_file("scanner"),),
        options.Simulating,
        calls.scanner,
    ),
    "efficiency": Question(
        "Compare units",
        "Which units get the most from their resources?",
        (_table("units", "hospitals"),),
        options.EfficiencyOptions,
        calls.efficiency,
        starting_options={"inputs": ["doctors", "nurses"], "outputs": ["outpatients", "inpatients"]},
    ),
    "queue": Question(
        "One queue",
        "How long is the wait at one desk, and how many staff does it need?",
        (_file("queue"),),
        options.NoOptions,
        calls.queue,
    ),
}

# The command takes a queue as flags, so no starter file ships for it.
_QUEUE = Example(
    kind="queue",
    title="Three staff at one desk",
    text="per_hour: 10\ntime: 15 min\nstaff: 3\nwithin: 20 min\n",
)


def prepared(asking: Asking, has_export: bool) -> Callable[[Progress, Path | None], Answer]:
    """The work of a run. A request that does not suit its question is refused before any starts."""
    if asking.question not in QUESTIONS:
        raise InputError(f"{quoted(asking.question)} is not a question", suggest(asking.question, QUESTIONS))
    question = QUESTIONS[asking.question]
    _check_inputs(question, asking.inputs)
    if has_export and not question.export:
        raise InputError("this question takes no export", "Leave it out.", file="export")
    if not has_export and question.export and question.export.needed:
        raise InputError("there is no export to read", "Choose a file.", file="export")
    chosen = validated(question.options, asking.options, "options")
    reading = (
        validated(question.export.reading, asking.reading, "export")
        if question.export and has_export
        else None
    )
    computing = {key: value for key, value in chosen if key in ("seed", "threads")}

    def work(progress: Progress, export: Path | None) -> Answer:
        asked = Asked(asking.inputs, chosen, Settings(**computing, progress=progress), export, reading)
        try:
            return question.answer(asked)
        except InputError as error:
            asked.locate(error)
            raise

    return work


def validated(model: type[Model], data: Mapping[str, Any], blame: str) -> Model:
    try:
        return model.from_data(data)
    except InputError as error:
        error.file = blame
        raise


def _check_inputs(question: Question, given: Mapping[str, str]) -> None:
    for wanted in question.inputs:
        if wanted.name not in given:
            raise InputError(
                f"the input {quoted(wanted.name)} is missing", "Give its text.", file=wanted.name
            )
    names = "|".join(wanted.name + "( [0-9]+)?" * wanted.several for wanted in question.inputs)
    for name in given:
        if not (names and re.fullmatch(names, name)):
            known = [wanted.name for wanted in question.inputs]
            raise InputError(f"{quoted(name)} is not an input of this question", suggest(name, known))


def _examples() -> Iterator[tuple[str, Example]]:
    yield "queue", _QUEUE
    for name in example_names():
        text = example(name)
        title = text.partition("\n")[0].partition(", for:")[0].removeprefix("# ") if text[:1] == "#" else name
        if example_file_name(name).endswith(".csv"):
            yield name, Example(kind="table", title=title, text=text)
        elif kind := guess_kind(Source(text, name).data):
            yield name, Example(kind=cast(Kind, kind.name), title=title, text=text)


@cache
def catalogue() -> Catalogue:
    kinds = {wanted.kind for question in QUESTIONS.values() for wanted in question.inputs} - {"table"}
    return Catalogue(
        version=version("wardplan"),
        questions=[
            QuestionInfo(
                name=name,
                label=question.label,
                asks=question.asks,
                inputs=list(question.inputs),
                export=question.export.info() if question.export else None,
                options=question.options.model_json_schema(),
                starting_options=dict(question.starting_options),
            )
            for name, question in QUESTIONS.items()
        ],
        schemas={kind: model_of(kind).model_json_schema() for kind in sorted(kinds)},
        examples=dict(_examples()),
        upload_bytes=limits.UPLOAD_BYTES,
    )
