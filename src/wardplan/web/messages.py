"""The bodies of requests and responses, from which the OpenAPI document is made."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field
from starlette.responses import JSONResponse

from wardplan import limits
from wardplan.errors import InputError
from wardplan.reports.document import Fact
from wardplan.simulation.estimate import Estimate

Text = Annotated[str, Field(max_length=limits.YAML_BYTES)]
Kind = Literal["department", "ward", "clinic", "scanner", "scenarios", "queue", "table"]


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


class QuestionInfo(Message):
    name: str
    """As on the command line."""
    label: str
    asks: str
    inputs: list[InputInfo]
    export: ExportInfo | None
    options: dict[str, Any]
    """The JSON Schema of its options."""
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
    """How to read the export, if one is sent."""


class Summary(Message):
    headline: str
    met: bool
    """False where the command line would exit with 1."""
    files: list[str]
    """What can be fetched from `/api/runs/{id}/files/`. `result.json` is what `--json` prints."""
    shifts: list[dict[str, Any]] | None = None
    """The recommended rota, where `/api/runs/{id}/trial` can try changes to it."""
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


class RotaToTry(Message):
    shifts: list[dict[str, Any]] = Field(max_length=limits.YAML_VALUES // 10)
    """The whole rota. Each shift has `staff`, `start`, `hours`, `count`, and `day` in a weekly plan."""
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
    cost: float
    patients: int
    """How many patients the two rotas were compared on."""
    facts: list[Fact]
    warnings: list[str]
    targets: list[TargetTried]
    levels: dict[str, list[int]]
    files: dict[str, str] = {}
    """The text of each file that was asked for."""
