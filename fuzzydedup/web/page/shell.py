"""The empty page and its files."""

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from fuzzydedup.search.query.parse import LONGEST_QUERY
from fuzzydedup.web.access import prefix_of
from fuzzydedup.web.render import STATIC, render
from fuzzydedup.web.schemas import LARGEST_FILE
from fuzzydedup.web.service import Served

_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".csv": "text/csv",
}
_ASSETS = {file.name: file for file in STATIC.iterdir() if file.suffix in _MEDIA_TYPES}

router = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)


@router.get("/")
async def page(service: Served, request: Request) -> str:
    """Every address in it is relative, unless a proxy says under which path it stands."""
    prefix = prefix_of(request.headers)
    return render(
        "page.html",
        static=f"{prefix}/static" if prefix else "static",
        read_only=service.read_only,
        longest_query=LONGEST_QUERY,
        largest_file=LARGEST_FILE,
    )


@router.get("/static/{name}")
def static(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404)
    return Response(_ASSETS[name].read_bytes(), media_type=_MEDIA_TYPES[_ASSETS[name].suffix])
