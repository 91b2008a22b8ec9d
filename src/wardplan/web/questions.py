"""The questions that the page offers, and what each one takes."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from wardplan import __version__, limits
from wardplan.errors import InputError, check_known, in_file, quoted, suggest
from wardplan.files.examples import example, example_file_name, example_names
from wardplan.files.load import guess_kind
from wardplan.files.yaml_source import Source
from wardplan.model.base import Frozen
from wardplan.model.reading import Reading
from wardplan.web import calls, options
from wardplan.web.answers import Answer
from wardplan.web.asked import Asked
from wardplan.web.commands import command
from wardplan.web.drafts import model_of
from wardplan.web.messages import (
    Asking,
    Catalogue,
    Example,
    ExportInfo,
    InputInfo,
    Kind,
    QuestionInfo,
    UploadInfo,
)
from wardplan.web.runs import Progress
from wardplan.web.uploads import scratch_folder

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
        calls.staff,
        _ARRIVALS,
    ),
    "simulate": Question(
        "Test a rota",
        "What happens with the rota that I have?",
        (_file("department", "minor-injuries"),),
        calls.simulate,
        _ARRIVALS,
    ),
    "compare": Question(
        "What if",
        "What if demand grows, or a task gets faster?",
        (_file("scenarios"), _file("department", "emergency", several=True)),
        calls.compare,
        replace(_ARRIVALS, hint="Optional: visits or hourly counts, in place of each department's own."),
    ),
    "fit": Question(
        "Read my records",
        "What do my records say about arrivals, stays and pathways?",
        (),
        calls.fit,
        _RECORDS,
    ),
    "roster": Question(
        "Names on shifts", "Who works which shift, within the rules?", (_file("roster"),), calls.plainly
    ),
    "shifts": Question(
        "Shifts from needs",
        "Which few shifts follow these hourly needs best?",
        (_table("needs", "needs"),),
        calls.shifts,
    ),
    "beds": Question(
        "Beds",
        "How many beds, and how many kept for urgent patients?",
        (_file("ward"),),
        calls.plainly,
    ),
    "counters": Question(
        "Counters",
        "How many cashiers and pharmacists in each hour, weighing waits against wages?",
        (_file("department", "counters"),),
        calls.plainly,
        _ARRIVALS,
    ),
    "budget": Question(
        "Ranked goals",
        "Which doctors and nurses on each fixed shift, given ranked goals?",
        (_file("department", "budget"),),
        calls.plainly,
        _ARRIVALS,
    ),
    "clinic": Question(
        "Clinic appointments",
        "How many appointments, how far apart, given lateness and interruptions?",
        (_file("clinic"),),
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
        calls.plainly,
    ),
    "efficiency": Question(
        "Compare units",
        "Which units get the most from their resources?",
        (_table("units", "hospitals"),),
        calls.plainly,
        starting_options={"inputs": ["doctors", "nurses"], "outputs": ["outpatients", "inpatients"]},
    ),
    "queue": Question(
        "One queue",
        "How long is the wait at one desk, and how many staff does it need?",
        (_file("queue"),),
        calls.queue,
    ),
}

# The command takes a queue as flags, so no starter file ships for it.
_QUEUE = Example(
    kind="queue",
    title="Three staff at one desk",
    text="per_hour: 10\ntime: 15 min\nstaff: 3\nwithin: 20 min\n",
)


def _options(name: str) -> type[Frozen]:
    return options.NoOptions if name == "queue" else options.options_of(name)


def prepared(asking: Asking, sent: Collection[str]) -> Callable[[Progress, Mapping[str, Path]], Answer]:
    """The work of a run, given its uploads. A request that does not suit its question is refused at once."""
    check_known(asking.question, QUESTIONS, "a question")
    question = QUESTIONS[asking.question]
    texts = _texts(question, asking.inputs)
    _check_uploads(asking.question, sent)
    chosen = validated(_options(asking.question), asking.options, "options")
    given = {key: value for key, value in chosen.model_dump(exclude_unset=True).items() if value is not None}
    if asking.reading or "export" in sent:
        if not question.export:
            raise InputError("this question takes no export", "Leave it out.", file="export")
        if "export" not in sent and question.export.reading is not Reading:  # the command judges a `Reading`
            raise InputError("there is no export to read", "Choose a file.", file="export")
        validated(question.export.reading, asking.reading, "export")

    def work(progress: Progress, uploads: Mapping[str, Path]) -> Answer:
        with scratch_folder() as folder:
            asked = Asked(asking.question, texts, given, asking.reading, uploads, folder, progress)
            try:
                return question.answer(asked)
            except InputError as error:
                asked.locate(error)
                raise

    return work


def _check_uploads(name: str, sent: Collection[str]) -> None:
    export = QUESTIONS[name].export
    if export and export.needed and "export" not in sent:
        raise InputError("there is no export to read", "Choose a file.", file="export")
    for key in sent:
        check_known(
            key, ["export", *(info.name for info in _uploads(name))], "a file that this question takes"
        )


def _uploads(name: str) -> Iterator[UploadInfo]:
    for flag in command(name).with_role("upload"):
        label, hint = options.words_for(flag)
        yield UploadInfo(name=flag.key, label=label, hint=hint)


def validated(model: type[Model], data: Mapping[str, Any], blame: str) -> Model:
    with in_file(blame):
        return model.from_data(data)


def _texts(question: Question, given: Mapping[str, str]) -> dict[str, str]:
    """The text of each input by the name of its file, in the question's order."""
    for wanted in question.inputs:
        if wanted.name not in given:
            raise InputError(
                f"the input {quoted(wanted.name)} is missing", "Give its text.", file=wanted.name
            )
    names = "|".join(wanted.name + "( [0-9]{1,3})?" * wanted.several for wanted in question.inputs)
    for name in given:
        if not (names and re.fullmatch(names, name)):
            known = [wanted.name for wanted in question.inputs]
            raise InputError(f"{quoted(name)} is not an input of this question", suggest(name, known))
    return {
        f"{name}.{'csv' if wanted.kind == 'table' else 'yaml'}": text
        for wanted in question.inputs
        for name, text in given.items()
        if name.partition(" ")[0] == wanted.name
    }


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
        version=__version__,
        questions=[
            QuestionInfo(
                name=name,
                label=question.label,
                asks=question.asks,
                inputs=list(question.inputs),
                export=question.export.info() if question.export else None,
                options=_options(name).model_json_schema(),
                uploads=list(_uploads(name)),
                starting_options=dict(question.starting_options),
            )
            for name, question in QUESTIONS.items()
        ],
        schemas={kind: model_of(kind).model_json_schema() for kind in sorted(kinds)},
        examples=dict(_examples()),
        upload_bytes=limits.UPLOAD_BYTES,
    )
