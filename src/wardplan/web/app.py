"""The application: the page's files, the routes, and one shape for every refusal."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from wardplan.errors import InputError
from wardplan.web.guards import Guards
from wardplan.web.messages import Fault, refusal
from wardplan.web.routes import router
from wardplan.web.runs import Runs


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.runs.close()


def create_app() -> FastAPI:
    app = FastAPI(
        title="wardplan",
        summary="How many staff and beds a hospital needs, and when.",
        version=version("wardplan"),
        docs_url=None,  # both of these pages fetch their scripts from other sites
        redoc_url=None,
        lifespan=_lifespan,
    )
    app.state.runs = Runs()
    app.add_middleware(Guards)
    for kind in (InputError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _refuse)
    app.include_router(router)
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
    return refusal(422, Fault(message=f"{'.'.join(map(str, first['loc']))}: {first['msg']}."))
