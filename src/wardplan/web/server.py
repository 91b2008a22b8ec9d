"""Serving the page, on the loopback address only."""

import os
import socket
from pathlib import Path

import uvicorn

from wardplan.errors import InputError


def listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"there is no port {port}", "Use 1024 to 65535, or 0 for any free port.")
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"port {port} cannot be used ({os.strerror(error.errno or 0)})",
            "Choose another with --port, or --port 0 for any free one.",
        ) from None


def server(workspace: Path | None = None) -> uvicorn.Server:
    from wardplan.web.app import create_app

    # Without the timeout, one request that never ends would keep Ctrl-C waiting.
    config = uvicorn.Config(
        create_app(workspace),
        log_level="warning",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(config)


def serve(listener: socket.socket, workspace: Path | None = None) -> None:
    server(workspace).run([listener])
