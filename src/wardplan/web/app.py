"""The application: the page's files, the routes, and one shape for every refusal."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from wardplan import __version__, limits
from wardplan.errors import InputError
from wardplan.web import routes, work_routes
from wardplan.web.guards import Guards
from wardplan.web.messages import Fault, refusal
from wardplan.web.runs import Runs
from wardplan.web.workspace import Workspace, usual_folder


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.runs.close()


def create_app(workspace: Path | None = None) -> FastAPI:
    """`workspace` is the folder for kept work: by default, one in the user's data folder."""
    app = FastAPI(
        title="wardplan",
        summary="How many staff and beds a hospital needs, and when.",
        version=__version__,
        docs_url=None,  # both of these pages fetch their scripts from other sites
        redoc_url=None,
        lifespan=_lifespan,
    )
    app.state.runs = Runs()
    app.state.workspace = Workspace(workspace or usual_folder())
    app.add_middleware(Guards)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _refuse)
    app.include_router(routes.router)
    app.include_router(work_routes.router)
    # Windows takes these types from its registry, where they are often wrong.
    for suffix, media in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(media, suffix)
    app.mount("/", StaticFiles(packages=[("wardplan.web", "static")], html=True))
    return app


def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, InputError):
        return refusal(422, Fault.of(error))
    if isinstance(error, HTTPException):
        return refusal(error.status_code, Fault(message=error.detail))
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    if first["type"] == "string_too_long":
        return refusal(422, _too_long(str(first["loc"][-1])))
    return refusal(422, Fault(message=f"{'.'.join(map(str, first['loc']))}: {first['msg']}."))


def _too_long(name: str) -> Fault:
    most = f"{limits.YAML_BYTES / 1e6:g} MB"
    return Fault(message=f"This file is too big: the page takes {most} of text. Shorten it.", input=name)
