"""The JSON routes. They are public, like the command line's flags: add to them, and never change one."""

from contextlib import ExitStack
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from pydantic import Json
from starlette.datastructures import UploadFile as SentFile
from starlette.exceptions import HTTPException

from wardplan.files.records.read import guess_columns
from wardplan.files.yaml_source import Source
from wardplan.model.reading import Reading
from wardplan.web import drafts, questions, rotas, uploads
from wardplan.web.guards import RoomyForms
from wardplan.web.messages import (
    Asking,
    Catalogue,
    Checked,
    Columns,
    Draft,
    Kind,
    Refusal,
    RotaDrawn,
    RotaRead,
    RotaToTry,
    RotaTried,
    RunStatus,
    TeamRead,
    Text,
)
from wardplan.web.runs import Run, Runs

_REFUSED = {"model": Refusal, "description": "Refused: what is wrong, what to do, and where."}
_MEDIA = {
    "html": "text/html",
    "json": "application/json",
    "svg": "image/svg+xml",
    "zip": "application/zip",
    "csv": "text/csv",
    "yaml": "application/yaml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"


def new_router() -> APIRouter:
    return APIRouter(
        prefix="/api",
        responses={"4XX": _REFUSED},
        generate_unique_id_function=lambda route: route.name,
        route_class=RoomyForms,
    )


def file_response(name: str, content: bytes) -> Response:
    media = _MEDIA.get(name.rpartition(".")[2], "application/octet-stream")
    return Response(content, media_type=media, headers={"Content-Security-Policy": _REPORT_POLICY})


router = new_router()


def _runs(request: Request) -> Runs:
    return request.app.state.runs


def _run(id: str, runs: Annotated[Runs, Depends(_runs)]) -> Run:
    return runs[id]


async def _files_sent(request: Request) -> dict[str, SentFile]:
    """Each file of the form, by what it is for. Which a question takes depends on its command."""
    form = await request.form()
    sent = {key: part for key, part in form.items() if isinstance(part, SentFile)}
    return {"export" if key == "file" else key: part for key, part in sent.items()}


ThisRun = Annotated[Run, Depends(_run)]
AllRuns = Annotated[Runs, Depends(_runs)]
ReadingField = Annotated[Json[dict[str, Any]] | None, Form(description="How to read it, as JSON.")]
Choice = Annotated[str | None, Form()]


@router.get("/questions")
def list_questions() -> Catalogue:
    """Every question with its inputs and options, the schema of each kind of file, and the examples."""
    return questions.catalogue()


@router.post("/check")
def check_draft(draft: Draft) -> Checked:
    """Validate a file's text, and give its values. With `data`, first write those values into the text."""
    return drafts.check(draft)


@router.post("/pathway", response_class=Response)
def draw_pathway(draft: Draft) -> Response:
    """A department's pathways as a diagram, in SVG."""
    from wardplan.reports.pathway import pathway_svg

    department = drafts.problem_in(Source(draft.text, "department"), "department")
    return file_response("pathway.svg", pathway_svg(department).encode("utf-8", "replace"))


@router.post("/open")
def open_file(
    kind: Annotated[Kind, Form()], file: UploadFile, sheet: Choice = None, encoding: Choice = None
) -> Checked:
    """An uploaded input as text, whatever its encoding. A workbook becomes CSV."""
    with uploads.on_disk(file.file, file.filename or "", kind) as path:
        return drafts.check(Draft(kind=kind, text=drafts.text_of(path, kind, sheet, encoding)))


@router.post("/columns")
def list_columns(file: UploadFile, reading: ReadingField = None) -> Columns:
    """An export's column names, and what each seems to hold. No row is returned or kept."""
    chosen = questions.validated(Reading, reading or {}, "export")
    with uploads.on_disk(file.file, file.filename or "", "export") as path:
        columns, used = guess_columns(path, chosen, path.name)
    return Columns(
        columns=list(columns), guessed={key: used[key] for key in used if not getattr(chosen, key)}
    )


@router.post("/arrivals")
def write_arrivals(
    text: Annotated[Text, Form()], file: UploadFile | None = None, reading: ReadingField = None
) -> Checked:
    """A department's file with the arrivals of an export, or with growth, written into it."""
    chosen = questions.validated(Reading, reading or {}, "export")
    with ExitStack() as held:
        path = held.enter_context(uploads.on_disk(file.file, file.filename or "", "export")) if file else None
        return drafts.check(Draft(kind="department", text=drafts.with_export(text, path, chosen)))


@router.post("/rota")
def read_rota(
    file: UploadFile, sheet: Choice = None, encoding: Choice = None, dates: Choice = None
) -> RotaRead:
    """A rota table as its shifts."""
    given = {"sheet": sheet, "encoding": encoding, "dates": dates}
    with uploads.on_disk(file.file, file.filename or "", "rota") as path:
        return rotas.described(path, questions.validated(Reading, given, "rota"))


@router.post("/rota/table")
def write_rota(rota: RotaDrawn) -> RotaRead:
    """Shifts and wages, checked, with their table."""
    return rotas.described_text(rotas.table_of(rota))


@router.post("/team")
def read_team(file: UploadFile, sheet: Choice = None, encoding: Choice = None) -> TeamRead:
    """A table of the people to roster."""
    from wardplan.files.roster import team

    with uploads.on_disk(file.file, file.filename or "", "team") as path:
        found = team.read_team(path, sheet=sheet, encoding=encoding, name=path.name)
    return TeamRead(people=[person.to_data() for person in found.people], notes=list(found.notes))


@router.post("/runs", status_code=202)
def start_run(
    asking: Annotated[Json[Asking], Form(description="The question, as JSON.")],
    runs: AllRuns,
    sent: Annotated[dict[str, SentFile], Depends(_files_sent)],
    file: UploadFile | None = None,
) -> RunStatus:
    """Start to answer a question.

    `file` is an export. The question's `uploads` name any other files. All are deleted when the run ends.
    """
    work = questions.prepared(asking, sent)
    with ExitStack() as held:
        paths = {
            key: held.enter_context(uploads.on_disk(part.file, part.filename or "", key))
            for key, part in sent.items()
        }
        return runs.start(asking.question, lambda progress: work(progress, paths), held.pop_all()).status


@router.get("/runs/{id}")
def get_run(run: ThisRun) -> RunStatus:
    """How far a run has got, and then its answer or its error."""
    return run.status


@router.post("/runs/{id}/stop")
def stop_run(run: ThisRun) -> RunStatus:
    """Ask a run to stop. A search for a rota answers with the best so far."""
    run.stop.set()
    return run.status


@router.get("/runs/{id}/files/{name}", response_class=Response)
def get_file(run: ThisRun, name: str) -> Response:
    """One of the files that the answer lists."""
    return file_response(name, run.file(name))


@router.post("/runs/{id}/trial")
def try_rota(run: ThisRun, rota: RotaToTry) -> RotaTried:
    """Compare a changed rota with the one that a run planned or simulated, on the same patients."""
    if run.answer is None or run.answer.try_rota is None:
        raise HTTPException(409, "This run has no rota to change.")
    with run.trying:
        return run.answer.try_rota(rota)
