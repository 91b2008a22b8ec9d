"""The bodies of requests and responses, from which the OpenAPI document is made."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import JSONResponse

from wardplan import limits
from wardplan.errors import InputError
from wardplan.reports.document import Fact
from wardplan.simulation.estimate import Estimate

Text = Annotated[str, Field(max_length=limits.YAML_BYTES)]
Shifts = Annotated[
    list[dict[str, Any]],
    Field(
        max_length=limits.YAML_VALUES // 10,
        description="Each shift has `staff`, `start`, `hours`, `count`, and in a weekly rota `day`.",
    ),
]
Kind = Literal["department", "roster", "ward", "clinic", "scanner", "scenarios", "queue", "table"]


class Message(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Fault(Message):
    """What is wrong, what to do, and where."""

    message: str
    input: str | None = None
    """The input at fault: one that the question lists, `options` or `export`."""
    path: tuple[str | int, ...] = ()
    """The keys that lead to the value, or in a table its row and column. Lists count from 0."""
    line: int | None = None

    @classmethod
    def of(cls, error: InputError) -> Self:
        text = str(InputError(error.cause, error.remedy, place=error.place))
        return cls(message=text[:1].upper() + text[1:], input=error.file, path=error.path, line=error.line)


class Refusal(Message):
    error: Fault


def refusal(status: int, fault: Fault) -> JSONResponse:
    return JSONResponse(Refusal(error=fault).model_dump(mode="json"), status)


class InputInfo(Message):
    name: str
    kind: Kind
    example: str
    """The name of the example to start from."""
    several: bool = False
    """Whether more may be given, as `department 2`, `department 3` and so on."""


class ExportInfo(Message):
    """A file of records that a run may take."""

    label: str
    hint: str
    needed: bool
    reading: dict[str, Any]
    """The JSON Schema of how to read it."""
    example: str | None = None
    """The name of an example to try it with."""


class UploadInfo(Message):
    """Another file that a run may take, such as a rota. `name` is its field in the form."""

    name: str
    label: str
    hint: str


class QuestionInfo(Message):
    name: str
    """As on the command line."""
    label: str
    asks: str
    inputs: list[InputInfo]
    export: ExportInfo | None
    options: dict[str, Any]
    """The JSON Schema of its options."""
    uploads: list[UploadInfo]
    starting_options: dict[str, Any]
    """Options that suit the example."""


class Example(Message):
    kind: Kind
    title: str
    text: str


class Catalogue(Message):
    version: str
    questions: list[QuestionInfo]
    schemas: dict[str, dict[str, Any]]
    """The JSON Schema of each kind of file."""
    examples: dict[str, Example]
    upload_bytes: int


class Draft(Message):
    """A file being written."""

    kind: Kind
    text: Text
    data: Any = None
    """Values to write into `text`, in the form that this route returns them."""


class Checked(Message):
    text: str
    data: Any = None
    """The values in `text`, unless it cannot be parsed. Scalars are text, and a table is a list of rows.
    A mapping is `{"entries": [[key, value], ...]}`, because the order of its keys matters."""
    error: Fault | None = None


class Columns(Message):
    columns: list[str]
    guessed: dict[str, str]
    """The column that a run would use for each key of `reading` that was not given."""


class Asking(Message):
    question: str
    inputs: dict[str, Text] = Field(default={}, max_length=limits.WARDS)
    """The text of each input that the question lists."""
    options: dict[str, Any] = {}
    reading: dict[str, Any] = {}
    """How to read the export. `growth` and `for` apply without one too."""


class Summary(Message):
    headline: str
    met: bool
    """False where the command line would exit with 1."""
    subject: str = ""
    """The user's name for the department, ward or table."""
    concern: bool = False
    """Whether the answer is bad news, or rests on a model that has not been checked."""
    amount: str = "#"
    """How the reports write money, with `#` for the number: `GBP #`."""
    facts: list[Fact] = []
    assumptions: list[str] = []
    files: list[str]
    """What can be fetched from `/api/runs/{id}/files/`. `result.json` is what `--json` prints."""
    shifts: list[dict[str, Any]] | None = None
    """The rota that was planned or simulated, where `/api/runs/{id}/trial` can try changes to it."""
    today: list[dict[str, Any]] = []
    """The department's own shifts, for the groups that list them."""
    staff: list[str] = []
    """The groups that such a rota may have."""
    weekly: bool = False
    """Whether its shifts may name a `day`."""


class RunStatus(Message):
    id: str
    question: str
    state: Literal["running", "answered", "failed", "stopped"] = "running"
    stage: str = "Starting"
    done: float = 0.0
    """The share of this stage that is done."""
    answer: Summary | None = None
    error: Fault | None = None


class RotaRead(Message):
    """A rota table as its typical day or week. Names in it are left behind."""

    shifts: Shifts
    wages: dict[str, str]
    dates: tuple[date, date] | None
    """The first and the last, if the table had dates."""
    notes: list[str]
    table: str
    """As CSV, with any dates."""


class TeamRead(Message):
    people: list[dict[str, Any]]
    """As the `team` of a roster file lists them. Other columns are left behind."""
    notes: list[str]


class RotaToTry(Message):
    shifts: Shifts
    """The whole rota."""
    files: list[Literal["rota.csv", "department.yaml"]] = []
    """Also give this rota as a table, or as today's rota in the department's file."""


class TargetTried(Message):
    label: str
    target: float
    share: Estimate
    change: Estimate
    """Against the recommended rota, on the same patients."""
    by_hour: list[Estimate | None]
    recommended_by_hour: list[float | None]


class RotaTried(Message):
    verdict: Literal["met", "missed", "too close to call"]
    headline: str
    concern: bool
    """Whether the model is in doubt, so that even `met` is no good news."""
    cost: float
    year: dict[str, Any] | None
    """The cost and posts for a year, as in the JSON of `staff`."""
    patients: int
    """How many patients the two rotas were compared on."""
    facts: list[Fact]
    warnings: list[str]
    targets: list[TargetTried]
    levels: dict[str, list[int]]
    files: dict[str, str] = {}
    """The text of each file that was asked for."""


class WorkInfo(Message):
    """One piece of work: a folder in the workspace."""

    name: str
    revision: str
    """Changes with its files. Every change must quote the latest."""
    changed: datetime
    files: list[str]


class Work(WorkInfo):
    texts: dict[str, str]
    """The text of each YAML, CSV and JSON file."""
    rotas: dict[str, RotaRead]
    """Each rota table, as its shifts."""


class WorkList(Message):
    folder: str
    work: list[WorkInfo]
    """The latest first."""


class RotaDrawn(Message):
    shifts: Shifts
    wages: dict[str, str] = {}


class WorkChange(Message):
    """Files to write. Those that it does not name stay as they are."""

    revision: str | None = None
    """Of the work as it was read. Without it the work is new, and gets a number if its name is taken."""
    texts: dict[str, str] = {}
    copies: dict[str, tuple[str, str]] = {}
    """For each file, the id of a run and the name of one of its files."""
    remove: list[str] = []


class Naming(Message):
    name: str
    revision: str


class Deleted(Message):
    id: str
    """With which it can be restored."""
