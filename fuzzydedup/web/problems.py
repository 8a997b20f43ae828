"""Errors as HTTP answers: a status, and a message that fits a request rather than a command."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fastapi import HTTPException
from fastapi.responses import JSONResponse

from fuzzydedup.api.duplicates.decisions import ContradictionError
from fuzzydedup.api.ingest.pipeline import ForgottenError
from fuzzydedup.api.ingest.upsert import IdTakenError
from fuzzydedup.errors import Error, NotFoundError, StoreError, for_request
from fuzzydedup.store.faults import BusyError

RETRY_SECONDS = 2

_MOST_FAULTS = 5
_PLACES = {"query": "Parameter", "path": "Path parameter", "body": "Body"}


def problem(status: int, message: str, headers: Mapping[str, str] | None = None) -> JSONResponse:
    """Every refusal has this shape."""
    return JSONResponse({"detail": message}, status, headers)


def busy() -> HTTPException:
    return HTTPException(
        503,
        "Another writer holds the store, and nothing was changed. Try again shortly.",
        {"Retry-After": str(RETRY_SECONDS)},
    )


def refusal(error: Error, store: Path) -> HTTPException:
    """One of the API's errors, without the names of the server's files."""
    message = for_request(error).replace(f" at {store}", "").replace(str(store), "The store")
    match error:
        case BusyError():
            return busy()
        case StoreError():
            return HTTPException(503, message)
        case NotFoundError():
            return HTTPException(404, message)
        case ContradictionError() | ForgottenError():
            return HTTPException(409, message)
        case IdTakenError():
            return HTTPException(
                409,
                f'The id "{error.id}" is taken by a different record, so nothing was changed. '
                "To replace that record, add update=true to the query; for a file's next version "
                "under a new name, replace=true.",
            )
    return HTTPException(422, message)


def describe_faults(faults: Sequence[Mapping[str, Any]]) -> str:
    """Pydantic's findings on a request, each as where and what."""
    return " ".join(map(_describe, faults[:_MOST_FAULTS]))


def _describe(fault: Mapping[str, Any]) -> str:
    place, *path = fault["loc"]
    name = f' "{".".join(map(str, path))}"' if path else ""
    what = "There is no such option" if fault["type"] == "extra_forbidden" else fault["msg"]
    return f"{_PLACES[place]}{name}: {what}."
