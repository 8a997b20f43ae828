"""What every request must pass before it reaches a route, and the headers on every answer."""

from pydantic_core import from_json
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fuzzydedup.web.access import Access, is_from_another_site
from fuzzydedup.web.problems import problem
from fuzzydedup.web.schemas import LONGEST_BODY, LONGEST_URL

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        b"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-store"),
]


class Guard:
    """ASGI middleware. A body is read here, up to its limit, and only from a client that may."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        scope["path"] = scope["raw_path"].decode(errors="replace")  # routes unquote each part
        headers = {name.decode(): value.decode("latin-1") for name, value in scope["headers"]}
        refusal = self._refuse(scope, headers)
        if refusal is None and scope["method"] == "POST":
            if (body := await _read_body(receive)) is None:
                return None
            refusal, receive = _refuse_body(body, headers), _replaying(body, receive)
        return await (refusal or self._app)(scope, receive, send_guarded)

    def _refuse(self, scope: Scope, headers: dict[str, str]) -> Response | None:
        path = scope["path"]
        if not self._access.knows(headers.get("host", "")):
            return problem(
                403, "The Host header does not name this service. Its --allow-host adds a name."
            )
        is_link_to_page = path == "/" and headers.get("sec-fetch-mode") == "navigate"
        if is_from_another_site(headers) and not is_link_to_page:
            return problem(403, "The request's Origin is another site. Call this from a server.")
        holds_no_data = path in ("/", "/health", "/openapi.json") or path.startswith("/static/")
        if not holds_no_data and not self._access.admits(headers.get("authorization", "")):
            return problem(
                401,
                "This needs the service's token, as the header Authorization: Bearer TOKEN.",
                {"WWW-Authenticate": "Bearer"},
            )
        if len(scope["raw_path"]) + len(scope["query_string"]) > LONGEST_URL:
            return problem(414, f"The URL is over the limit of {LONGEST_URL:,} bytes.")
        return None


async def _read_body(receive: Receive) -> bytes | None:
    """The body, or enough of it to tell that it is too long. None if the client went away."""
    body = bytearray()
    while (message := await receive())["type"] == "http.request":
        body += message.get("body", b"")
        if len(body) > LONGEST_BODY or not message.get("more_body"):
            return bytes(body)
    return None


def _refuse_body(body: bytes, headers: dict[str, str]) -> Response | None:
    if len(body) > LONGEST_BODY:
        return problem(
            413, f"The body is over the limit of {LONGEST_BODY:,} bytes. Send it in parts."
        )
    if not body:
        return None
    if headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        return problem(415, "Send the body as JSON, with Content-Type: application/json.")
    try:  # FastAPI's parser would let NaN and halves of characters through
        from_json(body, allow_inf_nan=False, cache_strings=False)
    except ValueError as error:
        return problem(400, f"The body is not JSON in UTF-8: {error}.")
    return None


def _replaying(body: bytes, receive: Receive) -> Receive:
    waiting = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return waiting.pop() if waiting else await receive()

    return replay
