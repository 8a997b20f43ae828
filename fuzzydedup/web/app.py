"""The service put together, and run on a socket."""

import os
import socket
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from fuzzydedup import __version__
from fuzzydedup.errors import Error, UsageError
from fuzzydedup.web import routes
from fuzzydedup.web.access import Access
from fuzzydedup.web.guard import Guard
from fuzzydedup.web.page import clusters, lists, merged, search, shell
from fuzzydedup.web.problems import describe_faults, problem, refusal
from fuzzydedup.web.service import Service

_GRACE_SECONDS = 15  # lets a waiting write finish when the service is told to stop


def create_app(store: Path, access: Access) -> FastAPI:
    service = Service(store, read_only=access.read_only)

    async def refuse(request: Request, error: Any) -> Response:
        if isinstance(error, RequestValidationError):
            return problem(422, describe_faults(error.errors()))
        if isinstance(error, Error):
            error = refusal(error, service.path)
        elif error.status_code in (404, 405):
            route = f"{request.method} {request.scope['path']}"
            error.detail = f"There is no route {route}. /openapi.json lists them."
        return problem(error.status_code, error.detail, error.headers)

    app = FastAPI(
        title="fuzzydedup",
        summary="Typo-tolerant search and record deduplication.",
        version=__version__,
        docs_url=None,  # both viewers load their scripts from another host
        redoc_url=None,
        redirect_slashes=False,
        # FastAPI would tell any OpenTelemetry set-up in the process each path, query and error,
        # and those may name a customer. Releases from before it did so ignore this.
        telemetry={"tracing": False, "logs": False, "metrics": False, "auto_configure": False},
        generate_unique_id_function=lambda route: route.name,
        lifespan=service.running,
        exception_handlers=dict.fromkeys((Error, HTTPException, RequestValidationError), refuse),
    )
    app.state.service = service
    for part in (routes, shell, lists, search, clusters, merged):
        app.include_router(part.router)
    app.add_middleware(Guard, access=access)
    if access.token:
        schema = app.openapi()
        schema["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        schema["security"], schema["paths"]["/health"]["get"]["security"] = [{"token": []}], []
    return app


def listen(host: str, port: int) -> socket.socket:
    """Bound here rather than by uvicorn, for a plain message and for the port that 0 picks."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such host"
        raise UsageError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another --host or --port."
        ) from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run(app: FastAPI, listener: socket.socket) -> None:
    """Serve until told to stop. Requests are not logged, as a query may name a customer."""
    config = uvicorn.Config(
        app,
        log_level="warning",
        access_log=False,
        server_header=False,
        proxy_headers=False,
        ws="none",
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    uvicorn.Server(config).run([listener])
