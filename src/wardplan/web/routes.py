"""The JSON routes. They are public, like the command line's flags: add to them, and never change one."""

from contextlib import ExitStack
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from pydantic import Json
from starlette.exceptions import HTTPException

from wardplan.files.records.read import guess_columns
from wardplan.model.reading import Reading
from wardplan.web import drafts, questions, uploads
from wardplan.web.messages import (
    Asking,
    Catalogue,
    Checked,
    Columns,
    Draft,
    Kind,
    Refusal,
    RotaToTry,
    RotaTried,
    RunStatus,
)
from wardplan.web.runs import Run, Runs

_REFUSED = {"model": Refusal, "description": "Refused: what is wrong, what to do, and where."}
_MEDIA = {
    "html": "text/html",
    "json": "application/json",
    "csv": "text/csv",
    "yaml": "application/yaml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'self'"

router = APIRouter(
    prefix="/api", responses={"4XX": _REFUSED}, generate_unique_id_function=lambda route: route.name
)


def _runs(request: Request) -> Runs:
    return request.app.state.runs


def _run(id: str, runs: Annotated[Runs, Depends(_runs)]) -> Run:
    return runs[id]


ThisRun = Annotated[Run, Depends(_run)]


@router.get("/questions")
def list_questions() -> Catalogue:
    """Every question with its inputs and options, the schema of each kind of file, and the examples."""
    return questions.catalogue()


@router.post("/check")
def check_draft(draft: Draft) -> Checked:
    """Validate a file's text, and give its values. With `data`, first write those values into the text."""
    return drafts.check(draft)


@router.post("/open")
def open_file(kind: Annotated[Kind, Form()], file: UploadFile) -> Checked:
    """An uploaded input as text, whatever its encoding. A workbook becomes CSV."""
    with uploads.on_disk(file.file, file.filename or "", kind) as path:
        return drafts.check(Draft(kind=kind, text=drafts.text_of(path, kind)))


@router.post("/columns")
def list_columns(
    file: UploadFile,
    reading: Annotated[Json[dict[str, Any]] | None, Form(description="How to read it, as JSON.")] = None,
) -> Columns:
    """An export's column names, and what each seems to hold. No row is returned or kept."""
    chosen = questions.validated(Reading, reading or {}, "export")
    with uploads.on_disk(file.file, file.filename or "", "export") as path:
        columns, used = guess_columns(path, chosen, path.name)
    return Columns(
        columns=list(columns), guessed={key: used[key] for key in used if not getattr(chosen, key)}
    )


@router.post("/runs", status_code=202)
def start_run(
    asking: Annotated[Json[Asking], Form(description="The question, as JSON.")],
    runs: Annotated[Runs, Depends(_runs)],
    file: UploadFile | None = None,
) -> RunStatus:
    """Start to answer a question. `file` is an export, which is deleted when the run ends."""
    work = questions.prepared(asking, file is not None)
    held = ExitStack()
    path = held.enter_context(uploads.on_disk(file.file, file.filename or "", "export")) if file else None
    return runs.start(asking.question, lambda progress: work(progress, path), held).status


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
    if run.answer is None or name not in run.answer.files:
        raise HTTPException(404, "This run has no such file.")
    media = _MEDIA[name.rpartition(".")[2]]
    return Response(
        run.answer.files[name], media_type=media, headers={"Content-Security-Policy": _REPORT_POLICY}
    )


@router.post("/runs/{id}/trial")
def try_rota(run: ThisRun, rota: RotaToTry) -> RotaTried:
    """Compare a changed rota with the one that a `staff` run recommends, on the same patients."""
    if run.answer is None or run.answer.try_rota is None:
        raise HTTPException(409, "This run has no rota to change.")
    with run.trying:
        return run.answer.try_rota(rota)
