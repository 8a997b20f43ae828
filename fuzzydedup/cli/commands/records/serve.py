"""``fuzzydedup serve``."""

import os
from contextlib import suppress
from importlib.util import find_spec
from typing import Annotated

import typer

from fuzzydedup.cli.options.input import DEFAULT_DB, DbOption
from fuzzydedup.cli.terminal.console import tell
from fuzzydedup.errors import UsageError


def serve(
    *,
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="Any but a loopback address needs a token in $FUZZYDEDUP_TOKEN."
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free one.")
    ] = 8000,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name that clients reach it by. Can be repeated."),
    ] = None,
    read_only: Annotated[bool, typer.Option("--read-only", help="Refuse every change.")] = False,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Answer searches and duplicate checks over HTTP, with a page to search and review in.

    \b
    Examples:
      fuzzydedup serve
      fuzzydedup serve --db shop.db --port 8080 --read-only
    """
    from fuzzydedup.web.access import TOKEN_VARIABLE, Access

    token = os.environ.get(TOKEN_VARIABLE) or None
    access = Access(host=host, names=allow_host or (), token=token, read_only=read_only)
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise UsageError("serve needs FastAPI and uvicorn: pip install 'fuzzydedup[serve]'")
    from fuzzydedup.web.app import create_app, listen, run

    app = create_app(db, access)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        address = f"[{host}]" if ":" in host else host
        manner = ", read-only" * app.state.service.read_only + ", with a token" * bool(token)
        tell(
            f"Serving {db} at http://{address}:{listener.getsockname()[1]}{manner} "
            "(Ctrl-C stops it)"
        )
        run(app, listener)
