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
    opens: Annotated[bool, typer.Option("--open", help="Show the page in a browser.")] = False,
    db: DbOption = DEFAULT_DB,
) -> None:
    """Start the page on which to clean a list, and answer searches and checks over HTTP.

    With no store yet, the first file that is dropped on the page makes one.

    \b
    Examples:
      fuzzydedup serve --open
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
        port = listener.getsockname()[1]
        tell(f"Serving {db} at http://{address}:{port}{manner} (Ctrl-C stops it)")
        if opens:
            _open_browser(f"http://{'localhost' if host in ('0.0.0.0', '::') else address}:{port}/")
        run(app, listener)


def _open_browser(url: str) -> None:
    """In a thread, as a browser's command may not return until it is closed."""
    import webbrowser
    from threading import Thread

    def show() -> None:
        if not webbrowser.open(url):
            tell(f"No browser was found. Open {url} yourself.")

    Thread(target=show, daemon=True).start()
