"""The routes for kept work. A file is checked to be what its name says, so that no export can be kept."""

import json
from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Request, Response
from starlette.exceptions import HTTPException

from wardplan.errors import InputError
from wardplan.files.load import guess_kind
from wardplan.files.text import decode
from wardplan.files.yaml_source import Source
from wardplan.web import rotas
from wardplan.web.messages import Deleted, Naming, RotaRead, Work, WorkChange, WorkInfo, WorkList
from wardplan.web.routes import AllRuns, file_response, new_router
from wardplan.web.workspace import Workspace

_ROTAS = ("today.csv", "plan.csv")

router = new_router()


def _workspace(request: Request) -> Workspace:
    return request.app.state.workspace


Kept = Annotated[Workspace, Depends(_workspace)]


def _rota_in(name: str, text: str) -> RotaRead:
    try:
        return rotas.described_text(text)
    except InputError as error:
        raise InputError(error.cause, error.remedy, place=f"in {name}, {error.place}".strip(", ")) from None


def _checked_text(name: str, text: str) -> bytes:
    """A rota is written afresh, which leaves any other column behind. Reports come only from a run."""
    if name in _ROTAS:
        return _rota_in(name, text).table.encode()
    kind, _, suffix = name.rpartition(".")
    fits = False
    with suppress(ValueError, RecursionError):
        if suffix == "json":
            fits = isinstance(json.loads(text), dict)
        elif suffix == "yaml":
            fits = getattr(guess_kind(Source(text, name).data), "name", None) == kind
    if not fits:
        raise InputError(f"this text cannot be kept as {name}", "Mend its errors first.")
    return text.encode("utf-8", "replace")


@router.get("/work")
def list_work(kept: Kept) -> WorkList:
    """Every piece of work in the workspace."""
    return WorkList(folder=str(kept.folder), work=kept.listed())


@router.get("/work/{name}")
def get_work(name: str, kept: Kept) -> Work:
    """One piece of work, with the text of its files."""
    info, files = kept.read(name)
    texts = {file: decode(files[file], file) for file in files if file.endswith((".yaml", ".csv", ".json"))}
    found = {file: _rota_in(file, texts[file]) for file in _ROTAS if file in texts}
    return Work(**dict(info), texts=texts, rotas=found)


@router.put("/work/{name}")
def save_work(name: str, change: WorkChange, kept: Kept, runs: AllRuns) -> WorkInfo:
    """Write some of its files, all or none. It is refused with 409 if it has changed since `revision`."""
    files: dict[str, bytes | None] = dict.fromkeys(change.remove)
    files |= {file: _checked_text(file, text) for file, text in change.texts.items()}
    files |= {file: runs[run].file(source) for file, (run, source) in change.copies.items()}
    return kept.save(name, change.revision, files)


@router.get("/work/{name}/files/{file}", response_class=Response)
def get_work_file(name: str, file: str, kept: Kept) -> Response:
    """One of the files that it lists."""
    files = kept.read(name)[1]
    if file not in files:
        raise HTTPException(404, "This work has no such file.")
    return file_response(file, files[file])


@router.post("/work/{name}/rename")
def rename_work(name: str, naming: Naming, kept: Kept) -> WorkInfo:
    """Give it another name."""
    return kept.rename(name, naming.revision, naming.name)


@router.post("/work/{name}/copy")
def copy_work(name: str, naming: Naming, kept: Kept) -> WorkInfo:
    """Make a copy, whose name gets a number if it is taken."""
    return kept.copy(name, naming.revision, naming.name)


@router.delete("/work/{name}")
def delete_work(name: str, revision: str, kept: Kept) -> Deleted:
    """Move it to the workspace's `.deleted` folder."""
    return Deleted(id=kept.delete(name, revision))


@router.post("/deleted/{id}/restore")
def restore_work(id: str, kept: Kept) -> WorkInfo:
    """Bring back what was deleted."""
    return kept.restore(id)
