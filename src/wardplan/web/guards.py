"""What stands between other web sites and this server, and between a large upload and the disk."""

import re
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.params import Form
from fastapi.routing import APIRoute
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from wardplan import limits
from wardplan.web.messages import Fault, refusal

# Any port, so that the page works through an SSH tunnel.
_LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_FORM_FIELDS = 8 * limits.YAML_BYTES  # a file's text and its data, escaped for JSON
_FILES = 10


class Guards:
    """Refuses requests from other sites, and bodies past the limit, before any route sees them."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        headers = Headers(scope=scope)
        is_upload = headers.get("content-type", "").startswith("multipart/")
        most = _FORM_FIELDS + limits.UPLOAD_BYTES * is_upload
        if fault := _from_elsewhere(headers):
            await refusal(403, fault)(scope, receive, with_headers)
        elif int(headers.get("content-length", 0)) > most:
            await refusal(413, Fault(message=too_big().detail))(scope, receive, with_headers)
        else:
            await self._app(scope, _capped(receive, most), with_headers)


def _from_elsewhere(headers: Headers) -> Fault | None:
    host = headers.get("host", "").lower()
    if not _LOOPBACK.fullmatch(host):  # a site can point a name of its own at this computer
        return Fault(message="This server answers only to localhost and 127.0.0.1.")
    if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        return Fault(message="This server answers only to its own page.")
    return None


def too_big() -> HTTPException:
    return HTTPException(
        413,
        f"This is too big for the page, which takes exports of up to {limits.UPLOAD_BYTES / 1e6:,g} MB. "
        "Compress it with gzip, or use the command line.",
    )


def _capped(receive: Receive, most: int) -> Receive:
    """Counts a body as it comes, since a sender need not declare its length."""
    seen = 0

    async def counted() -> Message:
        nonlocal seen
        message = await receive()
        seen += len(message.get("body", b""))
        if seen > most:
            raise too_big()
        return message

    return counted


class RoomyForms(APIRoute):
    """Starlette refuses a form's field at 1 MB, before our own limit on a file's text can explain it."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        if not (self.body_field and isinstance(self.body_field.field_info, Form)):
            return handle

        async def with_form(request: Request) -> Response:
            # A request keeps its form, so the route gets this one. `Guards` caps the body as a whole.
            try:
                await request.form(max_files=_FILES, max_part_size=_FORM_FIELDS)
            except ValueError:
                raise HTTPException(400, "The form cannot be read.") from None
            return await handle(request)

        return with_form
