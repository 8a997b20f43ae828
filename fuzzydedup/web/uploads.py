"""Taking a file from a request's body, and reading it in a process of its own."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

from fuzzydedup.api.ingest.pipeline import Ingest
from fuzzydedup.api.results.leading import guessed_kinds, shown_columns
from fuzzydedup.api.store import Store, database_of
from fuzzydedup.errors import DataError, UsageError, for_request
from fuzzydedup.files import ReadOptions, Upload, open_table
from fuzzydedup.progress import Progress
from fuzzydedup.web.schemas import LARGEST_FILE, UploadOptions, VersionOptions

_LONGEST_NAME = 200
_WRITTEN_AT_ONCE = 2**20
_FIRST_ROWS, _ROWS_SEEN = 5, 300
_OVERRULING = re.compile(r"[;.] --[a-z-]+ (overrules|picks|keeps|names)\b.*")
_FLAG = re.compile(r"(?<!\S)--(?:input-)?([a-z]+(?:-[a-z]+)?)")


@asynccontextmanager
async def received(request: Request, filename: str) -> AsyncIterator[Upload]:
    """The body in a private temporary file, which is gone after the block."""
    name = re.split(r"[/\\]", filename)[-1].strip()
    if not name.strip(".") or len(name) > _LONGEST_NAME or not name.isprintable():
        raise UsageError(f"A file's name must be 1 to {_LONGEST_NAME} printable characters.")
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, "Send the file's own bytes as the body, not a form.")
    with TemporaryDirectory(prefix="fuzzydedup-") as folder:
        copy = Path(folder, "upload")
        try:
            await _save(request, copy, name)
        except ClientDisconnect:
            raise HTTPException(400, f"{name} was broken off, so nothing was changed.") from None
        except OSError as error:
            raise HTTPException(
                507, f"{name} cannot be taken: {error.strerror}. Nothing was changed."
            ) from error
        yield Upload(copy, name)


async def _save(request: Request, copy: Path, name: str) -> None:
    too_large = HTTPException(413, f"{name} is over the limit of {LARGEST_FILE >> 30} GiB.")
    if int(request.headers.get("content-length", 0)) > LARGEST_FILE:
        raise too_large
    with copy.open("wb") as file:
        waiting = bytearray()
        async for chunk in request.stream():
            waiting += chunk
            if file.tell() + len(waiting) > LARGEST_FILE:
                raise too_large
            if len(waiting) >= _WRITTEN_AT_ONCE or not chunk:
                await asyncio.to_thread(file.write, waiting)
                waiting.clear()


def ingest(
    progress: Progress, *, path: Path, name: str, upload: Upload, options: UploadOptions
) -> dict[str, Any]:
    with Store(path) as store:
        chosen = options.model_dump(include=set(VersionOptions.model_fields))
        run = Ingest(database=database_of(store), collection=name, progress=progress, **chosen)
        try:
            info = run.run([upload], _reading(options))
        except (DataError, UsageError) as error:
            error.args = (_worded(for_request(error)),)
            raise
    notes = [_worded(for_request(note)) for note in run.changes.notes]
    return asdict(run.changes) | {"collection": name, "records": info.size, "notes": notes}


def preview(progress: Progress, *, upload: Upload, options: UploadOptions) -> dict[str, Any]:
    """The first rows of a file and what was guessed about it, or what is wrong with it."""
    try:
        with open_table(upload, _reading(options)) as table:
            batch = next(table.batches(), [])[:_ROWS_SEEN]
    except (DataError, UsageError) as error:
        return {"fault": _worded(str(error)), "sections": []}
    rows = [dict(zip(table.columns, row, strict=True)) for row in batch]
    return {
        "fault": None,
        "rows": rows[:_FIRST_ROWS],
        "width": len(table.columns),
        "shown": shown_columns(table.columns, rows, guessed_kinds(table.columns, rows)),
        "notes": [_worded(note).removeprefix(f"{upload.name}: ") for note in table.notes],
        "section": table.section,
        "sections": list(table.sections),
    }


def _reading(options: UploadOptions) -> ReadOptions:
    return ReadOptions(**options.model_dump(exclude=set(VersionOptions.model_fields)))


def _worded(text: str) -> str:
    """The reader's flags are this route's options, by the same names."""
    text = re.sub(r",? or set such rows aside with --rejects FILE", "", _OVERRULING.sub(".", text))
    return _FLAG.sub(lambda flag: f'the option "{flag[1].replace("-", "_")}"', text)
